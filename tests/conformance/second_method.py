"""Every operation by another method: exact rationals, sympy, enumeration or a linear program.

Nothing here calls `pzrl_ref`. Arguments arrive as fractions equal to the floats of the request.
A function returns the result, or `AnyOf` the results that are right.
"""

import itertools
import math
from fractions import Fraction as F

import numpy as np
import sympy
from scipy.optimize import linprog
from sympy import Matrix, S

from theory_checks.paper.exact import chains
from theory_checks.paper.exact import constants as paper


class AnyOf(list):
    pass


def exactly(value):
    if isinstance(value, list):
        return [exactly(item) for item in value]
    if isinstance(value, dict):
        return {key: exactly(item) for key, item in value.items()}
    return math.inf if value == "inf" else F(value) if isinstance(value, float) else value


def floats(values):
    return np.array(values, dtype=float)


def dot(p, q):
    return sum(x * y for x, y in zip(p, q, strict=True))


# Chains


def evaluate(P, r):
    law = chains.stationary(Matrix(P))
    bias = chains.bias(Matrix(P), law, Matrix(r))
    return {"gain": dot(law, r), "stationary": list(law), "bias": list(bias)}


def gains(P, r):
    """The projection of r onto the null space of I − P, along its range."""
    generator = sympy.eye(len(P)) - Matrix(P)
    right, left = Matrix.hstack(*generator.nullspace()), Matrix.hstack(*generator.T.nullspace()).T
    return list(right * (left * right).inv() * left * Matrix(r))


def evaluation_iterate(P, r, steps):
    return list(sum((Matrix(P) ** i * Matrix(r) for i in range(steps)), sympy.zeros(len(r), 1)))


def recurrent_classes(P):
    paths = (sympy.eye(len(P)) + Matrix(P)) ** len(P)
    reach = [tuple(t for t in range(len(P)) if paths[s, t]) for s in range(len(P))]
    return sorted({states for s, states in enumerate(reach) if all(s in reach[t] for t in states)})


def period(P):
    s = recurrent_classes(P)[0][0]
    return math.gcd(*(n for n in range(1, 3 * len(P)) if (Matrix(P) ** n)[s, s]))


def total_variation(p, q):
    """Twice the largest difference on an event."""
    events = itertools.product((0, 1), repeat=len(p))
    return 2 * max(dot(event, p) - dot(event, q) for event in events)


def span(values):
    return max(x - y for x in values for y in values)


def dobrushin(P):
    return 1 - min(sum(map(min, p, q)) for p in P for q in P)


def distance_to_stationarity(P, t):
    law = chains.stationary(Matrix(P))
    return max(total_variation(row, list(law)) for row in (Matrix(P) ** t).tolist())


def ergodicity_constant(P, alpha):
    return chains.ergodicity(Matrix(P), alpha).C


def _masses(matrices, measure):
    return [
        pair for P in matrices for pair in zip(chains.stationary(Matrix(P)), measure, strict=True)
    ]


def kappa(chains, measure):
    return max(mu / nu if nu else math.inf for mu, nu in _masses(chains, measure) if mu)


def kappa_prime(chains, measure):
    return min(mu / nu for mu, nu in _masses(chains, measure) if nu)


def optimal_gains(P, R):
    every = [
        gains([P[s][a] for s, a in enumerate(policy)], [R[s][a] for s, a in enumerate(policy)])
        for policy in itertools.product(range(len(R[0])), repeat=len(R))
    ]
    return [max(column) for column in zip(*every, strict=True)]


def _sup(x, y):
    return max(abs(a - b) for a, b in zip(x, y, strict=True))


def finite_constants(P, R, state_coordinates, action_coordinates):
    L_r = L_p = 0
    pairs = itertools.product(range(len(R)), range(len(R[0])))
    for (s, a), (t, b) in itertools.combinations(pairs, 2):
        rho = _sup(state_coordinates[s], state_coordinates[t])
        rho += _sup(action_coordinates[a], action_coordinates[b])
        L_r = max(L_r, abs(R[s][a] - R[t][b]) / rho)
        L_p = max(L_p, total_variation(P[s][a], P[t][b]) / rho)
    return {"L_r": L_r, "L_p": L_p}


def _picked(shares, uniform):
    return next(i for i, total in enumerate(itertools.accumulate(shares)) if uniform < total)


def finite_step(P, R, state, action, uniform):
    return {"reward": R[state][action], "next_state": _picked(P[state][action], uniform)}


# Constants

m_star, C_eta, c_z, c_d_f = paper.m_star, paper.C_eta, paper.c_z, paper.c_d_f
c_v, c_k_f, c_k_b = paper.c_v, paper.c_k_f, paper.c_k_b
lipschitz_constant = weighted_lipschitz_constant = paper.L_J


def log_term(T, delta):
    return (sympy.log(T) - sympy.log(delta)).evalf(40)


def c_d_f_corrected(T, delta):
    return log_term(8 * T, delta) / log_term(T, delta)


def span_constants(L_r, L_p, C, alpha, C_p, kappa_prime, d_S, L_phi):
    eta = paper.C_eta(L_phi, L_p, C_p)
    C_V = max(x.evalf(40) for x in paper.C_V_cases(C, alpha, kappa_prime, eta, d_S, L_r))
    C_ub = paper.C_ub(eta, C_V, L_phi, L_r)
    m_bar = paper.m_bar(C, alpha, kappa_prime, eta, d_S)
    return {"m_bar": m_bar, "C_V": C_V, "C_ub": C_ub, "c_diam": C_ub}


def d_eff_f(d_z):
    return d_z + 2


def d_eff_b(d_z, d_S):
    return 2 * d_S + d_z + 3


def gap_levels(T, d_eff):
    return paper.ceiling_log(T, 2 ** S(d_eff))


# Policies


def sup_distance(first, second):
    return max(map(_sup, first, second))


def weighted_distance(first, second, weights):
    return dot(weights, map(_sup, first, second))


def parameter_distance(first, second):
    return (Matrix(first) - Matrix(second)).norm()


def parameter_grid(low, high, points):
    axes = [
        [a + (b - a) * (F(j, n - 1) if n > 1 else F(1, 2)) for j in range(n)]
        for a, b, n in zip(low, high, points, strict=True)
    ]
    return list(itertools.product(*axes))


def _outside(distances, balls):
    return [x for x, row in enumerate(distances) if all(row[c] > r for c, r in balls.items())]


def covering_step(distances, centres, radii):
    return AnyOf(_outside(distances, dict(zip(centres, radii, strict=True))) or [None])


def _subsets(points):
    return [s for n in range(len(points) + 1) for s in itertools.combinations(points, n)]


def _cover(distances, points, eps):
    """Some set holds the first point; try each."""
    if not points:
        return 0
    sets = [(points[0], *rest) for rest in _subsets(points[1:])]
    small = [s for s in sets if all(distances[x][y] <= eps for x in s for y in s)]
    return 1 + min(_cover(distances, [x for x in points if x not in s], eps) for s in small)


def covering_number(distances, eps):
    return _cover(distances, range(len(distances)), eps)


def _packings(distances, eps):
    subsets = _subsets(range(len(distances)))
    return [s for s in subsets if all(distances[x][y] >= eps for x in s for y in s if x != y)]


def packing_number(distances, eps):
    return max(map(len, _packings(distances, eps)))


def net(distances, eps):
    packings = _packings(distances, eps)
    return AnyOf(s for s in packings if not _outside(distances, dict.fromkeys(s, eps)))


def doubling_constant(distances):
    return max(
        _cover(distances, [x for x, d in enumerate(row) if d <= eps], F(eps, 2))
        for row in distances
        for eps in set(itertools.chain(*distances))
    )


def gap_sets(gains, gamma):
    gaps = [max(gains) - gain for gain in gains]
    return {
        "gaps": gaps,
        "gap_set": [i for i, gap in enumerate(gaps) if gamma < gap <= 2 * gamma],
        "near_optimal_set": [i for i, gap in enumerate(gaps) if gap <= gamma],
    }


def zooming_dimension(distances, gains, c_z, scales):
    def slope(covers):
        points = [(-math.log(g), math.log(n)) for g, n in zip(scales, covers, strict=True) if n]
        pairs = [(x - u, y - v) for (x, y), (u, v) in itertools.combinations(points, 2)]
        return sum(x * y for x, y in pairs) / sum(x * x for x, _ in pairs) if pairs else 0

    gap, near = (
        [_cover(distances, gap_sets(gains, g)[key], g / c_z) for g in scales]
        for key in ("gap_set", "near_optimal_set")
    )
    d_z = max(0, slope(gap), slope(near))
    c_z1, c_z2 = (max(n * g**d_z for n, g in zip(ns, scales, strict=True)) for ns in (gap, near))
    return {"d_z": d_z, "c_z1": c_z1, "c_z2": c_z2, "gap_covers": gap, "near_optimal_covers": near}


# PZRL-MF


def diam_f(C, alpha, c_d, T, delta, N, K):
    N = max(1, N)
    return S(C) / (1 - alpha) * (sympy.sqrt(c_d * log_term(T, delta) / N) + F(1 + K, N))


def index_f(L_J, total_reward, N, **others):
    return F(total_reward, N) + (1 + L_J) * diam_f(N=N, **others) if N else math.inf


def episode_length(N):
    return N or 1


def choose_policy(indices):
    return AnyOf(i for i, index in enumerate(indices) if index == max(indices))


def run_f(distances, rewards, L_J, every_step, **k):
    """Every run that Algorithm 1 allows, by branching at each choice, ties included."""

    def runs(t, counts, episodes):
        if t == k["T"]:
            yield {"episodes": episodes}
            return
        over = not episodes or t == episodes[-1]["t"] + episodes[-1]["length"]
        if over or every_step:
            balls = {p: diam_f(N=N, K=K, **k) for p, (N, K) in counts.items()}
            if uncovered := _outside(distances, balls):
                for p in uncovered:
                    yield from runs(t, {**counts, p: (0, 0)}, episodes)
                return
        if not over:
            p = episodes[-1]["policy"]
            yield from runs(t + 1, {**counts, p: (counts[p][0] + 1, counts[p][1])}, episodes)
            return
        indices = [index_f(L_J, N * rewards[p], N, K=K, **k) for p, (N, K) in counts.items()]
        for place in choose_policy(indices):
            p, (N, K) = list(counts.items())[place]
            episode = {"t": t, "policy": p, "length": max(1, N)}
            yield from runs(t + 1, {**counts, p: (N + 1, K + 1)}, [*episodes, episode])

    return AnyOf(runs(0, {}, []))


def regret(rewards, episodes, gains, optimal_gain):
    played = [gains[e["policy"]] for e in episodes for _ in range(e["length"])][: len(rewards)]
    return {
        "regret": sum(optimal_gain - r for r in rewards),
        "suboptimality": sum(optimal_gain - J for J in played),
        "fluctuation": sum(played) - sum(rewards),
    }


# PZRL-MB. A cell is (level, index).


def _level(level, d):
    return [(level, index) for index in itertools.product(range(2**level), repeat=d)]


def _holds(cell, point):
    corners = [(F(i, 2 ** cell[0]), F(i + 1, 2 ** cell[0])) for i in cell[1]]
    return all(a <= x < b or x == b == 1 for (a, b), x in zip(corners, point, strict=True))


def _centre(cell):
    return [F(2 * i + 1, 2 ** (cell[0] + 1)) for i in cell[1]]


def _unit(low, high, state):
    return [min(1, max(0, F(x - a, b - a))) for a, b, x in zip(low, high, state, strict=True)]


def cell_of(low, high, state, level):
    unit = _unit(low, high, state)
    [cell] = [cell for cell in _level(level, len(state)) if _holds(cell, unit)]
    return {"unit_state": unit, "index": cell[1], "centre": _centre(cell), "diameter": 2**-level}


def count_limits(level, d_S, c_d, T, delta):
    least = c_d * log_term(T, delta) * 2 ** (level * (d_S + 2))
    return {"N_min": least if level else 0, "N_max": least * 2 ** (d_S + 2)}


def _visits(d_S, c_d, T, delta, states):
    """The active cells, each with the times of its visits, decided level by level."""

    def descend(cell, inherited):
        later = range(inherited[-1] + 1 if inherited else 0, len(states))
        times = inherited + [t for t in later if _holds(cell, states[t])]
        full = int(sympy.ceiling(count_limits(cell[0], d_S, c_d, T, delta)["N_max"]))
        if len(times) < full:
            return [(cell, times)]
        children = [child for child in _level(cell[0] + 1, d_S) if _holds(cell, _centre(child))]
        return [leaf for child in children for leaf in descend(child, times[:full])]

    return sorted(descend((0, (0,) * d_S), []))


def partition(**args):
    return {
        "cells": [{"level": c[0], "index": c[1], "count": len(ts)} for c, ts in _visits(**args)]
    }


def kernel_mass(next_states, level, low, high):
    def share(state):
        [(_, index)] = [cell for cell in _level(level, len(low)) if _holds(cell, state)]
        sides = zip(index, low, high, strict=True)
        return math.prod(
            max(0, min(i + 1, b * 2**level) - max(i, a * 2**level)) for i, a, b in sides
        )

    return F(sum(map(share, next_states)), len(next_states))


def kernel_row(next_states, level, finest_level):
    side = F(1, 2**finest_level)
    return [
        kernel_mass(next_states, level, [i * side for i in index], [(i + 1) * side for i in index])
        for _, index in _level(finest_level, len(next_states[0]))
    ]


def radius(level, d_S, N, L_phi, L_p, C_p, c_d, T, delta):
    if not N:
        return math.inf
    noise = 3 * sympy.root(c_d * log_term(T, delta) / N, d_S + 2)
    return noise + F(3 * (1 + L_phi) * L_p + C_p, 2**level)


def model(states, next_states, L_phi, L_p, C_p, **k):
    leaves = _visits(states=states, **k)
    finest = leaves[-1][0][0]
    return {
        **partition(states=states, **k),
        "p_hat": [
            kernel_row([next_states[t] for t in times], cell[0], finest) if times else [1]
            for cell, times in leaves
        ],
        "radius": [radius(c[0], N=len(ts), L_phi=L_phi, L_p=L_p, C_p=C_p, **k) for c, ts in leaves],
    }


def confidence_slack(p_hat, radius, kernel):
    slack = [r - total_variation(p, q) for r, p, q in zip(radius, p_hat, kernel, strict=True)]
    return {"slack": slack, "holds": min(slack) >= 0}


def _inner_max_by_lp(p, radius, values):
    """Variables θ and u ≥ |θ − p|."""
    one, zero, eye = np.ones(len(p)), np.zeros(len(p)), np.eye(len(p))
    inequalities = np.block([[eye, -eye], [-eye, -eye], [zero, one]])
    return -linprog([*-values, *zero], inequalities, [*p, *-p, radius], [[*one, *zero]], [1]).fun


def _optimistic_gain_by_lp(p_hat, radii, reward):
    """Variables x(s, s′), the long-run flow, and u ≥ |x(s, s′) − x(s, ·) p̂(s, s′)|."""
    n = len(reward)
    out, into = np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))
    eye = np.eye(n * n)
    excess = eye - p_hat.reshape(-1, 1) * out.repeat(n, axis=0)
    inequalities = np.block([[excess, -eye], [-excess, -eye], [-radii[:, None] * out, out]])
    balance = np.vstack([out - into, np.ones(n * n)])
    return -linprog(
        [*-reward @ out, *np.zeros(n * n)],
        inequalities,
        np.zeros(len(inequalities)),
        np.hstack([balance, 0 * balance]),
        [0] * n + [1],
    ).fun


def inner_max(p_hat, radius, values):
    return _inner_max_by_lp(floats(p_hat), float(min(radius, 2)), floats(values))


def optimistic_iterate(p_hat, radius, reward, steps):
    V = [0] * len(reward)
    for _ in range(steps):
        V = [r + inner_max(p, eta, V) for r, p, eta in zip(reward, p_hat, radius, strict=True)]
    return V


def optimistic_gain(p_hat, radius, reward):
    return _optimistic_gain_by_lp(floats(p_hat), np.minimum(floats(radius), 2), floats(reward))


def _fine(cells):
    """Each fine cell, with the position of the cell that holds it."""
    coarse = [(cell["level"], cell["index"]) for cell in cells]
    fine = _level(max(coarse)[0], len(coarse[0][1]))
    return [(f, row) for f in fine for row, c in enumerate(coarse) if _holds(c, _centre(f))]


def _limit(cells, p_hat, radius, reward):
    rows = [row for _, row in _fine(cells)]
    return optimistic_gain([p_hat[row] for row in rows], [radius[row] for row in rows], reward)


def optimistic_reward(cells, reward, L_phi, L_r):
    bonus = [F((1 + L_phi) * L_r, 2 ** cells[row]["level"]) for _, row in _fine(cells)]
    return [r + b for r, b in zip(reward, bonus, strict=True)]


def diam_b_exact(cells, masses):
    return dot(masses, [F(1, 2 ** cell["level"]) for cell in cells])


def diam_b(cells, p_hat, radius, c_diam):
    diameters = [2 ** -cells[row]["level"] for _, row in _fine(cells)]
    return _limit(cells, p_hat, radius, diameters) / c_diam


def index_b(cells, p_hat, radius, reward, diameter, L_phi, L_r, L_J):
    r_tilde = optimistic_reward(cells, reward, L_phi, L_r)
    return _limit(cells, p_hat, radius, r_tilde) + L_J * diameter


def assess_b(low, high, states, next_states, slope, L_r, L_J, c_diam, **k):
    units = [[_unit(low, high, point) for point in points] for points in (states, next_states)]
    known = model(*units, d_S=len(low), **k)
    diameter = diam_b(c_diam=c_diam, **known) if states else 1
    reward = [
        dot(slope, [a + u * (b - a) for a, b, u in zip(low, high, _centre(cell), strict=True)])
        for cell, _ in _fine(known["cells"])
    ]
    index = index_b(reward=reward, diameter=diameter, L_phi=k["L_phi"], L_r=L_r, L_J=L_J, **known)
    return {"diameter": diameter, "index": index}


# PZRL-MB's options


def radius_tuned(radius_scale, min_visits, **k):
    return radius_scale * radius(**k) if k["N"] >= min_visits else math.inf


def index_b_clipped(cells, p_hat, radius, reward, diameter, L_phi, L_r, L_J):
    r_tilde = [min(1, r) for r in optimistic_reward(cells, reward, L_phi, L_r)]
    return _limit(cells, p_hat, radius, r_tilde) + L_J * diameter


def assess_b_episodes(
    low, high, states, next_states, lengths, slope, L_r, L_J, c_diam,
    diameter_form, clip_reward, at_most_halve, radius_scale, min_visits, **k,
):  # fmt: skip
    """On the box [0, 1]. Halving is unrolled: none is under 2^−j of that j episodes before."""
    assert (low, high) == ([0], [1])
    plain, diameters, indices = [], [], []
    for N in itertools.accumulate(lengths, initial=0):
        known = model(states[:N], next_states[:N], d_S=1, **k)
        known["radius"] = [
            radius_scale * eta if cell["count"] >= min_visits else math.inf
            for cell, eta in zip(known["cells"], known["radius"], strict=True)
        ]
        plain.append(
            diam_b(c_diam=1 if diameter_form == "undivided" else c_diam, **known) if N else 1
        )
        halved = max(d / 2**j for j, d in enumerate(reversed(plain)))
        diameters.append(halved if at_most_halve else plain[-1])
        reward = [dot(slope, _centre(cell)) for cell, _ in _fine(known["cells"])]
        indices.append(
            (index_b_clipped if clip_reward else index_b)(
                reward=reward, diameter=diameters[-1], L_phi=k["L_phi"], L_r=L_r, L_J=L_J, **known
            )
        )
    return {"diameters": diameters, "indices": indices}
