import pytest

from stresscube.db import Database
from tests.support import services
from tests.support.api import new_settings, open_api


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """What a run of each size stores when nothing goes wrong."""
    settings = new_settings(data_dir=tmp_path_factory.mktemp("undisturbed"))
    with open_api(settings) as api, Database(settings) as database:
        return {
            size: services.outcome(api, database, api.create("/runs", services.run_request(api, size))["id"])
            for size in ("short", "long", "longer")
        }


@pytest.fixture
def bare_site(tmp_path, undisturbed, request):
    """Nothing of stresscube runs yet. The parameter, if any, replaces these settings."""
    with services.site(tmp_path, **getattr(request, "param", {"job_timeout": services.JOB_TIMEOUT})) as site:
        site.check = lambda: site.check_nothing_lost(undisturbed)
        yield site


@pytest.fixture
def site(bare_site):
    """With a server, and a worker that runs one job at a time."""
    bare_site.work()
    bare_site.serve()
    bare_site.worker.printed(r"celery@\S+ ready")
    return bare_site
