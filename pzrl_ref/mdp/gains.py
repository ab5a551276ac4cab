"""The gain J(φ) of a policy and the best gain J* of a class, in the continuous environments."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.optimize import minimize

from pzrl_ref.errors import InvalidInputError, LimitError, require_integer
from pzrl_ref.mdp.midway import riverswim_gain, transmission_gain
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.policies.classes import ParameterizedClass, Policy
from pzrl_ref.spaces import Box, Point, Vector

__all__ = ["Estimate", "best_gain", "gain"]

Solvable: TypeAlias = RiverSwim | Transmission | MixtureMDP

RESOLUTION = 5
MAX_RESOLUTION = 8
MAX_SEARCH_PARAMETERS = 6
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """A number, and its error as judged from a refinement of its grid.

    The error is an estimate and not a bound: it cannot see what both grids miss.
    """

    value: float
    error: float


@dataclass(frozen=True)
class Optimum:
    """The best policy found in a class, and its gain."""

    policy: Policy[Point, float]
    gain: Estimate


def gain(mdp: Solvable, policy: Policy[Point, float], resolution: int = RESOLUTION) -> Estimate:
    """J(φ). The error is the change from the resolution one lower, plus exp(−z² / 2).

    That term is the order of what resolution z loses, in case the two grids agree by chance. A
    mixture MDP needs no grid, and its error allows only for rounding.
    """
    _require_solvable(mdp, resolution)
    if isinstance(mdp, MixtureMDP):
        return Estimate(mdp.gain(policy), _ROUNDING)
    coarse, fine = (_gain(mdp, policy, z) for z in (resolution - 1, resolution))
    return Estimate(fine, abs(fine - coarse) + math.exp(-(resolution**2) / 2))


def best_gain(
    mdp: Solvable, policies: ParameterizedClass[Point, float], resolution: int = RESOLUTION
) -> Optimum:
    """J* of a class, by a local search from the best point of each of two parameter grids.

    The error is that of the gain plus the difference between the two searches. The policy found
    attains the value; that no policy does better is not proved.
    """
    _require_solvable(mdp, resolution)
    if policies.box.dimension > MAX_SEARCH_PARAMETERS:
        raise LimitError(f"the search takes classes of at most {MAX_SEARCH_PARAMETERS} parameters")
    grids = (3, 5) if policies.box.dimension <= 2 else (2, 3)
    found = [_search(mdp, policies, points, resolution - 1) for points in grids]
    optima = [Optimum(policy, gain(mdp, policy, resolution)) for policy in found]
    other, best = sorted(optima, key=lambda optimum: optimum.gain.value)
    error = best.gain.error + best.gain.value - other.gain.value
    return Optimum(best.policy, Estimate(best.gain.value, error))


def _search(
    mdp: Solvable, policies: ParameterizedClass[Point, float], points: int, z: int
) -> Policy[Point, float]:
    """Climbs from the best of a grid with `points` values of each parameter."""

    def policy(u: Vector) -> Policy[Point, float]:
        return policies.policy(policies.box.from_unit(u.tolist()))

    def loss(u: Vector) -> float:
        return -_gain(mdp, policy(u), z)

    cube = Box.unit(policies.box.dimension)
    start = min(np.array(cube.grid([points] * cube.dimension)), key=loss)
    return policy(minimize(loss, start, method="L-BFGS-B", bounds=cube.sides).x)


def _gain(mdp: Solvable, policy: Policy[Point, float], z: int) -> float:
    if isinstance(mdp, RiverSwim):
        return riverswim_gain(mdp, policy, z)
    if isinstance(mdp, Transmission):
        return transmission_gain(mdp, policy, z)
    return mdp.gain(policy)


def _require_solvable(mdp: object, resolution: int) -> None:
    if not isinstance(mdp, Solvable):
        raise InvalidInputError(
            f"gains are solved for RiverSwim, Transmission and MixtureMDP, not for "
            f"{type(mdp).__name__}. A FiniteMDP has its own `gain` method; for any other "
            "environment, `pzrl audit --mdp FILE.py:NAME` estimates gains by simulation"
        )
    require_integer(4, resolution=resolution)
    if resolution > MAX_RESOLUTION:
        raise LimitError(f"resolution is limited to {MAX_RESOLUTION}, not {resolution}")
