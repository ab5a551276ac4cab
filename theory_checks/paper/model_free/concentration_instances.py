"""Chains on which a mean strays far, and the exact probability that it does."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.spaces import Vector
from theory_checks.paper.model_free.trial_exact import FAIR_COIN, Arm, Path, Trial
from theory_checks.paper.model_free.trial_instances import STATE, fractions, in_order, sticky


def lone_chain(
    rises: tuple[Fraction, Fraction], horizon: int, delta: Fraction, d_z: Fraction = Fraction(0)
) -> Trial:
    """One policy plays throughout, and earns the state. A better one in its ball gives it a gap.

    The path serves only to count the episodes, which are the same on every path.
    """
    better = Arm(Fraction(1, 16), (Fraction(1), Fraction(1)), rises)
    trial = in_order([Arm(Fraction(0), STATE, rises), better], horizon)
    return replace(trial, delta=delta, d_z=d_z, path=Path.STUCK)


def lone_chains() -> st.SearchStrategy[Trial]:
    """Chains that are memoryless, sticky, alternating or lopsided."""
    rises = st.tuples(fractions("1/2", "3/8", "7/16"), fractions("1/2", "5/8", "3/8"))
    deltas, dimensions = fractions("1/2", "9/10", "1/10"), fractions("0", "2", "1/2", "4")
    return st.builds(lone_chain, rises, st.integers(160, 200), deltas, dimensions)


LONE_CHAINS = (
    lone_chain(FAIR_COIN, 256, Fraction(1, 10**6), d_z=Fraction(2)),
    lone_chain(sticky(Fraction(9, 10)), 256, Fraction(1, 10)),
)


def _tug_of_war(policies: int) -> Trial:
    """Each policy leads to one state and earns 1 there; the next is paid in the other.

    They are so far apart that each is played once, in turn, and so nothing is ever earned.
    """
    zero, one = STATE
    kinds = (STATE, (one, one)), ((one, zero), (zero, zero))
    trial = in_order((Arm(Fraction(16 * j), *kinds[j % 2]) for j in range(policies)), policies)
    return replace(trial, delta=Fraction(1, 1000))


TUG_OF_WAR = _tug_of_war(80)


def chance_of_leaving(arm: Arm, gain: float, lowest: Vector, highest: Vector) -> float:
    """P(Σ_(1 ≤ t ≤ τ) J − s_t is outside its limits for some τ ≥ 1), from s_0 = 0, in full."""
    rise_0, rise_1 = map(float, arm.rises)
    moves = np.array([[1 - rise_0, 1 - rise_1], [rise_0, rise_1]])
    visits = np.arange(len(lowest) + 1)
    sums = visits[1:, None] * gain - visits
    outside = (sums < lowest[:, None]) | (sums > highest[:, None])
    law, left = np.zeros((2, len(visits))), 0.0  # of the state and the visits to state 1
    law[0, 0] = 1
    for gone in outside:
        law = moves @ law
        law[1, 1:], law[1, 0] = law[1, :-1].copy(), 0
        left += float(law[:, gone].sum())
        law[:, gone] = 0
    return left
