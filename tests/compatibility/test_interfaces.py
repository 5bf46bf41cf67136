"""Nothing that a release offered to programs has been taken away or changed."""

import pytest

from stresscube.app import create_app
from stresscube.settings import VERSION, Settings
from tests.compatibility.interfaces import breaks, describe, rest
from tests.compatibility.releases import releases

every_release = pytest.mark.parametrize("release", releases(), ids=lambda release: release.version)


def test_this_version_is_recorded():
    assert releases()[-1].version == VERSION, "Run `python -m tests.compatibility.record`."


@every_release
def test_its_rest_clients_still_work(release):
    assert breaks(rest(release.read("openapi.json")), rest(create_app(Settings()).openapi())) == []


@every_release
@pytest.mark.parametrize("interface", ["python", "commands", "settings"])
def test_its_scripts_still_work(release, interface):
    assert breaks(release.read("interfaces.json")[interface], describe()[interface]) == []
