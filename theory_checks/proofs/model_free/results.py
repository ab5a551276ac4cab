"""What Coq proves of Algorithm 1 and PZRL-MF, and the ties of its formulas to the Python."""

import math
from collections.abc import Callable
from fractions import Fraction as F

import numpy as np

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants, diameter, index, pzrl_mf
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.zooming import episode_length
from theory_checks.checker.claim import Formal
from theory_checks.paper.model_free.bounds import ZoomingConstants, regret_bound
from theory_checks.proofs.declarations import Argument, Tie, Value, about, reals

RESULTS = (
    Formal(
        statement="model_free.Theorem42.lipschitz_from_assumptions",
        theorem="model_free.EndToEnd.class_is_lipschitz",
        instance="model_free.Instances.a_good_run",
        scope="Theorem 4.1 supplies the Lipschitz gain that these lemmas assume.",
    ),
    Formal(
        statement="model_free.ExistenceStatement.mf_agents_exist",
        theorem="model_free.Existence.some_agent",
        instance="model_free.Instances.a_good_run",
        scope="Under the hypotheses of Theorem 4.2, agents that follow PZRL-MF exist.",
    ),
    Formal(
        statement="model_free.Theorem42.regret_on_finite_mdps",
        theorem="model_free.EndToEnd.finite_regret",
        instance="model_free.OnTwoPolicies.the_regret_is_seldom_large",
        scope="On a finite MDP, Theorem 4.2 bounds the ordinary probability.",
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
        about("10.62801", *_K, 0, 0),
        about("1.863822", *_K, 37, 7),
    ),
    _tie(
        "Ties.index_of",
        _flat(_index),
        about("6.820674", *_K, F(11), 37, 7),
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
        about("12.47306", *_K),
    ),
    _tie(
        "Formulas.c_d_paper",
        constants.c_d_f,
        about("1.666117", F(9), F(3, 2), 1000, F(1, 20)),
    ),
    _tie("Formulas.c_d_corrected", constants.c_d_f_corrected, about("1.209971", 1000, F(1, 20))),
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
        about("1057874", *_K, *reals("0 3 5")),
        about("180973.0", *_K, *reals("3/2 1/7 11")),
    ),
)
