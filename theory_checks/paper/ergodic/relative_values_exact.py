"""Certificates against Lemma B.4 and against the printed series for h."""

import math
from collections.abc import Iterable

import sympy

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact import chains
from theory_checks.paper.exact.chains import Number, shown

_DECIMALS = (1, 2, 4, 8)


def span_exceeds(
    rows: Iterable[Iterable[Number]],
    rewards: Iterable[Number],
    unplayed: Iterable[Number],
    C: Number,
    alpha: Number,
) -> Certificate | None:
    """Shows sp(h) > C sp(r) / (2(1 − α)), with C and α rounded up to the fewest decimals that do.

    sp(r) is taken over `rewards` and `unplayed`, the MDP's other rewards.
    """
    P, r = chains.chain(rows), chains.column(rewards)
    if (law := chains.stationary(P)) is None:
        return None
    h, J = chains.bias(P, law, r), chains.gain(law, r)
    everything = [*r, *chains.column(unplayed)]
    spread = chains.span(everything)
    for decimals in _DECIMALS:
        constant, rate = _rounded_up(C, decimals), _rounded_up(alpha, decimals)
        if rate < 1 and chains.span(h) > (bound := constant * spread / (2 * (1 - rate))):
            break
    else:
        return None
    if (mixing := chains.ergodicity(P, rate, constant)) is None:
        return None
    steps = [
        *mixing.steps,
        step(
            f"The rewards lie in [0, 1], and sp(r) = {spread}.",
            min(everything) >= 0,
            max(everything) <= 1,
        ),
        step(
            f"J = {J} and h = {shown(h)} solve J + h = r + Ph. Any other solution differs by a "
            f"constant, so sp(h) = {chains.span(h)}, against C sp(r) / (2(1 − α)) = {bound}.",
            J * sympy.ones(P.rows, 1) + h == r + P * h,
        ),
    ]
    instance = {"P": shown(P), "r": shown(r), "C": constant, "alpha": rate}
    return violation(instance, steps, chains.span(h), bound)


def series_fails(
    rows: Iterable[Iterable[Number]], rewards: Iterable[Number], alpha: Number
) -> Certificate | None:
    """Shows that h = Σ_t (J − P^t r) misses Poisson's equation at some state.

    Any valid α will do. One well above the chain's own is taken, as it is quick to certify.
    """
    P, r = chains.chain(rows), chains.column(rewards)
    rate = 1 - sympy.Rational(1, 10 ** math.ceil(math.log10(4 / (1 - alpha))))
    if (mixing := chains.ergodicity(P, rate)) is None:
        return None
    ones, J = sympy.ones(P.rows, 1), chains.gain(mixing.law, r)
    h = -chains.bias(P, mixing.law, r)
    left, right = h - P * h, r - J * ones
    s = max(range(P.rows), key=lambda state: abs(right[state]))
    steps = [
        *mixing.steps,
        step(
            f"The gain is J = {J}. The series converges, and its sum is the one h of mean 0 under "
            f"μ with h = (J − r) + Ph, namely h = {shown(h)}.",
            h == J * ones - r + P * h,
            mixing.law.dot(h) == 0,
        ),
        step(
            f"Poisson's equation asks for h − Ph = r − J. These are {shown(left)} and "
            f"{shown(right)}; compare them at state {s}.",
            left != right,
        ),
    ]
    return violation({"P": shown(P), "r": shown(r)}, steps, left[s], right[s], equality=True)


def _rounded_up(x: Number, decimals: int) -> sympy.Rational:
    return sympy.ceiling(chains.rational(x) * 10**decimals) / 10**decimals
