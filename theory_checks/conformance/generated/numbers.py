"""Numbers and lists of them, and the arguments that can be drawn by their names alone."""

import functools
from collections.abc import Callable
from typing import TypeAlias, TypeVar

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.spaces import Matrix
from theory_checks.conformance.protocol import JsonObject

Item = TypeVar("Item")
Strategy: TypeAlias = st.SearchStrategy
Part: TypeAlias = Strategy[JsonObject]


@functools.cache
def multiples(low: int, high: int, denominator: int, simplest: int = 0) -> Strategy[float]:
    """Multiples of 1 / denominator, from low to high of them, that shrink to `simplest` of them."""
    offsets = st.integers(low - simplest, high - simplest)
    return offsets.map(lambda offset: (simplest + offset) / denominator)


def sized(items: Strategy[Item], size: int) -> Strategy[list[Item]]:
    return st.lists(items, min_size=size, max_size=size)


def table(items: Strategy[Item], rows: int, columns: int) -> Strategy[list[list[Item]]]:
    return sized(sized(items, columns), rows)


def of_size(sizes: Strategy[int], part: Callable[[int], dict[str, Strategy[object]]]) -> Part:
    return sizes.flatmap(functools.cache(lambda size: st.fixed_dictionaries(part(size))))


SIGNED = multiples(-32, 32, 8)
NON_NEGATIVE = multiples(0, 32, 8)
POSITIVE = multiples(1, 64, 8, simplest=8)
UNIT = multiples(0, 16, 16)
OPEN_UNIT = multiples(1, 15, 16, simplest=8)
DRAW = multiples(1, 1008, 1009)  # a prime, so no draw is a sum of the probabilities
RADIUS = st.one_of(multiples(0, 20, 8), st.sampled_from([0.0, 2.0, np.inf]))
POSITIVE_RADIUS = RADIUS.map(lambda radius: radius or 0.0625)
_COUNT = st.one_of(st.integers(0, 8), st.integers(0, 10**6))
SMALL_C_D = st.sampled_from([2.0**-power for power in range(3, 10)])
SIZE, DIMENSION = st.integers(1, 5), st.integers(1, 2)

BY_NAME: dict[str, Strategy[object]] = {
    **dict.fromkeys(["L_r", "L_p", "L_J", "L_phi", "C_p", "d_z", "eps"], NON_NEGATIVE),
    **dict.fromkeys(["C", "C_ub", "c_d", "c_diam", "c_v", "c_z", "c_z1", "kappa"], POSITIVE),
    **dict.fromkeys(["cost", "deviation", "error_bound", "variance"], POSITIVE),
    **dict.fromkeys(["alpha", "kappa_prime", "p01", "p11"], OPEN_UNIT),
    **dict.fromkeys(["normal", "optimal_gain", "total_reward"], SIGNED),
    **dict.fromkeys(["d_S", "d_A"], st.integers(1, 3)),
    **dict.fromkeys(["steps", "t", "level"], st.integers(0, 6)),
    **dict.fromkeys(["every_step", "signed", "at_most_halve"], st.booleans()),
    **dict.fromkeys(["diameter", "gamma"], UNIT),
    **dict.fromkeys(["N", "K"], _COUNT),
    "T": _COUNT.map(lambda count: count + 1),
    "beta": multiples(-15, 15, 16),
    "d_eff": st.integers(2, 9),
    "delta": st.sampled_from([0.5, 0.1, 0.05, 0.01, 1e-6]),
    "diameter_form": st.sampled_from(["lower-bound", "undivided", "tuned"]),
    "indices": st.lists(st.one_of(multiples(-4, 4, 2), st.just(np.inf)), min_size=1, max_size=6),
    "min_visits": st.integers(1, 6),
    "radius_scale": multiples(2, 32, 16, simplest=16),
    "uniform": DRAW,
    "values": st.lists(SIGNED, min_size=1, max_size=6),
}


@functools.cache
def stochastic_rows(count: int, columns: int) -> Strategy[Matrix]:
    """Distributions, often with zeros. Drawn as one string of bytes, which is many times faster."""

    def normalized(drawn: bytes) -> Matrix:
        weights = np.reshape([byte % 4 for byte in drawn], (count, columns))
        weights[:, 0] += ~weights.any(axis=1)
        shares: Matrix = weights / weights.sum(axis=1, keepdims=True)
        return shares

    return st.binary(min_size=count * columns, max_size=count * columns).map(normalized)
