"""What the tuning tries: each algorithm's scale factors, and the range of each."""

from typing import TypeAlias

from scipy.stats import qmc

Scales: TypeAlias = tuple[tuple[str, float], ...]
Ranges: TypeAlias = dict[str, tuple[float, float]]

_ON = (1, 1)
_RANGES: dict[str, Ranges] = {
    "pzrl-mf": {"factor": (0.04, 0.6), "L_J": (0.05, 3)},
    "pzrl-mb": {
        "c_d": (0.003, 0.1),
        "L_J": (0.2, 3),
        "c_diam": (2, 30),
        "radius_scale": (0.1, 1.5),
        "L_r": (0.003, 0.3),
        "min_visits": (1, 16),
    },
    "policy-ucb": {"factor": (0.02, 1), "eps": (0.02, 2)},
    "ucrl2": {"reward_scale": (0.003, 1), "kernel_scale": (0.003, 1), "clip_reward": _ON},
    "tsde": {"prior": (0.003, 30)},
    "zorl": {
        "c_a": (0.003, 0.5),
        "c_bonus": (0.003, 1),
        "c_radius": (0.3, 20),
        "c_episode": (0.008, 0.1),
    },
}
"""For rewards in [0, 1]."""
_EXCEPTIONS: dict[str, dict[str, Ranges]] = {
    # Its rewards spread over tens, and its errors fill a small part of the model's box.
    "transmission": {
        "pzrl-mf": {"factor": (0.1, 1.5), "L_J": (3, 30)},
        "pzrl-mb": {
            "c_d": (0.0013, 0.015),
            "L_J": (5, 20),
            "c_diam": (0.5, 2),
            "radius_scale": (0.03, 0.12),
            "L_r": (0.3, 5),
            "min_visits": (4, 48),
            "folded": _ON,
        },
        "policy-ucb": {"factor": (0.5, 15), "eps": (0.01, 0.5)},
        "ucrl2": {"reward_scale": (0.0003, 0.3), "kernel_scale": (0.0003, 0.3)},
        "zorl": {"c_a": (0.02, 2), "c_radius": (0.1, 10), "c_episode": (0.003, 0.3)},
    },
    # These factors serve users' problems too, so an untried action must look about as good as any.
    "finite": {"ucrl2": {"reward_scale": (0.15, 1)}},
    "mixture": {"ucrl2": {"reward_scale": (0.15, 1)}},
}
_COUNTS = ("min_visits",)


def ranges(env: str, algo: str) -> Ranges:
    return _RANGES[algo] | _EXCEPTIONS.get(env, {}).get(algo, {})


def candidates(sides: Ranges, count: int) -> list[Scales]:
    """Halton points, spread evenly in the logarithm of each factor and rounded to three digits."""
    points = qmc.Halton(len(sides), scramble=False).random(count + 1)[1:]  # the first is a corner
    return [
        tuple(
            (name, _rounded(name, low * (high / low) ** u))
            for (name, (low, high)), u in zip(sides.items(), point, strict=True)
        )
        for point in points
    ]


def _rounded(name: str, value: float) -> float:
    return float(round(value) if name in _COUNTS else f"{value:.3g}")
