"""Certified values, against every policy solved by Gaussian elimination in fractions."""

import decimal
import itertools
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from pzrl_ref import markov
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.solvers import certified_optimum, refinement
from pzrl_ref.solvers.policy_iteration import Optimum, policy_iteration
from theory_checks.formats import read_mdp, to_mdp
from theory_checks.own_model import inspection


def some_solution(A, b):
    """A solution of a consistent system, with 0 for each unknown that is free."""
    rows, pivots = [[*row, rhs] for row, rhs in zip(A, b, strict=True)], {}
    for column in range(len(A[0])):
        free = [i for i, row in enumerate(rows) if row[column] and i not in pivots.values()]
        if free:
            pivots[column] = free[0]
            pivot = rows[free[0]]
            for i, row in enumerate(rows):
                if row[column] and i != free[0]:
                    factor = row[column] / pivot[column]
                    rows[i] = [x - factor * y if y else x for x, y in zip(row, pivot, strict=True)]
    return [
        rows[pivots[j]][-1] / rows[pivots[j]][j] if j in pivots else Fraction(0)
        for j in range(len(A[0]))
    ]


def generator(P):
    Q = np.vectorize(Fraction, otypes=[object])(P)
    return Q - np.diag(Q.sum(axis=1))


def exact_gains_and_bias(P, r):
    """Qg = 0 and g = r + Qh fix g (Puterman 1994, Theorem 8.2.6), and h up to constants."""
    Q, n = generator(P), len(P)
    A = np.block([[Q, 0 * Q], [np.eye(n, dtype=int) + 0 * Q, -Q]])
    solution = some_solution(A.tolist(), [Fraction(0)] * n + list(map(Fraction, r)))
    return np.array(solution[:n]), np.array(solution[n:])


def exact_law(P):
    A = [*generator(P).T.tolist(), [Fraction(1)] * len(P)]
    return np.array(some_solution(A, [Fraction(0)] * len(P) + [Fraction(1)]))


def wide(rng, low, high):
    """Few distinct numbers, so that ties are common, over sixty orders of magnitude."""
    return int(rng.integers(1, 4)) * 10.0 ** int(rng.choice([0, 0, *np.linspace(low, high, 5)]))


def nasty_mdp(rng, n, m):
    P, R = np.zeros((n, m, n)), np.zeros((n, m))
    trapped = rng.random(n) < rng.choice([0, 0.4])
    for s, a in np.ndindex(n, m):
        for t in [s] if trapped[s] else rng.integers(n, size=rng.integers(1, 4)):
            P[s, a, t] += wide(rng, -60, -10)
        R[s, a] = rng.choice([-1, 0, 1, 1]) * wide(rng, -30, 30)
        if a and rng.random() < 0.15:
            P[s, a], R[s, a] = P[s, 0], R[s, 0]
    available = rng.random((n, m)) < 0.8
    available[np.arange(n), rng.integers(m, size=n)] = True
    return FiniteMDP(P / P.sum(axis=2, keepdims=True), R, available=available)


def assert_certified(values, error, truth):
    """Each value is within the error and right to its last digit, and the error is no larger."""
    for value, exact in zip(values, truth, strict=True):
        assert abs(Fraction(value) - exact) <= min(Fraction(error), abs(exact) / 2**52 + TINY)
    assert error <= max(map(abs, truth)) / 2**52 + TINY


TINY = Fraction(1e-323)


def check_optimum(mdp):
    gains = {p: exact_gains_and_bias(mdp.chain(p), mdp.rewards(p))[0] for p in mdp.policies()}
    best = np.max(list(gains.values()), axis=0)
    assert_certified(mdp.optimum.gains, mdp.optimum.error, best)
    assert all(best - gains[mdp.optimum.policy] <= abs(best) / 2**52 + TINY)
    return best


def test_the_optimum_is_the_best_of_all_policies_in_fractions():
    rng, several_gains, wrong_guesses = np.random.default_rng(0), 0, 0
    for _ in range(60):
        mdp = nasty_mdp(rng, *[(2, 3), (3, 2), (4, 2)][rng.integers(3)])
        best = check_optimum(mdp)
        guess = policy_iteration(mdp.P, mdp.R, mdp.available)
        several_gains += len(set(best)) > 1
        wrong_guesses += not np.allclose(guess.gains, best.astype(float), rtol=1e-6, atol=0)
    assert min(several_gains, wrong_guesses) >= 5  # the models are hard enough


def test_the_optimum_does_not_rest_on_the_guess(monkeypatch):
    rng = np.random.default_rng(1)

    def at_random(P, R, available):
        policy = (available * (1 + rng.random(R.shape))).argmax(axis=1)
        return Optimum(tuple(policy.tolist()), (1e40,) * len(P))

    monkeypatch.setattr(certified_optimum, "policy_iteration", at_random)
    for _ in range(25):
        check_optimum(nasty_mdp(rng, 4, 2))


def test_gains_law_and_bias_match_fractions():
    rng, unichains = np.random.default_rng(2), 0
    for _ in range(60):
        mdp = nasty_mdp(rng, int(rng.integers(1, 7)), 1)
        P, r = mdp.P[:, 0], mdp.R[:, 0]
        chain, (gains, h) = markov.CertifiedChain(P), exact_gains_and_bias(P, r)
        assert_certified(*vars(chain.gains(r)).values(), gains)
        assert markov.gains(P, r) == pytest.approx(gains.astype(float), rel=1e-9, abs=0)
        if len(markov.recurrent_classes(P)) == 1:
            unichains += 1
            law = exact_law(P)
            bias = h - law @ h
            assert_certified(*vars(chain.stationary()).values(), law)
            assert_certified(*vars(chain.bias(r)).values(), bias)
            assert markov.gain(P, r) == pytest.approx(float(gains[0]), rel=1e-9, abs=0)
            assert abs(markov.bias(P, r) - bias.astype(float)).max() <= 1e-9 * max(abs(bias))
    assert 20 <= unichains <= 50


def test_rewards_that_cancel_leave_the_gain_and_the_bias():
    cycle = np.eye(3)[[1, 2, 0]]
    assert markov.gain(cycle, [1e30, 3, -1e30]) == 1
    assert markov.gains(cycle, [1e30, 3, -1e30]).tolist() == [1, 1, 1]
    # Two wells with the same mean reward, joined at states that have the same bias in them.
    well, leak = np.array([[0.9, 0.1], [0.3, 0.7]]), np.array([[1e-25, 0], [0, 0]])
    h = markov.bias(np.block([[well, leak], [leak, well]]), [0.1, 0.7, 0.1, 0.7])
    assert h == pytest.approx([-0.375, 1.125] * 2, rel=1e-14)


def test_ties_on_the_way_to_several_classes():
    # Every walk among the first four states ends at a fair draw between gains of 1/3 and 1.
    rng, P, R = np.random.default_rng(3), np.zeros((8, 3, 8)), np.zeros((8, 3))
    P[:4, :, :5] = rng.dirichlet(np.ones(5), (4, 3))
    P[4, :, 5] = P[4, :, 7] = P[6, :, 6] = P[6, :, 5] = 0.5
    P[5, :, 6] = P[7, :, 7] = R[5] = R[7] = 1
    best = FiniteMDP(P, R).optimum
    assert best.gains == (2 / 3,) * 5 + (1 / 3, 1 / 3, 1)
    assert 0 < best.error < 1e-16


def test_a_long_queue_keeps_the_digits_of_its_rarest_state():
    n, up, down = 200, 0.125 / 4, 0.5
    P = up * np.eye(n, k=1) + down * np.eye(n, k=-1)
    P += np.diag(1 - P.sum(axis=1))
    weights = [Fraction(1, 16**s) for s in range(n)]
    law = np.array(weights) / sum(weights)
    assert_certified(*vars(markov.CertifiedChain(P).stationary()).values(), law)
    best = FiniteMDP(P[:, None], -np.eye(n)[:, -1:]).optimum
    assert_certified(best.gains, best.error, [-law[-1]] * n)


def test_what_cannot_be_certified_is_refused(monkeypatch):
    monkeypatch.setattr(refinement, "_MAX_WORK", 0)
    with pytest.raises(markov.OutOfReachError, match="optimal gain could not be certified"):
        _ = FiniteMDP([[[0.9, 0.1]], [[0.3, 0.7]]], [[0], [1]]).optimum


def test_the_callers_decimal_context_is_neither_used_nor_changed():
    with decimal.localcontext(prec=2, traps=[decimal.Inexact, decimal.FloatOperation]) as context:
        assert FiniteMDP([[[0.5, 0.5]], [[1, 0]]], [[0], [1]]).optimum.gain == 1 / 3
        assert decimal.getcontext() is context


def fair_bets(rng, n, m):
    """For each state and action, outcomes (chance, next state, reward) whose rewards cancel."""
    table = {}
    for s, a in np.ndindex(n, m):
        weights = rng.integers(1, 30, size=n).tolist()
        chances = [Fraction(weight, sum(weights)) for weight in weights]
        stakes = [
            Fraction(int(x), 7) * 10 ** int(rng.choice([0, 12])) for x in rng.integers(99, size=n)
        ]
        fair = np.dot(chances, stakes) - Fraction(int(rng.choice([0, 0, 1])), 10**5)
        table[s, a] = list(zip(chances, range(n), [x - fair for x in stakes], strict=True))
    return table


def as_csv(table, path, parts=1, scale=1):
    rows = [
        f"{s},{a},{t},{p * scale / parts},{r}\n" * parts
        for (s, a), outcomes in table.items()
        for p, t, r in outcomes
    ]
    path.write_text("s,a,sp,p,r\n" + "".join(rows))
    return read_mdp(path)


def as_json(table, path, n=3, m=2):
    P, R = (
        [[[str(x[i]) for x in table[s, a]] for a in range(m)] for s in range(n)] for i in (0, 2)
    )
    path.write_text(json.dumps({"P": P, "R": R}))
    return read_mdp(path)


READERS = {
    "table": as_csv,
    "outcomes that share a state": lambda table, path: as_csv(table, path, parts=7),
    "renormalized": lambda table, path: as_csv(table, path, scale=Fraction(99_999, 10**5)),
    "left as it is": lambda table, path: as_csv(table, path, scale=1 + Fraction(9, 10**15)),
    "json": as_json,
    "gymnasium": lambda table, _: to_mdp({s: {a: table[s, a] for a in (0, 1)} for s in range(3)}),
}


def assert_within(values, error, truth):
    assert max(abs(np.vectorize(Fraction, otypes=[object])(values) - truth)) <= error


@pytest.mark.parametrize("reader", READERS)
def test_the_errors_cover_the_numbers_as_written(tmp_path, reader):
    rng = np.random.default_rng(3)
    for _ in range(6):
        table, truths = fair_bets(rng, 3, 2), {}
        mdp, _ = READERS[reader](table, tmp_path / "model")
        for policy in itertools.product((0, 1), repeat=3):
            P, _, R = np.array([table[pair] for pair in enumerate(policy)]).transpose(2, 0, 1)
            truths[policy] = (*exact_gains_and_bias(P, (P * R).sum(axis=1)), exact_law(P))
        solution, found = inspection.solve(mdp), inspection.evaluate(mdp, policy)
        best, (gains, h, law) = max(gains[0] for gains, _, _ in truths.values()), truths[policy]
        assert_within([solution.optimal_gain], solution.optimal_gain_error, best)
        assert_within([found.gain], found.gain_error, gains[0])
        assert_within(found.stationary, found.stationary_error, law)
        assert_within(found.bias, found.bias_error, h - law @ h)
        largest = max(abs(r) for outcomes in table.values() for _, _, r in outcomes)
        assert max(solution.optimal_gain_error, found.bias_error) < 1e-12 * largest


def test_the_error_covers_a_row_that_is_too_near_1_to_be_renormalized():
    half = Fraction(1, 2)
    leaving = half / (1 + Fraction(99, 10**16))
    found = inspection.evaluate(to_mdp([[0.5 + 99e-16, 0.5], [0.5, 0.5]]).mdp, (0, 0))
    assert_within(
        found.stationary, found.stationary_error, np.array([half, leaving]) / (half + leaving)
    )
    assert found.stationary_error > 99e-16  # the miss itself is counted


def test_the_error_covers_many_entries_that_add_up_to_one_probability():
    count = 50_000
    places = [0] * (count + 1) + [1, 1], [1] * count + [0, 0, 1]
    chain = sparse.coo_array(([0.7 / count] * count + [0.3, 0.5, 0.5], places))
    found = inspection.evaluate(to_mdp(chain).mdp, (0, 0))
    assert_within(found.stationary, found.stationary_error, [Fraction(5, 12), Fraction(7, 12)])


@pytest.mark.parametrize("name", ["fair-die.csv", "fair-die-or-pass.csv"])
@pytest.mark.parametrize(
    "command", ["inspect", "audit B.4 --mdp", "run --algo ucrl2 --horizon 5 --env"]
)
def test_a_fair_bet_gains_0_within_the_error_of_each_command(pzrl, name, command):
    path = Path(__file__).parents[1] / "formats" / "samples" / name
    result = pzrl(*command.split(), path, "--json").json
    assert 0 < abs(result["optimal_gain"]) <= result["optimal_gain_error"]
