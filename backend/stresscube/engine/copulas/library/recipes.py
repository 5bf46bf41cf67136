"""A library copula as plain JSON, from which it is built."""

from typing import Annotated, Literal

import numpy as np
from pydantic import ConfigDict, Field

from stresscube.engine.copulas.library.base import Arranged, Copula
from stresscube.engine.copulas.library.empirical import Empirical
from stresscube.engine.copulas.library.families import FAMILIES, MAX_DIMENSION, FamilyName, pair_matrix
from stresscube.engine.copulas.library.pieced import Pieced
from stresscube.engine.copulas.library.simple import Comonotone
from stresscube.engine.copulas.library.student import Student
from stresscube.engine.errors import InputError, located
from stresscube.engine.stated import WHOLE, Real, Stated

Direction = Literal["down", "up"]
SIDES: dict[Direction, int] = {"down": -1, "up": 1}
MAX_ANGLES = 20


class _Recipe(Stated):
    model_config = ConfigDict(frozen=True)


class FamilyRecipe(_Recipe):
    """Coordinate i is the family's coordinate `order[i]`, turned over if `flipped[i]`."""

    family: FamilyName
    dimension: Annotated[int, WHOLE]
    parameters: tuple[Real, ...] = ()
    flipped: tuple[bool, ...] | None = None
    order: tuple[Annotated[int, WHOLE], ...] | None = None

    @property
    def title(self) -> str:
        flipped, name = self.flipped or (), FAMILIES[self.family].title
        rotation = ", partly turned over" if len(flipped) != 2 else " 90°" if flipped[0] else " 270°"
        rotation = " 180°" if all(flipped) else rotation
        return name[0].upper() + name[1:] + (rotation if any(flipped) else "")

    def build(self) -> Copula:
        copula = FAMILIES[self.family].build(self.dimension, self.parameters)
        plain = tuple(range(self.dimension))
        order, flipped = self.order or plain, self.flipped or (False,) * self.dimension
        if tuple(sorted(order)) != plain:
            raise InputError(f"The order must hold each of 0 to {self.dimension - 1} once.", ("order",))
        if len(flipped) != self.dimension:
            raise InputError(f"flipped needs {self.dimension} entries, each true or false.", ("flipped",))
        return copula if order == plain and not any(flipped) else Arranged(copula, order, flipped)


class QuadrantRecipe(_Recipe):
    """A spectral measure set by hand: equally likely angles, each a relative size for every coordinate."""

    directions: tuple[Direction, ...]
    angles: tuple[tuple[Real, ...], ...] = Field(min_length=1, max_length=MAX_ANGLES)


class EmpiricalRecipe(_Recipe):
    """`ranks` has a row per observation. A `tail_share` completes both tails of every coordinate."""

    family: Literal["empirical"]
    ranks: tuple[tuple[int, ...], ...] = Field(min_length=2)
    tail_share: Real | None = Field(default=None, gt=0, le=0.4)
    quadrants: tuple[QuadrantRecipe, ...] = ()

    @property
    def title(self) -> str:
        return "Empirical, with spectral tails" if self.tail_share else "Empirical"

    def build(self) -> Copula:
        count, size = len(self.ranks), len(self.ranks[0])
        if {len(row) for row in self.ranks} != {size} or not 2 <= size <= MAX_DIMENSION:
            raise InputError(
                f"The empirical copula joins 2 to {MAX_DIMENSION} factors or blocks.", ("ranks",)
            )
        if any(sorted(column) != list(range(count)) for column in zip(*self.ranks, strict=True)):
            raise InputError(f"Each column of ranks must hold each of 0 to {count - 1} once.", ("ranks",))
        tail_count = int((self.tail_share or 0) * count)
        if (self.tail_share or self.quadrants) and not tail_count:
            raise InputError("The tails need a share that holds at least one observation.", ("tail_share",))
        angles = {}
        for place, quadrant in enumerate(self.quadrants):
            key = tuple(SIDES[direction] for direction in quadrant.directions)
            if {len(key), *map(len, quadrant.angles)} != {size} or key in angles:
                raise InputError(
                    f"List a quadrant once, with a direction and sizes for all {size} coordinates.",
                    ("quadrants", place),
                )
            angles[key] = np.array(quadrant.angles)
            if not ((angles[key] >= 1e-6) & (angles[key] <= 1e6)).all():
                raise InputError("The sizes in an angle must lie between 1e-6 and 1e6.", ("quadrants", place))
        return Empirical(np.array(self.ranks), tail_count, angles)


class PiecedRecipe(_Recipe):
    """`correlation` is that of the Gaussian copula behind the GPD copula. At 1 the tails move as one."""

    family: Literal["pieced"]
    body: FamilyRecipe | EmpiricalRecipe = Field(discriminator="family")
    share: Real = Field(gt=0, le=0.5)
    directions: tuple[Direction, ...]
    correlation: Real = Field(ge=0, le=1)

    @property
    def title(self) -> str:
        return f"{self.body.title}, with a pieced tail"

    def build(self) -> Copula:
        with located("body"):
            body = self.body.build()
        size = body.dimension
        matrix = pair_matrix(size, (self.correlation,) * (size * (size - 1) // 2))
        spread = Comonotone(size) if self.correlation > 1 - 1e-9 else Student(matrix)
        return Pieced(body, spread, (self.share,) * size, tuple(SIDES[own] for own in self.directions))


Recipe = FamilyRecipe | EmpiricalRecipe | PiecedRecipe
