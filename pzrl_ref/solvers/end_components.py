"""What the graph of a finite MDP decides: where it can stay for good, and how to get somewhere."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.spaces import Indices

Mask: TypeAlias = NDArray[np.bool_]


def edges_of(possible: Mask, allowed: Mask) -> Mask:
    """Whether some allowed action can lead from s to t. `possible` is P > 0."""
    edges: Mask = np.logical_or.reduce(possible, axis=1, where=allowed[..., None])
    return edges


def end_components(possible: Mask, available: Mask) -> tuple[list[Indices], Mask]:
    """The largest sets in which a policy can stay for good and go from any state to any other.

    Also marks the actions that stay in them. Every run ends by playing only those of one set.
    """
    from scipy.sparse import csgraph, csr_array

    stays = available.copy()
    while True:
        edges = edges_of(possible, stays)
        _, labels = csgraph.connected_components(csr_array(edges, dtype=float), connection="strong")
        crossing = edges & (labels[:, None] != labels)
        if not crossing.any():
            found = np.unique(labels[stays.any(axis=1)])
            return [np.flatnonzero(labels == label) for label in found], stays
        stays &= ~(possible & crossing[:, None]).any(axis=2)
        _drop_dead_ends(possible, stays)


def _drop_dead_ends(possible: Mask, stays: Mask) -> None:
    """Unmarks the actions that can enter a state with no way on, to spare a search for each."""
    onward = possible.sum(axis=2) > possible.diagonal(axis1=0, axis2=2).T
    dead = np.zeros(len(stays), dtype=bool)
    while (new := ~dead & ~(stays & onward).any(axis=1)).any():
        stays &= ~(onward & possible[..., new].any(axis=2))
        dead |= new


def routed(possible: Mask, allowed: Mask, policy: Indices, goal: Indices) -> Indices:
    """The policy, changed where it must be so that it reaches the goal wherever one can."""
    policy, states = policy.copy(), np.arange(len(policy))
    arrives, nears = np.isin(states, goal), np.zeros_like(allowed)
    new = arrives.copy()
    while new.any():
        nears |= allowed & possible[..., new].any(axis=2)
        new = ~arrives & nears[states, policy]
        if not new.any():
            new = ~arrives & nears.any(axis=1)
            policy[new] = nears[new].argmax(axis=1)
        arrives |= new
    return policy
