"""UCRL2, TSDE and the uniform grid."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import linprog

from pzrl_ref.baselines import TSDE, UCRL2, OnGrid, TSDEConstants, UCRL2Constants, UniformGrid
from pzrl_ref.baselines.planning import settled_values
from pzrl_ref.baselines.tsde import draw_dirichlet
from pzrl_ref.baselines.ucrl2 import kernel_radii, reward_radii
from pzrl_ref.errors import ConvergenceError, InvalidInputError, LimitError
from pzrl_ref.mdp.finite import FiniteMDP, RewardScale
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Box

# Swimming right is a birth-death chain with law (1, 3, 9) / 13, so J* = 9/13. Resting pays 0.2.
RIVER = FiniteMDP(
    [
        [[1, 0, 0], [0.4, 0.6, 0]],
        [[1, 0, 0], [0.2, 0.2, 0.6]],
        [[0, 1, 0], [0, 0.2, 0.8]],
    ],
    [[0.2, 0], [0, 0], [0, 1]],
)
PUBLISHED = UCRL2Constants(delta=0.05)


def ucrl2(mdp, scale=0.3):
    return UCRL2(mdp.available, UCRL2Constants(delta=0.05, reward_scale=scale, kernel_scale=scale))


def tsde(mdp, prior=0.1, seed=1):
    return TSDE(mdp.R, mdp.available, TSDEConstants(prior=prior), np.random.default_rng(seed))


def play(mdp, agent, horizon):
    return simulate(mdp, agent, horizon, np.random.default_rng(0))


def history(mdp, agent, horizon):
    """Each step's pair, and the steps, counted from 1, at which an episode began."""
    rng, state, pairs, starts = np.random.default_rng(0), 0, [], []
    for t in range(1, horizon + 1):
        pairs.append((state, agent.act(state)))
        if agent.episodes > len(starts):
            starts.append(t)
        reward, state = mdp.step(*pairs[-1], rng)
        agent.observe(reward, state)
    return pairs, starts


@pytest.mark.parametrize("make", [ucrl2, tsde])
def test_it_learns_to_swim_upstream(make):
    agent = make(RIVER)
    rewards = play(RIVER, agent, 8000)
    assert agent.policy == (1, 1, 1)
    assert rewards[4000:].mean() == pytest.approx(9 / 13, abs=0.05)


@pytest.mark.parametrize("make", [ucrl2, tsde])
def test_an_unavailable_action_is_never_played(make):
    available = [[False, True], [True, False], [True, True]]
    mdp = FiniteMDP(RIVER.P, RIVER.R - 5, available=available)  # stored as 0, they look best
    agent = make(mdp)
    play(mdp, agent, 300)
    assert agent.visits.sum() == agent.visits[mdp.available].sum() == 300


def test_counts_follow_the_steps():
    agent = ucrl2(RIVER)
    for reward, next_state in ((0.25, 2), (0.5, 1), (0.125, 2)):
        agent.policy, agent.episodes, agent.visits_at_t_k[:] = (1, 0, 0), 1, 9
        agent.act(0)
        agent.observe(reward, next_state)
    assert agent.t == 4
    assert agent.visits.tolist() == [[0, 3], [0, 0], [0, 0]]
    assert agent.transitions[0, 1].tolist() == [0, 1, 2]
    assert agent.total_rewards.tolist() == [[0, 0.875], [0, 0], [0, 0]]


def test_ucrl2_radii_are_the_published_ones():
    visits = np.array([[0.0, 1], [4, 9], [16, 25]])
    roots = np.array([[1, 1], [2, 3], [4, 5]])
    # S = 3, A = 2, t = 10 and δ = 0.05, so 2SAt/δ = 2400 and 2At/δ = 800.
    of_reward, of_kernel = math.sqrt(3.5 * math.log(2400)), math.sqrt(42 * math.log(800))
    assert reward_radii(visits, 10, PUBLISHED) == pytest.approx(of_reward / roots)
    assert kernel_radii(visits, 10, PUBLISHED) == pytest.approx(of_kernel / roots)
    scaled = UCRL2Constants(delta=0.05, reward_scale=0.5, kernel_scale=0.25)
    assert reward_radii(visits, 10, scaled) == pytest.approx(of_reward / roots / 2)
    assert kernel_radii(visits, 10, scaled) == pytest.approx(of_kernel / roots / 4)


def test_ucrl2_episodes_double_the_count_of_a_lone_pair():
    mdp = FiniteMDP([[[1]]], [[0.5]])
    assert history(mdp, ucrl2(mdp), 40)[1] == [1, 2, 3, 5, 9, 17, 33]


def largest_mean(p_hat, radius, values):
    """Over the L1 ball, by a linear program in the mass added and the mass removed."""
    n = len(values)
    best = linprog(
        np.r_[-values, values],
        A_ub=[np.ones(2 * n)],
        b_ub=[radius],
        A_eq=[np.r_[np.ones(n), -np.ones(n)]],
        b_eq=[0],
        bounds=[(0, None)] * n + [(0, p) for p in p_hat],
    )
    return p_hat @ values - best.fun


def test_ucrl2_values_solve_the_optimistic_bellman_equation():
    k = UCRL2Constants(delta=0.05, reward_scale=0.01, kernel_scale=0.03)
    agent = UCRL2(RIVER.available, k, RewardScale(offset=-2, scale=4))
    agent.t, agent.visits = 10**12, np.array([[400.0, 100], [0, 50], [1, 200]])
    agent.transitions = RIVER.P * agent.visits[..., None]
    agent.total_rewards = (4 * RIVER.R - 2) * agent.visits
    Q = agent.optimistic_values()
    rewards = RIVER.R + reward_radii(agent.visits, agent.t, k)
    radii = np.where(agent.visits > 0, kernel_radii(agent.visits, agent.t, k), 2)
    assert 1 < radii[2, 0] < 2
    gains = [
        rewards[pair] + largest_mean(RIVER.P[pair], radii[pair], Q.max(axis=1)) - Q[pair]
        for pair in np.ndindex(3, 2)
    ]
    assert np.ptp(gains) < 1e-6
    assert gains[0] > 9 / 13
    assert agent.plan() == tuple(Q.argmax(axis=1))


@pytest.mark.parametrize(("clip", "first"), [(True, 1), (False, 0.75 + 0.5)])
def test_ucrl2_caps_the_optimistic_reward_at_1_if_asked(clip, first):
    # S = 1, A = 2, t = 1 and δ = 4 / e^2 make the radius √(7 / N), which is 1/2 after 28 visits.
    agent = UCRL2([[True, True]], UCRL2Constants(delta=4 / math.e**2, clip_reward=clip))
    agent.visits[:], agent.transitions[:], agent.total_rewards[:] = 28, 28, [21, 7]
    assert agent.optimistic_values().tolist() == [pytest.approx([first, 0.25 + 0.5])]


def test_value_iteration_stops_at_the_first_span_below_the_tolerance():
    # V(0) − V(1) runs through 0, 1, 3/2, 7/4, so the spans of the differences are 1, 1/2, 1/4.
    values = settled_values(lambda v: np.array([4 + v[0] / 2, 3 + v[1] / 2]), 2, 0.5)
    assert values.tolist() == [1.5, 0]


def test_value_iteration_that_cycles_raises(monkeypatch):
    monkeypatch.setattr("pzrl_ref.baselines.planning.MAX_ITERATIONS", 50)
    with pytest.raises(ConvergenceError, match="did not converge in 50 steps"):
        settled_values(lambda v: v[::-1] + np.array([1, 0]), 2, 0.1)


def test_tsde_episodes_of_a_lone_pair_grow_by_one_step():
    # The count doubles at t = 2, 4 and 8; from then on the limit on the length comes first.
    mdp = FiniteMDP([[[1]]], [[0.5]])
    assert history(mdp, tsde(mdp), 25)[1] == [1, 2, 4, 7, 11, 16, 22]


def test_tsde_episodes_end_by_either_rule():
    pairs, starts = history(RIVER, tsde(RIVER), 400)
    expected, by_doubling = [0, 1], 0
    for t in range(2, 401):
        earlier, t_k = expected[-2:]
        too_long = t > t_k + (t_k - earlier)
        doubled = any(pairs[: t - 1].count(x) > 2 * pairs[: t_k - 1].count(x) for x in set(pairs))
        if too_long or doubled:
            expected.append(t)
            by_doubling += not too_long
    assert starts == expected[1:]
    assert 5 < by_doubling < len(starts) - 5


def test_dirichlet_draws_have_beta_marginals():
    draws = draw_dirichlet(np.tile([0.1, 2, 0.5], (4000, 1, 1)), np.random.default_rng(0))[:, 0]
    for column, a in enumerate((0.1, 2, 0.5)):
        assert stats.kstest(draws[:, column], stats.beta(a, 2.6 - a).cdf).pvalue > 0.01


def test_a_tiny_prior_still_gives_distributions():
    draws = draw_dirichlet(np.full((500, 2), 1e-6), np.random.default_rng(0))
    assert draws.sum(axis=1) == pytest.approx(1)


def test_tsde_picks_an_action_with_its_posterior_probability_of_being_best():
    # In state 0 the better action is the likelier to reach state 1. With laws Beta(2, 1) and
    # Beta(1, 1) for that chance, the first is with probability 2/3.
    agent = TSDE(
        [[0, 0], [1, 1]], [[1, 1], [1, 0]], TSDEConstants(prior=1), np.random.default_rng(0)
    )
    agent.transitions[0, 0, 1] = 1
    assert np.mean([agent.plan()[0] == 0 for _ in range(400)]) == pytest.approx(2 / 3, abs=0.06)


def test_the_grid_numbers_cells_with_the_last_axis_fastest():
    grid = UniformGrid(Box((0, -4), (8, 4)), 2, [-1, 1])
    centres = list(itertools.product((1, 3, 5, 7), (-3, -1, 1, 3)))
    assert [grid.position(centre) for centre in centres] == list(range(16))
    assert [grid.position(s) for s in ((2, -4), (8, 4), (-9, 9))] == [4, 15, 3]
    assert grid.available.shape == (16, 2)
    expected = [[10 * x - y, 10 * x + y] for x, y in centres]
    assert grid.rewards(lambda s, a: 10 * s[0] + a * s[1]).tolist() == expected


def test_an_agent_on_a_grid_sees_cells_and_plays_the_listed_actions():
    grid = UniformGrid(Box.unit(1), 1, ["left", "right"])
    tabular = TSDE([[0, 0], [0, 1]], [[1, 0], [0, 1]], TSDEConstants(), np.random.default_rng(0))
    agent = OnGrid(grid, tabular)
    assert agent.act((0.9,)) == "right"
    agent.observe(0.5, (0.2,))
    assert (tabular.transitions[1, 1, 0], tabular.total_rewards[1, 1]) == (1, 0.5)
    assert agent.act((0.2,)) == "left"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: UCRL2Constants(delta=1), "^delta"),
        (lambda: UCRL2Constants(delta=0.1, reward_scale=0), "^reward_scale"),
        (lambda: UCRL2Constants(delta=0.1, kernel_scale=0), "^kernel_scale"),
        (lambda: TSDEConstants(prior=0), "^prior"),
        (lambda: UCRL2([[True], [False]], PUBLISHED), "an action for every state"),
        (lambda: UCRL2([True], PUBLISHED), "an action for every state"),
        (lambda: UCRL2([[True]], PUBLISHED).observe(0, 0), "before act"),
        (lambda: TSDE([1, 2], [[1, 1]], TSDEConstants(), None), "shape"),
        (lambda: TSDE([[1, math.nan]], [[1, 1]], TSDEConstants(), None), "finite"),
        (lambda: UniformGrid(Box.unit(1), -1, [0]), "^level"),
        (lambda: UniformGrid(Box.unit(1), 0, []), "^actions"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InvalidInputError, match=message):
        make()


@pytest.mark.parametrize(
    "make",
    [
        lambda: UCRL2(np.ones((3000, 2)), PUBLISHED),
        lambda: UniformGrid(Box.unit(2), 6, [0, 1]),
        lambda: UniformGrid(Box.unit(2), 10**9, [0]),
    ],
)
def test_a_huge_table_is_refused_before_it_is_made(make):
    with pytest.raises(LimitError):
        make()
