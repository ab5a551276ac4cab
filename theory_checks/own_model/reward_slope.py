"""A search for where a known reward function is steepest, which bounds L_r from below.

Under ρ_S + ρ_A the slope is largest between two pairs that share their state or their action. So
the search moves a short segment of either kind about the box and the actions.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from scipy.optimize import Bounds, differential_evolution

from pzrl_ref.model_based import Knowledge
from pzrl_ref.spaces import A, Point, Vector
from theory_checks.own_model.simulated_gains import Interval

Pair: TypeAlias = tuple[Point, A]
Witness: TypeAlias = tuple[Interval, Pair[A], Pair[A]]

_SHORTEST = 2.0**-10
_ROUNDING = 2.0**-21
"""Of a reward, which may be computed in 32-bit floats."""


def steepest(
    known: Knowledge[A],
    actions: Sequence[A],
    distance: Callable[[Pair[A], Pair[A]], float],
    rng: Generator,
) -> list[Witness[A]]:
    """The steepest segment of each kind that differential evolution finds.

    A segment is a start, a heading and a length, each number in [0, 1]. The last coordinate of
    its ends is a place in `actions`.
    """
    size = known.box.dimension + 1

    def pair(end: Vector) -> Pair[A]:
        return known.box.from_unit(end[:-1].tolist()), actions[round(end[-1] * (len(actions) - 1))]

    def measured(in_action: bool, segment: Vector) -> Witness[A] | None:
        """None if its ends are one, or if the reward is not defined at either."""
        start, heading, shortness = np.split(segment.clip(0, 1), [size, 2 * size])
        moving = (np.arange(size) == size - 1) == in_action
        step = moving * np.sign(heading - 0.5) * _SHORTEST**shortness
        one, other = pair(start), pair((start + step).clip(0, 1))
        with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
            r, rho = [float(known.reward(*end)) for end in (one, other)], distance(one, other)
            slope, error = abs(r[0] - r[1]) / rho, _ROUNDING * max(1, *map(abs, r)) / rho
            if math.isfinite(slope):
                return Interval(slope, slope - error, slope + error), one, other
        return None

    def cost(in_action: bool, segment: Vector) -> float:
        return -found[0].low if (found := measured(in_action, segment)) else 1.0

    beyond = np.full(2 * size + 1, 0.2)  # what lies there is clipped, so the faces are tried
    witnesses, sides = [], Bounds(-beyond, 1 + beyond)
    for in_action in (False, True):
        best = differential_evolution(
            partial(cost, in_action),
            sides,
            maxiter=120,
            popsize=8,
            tol=0,
            polish=False,
            seed=rng,
        )
        witnesses.append(measured(in_action, best.x))
    return list(filter(None, witnesses))
