"""The environments' operations by another method: symbolic integrals, fine grids, moments."""

import itertools
import math
from fractions import Fraction as F

import mpmath
import numpy as np
import sympy
from scipy.special import ndtr

from theory_checks.paper.exact import chains

STATE, ACTION = sympy.symbols("x y"), sympy.Symbol("a")


def parameter_box(env, params):
    """As Section 5 prints them."""
    sides = (
        [(-1, 1), *[(-0.5, 0.5)] * (params - 1)] if env == "riverswim" else [(1, 3), (-1, -0.01)]
    )
    return dict(zip(("low", "high"), zip(*sides, strict=True), strict=True))


def _river_reward(s, a):
    return (((s - 6) / 6) ** 4 + ((a - 1) / 2) ** 4) / 200 + ((s / 6) ** 4 + ((a + 1) / 2) ** 4) / 2


def riverswim_step(state, action, uniform, normal, variance):
    s, a = F(state[0]), F(action)
    direction = -1 if uniform < 2 * (1 - a) / 5 else 1 if uniform >= 1 - 2 * (1 + a) / 5 else 0
    moved = s + direction * (1 + normal * sympy.sqrt(variance) / 2) / 2
    return {"reward": _river_reward(s, a), "next_state": [min(6, max(0, moved))]}


def riverswim_policy(w, state):
    """The steepest slope is at an end of the river, or where the clipping starts."""
    x = STATE[0]
    curve = sympy.S(sum(c * x**power for power, c in enumerate(w)))
    crossings = [root for a in (-1, 1) for root in sympy.solve(curve - a, x) if root.is_real]
    ends = sorted({0, 6, *(root for root in crossings if 0 < root < 6)})
    free = [
        (a, b) for a, b in itertools.pairwise(ends) if abs(curve.subs(x, F(1, 2) * (a + b))) < 1
    ]
    slopes = [abs(curve.diff(x).subs(x, end)) for end in itertools.chain(*free)]
    return {"action": min(1, max(-1, curve.subs(x, state[0]))), "L_phi": 6 * max(slopes, default=0)}


def _binned(points, means, deviation):
    """A normal law about each mean, rounded to the nearest point."""
    edges = np.array([-np.inf, *(points[1:] + points[:-1]) / 2, np.inf])
    return np.diff(ndtr((edges - means[:, None]) / deviation))


def _stationary(P):
    return np.linalg.solve(np.eye(len(P)) - P.T + 1, np.ones(len(P)))


def riverswim_gain(w, variance):
    s, deviation = np.linspace(0, 6, 601), math.sqrt(variance) / 4
    a = np.clip(np.polyval(np.array(w[::-1], dtype=float), s), -1, 1)
    left, right = _binned(s, s - 0.5, deviation), _binned(s, s + 0.5, deviation)
    P = 0.4 * (1 - a[:, None]) * left + 0.2 * np.eye(len(s)) + 0.4 * (1 + a[:, None]) * right
    return _stationary(P) @ _river_reward(s, a)


def transmission_start(p01, p11, error_bound):
    good = chains.stationary(sympy.Matrix([[1 - p01, p01], [1 - p11, p11]]))[1]
    low, high = (0, 1) if p01 == p11 else (min(p01, p11), max(p01, p11))
    return {"state": [0, good], "low": [-error_bound, low], "high": [error_bound, high]}


def transmission_step(state, action, uniform, normal, beta, cost, p01, p11, deviation):
    (e, b), c = state, int(uniform < state[1])
    error = (beta * e + deviation * normal) - beta * c * action * e
    seen = c if action else b
    return {"reward": -e * e - cost * action, "next_state": [error, p01 + seen * (p11 - p01)]}


def transmission_policy(w, state, signed):
    return int(state[1] > w[0] + w[1] * (state[0] if signed else abs(state[0])))


def transmission_gain(w, **constants):
    """Iterates the law of the error, on a grid, and of the belief, along its two orbits."""
    beta, cost, p01, p11, deviation = map(float, constants.values())
    e = (np.arange(560) - 279.5) / 20 * deviation
    b = np.empty((2, 30, 1))
    b[:, 0, 0] = p01, p11
    for age in range(1, 30):
        b[:, age] = p01 + b[:, age - 1] * (p11 - p01)
    sends = float(w[0]) + float(w[1]) * np.abs(e) < b
    drift, fresh = _binned(e, beta * e, deviation), _binned(e, np.zeros(1), deviation)[0]
    law = np.zeros(sends.shape)
    law[0, 0] = fresh
    for _ in range(45):
        waits, tries = law * ~sends, law * sends
        law = np.roll(waits, 1, axis=1)
        law[:, -1] += waits[:, -1]
        law[0, 0], law[1, 0] = (tries * (1 - b)).sum(axis=(0, 1)), 0
        law = (law.reshape(-1, len(e)) @ drift).reshape(law.shape)
        law[1, 0] = (tries * b).sum() * fresh
    return -(law * (e**2 + cost * sends)).sum()


def _polynomial(coefficients, variables):
    """The polynomial with these Bernstein coefficients."""
    if not variables:
        return sympy.S(coefficients)
    n, x = len(coefficients) - 1, variables[0]
    return sum(
        math.comb(n, i) * x**i * (1 - x) ** (n - i) * _polynomial(c, variables[1:])
        for i, c in enumerate(coefficients)
    )


def _mixture(densities, weights, rewards):
    """The state's symbols, each f_k, each g_k, and r."""
    s = STATE[: np.ndim(densities) - 1]
    f = [np.size(shares) * _polynomial(shares, s) for shares in densities]
    by_component = np.moveaxis(np.array(weights, dtype=object), -1, 0).tolist()
    g = [_polynomial(each, (*s, ACTION)) for each in by_component]
    return s, f, g, _polynomial(rewards, (*s, ACTION))


def _beta_quantile(i, terms, u):
    def excess(x):
        return mpmath.betainc(i + 1, terms - i, 0, x, regularized=True) - float(u)

    return mpmath.findroot(excess, (0, 1), solver="bisect") if u else 0


def mixture_step(densities, weights, rewards, state, action, uniforms):
    s, _, g, r = _mixture(densities, weights, rewards)
    here = {**dict(zip(s, state, strict=True)), ACTION: action}
    shares = sum(g_k.subs(here) * np.array(f_k) for g_k, f_k in zip(g, densities, strict=True))
    totals = zip(np.ndindex(shares.shape), itertools.accumulate(shares.ravel()), strict=True)
    term = next(index for index, total in totals if uniforms[0] < total)
    next_state = list(map(_beta_quantile, term, shares.shape, uniforms[1:]))
    return {"reward": r.subs(here), "next_state": next_state}


def _policy(w, s):
    corners = np.array(w, dtype=object).reshape((2 if len(w) > 1 else 1,) * len(s))
    return _polynomial(corners.tolist(), s)


def _at_corners(expression, variables):
    corners = itertools.product((0, 1), repeat=len(variables))
    return [expression.subs(dict(zip(variables, corner, strict=True))) for corner in corners]


def mixture_policy(w, state):
    s = STATE[: len(state)]
    policy = _policy(w, s)
    slope = sum(abs(policy.diff(x)) for x in s)
    action = policy.subs(dict(zip(s, state, strict=True)))
    return {"action": action, "L_phi": max(_at_corners(slope, s))}


def mixture_evaluate(densities, weights, rewards, w, low, high):
    s, f, g, r = _mixture(densities, weights, rewards)

    def integral(expression, low=(0, 0), high=(1, 1)):
        polynomial = sympy.Poly(expression.subs(ACTION, _policy(w, s)), *s)
        return sum(
            c
            * math.prod(F(high[j] ** (n + 1) - low[j] ** (n + 1), n + 1) for j, n in enumerate(ns))
            for ns, c in polynomial.terms()
        )

    law = chains.stationary(sympy.Matrix([[integral(f_j * g_k) for g_k in g] for f_j in f]))
    density = law.dot(f)
    return {"gain": integral(density * r), "mass": integral(density, low, high)}


def mixture_constants(densities, weights, rewards):
    """For one dimension and degree 1, where every extreme lies at a corner."""
    (x,), f, g, r = _mixture(densities, weights, rewards)
    y, here = STATE[1], (x, ACTION)
    density = sum(g_k * f_k.subs(x, y) for g_k, f_k in zip(g, f, strict=True))
    changes = [change for v in here for change in _at_corners(density.diff(v), here)]
    values = _at_corners(density, (*here, y))
    return {
        "L_r": max(abs(slope) for v in here for slope in _at_corners(r.diff(v), here)),
        "L_p": max(abs(change.subs(y, 0)) / 2 for change in changes),  # ∫ |c (1 − 2y)| = |c| / 2
        "C_p": max(map(abs, _at_corners(density.diff(y), here))),
        "kappa": max(values),
        "kappa_prime": min(values),
    }
