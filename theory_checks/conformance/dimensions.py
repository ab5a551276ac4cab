"""The dimension of the state space in a request, for ports that support only some."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pzrl_ref.errors import InvalidInputError, require_integer
from theory_checks.conformance.arguments import MAX_DIMENSION


def declared(dimensions: Iterable[int] | None) -> tuple[int, ...] | None:
    """The dimensions in order, each once. None stands for all."""
    if dimensions is None:
        return None
    given = list(dimensions) if isinstance(dimensions, Iterable) else [dimensions]
    for dimension in given:
        require_integer(1, dimensions=dimension)
    if not given or max(given) > MAX_DIMENSION:
        raise InvalidInputError(f"dimensions must name one or more of 1 to {MAX_DIMENSION}")
    return tuple(sorted(set(given)))


def state_dimension(op: str, args: Mapping[str, Any]) -> int | None:
    """None if the operation has no state space, or always the same one."""
    if "d_S" in args:
        return int(args["d_S"])
    if "cells" in args:
        return len(args["cells"][0]["index"])
    if "densities" in args:
        return np.ndim(args["densities"]) - 1
    if op in ("cell_of", "mixture_policy"):
        return len(args["state"])
    if "next_states" in args:
        return len(args["low"] if "low" in args else args["next_states"][0])
    return None
