"""A model as versioned JSON. Reading back what was written gives the same model, bit for bit."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import ConfigDict, Discriminator, Field, Tag, ValidationError

from stresscube.engine.arrays import Floats
from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.copulas.library.recipes import EmpiricalRecipe, FamilyRecipe, PiecedRecipe, Recipe
from stresscube.engine.errors import InputError, Location, located, require_type
from stresscube.engine.history import Kind
from stresscube.engine.marginals.innovations import Innovations, NormalInnovations, StudentInnovations
from stresscube.engine.marginals.mean import AutoregressiveMean, ConstantMean, Mean, RevertingMean
from stresscube.engine.marginals.nig import NigInnovations
from stresscube.engine.marginals.pareto import ParetoTail
from stresscube.engine.marginals.spliced import SplicedInnovations
from stresscube.engine.marginals.volatility import Volatility
from stresscube.engine.model import Drivers, Factor, Model, States
from stresscube.engine.stated import WHOLE, Real, Stated

VERSION = 1

# How far a stated distribution may be from mean 0 and variance 1: enough for rounded figures.
_MOMENT_TOLERANCE = 1e-3

# Beyond any fit, yet its cube is finite.
Parameter = Annotated[Real, Field(ge=-1e100, le=1e100)]


def _matrix(rows: Sequence[Sequence[float | None]], name: str) -> Floats:
    if not rows or len({len(row) for row in rows}) > 1:
        raise InputError(f"The {name} matrix needs rows that all have the same length.", (name,))
    return np.array(rows, dtype=np.float64)


class _Part(Stated):
    model_config = ConfigDict(frozen=True)


class AutoregressiveMeanDocument(_Part):
    model: Literal["ar1"]
    constant: Parameter
    coefficient: Parameter
    last_change: Parameter

    def build(self) -> Mean:
        return AutoregressiveMean(self.constant, self.coefficient, self.last_change)


class RevertingMeanDocument(_Part):
    model: Literal["reverting"]
    speed: Parameter
    gap: Parameter

    def build(self) -> Mean:
        return RevertingMean(self.speed, self.gap)


class ConstantVolatilityDocument(_Part):
    model: Literal["constant"]
    variance: Parameter = Field(gt=0)

    def build(self) -> Volatility:
        return Volatility.constant(self.variance)


class GarchVolatilityDocument(_Part):
    model: Literal["garch"]
    omega: Parameter
    alpha: Parameter
    gamma: Parameter = 0.0
    beta: Parameter
    variance: Parameter

    def build(self) -> Volatility:
        return Volatility(self.omega, self.alpha, self.gamma, self.beta, self.variance)


class NormalDocument(_Part):
    family: Literal["normal"]

    def build(self) -> Innovations:
        return NormalInnovations()


class StudentDocument(_Part):
    family: Literal["t"]
    dof: Parameter

    def build(self) -> Innovations:
        return StudentInnovations(self.dof)


class NigDocument(_Part):
    family: Literal["nig"]
    steepness: Parameter
    asymmetry: Parameter

    def build(self) -> Innovations:
        return NigInnovations(self.steepness, self.asymmetry)


class TailDocument(_Part):
    threshold: Parameter
    probability: Parameter
    shape: Parameter
    scale: Parameter


class EmpiricalDocument(_Part):
    family: Literal["empirical"]
    lower: TailDocument
    upper: TailDocument
    body: list[Parameter]

    def build(self) -> Innovations:
        with located("lower"):
            lower = ParetoTail(**self.lower.model_dump())
        with located("upper"):
            upper = ParetoTail(**self.upper.model_dump())
        spliced = SplicedInnovations(lower, upper, tuple(self.body))
        mean, variance = spliced.moments()
        if not max(abs(mean), abs(variance - 1)) <= _MOMENT_TOLERANCE:
            raise InputError(f"Innovations need mean 0 and variance 1, not {mean:.4g} and {variance:.4g}.")
        return spliced


def _mean_tag(mean: object) -> object:
    return mean.get("model") if isinstance(mean, Mapping) else getattr(mean, "model", "number")


class FactorDocument(_Part):
    name: str = Field(min_length=1)
    kind: Kind
    level: Real
    mean: Annotated[
        Annotated[Parameter, Tag("number")]
        | Annotated[AutoregressiveMeanDocument, Tag("ar1")]
        | Annotated[RevertingMeanDocument, Tag("reverting")],
        Discriminator(
            _mean_tag,
            custom_error_type="mean_model",
            custom_error_message="A mean is a number, or has the model 'ar1' or 'reverting'",
        ),
    ] = 0.0
    volatility: ConstantVolatilityDocument | GarchVolatilityDocument = Field(discriminator="model")
    innovations: NormalDocument | StudentDocument | NigDocument | EmpiricalDocument = Field(
        discriminator="family"
    )

    def build(self) -> Factor:
        with located("mean"):
            mean = ConstantMean(self.mean) if isinstance(self.mean, float) else self.mean.build()
        with located("volatility"):
            volatility = self.volatility.build()
        with located("innovations"):
            innovations = self.innovations.build()
        return Factor(self.name, self.kind, self.level, mean, volatility, innovations)


class CopulaDocument(_Part):
    family: Literal["gaussian", "t"]
    dof: Parameter | None = None
    correlation: list[list[Parameter]]
    blocks: tuple[Annotated[int, WHOLE], ...] | None = None
    signs: tuple[Annotated[int, WHOLE], ...] | None = None

    def build(self) -> EllipticalCopula:
        if (self.family == "t") != (self.dof is not None):
            raise InputError("A t copula needs dof, and a Gaussian copula has none.", ("dof",))
        dof = math.inf if self.dof is None else self.dof
        return EllipticalCopula(_matrix(self.correlation, "correlation"), dof, self.blocks, self.signs)


class _Joined(_Part):
    blocks: tuple[Annotated[int, WHOLE], ...] | None = None
    signs: tuple[Annotated[int, WHOLE], ...] | None = None

    def join(self, recipe: type[Recipe]) -> LibraryCopula:
        own = recipe.model_validate({name: getattr(self, name) for name in recipe.model_fields})
        return LibraryCopula(own, own.build(), self.blocks, self.signs)


class FamilyCopulaDocument(FamilyRecipe, _Joined):
    """A parametric family of the library, other than a plain t or Gaussian copula."""


class EmpiricalCopulaDocument(EmpiricalRecipe, _Joined):
    """The empirical copula, or the complete empirical distribution."""


class PiecedCopulaDocument(PiecedRecipe, _Joined):
    """Any copula in the body, and a GPD copula in the tail."""


_RECIPES: dict[str, type[Recipe]] = {
    "library": FamilyRecipe,
    "empirical": EmpiricalRecipe,
    "pieced": PiecedRecipe,
}


def _copula_tag(copula: object) -> str:
    family = str(copula.get("family") if isinstance(copula, Mapping) else getattr(copula, "family", ""))
    return "elliptical" if family in ("t", "gaussian") else family if family in _RECIPES else "library"


class DriversDocument(_Part):
    """The matrices have a row per factor and a column per driver. One left out is all zeros."""

    factors: list[str] = Field(min_length=1)
    betas: list[list[Parameter]]
    beta_spreads: list[list[Parameter]] | None = None
    spillovers: list[list[Parameter]] | None = None

    def build(self, names: list[str]) -> Drivers:
        for place, name in enumerate(self.factors):
            if name not in names:
                raise InputError(f"The driver {name!r} is not a factor of the model.", ("factors", place))
        betas = _matrix(self.betas, "betas")
        spreads, spillovers = (
            np.zeros_like(betas) if rows is None else _matrix(rows, name)
            for name, rows in (("beta_spreads", self.beta_spreads), ("spillovers", self.spillovers))
        )
        return Drivers(tuple(map(names.index, self.factors)), betas, spreads, spillovers)


class StatesDocument(_Part):
    """A row per date and a column per factor, with null outside a factor's history."""

    means: list[list[Real | None]]
    variances: list[list[Real | None]]

    def build(self) -> States:
        with np.errstate(over="ignore"):  # the model refuses what overflows
            return States(
                _matrix(self.means, "means").astype(np.float32),
                _matrix(self.variances, "variances").astype(np.float32),
            )


class ModelDocument(_Part):
    version: Literal[1] = 1
    steps_per_year: Real = Field(ge=1e-6, le=1e9)
    today: datetime.date | None = None
    factors: list[FactorDocument] = Field(min_length=1)
    copula: Annotated[
        Annotated[CopulaDocument, Tag("elliptical")]
        | Annotated[FamilyCopulaDocument, Tag("library")]
        | Annotated[EmpiricalCopulaDocument, Tag("empirical")]
        | Annotated[PiecedCopulaDocument, Tag("pieced")],
        Discriminator(_copula_tag),
    ]
    drivers: DriversDocument | None = None
    states: StatesDocument | None = None

    def build(self) -> Model:
        factors = []
        for place, factor in enumerate(self.factors):
            with located("factors", place, subject=factor.name):
                factors.append(factor.build())
        with located("copula"):
            own = self.copula
            copula = own.build() if isinstance(own, CopulaDocument) else own.join(_RECIPES[_copula_tag(own)])
        with located("drivers"):
            drivers = self.drivers.build([factor.name for factor in factors]) if self.drivers else None
        with located("states"):
            states = self.states.build() if self.states else None
        return Model(self.steps_per_year, tuple(factors), copula, drivers, states, self.today)


def from_document(document: Mapping[str, Any]) -> Model:
    try:
        return ModelDocument.model_validate(document).build()
    except ValidationError as error:
        fault = error.errors()[0]
        location: Location = fault["loc"]
        if location[:1] == ("factors",) and len(location) > 3:
            location = (*location[:3], *location[4:])  # pydantic adds the tag of the union's member
        if location[:1] == ("copula",):
            location = (location[0], *location[2:])
        raise InputError(f"{'.'.join(map(str, location))}: {fault['msg']}.", location) from None


_TAGS: dict[type, dict[str, str]] = {
    AutoregressiveMean: {"model": "ar1"},
    RevertingMean: {"model": "reverting"},
    Volatility: {"model": "garch"},
    NormalInnovations: {"family": "normal"},
    StudentInnovations: {"family": "t"},
    NigInnovations: {"family": "nig"},
    SplicedInnovations: {"family": "empirical"},
}


def _tagged(part: Any) -> dict[str, Any]:
    return _TAGS[type(part)] | asdict(part)


def _factor_document(factor: Factor) -> dict[str, Any]:
    variance = factor.volatility.variance
    return {
        "name": factor.name,
        "kind": factor.kind,
        "level": factor.level,
        "mean": factor.mean.value if isinstance(factor.mean, ConstantMean) else _tagged(factor.mean),
        "volatility": {"model": "constant", "variance": variance}
        if factor.volatility == Volatility.constant(variance)
        else _tagged(factor.volatility),
        "innovations": _tagged(factor.innovations),
    }


def _copula_document(copula: EllipticalCopula | LibraryCopula) -> dict[str, Any]:
    blocking = {"blocks": copula.blocks, "signs": copula.signs}
    if isinstance(copula, LibraryCopula):
        return copula.recipe.model_dump() | blocking
    family = {"family": "gaussian"} if math.isinf(copula.dof) else {"family": "t", "dof": copula.dof}
    return family | {"correlation": copula.correlation.tolist()} | blocking


def to_document(model: Model, *, states: bool = True) -> dict[str, Any]:
    """Plain JSON types. Without `states` it is small, but long-run probabilities start from a burn-in."""
    require_type("model", model, Model)
    document: dict[str, Any] = {
        "version": VERSION,
        "steps_per_year": model.steps_per_year,
        "today": model.today,
        "factors": [_factor_document(factor) for factor in model.factors],
        "copula": _copula_document(model.copula),
    }
    if drivers := model.drivers:
        document["drivers"] = {
            "factors": [model.names[index] for index in drivers.factors],
            "betas": drivers.betas.tolist(),
            "beta_spreads": drivers.beta_spreads.tolist(),
            "spillovers": drivers.spillovers.tolist(),
        }
    document = ModelDocument.model_validate(document).model_dump(mode="json", exclude_none=True)
    if states and model.states:
        document["states"] = {
            name: np.where(np.isnan(array), np.array(None), array).tolist()
            for name, array in vars(model.states).items()
        }
    return document
