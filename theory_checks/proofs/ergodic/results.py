"""What Coq proves of the Lipschitz theorem, of what it uses, and of the spans of Appendix B."""

from collections.abc import Sequence
from fractions import Fraction as F

import numpy as np

from pzrl_ref import markov
from pzrl_ref.constants import L_J, L_J_weighted, m_star
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import WeightedMetric, table_distance
from theory_checks.proofs.declarations import Tie, Value, reals


def _sticky(q: float) -> list[list[float]]:
    return [[1 - q, q], [1 / 2 - q, 1 / 2 + q]]


def _iterate(P: Sequence[Sequence[float]], r: Sequence[float], i: int, s: int) -> float:
    return float(markov.evaluation_iterates(P, r, i)[i, s])


def _distance(q: float, *actions: float) -> float:
    """Two states of weights 1 − q and q; one policy takes the first two actions, one the rest."""
    rho_A = table_distance(np.abs(np.subtract.outer(actions, actions)))
    metric = WeightedMetric(range(2), [1 - q, q], rho_A)
    return metric(tabular_policy((0, 1)), tabular_policy((2, 3)))


_CHAIN = (reals("1/2 1/2 0"), reals("0 1/4 3/4"), reals("1 0 0"))

TIES = (
    Tie(
        definition="base.Setting.m_star",
        twin=m_star,
        tactic="ergodic.Ties.constant",
        natural=True,
        values=(
            Value(reals("1 1/2"), F(1)),
            Value(reals("1/2 9/10"), F(1)),
            Value(reals("8 1/2"), F(4)),
            Value(reals("125 1/5"), F(4)),
            Value(reals("2 9/10"), F(8)),
        ),
    ),
    Tie(
        definition="ergodic.Definitions.L_J",
        twin=L_J,
        tactic="ergodic.Ties.constant",
        values=(Value(reals("3 5 7 1/3"), F(57, 4)), Value(reals("1/2 1/4 2 1/2"), F(1))),
    ),
    Tie(
        definition="ergodic.Definitions.L_J_weighted",
        twin=L_J_weighted,
        tactic="ergodic.Ties.constant",
        values=(Value(reals("3 5 7 1/3 6/5"), F(171, 10)),),
    ),
    Tie(
        definition="ergodic.Ties.span_of",
        twin=markov.span,
        tactic="ergodic.Ties.spans",
        values=(Value((reals("1 -2 5/2"),), F(9, 2)), Value((reals("4 3"),), F(1))),
    ),
    Tie(
        definition="ergodic.Ties.tv_of",
        twin=markov.total_variation,
        tactic="ergodic.Ties.variation",
        values=(
            Value((reals("1/2 1/2 0"), reals("1/8 1/4 5/8")), F(5, 4)),
            Value((reals("1 0"), reals("0 1")), F(2)),
        ),
    ),
    Tie(
        definition="ergodic.Ties.evaluation_of",
        twin=_iterate,
        tactic="ergodic.Ties.iteration",
        values=(
            Value((_CHAIN, reals("1 0 1/2"), 2, 1), F(3, 8)),
            Value((_CHAIN, reals("1 0 1/2"), 3, 0), F(31, 16)),
        ),
    ),
    Tie(
        definition="ergodic.Ties.gain_of",
        twin=lambda q, *r: markov.gain(_sticky(q), r),
        tactic="ergodic.Ties.two_states",
        values=(Value(reals("3/8 1/2 1"), F(7, 8)),),
    ),
    Tie(
        definition="ergodic.Ties.bias_of",
        twin=lambda q, *r: float(markov.bias(_sticky(q), r)[0]),
        tactic="ergodic.Ties.two_states",
        values=(Value(reals("3/8 1/2 1"), F(-3, 4)), Value(reals("1/4 0 1"), F(-1))),
    ),
    Tie(
        definition="ergodic.Ties.distance_of",
        twin=_distance,
        tactic="ergodic.Ties.two_states",
        values=(Value(reals("1/4 0 5 2 1"), F(5, 2)),),
    ),
)
