"""Made-up work of every kind that a user can store, done through the API."""

import datetime

from sqlalchemy import update

from stresscube import demo
from stresscube.db import Database
from stresscube.features.accounts.tables import TokenRow
from stresscube.features.runs.pruning import prune
from tests.support import bodies, people
from tests.support.api import open_api

_FOR_GOOD = datetime.datetime(2999, 1, 1, tzinfo=datetime.UTC)
_TEXT = "Zürich −5% “then” 円 📉 \\ ' \"\n=1+1"
_POSITIONS = [
    {"type": "linear", "factor": "B", "value": 1000, "name": "Shares", "book": "Equities"},
    {"type": "sensitivity", "factor": "R", "per_bp": -0.1 - 0.2},
    {"type": "delta_gamma", "factor": "A", "delta": 1, "gamma": 1e-7},
    {"type": "currency", "factor": "A", "amount": 2, "quote": "home_per_foreign"},
    {"type": "bond", "curve": [{"factor": "R", "years": 5}], "face": 100, "coupon": 3, "maturity_years": 5},
    {"type": "option", "factor": "B", "right": "put", "strike": 90, "expiry_years": 1, "quantity": 2}
    | {"volatility": 20, "rate": "R"},
]
_BAND = {"factor": "R", "unit": "bp", "points": [{"step": 3, "at_least": 0, "at_most": 20, "counts": False}]}


def _revise(api, path, body):
    api.put(path, json=body, headers={"If-Match": api.get(path).headers["ETag"]}).raise_for_status()


def _models(api):
    """The dataset's id, and the ids of a model of each make."""
    history = bodies.history().loc["2007-07":]
    first = bodies.upload_history(api, history.iloc[:-5])["id"]
    dataset = api.upload(history.iloc[-9:].to_csv(), append_to=first, kinds='{"R": "rate"}')["id"]
    fitted = api.job("/models", {"dataset_id": first, "start": "2008-10-01"})["id"]
    weekly = {"dataset_id": dataset, "frequency": "weekly", "marginals": {"volatility": "ewma"}}
    requests = [
        (f"/models/{fitted}/refit", weekly | {"drivers": ["A"]}),
        ("/models", weekly | {"copula": "gumbel"}),
        ("/models", weekly | {"copula": "empirical"}),
        ("/models", weekly | {"copula": "gaussian", "tail": {"method": "pieced"}}),
        ("/models/import", bodies.model()),
    ]
    return dataset, [fitted, *(api.ended("/models", api.create(*each)["id"])["id"] for each in requests)]


def _studies(api, dataset, model, portfolio, hypercube, run):
    data, story = {"dataset_id": dataset}, {"model_id": model, "hypercube_id": hypercube}
    priced = {"model_id": model, "portfolio_id": portfolio}
    line = {"name": "Retail", "counts": {"family": "poisson", "mean": 2}, "severity": {"mu": 1, "sigma": 0.5}}
    instrument = {"position": bodies.portfolio("A")["positions"][0], "at_least": -2, "at_most": 2}
    period = {"start": "2008-09-12", "end": "2008-10-10"}
    requests = {
        "rarity": {"run_id": run},
        "scale": story | {"waiting_years": 2},
        "backtest": data | {"portfolio_id": portfolio, "window": 500, "method": "historical"},
        "crisis_test": data | {"periods": [period], "core": ["A"], "horizon": 5, "paths": 500},
        "comparison": {"model_ids": [model], "hypercube": bodies.hypercube(horizon=2), "paths": 500},
        "waiting_band": story | {"refits": 20},
        "sensitivities": priced | {"axes": [{"factor": "A", "moves": [-10]}]},
        "risk_matrix": priced | {"rows": {"factor": "B"}, "columns": {"factor": "R", "moves": [0, 50]}},
        "reverse_stress": priced | {"horizon": 2, "loss": 30},
        "hedge": priced | story | {"instruments": [instrument], "level": 0.9, "paths": 1000},
        "copulas": data
        | {"factors": ["A", "B"], "families": ["clayton"], "replicates": 0, "observations": 50},
        "threshold": data | {"factor": "A"},
        "block_maxima": data | {"factor": "A", "blocks_per_year": 12},
        "joint_extremes": {"margins": [{"shape": 0.25, "scale": 1, "location": 2}] * 2, "point": [8, 8]}
        | {"copula": {"family": "gumbel", "parameter": 2}, "blocks_per_year": 12},
        "operational_loss": {"lines": [line], "years": 20_000},
    }
    for kind, request in requests.items():
        api.job("/studies", request | {"kind": kind, "seed": 1})


def _committee(room, portfolio):
    """A hypercube in each state, and what a committee keeps about them."""
    api, committee, small = room.admin, room.committee, {"paths": 200}
    approved, retired = (people.approved(room, **small)[0] for _ in range(2))
    rejected, waiting = (people.submitted(room, **small)[0] for _ in range(2))
    committee.create(f"/hypercubes/{retired}/retire", {"comment": _TEXT})
    people.decide(committee, rejected, "reject", comment=_TEXT).raise_for_status()
    committee.create(f"/hypercubes/{waiting}/comments", {"text": _TEXT})
    for terms in ({"measure": "es", "level": 0.95}, {"measure": "var", "hypercube_id": approved}):
        committee.create("/limits", {"portfolio_id": room.portfolio_id, "maximum": 60} | terms)
    committee.create("/committee/meetings", {"name": "First", "minutes": _TEXT})
    api.create("/committee/reruns", {"portfolio_id": portfolio, "paths": 200})
    workshop = {"question": _TEXT, "model_id": room.model_id, "portfolio_id": room.portfolio_id}
    api.create("/workshops", workshop | {"hypercube_ids": [approved, waiting]})


def _work(api):
    dataset, models = _models(api)
    portfolio = api.create("/portfolios", bodies.portfolio())["id"]
    _revise(api, f"/portfolios/{portfolio}", {"name": "Every type", "positions": _POSITIONS})
    hypercube = api.create("/hypercubes", bodies.hypercube(horizon=1, at_most=-1))["id"]
    story = bodies.hypercube(between="free", at_most=-2) | {"story": _TEXT, "probability": 0.1}
    _revise(api, f"/hypercubes/{hypercube}", story | {"core": [*story["core"], _BAND]})

    # The largest seed is one that a narrower column would not hold.
    request = {"hypercube_id": hypercube, "portfolio_id": portfolio, "paths": 500, "seed": 2**53 - 1}
    full = {"model_id": models[0], "details": True, "through_time": True, "thresholds": [10]}
    api.job("/runs", request | {"model_id": models[0]})
    assert prune(api.app.state.database, days=0).runs == 1
    run = api.job("/runs", request | full)["id"]
    for model in models[1:]:
        api.job("/runs", request | {"model_id": model, "hypercube_revision": 1})
    simple = api.create("/hypercubes", bodies.hypercube(horizon=2, at_most=-1))["id"]
    _studies(api, dataset, models[0], portfolio, simple, run)

    room = people.room(api)
    _committee(room, portfolio)
    for run in api.read("/runs")["items"]:
        api.ended("/runs", run["id"])

    browser = people.signed_in(api, "quant")
    invited = people.new_user(api, "viewer")
    people.client(api).post("/auth/sign-in", json={"email": invited["email"], "password": "not the password"})
    return {
        "email": browser.user["email"],
        "password": people.PASSWORD,
        "cookie": "; ".join(f"{name}={value}" for name, value in browser.cookies.items()),
        "authorization": room.economist.headers["Authorization"],
        "invitation": invited["invitation"].partition("#")[2],
    }


def populate(settings):
    """Returns the credentials, which never expire."""
    with Database(settings) as database:
        demo.on_first_start(database, with_demo=False)
        with open_api(settings) as api:
            credentials = _work(api)
        with database.engine.begin() as connection:
            connection.execute(
                update(TokenRow).where(TokenRow.expires_at.is_not(None)).values(expires_at=_FOR_GOOD)
            )
    return credentials
