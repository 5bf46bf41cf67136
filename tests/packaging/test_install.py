"""The product as a user gets it: the archives, and the last commit installed from its git URL."""

import os
import re
import socket
import sqlite3
import subprocess
import sys
import tarfile
import time
import zipfile
from contextlib import closing
from pathlib import Path

import httpx2
import pytest

ROOT = Path(__file__).parents[2]
TOKEN = "a-token-for-the-installed-server-only"

pytestmark = pytest.mark.skipif(
    not os.environ.get("STRESSCUBE_TEST_INSTALL"),
    reason="builds and installs a wheel, which needs the package registries: set STRESSCUBE_TEST_INSTALL=1",
)


def python(*arguments):
    subprocess.run([sys.executable, *map(str, arguments)], check=True, timeout=900)


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    python("-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return folder


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("installed")
    python("-m", "venv", "--without-pip", home / "venv")
    pip = ("-m", "pip", "--python", home / "venv")
    python(*pip, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", f"git+{ROOT.as_uri()}")
    return home


def environment(data_dir):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("STRESSCUBE_", "PYTHON"))}
    return inherited | {"STRESSCUBE_DATA_DIR": str(data_dir), "STRESSCUBE_ADMIN_TOKEN": TOKEN}


@pytest.fixture(scope="module")
def client(home):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [home / "venv/bin/stresscube", "serve", "--port", str(port)]
    headers = {"Authorization": f"Bearer {TOKEN}"}
    with (
        subprocess.Popen(command, cwd=home, env=environment(home / "data")) as server,
        httpx2.Client(
            base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=60, trust_env=False
        ) as api,
    ):
        try:
            wait_for(lambda: server.poll() is not None or is_ready(api))
            assert server.poll() is None, "The server stopped."
            yield api
        finally:
            server.kill()


def is_ready(api):
    try:
        return api.get("/api/v1/ready").is_success
    except httpx2.ConnectError:
        return False


def wait_for(find):
    # A new installation compiles every kernel first.
    deadline = time.monotonic() + 900
    while not (found := find()):
        assert time.monotonic() < deadline, "Timed out."
        time.sleep(0.2)
    return found


def finished(api, path):
    def find():
        job = api.get(path, params={"wait": 30}).raise_for_status().json()
        return job if job["status"] in {"done", "failed", "cancelled"} else None

    job = wait_for(find)
    assert job["status"] == "done", job["error"]
    return job


def test_archives_hold_the_product_and_no_leftovers(dist):
    with tarfile.open(*dist.glob("*.tar.gz")) as sdist, zipfile.ZipFile(*dist.glob("*.whl")) as wheel:
        sources, names = sdist.getnames(), wheel.namelist()
    assert {"stresscube/py.typed", "stresscube/static/index.html", "stresscube/migrations/env.py"} <= {*names}
    assert [name for name in sources + names if re.search(r"node_modules|__pycache__|\.venv", name)] == []


def test_it_serves_the_ui_and_all_that_the_page_loads(client):
    page = client.get("/", headers={"Accept": "text/html"}).raise_for_status()
    assets = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert any(asset.endswith(".js") for asset in assets)
    for asset in assets:
        assert asset.startswith("/") and not asset.startswith("//"), "The page names another host."
        assert "html" not in client.get(asset).raise_for_status().headers["content-type"]


def test_it_migrates_loads_the_demo_and_prices_a_scenario(client):
    def any_id(kind):
        return wait_for(lambda: client.get(f"/api/v1/{kind}s").raise_for_status().json()["items"])[-1]["id"]

    body = {f"{kind}_id": any_id(kind) for kind in ("model", "hypercube", "portfolio")}
    finished(client, f"/api/v1/models/{body['model_id']}")
    run = client.post("/api/v1/runs", json=body | {"paths": 2000, "seed": 1}).raise_for_status().json()
    risk = finished(client, f"/api/v1/runs/{run['id']}")["result"]["risk"]
    assert risk[0]["var"] < risk[-1]["var"]


def test_it_backs_up_the_running_server_and_restores_that(client, home):
    for verb, folder in (("backup", "data"), ("restore", "restored")):
        command = [home / "venv/bin/stresscube", verb, "copy"]
        subprocess.run(command, cwd=home, env=environment(home / folder), check=True, timeout=300)
    with closing(sqlite3.connect(home / "restored/stresscube.sqlite3")) as restored:
        ids = {id for (id,) in restored.execute("SELECT id FROM hypercubes")}
    assert ids and ids == {each["id"] for each in client.get("/api/v1/hypercubes").json()["items"]}
