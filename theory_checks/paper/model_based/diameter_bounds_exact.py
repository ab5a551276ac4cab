"""Partitions of [0, 1] that a run can reach, and the counterexample to Corollary A.11.

Every next state is drawn from one positive density, whatever the state and action.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Rational

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.chains import Number, rational
from theory_checks.paper.model_based.activation_exact import Rule

C = 2
"""Serves in Assumption 2.2 with any α, since the state forgets its past in one step."""


@dataclass(frozen=True)
class Band:
    """An interval whose active cells all have one level."""

    low: Rational
    high: Rational
    level: int

    @property
    def width(self) -> Rational:
        return self.high - self.low

    @property
    def diameter(self) -> Rational:
        return Rational(1, 2**self.level)

    def __str__(self) -> str:
        return f"level {self.level} on [{self.low}, {self.high}]"


def reached_with_every_kernel(rule: Rule, bands: Sequence[Band], C_p: Expr) -> list[Step]:
    """Shows that some runs in G^(Model) have these cells, and radii that exclude no kernel."""
    finest = max(band.level for band in bands)
    own = [rule.full(level) - rule.least(level) for level in range(finest + 1)]
    splitting = sum(band.width * 2**j * own[j] for band in bands for j in range(band.level))
    room = sum(band.width / band.diameter * (own[band.level] - 1) for band in bands)
    return [
        step(
            "Visit each proper ancestor of the active cells until it splits, the coarse ones "
            f"first. That takes {splitting} steps. The cells have room for {room} more without a "
            "split, which lasts to time T − 1. As the density is positive, this sequence of cells "
            "has positive probability.",
            [0, *(band.high for band in bands)] == [*(band.low for band in bands), 1],
            *(
                (edge / band.diameter).is_integer
                for band in bands
                for edge in (band.low, band.high)
            ),
            min(own) >= 1,
            splitting < rule.horizon <= splitting + room + 1,
        ),
        step(
            f"Along the way every radius is at least C_p / 2^{finest} ≥ 2. So G^(Model) holds, and "
            "the confidence set holds every kernel.",
            C_p / 2**finest >= 2,
        ),
    ]


def diameter_limit_exceeds(
    rule: Rule, bands: Sequence[Band], ripple: Number, alpha: Number
) -> Certificate:
    """Corollary A.11 without C_p in C_η, on a uniform density with a wave of height `ripple`."""
    s, height = sympy.Symbol("s", real=True), rational(ripple)
    n, angle = sympy.Symbol("n", integer=True), sympy.Symbol("x", real=True)
    period = min(band.diameter for band in bands)
    f = 1 + height * sympy.cos(2 * sympy.pi * s / period)
    C_p, kappa_prime = 2 * sympy.pi * height / period, 1 - height
    C_eta = constants.C_eta(0, 0)
    C_V = constants.C_V(C, rational(alpha), kappa_prime, C_eta, 1, 1)
    c_diam = constants.C_ub(C_eta, C_V, 0, 1)
    limit = max(band.diameter for band in bands)
    diameter = sum(band.width * band.diameter for band in bands)
    steps = [
        step(
            f"Every next state is drawn from f. So L_p = L_φ = 0, L_r = 1, κ′ = {kappa_prime}, the "
            f"least C_p is {C_p}, and Assumption 2.2 holds for all t with C = {C} and any α. Each "
            "cell holds whole periods of f, so its mass is its length.",
            sympy.expand(f.diff(s).subs(s, angle * period / 2 / sympy.pi))
            == -C_p * sympy.sin(angle),
            sympy.integrate(f, s).subs(s, n * period) == n * period,
            0 <= height < 1,
            0 < alpha < 1,
        ),
        *reached_with_every_kernel(rule, bands, C_p),
        step(
            f"One such kernel stays in the largest cell, so the iteration's limit is {limit}. But "
            f"diam^(b) = {diameter}, and C_η = {C_eta} gives C_V = {C_V} and c_diam = {c_diam}.",
            c_diam > 0,
        ),
    ]
    instance = {
        "density f(s)": f,
        "r(s, a)": "a",
        "φ(s)": 0,
        "α": rational(alpha),
        **rule.described,
        "active cells": ", ".join(map(str, bands)),
    }
    return violation(instance, steps, limit, c_diam * diameter)
