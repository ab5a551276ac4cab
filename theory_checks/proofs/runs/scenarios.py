"""The runs that the kernel must accept, and how one is played.

Rounding must not decide a comparison, for the kernel judges in exact arithmetic. So the finite
MDP's rewards are dyadic, which makes its ties exact in floats too. And the grids are in fifths or
thirds, so that the only distance equal to a cell's diameter is 1, which floats get right.
"""

import itertools
import math
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pzrl_ref import constants, presets
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.model_based import Knowledge, ModelBasedConstants, pzrl_mb
from pzrl_ref.model_free import ModelFreeConstants, pzrl_mf
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric, table_distance
from pzrl_ref.simulation import simulate
from theory_checks.formats.traces.writer import TraceWriter


@dataclass(frozen=True)
class World:
    """An MDP and a class of policies, with the part of a trace's header that describes them."""

    mdp: Any
    space: PolicySpace[Any, Any]
    header: dict[str, object]


@dataclass(frozen=True)
class Scenario:
    name: str
    world: World
    k: ModelFreeConstants | ModelBasedConstants
    every_step: bool = False
    valid: bool = True
    """Whether Coq is also to prove that the regret theorem allows the constants."""

    @property
    def agent(self) -> str:
        return "mf" if isinstance(self.k, ModelFreeConstants) else "mb"


def play(scenario: Scenario, path: Path) -> None:
    """Writes the trace of the real agent."""
    world, k, every_step = scenario.world, scenario.k, scenario.every_step
    environment_rng, rng = np.random.default_rng(0).spawn(2)
    with path.open("w", encoding="utf-8") as file:
        writer = TraceWriter(file)
        options: dict[str, Any] = {"every_step": every_step, "listener": writer.event}
        if isinstance(k, ModelFreeConstants):
            agent = pzrl_mf(world.space, k, rng, **options)
        else:
            known = Knowledge(world.mdp.box, world.mdp.reward)
            agent = pzrl_mb(world.space, known, k, rng, **options)
        inputs = {"constants": asdict(k), "every_step": every_step}
        writer.header({"algorithm": f"pzrl-{scenario.agent}", **inputs, **world.header})
        simulate(world.mdp, agent, k.horizon, environment_rng)
        writer.end()


def _finite(mdp: FiniteMDP) -> World:
    states = range(mdp.n_states)
    tables = list(itertools.product(range(mdp.n_actions), repeat=mdp.n_states))
    metric = SupMetric(states, table_distance(mdp.action_distances))
    environment = {"rewards": mdp.R, "action_coordinates": mdp.action_coordinates}
    header: dict[str, object] = {
        "environment": {"name": "finite", **environment},
        "policy_class": {"name": "tabular", "actions": tables},
        "grid": None,
        "metric": {"name": "sup", "states": list(states)},
    }
    return World(mdp, PolicySpace(list(map(tabular_policy, tables)), metric), header)


def _mixture(mdp: MixtureMDP, points: int) -> World:
    """Two affine policies are furthest apart at an end, so the metric is the true supremum."""
    ends = [(0.0,), (1.0,)]
    arrays = {"densities": mdp.densities, "weights": mdp.weights, "rewards": mdp.rewards}
    header: dict[str, object] = {
        "environment": {"name": "mixture", **arrays},
        "policy_class": {"name": "affine"},
        "grid": {"low": [0, 0], "high": [1, 1], "points": [points, points]},
        "metric": {"name": "sup", "states": ends},
    }
    policies = mdp.policy_class().grid([points, points])
    return World(mdp, PolicySpace(policies, SupMetric(ends)), header)


def _model_free(L_r: float, L_p: float, C: float, alpha: float, T: int) -> ModelFreeConstants:
    """The corrected preset. Its c_d is the least allowed, so it is rounded up."""
    L_J = constants.L_J(L_r, L_p, C, alpha)
    k = presets.corrected_model_free(C=C, alpha=alpha, L_J=L_J, horizon=T)
    return replace(k, c_d=math.ceil(1024 * k.c_d) / 1024)


def scenarios() -> dict[str, Scenario]:
    drifts = np.array([[5, 2, 1], [3, 3, 2], [2, 2, 4]]) / 8
    chain = FiniteMDP(
        [np.roll(drifts, state, axis=1) / 2 + 1 / 6 for state in range(3)],
        np.array([[1, 4, 2], [3, 4, 7], [8, 4, 0]]) / 8,
        action_coordinates=[0, 0.5, 1],
    )
    finite = _finite(chain)
    # Any two rows overlap by 3/4 or more, which gives C and α.
    on_finite = _model_free(chain.L_r, chain.L_p, C=2, alpha=0.25, T=3000)
    small_balls = presets.tuned_model_free(factor=0.0625, L_J=1, horizon=2000)

    example = MixtureMDP.example()
    mixture, a = _mixture(example, 6), mixture_constants.assumptions(example)
    on_mixture = _model_free(a.L_r, a.L_p, a.C, a.alpha, 3000)
    L_J = on_mixture.L_J
    # With a large δ, cells split early enough for the iterations to depend on the radii.
    corrected = presets.corrected_model_based(a, L_J=L_J, L_phi=1, c_d=0.5, horizon=6000, delta=0.9)
    brief = presets.corrected_model_based(a, L_J=L_J, L_phi=1, c_d=0.5, horizon=1500, delta=0.9)

    # Few states lie below 1/2. When that half splits at last, a diameter would fall by over half.
    skewed = _mixture(replace(example, densities=np.eye(6)[[4, 5]]), 4)
    deep = replace(corrected, c_d=0.02, C_p=2, L_J=0.25, horizon=2000)
    listed = [
        Scenario("PZRL-MF, finite", finite, on_finite),
        Scenario("PZRL-MF, finite, every step", finite, on_finite, every_step=True),
        Scenario("PZRL-MF, finite, small balls", finite, small_balls, valid=False),
        Scenario("PZRL-MF, mixture", mixture, on_mixture),
        Scenario("PZRL-MF, mixture, every step", mixture, on_mixture, every_step=True),
        Scenario("PZRL-MB, mixture", mixture, corrected),
        Scenario("PZRL-MB, mixture, every step", _mixture(example, 4), brief, every_step=True),
        Scenario("PZRL-MB, skewed mixture, small cells", skewed, deep, valid=False),
    ]
    return {scenario.name: scenario for scenario in listed}
