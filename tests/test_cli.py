import json
import os
import re
import subprocess
import sys
from pathlib import Path

import httpx2
import pytest

from stresscube.cli import main
from tests.support.api import TOKEN
from tests.support.demo import settled
from tests.support.processes import server, sign_in_link


def follow(link):
    address, _, token = link.strip().partition("/sign-in#")
    return httpx2.post(f"{address}/api/v1/auth/sign-in", json={"token": token}, trust_env=False)


def manuals_examples(url, language, folder):
    """What the blocks of one language in the API's page print, run in order as one script."""
    page = (Path(__file__).parents[1] / "docs/api.md").read_text()
    script = "".join(re.findall(f"```{language}\n(.*?)```", page, re.S))
    command = [sys.executable, "-c"] if language == "python" else ["bash", "-euo", "pipefail", "-c"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    variables = {"SERVER": url, "STRESSCUBE_ADMIN_TOKEN": TOKEN, "PATH": path}
    return subprocess.check_output([*command, script], env=variables, text=True, cwd=folder)


def test_first_start_and_restart(tmp_path, monkeypatch, capsys):
    with server(tmp_path, demo=True) as first:
        assert first.url.startswith("http://127.0.0.1:")
        assert follow(sign_in_link(first)).json()["role"] == "admin"
        settled(first.api)
        printed = manuals_examples(first.url, "python", tmp_path)
        assert "Once in" in printed and "approved" in printed and "Verdict: breach" in printed
        assert "Now a draft at revision 2" in printed
        assert '"action":"approved"' in manuals_examples(first.url, "sh", tmp_path)
        assert (tmp_path / "report.xlsx").read_bytes().startswith(b"PK")
        hypercubes = first.api.read("/hypercubes")["items"]
        first.stop()
        assert "Traceback" not in first.output

    with server(tmp_path, demo=True) as second:
        second.printed("stresscube sign-in-link")
        assert "#" not in second.output
        assert second.api.read("/hypercubes")["items"] == hypercubes
        monkeypatch.setenv("STRESSCUBE_DATA_DIR", str(tmp_path))
        main(["sign-in-link", "--port", second.url.rpartition(":")[2]])
        assert follow(capsys.readouterr().out.splitlines()[-1]).is_success


def test_help_loads_no_large_library():
    script = "from stresscube.cli import main; main(['--help'])"
    done = subprocess.run([sys.executable, "-X", "importtime", "-c", script], capture_output=True, text=True)
    assert "move-to-postgres" in done.stdout and "argparse" in done.stderr
    assert not re.findall("numpy|pydantic|sqlalchemy", done.stderr)


def test_openapi_prints_what_the_server_serves(api, capsys):
    main(["openapi"])
    schema = json.loads(capsys.readouterr().out)
    assert schema == api.read("/openapi.json")
    operations = [operation for path in schema["paths"].values() for operation in path.values()]
    assert len({operation["operationId"] for operation in operations}) == len(operations)


@pytest.mark.parametrize(
    ("command", "variables", "remedy"),
    [
        ("worker", {}, "STRESSCUBE_BROKER_URL"),
        ("serve", {"STRESSCUBE_OIDC_ISSUER": "https://id.example"}, "STRESSCUBE_OIDC_CLIENT_ID"),
        ("sign-in-link", {}, "stresscube serve"),
        ("serve", {"STRESSCUBE_THREADS": "0"}, "STRESSCUBE_THREADS"),
        ("serve", {"STRESSCUBE_DATABASE_URL": "mysql://me:secret@127.0.0.1/db"}, "postgresql://"),
        ("serve", {"STRESSCUBE_DATABASE_URL": "sqlite:////no/such/folder/db"}, "cannot use the database"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, monkeypatch, command, variables, remedy):
    for name, value in ({"STRESSCUBE_DATA_DIR": str(tmp_path)} | variables).items():
        monkeypatch.setenv(name, value)
    with pytest.raises(SystemExit, match=remedy) as stop:
        main([command])
    assert "secret" not in str(stop.value)
