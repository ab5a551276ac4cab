"""`pzrl_ref` gives the values that Coq has proved of the definitions in its theorems."""

import math
from fractions import Fraction

import pytest

from pzrl_ref import constants
from theory_checks.checker.substitution import substituted
from theory_checks.proofs.sources import folders

TIES = {tie.definition: tie for folder in folders() for tie in folder.ties}


def in_python(argument):
    if isinstance(argument, tuple):
        return list(map(in_python, argument))
    return float(argument) if isinstance(argument, Fraction) else argument


def misses(tie):
    found = []
    for value in tie.values:
        ours = tie.twin(*in_python(value.arguments))
        low, high = value.low, value.low if value.high is None else value.high
        rounding = 1e-12 * max(1, abs(low))
        if not low - rounding <= ours <= high + rounding:
            found.append((value, ours))
    return found


@pytest.mark.parametrize("definition", TIES)
def test_the_twin_agrees(definition):
    assert TIES[definition].values
    assert misses(TIES[definition]) == []


@pytest.mark.parametrize(
    ("ours", "faulty", "definition"),
    [
        (constants.m_star, lambda C, a: math.ceil(math.log(C, 1 / a)), "ergodic.Definitions.L_J"),
        (constants.C_eta, lambda L, L_p, C_p: 3 * (1 + (1 + L) * L_p), "model_based.Ties.C_V_at"),
    ],
)
def test_a_tie_catches_a_faulty_formula(ours, faulty, definition):
    with substituted({ours: faulty}):
        assert misses(TIES[definition])
