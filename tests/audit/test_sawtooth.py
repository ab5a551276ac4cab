"""The counterexample to Corollary 4.8."""

from dataclasses import replace

import pytest

from pzrl_ref.policies.size import covering_number
from theory_checks.checker.verdicts import judge
from theory_checks.paper.parameterized.dimension import SAWTOOTH_MDP
from theory_checks.paper.registry import select
from theory_checks.testing import Verdict, substituted


def test_the_sawtooth_mdp_has_the_gain_of_its_certificate():
    mdp = SAWTOOTH_MDP
    assert mdp.gain(mdp.policy_class().policy((0.3, 0.9))) == pytest.approx(1 / 2 - 0.09 / 18)


def test_two_policies_on_one_side_of_a_tooth_are_no_counterexample():
    [search] = select(["4.8"])[0].searches
    assert search.measure((1 / 256.25, 1 / 256.250001)).holds


def test_the_sawtooth_is_no_counterexample_to_a_cover_that_ignores_its_scale():
    [claim] = select(["4.8"])
    with substituted({covering_number: lambda distances, eps: len(distances)}):
        assert judge(replace(claim, correction=None)).verdict is Verdict.INCONCLUSIVE
