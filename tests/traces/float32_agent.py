"""Both agents of docs/traces.md in numpy's 32-bit floats, with none of the reference's code.

`play` takes a trace's header and gives the whole trace. Each number is written with the fewest
digits that tell it from the next 32-bit float.
"""

import json

import numpy as np
from conformance import float32_port as ops
from conformance.float32_port import F


def reals(values):
    whole = ("name", "horizon", "min_visits", "diameter_form", "points")
    return {k: x if k in whole or isinstance(x, bool) else F(x) for k, x in values.items()}


class World:
    def to_unit(self, states):
        return ops.unit(self.low, self.high, states)

    def from_unit(self, points):
        return self.low + points * (self.high - self.low)


class RiverSwim(World):
    start, low, high = F([0]), F([0]), F([6])

    def __init__(self, header):
        self.variance = F(header["environment"]["variance"])

    def act(self, w, s):
        return np.minimum(np.maximum(sum(c * s[0] ** n for n, c in enumerate(w)), -1), 1)

    def L_phi(self, w):
        return ops.riverswim_policy(w, self.start)["L_phi"]

    def reward(self, s, a):
        return ops.river_reward(s[0], a)

    def step(self, s, a, rng):
        draws = F(rng.random(dtype=F)), F(rng.standard_normal())
        return ops.riverswim_step(s, a, *draws, self.variance).values()


class Transmission(World):
    def __init__(self, header):
        k = reals(header["environment"])
        self.k = {name: k[name] for name in ("beta", "cost", "p01", "p11", "deviation")}
        start = ops.transmission_start(k["p01"], k["p11"], k["error_bound"])
        self.start, self.low, self.high = map(F, start.values())

    def act(self, w, s):
        return F(w[0] + w[1] * abs(s[0]) < s[1])

    def L_phi(self, w):
        return F(0)

    def reward(self, s, a):
        return -s[0] * s[0] - self.k["cost"] * a

    def step(self, s, a, rng):
        draws = F(rng.random(dtype=F)), F(rng.standard_normal())
        return ops.transmission_step(s, a, *draws, **self.k).values()


class FoldedTransmission(Transmission):
    def __init__(self, header):
        super().__init__(header)
        self.low, self.high = F([0]), self.high[:1]

    def to_unit(self, states):
        return super().to_unit(abs(states[:, :1]))

    def from_unit(self, points):
        return np.insert(super().from_unit(points), 1, self.start[1], axis=1)


class Mixture(World):
    """In one dimension, with two parameters."""

    start, low, high = F([0]), F([0]), F([1])

    def __init__(self, header):
        self.k = reals(header["environment"])

    def act(self, w, s):
        return w[0] * (1 - s[0]) + w[1] * s[0]

    def L_phi(self, w):
        return abs(w[1] - w[0])

    def reward(self, s, a):
        return np.vectorize(lambda x, b: ops.bernstein(self.k["rewards"], [x, b]))(s[0], a)[()]

    def step(self, s, a, rng):
        shares = ops.bernstein(self.k["weights"], [s[0], a]) @ self.k["densities"]
        term = rng.choice(len(shares), p=shares / shares.sum())
        return self.reward(s, a), F([rng.beta(term + 1, len(shares) - term)])


class ModelFree:
    def __init__(self, world, w, k):
        self.k, self.total = k, F(0)

    def record(self, state, reward, next_state):
        self.total += reward

    def assess(self, N, K):
        k = self.k
        inputs = {"C": k["C"], "alpha": k["alpha"], "c_d": k["c_d"], "delta": k["delta"]}
        inputs |= {"T": k["horizon"], "N": N, "K": K}
        index = ops.index_f(k["L_J"], self.total, **inputs)
        return {"diameter": ops.diam_f(**inputs), "index": index}


class ModelBased:
    def __init__(self, world, w, k):
        self.world, self.w, self.k, self.after = world, w, k, {}
        self.tree = ops.Tree(len(world.low), k["c_d"], k["horizon"], k["delta"])

    def record(self, state, reward, next_state):
        self.tree.add(*self.world.to_unit(F([state, next_state])))

    def assess(self, N, K):
        world, k, L_phi = self.world, self.k, self.world.L_phi(self.w)
        names = k.keys() & {"L_p", "C_p", "c_d", "delta", "radius_scale", "min_visits"}
        known = self.tree.model(L_phi=L_phi, T=k["horizon"], **{name: k[name] for name in names})
        divisor = 1 if k["diameter_form"] == "undivided" else k["c_diam"]
        diameter = ops.diam_b(c_diam=divisor, **known) if N else F(1)
        if k.get("at_most_halve"):
            self.after[K] = diameter = max(diameter, self.after.get(K - 1, 0) / 2)
        centres = world.from_unit(ops.fine(known["cells"])[2]).T
        reward = world.reward(centres, world.act(self.w, centres))
        rest = {"L_phi": L_phi, "L_r": k["L_r"], "cap": 1 if k.get("clip_reward") else np.inf}
        gain = ops.index_b(reward=reward, diameter=0, L_J=0, **rest, **known)
        cells = [
            {**cell, "radius": radius, "bonus": (1 + L_phi) * k["L_r"] / 2 ** cell["level"]}
            for cell, radius in zip(known["cells"][:100], known["radius"], strict=False)
        ]
        parts = {"cells": cells, "L_phi": L_phi, "optimistic_gain": gain}
        return {"diameter": diameter, "index": gain + k["L_J"] * diameter, "index_parts": parts}


WORLDS = {"riverswim": RiverSwim, "transmission": Transmission, "mixture": Mixture}


def _written(number):
    if isinstance(number, np.ndarray):
        return list(number)
    assert isinstance(number, F)
    return "inf" if number == np.inf else float(str(number))


def _distances(metric, world, policies):
    if metric["name"] == "parameter":
        return lambda p: np.sqrt(ops.total((policies - policies[p]) ** 2))
    actions = F([world.act(w, F(metric["states"]).T) for w in policies])
    if metric["name"] == "sup":
        return lambda p: abs(actions - actions[p]).max(axis=1)
    return lambda p: ops.total(F(metric["weights"]) * abs(actions - actions[p]))


def _lines(header, rng):
    given, k = header["environment"], reals(header["constants"])
    world = (FoldedTransmission if given.get("folded") else WORLDS[given["name"]])(header)
    policies = ops.parameter_grid(**reals(header["grid"]))
    distances_from = _distances(header["metric"], world, policies)
    estimator = ModelFree if header["algorithm"] == "pzrl-mf" else ModelBased
    active, state, left, episode, played = {}, world.start, 0, 0, None
    yield header
    for t in range(k["horizon"]):
        if not left or header["every_step"]:
            if played:
                played["now"] = played["data"].assess(played["N"], played["K"])
            free = np.ones(len(policies), bool)
            for each in active.values():
                free &= each["distances"] > each["now"]["diameter"]
            while free.any():
                p = int(rng.choice(np.flatnonzero(free)))
                data = estimator(world, policies[p], k)
                active[p] = {"N": 0, "K": 0, "data": data, "now": data.assess(0, 0)}
                active[p]["distances"] = distances_from(p)
                free &= active[p]["distances"] > active[p]["now"]["diameter"]
                yield {"type": "activate", "t": t, "policy": p, "parameters": policies[p]}
        if not left:
            chosen = max(active, key=lambda p: active[p]["now"]["index"])
            played, episode = active[chosen], episode + 1
            left = max(1, played["N"])
            played["K"] += 1
            start = {"type": "episode", "t": t, "episode": episode, "policy": chosen}
            yield {**start, "length": left, **played["now"]}
        action = world.act(policies[chosen], state)
        reward, next_state = world.step(state, action, rng)
        seen = {"state": state, "action": action, "reward": reward, "next_state": next_state}
        yield {"type": "step", "t": t, **seen}
        played["data"].record(state, reward, next_state)
        played["N"] += 1
        state, left = next_state, left - 1
    yield {"type": "end", "t": k["horizon"]}


def play(header, seed):
    encode = json.JSONEncoder(default=_written).encode
    return "".join(encode(x) + "\n" for x in _lines(header, np.random.default_rng(seed))).encode()
