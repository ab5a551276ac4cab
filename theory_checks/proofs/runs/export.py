"""Spells a trace in Coq. This is trusted, so it computes nothing: each float is copied exactly.

Coq gets the header, the states, and the lines of activations and episodes. It works out the
rewards, distances, counts, cells, radii and indices for itself.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from theory_checks.formats.traces.lines import Activate, Episode, Line, Step
from theory_checks.proofs.runs.hints import HINT_UNIT, Hints

_CONSTANTS = {
    "pzrl-mf": ("Build_mf_header", "C", "alpha", "c_d", "L_J", "delta"),
    "pzrl-mb": ("Build_mb_header", "c_d", "L_r", "L_p", "C_p", "L_J", "delta"),
}


def definitions(header: dict[str, Any], lines: list[Line], hints: Hints) -> str:
    """Defines the world `W`, the constants `k`, the schedule `every_step` and the trace `tr`."""
    build, *names = _CONSTANTS[header["algorithm"]]
    k = header["constants"]
    constants = " ".join([build, f"{k['horizon']}%N", *(_rational(k[name]) for name in names)])
    steps = [line for line in lines if isinstance(line, Step)]
    states: list[Any] = [steps[0].state, *(step.next_state for step in steps)]
    if header["environment"]["name"] == "finite":
        world, state, numerators = _finite_world(header), "Nat.of_num_uint n", states
    else:
        unit = _common_denominator(x for (x,) in states)
        world, state = _mixture_world(header), f"ratio n {unit:#x}"
        numerators = [int(Fraction(x) * unit) for (x,) in states]
    moments = _list(_moments(lines, numerators[1:], hints), ";\n")
    return f"""
Definition W := {world}.
Definition k := {constants}.
Definition every_step := {str(header["every_step"]).lower()}.
Definition state n : State W := {state}.
Definition plain n := Build_moment W [] None (state n) [] [].
Arguments state n%digits. Arguments plain n%digits.
Definition tr := Build_trace W (state {numerators[0]:#x}) {moments}.
"""


def _finite_world(header: dict[str, Any]) -> str:
    table, places = header["environment"]["rewards"], header["environment"]["action_coordinates"]
    unit = _common_denominator(reward for row in table for reward in row)
    rewards = _list(_list(_rational(reward, unit) for reward in row) for row in table)
    coordinates = _list(_rational(x) for (x,) in places)
    actions = _list(_list(map(str, row)) for row in header["policy_class"]["actions"])
    states = _list(map(str, header["metric"]["states"]))
    return f"finite_world {rewards} {coordinates} {actions}%nat {states}%nat"


def _mixture_world(header: dict[str, Any]) -> str:
    at_0, at_1 = (f"({_rational(a)}, {_rational(b)})" for a, b in header["environment"]["rewards"])
    [points] = set(header["grid"]["points"])
    states = _list(_rational(x) for (x,) in header["metric"]["states"])
    return f"mixture_world (Build_mixture {at_0} {at_1} {points} {states})"


def _moments(lines: list[Line], next_states: list[int], hints: Hints) -> Iterator[str]:
    activated, begun = [], "None"
    for line in lines:
        if isinstance(line, Activate):
            activated.append(_policy(line.policy))
        elif isinstance(line, Episode):
            reports = f"{_report(line.diameter)} {_report(line.index)}"
            begun = f"(Some (Build_episode_line W {_policy(line.policy)} {line.length} {reports}))"
        elif isinstance(line, Step):
            state, vectors = f"{next_states[line.t]:#x}", hints.get(line.t, ([], []))
            if activated or begun != "None" or any(vectors):
                hinted = " ".join(_list(_rational(x, HINT_UNIT) for x in v) for v in vectors)
                yield f"Build_moment W {_list(activated)} {begun} (state {state}) {hinted}"
            else:
                yield f"plain {state}"
            activated, begun = [], "None"


def _policy(number: int) -> str:
    """A number outside the class is a type error."""
    return f"(policy_no W {number} eq_refl)"


def _report(value: float | str | None) -> str:
    return f"(Some {_rational(value)})" if isinstance(value, float) else "None"


def _common_denominator(values: Iterable[float]) -> int:
    """With it Coq's long sums stay small. The denominator of a float is a power of 2."""
    return max(Fraction(value).denominator for value in values)


def _rational(value: float, unit: int = 1) -> str:
    denominator = max(unit, Fraction(value).denominator)
    return f"(ratio {int(Fraction(value) * denominator):#x} {denominator:#x})"


def _list(items: Iterable[str], between: str = "; ") -> str:
    return f"[{between.join(items)}]"
