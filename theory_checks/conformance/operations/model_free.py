"""PZRL-MF, Algorithm 1 and regret."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pzrl_ref import model_free, zooming
from pzrl_ref import regret as regrets
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.events import EpisodeStarted
from pzrl_ref.policies.covering import GridOracle
from theory_checks.conformance.arguments import (
    Arguments,
    Count,
    IndexValue,
    NonNegative,
    Number,
    Numbers,
    OpenUnit,
    Positive,
    PositiveCount,
    Some,
    Steps,
)
from theory_checks.conformance.operation import (
    Operation,
    extending,
    one_of,
    require_length,
    require_positions,
)
from theory_checks.conformance.operations.policies import Distances, space_of

_TIE = 1e-9


class Episode(Arguments):
    t: Count
    policy: Count
    length: PositiveCount


def _constants(
    C: float, alpha: float, c_d: float, L_J: float, T: int, delta: float
) -> model_free.ModelFreeConstants:
    return model_free.ModelFreeConstants(C=C, alpha=alpha, c_d=c_d, L_J=L_J, horizon=T, delta=delta)


@Operation
def diam_f(
    C: Positive,
    alpha: OpenUnit,
    c_d: Positive,
    T: PositiveCount,
    delta: OpenUnit,
    N: Count,
    K: Count,
) -> object:
    """The model-free diameter of Section 3.1."""
    return model_free.diameter(N, K, _constants(C, alpha, c_d, 0, T, delta))


@extending(diam_f)
def index_f(L_J: NonNegative, total_reward: Number, **args: Any) -> object:
    """The model-free index of Section 3.1."""
    N, K = args.pop("N"), args.pop("K")
    return model_free.index(total_reward, N, K, _constants(L_J=L_J, **args))


@Operation
def episode_length(N: Count) -> object:
    """H_k of Algorithm 1."""
    return zooming.episode_length(N)


def _maximal(indices: Some[IndexValue]) -> list[object]:
    return [place for place, index in enumerate(indices) if index >= max(indices) - _TIE]


@one_of(_maximal)
def choose_policy(indices: Some[IndexValue]) -> object:
    """The place of a largest index."""
    return zooming.choose(np.array(indices))


def _run(
    order: Sequence[int],
    distances: Distances,
    rewards: Numbers,
    k: model_free.ModelFreeConstants,
    every_step: bool,
) -> object:
    space = space_of(distances)
    require_length(len(space), "policy", rewards=rewards)
    agent = zooming.Zooming(
        space.policies,
        GridOracle(space, order),
        lambda _: model_free.ModelFreeEstimator(k),
        every_step=every_step,
    )
    for _ in range(k.horizon):
        agent.observe(rewards[agent.act(0)], 0)
    return {
        "episodes": [{"t": e.t, "policy": e.policy, "length": e.length} for e in agent.episodes]
    }


def _runs(
    distances: Distances, rewards: Numbers, every_step: bool, T: int, **others: float
) -> Iterator[object]:
    """One run for each order of activation. The requests sent hold no tie between indices."""
    k = model_free.ModelFreeConstants(horizon=T, **others)
    for order in itertools.permutations(range(len(rewards))):
        yield _run(order, distances, rewards, k, every_step)


@one_of(_runs)
def run_f(
    distances: Distances,
    rewards: Numbers,
    C: Positive,
    alpha: OpenUnit,
    c_d: Positive,
    L_J: NonNegative,
    T: Steps,
    delta: OpenUnit,
    every_step: bool,
) -> object:
    """The episodes of PZRL-MF when each policy always earns the same reward."""
    k = _constants(C, alpha, c_d, L_J, T, delta)
    return _run(range(len(distances)), distances, rewards, k, every_step)


@Operation
def regret(
    rewards: Numbers, episodes: Some[Episode], gains: Numbers, optimal_gain: Number
) -> object:
    """Regret (Section 2) and its two terms (Appendix G)."""
    require_positions(len(gains), episodes=[e.policy for e in episodes])
    ends = [e.t + e.length for e in episodes]
    if [e.t for e in episodes] != [0, *ends[:-1]] or ends[-1] < len(rewards):
        raise InvalidInputError("episodes must follow one another from step 0 to the last reward")
    events = [
        EpisodeStarted(e.t, number, e.policy, e.length, index=0, diameter=0)
        for number, e in enumerate(episodes, 1)
    ]
    terms = regrets.regret_terms(np.array(rewards), events, gains.__getitem__, optimal_gain)
    return {
        "regret": regrets.regret(np.array(rewards), optimal_gain),
        "suboptimality": terms.suboptimality,
        "fluctuation": terms.fluctuation,
    }
