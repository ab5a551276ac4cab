"""Counterexamples to Lemmas A.7 and A.8, from a reward with a large Lipschitz constant."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy
from sympy import Expr, Rational

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.chains import Number, rational, span
from theory_checks.paper.exact.uniform import Analysis, UniformProblem
from theory_checks.paper.model_based.activation_exact import Rule

S, A = sympy.symbols("s a", real=True)


def extremes(f: Expr) -> tuple[Expr, Expr]:
    """The least and the largest value on [0, 1] of a polynomial in s."""
    slope = sympy.Poly(f, S).diff()
    turns = [] if slope.is_zero else [x for x in slope.real_roots() if 0 < x < 1]
    values = [f.subs(S, x) for x in (0, 1, *turns)]
    return min(values), max(values)


@dataclass(frozen=True)
class SteepState:
    """On [0, 1], with the reward a^L_r, and one policy, which plays a = 0.

    Every next state is drawn from a density with these `shares` of Beta terms. `levels` are those
    of the active cells, from left to right.
    """

    shares: Sequence[Number]
    alpha: Number
    L_r: Number
    rule: Rule
    levels: Sequence[int]

    @cached_property
    def f(self) -> Expr:
        n = len(self.shares) - 1
        terms = ((n + 1) * math.comb(n, i) * S**i * (1 - S) ** (n - i) for i in range(n + 1))
        return sympy.expand(sum(rational(w) * t for w, t in zip(self.shares, terms, strict=True)))

    @property
    def diameters(self) -> list[Expr]:
        return [Rational(1, 2**level) for level in self.levels]

    @property
    def cells(self) -> list[tuple[Expr, Expr]]:
        return list(itertools.pairwise([sympy.S.Zero, *itertools.accumulate(self.diameters)]))

    @cached_property
    def masses(self) -> list[Expr]:
        F = sympy.Poly(self.f, S).integrate()
        return [F(high) - F(low) for low, high in self.cells]

    @cached_property
    def C_p(self) -> Expr:
        return max(map(abs, extremes(self.f.diff(S))))

    @property
    def C_eta(self) -> Expr:
        return constants.C_eta(0, 0, self.C_p)

    @cached_property
    def C_V(self) -> Expr:
        alpha, L_r = rational(self.alpha), rational(self.L_r)
        return constants.C_V(2, alpha, extremes(self.f)[0], self.C_eta, 1, L_r)

    @property
    def optimistic_reward(self) -> list[Expr]:
        return [rational(self.L_r) * diameter for diameter in self.diameters]

    @property
    def described(self) -> dict[str, object]:
        return {
            "density f(s)": self.f,
            "r(s, a)": f"a^{rational(self.L_r)}",
            "φ(s)": 0,
            "α": rational(self.alpha),
            **self.rule.described,
            "active cells": ", ".join(f"[{low}, {high}]" for low, high in self.cells),
        }

    def hypotheses(self) -> list[Step]:
        L_r, kappa_prime = rational(self.L_r), extremes(self.f)[0]
        assumptions = [
            step(
                f"Every next state is drawn from f. So L_p = 0, C_p = {self.C_p}, κ′ = "
                f"{kappa_prime}, and Assumption 2.2 holds for all t with C = 2 and any α.",
                sum(self.diameters) == sum(self.masses) == 1,
                kappa_prime > 0,
                0 < self.alpha < 1,
            ),
            step(
                f"For a in [0, 1], r lies in [0, 1] and is steepest at a = 1, so the least L_r is "
                f"{L_r}. The policy has L_φ = 0, and earns 0 in every state.",
                L_r >= 1,
                (A**L_r).diff(A).subs(A, 1) == L_r,
            ),
        ]
        return assumptions + (self._first_uneven_split() if self.f == 1 else self._every_kernel())

    def _first_uneven_split(self) -> list[Step]:
        """On a uniform kernel, every run in G^(Model) has these cells or their mirror image."""
        rule, zero = self.rule, (Fraction(0),)
        c_d, delta = Fraction(rational(rule.c_d)), Fraction(rational(rule.delta))
        problem = UniformProblem(
            actions=zero, gaps=zero, horizon=rule.horizon, delta=delta, c_d=c_d
        )
        return [
            Analysis(problem).model_event(),
            step(
                f"Take any run in that event. A half of [0, 1] splits at N = {rule.full(1)}, so "
                "one does before time T. Cells split one at a time, so the diameters are then 1/2, "
                "1/4 and 1/4.",
                rule.full(0) < rule.full(1) < rule.full(2),
                2 * rule.full(1) < rule.horizon,
                sorted(self.levels) == [1, 2, 2],
            ),
        ]

    def _every_kernel(self) -> list[Step]:
        """Some runs in G^(Model) have these cells, and radii that exclude no kernel."""
        rule, finest = self.rule, max(self.levels)
        own = [rule.full(level) - rule.least(level) for level in range(finest + 1)]
        splitting = sum(Rational(2**j * own[j], 2**n) for n in self.levels for j in range(n))
        room = sum(own[level] - 1 for level in self.levels)
        return [
            step(
                "Visit each proper ancestor of the active cells until it splits, the coarse ones "
                f"first. That takes {splitting} steps. The cells have room for {room} more without "
                "a split, which lasts to time T − 1. As the density is positive, this sequence of "
                "cells has positive probability.",
                *((low / (high - low)).is_integer for low, high in self.cells),
                min(own) >= 1,
                splitting < rule.horizon <= splitting + room + 1,
            ),
            step(
                f"Along the way every radius is at least C_p / 2^{finest} ≥ 2. So G^(Model) holds, "
                "and the confidence set holds every kernel.",
                self.C_p / 2**finest >= 2,
            ),
        ]


def span_exceeds(state: SteepState) -> Certificate:
    """Shows that the first iterate breaks Lemma A.7."""
    first = step(
        f"Whatever the estimate, V_1 = r + (1 + L_φ) L_r diam = {state.optimistic_reward} on the "
        f"active cells, while C_η = {state.C_eta} and C_V = {state.C_V}.",
        state.C_V > 0,
    )
    steps = [*state.hypotheses(), first]
    return violation(state.described, steps, span(state.optimistic_reward), state.C_V, argued=True)


def index_exceeds(state: SteepState) -> Certificate:
    """Shows that Lemma A.8 fails at a time when the confidence set holds every kernel."""
    limit, diameter = max(state.optimistic_reward), sympy.Matrix(state.masses).dot(state.diameters)
    C_ub = constants.C_ub(state.C_eta, state.C_V, 0, rational(state.L_r))
    last = step(
        "With every kernel in the set, the iteration's limit is the largest r + (1 + L_φ) L_r "
        f"diam, which is {limit}. But J = 0, diam^(b) = {diameter} and C_ub ≈ {float(C_ub):.6g}. "
        "Take L_J diam^(b) from both sides of the lemma.",
        state.C_p * min(state.diameters) >= 2,
    )
    steps = [*state.hypotheses(), last]
    return violation(state.described, steps, limit, C_ub * diameter, argued=True)
