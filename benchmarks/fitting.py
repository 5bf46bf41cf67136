"""A whole default fit of many factors, from request to result, beside arch's bare GJR-GARCH fits."""

import warnings
from functools import partial

import numpy as np
from arch import arch_model

from benchmarks.figures import Figure, seconds
from benchmarks.market import as_csv, market_history
from benchmarks.server import serve

_FACTORS = 500


def measure() -> list[Figure]:
    history = market_history(_FACTORS)
    returns = 100 * np.diff(np.log(history.levels), axis=0)
    with warnings.catch_warnings(action="ignore"):
        peer = seconds(lambda: [arch_model(column, o=1).fit(disp="off") for column in returns.T])
    content = as_csv(history)
    with serve() as server:
        dataset = server.client.post("/datasets", files={"file": ("market.csv", content)}).json()["id"]
        server.job("/models", {"dataset_id": dataset, "factors": history.names[:5]})
        ours, peak = seconds(partial(server.job, "/models", {"dataset_id": dataset})), server.peak_gigabytes()
    return [
        Figure(
            "A fit of 500 factors × 2,500 days: time over arch's",
            ours / peer,
            f"{ours:.1f} s against {peer:.1f} s",
            at_most=2,
        ),
        Figure(
            "Peak memory of that fit",
            peak,
            f"the history is {history.levels.nbytes / 1e6:.0f} MB",
            at_most=2,
            unit=" GB",
        ),
    ]
