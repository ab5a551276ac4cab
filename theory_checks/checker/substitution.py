"""Puts another function in the place of one of `pzrl_ref`, for the length of a block."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import TypeAlias

from pzrl_ref.errors import InvalidInputError

Function: TypeAlias = Callable[..., object]

_PACKAGES = ("pzrl_ref", "theory_checks")


@contextmanager
def substituted(replacements: Mapping[Function, Function]) -> Iterator[None]:
    """Within the block, every call of a key, from either package, goes to its value.

    Keys are functions or methods. The change is process-wide, so do not use it from threads.
    """
    with ExitStack() as undo:
        undo.callback(_forget_cached_results)
        for original, replacement in replacements.items():
            undo.enter_context(_rebound(original, replacement))
        _forget_cached_results()
        yield


@contextmanager
def _rebound(original: Function, replacement: Function) -> Iterator[None]:
    places = _places(original)
    if not places:
        raise InvalidInputError(f"{original!r} is not a function or method of pzrl_ref")
    its_own_places = _places(replacement)
    for owner, name in places:
        setattr(owner, name, replacement)
    try:
        yield
    finally:
        # A module first imported within the block has bound the replacement too.
        for owner, name in _places(replacement) - its_own_places:
            setattr(owner, name, original)


def _modules() -> list[ModuleType]:
    return [module for name, module in list(sys.modules.items()) if name.startswith(_PACKAGES)]


def _places(function: Function) -> set[tuple[object, str]]:
    """Each module or class of ours that has a name for the function."""
    modules = _modules()
    classes = [
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__
    ]
    return {
        (owner, name)
        for owner in (*modules, *classes)
        for name, value in vars(owner).items()
        if value is function
    }


def _forget_cached_results() -> None:
    """A result that `functools.cache` holds may have come from the other function."""
    for module in _modules():
        for value in list(vars(module).values()):
            if callable(value) and hasattr(value, "cache_clear"):
                value.cache_clear()
