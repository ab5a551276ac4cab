"""An operation: a function of `pzrl_ref` with named, checked arguments and a JSON result."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from pydantic import ValidationError, create_model

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.conformance.arguments import Arguments
from theory_checks.conformance.protocol import JsonObject, excerpt
from theory_checks.formats.documents import jsonable

Function: TypeAlias = Callable[..., object]

MAX_WORK = 10**9
"""Of one iteration: its steps times the entries of its matrix."""


@dataclass(frozen=True)
class Operation:
    """The function's name, signature and docstring are the operation's.

    Where the paper allows several answers, `choices` takes the same arguments and lists them all.
    An operation with a `base` takes the arguments of that one too, before its own.
    """

    function: Function
    choices: Callable[..., Iterable[object]] | None = None
    base: "Operation | None" = None

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").splitlines()[0]

    @cached_property
    def arguments(self) -> type[Arguments]:
        parameters = inspect.signature(self.function).parameters.values()
        # pydantic's own type for field definitions is Any.
        fields: dict[str, Any] = {
            p.name: (p.annotation, ...) for p in parameters if p.kind != p.VAR_KEYWORD
        }
        base = self.base.arguments if self.base else Arguments
        return create_model(self.name, __base__=base, __doc__=self.summary, **fields)

    def result(self, args: object) -> JsonObject:
        checked = self._checked(args)
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                result = self.function(**checked)
        except (OverflowError, ZeroDivisionError, FloatingPointError):
            result = np.nan
        if _has_nan(result):
            raise LimitError(f"{self.name}: these arguments leave the range of a 64-bit float")
        return as_result(result)

    def results(self, args: object) -> list[JsonObject]:
        """Every result that is right, the reference's own first. Only for small requests."""
        own = self.result(args)
        others = map(as_result, self.choices(**self._checked(args))) if self.choices else ()
        results = [own]
        for other in others:
            if other not in results:
                results.append(other)
        return results

    def _checked(self, args: object) -> dict[str, object]:
        if not isinstance(args, dict):
            raise InvalidInputError("args must be a JSON object")
        names = list(self.arguments.model_fields)
        usage = f"{self.name} takes {', '.join(names)}"
        for name in args:
            if name not in names:
                raise InvalidInputError(f"{usage}, and no {excerpt(str(name), 40)!r}")
        if missing := [name for name in names if name not in args]:
            raise InvalidInputError(f"{usage}; add {', '.join(missing)}")
        try:
            return dict(self.arguments.model_validate(args))
        except ValidationError as invalid:
            error = invalid.errors()[0]
            argument, *path = error["loc"]
            place = excerpt(f"{argument}{''.join(f'[{step!r}]' for step in path)}")
            problem = error["msg"].removeprefix("Value error, ")
            raise InvalidInputError(f"{place}: {problem[0].lower()}{problem[1:]}") from None


def one_of(choices: Callable[..., Iterable[object]]) -> Callable[[Function], Operation]:
    """Decorates an operation that may return any of `choices`."""
    return lambda function: Operation(function, choices)


def extending(base: Operation) -> Callable[[Function], Operation]:
    """Decorates an operation that gets the arguments of `base` in its `**args`."""
    return lambda function: Operation(function, base=base)


def as_result(value: object) -> JsonObject:
    """A mapping or dataclass as a JSON object; anything else under the key `value`."""
    plain = jsonable(value)
    return plain if isinstance(plain, dict) else {"value": plain}


def _has_nan(value: object) -> bool:
    if isinstance(value, Mapping):
        return any(map(_has_nan, value.values()))
    if isinstance(value, list | tuple):
        return any(map(_has_nan, value))
    return isinstance(value, float | np.ndarray) and bool(np.isnan(value).any())


def require_length(length: int, per: str, **lists: Sized) -> None:
    for name, items in lists.items():
        if len(items) != length:
            raise InvalidInputError(
                f"{name} needs {length} item(s), one for each {per}, not {len(items)}"
            )


def require_positions(count: int, **lists: Iterable[int]) -> None:
    for name, positions in lists.items():
        if (largest := max(positions, default=0)) >= count:
            raise InvalidInputError(f"{name} names policy {largest}, but the last is {count - 1}")


def require_affordable(steps: int, entries: int) -> None:
    if steps * entries > MAX_WORK:
        raise LimitError(
            f"{steps:,} steps over {entries:,} entries are past the limit of {MAX_WORK:,} in all"
        )
