import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

from stresscube.engine.errors import InputError
from stresscube.engine.fitting import FitOptions, MarginalOptions, fit_model
from stresscube.engine.validation.factor import factor_evidence
from stresscube.engine.validation.joint import MAPPED_FACTORS, joint_evidence
from stresscube.engine.validation.pairs import measure_pairs
from stresscube.engine.validation.plots import dated
from stresscube.engine.validation.screening import screen_factors
from stresscube.engine.validation.statistics import mardia
from stresscube.engine.validation.tails import mean_excess, shape_by_threshold
from tests.engine.validation.markets import assert_json, garch, history_of, messages, student_shocks


def test_a_factors_evidence_matches_statsmodels_and_the_truth():
    changes, deviations = garch(student_shocks(np.random.default_rng(0), 4000))
    history = history_of(changes)
    fit = fit_model(history)
    evidence, z = factor_evidence(fit, "A"), fit.traces.residuals[:, 0].astype(float)
    for verdict, values in ((evidence.tests.ljung_box, z), (evidence.tests.ljung_box_squares, z * z)):
        assert (verdict.statistic, verdict.p_value) == pytest.approx(
            tuple(acorr_ljungbox(values, [10]).iloc[0])
        )
    assert evidence.autocorrelations.squares == pytest.approx(acf(z * z, nlags=30)[1:], rel=1e-5)
    assert evidence.tests.jarque_bera.statistic == pytest.approx(stats.jarque_bera(z).statistic)
    steps = np.searchsorted(history.dates, np.array(evidence.volatility.dates, "datetime64[D]")) - 1
    assert np.median(evidence.volatility.values / deviations[steps, 0]) == pytest.approx(100, rel=0.05)
    plot = evidence.quantiles
    assert (plot.observed[0], plot.observed[-1]) == pytest.approx((z.min(), z.max()))
    assert np.mean(np.less(plot.low, plot.observed) & np.less(plot.observed, plot.high)) > 0.85
    assert evidence.lower_tail.threshold == pytest.approx(-np.quantile(z, 0.1), rel=0.05)
    assert not evidence.findings
    assert_json(evidence)


def test_tail_bands_cover_the_truth_of_pareto_samples():
    rng, means_inside, shapes_inside = np.random.default_rng(1), [], []
    for _ in range(25):
        values = stats.genpareto(0.2).rvs(4000, rng)
        means, shapes = mean_excess(values), shape_by_threshold(values).shape
        truth = (1 + 0.2 * np.array(means.x)) / 0.8
        means_inside.extend((means.low < truth) & (truth < means.high))
        shapes_inside.extend(np.less(shapes.low, 0.2) & np.less(0.2, shapes.high))
    # The bands are asymptotic, and somewhat narrow at the highest thresholds.
    assert 0.8 < np.mean(means_inside) < 0.99
    assert 0.8 < np.mean(shapes_inside) < 0.99
    beyond = values[values > shapes.x[0] + 1e-6] - shapes.x[0]
    assert shapes.y[0] == pytest.approx(stats.genpareto.fit(beyond, floc=0)[0], abs=2e-3)


def test_rounding_does_not_make_the_plotted_tail_look_lighter():
    values = stats.genpareto(0.3, scale=2).rvs(200_000, np.random.default_rng(3)).round()
    means, shapes = mean_excess(values), shape_by_threshold(values).shape
    assert shapes.y[0] == pytest.approx(0.3, abs=0.06)
    assert means.y[0] == pytest.approx((2 + 0.3 * means.x[0]) / 0.7, rel=0.03)


def test_thinning_keeps_the_extremes_and_the_ends():
    values = np.random.default_rng(2).standard_t(3, 20_000)
    series = dated(np.arange(20_000).astype("datetime64[D]"), values, 500)
    assert len(series.values) <= 500
    kept = (series.values[0], series.values[-1], min(series.values), max(series.values))
    assert kept == pytest.approx((values[0], values[-1], values.min(), values.max()))


def test_many_sound_factors_raise_no_alarm_and_the_maps_stay_small():
    changes, _ = garch(student_shocks(np.random.default_rng(3), 1200, 60, 0.3, 8))
    history, options = history_of(changes), FitOptions(drivers=())
    fit = fit_model(history, options)
    screening, joint = screen_factors(fit), joint_evidence(fit, history, options)
    assert any(tests.ljung_box.p_value < 0.05 for tests in screening.factors)
    assert not [f for f in (*screening.findings, *joint.findings) if f.severity == "problem"]
    assert len(joint.factors) == len(joint.correlation.model) == MAPPED_FACTORS
    assert joint.lower_tail.model_mean == pytest.approx(joint.lower_tail.data_mean, abs=0.03)
    assert joint.normality.rejected
    assert joint_evidence(fit, history, options, ("F3", "F1")).factors == ("F3", "F1")
    with pytest.raises(InputError, match="2 to 40"):
        joint_evidence(fit, history, options, ("F3",))
    assert_json(screening)
    assert_json(joint)


def test_each_planted_fault_is_named_with_its_factor():
    rng = np.random.default_rng(4)
    changes = 0.01 * rng.standard_normal((4000, 6))
    changes[:, 1] = signal.lfilter([1], [1, -0.3], changes[:, 1])
    changes[:, 2] = garch(rng.standard_normal((4000, 1)), 0.12, 0.86)[0][:, 0]
    changes[:, 3] = 0.01 * (1 - rng.exponential(size=4000))
    changes[2000, 4] = 0.1
    changes[-250:, 5] *= 0.5
    naive = MarginalOptions(mean="zero", volatility="constant", innovations="normal")
    screening = screen_factors(fit_model(history_of(changes), FitOptions(marginals=naive)))
    for words, name in (
        ("carry over", "B"),
        ("cluster", "C"),
        ("Large falls", "D"),
        ("impossible", "E"),
        ("Lately", "F"),
    ):
        (finding,) = (finding for finding in screening.findings if words in finding.message)
        assert name in finding.factors and "A" not in finding.factors and finding.advice
    assert screening.factors[-1].name == "A"


def test_pair_measures_match_scipy_over_shared_steps():
    values = student_shocks(np.random.default_rng(5), 100_000, 3, 0.6, 4).T
    values[0, :20_000] = values[2, 20_000:] = np.nan
    pairs = measure_pairs(values, 0.05)
    assert pairs.correlation[0, 1] == pytest.approx(stats.spearmanr(*values[:2, 20_000:]).statistic, abs=1e-3)
    corner = [stats.t(4).ppf(0.05)] * 2
    for found, rho in ((pairs.lower, 0.6), (pairs.upper, 0.6), (pairs.opposite, -0.6)):
        truth = stats.multivariate_t(shape=[[1, rho], [rho, 1]], df=4, seed=0).cdf(corner) / 0.05
        assert found[0, 1] == pytest.approx(truth, abs=0.02)
    assert np.isnan(pairs.correlation[0, 2])


def test_mardia_matches_its_definition_and_keeps_its_size():
    rng = np.random.default_rng(6)
    sample = student_shocks(rng, 300, 3, 0.5)
    centred = sample - sample.mean(axis=0)
    products = centred @ np.linalg.inv(np.cov(sample.T, ddof=0)) @ centred.T
    found = mardia(np.column_stack([sample, sample[:, 0]]))
    assert found.dimension == 3
    assert found.skewness.statistic == pytest.approx(np.sum(products**3) / (6 * 300))
    assert found.distances == pytest.approx(np.diag(products))
    normal = [mardia(rng.standard_normal((500, 4))) for _ in range(300)]
    assert 0.02 < np.mean([test.kurtosis.p_value < 0.05 for test in normal]) < 0.09
    assert 0.02 < np.mean([test.skewness.p_value < 0.05 for test in normal]) < 0.09


def test_a_gaussian_copula_on_t_data_is_a_problem():
    history = history_of(0.01 * student_shocks(np.random.default_rng(7), 4000, 4, 0.3, 4))
    options = FitOptions(drivers=(), copula="gaussian")
    joint = joint_evidence(fit_model(history, options), history, options)
    assert "Gaussian copula allows" in messages(joint.findings)
    assert joint.dof.low < 4.2 and 3.8 < joint.dof.high < 6
    assert joint.dof.against_gaussian.p_value < 1e-6
    assert joint.lower_tail.data_mean > joint.lower_tail.model_mean + 0.04


def test_the_shortest_history_still_gives_clean_evidence():
    history = history_of(np.round(np.random.default_rng(8).normal(0, 0.1, (21, 2)), 1), ("rate", "rate"))
    fit = fit_model(history)
    for result in (
        screen_factors(fit),
        factor_evidence(fit, "A"),
        joint_evidence(fit, history, FitOptions()),
    ):
        assert_json(result)
