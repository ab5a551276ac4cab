"""The account of a policy of PZRL-MB, for a port in 32-bit floats.

A *doubt* is a coordinate within rounding of a cell's boundary, or a count within rounding of
N_max. The port may decide it either way, but always alike. Beside our own estimate we keep one for
each doubt, with that doubt decided the other way, and take the effects of doubts to add. A doubt is
settled once a diameter or index in the trace fits only one way.
"""

import itertools
import math
from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pzrl_ref.errors import LimitError
from pzrl_ref.model_based import Cell, Knowledge, Model, ModelBasedConstants, index, n_max
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_based.model import index_reward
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
    """One partition, with these doubts decided against us, and an estimator for each policy."""

    def __init__(
        self,
        policies: Iterable[AnyPolicy],
        known: Knowledge[float],
        k: ModelBasedConstants,
        against: Iterable[_Doubt],
    ) -> None:
        self._moved: dict[tuple[int, float], float] = {}
        for doubt in against:
            if isinstance(doubt, _Split):
                k = replace(k, c_d=k.c_d * doubt.factor)
            else:
                self._moved[doubt.axis, doubt.value] = doubt.across
        self.estimators = [ModelBasedEstimator(policy, known, k) for policy in policies]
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
        # Ours, then with the least and the largest L_φ. Diameter and index grow with it.
        extremes = [x for x in blur.lipschitz_range(policy.parameters) if x != policy.lipschitz]
        self._policies = [policy, *(replace(policy, lipschitz=L_phi) for L_phi in extremes)]
        self._margins = np.array(
            [rounded(_IN_THE_MAP) * (abs(a) + abs(b)) / (b - a) for a, b in known.box.sides]
        )
        self._transitions = array("d")  # in the unit cube, end to end
        self._plays_after: dict[int, int] = {}  # by the number of the policy's episodes
        self._in_diameter_after: dict[int, float] = {}
        self._searched = (0, 0)  # a level, and a number of transitions
        self._settled: dict[_Doubt, bool] = {}  # true if against us
        self._ours = self._replayed(self._policies)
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
                self._open[doubt] = self._replayed(self._policies[:1], doubt)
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
            self._ours, self._open, self._searched = self._replayed(self._policies), {}, (0, 0)
        episodes, plays = max(self._plays_after.items())
        return self.assess(plays, episodes)

    def parts(self) -> list[IndexParts]:
        each = zip(self._ours.estimators, self._ours.last, self._policies, strict=True)
        return [parts_of(ours, last, policy.lipschitz, self._k) for ours, last, policy in each]

    @property
    def in_doubt(self) -> bool:
        return bool(self._open)

    def _replayed(self, policies: list[AnyPolicy], *doubts: _Doubt) -> _Reading:
        settled = [doubt for doubt, against in self._settled.items() if against]
        reading = _Reading(policies, self._known, self._k, [*settled, *doubts])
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
        """Our own reading, with the iterations' error and every L_φ and reward of a right port."""
        k, (ours, *others) = self._k, self._ours.last
        model = self._ours.estimators[0].model()
        in_diameter = self._in_diameter(model, episodes)
        reward = index_reward(model.grid, self._reward, self._policy.lipschitz, k)
        in_gain = error_of_limit(model.confidence, reward) + self._blur.of_reward(
            self._known.box.high
        )
        in_index = in_gain + k.L_J * (in_diameter + rounded(FORMULA) * ours.diameter)
        indices = [*(other.index for other in others), *self._if_undecided(model, ours.diameter)]
        return Standing(
            _spanning(
                self._slack.of_diameter(ours.diameter, in_diameter),
                [other.diameter - ours.diameter for other in others],
            ),
            _spanning(
                self._slack.of_index(ours.index, in_index),
                [other - ours.index for other in indices],
            ),
        )

    def _in_diameter(self, model: Model, episodes: int) -> float:
        if self._k.diameter_form == "exact":
            error = rounded(_IN_A_STATIONARY_LAW + len(model.grid.cells))
        else:
            divisor = 1.0 if self._k.diameter_form == "undivided" else self._k.c_diam
            error = error_of_limit(model.confidence, model.grid.diameters) / divisor
        if self._k.at_most_halve:
            error = max(error, self._in_diameter_after.get(episodes - 1, 0.0) / 2)
            self._in_diameter_after[episodes] = error
        return error

    def _reward(self, point: Point) -> float:
        state = self._known.box.from_unit(point)
        return self._known.reward(state, self._policy.act(state))

    def _if_undecided(self, model: Model, diameter: float) -> Iterator[float]:
        """The least and the largest index, if a fine cell's centre is on the threshold."""
        if self._blur.undecided is None:
            return
        states = {
            cell.centre: self._known.box.from_unit(cell.centre) for cell in model.grid.fine_cells
        }
        undecided = self._blur.undecided(self._policy.parameters, np.array(list(states.values())))
        either = {
            centre: [self._known.reward(state, action) for action in (0.0, 1.0)]
            for centre, state in itertools.compress(states.items(), undecided)
        }

        def reward(extreme: Callable[[list[float]], float], point: Point) -> float:
            return extreme(either.get(point) or [self._reward(point)])

        for extreme in (min, max) if either else ():
            yield index(model, partial(reward, extreme), diameter, self._policy.lipschitz, self._k)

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
