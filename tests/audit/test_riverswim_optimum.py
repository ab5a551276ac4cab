"""The claim that the constant action 1 is optimal in RiverSwim."""

from pzrl_ref.mdp.riverswim import RiverSwim
from theory_checks.checker.search import first_violation
from theory_checks.paper.registry import select
from theory_checks.paper.section_5 import riverswim_exact as riverswim
from theory_checks.testing import substituted


def test_the_riverswim_proof_fails_for_much_louder_noise(monkeypatch):
    monkeypatch.setattr(riverswim, "MAX_VARIANCE", 27)
    assert not riverswim.optimality_proof().valid


def test_a_reward_for_swimming_the_other_way_is_caught():
    [claim], reward = select(["riverswim-optimum"]), RiverSwim.reward
    with substituted({reward: lambda river, state, action: reward(river, state, -action)}):
        assert first_violation(claim.searches[0], 1, 0, shrink=False)
