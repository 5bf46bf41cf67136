"""A hypercube's scenario set: every path's move at the horizon, and fans for the steps before."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stresscube.engine.arrays import Floats, Integers, Precision, Singles
from stresscube.engine.copulas.library.joining import LibraryCopula
from stresscube.engine.model import Model
from stresscube.engine.portfolio.positions.base import Reading
from stresscube.engine.portfolio.valuation import ScenarioSet
from stresscube.engine.progress import Progress, part
from stresscube.engine.scenarios.conditions import Conditions
from stresscube.engine.scenarios.core.problem import LANES
from stresscube.engine.scenarios.doubts import sampler_warnings
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.fill.filler import beyond_range
from stresscube.engine.scenarios.fill.kernel import TOTAL, Block
from stresscube.engine.scenarios.library.filler import filler_for
from stresscube.engine.scenarios.library.sampler import sampler_for
from stresscube.engine.scenarios.summary import (
    LARGEST_MOVE,
    QUANTILES,
    UNITS,
    MoveUnit,
    quantiles_of,
    rounded,
    to_moves,
)
from stresscube.engine.sharing import Chore, Stage, run_stage
from stresscube.engine.threads import map_threads

__all__ = ["QUANTILES", "Scenarios", "simulate"]

FAN_PATHS = 5120
"""The fans before the horizon use this many paths, since all paths × steps × factors would not fit."""
_TRACE_CELLS = 2**23
_SECONDS_A_CELL, _SECONDS_A_LIBRARY_CELL = 1e-8, 2e-7
_CORE_CELLS = 10
"""A step of a core factor costs about as much as this many of another."""

Watcher = Callable[[int, Singles], None]
"""Is given each step in turn, with the moves [factor, path] of the fans' paths."""


@dataclass(frozen=True, eq=False)
class Scenarios(ScenarioSet):
    """A scenario set as it comes from the simulation, with its fans."""

    moves: Singles
    units: tuple[MoveUnit, ...]
    quantiles: Floats
    """[factor, one of QUANTILES, step]"""
    means: Floats
    """[factor, step]: the mean of the summed changes, as a move. A price's own mean may not exist."""
    warnings: tuple[str, ...]


class _Group(NamedTuple):
    """What is left of a group once all its paths but the fan's have reached the horizon."""

    log_mass: float
    core_moves: Singles
    """[step, core row, fan path]"""
    core_means: Floats
    """[step, core row], of the summed changes."""
    block: Block | None
    """The fan's paths of the other factors, still at today."""
    written: list[NDArray[Any]]
    """The group's share of the simulation's own arrays."""


def simulate(
    model: Model,
    conditions: Conditions,
    paths: int,
    effort: Effort,
    rng: np.random.Generator,
    progress: Progress,
    keep: Collection[Reading] = (),
    watcher: Watcher | None = None,
    chores: Sequence[Chore[Any]] = (),
) -> Scenarios:
    """`keep` names the moves before the horizon that are wanted on every path. It changes no path."""
    simulation = _Simulation(model, conditions, paths, effort, rng)
    simulation.keep(keep)
    rngs = rng.spawn(effort.groups)
    stage = Stage(
        "paths",
        lambda group, report: simulation.run_group(group, rngs[group], report),
        range(effort.groups),
        simulation.seconds,
        simulation.take_group,
        chores,
    )
    groups = run_stage(stage, part(progress, 0, 0.85))
    simulation.fan_core(groups)
    simulation.fan_filled(groups, watcher, part(progress, 0.85, 0.95))
    return simulation.finish(groups)


def _whole_tiles(paths: int) -> int:
    return int(-(-paths // LANES) * LANES)


class _Simulation:
    """Each group owns a run of the paths, and its share of the fan's paths comes first in that run."""

    def __init__(
        self, model: Model, conditions: Conditions, paths: int, effort: Effort, rng: np.random.Generator
    ) -> None:
        count, self.horizon = len(model.factors), conditions.horizon
        self.model, self.moving = model, conditions.moving
        self.sampler = sampler_for(model, conditions, effort, rng)
        self.filler = filler_for(model, self.sampler.order, conditions.moving)
        self.core, self.filled = (np.array(rows, int) for rows in (self.sampler.order, self.filler.factors))
        self.is_price = np.array([factor.kind == "price" for factor in model.factors])
        self.edges = np.arange(effort.groups + 1) * paths // effort.groups
        self.fan_paths = min(FAN_PATHS, paths) // effort.groups
        self.moves = np.zeros((count, paths), np.float32)
        self.sums = np.zeros((effort.groups, count))
        self.quantiles = np.zeros((count, self.horizon, len(QUANTILES)))
        self.means = np.zeros((count, self.horizon))
        self.still = np.setdiff1d(np.arange(count), self.moving)
        self.earlier: dict[int, dict[int, Singles]] = {}
        """By step, then factor."""

    @property
    def seconds(self) -> float:
        cost = _SECONDS_A_LIBRARY_CELL if isinstance(self.model.copula, LibraryCopula) else _SECONDS_A_CELL
        return cost * self.moves.shape[1] * self.horizon * (len(self.filled) + _CORE_CELLS * len(self.core))

    def keep(self, readings: Collection[Reading]) -> None:
        for name, step in sorted(readings, key=lambda reading: reading[1]):
            if (index := self.model.index(name)) not in self.still:
                self.earlier.setdefault(step, {})[index] = np.zeros(self.moves.shape[1], np.float32)

    def _keep(self, step: int, factors: Integers, totals: NDArray[Precision], start: int) -> None:
        kept = self.earlier.get(step, {})
        rows = np.flatnonzero(np.isin(factors, list(kept))).tolist() if kept else []
        if len(rows):
            moves = to_moves(totals[rows], self.is_price[factors[rows]])
            for index, own in zip(factors[rows], moves, strict=True):
                kept[index][start : start + len(own)] = own

    def _store_core(self, group: int, totals: Floats, start: int) -> None:
        self._store(group, self.core, totals[-1], start)
        for step in self.earlier:
            self._keep(step, self.core, totals[step - 1], start)

    def run_group(self, group: int, rng: np.random.Generator, progress: Progress) -> _Group:
        first, end = self.edges[group : group + 2]
        population, log_mass = self.sampler.prepare(rng, part(progress, 0, 0.4))
        spans = list(pairwise([*range(first + self.fan_paths, end, self.filler.block_paths), end]))
        sizes = [self.fan_paths, *(stop - start for start, stop in spans)]
        cores = self.sampler.draw(population, [_whole_tiles(size) for size in sizes], rng)
        fan = next(cores)
        for (start, stop), core in zip(spans, cores, strict=True):
            self._store_core(group, core.totals[:, :, : stop - start], start)
            if self.filler.factors:
                block = self.filler.start(core, rng)
                for step, next_step in pairwise([0, *self.earlier, self.horizon]):
                    self.filler.advance(block, step, next_step)
                    self._keep(next_step, self.filled, block.state[TOTAL, :, : stop - start], start)
                self._store(group, self.filled, block.state[TOTAL, :, : stop - start], start)
            progress(0.4 + 0.6 * (stop - first) / (end - first))
        totals = fan.totals[:, :, : self.fan_paths]
        self._store_core(group, totals, first)
        return _Group(
            log_mass,
            to_moves(totals, self.is_price[self.core]).astype(np.float32),
            totals.mean(axis=2),
            self.filler.start(fan, rng) if self.filler.factors else None,
            self._share_of(group),
        )

    def _share_of(self, group: int) -> list[NDArray[Any]]:
        own = slice(*self.edges[group : group + 2])
        earlier = (moves[own] for kept in self.earlier.values() for moves in kept.values())
        return [self.moves[:, own], self.sums[group], *earlier]

    def take_group(self, group: int, done: _Group) -> _Group:
        """One that was run in another process."""
        share = self._share_of(group)
        for here, there in zip(share, done.written, strict=True):
            here[...] = there
        return done._replace(written=share)

    def _store(self, group: int, factors: Integers, totals: NDArray[Precision], start: int) -> None:
        with np.errstate(all="ignore"):
            self.sums[group, factors] += totals.sum(axis=1)
        self.moves[factors, start : start + totals.shape[1]] = to_moves(totals, self.is_price[factors])

    def fan_core(self, groups: Sequence[_Group]) -> None:
        def summarise(row: int) -> None:
            moves = np.concatenate([group.core_moves[:, row] for group in groups], axis=1)
            self.quantiles[self.core[row]] = quantiles_of(moves)

        map_threads(summarise, range(len(self.core)))
        self.means[self.core] = np.mean([group.core_means for group in groups], axis=0).T

    def fan_filled(self, groups: Sequence[_Group], watcher: Watcher | None, progress: Progress) -> None:
        """Takes all the fan's paths a few steps at a time, so that only those steps are held."""
        blocks = [group.block for group in groups if group.block]
        if not blocks:
            for step in range(self.horizon):
                self._pass_on(
                    groups, step + 1, np.empty((0, len(groups), self.fan_paths), np.float32), watcher
                )
            return
        cells_a_step = len(self.filled) * len(blocks) * _whole_tiles(self.fan_paths)
        for first, end in pairwise(
            [*range(0, self.horizon, max(_TRACE_CELLS // cells_a_step, 1)), self.horizon]
        ):
            for step, totals in enumerate(self._fan_steps(blocks, first, end), first + 1):
                self._pass_on(groups, step, totals, watcher)
            progress(end / self.horizon)
        for group, block in enumerate(blocks):
            self._store(group, self.filled, block.state[TOTAL, :, : self.fan_paths], self.edges[group])

    def _pass_on(self, groups: Sequence[_Group], step: int, totals: Singles, watcher: Watcher | None) -> None:
        """One step of the fan's paths, with the other factors' `totals[filled row, group, path]`."""
        for group in range(len(groups) if step in self.earlier else 0):
            self._keep(step, self.filled, totals[:, group], self.edges[group])
        if watcher:
            moves = np.zeros((len(self.moves), len(groups) * self.fan_paths), np.float32)
            moves[self.core] = np.concatenate([group.core_moves[step - 1] for group in groups], axis=1)
            moves[self.filled] = to_moves(totals.reshape(-1, moves.shape[1]), self.is_price[self.filled])
            moves[self.still] = 0
            watcher(step, moves)

    def _fan_steps(self, blocks: Sequence[Block], first: int, end: int) -> Singles:
        """Returns the totals [step, filled row, group, path]."""
        width = _whole_tiles(self.fan_paths)
        trace = np.empty((end - first, 1, len(self.filled), len(blocks) * width), np.float32)
        map_threads(
            lambda g: self.filler.advance(blocks[g], first, end, trace, g * width), range(len(blocks))
        )

        def summarise(rows: slice) -> None:
            factors = self.filled[rows]
            totals = trace[:, TOTAL, rows].reshape(end - first, len(factors), -1, width)[
                ..., : self.fan_paths
            ]
            totals = totals.reshape(end - first, len(factors), -1)
            with np.errstate(all="ignore"):
                self.means[factors, first:end] = totals.mean(axis=2).T
                moves = to_moves(quantiles_of(totals), self.is_price[factors])
            self.quantiles[factors, first:end] = moves.swapaxes(0, 1)

        cuts = np.linspace(0, len(self.filled), min(len(self.filled), 8) + 1).astype(int)
        map_threads(summarise, [slice(*cut) for cut in pairwise(cuts)])
        return trace.reshape(end - first, len(self.filled), len(blocks), width)[..., : self.fan_paths]

    def finish(self, groups: Sequence[_Group]) -> Scenarios:
        """At the horizon every path counts, not only the fan's."""
        names, paths, moving = self.model.names, self.moves.shape[1], list(self.moving)
        self.means[:, -1] = self.sums.sum(axis=0) / paths
        if not np.isfinite(self.means).all():
            raise beyond_range(names[np.isfinite(self.means).all(axis=1).argmin()])
        # A driver may have been simulated only for the sake of its followers.
        for array in (self.moves, self.quantiles, self.means):
            array[np.setdiff1d([*self.core, *self.filled], moving).astype(int)] = 0
        ends = map_threads(lambda i: (quantiles_of(self.moves[i]), self.moves[i].max()), moving)
        warnings = []
        for index, (quantiles, largest) in zip(moving, ends, strict=True):
            self.quantiles[index, -1] = quantiles
            if largest >= np.float32(LARGEST_MOVE):
                count = np.count_nonzero(self.moves[index] == largest)
                warnings.append(
                    f"{names[index]} explodes on {count:,} of the paths, where its move is shown as "
                    f"{LARGEST_MOVE:g}. Its volatility is too wild for this horizon."
                )
        if not self.sampler.independent:
            warnings += sampler_warnings([g.core_moves for g in groups], [g.log_mass for g in groups])
        return Scenarios(
            self.horizon,
            names,
            self.moves,
            tuple(UNITS[factor.kind] for factor in self.model.factors),
            rounded(self.quantiles.swapaxes(1, 2)),
            rounded(to_moves(self.means, self.is_price)),
            tuple(warnings),
            earlier={(names[i], step): own for step, kept in self.earlier.items() for i, own in kept.items()},
            held_still=tuple(names[index] for index in self.still),
            groups=np.arange(paths)
            if self.sampler.independent
            else np.arange(len(groups)).repeat(np.diff(self.edges)),
        )
