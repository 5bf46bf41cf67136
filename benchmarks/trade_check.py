"""A trade against all limits, on the stored scenarios and by running the approved set again."""

from functools import partial

from benchmarks.figures import Figure, seconds
from benchmarks.market import market_model
from benchmarks.server import Json, Server, serve

_FACTORS, _STEPS, _FALLS = 30, 20, (-10, -15, -20)
_LIMITS: list[Json] = [
    {"measure": "var", "maximum": 10},
    {"measure": "es", "maximum": 12},
    {"measure": "chance", "loss": 5, "maximum": 0.2},
]
_TRADE = [
    {"type": "linear", "factor": "F3", "value": 2},
    {
        "type": "option",
        "factor": "F0",
        "right": "put",
        "strike": 90,
        "expiry_years": 0.5,
        "quantity": -0.01,
        "volatility": 20,
        "rate": 3,
    },
]


def _approve_falls(server: Server, request: Json) -> list[Json]:
    """Returns the requests of the approved runs."""
    economist, committee, requests = server.bearer("economist"), server.bearer("committee"), []
    for fall in _FALLS:
        core = [{"factor": "F0", "unit": "percent", "points": [{"step": _STEPS, "at_most": fall}]}]
        id = server.client.post(
            "/hypercubes", json={"horizon": _STEPS, "core": core}, headers=economist
        ).json()["id"]
        # The least that a limit needs.
        requests.append(request | {"hypercube_id": id, "rarity": False, "unstressed": False})
        server.post(f"/hypercubes/{id}/submit", {"run_id": server.job("/runs", requests[-1])["id"]})
        server.client.post(
            f"/hypercubes/{id}/decision", json={"decision": "approve"}, headers=committee
        ).raise_for_status()
    return requests


def measure() -> list[Figure]:
    with serve() as server:
        request = server.run_request(market_model(_FACTORS), _STEPS)
        requests, held = _approve_falls(server, request), {"portfolio_id": request["portfolio_id"]}
        for limit in _LIMITS:
            server.post("/limits", held | limit)
        check = partial(server.post, "/limits/check", held | {"positions": _TRADE})
        first, later = seconds(check), seconds(check, repeats=7)
        if [effect["after"]["value"] is not None for effect in check()["effects"]] != [True] * 9:
            raise RuntimeError("The check did not measure every limit in every scenario.")
        again = seconds(lambda: [server.job("/runs", each) for each in requests], repeats=3)
    what = "A trade against 3 limits in 3 scenarios of 50,000 paths: faster than running them again"
    detail = f"{later:.3f} s against {again:.2f} s; the first, with nothing cached, {first:.3f} s"
    return [Figure(what, again / later, detail, at_least=10)]
