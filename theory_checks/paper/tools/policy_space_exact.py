"""Covering and packing numbers (Definition C.1) by listing subsets, and a certificate from them."""

from collections.abc import Iterable
from functools import cache
from itertools import combinations, product

import sympy

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact.chains import Number, column, rational, shown

MAX_POINTS = 12


def largest_packing(d: sympy.Matrix, eps: sympy.Rational) -> tuple[int, ...]:
    """As many points as can be pairwise at least ε apart."""
    far = {pair for pair in combinations(range(d.rows), 2) if d[pair] >= eps}
    return max(_cliques(d.rows, far), key=len)


def smallest_covering(d: sympy.Matrix, eps: sympy.Rational) -> tuple[tuple[int, ...], ...]:
    """As few sets of diameter at most ε as cover the points."""
    sets = _cliques(d.rows, {pair for pair in combinations(range(d.rows), 2) if d[pair] <= eps})

    @cache
    def cover(left: frozenset[int]) -> tuple[tuple[int, ...], ...]:
        fitting = (each for each in sets if each[0] == min(left) and left.issuperset(each))
        return min(((each, *cover(left - set(each))) for each in fitting), key=len) if left else ()

    return cover(frozenset(range(d.rows)))


def _cliques(size: int, joined: set[tuple[int, int]]) -> list[tuple[int, ...]]:
    subsets = (each for k in range(1, size + 1) for each in combinations(range(size), k))
    return [each for each in subsets if joined.issuperset(combinations(each, 2))]


def covering_exceeds_packing(
    distances: Iterable[Iterable[Number]], scale: Number
) -> Certificate | None:
    """Shows that a metric space has N_ε > N_ε^pack."""
    d, eps = sympy.Matrix([column(row).T for row in distances]), rational(scale)
    if d.rows > MAX_POINTS:
        return None
    points, packing, covering = range(d.rows), largest_packing(d, eps), smallest_covering(d, eps)
    steps = [
        step(
            f"The table is a metric on the points 0 to {d.rows - 1}.",
            d == d.T,
            *(d[x, x] == 0 for x in points),
            *(d[pair] > 0 for pair in combinations(points, 2)),
            *(d[x, z] <= d[x, y] + d[y, z] for x, y, z in product(points, repeat=3)),
        ),
        step(
            f"The points {set(packing)} are pairwise at least ε apart, and no {len(packing) + 1} "
            f"points are: the packing number is {len(packing)}.",
            *(d[pair] >= eps for pair in combinations(packing, 2)),
            not any(
                all(d[pair] >= eps for pair in combinations(each, 2))
                for each in combinations(points, len(packing) + 1)
            ),
        ),
        step(
            "Of all the ways to split the points into sets of diameter at most ε, the shortest is "
            f"{', '.join(str(set(each)) for each in covering)}: the covering number is "
            f"{len(covering)}.",
            sorted(x for each in covering for x in each) == list(points),
            all(d[pair] <= eps for each in covering for pair in combinations(each, 2)),
        ),
    ]
    instance = {"distances": shown(d), "eps": eps}
    return violation(instance, steps, sympy.Integer(len(covering)), sympy.Integer(len(packing)))
