"""Runs one search with Hypothesis, steering it towards the worst case."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Generic
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.internal.conjecture import providers

from theory_checks.checker.claim import Control, Instance, Search, Sides
from theory_checks.checker.substitution import EXCLUSIVE, substituted


@dataclass
class Tally(Generic[Instance]):
    """What a search saw."""

    cases: int = 0
    informative: int = 0
    ratios: list[float] = field(default_factory=list)
    """Left over right, for each informative case that has a ratio."""
    violations: list[tuple[Instance, Sides]] = field(default_factory=list)

    def add(self, instance: Instance, sides: Sides | None) -> None:
        self.cases += 1
        if sides is None:
            return
        if sides.informative or not sides.holds:
            self.informative += 1
            if sides.ratio is not None:
                self.ratios.append(sides.ratio)
        if not sides.holds:
            self.violations.append((instance, sides))


class _ViolatedError(Exception):
    """Tells Hypothesis that the case in hand breaks the claim."""


def explore(search: Search[Instance], depth: int, seed: int) -> Tally[Instance]:
    """Measure the examples, then `depth` times the quick budget. A violation does not stop it."""
    tally: Tally[Instance] = Tally()
    for example in search.examples:
        tally.add(example, search.measure(example))
    _draw(search, depth, seed, tally.add, shrink=False)
    return tally


def first_violation(
    search: Search[Instance], depth: int, seed: int, *, shrink: bool = True
) -> tuple[Instance, Sides] | None:
    """Stop at the first instance that breaks the claim, and shrink it."""
    for example in search.examples:
        if (sides := search.measure(example)) and not sides.holds:
            return example, sides
    seen: list[tuple[Instance, Sides]] = []

    def stop_if_violated(instance: Instance, sides: Sides | None) -> None:
        if sides and not sides.holds:
            seen.append((instance, sides))
            raise _ViolatedError

    with suppress(_ViolatedError):
        _draw(search, depth, seed, stop_if_violated, shrink=shrink)
    return seen[-1] if seen else None  # Hypothesis ends by replaying its smallest case


def refutes(search: Search[Instance], control: Control[Instance], depth: int, seed: int) -> bool:
    """Whether the search's own examples and strategy show the control to be false.

    Only a violation between two numbers counts: a control that gives NaN has merely broken.
    """

    def measure(instance: Instance) -> Sides | None:
        sides = (control.measure or search.measure)(instance)
        return None if sides is None or math.isnan(sides.left) or math.isnan(sides.right) else sides

    with substituted(control.using):
        return bool(first_violation(replace(search, measure=measure), depth, seed, shrink=False))


def _draw(
    search: Search[Instance],
    depth: int,
    seed: int,
    visit: Callable[[Instance, Sides | None], None],
    *,
    shrink: bool,
) -> None:
    if search.strategy is None:
        return

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=search.cases * depth,
        phases=[Phase.generate, Phase.target, *([Phase.shrink] if shrink else [])],
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(search.strategy)
    def holds(instance: Instance) -> None:
        sides = search.measure(instance)
        if sides and sides.informative and sides.ratio is not None:
            hypothesis.target(float(sides.ratio))
        visit(instance, sides)

    with EXCLUSIVE, _seed_alone_decides():
        holds()


@contextmanager
def _seed_alone_decides() -> Iterator[None]:
    """Keep Hypothesis from drawing literals out of the modules that happen to be loaded.

    With them, a seed would give other cases in another process. No setting turns this off.
    """
    try:
        no_literals = mock.patch.multiple(
            providers,
            _get_local_constants=type(providers._local_constants),
            CONSTANTS_CACHE=type(providers.CONSTANTS_CACHE)(1024),
        )
    except AttributeError:  # a version of Hypothesis that keeps no such literals
        yield
    else:
        with no_literals:
            yield
