"""Certificates against two bounds on the size of a union over levels."""

import sympy

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact.constants import ceiling_log


def too_many_centres(horizon: int, d_eff: int) -> Certificate:
    """On a ladder with one policy at each level of gap, so that d_z = 0 and c_z1 = 1."""
    levels = ceiling_log(horizon, 2**d_eff)
    gaps = [sympy.Rational(2, 2**i) for i in range(1, levels + 1)]
    in_level = [sum(bool(gap / 2 < other <= gap) for other in gaps) for gap in gaps]
    steps = [
        step(
            "Each gap is half the one before, so no Φ_γ holds two policies. The class is finite, "
            "so d_z = 0, and c_z1 = 1 serves whatever c_z is.",
            set(in_level) == {1},
        ),
        step(
            f"The analysis follows {levels} levels, and each needs one centre.",
            2 ** ((levels - 1) * d_eff) < horizon <= 2 ** (levels * d_eff),
        ),
    ]
    actions = [1, *(1 - gap for gap in gaps)]
    instance = {"MDP": "r(s, a) = a", "constant actions": actions, "T": horizon, "d_eff": d_eff}
    return violation(instance, steps, sum(in_level), sympy.Integer(2), argued=True)


def too_many_cells(horizon: int, d_S: int) -> Certificate:
    """With d_A = 1 and d_z = 0."""
    d, d_eff = d_S + 1, 2 * d_S + 3
    levels = ceiling_log(horizon, 2**d_eff)
    steps = [
        step(f"i^(b) = {levels}.", 2 ** ((levels - 1) * d_eff) < horizon <= 2 ** (levels * d_eff))
    ]
    cells = sum(2 ** (i * d) for i in range(levels + 1))
    instance = {"d_S": d_S, "d_A": 1, "d_z": 0, "T": horizon}
    return violation(instance, steps, cells, 2 * horizon ** sympy.Rational(d, d_eff))
