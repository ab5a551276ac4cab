"""Records a run as a trace."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pzrl_ref
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import FoldedBox, Transmission
from pzrl_ref.policies.metrics import SupMetric, WeightedMetric
from pzrl_ref.spaces import Box
from theory_checks.formats.documents import atomic_path
from theory_checks.formats.traces.header import ModelBasedInputs
from theory_checks.formats.traces.values import Record
from theory_checks.formats.traces.writer import TraceWriter
from theory_checks.runs.problems import BUILT_IN, AnyProblem
from theory_checks.runs.reference import is_reference
from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec


def record_trace(spec: RunSpec, path: str | Path) -> None:
    """Play a run and write its trace."""
    with traced_run(spec, Path(path)) as run:
        run.play()


@contextmanager
def traced_run(spec: RunSpec, path: Path) -> Iterator[Run]:
    """Yields the run to play. The trace appears at `path` only if the block ends without error."""
    _require_traceable(spec, path)
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        writer = TraceWriter(file)
        run = Run(spec, writer.event)
        try:
            writer.header(_header(run))
        except InvalidInputError as error:
            raise InvalidInputError(f"a trace cannot describe this run: {error}") from None
        yield run
        writer.end()


def _require_traceable(spec: RunSpec, path: Path) -> None:
    if spec.algo not in ("pzrl-mf", "pzrl-mb"):
        raise InvalidInputError(f"--trace records pzrl-mf or pzrl-mb, not {spec.algo!r}")
    if str(path) == "-":
        raise InvalidInputError("--trace needs a file name: the report goes to standard output")
    if spec.env in BUILT_IN:
        return
    if is_reference(spec.env):
        raise InvalidInputError(
            "--trace cannot record a problem given as Python code, because a trace holds only "
            f"data; use {', '.join(BUILT_IN)} or an MDP file, or drop --trace"
        )
    if path.exists() and Path(spec.env).exists() and path.samefile(spec.env):
        raise InvalidInputError(f"--trace {path} would overwrite the MDP file; name another")


def _header(run: Run) -> dict[str, object]:
    spec, problem = run.spec, run.problem
    return {
        "algorithm": spec.algo,
        "constants": _without_defaults(run.learner.constants, ModelBasedInputs),
        "every_step": spec.every_step,
        **_environment_and_class(problem, run.learner.model_box),
        "metric": _metric(problem, spec.metric),
        "info": {
            "producer": f"pzrl {pzrl_ref.__version__}",
            "seed": spec.seed,
            "preset": spec.constants,
            "reward_units": problem.units,
        },
    }


def _without_defaults(values: Mapping[str, object], part: type[Record]) -> dict[str, object]:
    """An option that is off is left out, so a port of the paper's agent never meets one."""
    off = {name: f.default for name, f in part.model_fields.items() if not f.is_required()}
    return {name: x for name, x in values.items() if name not in off or x != off[name]}


def _environment_and_class(problem: AnyProblem, model_box: Box | None) -> dict[str, object]:
    mdp, points = problem.environment, problem.grid or ()
    environment: dict[str, object]
    policy_class: dict[str, object]
    box: Box | None
    match mdp:
        case RiverSwim():
            environment = {"name": "riverswim", "variance": mdp.variance}
            policy_class, box = {"name": "polynomial"}, mdp.policy_class(len(points)).box
        case Transmission():
            environment = {"name": "transmission", **vars(mdp)}
            if isinstance(model_box, FoldedBox):
                environment["folded"] = True
            policy_class, box = {"name": "threshold", "signed": False}, mdp.policy_class().box
        case MixtureMDP():
            arrays = {"densities": mdp.densities, "weights": mdp.weights, "rewards": mdp.rewards}
            environment = {"name": "mixture", **arrays}
            policy_class, box = {"name": "affine"}, mdp.policy_class(len(points)).box
        case FiniteMDP():
            coordinates = mdp.action_coordinates
            environment = {"name": "finite", "rewards": mdp.R, "action_coordinates": coordinates}
            tables = [policy.parameters for policy in problem.policies]
            policy_class, box = {"name": "tabular", "actions": tables}, None
        case _:
            raise InvalidInputError(f"the format has no environment for {problem.name}")
    grid = {"low": box.low, "high": box.high, "points": points} if box else None
    return {"environment": environment, "policy_class": policy_class, "grid": grid}


def _metric(problem: AnyProblem, asked: str | None) -> dict[str, object]:
    match problem.space(asked).metric:
        case SupMetric(states):
            return {"name": "sup", "states": list(states)}
        case WeightedMetric(states, weights):
            return {"name": "weighted", "states": list(states), "weights": weights}
        case _:
            return {"name": "parameter"}
