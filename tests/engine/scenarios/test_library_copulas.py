"""Hypercubes on library copulas, against a plain simulation that rejects the paths which miss."""

import numpy as np
import pytest
from scipy import stats

from stresscube.engine.copulas.library.empirical import ranks_of
from stresscube.engine.document import from_document, to_document
from stresscube.engine.errors import InputError
from stresscube.engine.run import check_run, run
from stresscube.engine.scenarios.breakdown import explain_rarity
from stresscube.engine.scenarios.effort import Effort
from stresscube.engine.scenarios.hypercube import CoreFactor, Hypercube, Point
from stresscube.engine.validation.free_paths import FreePaths

GARCH = {"model": "garch", "omega": 0.2, "alpha": 0.15, "gamma": 0.1, "beta": 0.6, "variance": 1.0}
CLAYTON = {"family": "clayton", "dimension": 3, "parameters": [1.5]}
GUMBEL = {"family": "gumbel", "dimension": 3, "parameters": [1.7], "flipped": [True, True, True]}
NESTED = GUMBEL | {"family": "nested_gumbel", "parameters": [2.0, 1.4], "order": [0, 2, 1]}
PIECED = {"family": "pieced", "body": GUMBEL, "share": 0.3, "directions": ["down"] * 3, "correlation": 0.9}
SEEN = np.random.default_rng(0).multivariate_normal(np.zeros(3), 0.6 + 0.4 * np.eye(3), 400)
COMPLETE = {"family": "empirical", "ranks": ranks_of(SEEN).tolist(), "tail_share": 0.1}
STEPS = 3


def model_with(copula, names="ABC", volatility=GARCH, **more):
    normal = {"family": "normal"}
    factors = [
        {"name": n, "kind": "rate", "level": 0, "volatility": volatility, "innovations": normal}
        for n in names
    ]
    return from_document({"steps_per_year": 250, "factors": factors, "copula": copula, **more})


def plain_paths(model, count, variance=1.0):
    """[step, path, factor]"""
    rng, totals = np.random.default_rng(1), [0.0]
    for _ in range(STEPS):
        e = np.sqrt(variance) * stats.norm.ppf(model.copula.copula.sample(count, rng))
        variance = 0.2 + (0.15 + 0.1 * (e < 0)) * e**2 + 0.6 * variance
        totals.append(totals[-1] + e)
    return np.array(totals[1:])


def core(name, *points, between="free"):
    return CoreFactor(name, "change", points, between)


def ends(model, *cores, steps=STEPS, paths=4096, rarity=False):
    found = run(
        model, Hypercube(steps, cores), rng=np.random.default_rng(2), paths=paths, rarity=rarity, quick=True
    )
    return found.scenarios.moves.T / 100, found


def assert_alike(found, expected, tolerance):
    levels = [0.1, 0.5, 0.9]
    for weights in [*np.eye(3), np.ones(3) / 3]:
        assert np.quantile(found @ weights, levels) == pytest.approx(
            np.quantile(expected @ weights, levels), abs=tolerance
        )


@pytest.mark.parametrize("copula", [CLAYTON, PIECED, COMPLETE], ids=["clayton", "pieced", "complete"])
def test_no_points_one_exact_point_and_several_bounds(copula):
    model = model_with(copula)
    paths = plain_paths(model, 80_000)
    assert_alike(ends(model)[0], paths[-1], 0.13)

    found, _ = ends(model, core("B", Point(2, equals=-2.0)))
    assert_alike(found, paths[-1][np.abs(paths[1, :, 1] + 2) < 0.12], 0.2)

    kept = (paths[1, :, 0] <= -2) & (paths[2, :, 2] <= -2)
    found, result = ends(
        model, core("C", Point(3, at_most=-2.0)), core("A", Point(2, at_most=-2.0)), rarity=True
    )
    assert_alike(found, paths[-1][kept], 0.3)
    today = result.rarity.today
    assert today.probability == pytest.approx(kept.mean(), rel=4 * today.relative_error + 0.04)
    assert today.relative_error < 0.16


def test_free_exact_points_of_two_factors():
    model = model_with(CLAYTON)
    paths = plain_paths(model, 350_000)
    near = (np.abs(paths[2, :, 0] + 2) < 0.2) & (np.abs(paths[1, :, 1] + 0.5) < 0.2)
    found, result = ends(model, core("A", Point(3, equals=-2.0)), core("B", Point(2, equals=-0.5)))
    assert found[:, 0] == pytest.approx(-2, abs=1e-4)
    assert result.scenarios.quantiles[1, :, 1] == pytest.approx(-50, abs=1e-2)
    assert_alike(found, paths[-1][near], 0.21)


def test_straight_paths_follow_the_conditional_clayton_copula():
    model = model_with(CLAYTON, volatility={"model": "constant", "variance": 1.0})
    found, _ = ends(model, core("A", Point(1, equals=-2.0)), core("B", Point(1, equals=-1.0)), steps=1)
    t = np.sum(stats.norm.cdf([-2, -1]) ** -1.5) - 1
    exact = (1 + (stats.norm.cdf(found[:, 2]) ** -1.5 - 1) / t) ** (-1 / 1.5 - 2)
    assert stats.kstest(exact, "uniform").pvalue > 0.01

    # B's line ends first, and it is then drawn given A's second step.
    found, _ = ends(
        model, core("A", Point(2, equals=-4.0), between="straight"), core("B", Point(1, equals=-1.0)), steps=2
    )
    exact = (1 + (stats.norm.cdf(found[:, 1] + 1) ** -1.5 - 1) / stats.norm.cdf(-2) ** -1.5) ** (-1 / 1.5 - 1)
    assert stats.kstest(exact, "uniform").pvalue > 0.01


def test_a_far_joint_tail_has_the_probability_of_the_distribution_function():
    model = model_with(GUMBEL, volatility={"model": "constant", "variance": 1.0})
    cores = core("A", Point(1, at_most=-4.0)), core("C", Point(1, at_most=-4.5))
    chance = ends(model, *cores, steps=1, paths=512, rarity=True)[1].rarity.long_run
    exact = model.copula.copula.cdf(stats.norm.cdf([[-4, np.inf, -4.5]]))[0]
    assert chance.probability == pytest.approx(exact, rel=4 * chance.relative_error)
    assert chance.waiting_years == pytest.approx(1 / 250 / chance.probability)


def test_an_event_beyond_reach_has_a_bound_and_the_paths_of_the_limiting_tail():
    model = model_with(GUMBEL, volatility={"model": "constant", "variance": 1.0})
    cores = core("A", Point(1, at_most=-9.0)), core("B", Point(1, at_most=-9.0))
    found, result = ends(model, *cores, steps=1, rarity=True)
    # So far out, k factors are all extreme with a chance in proportion to an alternating sum of j^(1/theta).
    two, three = 2 - 2 ** (1 / 1.7), 3 - 3 * 2 ** (1 / 1.7) + 3 ** (1 / 1.7)
    assert result.rarity.today.probability is None
    assert two * stats.norm.cdf(-9) < result.rarity.today.probability_below < 1e-13
    assert np.mean(found[:, 2] < -9) == pytest.approx(three / two, abs=0.05)


def test_the_long_run_starts_from_whole_dates(monkeypatch):
    monkeypatch.setattr("stresscube.engine.scenarios.breakdown._EFFORT", Effort.for_paths(0, quick=True))
    variances = np.array([[0.3, 0.3, 1.0], [0.3, 0.3, 1.0], [4.0, 3.0, 1.0]])
    model = model_with(CLAYTON, states={"means": np.zeros((3, 3)).tolist(), "variances": variances.tolist()})
    paths = plain_paths(model, 90_000, np.tile(variances, (30_000, 1)))
    cube = Hypercube(STEPS, (core("B", Point(3, at_most=-3.0)), core("A", Point(2, at_most=-4.0))))
    explained = explain_rarity(model, cube, rng=np.random.default_rng(3))
    first, second = paths[2, :, 1] <= -3, paths[1, :, 0] <= -4
    for chance, hits in ((explained.model.joint, first & second), (explained.model.factors[1].alone, second)):
        assert chance.probability == pytest.approx(hits.mean(), rel=4 * chance.relative_error + 0.04)
    assert "t copula with the same Kendall's tau" in explained.warnings[-1]


def test_a_block_moves_as_one_with_its_signs():
    model = model_with(CLAYTON | {"blocks": [0, 1, 0, 2], "signs": [1, 1, -1, -1]}, "ABCD")
    found, _ = ends(model, core("C", Point(1, at_least=2.0)), steps=1)
    assert found[:, 0] == pytest.approx(-found[:, 2], abs=2e-3)
    assert np.median(found[:, 1]) < -1.5 < 1.5 < np.median(found[:, 3])


def test_what_cannot_be_conditioned_is_refused_by_name():
    model, cores = model_with(PIECED), (core("A", Point(2, equals=-1.0)), core("B", Point(2, at_most=-1.0)))
    with pytest.raises(InputError, match="pieced copula has no density") as caught:
        check_run(model, Hypercube(2, cores), None, 1000)
    assert caught.value.location == ("hypercube", "core")
    with pytest.raises(InputError, match="this one has the pieced copula"):
        model.with_dof(3)
    together = model_with({"family": "comonotone", "dimension": 3})
    with pytest.raises(InputError, match=r"beyond anything .* comonotone copula"):
        ends(together, core("A", Point(1, at_most=-1.0)), core("B", Point(1, at_least=1.0)), paths=512)


@pytest.mark.parametrize("copula", [NESTED, PIECED, COMPLETE], ids=["nested", "pieced", "complete"])
def test_a_document_gives_back_the_same_copula(copula):
    document = to_document(model_with(copula))
    assert document["copula"].items() >= copula.items()
    assert to_document(from_document(document)) == document


def test_a_shock_too_large_to_pass_on_is_refused_and_not_cut_short():
    model = model_with(CLAYTON)
    found, _ = ends(model, core("B", Point(1, equals=-30.0)), steps=1)
    assert np.median(found[:, 0]) == pytest.approx(-30, abs=0.1)
    with pytest.raises(InputError, match="B by step 1 is beyond"):
        ends(model, core("B", Point(1, equals=-50.0)), steps=1)


@pytest.mark.parametrize(
    ("mean", "kept"), [(0.0, 1.0), ({"model": "reverting", "speed": 0.1, "gap": 2.0}, 0.9)]
)
def test_a_factor_has_the_brownian_or_ornstein_uhlenbeck_copula_through_time(mean, kept):
    """Both are Gaussian. The correlation of steps s < t is √(s/t), or in general k^(t-s)·√(v(s)/v(t))."""
    factor = {"name": "A", "kind": "rate", "level": 0, "mean": mean, "innovations": {"family": "normal"}}
    model = from_document(
        {
            "steps_per_year": 250,
            "factors": [factor | {"volatility": {"model": "constant", "variance": 0.3}}],
            "copula": {"family": "gaussian", "correlation": [[1.0]]},
        }
    )
    paths = FreePaths(model).whole(20, 40_000, np.random.default_rng(4))[:, 0]
    speed, grid = -np.log(kept), np.array([(u, v) for u in (0.05, 0.3, 0.8) for v in (0.1, 0.5, 0.95)])
    for s, t in ((2, 20), (5, 10), (15, 20)):
        rho = np.sqrt(np.expm1(2 * speed * s) / np.expm1(2 * speed * t) if speed else s / t)
        exact = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf(stats.norm.ppf(grid))
        ranks = stats.rankdata(paths[[s - 1, t - 1]], axis=1).T / paths.shape[1]
        assert (ranks <= grid[:, None]).all(axis=2).mean(axis=1) == pytest.approx(exact, abs=0.003)
