"""Mixture MDPs in exact arithmetic: kernel, reward, stationary density, gain and cell masses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy
from numpy.typing import ArrayLike

from theory_checks.paper.exact import chains
from theory_checks.paper.exact.chains import Number, rational

STATE = sympy.symbols("s1 s2", real=True)
ACTION = sympy.Symbol("a", real=True)


def polynomial(coefficients: ArrayLike, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
    """The polynomial with these Bernstein coefficients, one axis for each variable."""
    array = np.array(coefficients, dtype=object)
    total = sympy.S.Zero
    for index in np.ndindex(array.shape):
        axes = zip(variables, index, array.shape, strict=True)
        terms = (math.comb(n - 1, i) * x**i * (1 - x) ** (n - 1 - i) for x, i, n in axes)
        total += rational(array.item(index)) * math.prod(terms)
    return sympy.expand(total)


def integral(
    f: sympy.Expr, low: Sequence[sympy.Expr | int], high: Sequence[sympy.Expr | int]
) -> sympy.Expr:
    """Of a polynomial in the state, over a box."""
    for x, a, b in zip(STATE[: len(low)], low, high, strict=True):
        primitive = sympy.Poly(f, x).integrate().as_expr()
        f = primitive.subs(x, b) - primitive.subs(x, a)
    return f


def extremes(f: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The least and the largest value on [0, 1] of a polynomial in the first coordinate."""
    slope = sympy.Poly(f, STATE[0]).diff()
    turns = [] if slope.is_zero else [x for x in slope.real_roots() if 0 < x < 1]
    values = [f.subs(STATE[0], x) for x in (0, 1, *turns)]
    return min(values), max(values)


@dataclass(frozen=True)
class ExactMixture:
    """A mixture MDP and one policy, from the arrays of `MixtureMDP` and the policy's parameters."""

    densities: ArrayLike
    weights: ArrayLike
    rewards: ArrayLike
    parameters: Sequence[Number]

    @property
    def state(self) -> tuple[sympy.Symbol, ...]:
        return tuple(STATE[: np.ndim(self.densities) - 1])

    @cached_property
    def f(self) -> list[sympy.Expr]:
        """The components' densities."""
        shares = np.array(self.densities, dtype=object)
        return [sympy.expand(row.size * polynomial(row, self.state)) for row in shares]

    @cached_property
    def g(self) -> list[sympy.Expr]:
        """The components' weights, in the state and the action."""
        weights = np.moveaxis(np.array(self.weights, dtype=object), -1, 0)
        return [polynomial(row, (*self.state, ACTION)) for row in weights]

    @cached_property
    def r(self) -> sympy.Expr:
        return polynomial(self.rewards, (*self.state, ACTION))

    @cached_property
    def phi(self) -> sympy.Expr:
        side = 1 if len(self.parameters) == 1 else 2
        corners = np.array(self.parameters, dtype=object).reshape((side,) * len(self.state))
        return polynomial(corners, self.state)

    @cached_property
    def stationary_density(self) -> sympy.Expr | None:
        """Σ π_k f_k, where π is the component chain's stationary law; None if it has several."""
        M = sympy.Matrix([[self._mean(f, g) for g in self.g] for f in self.f])
        law = chains.stationary(M)
        return None if law is None else sympy.expand(law.dot(self.f))

    @property
    def gain(self) -> sympy.Expr | None:
        density = self.stationary_density
        return None if density is None else self._mean(density, self.r)

    def _mean(self, density: sympy.Expr, h: sympy.Expr) -> sympy.Expr:
        """∫ density(s) h(s, φ(s)) ds."""
        d_S = len(self.state)
        return integral(density * h.subs(ACTION, self.phi), [0] * d_S, [1] * d_S)
