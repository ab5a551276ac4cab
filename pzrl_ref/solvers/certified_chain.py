"""A chain's stationary law, gains and bias, each to the last digit and with a proved error."""

from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pzrl_ref.solvers.exact import (
    Bounds,
    Certified,
    Exact,
    decimals,
    least_size,
    precision,
    to_last_digit,
)
from pzrl_ref.solvers.refinement import Solver
from pzrl_ref.solvers.structure import MultichainError, as_chain, as_rewards, reaching

_QUOTIENT_DIGITS = 40
_QUOTIENT_ERROR = Decimal("1e-38")


class CertifiedChain:
    """The chain whose moves are exactly the floats of P; the chance of staying is what they leave.

    A method raises `OutOfReachError` rather than return a value that is not certified.
    """

    @precision()
    def __init__(self, P: ArrayLike) -> None:
        self._P = as_chain(P)
        self._solver = Solver(self._P)

    @precision()
    def stationary(self) -> Certified:
        """μ^(∞), for a chain with one recurrent class."""
        recurrent = self._one_class()

        def enclose(tolerance: Decimal) -> Bounds:
            x = self._solver.masses(tolerance)
            total = x.sum()
            with precision(_QUOTIENT_DIGITS):
                law = x / total
            error = np.where(recurrent, tolerance + _QUOTIENT_ERROR * abs(law), 0)
            return Bounds(law - error, law + error)

        return to_last_digit(enclose, 1 / len(self._P)).rounded()

    @precision()
    def gains(self, r: ArrayLike) -> Certified:
        """The long-run average reward from each start."""
        return self.gain_bounds(r).rounded()

    @precision()
    def gain_bounds(self, r: ArrayLike) -> Bounds:
        """The same, before it is rounded to floats."""
        rewards = as_rewards(r, len(self._P))

        def enclose(tolerance: Decimal) -> Bounds:
            by_class = class_gains(self._solver, decimals(rewards), tolerance)
            return absorbed(self._solver, self._P > 0, by_class, tolerance)

        return to_last_digit(enclose, least_size(rewards))

    @precision()
    def bias(self, r: ArrayLike) -> Certified:
        """The bias with mean 0 under μ^(∞), for a chain with one recurrent class."""
        self._one_class()
        rewards, solver = as_rewards(r, len(self._P)), self._solver

        def enclose(tolerance: Decimal) -> Bounds:
            h, rates = solver.poisson(decimals(rewards), solver.per_step(tolerance))
            # The rates miss the gain by at most their span, in each step on the way to the root.
            error = 2 * (max(rates) - min(rates)) * solver.time
            mean = class_gains(solver, h, tolerance)
            return Bounds(h - mean.high - error, h - mean.low + error)

        return to_last_digit(enclose, least_size(rewards)).rounded()

    def _one_class(self) -> NDArray[np.bool_]:
        if len(classes := self._solver.classes) > 1:
            raise MultichainError(tuple(map(tuple, classes)))
        return np.isin(np.arange(len(self._P)), classes[0])


def class_gains(solver: Solver, r: Exact, tolerance: Decimal) -> Bounds:
    """A class's gain is a mean of its rewards, and also a mean of its rates."""
    _, rates = solver.poisson(r, tolerance)
    low = [max(min(r[states]), min(rates[states])) for states in solver.classes]
    high = [min(max(r[states]), max(rates[states])) for states in solver.classes]
    return Bounds(np.array(low), np.array(high))


def absorbed(
    solver: Solver, edges: NDArray[np.bool_], by_class: Bounds, tolerance: Decimal
) -> Bounds:
    """From each state, the expected value of the class in which the chain ends."""
    reached = reaching(edges, solver.roots)
    low, high = -best_reached(reached, -by_class.low), best_reached(reached, by_class.high)
    if max(high - low) <= tolerance:
        return Bounds(low, high)
    v = solver.values(Decimal(0), by_class.low, tolerance)
    width = max(by_class.high - by_class.low)
    return Bounds(np.maximum(low, v - tolerance), np.minimum(high, v + width + tolerance))


def best_reached(reached: NDArray[np.bool_], values: Exact) -> Exact:
    """For each row, the largest of the values that it marks."""
    descending = values.argsort()[::-1]
    best: Exact = values[descending][reached[:, descending].argmax(axis=1)]
    return best
