"""How far from ours each operation's result may lie, when a port computes in 32-bit floats.

A bound is a number of roundings, times the size of what is added up on the way. Cancellation shows
in that size, and an ill-conditioned formula in the number. Where a result jumps, those of nearby
requests are right too.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from pzrl_ref import markov
from pzrl_ref import model_based as mb
from pzrl_ref.spaces import Box
from theory_checks.conformance.arguments import infinity_read
from theory_checks.conformance.comparison import Tolerance
from theory_checks.conformance.operations import find
from theory_checks.conformance.precision import FORMULA, error_of_limit, rounded
from theory_checks.conformance.protocol import JsonObject

# The operation has checked the arguments, whose types differ from one to the next.
Args: TypeAlias = Mapping[str, Any]

STOPPING_ERROR = 1e-6
"""Where a port in 32-bit floats may stop an iteration."""


@dataclass(frozen=True)
class Bound:
    """A result x may be off by `roundings` roundings of |x| + `size`, and by `plus`."""

    roundings: float = FORMULA
    size: float = 0.0
    plus: float = 0.0
    size_of: Mapping[str, float] = field(default_factory=dict)
    """For a key of the result whose size is another."""

    def widening(self, tolerance: Tolerance, key: str, times: float = 1.0) -> Tolerance:
        relative = times * rounded(self.roundings)
        absolute = relative * self.size_of.get(key, self.size) + times * self.plus
        return Tolerance(
            absolute=tolerance.absolute + absolute, relative=tolerance.relative + relative
        )


def bound(op: str, args: JsonObject) -> Bound:
    return BOUNDS[op]({name: infinity_read(value) for name, value in args.items()})


def _largest(*arrays: Any) -> float:
    return sum(float(np.abs(array).max(initial=0)) for array in arrays)


def _formula(a: Args) -> Bound:
    """Of positive terms. 1 − α and log α magnify the error in α, and a power that of its base."""
    return Bound(FORMULA + 2 / (1 - a.get("alpha", 0)))


def _span_constants(a: Args) -> Bound:
    return Bound(_formula(a).roundings * (2 + a["d_S"]))


def _logarithm(a: Args) -> Bound:
    """Its absolute error is the relative error of its argument."""
    return replace(_formula(a), size=2 * a.get("d_S", 0) + 4)


def _index_f(a: Args) -> Bound:
    return replace(_formula(a), size=2 * abs(a["total_reward"]) / max(1, a["N"]))


def _sum_of(*names: str) -> Callable[[Args], Bound]:
    """A mean or a difference of these arguments' entries."""
    return lambda a: Bound(
        FORMULA + max(np.size(a[name]) for name in names), _largest(*(a[name] for name in names))
    )


def _regret(a: Args) -> Bound:
    steps = len(a["rewards"])
    return Bound(FORMULA + steps, steps * _largest(a["rewards"], a["gains"], a["optimal_gain"]))


def _solved(states: int, size: float) -> Bound:
    """Eliminating states without a subtraction keeps each chance to about states³ roundings."""
    return Bound(FORMULA + states**3, size)


def _evaluate(a: Args) -> Bound:
    """The bias is D r, where D is the deviation matrix."""
    states, size = len(a["P"]), _largest(a["r"])
    columns = [markov.bias(a["P"], unit) for unit in np.eye(states)]
    norm = float(np.abs(columns).sum(axis=0).max())
    return replace(_solved(states, size), size_of={"stationary": 1.0, "bias": (1 + norm) * size})


def _iterate(steps: int, reward: Any) -> Bound:
    """Each step sums a row against V_i, which is at most i rewards."""
    return Bound((FORMULA + len(reward)) * steps / 2, steps * _largest(reward))


def _ergodicity_constant(a: Args) -> Bound:
    """An error e in P moves d(t) / α^t by at most t C² e / α, and t is where that ratio is C."""
    chain, C = np.array(a["P"]), markov.ergodicity([a["P"]], a["alpha"]).C
    step = (chain - markov.stationary(chain)) / a["alpha"]
    powers = itertools.accumulate(itertools.repeat(step, 1000), np.matmul)
    t = 1 + int(np.argmax([np.abs(power).sum(axis=1).max() for power in powers]))
    return Bound(_solved(len(chain), 0).roundings * t * C / a["alpha"])


def _finite_constants(a: Args) -> Bound:
    """Differences of rewards or rows, over differences of coordinates."""
    tables = [np.array(a[name]) for name in ("state_coordinates", "action_coordinates")]
    gaps = np.concatenate([np.abs(x[:, None] - x).max(axis=-1).ravel() for x in tables])
    closest = gaps[gaps > 0].min(initial=np.inf)
    return Bound(FORMULA + len(a["P"]) + _largest(*tables) / closest, _largest(a["R"], 1) / closest)


def _cell_of(a: Args) -> Bound:
    return Bound(8, _largest(a["low"], a["high"]) / np.subtract(a["high"], a["low"]).min())


def _error_of_gain(a: Args, reward: Any) -> float:
    """Of the iteration over the rows of `p_hat`, and the fine cells of any `cells`."""
    rows = _grid(a).row_of if "cells" in a else np.arange(len(a["p_hat"]))
    confidence = mb.ConfidenceSet(np.array(a["p_hat"], float), np.array(a["radius"], float), rows)
    return STOPPING_ERROR + error_of_limit(confidence, np.array(reward, dtype=np.float64))


def _grid(a: Args) -> mb.Discretization:
    return mb.Discretization(tuple(mb.Cell(c["level"], tuple(c["index"])) for c in a["cells"]))


def _diam_b(a: Args) -> Bound:
    return Bound(plus=_error_of_gain(a, _grid(a).diameters) / a["c_diam"])


def _index_b(a: Args) -> Bound:
    reward = a["reward"] + (1 + a["L_phi"]) * a["L_r"] * _grid(a).diameters
    return Bound(size=a["L_J"] * a.get("diameter", 1), plus=_error_of_gain(a, reward))


def _assess_b(a: Args) -> Bound:
    """The worst over the episodes, of the index's error: its own, and L_J times the diameter's."""
    box, worst = Box(tuple(a["low"]), tuple(a["high"])), 0.0
    inputs = {name: a[name] for name in ("c_d", "T", "delta", "L_phi", "L_p", "C_p")}
    divisor = 1 if a.get("diameter_form") == "undivided" else a["c_diam"]
    for plays in itertools.accumulate(a.get("lengths", [len(a["states"])]), initial=0):
        units = {
            name: [list(box.to_unit(point)) for point in a[name][:plays]]
            for name in ("states", "next_states")
        }
        m: dict[str, Any] = {**a, **find("model").result({**inputs, **units, "d_S": box.dimension})}
        m["radius"] = [
            float(radius) * a.get("radius_scale", 1)
            if cell["count"] >= a.get("min_visits", 1)
            else math.inf
            for cell, radius in zip(m["cells"], m["radius"], strict=True)
        ]
        m["reward"] = [np.dot(a["slope"], box.from_unit(c.centre)) for c in _grid(m).fine_cells]
        in_diameter = _diam_b({**m, "c_diam": divisor}).plus
        worst = max(worst, _index_b(m).plus + (1 + a["L_J"]) * in_diameter)
    size = box.dimension * _largest(a["slope"]) * _largest(a["low"], a["high"])
    return Bound(size=size + a["L_J"] / divisor, plus=worst)


def _riverswim_policy(a: Args) -> Bound:
    return Bound(size=1 + float(np.polyval(np.abs(a["w"])[::-1], 6)))


def _transmission_start(a: Args) -> Bound:
    return Bound(FORMULA + 2 / (1 - a["p11"]))


def _transmission_step(a: Args) -> Bound:
    size = _largest(a["state"], a["deviation"] * a["normal"])
    return Bound(size=size, size_of={"reward": 0.0})


def _mixture(a: Args) -> Bound:
    return Bound(FORMULA + 4 * sum(np.size(a[name]) for name in ("densities", "weights")), 1.0)


def _mixture_step(a: Args) -> Bound:
    """At its quantile u, the density of a Beta law here is at least min(u, 1 − u)."""
    flattest = min((min(u, 1 - u) for u in a["uniforms"][1:] if u), default=1.0)
    return Bound(FORMULA + np.size(a["rewards"]), 1.0, size_of={"next_state": 1 / flattest})


def _each(names: str, rule: Callable[[Args], Bound]) -> dict[str, Callable[[Args], Bound]]:
    return dict.fromkeys(names.split(), rule)


BOUNDS: dict[str, Callable[[Args], Bound]] = {
    **_each(
        "recurrent_classes period m_star gap_levels covering_step covering_number packing_number "
        "net doubling_constant episode_length choose_policy run_f partition transmission_policy",
        lambda _: Bound(0),
    ),
    **_each(
        "lipschitz_constant weighted_lipschitz_constant C_eta c_z d_eff_f d_eff_b diam_f "
        "count_limits radius radius_tuned parameter_box finite_step riverswim_gain "
        "transmission_gain",
        _formula,
    ),
    **_each("log_term c_d_f c_d_f_corrected c_v c_k_f c_k_b zooming_dimension", _logarithm),
    "span_constants": _span_constants,
    "index_f": _index_f,
    "regret": _regret,
    "evaluate": _evaluate,
    "gains": lambda a: _solved(len(a["P"]), _largest(a["r"])),
    "optimal_gains": lambda a: _solved(len(a["P"]), _largest(a["R"])),
    **_each("kappa kappa_prime", lambda a: _solved(len(a["measure"]), 1.0)),
    "distance_to_stationarity": lambda a: Bound(
        FORMULA + len(a["P"]) ** 3 + len(a["P"]) * a["t"], 2
    ),
    "ergodicity_constant": _ergodicity_constant,
    "evaluation_iterate": lambda a: _iterate(a["steps"], a["r"]),
    "optimistic_iterate": lambda a: _iterate(a["steps"], a["reward"]),
    "finite_constants": _finite_constants,
    "total_variation": _sum_of("p", "q"),
    "dobrushin": _sum_of("P"),
    **_each("span inner_max", _sum_of("values")),
    **_each("sup_distance weighted_distance parameter_distance", _sum_of("first", "second")),
    "parameter_grid": _sum_of("low", "high"),
    "gap_sets": _sum_of("gains"),
    "confidence_slack": _sum_of("p_hat", "kernel"),
    "optimistic_reward": _sum_of("reward"),
    "diam_b_exact": _sum_of("masses"),
    "mixture_policy": _sum_of("w"),
    "cell_of": _cell_of,
    **_each("kernel_row model", lambda a: Bound(FORMULA + len(a["next_states"]))),
    "kernel_mass": lambda a: Bound(FORMULA + len(a["next_states"]), 2 ** a["level"]),
    "optimistic_gain": lambda a: Bound(plus=_error_of_gain(a, a["reward"])),
    "diam_b": _diam_b,
    **_each("index_b index_b_clipped", _index_b),
    **_each("assess_b assess_b_episodes", _assess_b),
    "riverswim_step": lambda a: Bound(size=6 + abs(a["normal"]), size_of={"reward": 1.0}),
    "riverswim_policy": _riverswim_policy,
    "transmission_start": _transmission_start,
    "transmission_step": _transmission_step,
    "mixture_step": _mixture_step,
    **_each("mixture_evaluate mixture_constants", _mixture),
}

JUMPS_WITH: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(["m_star", "lipschitz_constant", "weighted_lipschitz_constant"], ("alpha",)),
    **dict.fromkeys(["partition", "model", "assess_b", "assess_b_episodes"], ("c_d",)),
    "span_constants": ("alpha", "kappa_prime"),
    "gap_levels": ("d_eff",),
    "run_f": ("C",),
    "mixture_step": ("uniforms",),
}
"""Moving these arguments carries a result over any jump that rounding could."""


def nearby(op: str, args: Args) -> Iterator[JsonObject]:
    """Requests that 32-bit floats cannot tell from this one, where that may change a decision."""
    if op == "cell_of":
        yield {**args, "state": np.array(args["state"], dtype=np.float32).tolist()}
    # A run compares differences of indices, which move less than the indices do.
    nudges = [rounded(FORMULA * times) for times in ((1, 16, 256) if op == "run_f" else (1,))]
    for name, nudge, sign in itertools.product(JUMPS_WITH.get(op, ()), nudges, (-1, 1)):
        # The vectors on a tie at N_max have δ = 1/e. That rounds up, so Λ cannot exceed 1.
        if not (name == "c_d" and sign > 0 and args["T"] / args["delta"] == math.e):
            yield {**args, name: np.multiply(args[name], 1 + sign * nudge).tolist()}
