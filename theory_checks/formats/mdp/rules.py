"""The rules that every format shares: availability, row sums and expected rewards."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.mdp.finite import MAX_MAGNITUDE, FiniteMDP, Objective
from pzrl_ref.mdp.finite_outcomes import expected_rewards, rounding
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.formats.mdp.arrays import to_array

_FLOAT_ERROR = 1e-14
_UNREMARKABLE_MISS = 1e-9
_ALWAYS_ROUNDING = 1e-4
_NEVER_ROUNDING = 0.02

ROUNDING_NEGATIVE = -1e-9
"""A probability from here up to 0 is what rounding left of a 0."""
RATES = (
    "rows that sum to 0 are the rates Q of a chain in continuous time. Give I + Q / c, where c is "
    "at least the largest rate of leaving a state; it has the same stationary law"
)


class LoadedMDP(NamedTuple):
    """A model, and a note for the user on each thing that was mended or assumed to read it."""

    mdp: FiniteMDP
    notes: tuple[str, ...]


class Reading(NamedTuple):
    """One way to read a text file. The less its `distance`, the more the file looks like this."""

    form: str
    words: str
    distance: float
    read: Callable[[list[str]], LoadedMDP]


@dataclass(frozen=True)
class Draft:
    """A model as its source gave it. P is (state, action, next), and NaN marks a missing number.

    R is (state, action) or shaped as P, and holds costs if the `objective` says so. `lines` has
    the first line of each state and action.
    """

    P: Matrix
    R: Matrix
    states: tuple[str, ...]
    actions: tuple[str, ...]
    notes: list[str] = field(default_factory=list)
    lines: Mapping[tuple[int, int], int] = field(default_factory=dict)
    objective: Objective = "reward"
    initial: Vector | None = None
    sizes: dict[tuple[int, int], float] = field(default_factory=dict)
    """Where the reader has formed r(s, a) itself, the mean absolute reward of its outcomes."""
    additions: int = 0
    """The most roundings by which the reader has added up one probability."""

    def place(self, state: int, action: int) -> str:
        line = f"line {self.lines[state, action]}: " if (state, action) in self.lines else ""
        return f"{line}state {self.states[state]}, action {self.actions[action]}"


def finish(
    draft: Draft, state_coordinates: object = None, action_coordinates: object = None
) -> LoadedMDP:
    """Checks a draft and mends what may be mended, in place."""
    with np.errstate(over="ignore", invalid="ignore"):  # what is not finite is refused by name
        if draft.objective == "cost":
            draft.R[...] = 0.0 - draft.R
        _clear_rounding_negatives(draft)
        _refuse_transposed(draft)
        available = _availability(draft)
        draft.P[~available] = 0
        _check_probabilities(draft)
        _normalize(draft, available)
        R, sizes = draft.R, np.zeros(available.shape)
        if R.ndim == 3:
            R, sizes = expected_rewards(draft.P, R)
    for pair, size in draft.sizes.items():
        sizes[pair] = size
    _check_rewards(draft, R, available)
    mdp = FiniteMDP(
        draft.P,
        R,
        states=draft.states,
        actions=draft.actions,
        state_coordinates=_optional(state_coordinates, "state_coordinates"),
        action_coordinates=_optional(action_coordinates, "action_coordinates"),
        available=available,
        initial=draft.initial,
        objective=draft.objective,
    )
    mdp.rounding = rounding(mdp, sizes, draft.additions)
    return LoadedMDP(mdp, tuple(draft.notes))


def _optional(value: object, name: str) -> Matrix | None:
    return None if value is None else to_array(value, name)


def _clear_rounding_negatives(draft: Draft) -> None:
    if (tiny := (draft.P < 0) & (draft.P >= ROUNDING_NEGATIVE)).any():
        least = draft.P[tiny].min()
        remark = f"has a probability below 0 by rounding, at worst {least:.2g}; it was taken as 0"
        _note_pairs(draft, np.logical_or.reduce(tiny, axis=2), remark)
        draft.P[tiny] = 0


def _refuse_transposed(draft: Draft) -> None:
    row_misses, column_misses = (np.abs(draft.P.sum(axis=axis) - 1) for axis in (2, 0))
    # The tolerance that a row would get, so that one that is merely rounded is not blamed.
    if column_misses.max() > _NEVER_ROUNDING or row_misses.max() <= _ALWAYS_ROUNDING:
        return
    for s, a in np.argwhere((row_misses > _ALWAYS_ROUNDING) & (row_misses > column_misses.max())):
        # A row of zeros may be an unavailable action, but a chain has no other to take.
        if (draft.P[s, a].any() or len(draft.actions) == 1) and not misses_by_rounding(
            draft.P[s, a]
        ):
            raise InvalidInputError(
                f"{draft.place(s, a)}: the probabilities sum to {draft.P[s, a].sum():.10g}, not 1, "
                "but those into each state sum to 1, so the matrix looks transposed; a row must "
                "hold the moves out of one state"
            )


def _availability(draft: Draft) -> NDArray[np.bool_]:
    """An action is unavailable if it has no transition, or QuantEcon's reward of −∞."""
    P, R = draft.P, draft.R
    empty = (P == 0).all(axis=2) | np.isnan(P).all(axis=2)
    forbidden = np.isneginf(R) if R.ndim == 2 else (np.isneginf(R) | (P == 0)).all(axis=2)
    available: NDArray[np.bool_] = ~(empty | forbidden)
    for s in np.flatnonzero(~available.any(axis=1)):
        fix = (
            "check its spelling, or if it is terminal give it a transition to itself or to a start"
        )
        if draft.states[0] == "0" and draft.states[s] == str(len(P) - 1) and not P[..., 0].any():
            fix += "; no move enters state 0, so the next states may count from 1"
        raise InvalidInputError(f"state {draft.states[s]} has no transitions of its own; {fix}")
    barred = "a cost of inf" if draft.objective == "cost" else "a reward of -inf"
    _note_pairs(draft, ~available, f"has no transitions or {barred}, so is unavailable")
    return available


def _note_pairs(draft: Draft, pairs: NDArray[np.bool_], remark: str) -> None:
    if len(found := np.argwhere(pairs)):
        others = f" (and so for {len(found) - 1:,} more)" if len(found) > 1 else ""
        draft.notes.append(f"{draft.place(*found[0])} {remark}{others}")


def _check_probabilities(draft: Draft) -> None:
    if (bad := ~(draft.P >= 0)).any():
        s, a, t = map(int, np.unravel_index(bad.argmax(), bad.shape))
        row = draft.P[s, a]
        fault = "missing" if np.isnan(row[t]) else f"negative ({row[t]:g})"
        raise InvalidInputError(
            f"{draft.place(s, a)}: the probability of next state {draft.states[t]} is {fault}"
            + (f"; {RATES}" if s == t and abs(row.sum()) < -_NEVER_ROUNDING * row[t] else "")
        )


def _normalize(draft: Draft, available: NDArray[np.bool_]) -> None:
    sums = np.where(available, draft.P.sum(axis=2), 1)
    misses = np.abs(sums - 1)
    for s, a in np.argwhere(misses > _ALWAYS_ROUNDING):
        if not misses_by_rounding(draft.P[s, a]):
            raise InvalidInputError(
                f"{draft.place(s, a)}: the probabilities sum to {sums[s, a]:.10g}, not 1"
                + _likely_cause(draft.P[available])
            )
    remark = f"misses a sum of 1 by up to {misses.max():.2g}; renormalized"
    _note_pairs(draft, misses > _UNREMARKABLE_MISS, remark)
    rounded = misses > _FLOAT_ERROR
    draft.P[rounded] /= sums[rounded, None]


def _likely_cause(rows: Matrix) -> str:
    sums = rows.sum(axis=1)
    if np.allclose(sums, 100, atol=2):
        return "; write percentages with a % sign"
    if np.allclose(sums, 2, atol=_NEVER_ROUNDING) and np.allclose(rows[:, -1], 1, atol=0.01):
        return "; the last column looks like totals: delete it"
    if (rows == rows.round()).all():
        return "; if these are counts, divide each by the sum for its state"
    return ""


def misses_by_rounding(row: Vector) -> bool:
    """Whether rounding each entry to the row's two or more decimals can explain its sum."""
    miss = round(abs(float(row.sum()) - 1), 12)
    for decimals in range(2, 8):
        if np.allclose(row, row.round(decimals), rtol=2e-7, atol=0):  # single precision passes
            return miss <= _NEVER_ROUNDING and miss < int(np.count_nonzero(row)) / 2 / 10**decimals
    return False


def _check_rewards(draft: Draft, R: Matrix, available: NDArray[np.bool_]) -> None:
    for s, a in np.argwhere(available & ~(np.abs(R) <= MAX_MAGNITUDE)):
        start = f"{draft.place(s, a)}: the {draft.objective} is"
        if not np.isfinite(R[s, a]):
            raise InvalidInputError(f"{start} {'missing' if np.isnan(R[s, a]) else 'infinite'}")
        raise LimitError(
            f"{start} of size {abs(R[s, a]):g}; the limit is {MAX_MAGNITUDE:g}. To forbid an "
            "action, leave its transitions out"
        )
