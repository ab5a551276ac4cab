"""Numbers from a user's model in words: never more digits than are known."""

import math

from pzrl_ref.mdp.finite import Objective


def gain_name(objective: Objective) -> str:
    return "average cost" if objective == "cost" else "gain"


def optimum_name(objective: Objective) -> str:
    return "least average cost" if objective == "cost" else "optimal gain"


def error_text(error: float) -> str:
    """One digit, rounded up."""
    if error == math.inf:
        return "unbounded"
    text = f"{error:.0e}"
    if float(text) < error:
        text = f"{int(text[0]) + 1}{text[1:]}"
    return f"{float(text):g}"


def within(value: float, error: float, digits: int = 6) -> str:
    """The value to so many digits, and its error too if that reaches them."""
    if error <= abs(value) / 10**digits / 2 or not math.isfinite(value):
        return f"{value:.{digits}g}"
    return with_error(value, error)


def with_error(value: float, error: float) -> str:
    """The value, up to one digit past the first of its error, and that error."""
    if not error or not math.isfinite(error):
        return f"{value:.6g}" + (" (not certified)" if error else "")
    shown = round(float(value), 1 - math.floor(math.log10(error))) + 0.0
    return f"{repr(shown).removesuffix('.0')} ± {error_text(error + abs(shown - value))}"
