"""A policy as it is typed: one action a state, by name or index, separated by commas."""

import csv

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import Actions, FiniteMDP
from pzrl_ref.solvers.structure import abridged
from theory_checks.formats.mdp.text import clean_name, quoted


def parse_policy(text: str, mdp: FiniteMDP) -> Actions:
    """Indices count from 0. Where an action's name is a number, only names are taken."""
    words = next(csv.reader([" ".join(text.split())], skipinitialspace=True))
    known = {name: action for action, name in enumerate(mdp.actions)}
    by_index = not any(name.isdecimal() for name in mdp.actions)
    if by_index:
        known |= {str(action): action for action in range(mdp.n_actions)}
    for word in words:
        if clean_name(word) not in known:
            from_one = word == str(mdp.n_actions) and "0" in known
            raise InvalidInputError(
                f"the policy names {quoted(word)}, but the actions are {abridged(mdp.actions)}"
                + (f" (or 0 to {mdp.n_actions - 1})" if by_index else "")
                + ("; indices count from 0, not from 1" if from_one else "")
            )
    return tuple(known[clean_name(word)] for word in words)
