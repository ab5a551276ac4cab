"""Which runs reproduce Section 5: the paper's comparisons, and the studies around them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from theory_checks.experiments.factor_choice import FactorChoice
from theory_checks.experiments.outcome import Task, problem_of
from theory_checks.runs import settings
from theory_checks.runs.problems import AnyProblem
from theory_checks.runs.spec import RunSpec

Study: TypeAlias = Literal["main", "paper", "centres", "coarse", "scale", "metric"]

EXPERIMENTS = ("transmission", "riverswim")
AUTHORS_GRID = ("centres", "coarse")
"""The studies on the authors' grids: actions at the centres of cells, and 3 × 3 policies."""
ZOOMING = ("pzrl-mf", "pzrl-mb")
CLASSES = (1, 2, 3)
NAMES = {
    "pzrl-mf": "PZRL-MF",
    "pzrl-mb": "PZRL-MB",
    "policy-ucb": "Policy UCB",
    "zorl": "ZoRL",
    "ucrl2": "UCRL2",
    "tsde": "TSDE",
}
MAIN_FACTOR = {"pzrl-mf": "factor", "pzrl-mb": "c_diam", "policy-ucb": "factor"}
"""The scale factor that multiplies a policy's diameter, or for PZRL-MB divides it."""
MULTIPLES = (1 / 9, 1 / 3, 3.0, 9.0)
STUDIED_CLASS = 2
"""The RiverSwim class on which the scale factor and the metric are varied."""
STUDY_RUNS = 10
"""The most runs that a study other than the main one gets."""


@dataclass(frozen=True)
class Arm:
    """An algorithm with its settings, played on the seeds 0, 1, ... The seed of `spec` is unused.

    `variant` is the multiple of the main scale factor, or the metric, in the study of either.
    """

    spec: RunSpec
    runs: int
    study: Study = "main"
    variant: float | str | None = None

    @property
    def name(self) -> str:
        params = self.spec.params
        size = f", {params} parameter{'s' if params > 1 else ''}" if params else ""
        return NAMES[self.spec.algo] + size

    @cached_property
    def problem(self) -> AnyProblem:
        return problem_of(self.spec)

    def tasks(self) -> list[Task]:
        pictured = self.study == "main" and self.spec.env == "transmission"
        return [
            Task(replace(self.spec, seed=seed), pictured and seed == 0) for seed in range(self.runs)
        ]


def arms(
    experiment: str,
    runs: int,
    horizon: int,
    factors: FactorChoice | None = None,
    both_grids: bool = True,
) -> list[Arm]:
    """The main arms of an experiment, and then their variants.

    With `both_grids`, each baseline that has a grid plays every seed on the authors' grid too.
    """
    entered: list[tuple[str, int | None]]
    if experiment == "transmission":
        entered = [(algo, None) for algo in (*ZOOMING, "policy-ucb")]
    else:
        entered = [(algo, params) for algo in ZOOMING for params in CLASSES]
        entered += [(algo, None) for algo in ("zorl", "ucrl2", "tsde")]
    main = []
    for algo, params in entered:
        spec = RunSpec(env=experiment, algo=algo, params=params, horizon=horizon)
        chosen = factors.of(algo, problem_of(spec)) if factors else None
        main.append(Arm(replace(spec, factors=chosen), runs))
    return main + [variant for arm in main for variant in _variants(arm, both_grids)]


def _variants(arm: Arm, both_grids: bool) -> Iterator[Arm]:
    spec, runs = arm.spec, min(arm.runs, STUDY_RUNS)
    yield Arm(replace(spec, constants="paper", factors=None), runs, "paper")
    if spec.algo in ("ucrl2", "tsde"):
        centres = replace(spec, scales=(("inset", 1.0),))
        yield Arm(centres, arm.runs if both_grids else runs, "centres")
    if spec.algo == "policy-ucb" and both_grids:
        yield Arm(replace(spec, scales=(("points", 3.0), ("eps", 0.0))), arm.runs, "coarse")
    if spec.algo not in MAIN_FACTOR or spec.params not in (None, STUDIED_CLASS):
        return
    factor = MAIN_FACTOR[spec.algo]
    tuned = settings.scales(arm.problem, spec)[factor]
    for multiple in MULTIPLES:
        yield Arm(replace(spec, scales=((factor, tuned * multiple),)), runs, "scale", multiple)
    for metric in list(arm.problem.metrics)[1:]:
        yield Arm(replace(spec, metric=metric), runs, "metric", metric)
