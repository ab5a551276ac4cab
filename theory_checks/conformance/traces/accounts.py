"""The verifier's account of an active policy: the reference's estimator, with ranges."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from pzrl_ref.model_based import Knowledge, ModelBasedConstants
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_free import ModelFreeConstants, ModelFreeEstimator
from theory_checks.conformance.precision import FORMULA, UNIT_ROUNDOFF, rounded
from theory_checks.conformance.traces.index_parts import IndexParts, parts_of
from theory_checks.conformance.traces.ranges import Range, Slack
from theory_checks.conformance.traces.world import AnyPolicy


@dataclass(frozen=True)
class Standing:
    diameter: Range
    index: Range


class Account(ABC):
    @abstractmethod
    def record(self, state: Any, reward: float, next_state: Any) -> None: ...

    @abstractmethod
    def assess(self, plays: int, episodes: int) -> Standing: ...

    def narrowed(self, diameter: float | None, index: float | None) -> Standing | None:
        """The last standing anew, if the port's values show how it rounded something."""
        return None

    def parts(self) -> list[IndexParts]:
        """Of the last index of PZRL-MB: ours, then those for other right values of L_φ."""
        return []

    @property
    def in_doubt(self) -> bool:
        """Whether a right port may have other cells or counts."""
        return False


class ModelFreeAccount(Account):
    def __init__(self, k: ModelFreeConstants, slack: Slack) -> None:
        self._estimator = ModelFreeEstimator(k)
        self._slack = slack
        self._in_formula = rounded(FORMULA + 1 / (1 - k.alpha))
        self._size = 0.0  # no partial sum of the rewards is larger
        self._in_total = 0.0

    def record(self, state: Any, reward: float, next_state: Any) -> None:
        """Each addition rounds the whole total, so the mean's error grows with the plays."""
        self._estimator.record(state, reward, next_state)
        self._size += abs(reward)
        self._in_total += UNIT_ROUNDOFF * (self._size + self._in_total)

    def assess(self, plays: int, episodes: int) -> Standing:
        ours, n = self._estimator.assess(plays, episodes), max(1, plays)
        bonus = ours.index - self._estimator.total_reward / n
        in_index = self._in_total / n + self._in_formula * (self._size / n + bonus)
        return Standing(
            self._slack.of_diameter(ours.diameter, self._in_formula * ours.diameter),
            self._slack.of_index(ours.index, in_index),
        )


class ModelBasedAccount(Account):
    """For a port in 64-bit floats, which must round as we do wherever a formula jumps."""

    def __init__(
        self, policy: AnyPolicy, known: Knowledge[float], k: ModelBasedConstants, slack: Slack
    ) -> None:
        self._estimator = ModelBasedEstimator(policy, known, k)
        self._L_phi, self._k, self._slack = policy.lipschitz, k, slack

    def record(self, state: Any, reward: float, next_state: Any) -> None:
        self._estimator.record(state, reward, next_state)

    def assess(self, plays: int, episodes: int) -> Standing:
        self._last = ours = self._estimator.assess(plays, episodes)
        return Standing(
            self._slack.of_diameter(ours.diameter),
            self._slack.of_index(ours.index, rounded(FORMULA)),
        )

    def parts(self) -> list[IndexParts]:
        return [parts_of(self._estimator, self._last, self._L_phi, self._k)]
