"""Every operation of the oracle. Each is a thin call of `pzrl_ref`."""

import difflib
import functools
import importlib

from pzrl_ref.errors import InvalidInputError
from theory_checks.conformance.operation import Operation
from theory_checks.conformance.protocol import excerpt

_MODULES = (
    "chains",
    "constants",
    "policies",
    "model_free",
    "estimation",
    "optimism",
    "options",
    "environments",
)


@functools.cache
def operations() -> dict[str, Operation]:
    """The operations by name, in the order of the manual."""
    modules = (importlib.import_module(f"{__name__}.{name}") for name in _MODULES)
    values = (value for module in modules for value in vars(module).values())
    return {value.name: value for value in values if isinstance(value, Operation)}


def find(name: str) -> Operation:
    if name in operations():
        return operations()[name]
    name = excerpt(name, 40)
    close = difflib.get_close_matches(name, operations())
    advice = f"did you mean {' or '.join(close)}?" if close else "docs/oracle.md lists them"
    raise InvalidInputError(f"unsupported operation {name!r}; {advice}")
