"""Good input that has every part that its shape allows."""

import json

from tests.support import bodies

FACTORS = ("A", "B", "R")

OPTION = {"right": "put", "strike": 95, "expiry_years": 0.5, "quantity": 3, "volatility": 20, "rate": "R"}
BOND = {"curve": [{"factor": "R", "years": 5}], "face": 100, "coupon": 3, "maturity_years": 4, "spread": 0.5}
POSITIONS = [
    {"type": "linear", "factor": "B", "value": 1000, "book": "Shares", "name": "Held"},
    {"type": "sensitivity", "factor": "R", "per_bp": -2},
    {"type": "option", "factor": "A", "dividend_yield": 1} | OPTION,
    {"type": "bond", "payments_per_year": 2} | BOND,
    {"type": "currency", "factor": "A", "amount": 2, "quote": "home_per_foreign", "asset": "B"},
    {"type": "delta_gamma", "factor": "A", "delta": 1, "gamma": 0.1, "theta": -1},
]
PORTFOLIO = {"name": "Book", "positions": POSITIONS}

_BAND = [{"step": 2, "at_least": -5, "at_most": 10, "counts": False}]
HYPERCUBE = {
    "name": "Fall",
    "story": "Shares fall.",
    "probability": 0.1,
    "horizon": 3,
    "core": [
        {"factor": "A", "unit": "percent", "between": "straight", "points": [{"step": 3, "equals": -4}]},
        {"factor": "R", "unit": "bp", "between": "free", "points": _BAND},
    ],
    "affects": ["B"],
    "reference": [{"factor": "B", "unit": "level", "points": [{"step": 1, "equals": 99}]}],
}

FIT = {
    "factors": list(FACTORS),
    "start": "2008-01-01",
    "end": "2009-12-31",
    "marginals": {"mean": "zero", "volatility": "garch", "innovations": "empirical", "tail_share": 0.1},
    "overrides": {"R": {"mean": "reverting", "innovations": "t"}},
    "drivers": ["A"],
    "dof": 5,
}

EVENTS = [
    {"date": f"{2015 + n % 5}-{1 + n % 12:02}-10", "amount": 1.1 ** (n % 37), "line": "AB"[n % 2]}
    for n in range(120)
]
LOSSES = "date,amount,line\n" + "".join("{date},{amount:.2f},{line}\n".format(**each) for each in EVENTS[:6])
HISTORY = bodies.history()[:8].to_csv()
QUARTERS = (
    "Scenario Name,Date,A,R\n"
    "Severely Adverse,2010 Q1,90.5,2.5\n"
    "Severely Adverse,2010 Q2,81.0,1.9\n"
    "Severely Adverse,2010 Q3,79.1,1.4\n"
)
READ_OPTIONS = json.dumps(
    {"header_row": 1, "last_row": 9, "date_column": 1, "encoding": "utf-8", "separator": ",", "decimal": "."}
    | {"columns": ["A", "R"], "names": {"A": "C"}, "scales": {"R": 0.01}, "missing": ["x"]}
    | {"column_values": {"R": "percent_log_returns"}}
)


def studies(model_id, dataset_id, portfolio_id, hypercube_id, run_id):
    model, data, held = {"model_id": model_id}, {"dataset_id": dataset_id}, {"portfolio_id": portfolio_id}
    drawn, few = {"hypercube": bodies.hypercube(horizon=2)}, {"paths": 1000, "levels": [0.9]}
    margin = {"shape": 0.25, "scale": 1, "location": 2}
    tail = {"threshold": 8, "scale": 2, "shape": 0.3, "probability": 0.05}
    line = {"counts": {"family": "poisson", "mean": 2}, "severity": {"mu": 1, "sigma": 0.5, "tail": tail}}
    sample = [(1 - (n + 0.5) / 60) ** -0.3 for n in range(60)]
    hedge = {"position": POSITIONS[2], "at_least": -2, "at_most": 2}
    period, axis = {"start": "2008-09-12", "end": "2008-09-17"}, {"factor": "A", "moves": [-5, 5]}
    historical = {"window": 500, "method": "historical", "compare": ["ewma"], "start": "2009-10-01"}
    lines = {"lines": [line | {"name": name} for name in "AB"], "dependence": {"correlation": 0.3, "dof": 4}}
    stated = {"margins": [margin, margin], "copula": {"family": "gumbel", "parameter": 2}, "point": [8, 8]}
    exposed = {"exposures": [1, 2], "risk_years": [2], "paths": 2000}
    listed = [
        ("rarity", {"run_id": run_id, "stressed_dof": 3}),
        ("scale", model | drawn | {"waiting_years": 25, "dof": 4}),
        ("backtest", data | held | historical | {"horizon": 1, "levels": [0.9]}),
        ("crisis_test", data | {"periods": [period], "core": ["A"], "paths": 500, "window": 400}),
        ("comparison", held | few | {"model_ids": [model_id], "hypercube_id": hypercube_id}),
        ("waiting_band", model | drawn | {"refits": 20}),
        ("sensitivities", model | held | {"axes": [axis], "horizon": 1, "others": "model"}),
        ("risk_matrix", model | held | {"rows": axis, "columns": {"factor": "R", "moves": [10]}}),
        ("reverse_stress", model | held | {"horizon": 1, "loss": 30}),
        ("hedge", model | held | drawn | {"instruments": [hedge], "level": 0.9, "paths": 2000}),
        ("copulas", data | {"factors": ["A", "B"], "families": ["clayton"], "replicates": 0}),
        ("threshold", {"sample": sample, "threshold": 1, "levels": [0.9], "steps_per_year": 260}),
        ("threshold", data | {"factor": "A", "decluster": 2, "start": "2006-06-01", "return_years": [10]}),
        ("block_maxima", {"sample": sample, "blocks_per_year": 4, "return_years": [10]}),
        ("joint_extremes", stated | {"blocks_per_year": 12} | exposed),
        ("joint_extremes", data | {"factors": ["A", "B"], "failure_years": 5, "end": "2009-12-31"}),
        ("operational_loss", lines | {"years": 2000, "levels": [0.9]}),
        ("operational_loss", {"events": EVENTS, "years": 2000, "levels": [0.9], "start": "2015-01-01"}),
    ]
    return [{"kind": kind, "seed": 1} | body for kind, body in listed]
