"""The counterexample to Lemma G.3: covering an interval of optimal policies takes many episodes."""

from fractions import Fraction

from sympy import Expr, Rational, S, Symbol, ceiling, limit, log, oo

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.constants import ceiling_log
from theory_checks.paper.exact.uniform import ALPHA, Analysis, C, UniformProblem, refined_in_time


def too_many_episodes(doublings: int) -> Certificate:
    """At T = 2^doublings, and then along a sequence of horizons."""
    T, zero = 2**doublings, (Fraction(0),)
    problem = UniformProblem(actions=zero, gaps=zero, horizon=T, c_d=Fraction(5))
    run, delta = Analysis(problem), S(problem.delta)
    level = max(1, ceiling_log(T / run.c, 32) - 1)
    c_z2, j = ceiling(constants.c_z(run.C_ub, run.L_J)) + 1, Symbol("ℓ", positive=True)
    unit = constants.i_b(T, 1, 1)
    steps = [
        step(
            f"The assumptions hold with L_r = L_J = 1, L_p = C_p = L_φ = 0, C = {C}, α = {ALPHA} "
            f"and κ′ = 1, so C_ub = {run.C_ub}. Every Φ_γ is empty, and every Φ_(≤γ) is [0, 1]. "
            f"So d_z = 1, with c_z1 = 1 and c_z2 = {c_z2} for γ ≤ 1, and G^(Visit) asks nothing.",
            run.L_J == 1,
        ),
        step(
            "Write c = c_d log(T/δ). By Lemma I.2, the estimate of a cell of level ℓ ≥ 1 is "
            "outside its radius with probability at most (2δ/T)^(2^ℓ). Over all cells, counts and "
            "the at most T policies played, G^(Model) fails with probability at most 32 δ².",
            problem.c_d >= 1,
            32 * delta**2 < Rational(1, 2),
        ),
        step(
            f"Put ℓ = {level}. By Chebyshev's inequality, with probability above 1/2, each of the "
            "first 2^(ℓ − 1) active policies has all its cells at level ℓ or beyond once it has "
            "c 16^ℓ plays. Take a run on which this holds, and G^(Model) too.",
            *refined_in_time(run.c, level, policies=2 ** (level - 1)),
        ),
        step(
            "Suppose that there are fewer than 2^(ℓ − 1) episodes, so that no other policy is "
            "activated. One episode is then longer than c 16^ℓ, so its policy had that many plays "
            "before, and an index of at most (L_r + L_J) / 2^ℓ. On G^(Model) each index is at "
            "least L_r + L_J times the diameter. So no ball has a radius above 2^(−ℓ), and it "
            "takes 2^(ℓ − 1) of them to cover [0, 1]. Each was played, as its radius is below 1. "
            "So there are 2^(ℓ − 1) episodes after all.",
            run.c * 16**level * 2 ** (level - 1) <= T,
        ),
        step(
            "The same holds at T = 2^(11ℓ/2) for every large even ℓ, where the lemma's bound is a "
            "multiple of ℓ 2^(11ℓ/12). So no constant or logarithm mends it.",
            limit(j * 32**j / 2 ** (11 * j / 2), j, oo) == 0,
            limit(2 ** (j / 12) / j, j, oo) == oo,
            Rational(11, 2) / 6 + Rational(1, 12) == 1,
        ),
    ]
    instance = {
        "MDP": "uniform next states on [0, 1], and r = 0",
        "Φ": "every constant action in [0, 1]",
        "L_r": 1,
        "T": f"2^{doublings}",
        "δ": problem.delta,
        "c_d": problem.c_d,
        "both sides": f"episodes, in units of 2^{unit}, which is at least T^(1/6)",
    }
    episodes = S(2) ** (level - 1 - unit)
    return violation(instance, steps, episodes, _leading_factor(run, c_z2), argued=True)


def _leading_factor(run: Analysis, c_z2: Expr) -> Expr:
    """An integer no smaller than the factor of T^(1/6) in G.3, under either of its i^(b)."""
    T, delta = run.problem.horizon, run.problem.delta
    c_v = constants.c_v(1, 1, 1, 1, T, delta)
    c_k = ceiling(constants.c_k_b(C, ALPHA, c_v, run.problem.c_d, run.C_ub, run.L_J, 1, T, delta))
    levels = max(constants.i_b(T, 1, 1), ceiling(log(T / S(delta)) / 6))
    return (2 * (1 + c_z2) + 1) * (5 * levels + c_k) + 1
