"""One set of properties that every copula of the library must have."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from stresscube.engine.copulas.library.empirical import ranks_of
from stresscube.engine.copulas.library.estimation import fit_family, refit
from stresscube.engine.copulas.library.families import FAMILIES
from stresscube.engine.copulas.library.recipes import EmpiricalRecipe, FamilyRecipe, PiecedRecipe
from stresscube.engine.copulas.likelihood import pseudo_observations
from stresscube.engine.errors import InputError


def member(family, dimension, *parameters, **more):
    return FamilyRecipe(family=family, dimension=dimension, parameters=parameters, **more)


MEMBERS = {
    "t": member("t", 3, 0.5, -0.2, 0.3, 4),
    "gaussian": member("gaussian", 2, 0.6),
    "independence": member("independence", 3),
    "comonotone": member("comonotone", 3),
    "clayton": member("clayton", 3, 2),
    "clayton 90": member("clayton", 2, 2, flipped=(True, False)),
    "gumbel": member("gumbel", 4, 1.8),
    "gumbel 180": member("gumbel", 3, 1.8, flipped=(True, True, True)),
    "frank": member("frank", 3, 5),
    "joe": member("joe", 3, 2.2),
    "joe 270": member("joe", 2, 2.2, flipped=(False, True)),
    "nested_gumbel": member("nested_gumbel", 3, 2.5, 1.4, order=(2, 0, 1)),
    "husler_reiss": member("husler_reiss", 3, 1.6, 1.0, 1.2),
    "husler_reiss pair": member("husler_reiss", 2, 1.5),
    "joe_hu": member("joe_hu", 3, 1.3, 2.5, 1.2, 1.6),
    "galambos": member("galambos", 2, 1.2),
    "marshall_olkin": member("marshall_olkin", 3, 0.8, 0.4, 0.6),
    "asymmetric_logistic": member("asymmetric_logistic", 3, 3, 0.9, 0.5, 0.7),
}
RANKS = ranks_of(MEMBERS["t"].build().sample(300, np.random.default_rng(1))).tolist()
BY_HAND = [{"directions": ("down", "down", "up"), "angles": [(1, 1, 1), (1, 0.2, 0.5)]}]
RECIPES = MEMBERS | {
    "empirical": EmpiricalRecipe(family="empirical", ranks=RANKS),
    "complete": EmpiricalRecipe(family="empirical", ranks=RANKS, tail_share=0.2, quadrants=BY_HAND),
    "pieced": PiecedRecipe(
        family="pieced", body=MEMBERS["clayton"], share=0.3, directions=("down", "down", "up"), correlation=1
    ),
    "pieced pair": PiecedRecipe(
        family="pieced", body=member("frank", 2, 6), share=0.3, directions=("up", "up"), correlation=0.3
    ),
}
COUNT = 20_000


@pytest.fixture(params=RECIPES, scope="module")
def drawn(request):
    copula = RECIPES[request.param].build()
    return copula, copula.sample(COUNT, np.random.default_rng(2))


def points(copula, count=6):
    return np.random.default_rng(3).uniform(0.1, 0.95, (count, copula.dimension))


def below(sample, corners):
    return (sample[None] <= corners[:, None]).all(axis=2).mean(axis=1)


def test_every_family_is_covered():
    assert {recipe.family for recipe in MEMBERS.values()} == set(FAMILIES)


def test_margins_are_uniform(drawn):
    copula, sample = drawn
    assert min(stats.kstest(column, "uniform").pvalue for column in sample.T) > 1e-3
    for level in (0.03, 0.9):
        corners = np.where(np.eye(copula.dimension), level, 1.0)
        assert copula.cdf(corners) == pytest.approx(level, abs=1e-3)


def test_distribution_function_keeps_the_frechet_bounds_and_matches_the_sample(drawn):
    copula, sample = drawn
    u = points(copula)
    values = copula.cdf(u)
    assert (values <= u.min(axis=1) + 1e-9).all()
    assert (values >= np.maximum(u.sum(axis=1) - copula.dimension + 1, 0) - 1e-9).all()
    assert below(sample, u) == pytest.approx(values, abs=0.011)


def test_density_is_the_derivative_of_the_distribution_function(drawn):
    copula, _ = drawn
    u = points(copula)
    if not copula.has_density:
        with pytest.raises(InputError, match=f"{copula.title} copula has no density"):
            copula.log_density(u)
    elif copula.title in ("Student t", "Gaussian"):
        # Their distribution function is an integral, too rough to differentiate.
        dof = min(copula.dof, 1e7)
        latent = stats.t.ppf(u, dof)
        joint = stats.multivariate_t(shape=copula.correlation, df=dof).logpdf(latent)
        assert copula.log_density(u) == pytest.approx(
            joint - stats.t.logpdf(latent, dof).sum(axis=1), abs=1e-4
        )
    else:
        step, corners = 2e-3, np.array(list(product((-1, 1), repeat=copula.dimension)))
        mass = sum(corner.prod() * copula.cdf(u + step * corner) for corner in corners)
        assert np.exp(copula.log_density(u)) == pytest.approx(
            mass / (2 * step) ** copula.dimension, rel=5e-3, abs=1e-4
        )


def test_conditioning_on_a_draw_of_the_margin_gives_back_the_copula(drawn):
    copula, sample = drawn
    rng, u = np.random.default_rng(4), points(copula)
    for given in {(1,), (copula.dimension - 1, 0)[: min(copula.most_given, copula.dimension - 1)]}:
        values = stats.norm.ppf(sample[:3000, given])
        for scores in (
            copula.conditional_scores(given, values, rng),
            copula.given_normals(given, values, rng.standard_normal((len(values), copula.width))),
        ):
            assert scores[:, given] == pytest.approx(values)
            assert below(stats.norm.cdf(scores), u) == pytest.approx(below(sample, u), abs=0.03)


def test_conditioning_holds_far_in_both_tails(drawn):
    copula, _ = drawn
    for level in (1e-12, 1 - 1e-12):
        sample = copula.conditional_sample({0: level}, 200, np.random.default_rng(5))
        assert ((sample > 0) & (sample < 1)).all()


@pytest.mark.parametrize(("name", "place"), [("gumbel", 0), ("t", -1)])
def test_the_common_shock_keeps_growing_where_its_uniform_rounds_to_one(name, place):
    """Its tail is Pareto, so each coordinate's tail probability falls in step with the shock's own."""
    copula, shocks = MEMBERS[name].build(), np.array([6.0, 9.0, 12.0])
    noise = np.full((3, copula.width), 0.5)
    noise[:, place] = shocks
    gaps = stats.norm.logsf(copula.from_normals(noise)[:, 0]) - stats.norm.logsf(shocks)
    assert gaps == pytest.approx(gaps[0], abs=1e-3)


def test_tau_matches_the_sample(drawn):
    copula, sample = drawn
    assert copula.pair_tau(0, 1) == pytest.approx(stats.kendalltau(*sample.T[:2]).statistic, abs=0.016)


def test_tail_dependence_is_the_limit_of_the_conditional_chance(drawn):
    """The limit is P(V beyond | U at the level) plus the same the other way round."""
    copula, _ = drawn
    pair, rng, level = copula.margin((0, 1)), np.random.default_rng(6), 1e-14
    for side, expected in zip((-1, 1), pair.tail_dependence(), strict=True):
        score = np.full((3000, 1), side * stats.norm.isf(level))
        first, second = (side * (pair.conditional_scores((i,), score, rng) - score) for i in (0, 1))
        shares = np.mean(first[:, 1] > 0), np.mean(second[:, 0] >= 0)
        assert sum(shares) == pytest.approx(expected[0, 1], abs=0.045)


@pytest.mark.parametrize("name", [name for name, recipe in MEMBERS.items() if recipe.parameters])
def test_a_sample_refits_to_its_parameters(name):
    recipe = MEMBERS[name]
    uniforms = pseudo_observations(recipe.build().sample(2500, np.random.default_rng(7)))
    fitted = fit_family(recipe.family, uniforms, None if recipe.family != "marshall_olkin" else 0)
    assert fitted.recipe.parameters == pytest.approx(recipe.parameters, rel=0.2, abs=0.05)
    assert fitted.recipe.flipped == (recipe.flipped or (False,) * recipe.dimension)
    assert refit(fitted.recipe, uniforms).recipe.parameters == pytest.approx(
        fitted.recipe.parameters, rel=0.01
    )


def test_closed_forms_of_tau():
    assert MEMBERS["clayton"].build().kendall_tau()[0, 1] == pytest.approx(2 / (2 + 2))
    assert MEMBERS["nested_gumbel"].build().kendall_tau()[1] == pytest.approx(
        [1 - 1 / 1.4, 1, 1 - 1 / 2.5], abs=1e-4
    )
    assert MEMBERS["marshall_olkin"].build().kendall_tau()[0, 1] == pytest.approx(
        0.32 / (1.2 - 0.32), abs=1e-3
    )


def test_a_pieced_tail_leaves_the_body_as_it_was():
    pieced, noise = RECIPES["pieced"].build(), np.random.default_rng(8).standard_normal((5000, 8))
    before, after = pieced.body.from_normals(noise[:, 2:7]), pieced.from_normals(noise)
    in_tail = before * [-1, -1, 1] > stats.norm.isf(0.3)
    assert (after[~in_tail] == before[~in_tail]).all()
    assert (after * [-1, -1, 1] > stats.norm.isf(0.3))[in_tail].all()
    assert pieced.tail_dependence().lower[0, 1] > pieced.body.tail_dependence().lower[0, 1]


@pytest.mark.parametrize("depth", [1e-2, 1e-4, 1e-8])
def test_a_pieced_distribution_function_holds_far_into_the_tail(depth):
    """With a comonotone GPD copula, two that are in the tail are equally deep."""
    body = member("clayton", 2, 2)
    pieced = PiecedRecipe(family="pieced", body=body, share=0.1, directions=("down", "down"), correlation=1)
    both = (2 * 0.1**-2 - 1) ** -0.5 / 0.1
    assert pieced.build().cdf([[depth, 1], [depth, depth]]) / depth == pytest.approx([1, both])


@pytest.mark.parametrize("pair", [(0, 1), (2, 0), (1, 2)])
def test_a_husler_reiss_pair_is_a_margin_of_the_three(pair):
    three = member("husler_reiss", 3, 1.0, 1.4, 0.8).build()
    point = np.ones(3)
    point[list(pair)] = 0.3, 0.8
    assert three.margin(pair).cdf([0.3, 0.8]) == pytest.approx(three.cdf(point))


def test_marshall_olkin_fits_factors_that_move_as_one():
    same = np.tile(np.arange(1, 201)[:, None] / 201, 2)
    assert fit_family("marshall_olkin", same).recipe.parameters == pytest.approx((1, 1), abs=0.01)


def test_completing_the_empirical_copula_leaves_its_body_as_it_was():
    plain, complete = RECIPES["empirical"].build(), RECIPES["complete"].build()
    low, high = np.random.default_rng(9).uniform([[[0.2]], [[0.5]]], [[[0.5]], [[0.8]]], (2, 5, 3))
    assert complete.box(low, high) == pytest.approx(plain.box(low, high), abs=1e-12)
    assert complete.tail_dependence().lower[0, 1] > 0.2 > plain.tail_dependence().lower[0, 1]


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        (member("galambos", 3, 1), "Galambos copula joins exactly 2"),
        (member("gumbel", 2, 0.5), "theta must lie between 1 and 30"),
        (member("nested_gumbel", 3, 1.2, 2), "cannot rise"),
        (member("husler_reiss", 3, 5, 5, 0.5), "contradict each other"),
        (member("clayton", 2), "has 1 parameters, not 0"),
    ],
)
def test_what_is_no_copula_is_refused_by_name(recipe, words):
    with pytest.raises(InputError, match=words):
        recipe.build()
