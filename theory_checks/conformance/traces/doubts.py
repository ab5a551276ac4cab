"""The account of a policy of PZRL-MB, for a port in 32-bit floats.

A *doubt* is a coordinate within rounding of a cell's boundary, or a count within rounding of
N_max. The port may decide it either way, but always alike. Beside our own estimate we keep one for
each doubt, with that doubt decided the other way, and take the effects of doubts to add. A doubt is
settled once a diameter or index in the trace fits only one way.
"""

import math
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pzrl_ref.errors import LimitError
from pzrl_ref.model_based import Cell, Knowledge, ModelBasedConstants, n_max, optimistic_reward
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.spaces import Point
from pzrl_ref.zooming import Assessment
from theory_checks.conformance.precision import FORMULA, error_of_limit, rounded
from theory_checks.conformance.traces.accounts import Account, Standing
from theory_checks.conformance.traces.blur import Blur
from theory_checks.conformance.traces.index_parts import IndexParts, parts_of
from theory_checks.conformance.traces.ranges import Range, Slack
from theory_checks.conformance.traces.world import AnyPolicy

MAX_DOUBTS = 64
"""Open at one time, for one policy."""

_IN_THE_MAP = 6
_IN_N_MAX = 12
_IN_A_STATIONARY_LAW = 256
"""Roundings."""


@dataclass(frozen=True)
class _Boundary:
    """A coordinate of the unit cube, and a value just across the boundary next to it."""

    axis: int
    value: float
    across: float


@dataclass(frozen=True)
class _Split:
    """The factor on c_d that carries N_max across a whole number."""

    factor: float


_Doubt = _Boundary | _Split


class _Reading:
    """One partition, with these doubts decided against us, and an estimator for each leaning."""

    def __init__(
        self,
        leanings: Iterable[tuple[AnyPolicy, Knowledge[float]]],
        k: ModelBasedConstants,
        against: Iterable[_Doubt],
    ) -> None:
        self._moved: dict[tuple[int, float], float] = {}
        for doubt in against:
            if isinstance(doubt, _Split):
                k = replace(k, c_d=k.c_d * doubt.factor)
            else:
                self._moved[doubt.axis, doubt.value] = doubt.across
        self.estimators = [ModelBasedEstimator(policy, known, k) for policy, known in leanings]
        self.partition = self.estimators[0].partition
        for estimator in self.estimators:
            estimator.partition = self.partition
        self.last: list[Assessment] = []

    def record(self, state: Point, next_state: Point) -> None:
        if self._moved:
            state, next_state = self._placed(state), self._placed(next_state)
        self.partition.record(state, next_state)

    def assess(self, plays: int, episodes: int) -> None:
        self.last = [estimator.assess(plays, episodes) for estimator in self.estimators]

    def _placed(self, point: Point) -> Point:
        return tuple(
            [self._moved.get(coordinate, coordinate[1]) for coordinate in enumerate(point)]
        )


class RoundedModelBasedAccount(Account):
    def __init__(
        self,
        policy: AnyPolicy,
        known: Knowledge[float],
        k: ModelBasedConstants,
        slack: Slack,
        blur: Blur,
    ) -> None:
        self._policy, self._known, self._k, self._slack, self._blur = policy, known, k, slack, blur
        self._leanings = [(policy, known), self._leaning(upward=False), self._leaning(upward=True)]
        self._margins = np.array(
            [rounded(_IN_THE_MAP) * (abs(a) + abs(b)) / (b - a) for a, b in known.box.sides]
        )
        self._transitions = array("d")  # in the unit cube, end to end
        self._plays_after: dict[int, int] = {}  # by the number of the policy's episodes
        self._in_diameter_after: dict[int, float] = {}
        self._searched = (0, 0)  # a level, and a number of transitions
        self._settled: dict[_Doubt, bool] = {}  # true if against us
        self._ours = self._replayed(self._leanings)
        self._open: dict[_Doubt, _Reading] = {}

    def record(self, state: Any, reward: float, next_state: Any) -> None:
        state, next_state = self._known.box.to_unit(state), self._known.box.to_unit(next_state)
        self._transitions.extend(state + next_state)
        for reading in (self._ours, *self._open.values()):
            reading.record(state, next_state)

    def assess(self, plays: int, episodes: int) -> Standing:
        self._plays_after[episodes] = plays
        for doubt in self._doubts(plays):
            if doubt not in self._settled and doubt not in self._open:
                if len(self._open) == MAX_DOUBTS:
                    raise LimitError(
                        f"more than {MAX_DOUBTS} states of one policy lie within 32-bit rounding "
                        "of a cell's boundary; verify a shorter run"
                    )
                self._open[doubt] = self._replayed(self._leanings[:1], doubt)
        for reading in (self._ours, *self._open.values()):
            reading.assess(plays, episodes)
        self._undoubted = self._with_rounding(episodes)
        return self._standing(self._open)

    def narrowed(self, diameter: float | None, index: float | None) -> Standing | None:
        def fits(standing: Standing, shift: Assessment) -> bool:
            return (diameter is None or standing.diameter.holds(diameter - shift.diameter)) and (
                index is None or standing.index.holds(index - shift.index)
            )

        found = {}
        for doubt in self._open:
            others = self._standing(self._open.keys() - {doubt})
            with_us, against = fits(others, Assessment(0, 0)), fits(others, self._effect(doubt))
            if not (with_us and against):
                found[doubt] = against
        if not found:
            return None
        self._settled |= found
        self._open = {doubt: reading for doubt, reading in self._open.items() if doubt not in found}
        if any(found.values()):
            self._ours, self._open, self._searched = self._replayed(self._leanings), {}, (0, 0)
        episodes, plays = max(self._plays_after.items())
        return self.assess(plays, episodes)

    def parts(self) -> list[IndexParts]:
        each = zip(self._ours.estimators, self._ours.last, self._leanings, strict=True)
        return [parts_of(ours, last, policy.lipschitz, self._k) for ours, last, (policy, _) in each]

    @property
    def in_doubt(self) -> bool:
        return bool(self._open)

    def _leaning(self, *, upward: bool) -> tuple[AnyPolicy, Knowledge[float]]:
        """The least or the largest L_φ and rewards of a right port. The index grows with both."""
        w, undecided, exact = self._policy.parameters, self._blur.undecided, self._known.reward

        def reward(state: Point, action: float) -> float:
            if undecided and undecided(w, np.array(state)):
                return (max if upward else min)(exact(state, 0.0), exact(state, 1.0))
            return exact(state, action)

        lipschitz = self._blur.lipschitz_range(w)[upward]
        return replace(self._policy, lipschitz=lipschitz), replace(self._known, reward=reward)

    def _replayed(
        self, leanings: list[tuple[AnyPolicy, Knowledge[float]]], *doubts: _Doubt
    ) -> _Reading:
        settled = [doubt for doubt, against in self._settled.items() if against]
        reading = _Reading(leanings, self._k, [*settled, *doubts])
        pairs, done = np.reshape(self._transitions, (-1, 2, len(self._margins))), 0
        for episodes, plays in self._plays_after.items():
            for state, next_state in pairs[done:plays].tolist():
                reading.record(tuple(state), tuple(next_state))
            if self._k.at_most_halve:  # only then does an estimator remember being assessed
                reading.assess(plays, episodes)
            done = plays
        return reading

    def _doubts(self, plays: int) -> Iterator[_Doubt]:
        d, k = len(self._margins), self._k
        readings = (self._ours, *self._open.values())
        finest = max(reading.partition.active()[-1].cell.level for reading in readings)
        for level in range(finest + 1):
            count = n_max(Cell(level, (0,) * d), k.c_d, k.horizon, k.delta)
            for factor in (1 - rounded(_IN_N_MAX), 1 + rounded(_IN_N_MAX)):
                ours, other = math.ceil(count), math.ceil(count * factor)
                if ours != other and min(ours, other) <= plays:
                    yield _Split(factor)
        done = self._searched[1] if self._searched[0] == finest else 0
        self._searched = (finest, plays)
        points = np.reshape(self._transitions[2 * d * done :], (-1, d))
        boundaries = np.round(points * 2**finest) / 2**finest
        near = (np.abs(points - boundaries) <= self._margins) & (boundaries % 1 > 0)
        for row, axis in np.argwhere(near).tolist():
            value, boundary = float(points[row, axis]), float(boundaries[row, axis])
            across = boundary if value < boundary else math.nextafter(boundary, 0)
            yield _Boundary(axis, value, across)

    def _with_rounding(self, episodes: int) -> Standing:
        """Our own reading, from its least leaning to its largest, with the iterations' error."""
        k, box, model = self._k, self._known.box, self._ours.estimators[0].model()
        ours, least, largest = self._ours.last

        def reward(point: Point) -> float:
            state = box.from_unit(point)
            return self._known.reward(state, self._policy.act(state))

        if k.diameter_form == "exact":
            in_diameter = rounded(_IN_A_STATIONARY_LAW + len(model.grid.cells))
        else:
            divisor = 1.0 if k.diameter_form == "undivided" else k.c_diam
            in_diameter = error_of_limit(model.confidence, model.grid.diameters) / divisor
        if k.at_most_halve:
            in_diameter = max(in_diameter, self._in_diameter_after.get(episodes - 1, 0.0) / 2)
            self._in_diameter_after[episodes] = in_diameter
        optimistic = optimistic_reward(model.grid, reward, self._policy.lipschitz, k.L_r)
        if k.clip_reward:
            optimistic = np.minimum(optimistic, 1.0)
        in_gain = error_of_limit(model.confidence, optimistic) + self._blur.of_reward(box.high)
        in_index = in_gain + k.L_J * (in_diameter + rounded(FORMULA) * ours.diameter)
        return Standing(
            _spanning(
                self._slack.of_diameter(ours.diameter, in_diameter),
                [least.diameter - ours.diameter, largest.diameter - ours.diameter],
            ),
            _spanning(
                self._slack.of_index(ours.index, in_index),
                [least.index - ours.index, largest.index - ours.index],
            ),
        )

    def _effect(self, doubt: _Doubt) -> Assessment:
        ours, other = self._ours.last[0], self._open[doubt].last[0]
        return Assessment(other.diameter - ours.diameter, other.index - ours.index)

    def _standing(self, doubts: Iterable[_Doubt]) -> Standing:
        effects = list(map(self._effect, doubts))
        return Standing(
            _spanning(self._undoubted.diameter, [effect.diameter for effect in effects]),
            _spanning(self._undoubted.index, [effect.index for effect in effects]),
        )


def _spanning(allowed: Range, shifts: list[float]) -> Range:
    """With room for any of the shifts, or all."""
    return allowed.stretched(sum(-x for x in shifts if x < 0), sum(x for x in shifts if x > 0))
