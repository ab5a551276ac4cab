"""Operations of docs/oracle.md in numpy's 32-bit floats, with none of the reference's code.

`answer` rounds every real argument, and refuses a result that was computed in 64 bits.
"""

import itertools
import math

import numpy as np

F = np.float32
WHOLE = {"T", "N", "K", "t", "steps", "level", "finest_level", "d_S", "d_A", "min_visits"}
AS_GIVEN = WHOLE | {"cells", "episodes", "lengths", "points", "diameter_form"}


def answer(op, args):
    if op not in globals():
        raise NotImplementedError
    rounded = {k: x if k in AS_GIVEN or isinstance(x, bool) else F(x) for k, x in args.items()}
    result = globals()[op](**rounded)
    for value in result.values() if isinstance(result, dict) else [result]:
        assert np.asarray(value).dtype != np.float64 or not np.size(value)
    return result


def total(terms):
    """One term after another, which rounds worse than numpy's own sum."""
    return np.cumsum(terms, axis=-1, dtype=F)[..., -1]


# Chains


def _stationary(P):
    """State reduction, towards a state that all others reach."""
    n = len(P)
    reach = np.linalg.matrix_power(((P > 0) + np.eye(n, dtype=int)), n) > 0
    order = np.argsort(~reach.all(axis=0), kind="stable")
    A = P[np.ix_(order, order)]
    for k in range(n - 1, 0, -1):
        A[:k, k] /= total(A[k, :k])
        A[:k, :k] += np.outer(A[:k, k], A[k, :k])
    law = np.ones(n, F)
    for k in range(1, n):
        law[k] = total(law[:k] * A[:k, k])
    return (law / total(law))[np.argsort(order)]


def evaluate(P, r):
    law = _stationary(P)
    gain, A = total(law * r), P.copy()
    excess, left, removed = r - gain, list(range(len(P))), []
    for k in [s for s in left if s != law.argmax()]:
        left.remove(k)
        leaving = total(A[k, left])
        removed.append((k, list(left), A[k, left] / leaving, excess[k] / leaving))
        excess[left] += A[left, k] * removed[-1][3]
        A[np.ix_(left, left)] += np.outer(A[left, k], removed[-1][2])
    h = np.zeros(len(P), F)
    for k, others, chances, earned in reversed(removed):
        h[k] = earned + total(chances * h[others])
    return {"gain": gain, "stationary": law, "bias": h - total(law * h)}


def evaluation_iterate(P, r, steps):
    V = 0 * r
    for _ in range(steps):
        V = r + total(P * V)
    return V


def total_variation(p, q):
    return total(abs(p - q))


def dobrushin(P):
    return total_variation(P[:, None], P).max() / 2


def distance_to_stationarity(P, t):
    return total_variation(np.linalg.matrix_power(P, t), _stationary(P)).max()


def ergodicity_constant(P, alpha):
    step = (P - _stationary(P)) / alpha
    powers = itertools.accumulate([step] * 200, np.matmul)
    return max(F(1), distance_to_stationarity(P, 0), *(total(abs(Q)).max() for Q in powers))


def kappa_prime(chains, measure):
    return min((_stationary(P)[measure > 0] / measure[measure > 0]).min() for P in chains)


# Constants


def log_term(T, delta):
    return np.log(F(T) / delta)


def _steps_to(x, alpha):
    return max(0, math.ceil(np.log(x) / np.log(1 / alpha)))


def m_star(C, alpha):
    return _steps_to(C, alpha) + 1


def lipschitz_constant(L_r, L_p, C, alpha):
    return L_r + m_star(C, alpha) * L_p / (2 * (1 - alpha))


def C_eta(L_phi, L_p, C_p):
    return 3 * (1 + (1 + L_phi) * L_p) + C_p


def span_constants(L_r, L_p, C, alpha, C_p, kappa_prime, d_S, L_phi):
    m, eta, gap = m_star(C, alpha), C_eta(L_phi, L_p, C_p), 1 - alpha
    W = (eta * np.sqrt(F(d_S)) * (m + 1) / gap) ** d_S
    m_bar = _steps_to(2 * C * W / kappa_prime, alpha)
    C_V = max(
        m_bar * (m_bar + 5) / 2 + 6 * W / kappa_prime + 2 * (m + 1) / gap,
        (1 + L_r * gap / ((m + 1) * eta)) / (gap * (1 - alpha ** (1 / m))),
    )
    C_ub = eta * C_V / 2 + 2 * (1 + L_phi) * L_r
    return {"m_bar": m_bar, "C_V": C_V, "C_ub": C_ub, "c_diam": C_ub}


def c_d_f(c_z, d_z, T, delta):
    events = c_z / delta * 2 ** (d_z + 2) * F(T) ** ((d_z + 3) / (d_z + 2))
    return np.log(events) / log_term(T, delta)


def c_k_f(C, alpha, L_J, c_d, T, delta):
    return 2 * np.log2(2 * C * (2 + L_J) * np.sqrt(c_d * log_term(T, delta)) / (1 - alpha))


def gap_levels(T, d_eff):
    return math.ceil(np.log(F(T)) / np.log(F(2)) / d_eff)


# Policies and PZRL-MF


def weighted_distance(first, second, weights):
    return total(weights * abs(first - second).max(axis=1))


def parameter_grid(low, high, points):
    axes = [
        a + np.arange(n, dtype=F) / (n - 1) * (b - a) if n > 1 else [(a + b) / 2]
        for a, b, n in zip(low, high, points, strict=True)
    ]
    return np.array(list(itertools.product(*axes)))


def diam_f(C, alpha, c_d, T, delta, N, K):
    n = F(max(1, N))
    return C / (1 - alpha) * (np.sqrt(c_d * log_term(T, delta) / n) + F(1 + K) / n)


def index_f(L_J, total_reward, N, **k):
    return total_reward / F(N) + (1 + L_J) * diam_f(N=N, **k) if N else F("inf")


def run_f(distances, rewards, L_J, every_step, **k):
    active, episodes, left = {}, [], 0
    for t in range(k["T"]):
        for p in range(len(rewards)) if every_step or not left else ():
            if all(distances[p, q] > diam_f(N=N, K=K, **k) for q, (N, K, _) in active.items()):
                active[p] = [0, 0, F(0)]
        if not left:
            indices = {q: index_f(L_J, earned, N, K=K, **k) for q, (N, K, earned) in active.items()}
            played = max(indices, key=indices.get)
            left = max(1, active[played][0])
            active[played][1] += 1
            episodes.append({"t": t, "policy": played, "length": left})
        active[played][0] += 1
        active[played][2] += rewards[played]
        left -= 1
    return {"episodes": episodes}


def regret(rewards, episodes, gains, optimal_gain):
    J = gains[[e["policy"] for e in episodes for _ in range(e["length"])][: len(rewards)]]
    return {
        "regret": len(J) * optimal_gain - total(rewards),
        "suboptimality": total(optimal_gain - J),
        "fluctuation": total(J - rewards),
    }


# PZRL-MB


def unit(low, high, state):
    return np.clip((state - low) * (1 / (high - low)), 0, 1)


def _index(x, level):
    return np.minimum((x * 2**level).astype(int), 2**level - 1)


def cell_of(low, high, state, level):
    x, side = unit(low, high, state), F(0.5**level)
    centre = (F(_index(x, level)) + 0.5) * side
    return {"unit_state": x, "index": _index(x, level), "centre": centre, "diameter": side}


class Tree:
    """A partition: for each (level, index), a list of next states."""

    def __init__(self, d_S, c_d, T, delta):
        self.d, self.scale = d_S, c_d * log_term(T, delta)
        self.cells = {(0, (0,) * d_S): []}

    def add(self, state, next_state):
        x = state.tolist()  # exact, and so is scaling by a power of two
        for level in itertools.count():
            cell = level, tuple([min(int(c * 2**level), 2**level - 1) for c in x])
            if cell in self.cells:
                self.cells[cell].append(next_state)
                break
        self.split(*cell)

    def split(self, level, index):
        if len(self.cells[level, index]) >= self.scale * 2 ** ((level + 1) * (self.d + 2)):
            inherited = self.cells.pop((level, index))
            for child in itertools.product(*[(2 * i, 2 * i + 1) for i in index]):
                self.cells[level + 1, child] = list(inherited)
                self.split(level + 1, child)

    def listed(self):
        cells = sorted(self.cells.items())
        return [{"level": c[0], "index": c[1], "count": len(seen)} for c, seen in cells]

    def model(self, **k):
        cells, finest = self.listed(), max(self.cells)[0]
        seen = [F(self.cells[c["level"], c["index"]] or [[0] * self.d]) for c in cells]
        return {
            "cells": cells,
            "p_hat": F(
                [kernel_row(x, c["level"], finest) for x, c in zip(seen, cells, strict=True)]
            ),
            "radius": F([radius_tuned(c["level"], self.d, c["count"], **k) for c in cells]),
        }


def _tree(d_S, c_d, T, delta, states, next_states):
    tree = Tree(d_S, c_d, T, delta)
    for pair in zip(states, next_states, strict=True):
        tree.add(*pair)
    return tree


def partition(states, **k):
    return {"cells": _tree(states=states, next_states=states, **k).listed()}


def kernel_row(next_states, level, finest_level):
    d, pieces = next_states.shape[1], 2 ** (finest_level - level)
    row = np.zeros((2**level,) * d, F)
    np.add.at(row, tuple(_index(next_states, level).T), 1)
    return np.kron(row / len(next_states), np.full((pieces,) * d, 1 / pieces**d, F)).ravel()


def radius_tuned(level, d_S, N, L_phi, L_p, C_p, c_d, T, delta, radius_scale=1, min_visits=1):
    if min_visits > N:
        return F("inf")
    noise = 3 * (c_d * log_term(T, delta) / F(N)) ** (1 / (d_S + 2))
    return radius_scale * (noise + (3 * (1 + L_phi) * L_p + C_p) / 2**level)


radius = radius_tuned


def model(d_S, states, next_states, **k):
    return _tree(d_S, k["c_d"], k["T"], k["delta"], states, next_states).model(**k)


def inner_max(p_hat, radius, values):
    order = np.argsort(values)
    p, v = p_hat[..., order], values[order]
    moved = np.clip(np.asarray(radius)[..., None] / 2 - (np.cumsum(p, axis=-1) - p), 0, p)
    return total(p * v + moved * (v[-1] - v))


def optimistic_iterate(p_hat, radius, reward, steps):
    V = 0 * reward
    for _ in range(steps):
        V = reward + inner_max(p_hat, radius, V)
    return V


def optimistic_gain(p_hat, radius, reward, rows=slice(None)):
    V = 0 * reward
    for _ in range(2000):
        following = reward + inner_max(p_hat, radius, V)[rows]
        change = following - V
        if np.ptp(change) <= 2e-6 + 2**-20 * abs(following).max():
            break
        V = following - following[0]
    return (change.min() + change.max()) / 2


def fine(cells):
    """For each fine cell: its row, its cell's side, and its centre."""
    finest, d = max(c["level"] for c in cells), len(cells[0]["index"])
    rows = np.zeros((2**finest,) * d, int)
    for row, c in enumerate(cells):
        width = 2 ** (finest - c["level"])
        rows[tuple(slice(i * width, (i + 1) * width) for i in c["index"])] = row
    centres = (F(list(np.ndindex(rows.shape))) + 0.5) / 2**finest
    return rows.ravel(), F([0.5 ** c["level"] for c in cells])[rows.ravel()], centres


def diam_b(cells, p_hat, radius, c_diam):
    rows, sides, _ = fine(cells)
    return optimistic_gain(p_hat, radius, sides, rows) / c_diam


def index_b(cells, p_hat, radius, reward, diameter, L_phi, L_r, L_J, cap=np.inf):
    rows, sides, _ = fine(cells)
    optimistic = np.minimum(reward + (1 + L_phi) * L_r * sides, cap)
    return optimistic_gain(p_hat, radius, optimistic, rows) + L_J * diameter


def index_b_clipped(**args):
    return index_b(cap=1, **args)


def assess_b_episodes(
    low, high, states, next_states, lengths, slope, L_r, L_J, c_diam,
    diameter_form="tuned", clip_reward=False, at_most_halve=False, **k,
):  # fmt: skip
    units = [[unit(low, high, x) for x in points] for points in (states, next_states)]
    diameters, indices, divisor = [], [], 1 if diameter_form == "undivided" else c_diam
    for N in itertools.accumulate(lengths, initial=0):
        known = model(len(low), units[0][:N], units[1][:N], **k)
        diameter = diam_b(c_diam=divisor, **known) if N else F(1)
        diameters.append(max(diameter, diameters[-1] / 2) if N and at_most_halve else diameter)
        reward = total(slope * (low + fine(known["cells"])[2] * (high - low)))
        rest = {"L_phi": k["L_phi"], "L_r": L_r, "L_J": L_J, "cap": 1 if clip_reward else np.inf}
        indices.append(index_b(reward=reward, diameter=diameters[-1], **rest, **known))
    return {"diameters": diameters, "indices": indices}


def assess_b(states, **args):
    result = assess_b_episodes(states=states, lengths=[len(states)], **args)
    return {"diameter": result["diameters"][-1], "index": result["indices"][-1]}


# Environments


def river_reward(s, a):
    downstream, upstream = ((s - 6) / 6) ** 4 + ((a - 1) / 2) ** 4, (s / 6) ** 4
    return 0.005 * downstream + 0.5 * (upstream + ((a + 1) / 2) ** 4)


def riverswim_step(state, action, uniform, normal, variance):
    left, stroke = 2 * (1 - action) / 5, (1 + normal * np.sqrt(variance) / 2) / 2
    moved = state - stroke if uniform < left else state if uniform < left + 0.2 else state + stroke
    return {"reward": river_reward(state[0], action), "next_state": np.clip(moved, 0, 6)}


def riverswim_policy(w, state):
    a, b, c = (*w, F(0), F(0))[:3]
    places = F([0, 6, min(max(0, -b / (2 * c)), 6) if c else 0, state[0]])
    *extremes, action = np.clip(a + b * places + c * places * places, -1, 1)
    squares = [b * b + 4 * c * (x - a) for x in extremes if len(set(extremes)) > 1]
    return {"action": action, "L_phi": 6 * np.sqrt(max([F(0), *squares]))}


def transmission_start(p01, p11, error_bound):
    low, high = sorted([p01, p11]) if p01 != p11 else F([0, 1])
    state = F([0, p01 / (1 - p11 + p01)])
    return {"state": state, "low": [-error_bound, low], "high": [error_bound, high]}


def transmission_step(state, action, uniform, normal, beta, cost, p01, p11, deviation):
    (e, b), w = state, deviation * normal
    if not action:
        next_state = [beta * e + w, b * p11 + (1 - b) * p01]
    else:
        next_state = [w, p11] if uniform < b else [beta * e + w, p01]
    return {"reward": -e * e - cost * action, "next_state": F(next_state)}


def transmission_policy(w, state, signed):
    return int(w[0] + w[1] * (state[0] if signed else abs(state[0])) < state[1])


def bernstein(coefficients, point):
    for x in point:
        while len(coefficients) > 1:
            coefficients = (1 - x) * coefficients[:-1] + x * coefficients[1:]
        coefficients = coefficients[0]
    return coefficients


def mixture_step(densities, weights, rewards, state, action, uniforms):
    shares = np.tensordot(bernstein(weights, [*state, action]), densities, 1)
    term = np.unravel_index((np.cumsum(shares) > uniforms[0]).argmax(), shares.shape)
    next_state = []
    for i, size, u in zip(term, shares.shape, uniforms[1:], strict=True):
        low, high = F(0), F(1)
        for _ in range(30):
            middle = (low + high) / 2
            below = bernstein(F(np.arange(size + 1) > i), [middle]) < u
            low, high = (middle, high) if below else (low, middle)
        next_state.append(low)
    return {"reward": bernstein(rewards, [*state, action]), "next_state": next_state}
