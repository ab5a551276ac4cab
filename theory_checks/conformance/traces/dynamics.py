"""Tests the law of a trace's transitions, and the independence of its draws.

Each test counts an event over the steps that meet a condition. The condition is known before the
step, and the law gives the event's chance p_t. Let it occur X times in n such steps, whose mean
chance is p. For any λ the product of exp(λ 1{event}) / (1 + p_t (e^λ − 1)) over those steps has
mean 1, however the agent chose its actions. The logarithm is concave, so the product is at least

    E(λ) = exp(λ X) / (1 + p (e^λ − 1))^n.

So the mean of E(λ) over a fixed set of λ has an expectation of at most 1. By Markov's inequality it
reaches 1 / a with probability at most a, and the tests' shares a sum to `FALSE_ALARM`.
Moving p by `LEEWAY` towards X / n extends this to any sampler whose chances are that close.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from pzrl_ref.spaces import Matrix, Point, Vector
from theory_checks.conformance.traces.laws import TO_SEE_IT_DOUBLED, Law, Outcomes
from theory_checks.conformance.traces.violations import BrokenRuleError
from theory_checks.formats.traces.values import State

FALSE_ALARM = 1e-6
LEEWAY = 1e-4
"""For rounding: how far a sampler's chance of any one event may be from the law's."""

Status: TypeAlias = Literal["not checked", "too little to judge", "consistent", "wrong"]
Mask: TypeAlias = NDArray[np.bool_]

_LAMBDAS = np.outer((1, -1), 2 ** np.arange(-8, 4.5, 0.5)).ravel()
_CHUNK = 4096
_LAGS = {1: "one step", 2: "two steps"}

# A draw repeats if it falls in the bin of a recent one. The bound on the chance of that lets
# rounding move a draw by a bin and a half.
_BINS, _RECENT = 2**16, 1024
_CHANCE_OF_A_REPEAT = 4 * _RECENT / _BINS
_REPEATS = f"repeats the noise of one of the {_RECENT:,} before"


@dataclass(frozen=True)
class Dynamics:
    """What `verify` found of the start and the transitions."""

    status: Status = "not checked"
    too_rare: tuple[str, ...] = ()
    """Each kind of step that the law expects too seldom in this trace for a fault to show."""


@dataclass(frozen=True)
class _Part:
    """The quantiles in [0, low) and (1 − high, 1]."""

    name: str
    low: float
    high: float

    def holds(self, quantile: Vector) -> Mask:
        return (quantile < self.low) | (quantile > 1 - self.high)


_PARTS = [
    *(_Part(f"lowest 1/{n}", 1 / n, 0) for n in (2, 4, 16, 64)),
    *(_Part(f"highest 1/{n}", 0, 1 / n) for n in (2, 4, 16, 64)),
    *(_Part(f"outer 1/{n}", 0.5 / n, 0.5 / n) for n in (2, 4, 8, 32)),
]
_EARLIER_PARTS = [part for part in _PARTS if part.low + part.high >= 1 / 4]
_NEEDED_NOISE = "has its noise in the outer 1/8 of its law"


def log_evidence(steps: Matrix, seen: Matrix, expected: Matrix, too_few: bool = True) -> Matrix:
    """The logarithm of the mean of E(λ), for n steps, X occurrences and n p expected.

    Where p is only an upper bound, `too_few` must be false, which leaves out each λ below 0.
    """
    chance = (expected / np.maximum(steps, 1))[..., None] + LEEWAY * np.sign(_LAMBDAS)
    logs = _LAMBDAS * seen[..., None] - steps[..., None] * np.log1p(chance * np.expm1(_LAMBDAS))
    evidence: Matrix = logsumexp(logs[..., too_few | (_LAMBDAS > 0)], axis=-1) - math.log(
        len(_LAMBDAS)
    )
    return evidence


class DynamicsTest:
    """Call `step` for each step, then `conclude`. Both raise `BrokenRuleError`."""

    def __init__(self, law: Law, slack: float) -> None:
        self._law = law
        self._slack = slack
        self._noisy = np.array([kind.noisy for kind in law.kinds])
        self._pending: list[tuple[Point, float, Point]] = []
        self._tallied = 0
        self._last_seen = [-math.inf] * (_BINS + 1)
        self._earlier = np.full((max(_LAGS), 2), np.nan)  # kinds and quantiles
        self._conditions: list[str] = []
        self._events: list[str] = []
        # By condition and event: the steps, the occurrences, and the sum of the chances.
        self._tallies = np.zeros((3, 1, 1))

    def step(self, t: int, state: State, action: float, next_state: State) -> None:
        assert isinstance(state, tuple)
        assert isinstance(next_state, tuple)
        if t == 0 and math.dist(state, self._law.start) > self._slack:
            raise BrokenRuleError("start", "the first state is wrong", self._law.start, state)
        possible = self._law.nearest_possible(state, action, next_state)
        if math.dist(possible, next_state) > self._slack:
            message = "this state and action cannot lead to that next state"
            raise BrokenRuleError("dynamics", message, possible, next_state)
        if len(self._pending) == _CHUNK:
            self._tally()
        self._pending.append((state, action, next_state))

    def conclude(self) -> Dynamics:
        self._tally()
        steps, seen, expected = self._tallies
        evidence = log_evidence(steps, seen, expected)
        repeats = self._events.index(_REPEATS)
        evidence[:, repeats] = log_evidence(steps, seen, expected, too_few=False)[:, repeats]
        # The tests over all steps, in the first row, share half of the chance of a false alarm.
        evidence[0] += math.log(FALSE_ALARM / 2 / evidence[0].size)
        evidence[1:] += math.log(FALSE_ALARM / 2 / evidence[1:].size)
        condition, event = np.unravel_index(evidence.argmax(), evidence.shape)
        if evidence.max() >= 0:
            at = (condition, event)
            bound = "at most" if self._events[event] == _REPEATS else "about"
            message = (
                f"of {steps[at]:,.0f} steps{self._conditions[condition]}, the number in which the "
                f"run {self._events[event]} is {seen[at]:,.0f}, where independent draws from the "
                f"right law give {bound} {expected[at]:,.0f}"
            )
            raise BrokenRuleError("dynamics", message, round(expected[at], 1), int(seen[at]))
        needed = {kind.description: kind.needed for kind in self._law.kinds}
        needed[_NEEDED_NOISE] = TO_SEE_IT_DOUBLED
        times = dict(zip(self._events, expected[0], strict=True))
        too_rare = tuple(event for event, least in needed.items() if times[event] < least)
        return Dynamics("too little to judge" if too_rare else "consistent", too_rare)

    def _tally(self) -> None:
        states, actions, next_states = map(np.array, zip(*self._pending, strict=True))
        outcomes = self._law.outcomes(states, actions, next_states)
        conditions = dict([*self._in_state(states, actions), *self._after(outcomes)])
        events = dict(self._occurrences(outcomes))
        met = np.array(list(conditions.values()), dtype=np.float64)
        occurred, chances = np.array(list(events.values())).transpose(1, 2, 0)
        self._tallies = self._tallies + met @ np.stack([np.ones_like(chances), occurred, chances])
        self._conditions, self._events = list(conditions), list(events)
        self._tallied += len(self._pending)
        self._pending = []

    def _in_state(self, states: Matrix, actions: Vector) -> Iterator[tuple[str, Mask]]:
        yield "", np.ones(len(actions), dtype=np.bool_)
        cuts = [("an action", actions, [self._law.middle_action] * 2)]
        for axis, (low, high) in enumerate(self._law.box.sides):
            middle, quarter = (low + high) / 2, (high - low) / 4
            for apart in (0, quarter):
                cuts.append((f"state[{axis}]", states[:, axis], [middle - apart, middle + apart]))
        for name, values, (below, above) in cuts:
            yield f" with {name} below {below:.9g}", values < below
            yield f" with {name} of at least {above:.9g}", values >= above

    def _after(self, outcomes: Outcomes) -> Iterator[tuple[str, Mask]]:
        quantile = np.where(self._noisy[outcomes.kind], outcomes.quantile, np.nan)
        history = np.concatenate([self._earlier, np.column_stack([outcomes.kind, quantile])])
        self._earlier = history[-max(_LAGS) :]
        for lag, distance in _LAGS.items():
            kinds, quantiles = history[max(_LAGS) - lag : -lag].T
            for number, kind in enumerate(self._law.kinds):
                yield f" that come {distance} after the run {kind.description}", kinds == number
            for part in _EARLIER_PARTS:
                yield f" that come {distance} after noise in the {part.name}", part.holds(quantiles)

    def _occurrences(self, outcomes: Outcomes) -> Iterator[tuple[str, tuple[Mask, Vector]]]:
        """Each event, with whether it occurred in each step, and its chance there."""
        noisy = self._noisy[outcomes.kind]
        groups = {"has its": (noisy, outcomes.chances @ self._noisy)}
        for number, kind in enumerate(self._law.kinds):
            event = (outcomes.kind == number, outcomes.chances[:, number])
            yield kind.description, event
            if kind.noisy and self._noisy.sum() > 1:
                groups[f"{kind.description} with its"] = event
        for (group, (occurred, chance)), part in itertools.product(groups.items(), _PARTS):
            event = (occurred & part.holds(outcomes.quantile), chance * (part.low + part.high))
            yield f"{group} noise in the {part.name} of its law", event
        repeats = np.zeros(len(noisy), dtype=np.bool_)
        for row in np.flatnonzero(noisy).tolist():
            t, place = self._tallied + row, int(outcomes.draw[row] * _BINS)
            repeats[row], self._last_seen[place] = t - self._last_seen[place] <= _RECENT, t
        yield _REPEATS, (repeats, np.full(len(noisy), _CHANCE_OF_A_REPEAT))
