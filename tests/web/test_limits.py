"""Something beyond each stated limit, sent to a real server that has little memory."""

import io
import json
import re
import resource
import zipfile
from pathlib import Path

import pytest

from tests.support import bodies
from tests.support.api import refusal
from tests.support.processes import server

MB = 10**6
SPARE_MEMORY = 2000 * MB
JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    if not hasattr(resource, "prlimit"):
        pytest.skip("capping the memory of a running process needs Linux")
    with server(tmp_path_factory.mktemp("data"), threads=2) as process:
        api, pid = process.api, process.child.pid
        request = api.run_request(bodies.model(), bodies.hypercube(), bodies.portfolio(), rarity=False)
        before = api.job("/runs", request)["result"]
        # What the libraries reserve at the start depends on the number of cores.
        held = 1024 * int(re.search(r"VmData:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])
        resource.prlimit(pid, resource.RLIMIT_DATA, (held + SPARE_MEMORY, held + SPARE_MEMORY))
        yield api
        assert api.job("/runs", request)["result"] == before
        assert "Traceback" not in process.output


def repeated(item, count, before=b"[", after=b"0]"):
    """Sent in chunks, with no Content-Length."""
    yield before
    per_chunk = min(count, MB // len(item))
    for _ in range(count // per_chunk):
        yield item * per_chunk
    yield after


@pytest.mark.parametrize(
    ("path", "content", "status", "cause"),
    [
        ("/auth/sign-in", (b" ", 2 * MB), 413, "1 MB"),
        ("/portfolios", (b" ", 17 * MB), 413, "16 MB"),
        ("/models/import", (b" ", 257 * MB), 413, "256 MB"),
        ("/auth/sign-in", (b"[", 32), 422, "32 levels"),
        ("/portfolios", (b'{"a":', 3 * MB), 422, "32 levels"),
        ("/portfolios", (b"[],", 5 * MB), 422, "2,000,000 lists"),
        ("/models/import", (b"[],", 85 * MB), 422, "2,000,000 lists"),
        ("/models/import", (b"0.5,", 60 * MB), 422, "15,000,000 values"),
        ("/models/import", (b"a", 30 * MB, b'{"', b'":0}'), 422, "20,000,000 bytes"),
        ("/portfolios", (b'"a":0,', 10_000, b"{", b'"b":0}'), 422, "10,000 fields"),
        # These are within every limit, and each item is a fault.
        ("/hypercubes", (b"{},", 1_900_000, b'{"horizon":5,"core":[', b"{}]}"), 422, "core"),
        ("/models/import", (b"0.5,", 14 * MB, b'{"steps_per_year":1,"factors":[', b"0]}"), 422, "factors"),
        ("/models/import", (b"null,", 14 * MB, b'{"states":{"means":[', b"0]}}"), 422, "required"),
    ],
)
def test_json_bodies(api, path, content, status, cause):
    assert cause in refusal(api.post(path, content=repeated(*content), headers=JSON), status)


@pytest.mark.parametrize(
    ("path", "start", "end"),
    [
        ("/portfolios/import", b'{"positions":[', b"0]}"),
        ("/hypercubes/import", b'{"horizon":5,"core":[', b"0]}"),
        ("/studies/loss-events", b"[", b"0]"),
    ],
)
def test_json_files(api, path, start, end):
    def sent(middle):
        return refusal(api.post(path, files={"file": ("a.json", start + middle + end)}))

    assert "32 levels" in sent(b"[" * 1000)
    assert "2,000,000 lists" in sent(b"[]," * 6 * MB)
    assert sent(b"0," * 4 * MB)


def test_the_options_of_an_upload(api):
    def sent(*options):
        return refusal(api.post("/datasets", files={"file": b"date,A"}, data={"options": list(options)}))

    assert "32 levels" in sent("[" * 1000)
    assert "100,000 values" in sent(*[json.dumps({"columns": [0] * 60_000})] * 2)


def test_uploads(api):
    start = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
    form = {"Content-Type": "multipart/form-data; boundary=x"}
    for path, megabytes in (("/datasets", 601), ("/portfolios/import", 21)):
        reply = api.post(path, content=repeated(b"1", megabytes * MB, start, b"\r\n--x--"), headers=form)
        assert f"{megabytes} MB" in refusal(reply, 413)
    wide = f"date,{','.join(f'F{number}' for number in range(5001))}\n" + "".join(
        f"2020-01-0{day}{f',{day}' * 5001}\n" for day in (1, 2, 3)
    )
    assert "5,000" in refusal(api.post("/datasets", files={"file": ("a.csv", wide)}))


@pytest.mark.parametrize(
    ("name", "part", "megabytes"), [("a.zip", "a.csv", 601), ("a.xlsx", "xl/workbook.xml", 1501)]
)
def test_an_archive_that_unpacks_to_too_much(api, name, part, megabytes):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(part, "0" * MB)
        archive.getinfo(part).file_size = megabytes * MB
    assert "limit" in refusal(api.post("/datasets", files={"file": (name, packed.getvalue())}))


def independent(count):
    correlation = [[int(row == column) for column in range(count)] for row in range(count)]
    factors = [bodies.factor(name) for name in ("A", *map(str, range(1, count)))]
    return bodies.model(factors=factors, copula={"family": "gaussian", "correlation": correlation})


@pytest.mark.parametrize(
    ("factors", "paths", "steps", "cause"),
    [
        (3, 5_000_001, 5, "5,000,000 paths"),
        (500, 500_001, 5, "500,000 paths"),
        (500, 100, 1201, "1200 steps"),
        (50, 5_000_000, 1300, "769,230"),
    ],
)
def test_the_size_of_a_run(api, factors, paths, steps, cause):
    request = api.run_request(independent(factors), bodies.hypercube(horizon=steps), paths=paths)
    assert cause in refusal(api.post("/runs", json=request))


def test_the_lengths_of_lists(api):
    for path, body, limit in (
        ("/hypercubes", bodies.hypercube(horizon=1301), "1300"),
        ("/portfolios", {"positions": bodies.portfolio()["positions"] * 100_001}, "100000"),
        ("/models/import", bodies.model(factors=[bodies.factor("A")] * 5001), "5000"),
        ("/studies", {"kind": "threshold", "sample": [1] * 1_000_001, "threshold": 0}, "1000000"),
        ("/runs", {"model_id": "a", "hypercube_id": "b", "levels": [0.5] * 21}, "20"),
    ):
        assert limit in refusal(api.post(path, json=body)).replace(",", "")
