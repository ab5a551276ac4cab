"""A user's own problem, named as `my_file.py:make_problem` or `package.module:name`.

Loading one runs the user's code, so a reference must come from the user and never from a data file.
"""

import importlib
import math
import re
import runpy
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.model_based import Knowledge
from pzrl_ref.spaces import Box
from theory_checks.runs.problem import Bounds, Problem


def is_reference(text: str) -> bool:
    """Whether the text names Python code. A data file with a colon in its name does not."""
    has_the_form = re.fullmatch(r"(.+\.py|\w+(\.\w+)*):\w+", text) is not None
    return text.endswith(".py") or (has_the_form and not Path(text).exists())


def load_reference(reference: str) -> Problem[Any, Any]:
    """The `Problem` of that name, or the one that the function of that name returns."""
    if reference.endswith(".py"):
        raise InvalidInputError(f"say what to take from the file, as in {reference}:make_problem")
    source, _, name = reference.rpartition(":")
    is_file = source.endswith(".py")
    if is_file and not Path(source).is_file():
        raise InvalidInputError(f"there is no file {source!r}")
    folder = Path(source).resolve().parent if is_file else Path.cwd()
    with _running(reference, folder):
        names = runpy.run_path(source) if is_file else vars(importlib.import_module(source))
        found = names.get(name)
        problem = found() if callable(found) else found
    if name not in names:
        raise InvalidInputError(f"{source} defines no {name!r}")
    if not isinstance(problem, Problem):
        raise InvalidInputError(
            f"{reference} must be a {Problem.__module__}.Problem or a function that returns one, "
            f"but it gave {type(problem).__name__}"
        )
    _check(reference, problem)
    with _running(reference, folder):
        return _with_note_on_L_phi(problem)


@contextmanager
def _running(reference: str, folder: Path) -> Iterator[None]:
    """Lets the code import its neighbours, keeps it off stdout, and makes its failure a message."""
    sys.path.insert(0, str(folder))
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        place = ""
        for frame in traceback.extract_tb(error.__traceback__):
            file = Path(frame.filename).resolve()
            if file.parent == folder and file.suffix == ".py":
                place = f" at line {frame.lineno} of {file.name}"
        raise InvalidInputError(
            f"{reference} failed{place}: {type(error).__name__}: {error}"
        ) from error
    finally:
        sys.path.remove(str(folder))


def _check(reference: str, p: Problem[Any, Any]) -> None:
    """Refuses a wrong field, which would otherwise surface in the middle of a run."""
    known, shape = p.knowledge, p.grid
    needs = {
        "a name that is text": isinstance(p.name, str),
        "an environment with start and step; wrap one of Gymnasium's in GymEnvironment": (
            not isinstance(p.environment, type)
            and all(hasattr(p.environment, method) for method in ("start", "step"))
        ),
        "a list of policies, each a Policy; a ParameterizedClass gives one by its grid method": (
            _all_have("act", p.policies)
        ),
        'metrics by name, such as {"sup": SupMetric(states)}': (
            isinstance(p.metrics, Mapping) and _all_have("between", list(p.metrics.values()))
        ),
        f"a grid shape that holds its policies, not {shape}": not shape
        or (
            _all_have("__index__", shape)
            and isinstance(p.policies, Sized)
            and math.prod(shape) == len(p.policies)
        ),
        "knowledge of the form Knowledge(Box(low, high), reward)": known is None
        or (isinstance(known, Knowledge) and isinstance(known.box, Box) and callable(known.reward)),
        "bounds of the form Bounds(action_at), where action_at maps [0, 1] onto the actions": (
            p.bounds is None or (isinstance(p.bounds, Bounds) and callable(p.bounds.action_at))
        ),
        "a Theory, or a function that returns one, as its theory": (
            p.theory is None or callable(p.theory)
        ),
        "a function from a policy to a number as its gain": p.gain is None or callable(p.gain),
        "units of the form RewardScale(offset, scale)": isinstance(p.units, RewardScale),
        "a function from parameters to text as describe": callable(p.describe),
        "a tuple of texts as notes": not isinstance(p.notes, str),
    }
    for need, met in needs.items():
        if not met:
            raise InvalidInputError(f"the problem {reference} needs {need}")


def _all_have(attribute: str, values: object) -> bool:
    return (
        isinstance(values, Sequence) and bool(values) and all(hasattr(x, attribute) for x in values)
    )


def _with_note_on_L_phi(problem: Problem[Any, Any]) -> Problem[Any, Any]:
    """L_φ is 0 unless it is given, and that is wrong for a policy whose action varies."""
    if problem.knowledge is None or any(policy.lipschitz for policy in problem.policies):
        return problem
    states = [
        problem.knowledge.box.from_unit([u] * problem.knowledge.box.dimension)
        for u in (0.1, 0.5, 0.9)
    ]
    if all(
        np.array_equal(p.act(states[0]), p.act(s)) for p in problem.policies[:50] for s in states
    ):
        return problem
    note = "policies vary with the state but have no `lipschitz` above 0, so PZRL-MB takes L_φ = 0"
    return replace(problem, notes=(*problem.notes, note))
