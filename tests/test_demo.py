import pytest

from stresscube import demo
from stresscube.db import Database
from tests.support.api import open_api
from tests.support.demo import STORIES


def load(settings):
    with Database(settings) as database:
        model_id = demo.on_first_start(database, with_demo=True)
        assert demo.on_first_start(database, with_demo=True) is None
    return model_id


def test_every_story_of_the_demo_costs_money_and_the_administrator_can_decide_on_one(settings):
    model_id = load(settings)
    with open_api(settings) as api:
        api.portal.call(demo.run_stories, api.app.state.jobs, model_id)
        model = api.read(f"/models/{model_id}")
        assert (model["status"], model["today"]) == ("done", "2018-12-28")
        assert model["factors"][0]["level"] == pytest.approx(2485.74)
        for evidence in ("evidence", "evidence/joint"):
            findings = api.read(f"/models/{model_id}/{evidence}")["findings"]
            assert [finding for finding in findings if finding["severity"] == "problem"] == []
        first = api.read("/hypercubes")["items"][0]
        assert (first["state"], first["core"][0]["factor"]) == ("draft", "S&P 500")

        runs = api.read("/runs")["items"]
        assert len(runs) == STORIES
        for run in runs:
            result = api.read(f"/runs/{run['id']}")["result"]
            assert 5 < result["rarity"]["long_run"]["waiting_years"] < 1000
            assert result["median_loss"] > 0
            for stressed, usual in zip(result["risk"], result["unstressed"]["risk"], strict=True):
                assert stressed["var"] > usual["var"]
        workshop = api.read(f"/workshops/{api.read('/workshops')['items'][0]['id']}")
        assert workshop["by_economists"]["scenarios"] == STORIES

        committee = api.read("/committee")
        assert committee["approved"] == []
        assert [entry["review"]["may_decide"] for entry in committee["awaiting"]] == [True, True]
        for entry in committee["awaiting"]:
            api.create(f"/hypercubes/{entry['hypercube']['id']}/decision", {"decision": "approve"})
        usage = api.read("/limits/usage")
        assert (len(usage["items"]), usage["breaches"], usage["unknown"]) == (4, 1, 0)
        assert [user["active"] for user in api.read("/users")["items"] if user["name"] == "Demo"] == [False]


def test_a_story_that_is_edited_before_its_run_is_left_a_draft(settings):
    model_id = load(settings)
    with open_api(settings) as api:
        edited = api.read("/hypercubes")["items"][1]
        body = {key: edited[key] for key in ("name", "horizon", "core")}
        assert api.put(f"/hypercubes/{edited['id']}", json=body, headers={"If-Match": '"1"'}).is_success
        api.portal.call(demo.run_stories, api.app.state.jobs, model_id)
        states = [hypercube["state"] for hypercube in api.read("/hypercubes")["items"]]
        assert states == ["draft", "draft", "in_review", "draft"]


def test_a_database_first_started_without_the_demo_never_gets_it(either_settings):
    with Database(either_settings) as database:
        assert demo.on_first_start(database, with_demo=False) is None
        assert demo.on_first_start(database, with_demo=True) is None
    with open_api(either_settings) as api:
        assert api.read("/datasets")["total"] == 0
