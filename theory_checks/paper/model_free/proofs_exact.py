"""The algebraic statements about PZRL-MF, for all values."""

import sympy

from theory_checks.checker.derivation import Proof, step


def index_bound_proof() -> Proof:
    gain = sympy.Symbol("J", real=True)
    L_J, diameter, slack = sympy.symbols("L_J diam u", nonnegative=True)
    index = (gain + diameter - slack) + (1 + L_J) * diameter
    room = sympy.expand(gain + (2 + L_J) * diameter - index)
    return Proof(
        (
            step(
                "By hypothesis the mean reward is J + diam − u with u ≥ 0. The index adds "
                "(1 + L_J) diam, and so falls short of J + (2 + L_J) diam by u.",
                room == slack,
                room >= 0,
            ),
        )
    )


def episode_count_proof() -> Proof:
    earlier = sympy.Symbol("j", nonnegative=True, integer=True)
    plays = 2**earlier
    return Proof(
        (
            step("A policy's first episode has 1 ∨ 0 = 1 step.", sympy.Max(1, 0) == 2**0),
            step(
                "If K episodes leave it with N = 2^(K − 1) plays, which is at least 1, the next "
                "has N steps and leaves 2^K.",
                earlier >= 0,
                sympy.simplify(plays + plays - 2 ** (earlier + 1)) == 0,
            ),
            step(
                "So within episode K + 1, log₂ N lies in (K − 1, K], and its ceiling is K.",
                sympy.simplify(sympy.log(plays, 2) - earlier) == 0,
                sympy.simplify(sympy.log(2 * plays, 2) - earlier) == 1,
            ),
        )
    )
