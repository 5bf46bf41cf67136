"""Kendall's tau for every pair of factors, exactly, over the dates that each pair shares."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from stresscube.engine.arrays import Floats, Integers
from stresscube.engine.compiled import kernel
from stresscube.engine.progress import Progress, no_progress
from stresscube.engine.sharing import Stage, run_stage

# A node of the counting tree packs three counters into one integer, so it is updated by one addition.
_WIDTH = 21
_COUNTER = (1 << _WIDTH) - 1
_ONES = 1 | 1 << _WIDTH | 1 << 2 * _WIDTH
_SECONDS_A_COMPARISON = 2e-8


def kendall_tau(sample: Floats, progress: Progress = no_progress) -> Floats:
    """Tau-b, which allows for ties, of `sample[date, factor]` with NaN for no value. Zero if undefined."""
    dense = np.nan_to_num(stats.rankdata(sample.T, "dense", axis=1, nan_policy="omit"))
    ranks = np.ascontiguousarray(dense, dtype=np.int32) - 1
    dates = len(sample)
    levels = max(1, math.ceil(math.log2(dates) / 2))

    def row(index: int, _: Progress) -> Floats:
        order = np.argsort(ranks[index], kind="stable")[np.sum(ranks[index] < 0) :]
        tree = np.zeros((levels + 2, dates), dtype=np.int64)
        counts = np.zeros((len(ranks), 3), dtype=np.int64)
        _count_pairs(ranks[:index].take(order, axis=1), ranks[index, order], tree, counts)
        return np.asarray(counts[:, 0] / np.maximum(np.sqrt(counts[:, 1] * counts[:, 2].astype(float)), 1))

    seconds = _SECONDS_A_COMPARISON * dates * len(ranks) ** 2 / 2
    lower = np.array(run_stage(Stage("pairs", row, range(len(ranks)), seconds), progress))
    return np.asarray(lower + lower.T + np.eye(len(ranks)))


@kernel
def _count_pairs(others: NDArray[np.int32], own: NDArray[np.int32], tree: Integers, counts: Integers) -> None:
    """For each row of `others`: concordant minus discordant pairs, and the pairs untied in either factor.

    The dates ascend in `own`. Each level of `tree` counts, for one base-4 digit, the earlier ranks with a
    higher one. Its last two rows count each rank as it enters the tree and as it is met: dates tied in
    `own` wait, and enter together.
    """
    levels = len(tree) - 2
    for other in range(len(others)):
        for level in range(len(tree)):
            for place in range(tree.shape[1]):
                tree[level, place] = 0
        waiting = entered = met = balance = untied = tied = 0
        for date in range(len(own)):
            while own[waiting] != own[date]:
                node = others[other, waiting]
                waiting += 1
                if node >= 0:
                    entered += 1
                    tree[levels, np.uint32(node)] += 1
                    for level in range(levels):
                        tree[level, np.uint32(node >> 2)] += _ONES & ((1 << _WIDTH * (node & 3)) - 1)
                        node >>= 2
            rank = node = others[other, date]
            if rank >= 0:
                for level in range(levels):
                    balance -= 2 * (tree[level, np.uint32(node >> 2)] >> _WIDTH * (node & 3) & _COUNTER)
                    node >>= 2
                balance += entered - tree[levels, rank]
                untied += entered
                tied += tree[levels + 1, rank]
                tree[levels + 1, rank] += 1
                met += 1
        counts[other, 0], counts[other, 1], counts[other, 2] = balance, untied, met * (met - 1) // 2 - tied
