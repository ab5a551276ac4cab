"""Gymnasium's toy-text tables: P[state][action] lists (probability, next, reward, terminated)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import as_names
from pzrl_ref.mdp.finite_outcomes import mean_reward
from pzrl_ref.spaces import Vector
from theory_checks.formats.mdp.arrays import items_of, shape_of, to_array, to_number
from theory_checks.formats.mdp.limits import check_size
from theory_checks.formats.mdp.rules import ROUNDING_NEGATIVE, Draft
from theory_checks.formats.mdp.text import clean_name, ordered, quoted


def toy_text_draft(table: Mapping[object, object], restart: object) -> Draft:
    """Outcomes with the same next state add up, as they do in Gymnasium."""
    check_size(len(table), 1)
    rows = {name: _by_name(row) for name, row in _by_name(table).items()}
    states = ordered(rows)
    actions = ordered(dict.fromkeys(name for row in rows.values() for name in row))
    if not actions:
        raise InvalidInputError("the table P[state][action] is empty")
    n, m = len(states), len(actions)
    check_size(n, m)
    position = {name: s for s, name in enumerate(states)}
    start = None if restart is None else start_law(restart, "restart", states)
    draft, ends = Draft(np.zeros((n, m, n)), np.zeros((n, m)), states, actions), False
    most = 0
    for s, a in np.ndindex(n, m):
        try:
            outcomes = _outcomes(rows[states[s]].get(actions[a], []), position)
        except InvalidInputError as error:
            raise InvalidInputError(f"{draft.place(s, a)}: {error}") from None
        chances, rewards = (np.array([each[i] for each in outcomes]) for i in (0, 2))
        draft.R[s, a], draft.sizes[s, a] = mean_reward(chances, rewards)
        most = max(most, len(outcomes))
        for probability, t, _, terminated in outcomes:
            ends |= terminated
            if terminated and start is not None:
                draft.P[s, a] += probability * start
            else:
                draft.P[s, a, t] += probability
    if ends and start is None:
        draft.notes.append(
            "some transitions end an episode; they lead where the table says. To begin a new "
            "episode instead, give `restart`, a state or a law on the states"
        )
    in_the_start = 0 if start is None else 8 + int(np.count_nonzero(start))
    return replace(draft, initial=start, additions=most + in_the_start)


def _by_name(table: object) -> dict[str, object]:
    if not isinstance(table, Mapping):
        raise InvalidInputError(
            f"a table P[state][action] needs a dict of actions in each state, not {quoted(table)}"
        )
    names = as_names("keys of P", [clean_name(str(key)) for key in table], len(table))
    return dict(zip(names, table.values(), strict=True))


def _state(name: object, position: Mapping[str, int]) -> int:
    if (text := clean_name(str(name))) not in position:
        from_one = text == str(len(position)) and "0" in position
        raise InvalidInputError(
            f"{quoted(name)} is not a state of the model"
            + ("; its states count from 0, not from 1" if from_one else "")
        )
    return position[text]


def _outcomes(listed: object, position: Mapping[str, int]) -> list[tuple[float, int, float, bool]]:
    outcomes = []
    for outcome in items if (items := items_of(listed)) is not None else [listed]:
        if (parts := items_of(outcome)) is None or len(parts) not in (3, 4):
            raise InvalidInputError(
                f"{quoted(outcome)} is not (probability, next state, reward, terminated)"
            )
        probability, terminated = to_number(parts[0]), parts[3] if len(parts) == 4 else False
        if not ROUNDING_NEGATIVE <= probability <= 1 + 1e-6:
            raise InvalidInputError(f"{probability} is not a probability")
        if not isinstance(terminated, int | np.bool_):
            raise InvalidInputError(f"terminated must be true or false, not {quoted(terminated)}")
        reward = to_number(parts[2])
        outcomes.append((probability, _state(parts[1], position), reward, bool(terminated)))
    return outcomes


class StartError(InvalidInputError):
    """What is given as a start is neither a state nor a law."""


def start_law(given: object, field: str, states: Sequence[str]) -> Vector:
    """From a state's name or index, or from a probability for each state."""
    law, position = np.zeros(len(states)), {name: s for s, name in enumerate(states)}
    if not any(name.isdecimal() for name in states):
        position |= {str(s): s for s in range(len(states))}
    try:
        if (shape := shape_of(given, field)) == ():
            law[_state(given, position)] = 1
        elif shape == law.shape:
            law = to_array(given, field)
    except InvalidInputError as error:
        raise StartError(f"{field}: {error}") from None
    if not (law.min() >= 0 and law.max() <= 1 and abs(law.sum() - 1) <= 1e-6):
        raise StartError(f"{field} must be a state, or a law on the {len(law)} states")
    return law / float(law.sum())
