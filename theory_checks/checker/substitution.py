"""Puts another function in the place of one of ours, for the length of a block."""

import copy
import inspect
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cached_property, wraps
from types import ModuleType
from typing import Any, TypeAlias, TypeVar
from unittest import mock
from weakref import WeakValueDictionary

from pzrl_ref.errors import InvalidInputError

Function: TypeAlias = Callable[..., object]
Value = TypeVar("Value")

EXCLUSIVE = threading.RLock()
"""Held by whoever patches the process, so that checks in several threads take turns."""

_PACKAGES = ("pzrl_ref", "theory_checks")
_STAND_INS: dict[Function, Function] = {}


@contextmanager
def substituted(replacements: Mapping[Function, Function]) -> Iterator[None]:
    """Within the block, every call of a key, from either package, goes to its value.

    Keys are functions or methods. A value may call its key, by any route, and gets the original.
    The change is process-wide: another thread's block or check waits until this one ends.
    """
    with EXCLUSIVE, ExitStack() as undo:
        if replacements:
            for original, replacement in replacements.items():
                undo.enter_context(_rebound(original, replacement))
            undo.enter_context(_cached_properties_forgotten())
            undo.callback(_forget_cached_results)
            _forget_cached_results()
        yield


def _stand_in(original: Function, replacement: Function) -> Function:
    """The replacement, except for calls that the replacement itself causes."""
    if isinstance(original, type) or not callable(original):
        return replacement
    thread = threading.local()

    @wraps(original)
    def call(*args: object, **kwargs: object) -> object:
        if getattr(thread, "within", False):
            return original(*args, **kwargs)
        thread.within = True
        try:
            return replacement(*args, **kwargs)
        finally:
            thread.within = False

    return call


@contextmanager
def _rebound(original: Function, replacement: Function) -> Iterator[None]:
    while original in _STAND_INS:  # an enclosing block has replaced it already
        original = _STAND_INS[original]
    places = _places(original)
    if not places:
        raise InvalidInputError(f"{original!r} is not a function or method of pzrl_ref")
    stand_in = _STAND_INS[original] = _stand_in(original, replacement)
    its_own_places = _places(stand_in) if stand_in is replacement else set()
    for owner, name in places:
        setattr(owner, name, stand_in)
    try:
        yield
    finally:
        del _STAND_INS[original]
        # Looked up again: a module first imported within the block has bound the stand-in too.
        for owner, name in _places(stand_in) - its_own_places:
            setattr(owner, name, original)


def _modules() -> list[ModuleType]:
    loaded = list(sys.modules.items())
    return [module for name, module in loaded if name.partition(".")[0] in _PACKAGES]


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


@contextmanager
def _cached_properties_forgotten() -> Iterator[None]:
    """Objects that outlive the block, such as a claim's examples, must keep nothing from it."""
    fill: Function = cached_property.__get__
    filled: WeakValueDictionary[tuple[int, str], object] = WeakValueDictionary()

    def fill_and_note(
        cached: "cached_property[Any]", instance: object, owner: object = None
    ) -> object:
        if _is_ours(instance):
            filled[id(instance), str(cached.attrname)] = instance
        return fill(cached, instance, owner)

    try:
        with mock.patch.object(cached_property, "__get__", fill_and_note):
            yield
    finally:
        for (_, name), instance in list(filled.items()):
            vars(instance).pop(name, None)


def afresh(value: Value) -> Value:
    """A copy that has forgotten each cached property, so that a substitute gets to compute it."""
    copies: dict[int, Any] = {}
    fresh = copy.deepcopy(value, copies)
    for part in filter(_is_ours, copies.values()):
        for name, _ in inspect.getmembers(type(part), lambda x: isinstance(x, cached_property)):
            vars(part).pop(name, None)
    return fresh


def _is_ours(instance: object) -> bool:
    return type(instance).__module__.partition(".")[0] in _PACKAGES
