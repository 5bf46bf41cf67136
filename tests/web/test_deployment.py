"""The container files against the product. No image is built."""

import json
import re
import subprocess
import sys
from pathlib import Path

import yaml

from stresscube import cli
from stresscube.settings import Settings
from tests.support.processes import server

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_the_compose_file_passes_on_every_setting_and_no_other():
    named = {name for service in SERVICES.values() for name in service["environment"]}
    own = {name.removeprefix("STRESSCUBE_").lower() for name in named if name.startswith("STRESSCUBE_")}
    # The image sets the folder, and the queue has its Redis to itself.
    assert own == set(Settings.model_fields) - {"data_dir", "queue"}


def test_no_password_has_a_value_or_a_default():
    passwords = [SERVICES["redis"]["command"][SERVICES["redis"]["command"].index("--requirepass") + 1]]
    for service in SERVICES.values():
        for name, value in service["environment"].items():
            if re.search("PASSWORD|AUTH|TOKEN|SECRET", name) and value is not None:
                passwords.append(value)
            if re.search("(DATABASE|BROKER)_URL", name):
                passwords.append(re.search(r"://\w*:(.*)@", value)[1])
    assert [each for each in passwords if not re.fullmatch(r"\$\{\w+:\?[^}]*\}", each)] == []


def test_only_the_server_is_published_and_only_on_loopback():
    assert [port for each in SERVICES.values() for port in each.get("ports", [])] == ["127.0.0.1:8000:8000"]


def test_the_image_runs_known_commands_as_an_ordinary_user():
    last_stage = DOCKERFILE.rpartition("\nFROM ")[2]
    assert int(re.search(r"^USER (\d+)", last_stage, re.MULTILINE)[1]) > 0
    default = json.loads(re.search(r"^CMD (.*)", last_stage, re.MULTILINE)[1])
    assert cli._parser().parse_args(default).host == "0.0.0.0"
    assert cli._parser().parse_args(SERVICES["worker"]["command"]).concurrency > 0


def test_the_images_health_check_passes_only_while_the_server_is_up(tmp_path):
    _, *arguments = json.loads(re.search(r"HEALTHCHECK [^[]*(\[.*)", DOCKERFILE)[1])
    with server(tmp_path) as process:
        port = process.url.rpartition(":")[2]
        check = [sys.executable, *(each.replace("8000", port) for each in arguments)]
        assert subprocess.run(check).returncode == 0
    assert subprocess.run(check, stderr=subprocess.DEVNULL).returncode == 1
