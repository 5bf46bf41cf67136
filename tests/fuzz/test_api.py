"""Schemathesis against the application in this process: no 500, and no reply that breaks the schema.

Each operation gets a request that it must grant, that request damaged, and generated ones, valid and not.
"""

import json
import time
from dataclasses import replace
from functools import cache
from urllib.parse import quote, urlencode

import hypothesis
import pytest
import schemathesis
from hypothesis.configuration import set_hypothesis_home_dir
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi import checks

from stresscube.app import create_app
from stresscube.settings import Settings
from tests.fuzz import samples
from tests.fuzz.effort import DEPTH, SEED, generator
from tests.fuzz.installation import Installation, Request
from tests.fuzz.mutation import mutated
from tests.support.api import open_api

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
# They need an identity provider, and have tests of their own.
NOT_GRANTED = {"start_single_sign_on", "end_single_sign_on"}
# What the schema allows, but would take too long. Values beyond the second figure are refused.
BOUNDS = {"paths": (2000, 5_000_000), "wait": (0.05, 30), "seconds": (0, 3600)}
JOB_SECONDS = 1.5


@cache
def operations():
    document = create_app(Settings()).openapi()
    schema = schemathesis.openapi.from_dict(document, config=schemathesis.Config())
    return {each.ok().definition.raw["operationId"]: each.ok() for each in schema.get_all_operations()}


@cache
def generated(name, mode):
    """Collected once, for both databases."""
    cases, operation = [], operations()[name]

    @hypothesis.seed(SEED)
    @hypothesis.settings(
        max_examples=DEPTH * (30 if name == "start_study" else 6 if operation.body else 2),
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(operation.as_strategy(mode))
    def collect(case):
        cases.append(case)

    # Where only an id can vary, any text is valid.
    if mode == GenerationMode.POSITIVE or operation.body or operation.query:
        collect()
    return cases


def made_real(value, ids, rng, key=""):
    """Most made-up ids and factor names give way to real ones."""
    if isinstance(value, dict):
        return {name: made_real(each, ids, rng, name) for name, each in value.items()}
    if isinstance(value, list):
        return [made_real(each, ids, rng, key) for each in value]
    if isinstance(value, str) and rng.random() < 0.9:
        if key in ("factor", "factors", "drivers", "core", "affects", "fans", "asset", "up", "blocks"):
            return rng.choice(samples.FACTORS)
        return ids.get(key.removesuffix("s"), value)
    return value


def adapted(case, good, installation, rng):
    """A generated case, aimed at the things that the good request names."""
    ids = installation.ids | {key: id for key, id in (good.body or {}).items() if key.endswith("_id")}
    body = made_real(case.body, ids, rng) if isinstance(case.body, dict | list | str) else None
    # Made-up fields seldom agree with each other, so one of them is also tried within a good request.
    if isinstance(body, dict) and body and good.body and rng.random() < 0.5:
        kin = [study for study in installation.studies if study["kind"] == body.get("kind")]
        body = (rng.choice(kin) if kin else good.body) | dict([rng.choice(list(body.items()))])
    headers = {key.lower(): value for key, value in (case.headers or {}).items()}
    headers = {key: headers[key] for key in headers.keys() & {"if-match", "last-event-id"}}
    kept = {key: value for key, value in good.headers.items() if not key.islower() or rng.random() < 0.8}
    return Request(good.path, body, made_real(dict(case.query or {}), ids, rng), headers | kept)


def damaged(good, installation, rng):
    words = (*samples.FACTORS, *installation.ids.values())
    if good.body:
        return replace(good, body=mutated(good.body, rng, words))
    if good.query:
        return replace(good, query=mutated(good.query, rng, words))
    odd = rng.choice(["\0", "\ud800", "f" * 32, installation.ids["meeting_id"]])
    return replace(good, path=good.path | {rng.choice(list(good.path)): odd}) if good.path else good


def unstorable(operation, good):
    """What Postgres cannot hold, in each parameter and in each plain field of the body."""
    for parameter in operation.query:
        for value in ("a\0b", 2**31, 2**63) if "integer" in str(parameter.definition) else ("a\0b",):
            yield replace(good, query=good.query | {parameter.name: value})
    for name, sent in (good.body or {}).items():
        for value in {str: ("a\0b", "a\ud800"), int: (2**31, 2**63)}.get(type(sent), ()):
            yield replace(good, body=good.body | {name: value})


def bounded(fields):
    if not isinstance(fields, dict):
        return fields
    cut = {}
    for name in fields.keys() & BOUNDS:
        most, refused = BOUNDS[name]
        try:
            cut[name] = most if most < float(fields[name]) <= refused else fields[name]
        except (TypeError, ValueError, OverflowError):
            cut[name] = [most] if isinstance(fields[name], list) else fields[name]
    return fields | cut


def encoded(value):
    """Even a lone surrogate is sent."""
    value = getattr(value, "data", value)
    text = value if isinstance(value, str | bytes) else json.dumps(value, default=str)
    return text if isinstance(text, bytes) else text.encode(errors="surrogatepass")


def as_list(value):
    return value if isinstance(value, list) else [value]


class Fuzzer:
    def __init__(self, api, on_postgres):
        self.api, self.installation = api, Installation(api)
        self.faults, self.statuses, self._on_postgres = [], [], on_postgres

    def send(self, name, request, patience=JOB_SECONDS):
        operation = operations()[name]
        query = bounded(({"seconds": 0} if name == "follow_events" else {}) | request.query)
        pairs = [(encoded(key), encoded(each)) for key, value in query.items() for each in as_list(value)]
        # Dots alone would be read as a step in the address.
        path = {key: quote(encoded(id), safe="").strip(".") or "-" for key, id in request.path.items()}
        url = f"{operation.path.removeprefix('/api/v1').format(**path)}?{urlencode(pairs)}"
        headers = {key: encoded(value).strip().splitlines() for key, value in request.headers.items()}
        sent = {"headers": {key: b"".join(lines) for key, lines in headers.items()}}
        body = bounded(request.body)
        if isinstance(body, dict) and [each.media_type for each in operation.body] == ["multipart/form-data"]:
            sent["files"] = [
                (encoded(key).decode(errors="replace"), ("a.csv" if key == "file" else None, encoded(each)))
                for key, value in body.items()
                for each in as_list(value)
            ]
        elif body is not None:
            sent["content"] = json.dumps(body, default=str)
            sent["headers"]["content-type"] = "application/json"
        try:
            reply = self.api.request(operation.method, url, follow_redirects=False, **sent)
            self.api.cookies.clear()
            self.statuses.append(reply.status_code)
            self.check(name, reply)
            jobs = reply.json() if reply.status_code == 202 else {"runs": []}
            things = "runs" if "runs" in jobs else operation.path.split("/")[3]
            ended = [self.follow(things, job["id"], patience) for job in jobs.get("runs", [jobs])]
        except (Exception, FailureGroup) as error:
            causes = getattr(error, "exceptions", [error])
            self.faults.append(f"{name}: {[str(each)[:400] or each for each in causes]!a}\n{request!a}")
            return None, []
        return reply, ended

    def check(self, name, reply):
        operation = operations()[name]
        case = operation.Case(path_parameters={each.name: "id" for each in operation.path_parameters})
        case.validate_response(reply, checks=CHECKS)

    def follow(self, things, id, patience):
        """A job that takes long is cancelled."""
        deadline = time.monotonic() + patience
        while True:
            reply = self.api.get(f"/{things}/{id}", params={"wait": JOB_SECONDS})
            if reply.json()["finished_at"] or time.monotonic() > deadline:
                break
        self.check({"models": "get_model", "runs": "get_run", "studies": "get_study"}[things], reply)
        job = self.api.create(f"/{things}/{id}/cancel", None)
        assert "internal error" not in (job["error"] or ""), job["error"]
        return job

    def explore(self, name, rng):
        operation, installation = operations()[name], self.installation
        good = installation.request(name, operation.method.upper(), operation.path)

        def attempt(request, patience=JOB_SECONDS):
            nonlocal good
            reply, jobs = self.send(name, request, patience)
            if reply and reply.is_success and operation.method != "get":
                good = installation.request(name, operation.method.upper(), operation.path)
            return reply, jobs

        for study in installation.studies if name == "start_study" else [None]:
            reply, jobs = attempt(Request(body=study) if study else good, patience=300)
            if reply and name not in NOT_GRANTED and (reply.is_error or any(job["error"] for job in jobs)):
                self.faults.append(f"{name} refused good input: {reply.text[:300]} {jobs}")
            for _ in range(DEPTH * (1 if study or not good.body else 4)):
                attempt(damaged(Request(body=study) if study else good, installation, rng))
        if self._on_postgres:
            for request in unstorable(operation, good):
                attempt(request)
        for mode in GenerationMode:
            # Each database takes its own half.
            for case in generated(name, mode)[self._on_postgres :: 2]:
                attempt(adapted(case, good, installation, rng))


@pytest.fixture
def _no_files_in_the_tree(tmp_path):
    set_hypothesis_home_dir(tmp_path / "hypothesis")
    yield
    set_hypothesis_home_dir(None)


@pytest.mark.usefixtures("_no_files_in_the_tree")
def test_no_request_breaks_the_server_or_its_schema(either_settings):
    on_postgres = "postgres" in str(either_settings.database_url)
    with open_api(either_settings) as api:
        fuzzer = Fuzzer(api, on_postgres)
        for name in operations():
            fuzzer.explore(name, generator(name, on_postgres))
    assert not fuzzer.faults, "\n\n".join(fault[:2500] for fault in fuzzer.faults)
    # Many must get past validation, or they prove little.
    granted = sum(status < 300 for status in fuzzer.statuses) / len(fuzzer.statuses)
    assert granted > 0.25
