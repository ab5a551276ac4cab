"""What Coq proves of Algorithm 1 and PZRL-MF, and the ties of its formulas to the Python."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction as F

import numpy as np

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants, diameter, index, pzrl_mf
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.zooming import episode_length
from theory_checks.paper.model_free.bounds import ZoomingConstants, regret_bound
from theory_checks.proofs.declarations import Argument, Result, Tie, Value, reals

_ANY_CLASS = "The whole statement, for any class in which the gain is Lipschitz."
_EITHER_ALGORITHM = "The whole statement, for either algorithm and any class, oracle and tie-break."
_BY_CONSTRUCTION = f"{_EITHER_ALGORITHM} An update is defined to end with the class covered."
_ANY_PATH = (
    "The whole bound, though not each step of the reason given for it, for every path on the good "
    "event, any class, oracle and tie-break, and both schedules for the active set."
)
_ANY_LEARNER = (
    "The whole statement, on any state space, for any learner that plays in the episodes of "
    "Algorithm 1."
)
_ANY_AGENT = (
    "The whole statement, on any state space, for both metrics of Theorem 4.1, any oracle and "
    "tie-break, and both schedules. It takes C ≥ 1, and any exponent that bounds the covers. "
    "Every update of the active set must end, and an unplayed policy has an infinite index."
)
_ANY_NUMBERS = "The whole statement, for every real d_z ≥ 0."
_ANY_METRIC = "The whole statement, on any metric space; all infinite counts are taken as equal."
_ANY_ORACLE = "Any state space, given an oracle, and both schedules."
_NEGATION = "The negation, by five points on a circle."

_INSTANCES = {
    _ANY_NUMBERS: "Instances.four_levels",
    _ANY_ORACLE: "Instances.an_oracle",
    _ANY_METRIC: "Packing.pentagon",
    _NEGATION: "Packing.pentagon",
}


def _result(claim: str, statement: str, theorem: str, scope: str, sentence: str) -> Result:
    return Result(
        claim=claim,
        statement=f"model_free.{statement}",
        theorem=f"model_free.{theorem}",
        instance=f"model_free.{_INSTANCES.get(scope, 'Instances.a_good_run')}",
        scope=scope,
        whole=True,
        sentence=sentence,
        negation=scope == _NEGATION,
    )


RESULTS = (
    _result(
        "4.2",
        "Theorem42.theorem_4_2",
        "EndToEnd.regret_rate",
        _ANY_AGENT,
        "With probability 1 − δ, the regret is at most a constant times c_d log(T/δ) "
        "T^(1 − 1/(d_z + 2)).",
    ),
    _result(
        "corrected-mf",
        "Theorem42.corrected_algorithm",
        "EndToEnd.corrected_regret",
        _ANY_AGENT,
        "The good event is likely and the regret has an explicit bound, once c_d "
        "log(T/δ) ≥ log(8T/δ).",
    ),
    _result(
        "D.1",
        "Learners.lemma_D1",
        "Concentration.average_reward_concentrates",
        _ANY_LEARNER,
        "The mean reward of each set of policies stays near its mean gain.",
    ),
    _result(
        "G.1",
        "Learners.proposition_G1",
        "Concentration.fluctuation_bounded",
        _ANY_LEARNER,
        "The fluctuation term of the regret has the printed bound.",
    ),
    _result(
        "covering-invariance.1",
        "Statements.covering_at_every_step",
        "ActiveSet.covers_at_every_step",
        _BY_CONSTRUCTION,
        "If the active set is updated at every step, its balls always cover the class.",
    ),
    _result(
        "covering-invariance.2.corrected",
        "Statements.covering_at_episode_starts",
        "ActiveSet.covers_at_episode_starts",
        _BY_CONSTRUCTION,
        "Under either schedule they cover it when an episode starts.",
    ),
    _result(
        "episode-count.corrected",
        "Statements.episode_count",
        "ActiveSet.episodes_counted",
        _EITHER_ALGORITHM,
        "N plays of a policy take exactly 1 + ⌈log₂ N⌉ episodes.",
    ),
    _result(
        "mf-optimism.corrected",
        "Statements.optimism",
        "Plays.optimistic",
        _ANY_CLASS,
        "If a policy's mean is concentrated, its index is at least every gain in its ball.",
    ),
    _result(
        "mf-index-bound.corrected",
        "Statements.index_bound",
        "Plays.index_bounded",
        _ANY_CLASS,
        "Its index then exceeds its gain by at most (2 + L_J) times its diameter.",
    ),
    _result(
        "E.2",
        "Statements.lemma_E2",
        "Plays.gap_near_the_optimum",
        _ANY_CLASS,
        "If a ball holds an optimal policy, its centre's gap is at most L_J times its radius.",
    ),
    _result(
        "mf-radius-floor.corrected",
        "Statements.radius_floor",
        "Plays.radius_has_a_floor",
        _ANY_PATH,
        "A policy's radius never drops below its gap over 2 (2 + L_J).",
    ),
    _result(
        "E.3.1.corrected",
        "Statements.one_active_in_a_set",
        "Plays.one_active",
        _ANY_PATH,
        "Active policies whose gaps are at least γ are more than γ / (2 (2 + L_J)) apart.",
    ),
    _result(
        "E.3.2.corrected",
        "Statements.plays_bound",
        "Plays.plays_bounded",
        _ANY_PATH,
        "A policy with the gap Δ is played at most 2^(c_k) / Δ² times.",
    ),
    _result(
        "G.2.corrected",
        "Statements.episodes_in_all",
        "Levels.episodes_bounded",
        _ANY_PATH,
        "The number of episodes is bounded, with the sum over levels kept.",
    ),
    _result(
        "regret-sum-mf.1.corrected",
        "Statements.first_link",
        "Levels.term_a_bounded",
        _ANY_PATH,
        "Term (a) of the regret is at most the printed sum over levels.",
    ),
    _result(
        "regret-sum-mf.2",
        "Statements.second_link",
        "Levels.geometric_levels",
        _ANY_NUMBERS,
        "That sum is at most twice its last term.",
    ),
    _result(
        "regret-sum-mf.3.corrected",
        "Statements.third_link",
        "Levels.rounded_levels",
        _ANY_NUMBERS,
        "That gives the power of T, with 2^(d_z + 2) in place of 4.",
    ),
    _result(
        "packing-covering.i",
        "Covers.packing_below_covering",
        "Packing.packing_le_covering",
        _ANY_METRIC,
        "The 2ε-packing number is at most the ε-covering number.",
    ),
    _result(
        "packing-covering.ii",
        "Covers.covering_below_packing_fails",
        "Packing.covering_exceeds_packing",
        _NEGATION,
        "The ε-covering number can exceed the ε-packing number.",
    ),
    _result(
        "packing-covering.ii.corrected",
        "Covers.covering_below_finer_packing",
        "Packing.covering_le_finer_packing",
        _ANY_METRIC,
        "It is at most the ε/2-packing number.",
    ),
    _result(
        "",
        "Theorem42.lipschitz_from_assumptions",
        "EndToEnd.class_is_lipschitz",
        "Any state space, and both metrics.",
        "Theorem 4.1 supplies the Lipschitz gain that these lemmas assume.",
    ),
    _result(
        "",
        "Agents.agents_exist",
        "Existence.some_agent",
        _ANY_ORACLE,
        "On a totally bounded class, agents that follow Algorithm 1 exist.",
    ),
    _result(
        "",
        "Theorem42.regret_on_finite_mdps",
        "EndToEnd.finite_regret",
        "Every finite MDP.",
        "On a finite MDP, Theorem 4.2 bounds the ordinary probability.",
    ),
)


def _flat(formula: Callable[..., float]) -> Callable[..., float]:
    """A formula whose last argument is the agent's constants, with Coq's order of arguments."""

    def twin(
        C: float, alpha: float, c_d: float, L_J: float, delta: float, T: int, *rest: float
    ) -> float:
        k = ModelFreeConstants(C=C, alpha=alpha, c_d=c_d, L_J=L_J, horizon=T, delta=delta)
        return formula(*rest, k)

    return twin


def _index(total_reward: float, plays: int, episodes: int, k: ModelFreeConstants) -> float:
    value = index(total_reward, plays, episodes, k)
    return -1 if value == math.inf else value


def _lone_episodes(steps: int) -> int:
    k = ModelFreeConstants(C=1, alpha=0.5, c_d=1, L_J=1, horizon=steps, delta=0.5)
    space = PolicySpace([tabular_policy([0])], SupMetric([0]))
    agent = pzrl_mf(space, k, np.random.default_rng(0))
    for _ in range(steps):
        agent.act(0)
        agent.observe(0, 0)
    return len(agent.episodes)


def _about(digits: str, *arguments: Argument) -> Value:
    """To within one unit in the last place."""
    value, unit = F(digits), F(10) ** int(Decimal(digits).as_tuple().exponent)
    return Value(arguments, value - unit, value + unit)


def _tie(name: str, twin: Callable[..., float], *values: Value, natural: bool = False) -> Tie:
    return Tie(
        definition=f"model_free.{name}",
        twin=twin,
        tactic="model_free.Ties.formula",
        values=values,
        natural=natural,
    )


_K: tuple[Argument, ...] = (*reals("3/2 1/3 7/5 5/2 1/20"), 1000)

TIES = (
    _tie(
        "Ties.diameter_of",
        _flat(diameter),
        _about("10.62801", *_K, 0, 0),
        _about("1.863822", *_K, 37, 7),
    ),
    _tie(
        "Ties.index_of",
        _flat(_index),
        _about("6.820674", *_K, F(11), 37, 7),
        Value((*_K, F(0), 0, 0), F(-1)),
    ),
    _tie(
        "Algorithm.episode_length",
        episode_length,
        Value((0,), F(1)),
        Value((37,), F(37)),
        natural=True,
    ),
    _tie(
        "Ties.lone_episodes",
        _lone_episodes,
        *(Value((t,), F(count)) for t, count in [(1, 1), (2, 2), (16, 5), (17, 6)]),
        natural=True,
    ),
    _tie("Ties.c_z_of", lambda L_J: constants.c_z(0, L_J), Value(reals("5/2"), F(9))),
    _tie(
        "Ties.c_k_of",
        _flat(lambda k: constants.c_k_f(k.C, k.alpha, k.L_J, k.c_d, k.horizon, k.delta)),
        _about("12.47306", *_K),
    ),
    _tie(
        "Formulas.c_d_paper",
        constants.c_d_f,
        _about("1.666117", F(9), F(3, 2), 1000, F(1, 20)),
    ),
    _tie("Formulas.c_d_corrected", constants.c_d_f_corrected, _about("1.209971", 1000, F(1, 20))),
    _tie(
        "Formulas.gap_levels",
        lambda T, d_z: constants.gap_levels(T, constants.d_eff_f(d_z)),
        Value((1000, F(0)), F(5)),
        Value((1030, F(1, 2)), F(5)),
        Value((1000, F(3, 2)), F(3)),
        natural=True,
    ),
    _tie(
        "Ties.regret_bound_of",
        _flat(lambda d_z, c_z1, c_z2, k: regret_bound(ZoomingConstants(d_z, c_z1, c_z2), k)),
        _about("1057874", *_K, *reals("0 3 5")),
        _about("180973.0", *_K, *reals("3/2 1/7 11")),
    ),
)
