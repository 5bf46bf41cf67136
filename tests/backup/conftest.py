import pytest

from stresscube.settings import Settings
from tests.compatibility.releases import releases
from tests.support.api import TOKEN


@pytest.fixture
def backup(tmp_path):
    """A backup that holds something of every kind."""
    return releases()[-1].backup(tmp_path / "stored.backup")


@pytest.fixture(params=["sqlite", "postgres"])
def empty(request, tmp_path):
    """The settings of a database that has no tables yet."""
    url = request.getfixturevalue("postgres_url") if request.param == "postgres" else None
    return Settings(data_dir=tmp_path / "empty", database_url=url, admin_token=TOKEN)
