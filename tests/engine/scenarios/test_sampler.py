"""Conditional paths against closed forms and rejection sampling."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from stresscube.engine.copulas.elliptical import EllipticalCopula
from stresscube.engine.document import from_document
from stresscube.engine.errors import InputError
from stresscube.engine.marginals.innovations import StudentInnovations
from stresscube.engine.run import run
from stresscube.engine.scenarios.conditions import resolve
from stresscube.engine.scenarios.core.sampler import CoreSampler
from stresscube.engine.scenarios.doubts import sampler_warnings
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube, Point
from stresscube.engine.scenarios.simulation import QUANTILES
from tests.support.scenarios import (
    NAMES,
    cube,
    driven_prices,
    equicorrelation,
    garch_prices,
    gaussian_rates,
    moving_means,
    quick_run,
    rejection,
)

LEVELS = np.array(QUANTILES)


def random_correlation(rng, count):
    return np.corrcoef(
        rng.standard_normal((count, 12)) + rng.uniform(-2, 2, (count, 1)) * rng.standard_normal(12)
    )


@pytest.mark.parametrize("seed", range(8))
def test_random_exact_points_give_the_gaussian_conditional(seed):
    rng = np.random.default_rng(seed)
    horizon, correlation = int(rng.integers(2, 12)), random_correlation(rng, 4)
    covariance = np.kron(correlation, np.minimum.outer(*[np.arange(1, horizon + 1)] * 2))
    story = 1.5 * rng.multivariate_normal(np.zeros(4 * horizon), covariance).reshape(4, horizon)
    core = []
    for index in rng.permutation(4)[: rng.integers(1, 4)]:
        steps = rng.permutation(horizon)[: rng.integers(1, 4)]
        points = tuple(Point(int(step) + 1, story[index, step]) for step in steps)
        core.append(CoreFactor(NAMES[index], "bp", points, "straight" if rng.random() < 0.3 else "free"))
    model, hypercube = gaussian_rates(correlation), Hypercube(horizon, tuple(core))
    limits = resolve(model, hypercube).paths
    fixed = [index * horizon + limit.step - 1 for index in limits for limit in limits[index]]
    values = [100 * limit.low for index in limits for limit in limits[index]]
    gain = np.linalg.solve(covariance[np.ix_(fixed, fixed)], covariance[fixed]).T
    mean, variance = gain @ values, np.diag(covariance - gain @ covariance[fixed])
    deviation = np.sqrt(np.maximum(variance, 0)).reshape(4, 1, horizon)
    expected = mean.reshape(4, 1, horizon) + deviation * stats.norm.ppf(LEVELS[1:-1, None])
    result = quick_run(model, hypercube)
    assert (np.abs(result.scenarios.quantiles[:, 1:-1] - expected) <= 0.2 * deviation + 1e-5).all()
    assert not result.warnings


def test_fixed_scores_give_the_conditional_student_t():
    correlation = np.array([[1, 0.6, 0.5], [0.6, 1, -0.2], [0.5, -0.2, 1]])
    model = gaussian_rates(correlation, dof=5)
    model = replace(
        model, factors=tuple(replace(f, innovations=StudentInnovations(5)) for f in model.factors)
    )
    scale, scores = math.sqrt(3 / 5), np.array([9.0, 2.0])
    result = quick_run(model, cube(1, "bp", A=[Point(1, 9 * scale)], B=[Point(1, 2 * scale)]), paths=100_000)
    gain = np.linalg.solve(correlation[:2, :2], correlation[:2, 2])
    length = scores @ np.linalg.solve(correlation[:2, :2], scores)
    spread = math.sqrt((1 - gain @ correlation[:2, 2]) * (5 + length) / 7)
    assert (
        stats.kstest(result.scenarios.moves[2] / scale, stats.t(7, gain @ scores, spread).cdf).pvalue > 1e-3
    )


def assert_like_rejection(model, hypercube, paths, window=0.0):
    kept, _ = rejection(model, hypercube, paths, window)
    assert kept.shape[2] > 500
    result = quick_run(model, hypercube)
    quantiles = result.scenarios.quantiles.transpose(2, 0, 1)
    ranks = (kept[:, :, None, :] <= quantiles[..., None]).mean(axis=3)
    free = quantiles[..., -1] - quantiles[..., 0] > 12 * window
    # The fans come from 1,024 chains. On the arcsine scale a share's error is normal in the tails too.
    misses = 2 * (np.arcsin(np.sqrt(ranks)) - np.arcsin(np.sqrt(LEVELS)))
    assert np.abs(misses[free]).max() < 4 * math.sqrt(1 / kept.shape[2] + 1 / 1024)
    assert not result.warnings


@pytest.mark.parametrize("seed", range(6))
def test_random_bounds_and_bands_agree_with_rejection(seed):
    rng = np.random.default_rng(seed)
    model, horizon, points = (
        [garch_prices, driven_prices, moving_means][seed % 3](),
        int(rng.integers(3, 11)),
        {},
    )
    # Each point keeps a random part of what the earlier ones left, so rejection stays possible.
    paths, _ = rejection(model, Hypercube(horizon), 40_000)
    for cell in rng.permutation(3 * horizon)[:3]:
        step, index = divmod(int(cell), 3)
        low, high = np.quantile(
            paths[step, index], [(0, 0.15), (0.85, 1), (0.1, 0.3)][kind := rng.integers(3)]
        )
        point = Point(step + 1, at_least=low if kind != 0 else None, at_most=high if kind != 1 else None)
        points.setdefault(NAMES[index], []).append(point)
        paths = paths[:, :, (paths[step, index] >= low) & (paths[step, index] <= high)]
    assert_like_rejection(model, cube(horizon, **points), 600_000)


@pytest.mark.parametrize(
    ("model", "hypercube", "window"),
    [
        (garch_prices(), cube(10, A=[Point(6, -6)], B=[Point(10, at_most=-5)]), 0.25),
        (moving_means(), cube(6, A=[Point(3, -5)], B=[Point(5, at_most=1, at_least=-1)]), 0.25),
        (driven_prices(), cube(8, C=[Point(8, -10)]), 0.25),
        (driven_prices(0.0005, 0.005), cube(8, D=[Point(5, -7)]), 0.1),
        (garch_prices(2, 0.97), cube(10, A=[Point(10, -2)], B=[Point(5, -5)]), 0.3),
    ],
    ids=["mixed", "moving means", "follower", "pegged follower", "twins at different steps"],
)
def test_exact_points_agree_with_rejection_in_a_narrow_window(model, hypercube, window):
    assert_like_rejection(model, hypercube, 1_200_000, window)


def test_a_long_rally_agrees_with_rejection_though_gains_calm_the_volatility():
    assert_like_rejection(garch_prices(1), cube(260, A=[Point(260, at_least=40)]), 200_000)


def test_a_straight_follower_gives_the_gaussian_regression_of_its_driver():
    model = gaussian_rates(np.eye(2))
    zeros = np.zeros((2, 1))
    drivers = replace(
        driven_prices().drivers,
        factors=(0,),
        betas=np.array([[0.0], [4.0]]),
        beta_spreads=zeros,
        spillovers=zeros,
    )
    result = quick_run(replace(model, drivers=drivers), cube(10, "bp", "straight", B=[Point(10, 60)]))
    expected = stats.norm(60 * 4 / 17, math.sqrt(10 / 17)).ppf(LEVELS)
    assert result.scenarios.quantiles[0, :, -1] == pytest.approx(expected, abs=0.15)


def test_a_straight_follower_agrees_with_rejection_and_names_its_driver():
    model, hypercube = driven_prices(), cube(4, D=[Point(1, -1.5), Point(2, -3.5), Point(3, -3)])
    kept, _ = rejection(model, hypercube, 3_000_000, window=0.25)
    result = quick_run(model, hypercube)
    assert stats.ks_2samp(kept[-1, 0], result.scenarios.moves[0, ::10]).pvalue > 1e-3
    assert stats.ks_2samp(kept[-1, 2], result.scenarios.moves[2, ::10]).pvalue > 1e-3
    (warning,) = result.warnings
    assert "path of D is fixed at every step, but in this model it is driven by A" in warning


def test_a_price_never_reads_as_zero():
    assert (
        quick_run(
            garch_prices(1), cube(200, A=[Point(200, -99.999999)]), paths=100, quick=True
        ).scenarios.moves.min()
        > -100
    )


def test_a_block_follows_its_core_factor_exactly():
    copula = EllipticalCopula(equicorrelation(2, 0.5), 5, blocks=(0, 1, 0), signs=(-1, 1, 1))
    model = replace(gaussian_rates(np.eye(3)), copula=copula)
    moves = quick_run(model, cube(4, "bp", A=[Point(4, at_least=5)])).scenarios.moves
    assert moves[2] == pytest.approx(-moves[0], abs=2e-3)
    assert np.median(moves[1]) < -2


def test_every_path_of_a_large_hypercube_meets_every_condition():
    model, core = garch_prices(12), []
    for index, name in enumerate(NAMES[:12]):
        step = 20 * index + 10
        points = [
            Point(step, -8.0),
            [Point(260, at_most=-15), Point(260, at_least=-9, at_most=-8.999), Point(260, 3.0)][index % 3],
        ]
        core.append(CoreFactor(name, "percent", tuple(points), "straight" if index == 0 else "free"))
    conditions, rng = resolve(model, Hypercube(260, tuple(core))), np.random.default_rng(0)
    sampler = CoreSampler(model, conditions, Effort.for_paths(0, quick=True), rng)
    (paths,) = sampler.draw(sampler.prepare(rng, lambda _: None)[0], [256], rng)
    for row, index in enumerate(sampler.order):
        for step, low, high in conditions.paths[index]:
            assert ((low <= paths.totals[step - 1, row]) & (paths.totals[step - 1, row] <= high)).all()
    assert len(np.unique(paths.totals[100, -1])) > 64


def test_reported_moves_meet_the_points_as_they_were_typed():
    hypercube = cube(5, A=[Point(2, -3.3), Point(5, -15.3)], B=[Point(5, at_most=-12.7)])
    scenarios = quick_run(garch_prices(), hypercube).scenarios
    assert (scenarios.moves[0] == np.float32(-15.3)).all()
    assert scenarios.moves[1].max() <= np.float32(-12.7)
    assert scenarios.quantiles[0][:, [1, 4]].tolist() == [[-3.3, -15.3]] * 7


@pytest.mark.parametrize("point", [Point(4, -120), Point(4, at_most=-120)])
def test_a_move_of_sixty_deviations_is_still_filled_in(point):
    result = quick_run(gaussian_rates(equicorrelation(2, 0.5)), cube(4, "bp", A=[point]), rarity=True)
    assert np.median(result.scenarios.moves[1]) == pytest.approx(-60, abs=0.2)
    assert result.rarity.today.probability is None


def test_a_move_beyond_the_model_is_refused_by_name():
    with pytest.raises(InputError, match="move asked of B by step 1 is beyond"):
        quick_run(gaussian_rates(np.eye(2), dof=4), cube(1, "bp", B=[Point(1, 500)]))


def test_unaffected_factors_stand_still_and_the_others_do_not_notice():
    model, points = driven_prices(), {"B": [Point(5, -6)]}
    whole, narrow = quick_run(model, cube(5, **points)), quick_run(model, cube(5, affects=("C",), **points))
    assert narrow.scenarios.held_still == ("A", "D")
    assert not narrow.scenarios.moves[[0, 3]].any()
    assert not narrow.scenarios.quantiles[[0, 3]].any()
    assert narrow.scenarios.quantiles[2, 1:-1] == pytest.approx(whole.scenarios.quantiles[2, 1:-1], abs=0.5)
    assert "Held still" in narrow.warnings[-1]


def test_the_sampler_owns_up_to_few_distinct_paths_and_to_groups_that_disagree():
    rng = np.random.default_rng(0)
    healthy = [rng.standard_normal((5, 2, 320)) for _ in range(16)]
    stuck = [np.repeat(group[:, :, :2], 160, axis=2) for group in healthy]
    assert not sampler_warnings(healthy, rng.normal(0, 0.2, 16))
    assert "too few distinct paths" in sampler_warnings(stuck, np.zeros(16))[0]
    assert "groups disagree" in sampler_warnings(healthy, rng.normal(0, 5, 16))[0]


def test_a_hypercube_that_fixes_everything_is_a_plain_sensitivity():
    points = {name: [Point(3, -2.0 * (i + 1))] for i, name in enumerate("ABCD")}
    result = quick_run(driven_prices(), cube(3, between="straight", **points))
    assert (result.scenarios.moves == [[-2], [-4], [-6], [-8]]).all()
    assert not result.warnings


def test_a_core_factor_that_its_driver_determines_is_refused():
    factors = [
        {"name": name, "kind": "rate", "level": 0, "innovations": {"family": "normal"}}
        | {"volatility": {"model": "constant", "variance": variance}}
        for name, variance in (("A", 1.0), ("B", 1e-40))
    ]
    copula = {"family": "gaussian", "correlation": [[1, 0], [0, 1]]}
    drivers = {"factors": ["A"], "betas": [[0], [0.5]]}
    model = from_document({"steps_per_year": 250, "factors": factors, "copula": copula, "drivers": drivers})
    hypercube = Hypercube(5, (CoreFactor("B", "change", (Point(5, equals=-1.0),)),))
    with pytest.raises(InputError, match="follows its drivers too closely"):
        run(model, hypercube, rng=np.random.default_rng(0), paths=256, quick=True)
