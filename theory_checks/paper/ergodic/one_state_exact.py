"""With one state, Assumption 2.2 allows C < 1. The printed m* can then be negative."""

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Certificate, step, violation


def one_state_fails(statement: str, C: Rational) -> Certificate:
    """Against 4.1, B.3 or B.6, with α = 1/2. It is valid only if that fails for this C."""
    alpha, L_r, L_p, rewards = Rational(1, 2), 1, 1, (0, 1)
    m = sympy.ceiling(sympy.log(C, 1 / alpha)) + 1
    gap = rewards[1] - rewards[0]
    left, right = {
        "4.1": (gap, L_r + m * L_p / (2 * (1 - alpha))),
        "B.3": (0, m * L_p / (1 - alpha)),
        "B.6": (0, gap * (m + 1) * (2 - alpha) / (1 - alpha)),
    }[statement]
    text = (
        f"Take one state, two actions that are 1 apart and earn {rewards[0]} and {rewards[1]}, "
        f"and the two policies. All laws are equal, so L_r = {L_r}, L_p = {L_p}, κ = 1, C = {C} "
        f"and α = {alpha} meet the assumptions. The printed m* is {m}."
    )
    return violation({"C": C, "alpha": alpha}, [step(text, C > 0, gap <= L_r)], left, right)


def why_C_is_at_least_1(statement: str, depth: int, seed: int) -> list[str]:
    """The certificate, in the form of a claim's evidence."""
    certificate = one_state_fails(statement, Rational(1, 8))
    verdict = "it is false" if certificate.valid else "THIS CERTIFICATE FAILS"
    return [f"Without C ≥ 1 {verdict}. {' '.join(line.text for line in certificate.steps)}"]
