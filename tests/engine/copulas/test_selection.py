import numpy as np
import pytest
from scipy import special, stats

from stresscube.engine.copulas.library.estimation import fit_family
from stresscube.engine.copulas.library.families import FAMILIES
from stresscube.engine.copulas.library.measures import K_LEVELS, LEVELS, measure
from stresscube.engine.copulas.library.selection import bootstrap_test, compare_families
from stresscube.engine.copulas.likelihood import pseudo_observations
from stresscube.engine.progress import no_progress


def clayton_sample(count, seed):
    """By a gamma frailty, with t margins, and none of the library."""
    rng = np.random.default_rng(seed)
    uniforms = (1 + rng.exponential(size=(count, 2)) / rng.gamma(1 / 2, size=(count, 1))) ** (-1 / 2)
    return stats.t.ppf(uniforms, 5) * [1, 3] + [0, 2]


def test_the_true_family_wins_and_the_others_are_rejected():
    sample, rng = clayton_sample(400, 1) * [1, -1], np.random.default_rng(2)
    found = compare_families(sample, ["frank", "clayton", "independence"], rng=rng, replicates=24)
    best, *others = found.candidates
    assert (best.title, found.pairs[0].opposed) == ("Clayton 270°", True)
    assert best.p_value > 0.05 > max(other.p_value for other in others)
    assert best.lower_tail[0] == pytest.approx(2 ** (-1 / best.parameters[0].value))
    assert found.data.pairs[0].kendall == pytest.approx(stats.kendalltau(*sample.T).statistic)


def test_the_bootstrap_keeps_its_size_on_tied_data():
    rng, p_values = np.random.default_rng(3), []
    for seed in range(12):
        ranks = pseudo_observations(np.round(clayton_sample(120, seed) * 2))
        p_values.append(bootstrap_test(fit_family("clayton", ranks).recipe, ranks, 9, rng, no_progress)[1])
    assert 0.3 < np.mean(p_values) < 0.8


def test_ranks_margins_first_and_a_joint_fit_agree():
    sample, rng = clayton_sample(600, 4), np.random.default_rng(5)
    ranks, first, joint = (
        compare_families(sample, ["clayton", "gaussian"], rng=rng, method=method, replicates=0).candidates
        for method in ("ranks", "margins", "joint")
    )
    assert [own[0].parameters[0].value for own in (ranks, first, joint)] == pytest.approx([2] * 3, rel=0.15)
    assert all(
        whole.log_likelihood > staged.log_likelihood for whole, staged in zip(joint, first, strict=True)
    )


def test_a_parameter_held_at_its_limit_draws_a_warning():
    rng = np.random.default_rng(6)
    sample = rng.normal(size=(200, 1)) + 1e-3 * rng.normal(size=(200, 2))
    (warning,) = compare_families(sample, ["frank", "t"], rng=rng, replicates=0).warnings
    assert "Frank copula's theta is held at its highest, 100" in warning


def test_measures_match_their_closed_forms():
    plain, w, q = np.zeros((2, 2), bool), np.array(K_LEVELS), np.array(LEVELS)
    (gaussian,) = measure(FAMILIES["gaussian"].build(2, (0.6,)).even_scores(14), plain).pairs
    assert gaussian.spearman == pytest.approx(6 / np.pi * np.arcsin(0.3), abs=2e-3)
    assert gaussian.gini == pytest.approx(2 / np.pi * (np.arcsin(0.8) - np.arcsin(0.2)), abs=2e-3)
    gumbel = measure(FAMILIES["gumbel"].build(2, (2.0,)).even_scores(14), plain)
    assert gumbel.k_function == pytest.approx(w - special.xlogy(w, w) / 2, abs=0.01)
    diagonal = q ** np.sqrt(2)
    expected = np.where(q <= 0.5, diagonal / q, (1 - 2 * q + diagonal) / (1 - q))
    assert gumbel.pairs[0].quantile_dependence == pytest.approx(expected, abs=0.04)
