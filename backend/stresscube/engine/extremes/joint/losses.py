"""A portfolio's loss when every factor makes its block's largest move against it."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from stresscube.engine.arrays import Flags, Floats
from stresscube.engine.errors import InputError
from stresscube.engine.extremes.joint.law import JointLaw
from stresscube.engine.extremes.moves import Direction
from stresscube.engine.extremes.scale import WaitingRisk
from stresscube.engine.portfolio.risk import measure_losses
from stresscube.engine.portfolio.valuation import Valuation
from stresscube.engine.progress import Progress, no_progress
from stresscube.engine.wording import listed

LossFunction = Callable[[Floats], Floats]
"""Of signed moves [point, factor], in per cent or basis points."""

FEWEST_IN_TAIL = 20
_CHUNK = 20_000
_DEEPEST_FALL = 99.99
_MOST_NAMED = 8


@dataclass(frozen=True)
class ExtremeLosses:
    directions: tuple[Direction, ...]
    risk: tuple[WaitingRisk, ...]
    warnings: tuple[str, ...]


class Revaluation:
    """A portfolio's loss function. Its other factors stand still."""

    def __init__(self, valuation: Valuation, names: Sequence[str]) -> None:
        self._valuation = valuation
        self._chosen = np.array(
            [[name == own for name in names] for own, _ in valuation.readings], dtype=float
        )
        if not self._chosen.any():
            raise InputError("The portfolio depends on none of these factors.", ("portfolio_id",))
        self._still = [name for name in valuation.portfolio.factors if name not in names]

    def __call__(self, moves: Floats) -> Floats:
        return self._valuation.losses_at(self._chosen @ moves.T)

    def doubts(self, moves: Floats) -> dict[str, int]:
        return self._valuation.doubts(self._chosen @ moves.T)

    @property
    def warnings(self) -> tuple[str, ...]:
        text = f"The portfolio's other factors stand still: {listed(self._still, _MOST_NAMED)}."
        return (text,) if self._still else ()


def check_paths(paths: int, years: Sequence[float], blocks_per_year: float) -> None:
    needed = FEWEST_IN_TAIL * max(years) * blocks_per_year
    if paths < needed:
        raise InputError(
            f"A waiting time of {max(years):g} years needs at least {needed:,.0f} paths.", ("paths",)
        )


def extreme_losses(
    laws: Sequence[JointLaw],
    loss: LossFunction,
    prices: Flags,
    blocks_per_year: float,
    years: Sequence[float],
    *,
    paths: int,
    rng: np.random.Generator,
    progress: Progress = no_progress,
) -> ExtremeLosses:
    """In the combination of directions that costs the most when each factor makes its own rarest move."""
    check_paths(paths, years, blocks_per_year)
    chances = [1 / (wait * blocks_per_year) for wait in years]

    def moves_of(law: JointLaw, sizes: Floats) -> Floats:
        return law.signs * np.where(prices & (law.signs < 0), np.minimum(sizes, _DEEPEST_FALL), sizes)

    law = max(laws, key=lambda law: float(loss(moves_of(law, law.levels(min(chances))[None]))[0]))
    losses, doubts = np.empty(paths), Counter[str]()
    for start in range(0, paths, _CHUNK):
        progress(start / paths)
        sizes = law.levels(1 - law.copula.sample(min(_CHUNK, paths - start), rng))
        moves = moves_of(law, sizes)
        wiped_out = int(np.any(law.signs * moves < sizes, axis=1).sum())
        doubts["a price fell by 100% or more, and was stopped just above zero"] += wiped_out
        doubts.update(loss.doubts(moves) if isinstance(loss, Revaluation) else {})
        losses[start : start + _CHUNK] = loss(moves)
    measured = measure_losses(losses, [1 - chance for chance in chances])
    risks, warnings = measured.risk, measured.warnings
    if _tail_shape(law, lambda sizes: loss(moves_of(law, sizes))) >= 1:
        risks = tuple(dataclasses.replace(risk, es=None, es_error=None) for risk in risks)
        warnings = (
            "ES does not exist: the loss's tail is too heavy to have a mean. Use the median shortfall.",
        )
    warnings += tuple(f"On {count:,} of the paths {text}." for text, count in doubts.items() if count)
    warnings += loss.warnings if isinstance(loss, Revaluation) else ()
    waits = tuple(WaitingRisk(**vars(risk), years=wait) for risk, wait in zip(risks, years, strict=True))
    return ExtremeLosses(law.directions, waits, warnings)


def _tail_shape(law: JointLaw, loss: LossFunction) -> float:
    """The largest of the factors' shapes, each times the power with which the loss grows far out."""
    far = np.diag([1e6 * (own.scale + abs(own.location)) for own in law.margins])
    still = loss(0 * far)
    with np.errstate(all="ignore"):
        near, further = loss(far) - still, loss(2 * far) - still
        powers = np.where(near > 0, np.round(np.log2(further / near), 2), 0.0)
    return float(np.max(np.nan_to_num(powers) * [max(own.shape, 0.0) for own in law.margins]))
