from tests.support.api import eventually

STORIES = 4


def settled(api):
    """Waits for the runs that a first start makes in the background, the last thing that it does."""
    eventually(lambda: sum(run["status"] == "done" for run in api.read("/runs")["items"]) >= STORIES, 300)
