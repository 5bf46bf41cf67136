"""A model that is accepted runs, or says why it cannot. Replies admit no NaN, so one would be a 500."""

import json

import pytest

from stresscube.engine.document import to_document
from stresscube.engine.fitting import FitOptions, fit_model
from stresscube.intake import read_history
from tests.fuzz.effort import DEPTH, generator
from tests.fuzz.mutation import mutated, places
from tests.support import bodies
from tests.support.api import refusal

JSON = {"Content-Type": "application/json"}
GARCH = {"model": "garch", "omega": 2e-6, "alpha": 0.03, "gamma": 0.1, "beta": 0.89, "variance": 1e-4}
WORDS = ("A", "R", "price", "rate", "t", "gaussian", "gumbel", "frank", "galambos", "up", "down")


def documents():
    stated = bodies.model(today="2009-12-31")
    a, b, r = stated["factors"]
    a |= {"volatility": GARCH, "innovations": {"family": "t", "dof": 5}, "mean": 1e-4}
    b |= {"mean": {"model": "ar1", "constant": 0, "coefficient": 0.2, "last_change": 0.01}}
    b |= {"innovations": {"family": "nig", "steepness": 1.5, "asymmetry": -0.2}}
    r |= {"mean": {"model": "reverting", "speed": 0.1, "gap": 0.05}}
    stated["copula"] |= {"family": "t", "dof": 6}
    column = [[0], [0.5], [0]]
    drivers = {"factors": ["A"], "betas": column, "beta_spreads": column, "spillovers": [[0], [0.01], [0]]}
    states = {"means": [[0, 0, None], [0, 0, 0]], "variances": [[1e-4, 1e-4, None], [2e-4, 1e-4, 1e-3]]}
    clayton = {"family": "clayton", "dimension": 3, "parameters": [2], "order": [1, 0, 2]}
    pieced = {"family": "pieced", "body": clayton, "share": 0.1, "directions": ["down"] * 3, "correlation": 1}
    ranks = [[n, (n + n % 2 * 2) % 40, n * 7 % 40] for n in range(40)]
    blocked = {"family": "gaussian", "correlation": [[1, 0.3], [0.3, 1]], "blocks": [0, 0, 1]}
    copulas = [clayton, pieced, {"family": "empirical", "ranks": ranks, "tail_share": 0.1}]
    history = read_history(bodies.history()[:400].to_csv().encode(), "a", kinds={"R": "rate"}).history
    return [
        stated,
        stated | {"drivers": drivers, "states": states},
        bodies.model(copula=blocked | {"signs": [1, -1, 1]}),
        *(bodies.model(copula=copula) for copula in copulas),
        to_document(
            fit_model(history, FitOptions(marginals={"innovations": "empirical"})).model, states=False
        ),
    ]


def test_a_damaged_model_is_refused_or_runs(api):
    held = [*bodies.portfolio()["positions"], {"type": "sensitivity", "factor": "R", "per_bp": 1}]
    question = {"portfolio_id": api.create("/portfolios", {"positions": held})["id"], "paths": 200}
    drawn = [bodies.hypercube(horizon=3, between="free", at_most=-1), bodies.hypercube(horizon=2, equals=-1)]
    rng, originals, faults, ran = generator("models"), documents(), {}, 0

    def attempt(document, hypercube):
        reply = api.post("/models/import", content=json.dumps(document), headers=JSON)
        if reply.is_success:
            id = reply.json()["id"]
            api.read(f"/models/{id}/calendar")
            reply = api.post(
                "/previews", json=question | {"model_id": id, "hypercube": hypercube, "quick": True}
            )
        return reply.is_success or not refusal(reply)

    assert all(attempt(document, drawn[1]) for document in originals)
    for _ in range(DEPTH * 200):
        original = rng.choice(originals)
        document = mutated(original, rng, WORDS)
        try:
            ran += attempt(document, rng.choice(drawn))
        except Exception as error:
            faults.setdefault(ascii(error)[:200], []).append(changes(original, document))
    assert not faults, "\n".join(f"{fault}\n    {cases[:6]!a}" for fault, cases in faults.items())
    assert ran > DEPTH * 20


def changes(original, document):
    def leaves(value):
        found = {}
        for path in places(value):
            leaf = value
            for key in path:
                leaf = leaf[key]
            if not isinstance(leaf, dict | list):
                found[path] = leaf
        return found

    before = leaves(original)
    changed = {path: leaf for path, leaf in leaves(document).items() if before.get(path) != leaf}
    return original["copula"]["family"], changed


def test_only_a_number_passes_for_one_and_null_means_the_default(api):
    for wrong in (True, "100"):
        document = bodies.model()
        document["factors"][0]["level"] = wrong
        refusal(api.post("/models/import", json=document), at=["factors", 0, "level"])
    document = bodies.model(version=None)
    document["factors"][0] |= {"mean": None, "volatility": GARCH | {"gamma": None}}
    parameters = api.create("/models/import", document)["factors"][0]["parameters"]
    assert (parameters["mean"], parameters["gamma"]) == (0, 0)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["steps_per_year"], 5e-324),
        (["factors", 0, "mean"], 1e200),
        (["factors", 0, "volatility", "variance"], 1e308),
    ],
)
def test_a_number_that_would_overflow_is_refused(api, path, value):
    document = parent = bodies.model()
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    refusal(api.post("/models/import", json=document), at=path)
