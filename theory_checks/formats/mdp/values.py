"""An MDP from Python values, in the forms of pymdptoolbox, QuantEcon and Gymnasium."""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Real

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import as_names
from pzrl_ref.spaces import Indices, Matrix
from theory_checks.formats.mdp.arrays import (
    Place,
    Shape,
    is_sparse,
    items_of,
    repeats,
    shape_of,
    to_array,
)
from theory_checks.formats.mdp.labelled import frame_draft, is_frame, refuse_totals
from theory_checks.formats.mdp.limits import check_size
from theory_checks.formats.mdp.rules import Draft, LoadedMDP, finish
from theory_checks.formats.mdp.text import clean_name, quoted
from theory_checks.formats.mdp.toy_text import start_law, toy_text_draft

_AXES = {"sas": "(state, action, next)", "ass": "(action, state, next)"}
_CHOICES = " or ".join(f"{name} for {axes}" for name, axes in _AXES.items())


def to_mdp(
    P: object,
    R: object = None,
    *,
    layout: object = None,
    states: object = None,
    actions: object = None,
    state_coordinates: object = None,
    action_coordinates: object = None,
    s_indices: object = None,
    a_indices: object = None,
    restart: object = None,
    cost: object = None,
    start: object = None,
) -> LoadedMDP:
    """A finite MDP, with notes, from lists, arrays or sparse matrices of numbers of any kind.

    P is indexed (state, action, next), `layout="sas"`, or (action, state, next), `"ass"`; its
    shape decides unless both fit. R is (state, action), one value a state, or shaped as P.
    `cost`, given in its place, is minimized. A square P is a chain, which needs neither.
    `start` is the state in which runs start, or a law on the states.

    With `s_indices` and `a_indices`, P and R have one row for each available pair, as in
    QuantEcon. P may also be the table `env.unwrapped.P` of a Gymnasium toy-text environment;
    then `restart`, a state or a law, says where runs start and where an episode's end leads.
    Given the environment itself, both are as it has them.
    """
    layout = as_layout(layout)
    if R is not None and cost is not None:
        raise InvalidInputError("give R, the rewards, or cost, but not both")
    R = cost if R is None else R
    if isinstance(table := getattr(env := getattr(P, "unwrapped", None), "P", None), Mapping):
        own = getattr(env, "initial_state_distrib", None)
        P, restart = table, own if restart is None else restart
        start = own if start is None else start
    if isinstance(P, Mapping):
        if any(given is not None for given in (R, s_indices, a_indices, states, actions)):
            raise InvalidInputError("a table P[state][action] holds its own rewards and names")
        draft = toy_text_draft(P, restart)
    elif restart is not None:
        raise InvalidInputError("restart applies only to a Gymnasium table P[state][action]")
    elif P is None:
        raise InvalidInputError("a model needs P, its transitions")
    elif s_indices is not None or a_indices is not None:
        draft = _pair_draft(P, R, s_indices, a_indices, states, actions)
    elif is_frame(P) and states is None:
        chain = frame_draft(P)
        draft = replace(_product_draft(chain.P, R, "sas", chain.states, actions), notes=chain.notes)
    else:
        draft = _product_draft(P, R, layout, states, actions)
    draft = replace(draft, additions=draft.additions + repeats(P))
    if cost is not None:
        draft = replace(draft, objective="cost")
    elif R is None and not isinstance(P, Mapping):
        if len(draft.actions) > 1:
            raise InvalidInputError("a model with several actions needs R, its rewards, or cost")
        draft = replace(draft, objective=None)
    if start is not None:
        draft = replace(draft, initial=start_law(start, "start", draft.states))
    return finish(draft, state_coordinates, action_coordinates)


def as_layout(layout: object) -> str | None:
    if layout is None:
        return None
    if isinstance(layout, str) and (name := layout.strip().lower()) in _AXES:
        return name
    raise InvalidInputError(f"layout must be {_CHOICES}; not {quoted(layout)}")


def _names(kind: str, given: object, count: int) -> tuple[str, ...]:
    if given is None or (isinstance(given, int) and given == count):
        return as_names(kind, None, count)
    if (items := items_of(given)) is None:
        raise InvalidInputError(f"`{kind}` must be a list of {count} names, not {quoted(given)}")
    return as_names(kind, [_name(kind, item) for item in items], count)


def _name(kind: str, item: object) -> str:
    """A text, a number, or a tuple of them such as a grid's (row, column)."""
    if isinstance(item, bytes):
        item = item.decode(errors="backslashreplace")
    parts = items_of(item)
    if all(isinstance(part, str | Real) for part in parts or [item]):
        text = "(" + ", ".join(map(str, parts)) + ")" if parts else str(item)
        if name := clean_name(text):
            return name
    raise InvalidInputError(f"`{kind}` holds {quoted(item)}, which is not a name")


def _layout_of(shape: Shape, stated: str | None) -> str:
    if len(shape) != 3 or 0 in shape:
        raise InvalidInputError(
            f"P has shape {shape}, but must be a square matrix or be indexed {_CHOICES}"
        )
    fitting = [name for name, axis in (("sas", 0), ("ass", 1)) if shape[axis] == shape[2]]
    if not fitting or (stated and stated not in fitting):
        wanted = f"layout {stated}, {_AXES[stated]}" if stated else f"a layout: {_CHOICES}"
        if not fitting and shape[0] == shape[1]:
            wanted += "; if it is (state, next, action), as in MATLAB and R, swap its last two axes"
        raise InvalidInputError(f"P has shape {shape}, which does not fit {wanted}")
    if stated is None and len(fitting) == 2 and shape[0] > 1:
        check_size(shape[0], shape[0])
        raise InvalidInputError(
            f"P has as many states as actions, so its layout is ambiguous; state `layout` "
            f"(in the file, or with --layout): {_CHOICES}"
        )
    return stated or fitting[0]


def _place(*axes: tuple[str, tuple[str, ...]]) -> Place:
    return lambda index: ", ".join(
        f"{kind} {names[i]}" for (kind, names), i in zip(axes, index, strict=False)
    )


def _product_draft(
    P: object, R: object, layout: str | None, state_names: object, action_names: object
) -> Draft:
    shape = shape_of(P, "P")
    if len(shape) == 2 and shape[0] == shape[1]:  # a chain: one action
        P, shape, layout = [P], (1, *shape), "ass"
    elif len(shape) == 2 and 1 < shape[1] == shape[0] - 1:
        check_size(shape[1], 1)
        refuse_totals(to_array(P, "P"))
    if layout is None and isinstance(P, list | tuple) and P and is_sparse(P[0]):
        layout = "ass" if shape[1:2] == shape[2:] else None  # pymdptoolbox's sparse form
    swapped = _layout_of(shape, layout) == "ass"
    n, m = shape[2], shape[0 if swapped else 1]
    check_size(n, m)
    states, actions = _names("states", state_names, n), _names("actions", action_names, m)
    by_state, by_action = ("state", states), ("action", actions)

    def by_transition(value: object, name: str) -> Matrix:
        axes = (by_action, by_state) if swapped else (by_state, by_action)
        array = to_array(value, name, _place(*axes, ("next state", states)))
        return array.swapaxes(0, 1) if swapped else array

    notes, R_shape = [], shape_of(R, "R")
    if R is None:
        rewards = np.zeros((n, m))
    elif R_shape == shape:
        rewards = by_transition(R, "R")
    elif m == 1 and R_shape == (n, n):
        rewards = to_array(R, "R", _place(by_state, ("next state", states)))[:, None]
    elif R_shape in ((n, m), (n,), (n, 1)):
        rewards = to_array(R, "R", _place(by_state, by_action)).reshape(n, -1) + np.zeros(m)
    elif R_shape == (m, n):
        rewards = to_array(R, "R", _place(by_action, by_state)).T
        notes.append(f"R has shape {R_shape}, so it was read as (action, state)")
    else:
        raise InvalidInputError(
            f"R has shape {R_shape}, but must be (state, action) = {(n, m)}, "
            f"one value a state, or shaped as P, {shape}"
        )
    return Draft(by_transition(P, "P"), rewards, states, actions, notes)


def _indices(given: object, name: str, count: int) -> Indices:
    if shape_of(given, name) != (count,):
        raise InvalidInputError(f"{name} must hold one index for each of the {count} rows of P")
    values = to_array(given, name)
    for i in np.flatnonzero(~((values >= 0) & (values < 2**31) & (values == np.floor(values)))):
        raise InvalidInputError(f"{name}[{i}] is {values[i]:g}, which is not an index")
    return values.astype(np.intp)


def _pair_draft(
    P: object,
    R: object,
    s_indices: object,
    a_indices: object,
    state_names: object,
    action_names: object,
) -> Draft:
    shape = shape_of(P, "P")
    if len(shape) != 2 or 0 in shape or shape_of(R, "R") != shape[:1]:
        raise InvalidInputError(
            "with s_indices and a_indices, P must have shape (pairs, states) and R shape (pairs,)"
        )
    count, n = shape
    check_size(n, -(-count // n))
    s, a = _indices(s_indices, "s_indices", count), _indices(a_indices, "a_indices", count)
    if s.max() >= n:
        from_one = "; indices count from 0, and these seem to count from 1: subtract 1"
        raise InvalidInputError(
            f"s_indices holds {s.max()}, but P has only {n} states"
            + (from_one if s.min() > 0 and s.max() == n else "")
        )
    m = int(a.max()) + 1
    check_size(n, m)
    notes = ["a_indices holds no 0; if they count from 1, subtract 1"] if a.min() == 1 else []
    if notes and (names := items_of(action_names)) is not None and len(names) == m - 1:
        raise InvalidInputError(f"`actions` names {m - 1}, but {notes[0]}")
    states, actions = _names("states", state_names, n), _names("actions", action_names, m)
    draft = Draft(np.zeros((n, m, n)), np.zeros((n, m)), states, actions, notes)
    for pair in np.flatnonzero(np.bincount(s * m + a) > 1):
        raise InvalidInputError(f"{draft.place(*divmod(int(pair), m))} is listed twice")

    def place(index: Shape) -> str:
        return draft.place(s[index[0]], a[index[0]])

    draft.P[s, a], draft.R[s, a] = to_array(P, "P", place), to_array(R, "R", place)
    return draft
