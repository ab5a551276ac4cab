"""What the assumptions say of a user's transitions, as differences of two probabilities.

Each constant bounds some P(A) − P(B). A pilot sample picks the events, and a fresh sample then
measures them with exact binomial bounds, so the choice does not bias the result.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Generic

import numpy as np
from numpy.random import Generator
from scipy.stats import binomtest

from pzrl_ref.mdp.protocol import Environment
from pzrl_ref.spaces import A, Matrix, S
from theory_checks.own_model.simulated_gains import Interval

PILOT, FRESH = 300, 2000
_NOISE = 1 / math.sqrt(PILOT)


@dataclass(frozen=True)
class Law(Generic[S, A]):
    """That of the state `steps` after `origin`, or after the start if it is None."""

    origin: S | None
    act: Callable[[S], A]
    steps: int
    words: str
    pilot: Matrix = field(repr=False)


@dataclass(frozen=True)
class Event(Generic[S, A]):
    """One coordinate of the state lies in (low, high]."""

    law: Law[S, A]
    axis: int
    low: float
    high: float

    def hits(self, sample: Matrix) -> int:
        x = sample[:, self.axis]
        return int(((self.low < x) & (x <= self.high)).sum())

    def __str__(self) -> str:
        bounds = f"{self.low:.4g} < " * (self.low > -math.inf)
        return f"P({bounds}x{self.axis + 1} ≤ {self.high:.4g}) {self.law.words}"


@dataclass(frozen=True)
class Contrast(Generic[S, A]):
    """P(more) − P(less) ≤ offset + scale × the constant. A missing event counts as 0."""

    more: Event[S, A] | None
    less: Event[S, A] | None
    scale: float
    offset: float = 0.0

    def excess(self, constant: float) -> float:
        """By how much the pilot breaks the bound."""
        more, less = (e.hits(e.law.pilot) / PILOT if e else 0 for e in (self.more, self.less))
        return more - less - self.offset - self.scale * constant

    def promise(self) -> float:
        """A cautious guess at how extreme a constant this contrast demands."""
        return (self.excess(0) - 3 * _NOISE) / abs(self.scale)

    def __str__(self) -> str:
        return ", against ".join(str(event) for event in (self.more, self.less) if event)


@dataclass(frozen=True)
class Sampler(Generic[S, A]):
    environment: Environment[S, A]
    coordinates: Callable[[S], Sequence[float]]
    rng: Generator

    def laws(
        self, origin: S | None, act: Callable[[S], A], times: Sequence[int], words: str
    ) -> list[Law[S, A]]:
        pilots = self._sample(origin, act, times, PILOT)
        return [
            Law(origin, act, t, f"{t} step{'s' * (t != 1)} from {words}", pilot)
            for t, pilot in zip(times, pilots, strict=True)
        ]

    def demanded(self, contrast: Contrast[S, A], miss: float) -> Interval:
        """The constant at which the contrast is an equality, from fresh samples."""
        more, less = (self._probability(e, miss / 2) for e in (contrast.more, contrast.less))
        differences = (more.estimate - less.estimate, more.low - less.high, more.high - less.low)
        estimate, *ends = ((x - contrast.offset) / contrast.scale for x in differences)
        return Interval(estimate, min(ends), max(ends))

    def _probability(self, event: Event[S, A] | None, miss: float) -> Interval:
        if event is None:
            return Interval(0, 0, 0)
        [sample] = self._sample(event.law.origin, event.law.act, [event.law.steps], FRESH)
        hits = event.hits(sample)
        return Interval(hits / FRESH, *map(float, binomtest(hits, FRESH).proportion_ci(1 - miss)))

    def _sample(
        self, origin: S | None, act: Callable[[S], A], times: Sequence[int], n: int
    ) -> list[Matrix]:
        rows: dict[int, list[Sequence[float]]] = {t: [] for t in times}
        for _ in range(n):
            state = self.environment.start(self.rng) if origin is None else origin
            for t in range(max(times) + 1):
                if t:
                    _, state = self.environment.step(state, act(state), self.rng)
                if t in rows:
                    rows[t].append(self.coordinates(state))
        return [np.array(rows[t], dtype=np.float64) for t in times]


def separations(one: Law[S, A], other: Law[S, A], scale: float) -> Iterator[Contrast[S, A]]:
    """Total variation is at least 2 (P(A) − Q(A)). A is the best half-space along each axis."""
    for axis in range(one.pilot.shape[1]):
        x, y = np.sort(one.pilot[:, axis]), np.sort(other.pilot[:, axis])
        cuts = np.concatenate([x, y])
        excess = x.searchsorted(cuts, "right") - y.searchsorted(cuts, "right")
        best = int(np.abs(excess).argmax())
        laws = (one, other) if excess[best] > 0 else (other, one)
        more, less = (Event(law, axis, -math.inf, float(cuts[best])) for law in laws)
        yield Contrast(more, less, scale / 2)


def slabs(law: Law[S, A]) -> Iterator[tuple[float, list[Event[S, A]]]]:
    """The unit cube cut along each axis into slabs of equal width, with that width."""
    for axis, parts in itertools.product(range(law.pilot.shape[1]), (2, 4, 8)):
        cuts = [-math.inf, *(i / parts for i in range(1, parts + 1))]
        yield 1 / parts, [Event(law, axis, low, high) for low, high in itertools.pairwise(cuts)]


def density_slopes(law: Law[S, A]) -> Iterator[Contrast[S, A]]:
    """Under Assumption 4.3, neighbouring slabs of width w differ in mass by C_p w² at most."""
    for width, events in slabs(law):
        for one, other in itertools.pairwise(events):
            yield from (Contrast(one, other, width**2), Contrast(other, one, width**2))


def most_telling(contrasts: Sequence[Contrast[S, A]], declared: float | None) -> Contrast[S, A]:
    """The likeliest witness against the declared constant, or else the most demanding contrast."""
    if declared is not None:
        likeliest = max(contrasts, key=lambda contrast: contrast.excess(declared))
        if likeliest.excess(declared) > 1.5 * _NOISE:
            return likeliest
    return max(contrasts, key=Contrast.promise)
