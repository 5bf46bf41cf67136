"""What a quant can choose. Whatever is left as None is chosen from the data."""

import datetime
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from stresscube.engine import student
from stresscube.engine.constructors import raises_input_error
from stresscube.engine.copulas.elliptical import MIN_DOF
from stresscube.engine.copulas.library.estimation import Rotation
from stresscube.engine.copulas.library.families import FamilyName
from stresscube.engine.copulas.library.recipes import MAX_ANGLES
from stresscube.engine.fitting.steps import Frequency
from stresscube.engine.stated import WHOLE, Real, Stated

MeanName = Literal["zero", "constant", "ar1", "reverting"]
VolatilityName = Literal["constant", "ewma", "garch", "gjr"]
EstimationName = Literal["quasi", "t", "gmm"]
InnovationsName = Literal["empirical", "normal", "t", "nig"]
CopulaName = Literal[FamilyName, "empirical"]
CopulaEstimation = Literal["kendall", "likelihood"]

_MOST_NAMES = 5_000


class _Options(Stated):
    model_config = ConfigDict(frozen=True)


class MarginalOptions(_Options):
    mean: MeanName | None = None
    volatility: VolatilityName | None = None
    estimation: EstimationName | None = None
    innovations: InnovationsName | None = None
    tail_share: Real | None = Field(
        default=None, ge=0.01, le=0.25, description="In each Pareto tail; 0.1 if unset."
    )


class PiecedTail(_Options):
    """Keeps the copula in the body, and puts a GPD copula in one tail of each factor."""

    method: Literal["pieced"]
    share: Real = Field(default=0.1, ge=0.005, le=0.5, description="The probability of each stressed tail.")
    up: tuple[str, ...] = Field(
        default=(), description="Factors stressed in their rises; the rest, in falls."
    )
    correlation: Real = Field(
        default=1.0, ge=0, le=1, description="At 1, those in the tail are equally deep."
    )


class Quadrant(_Options):
    """A spectral measure set by hand, for the steps on which the factors `up` rise and the others fall."""

    up: tuple[str, ...] = ()
    angles: tuple[dict[str, Annotated[Real, Field(ge=1e-6, le=1e6)]], ...] = Field(
        default=({},),
        min_length=1,
        max_length=MAX_ANGLES,
        description="Equally likely. Each gives the factors' relative depths, 1 for any left out.",
    )


class SpectralTail(_Options):
    """Completes the empirical copula with a Pareto radius and a spectral measure for each quadrant."""

    method: Literal["spectral"]
    share: Real = Field(default=0.1, ge=0.005, le=0.4, description="The probability of each tail.")
    quadrants: tuple[Quadrant, ...] = Field(default=(), max_length=64, description="The rest are estimated.")


@raises_input_error
class FitOptions(_Options):
    factors: tuple[str, ...] | None = Field(
        default=None, max_length=_MOST_NAMES, description="All of the data's if unset."
    )
    start: datetime.date | None = None
    end: datetime.date | None = None
    frequency: Frequency | None = Field(
        default=None, description="The length of a step; the data's own if unset."
    )
    marginals: MarginalOptions = Field(default=MarginalOptions(), description="Choices for every factor.")
    overrides: dict[str, MarginalOptions] = Field(
        default={}, description="Choices for single factors, by name."
    )
    drivers: tuple[str, ...] | None = Field(
        default=None,
        max_length=_MOST_NAMES,
        description="Picked from the data if unset. An empty list gives the plain model.",
    )
    copula: CopulaName = Field(default="t", description="All but t and gaussian rule out drivers.")
    rotation: Rotation | None = Field(
        default=None, description="Of a library family; the likeliest if unset."
    )
    copula_fit: Literal["ranks", "margins"] = Field(
        default="ranks", description="A library family is fitted to ranks, or through the fitted margins."
    )
    tail: PiecedTail | SpectralTail | None = Field(
        default=None, discriminator="method", description="Stresses only the tail. It rules out drivers."
    )
    dof: Real | None = Field(
        default=None,
        ge=MIN_DOF,
        le=student.MAX_DOF,
        description="The t copula's degrees of freedom; fitted if unset.",
    )
    copula_estimation: CopulaEstimation = "kendall"
    blocks: tuple[tuple[str, ...], ...] = Field(
        default=(), description="Groups of factors to make perfectly dependent. They rule out drivers."
    )
    components: Annotated[int, Field(ge=0), WHOLE] | None = Field(
        default=None,
        description="Principal components to keep in the correlations; 0 keeps the whole matrix.",
    )

    @property
    def uses_library(self) -> bool:
        return self.tail is not None or self.copula not in ("t", "gaussian")

    def marginal(self, name: str) -> MarginalOptions:
        override = self.overrides.get(name, MarginalOptions())
        return self.marginals.model_copy(update=override.model_dump(exclude_none=True))
