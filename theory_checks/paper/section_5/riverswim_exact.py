"""The constant action 1 is optimal in RiverSwim: its bias h meets the optimality inequality."""

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Proof, step

MAX_VARIANCE = 16


def optimality_proof() -> Proof:
    """For all policies, and every variance of the noise up to `MAX_VARIANCE`."""
    s, a, b, y, z = sympy.symbols("s a b y z", real=True)
    span, n = sympy.symbols("span n", positive=True)
    x = sympy.Symbol("x", nonnegative=True)  # x/(1 + x) runs through [0, 1)
    small, half = Rational(1, 200), Rational(1, 2)
    falling, rising = small * ((s - 6) / 6) ** 4, half * (s / 6) ** 4
    of_action = small * ((a - 1) / 2) ** 4 + half * ((a + 1) / 2) ** 4
    left, right = 2 * (1 - a) / 5, 2 * (1 + a) / 5
    moving = right.subs(a, 1)
    mean_square = moving * (half**2 + Rational(MAX_VARIANCE, 16))
    drift = moving * half - mean_square / 4
    advantage = small * 7 / drift
    loss = (of_action.subs(a, 1) - of_action).subs(a, 1 - 2 * b)
    return Proof(
        (
            step(
                "The noise is symmetric, so a stroke is ±1/2 + Z with one Z for both directions, "
                "and the chance of staying is the same for every action. With shared draws, a "
                "swimmer who plays 1 and starts upstream of another stays so, until they meet.",
                sympy.simplify(left + right) == moving,
                left.subs(a, 1) == 0,
                (half + z) - (-half + z) > 0,
            ),
            step(
                "Under action 1 a step Y has mean 2/5. Let V be 7 − s below the top and 0 at it. "
                f"As (Y − 1)⁺ ≤ Y²/4, V falls by {drift} a step in the mean, for any variance up "
                f"to {MAX_VARIANCE}. So two such swimmers meet, at the top if not before, within "
                f"{7 / drift} steps in the mean.",
                sympy.expand(y**2 / 4 - (y - 1) - (y / 2 - 1) ** 2) == 0,
                drift > 0,
            ),
            step(
                "In s, the reward is a rising term plus a falling one of range 1/200. So the "
                f"bias h of action 1 is bounded, and h(x) − h(y) ≤ {advantage} whenever x ≤ y.",
                rising.diff(s).subs(s, x).is_nonnegative,
                sympy.expand(falling.diff(s).subs(s, 6 - x)).is_nonpositive,
                falling.subs(s, 0) - falling.subs(s, 6) == small,
            ),
            step(
                "Playing a = 1 − 2b once, with b in [0, 1], loses at least 99b/200 in reward. It "
                f"turns a stroke round with probability 4b/5, which gains at most {advantage} in "
                "h. The loss is the larger.",
                sympy.factor((loss - Rational(99, 200) * b).subs(b, x / (1 + x))).is_nonnegative,
                sympy.expand(left.subs(a, 1 - 2 * b)) == moving * b,
                moving * advantage < Rational(99, 200),
            ),
            step(
                "So r + Ph ≤ J + h for every state and action, where J is the gain of action 1. "
                "Summed over n steps of any policy, the mean reward is at most J + sp(h) / n. As h "
                "is bounded, no policy gains more than J.",
                sympy.limit(span / n, n, sympy.oo) == 0,
            ),
        ),
        argued=True,
    )
