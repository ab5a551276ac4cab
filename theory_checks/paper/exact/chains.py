"""Finite chains in exact arithmetic: stationary law, gain, bias and Assumption 2.2.

A chain is a square sympy matrix of rationals, a law is a row, and rewards are a column.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import TypeAlias

import sympy

from theory_checks.checker.derivation import Step, step

Number: TypeAlias = Fraction | float

MAX_STEPS = 256
"""How far `ergodicity` looks for its m."""


def rational(x: Number) -> sympy.Rational:
    """A fraction as it is; for a float, a simple fraction that rounds to it."""
    if isinstance(x, float):
        short = Fraction(x).limit_denominator(10**7)
        x = short if float(short) == x else Fraction(repr(float(x)))
    return sympy.Rational(x)


def column(values: Iterable[Number]) -> sympy.Matrix:
    return sympy.Matrix([rational(value) for value in values])


def chain(rows: Iterable[Iterable[Number]]) -> sympy.Matrix:
    """The matrix of these rows, each divided by its sum in case rounding has moved that off 1."""
    exact = [column(row).T for row in rows]
    return sympy.Matrix.vstack(*(row / sum(row) for row in exact))


def shown(matrix: sympy.Matrix) -> str:
    """A vector as (a, b), and a matrix as [[a, b], [c, d]]."""
    if 1 in matrix.shape:
        return f"({', '.join(map(str, matrix))})"
    return str(matrix.tolist())


def span(values: Iterable[sympy.Expr]) -> sympy.Expr:
    entries = list(values)
    return max(entries) - min(entries)


def total_variation(p: sympy.Matrix, q: sympy.Matrix) -> sympy.Expr:
    """The L1 distance, in [0, 2]."""
    return sum(map(abs, p - q))


def dobrushin(P: sympy.Matrix) -> sympy.Expr:
    """Half the largest total variation between two rows."""
    pairs = combinations([P.row(s) for s in range(P.rows)], 2)
    return max((total_variation(p, q) / 2 for p, q in pairs), default=sympy.S.Zero)


def stationary(P: sympy.Matrix) -> sympy.Matrix | None:
    """The one law with μP = μ; None if there are several."""
    solutions = (P.T - sympy.eye(P.rows)).nullspace()
    return solutions[0].T / sum(solutions[0]) if len(solutions) == 1 else None


def gain(law: sympy.Matrix, r: sympy.Matrix) -> sympy.Expr:
    """The mean of r under the stationary law."""
    return law.dot(r)


def bias(P: sympy.Matrix, law: sympy.Matrix, r: sympy.Matrix) -> sympy.Matrix:
    """The h with J + h = r + Ph and mean 0 under the stationary law."""
    limit = sympy.ones(P.rows, 1) * law
    return (sympy.eye(P.rows) - P + limit).solve(r - limit * r)


@dataclass(frozen=True)
class Mixing:
    """A chain's stationary `law`, its constants, and the `steps` that show Assumption 2.2."""

    law: sympy.Matrix
    C: sympy.Rational
    alpha: sympy.Rational
    steps: tuple[Step, ...]


def ergodicity(P: sympy.Matrix, alpha: Number, C: Number | None = None) -> Mixing | None:
    """Shows d(t) ≤ C α^t for every t. Without `C`, it takes the least one that is at least 1.

    As d(t + m) ≤ δ(P^m) d(t), one m with δ(P^m) ≤ α^m leaves only t < m to check. The result is
    None if the law is not unique or no m is found; with too small a `C`, a step does not hold.
    """
    law, rate = stationary(P), rational(alpha)
    if law is None:
        return None
    power, ratios = sympy.eye(P.rows), []
    for m in range(1, MAX_STEPS + 1):
        distance = max(total_variation(power.row(s), law) for s in range(P.rows))
        ratios.append(distance / rate ** (m - 1))
        power = power * P
        if (contraction := dobrushin(power)) <= rate**m:
            break
    else:
        return None
    constant = max(sympy.S.One, *ratios) if C is None else rational(C)
    steps = (
        step(
            f"P is stochastic, and its only stationary law is μ = {shown(law)}.",
            min(P) >= 0,
            P * sympy.ones(P.rows, 1) == sympy.ones(P.rows, 1),
            law * P == law,
        ),
        step(
            f"With m = {m}, any two rows of P^m are within 2α^m in total variation. So d(t + m) ≤ "
            "α^m d(t), where d(t) is the largest distance from a row of P^t to μ.",
            rate > 0,
            rate < 1,
            contraction <= rate**m,
        ),
        step(
            f"d(t) ≤ C α^t for each t < {m}, so Assumption 2.2 holds for every t with "
            f"C = {constant} and α = {rate}.",
            *(ratio <= constant for ratio in ratios),
        ),
    )
    return Mixing(law, constant, rate, steps)
