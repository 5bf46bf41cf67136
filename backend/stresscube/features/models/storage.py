"""An engine model to and from its row."""

import dataclasses
import math
from typing import Any

import numpy as np
import orjson
from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.document import from_document, to_document
from stresscube.engine.errors import InputError
from stresscube.engine.fitting import Fit, FitReport, Note, Traces
from stresscube.engine.fitting.shocks import downside_variance
from stresscube.engine.model import Factor, Model, States
from stresscube.features.models.schemas import ModelCopula, ModelFactor
from stresscube.features.models.tables import ModelRow
from stresscube.packing import pack, unpack


def encode(model: Model) -> dict[str, Any]:
    """Values for the row's columns."""
    states = model.states
    return {
        "today": model.today,
        "steps_per_year": model.steps_per_year,
        "factor_count": len(model.factors),
        "copula": _summarise(model.copula).model_dump(),
        "factors": [
            _describe(factor, variance * model.steps_per_year).model_dump()
            for factor, variance in zip(model.factors, _variances(model), strict=True)
        ],
        "document": orjson.dumps(to_document(model, states=False)),
        "states": pack(means=states.means, variances=states.variances) if states else None,
    }


def _summarise(copula: EllipticalCopula | LibraryCopula) -> ModelCopula:
    if isinstance(copula, LibraryCopula):
        return ModelCopula(family=copula.recipe.family, dof=None, title=copula.recipe.title)
    if math.isfinite(copula.dof):
        return ModelCopula(family="t", dof=copula.dof)
    return ModelCopula(family="gaussian", dof=None)


def encode_fit(fit: Fit) -> dict[str, Any]:
    return encode(fit.model) | {
        "frequency": fit.frequency,
        "notes": to_jsonable_python(fit.notes),
        "report": to_jsonable_python(fit.report),
        "traces": pack(**vars(fit.traces)),
    }


def decode(row: ModelRow) -> Model:
    assert row.document is not None, "only a finished model is decoded"
    model = from_document(orjson.loads(row.document))
    return dataclasses.replace(model, states=States(**unpack(row.states))) if row.states else model


def decode_fit(row: ModelRow, model: Model) -> Fit:
    assert row.frequency is not None, "only a fitted model has a fit"
    report, traces = TypeAdapter(FitReport).validate_python(row.report), Traces(**unpack(row.traces or b""))
    return Fit(model, row.frequency, tuple(Note(**note) for note in row.notes), report, traces)


def _variances(model: Model) -> list[float]:
    """Of each factor's next change: its own shock's, plus what comes through its betas."""
    own = np.array([factor.volatility.variance for factor in model.factors])
    if model.drivers is None:
        return list(own)
    drivers, rows, signs = list(model.drivers.factors), model.copula.rows, model.copula.directions
    betas, scale = model.drivers.betas, np.sqrt(own) * signs
    # The drivers' surprises in terms of their own shocks, since a driver may follow earlier ones.
    loadings = betas @ np.linalg.inv(np.eye(len(drivers)) - betas[drivers])
    covariance = model.elliptical().correlation[np.ix_(rows, rows[drivers])] * np.outer(scale, scale[drivers])
    return list(own + ((loadings @ covariance[drivers] + 2 * covariance) * loadings).sum(axis=1))


def _describe(factor: Factor, annual_variance: float) -> ModelFactor:
    volatility = factor.volatility
    downside = downside_variance(factor.innovations) if volatility.gamma else 0.5
    if not math.isfinite(annual_variance):
        raise InputError(f"The betas make the variance of {factor.name} too large to compute.", ("drivers",))
    return ModelFactor(
        name=factor.name,
        kind=factor.kind,
        level=factor.level,
        unit="percent" if factor.kind == "price" else "bp",
        annual_volatility=100 * math.sqrt(annual_variance),
        parameters={
            "mean": factor.mean.recursion().first,
            **dataclasses.asdict(volatility),
            "persistence": volatility.alpha + volatility.gamma * downside + volatility.beta,
        },
    )
