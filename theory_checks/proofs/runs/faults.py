"""Faults to plant in the real agents. The kernel and `pzrl verify` must refuse each run alike."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pzrl_ref.model_based import pzrl_mb
from pzrl_ref.model_based.confidence import radius
from pzrl_ref.model_based.partition import n_max
from pzrl_ref.model_free import diameter, index, pzrl_mf
from pzrl_ref.policies.covering import ball
from pzrl_ref.zooming import choose, episode_length
from theory_checks.checker.substitution import substituted
from theory_checks.proofs.runs.scenarios import Scenario, play


@dataclass(frozen=True)
class Fault:
    name: str
    scenario: str
    original: Callable[..., Any]
    replacement: Callable[..., Any]
    reports: bool = False
    """Whether the trace keeps its diameters and indices. If not, a decision must betray it."""
    horizon: int = 400


def play_with(fault: Fault, scenario: Scenario, path: Path) -> Scenario:
    """Returns the scenario as it was played, with the fault's horizon."""
    scenario = replace(scenario, k=replace(scenario.k, horizon=fault.horizon))
    with substituted({fault.original: fault.replacement}):
        play(scenario, path)
    if not fault.reports:
        lines = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
        bare = [{key: line[key] for key in line.keys() - {"diameter", "index"}} for line in lines]
        path.write_text("".join(f"{json.dumps(line)}\n" for line in bare), "utf-8")
    return scenario


def _times(factor: float, function: Callable[..., float]) -> Callable[..., float]:
    return lambda *arguments: factor * function(*arguments)


def _scheduled(every_step: bool) -> Callable[..., Any]:
    return lambda space, k, rng, listener, **_: pzrl_mf(
        space, k, rng, every_step=every_step, listener=listener
    )


def _no_floor(space: Any, known: Any, k: Any, rng: Any, **options: Any) -> Any:
    return pzrl_mb(space, known, replace(k, at_most_halve=False), rng, **options)


_FINITE, _MIXTURE, _CELLS = "PZRL-MF, finite", "PZRL-MF, mixture", "PZRL-MB, mixture"
_SMALL_CELLS = "PZRL-MB, skewed mixture, small cells"

FAULTS = (
    Fault("the least index is chosen", _FINITE, choose, lambda indices: choose(-indices)),
    Fault("the latest policy is chosen", _CELLS, choose, lambda indices: len(indices) - 1),
    Fault("episodes last a step more", _MIXTURE, episode_length, lambda plays: plays + 1),
    Fault("episodes last at most 50", _CELLS, episode_length, lambda n: min(50, max(1, n))),
    Fault("the oracle names a covered policy", _FINITE, ball, lambda d, r: ball(d, r / 2)),
    Fault("the oracle overlooks a rim", _MIXTURE, ball, lambda d, r: ball(d, r + 0.3)),
    Fault("updates come at every step", _FINITE, pzrl_mf, _scheduled(True)),
    Fault("updates wait for an episode", f"{_FINITE}, every step", pzrl_mf, _scheduled(False)),
    Fault("diameters are 1% short", f"{_FINITE}, every step", diameter, _times(0.99, diameter)),
    Fault("indices are 0.01% high", _FINITE, index, _times(1.0001, index), reports=True),
    Fault("confidence radii are halved", _SMALL_CELLS, radius, _times(0.5, radius)),
    Fault("cells split early", _CELLS, n_max, _times(0.5, n_max)),
    Fault("cells split a visit late", f"{_CELLS}, every step", n_max, lambda *a: n_max(*a) + 1),
    Fault("balls more than halve", _SMALL_CELLS, pzrl_mb, _no_floor, reports=True, horizon=2000),
)
