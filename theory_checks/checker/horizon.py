"""The horizon at which a bound first says something."""

from collections.abc import Callable

MAX_DOUBLINGS = 600
"""T^(3/2), the largest power of T in the paper's constants, still fits a float."""


def first_horizon(says_something: Callable[[int], bool]) -> int | None:
    """The least power of two from 2 on that passes the test, or None if none does.

    Every power is tried, because the ceilings in a bound keep it from being monotone.
    """
    return next((2**n for n in range(1, MAX_DOUBLINGS + 1) if says_something(2**n)), None)


def describe_horizon(horizon: int | None) -> str:
    """A result of `first_horizon`, to follow the word "at"."""
    if horizon is None:
        return f"no power of two up to 2^{MAX_DOUBLINGS}"
    return f"T = 2^{horizon.bit_length() - 1} (about {horizon:.0e})".replace("e+0", "e+")
