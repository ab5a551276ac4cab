"""From the value of `--env` to a problem."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats import read_mdp
from theory_checks.runs import continuous
from theory_checks.runs.finite import finite_problem
from theory_checks.runs.problem import Problem
from theory_checks.runs.reference import is_reference, load_reference

# The types of states and actions are known only once the name has been read.
AnyProblem: TypeAlias = Problem[Any, Any]

BUILT_IN: dict[str, Callable[[int | None], AnyProblem]] = {
    "riverswim": continuous.riverswim,
    "transmission": continuous.transmission,
    "mixture": continuous.mixture,
}


def load_problem(
    env: str,
    params: int | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
) -> AnyProblem:
    """A built-in problem by name, the finite MDP in a file, or a problem in the user's code.

    The last runs that code: never pass an `env` that was read from a trace or other data file.
    """
    is_code = env not in BUILT_IN and is_reference(env)
    if (layout or encoding or format) and (env in BUILT_IN or is_code):
        raise InvalidInputError(
            f"--layout, --encoding and --format describe an MDP file, and {env} is none"
        )
    if env in BUILT_IN:
        return BUILT_IN[env](params)
    if not (is_code or Path(env).exists()):
        raise InvalidInputError(
            f"there is no environment or file {env!r}; use {', '.join(BUILT_IN)}, an MDP file, "
            "or your own code as FILE.py:NAME"
        )
    if params is not None:
        raise InvalidInputError("--params picks a class of a built-in environment, not of a file")
    return (
        load_reference(env)
        if is_code
        else finite_problem(*read_mdp(env, layout, encoding=encoding, format=format))
    )
