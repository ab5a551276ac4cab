"""A state space with a thin strip, on which the bounds of Appendix A fail."""

from fractions import Fraction

from sympy import Rational

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.model_based.activation_exact import Rule

RULE = Rule(d_S=2, c_d=1, horizon=2**100, delta=Fraction(1, 10))
WIDTH, L_P, ALPHA = Rational(1, 10**40), Rational(1, 2), Rational(1, 4)


def strip_traps(level: int) -> Certificate:
    """The strip stays at level 1, while every other cell reaches `level`."""
    T, half, h = RULE.horizon, Rational(1, 2), Rational(1, 2**level)
    C_eta = constants.C_eta(0, L_P)
    C_V = constants.C_V(2, ALPHA, 1, C_eta, 2, 1)
    c_diam = constants.C_ub(C_eta, C_V, 0, 1)
    needed, cells = RULE.full(level - 1), 4 ** (level - 1)
    x = 2 * (Rational(RULE.delta) / T) ** Rational(9, 2)
    failures = T * WIDTH + Rational(2 * cells, needed) + 2 * T * x
    steps = [
        step(
            f"The assumptions hold with L_r = 1, L_p = {L_P}, L_φ = C_p = 0, C = 2, α = {ALPHA} "
            f"and κ′ = 1. So C_η = {C_eta}, C_V = {C_V} and C_ub = c_diam = {c_diam}. The policy "
            "earns 0, so r̃ is the cell's diameter, clipped or not, and both iterations are one.",
            1 / (half + half * WIDTH) >= 1,
        ),
        step(
            "With probability above 99/100, three things hold at time T − 1. The strip has never "
            f"been entered. Each other cell of level {level - 1} has had half its expected visits, "
            "by Chebyshev's inequality, and so has split. And G^(Model) holds: by Lemma I.2, an "
            "estimate with n bins misses its radius with probability at most (2 (δ/T)^4.5)^n.",
            Rational(T - 2, cells) >= 2 * needed,
            RULE.c_d >= 1,
            x <= Rational(1, 4),
            failures < Rational(1, 100),
        ),
        step(
            "The strip is then a cell of level 1, with the count that it inherited and a radius "
            "above 2. A kernel of the set can stay in it, so the limit is 1/2. That is above "
            f"c_diam diam^(b), as diam^(b) ≤ 2^−{level} + 10^−40. So Lemma A.8, Corollary A.11 and "
            "the sandwich fail.",
            RULE.radius(1, RULE.least(1), 3 * L_P) > 2,
            c_diam * (h + WIDTH) < half,
        ),
        step(
            f"Any other cell collects at most h = 2^−{level} in a step, and enters the strip with "
            "probability at most η/2 ≤ C_η h / 2. So the span of the iterates grows to at least "
            "(1/2 − h) / (C_η h / 2), against the C_V of Lemma A.7 and Corollary A.10.",
            C_eta * h / 2 < 1,
        ),
    ]
    instance = {
        "S": "[0, 1/2) × [0, 1], with the strip [1/2, 1] × [0, 10^−40]",
        "MDP": "uniform next states, a start outside the strip, and r(s, a) = a",
        "φ(s)": 0,
        **RULE.described,
    }
    return violation(instance, steps, (half - h) / (C_eta * h / 2), C_V, argued=True)
