"""What a chain's graph decides, and the ways in which Assumption 2.2 can fail."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.spaces import Matrix, Vector

Classes: TypeAlias = tuple[tuple[int, ...], ...]

ROW_SUM_TOLERANCE = 1e-9
_ITEMS_SHOWN = 8


class ErgodicityError(InvalidInputError):
    """Assumption 2.2 fails or cannot be certified.

    When `ergodicity` raises it, `chain` is the position of the chain at fault.
    """

    chain: int | None = None


class MultichainError(ErgodicityError):
    """The chain has several recurrent `classes`, so no unique stationary law."""

    def __init__(self, classes: Classes, names: Sequence[str] | None = None) -> None:
        super().__init__(classes, names)
        self.classes = classes
        self._names = names

    def __str__(self) -> str:
        sets = [
            "{" + abridged([self._names[s] if self._names else str(s) for s in states]) + "}"
            for states in self.classes
        ]
        return (
            f"the chain has {len(sets)} recurrent classes, {abridged(sets[:-1])} and {sets[-1]}, "
            "so it has no unique stationary law"
        )


class PeriodicError(ErgodicityError):
    """The chain's recurrent class has a `period` above 1."""

    def __init__(self, period: int) -> None:
        super().__init__(period)
        self.period = period

    def __str__(self) -> str:
        return f"the chain has period {self.period}, so its law does not converge"


class OutOfReachError(ErgodicityError):
    """Floating point cannot settle the question; the assumption may well hold."""


def abridged(items: Sequence[str]) -> str:
    """A list for a message, cut short if it is long."""
    rest = [f"{len(items) - _ITEMS_SHOWN} more"] if len(items) > _ITEMS_SHOWN else []
    return ", ".join([*items[:_ITEMS_SHOWN], *rest])


def as_chain(P: ArrayLike) -> Matrix:
    """P as an array, if it is a stochastic matrix."""
    chain = np.asarray(P, dtype=np.float64)
    if chain.ndim != 2 or not 0 < len(chain) == chain.shape[1]:
        raise InvalidInputError(f"P must be a square matrix, not of shape {chain.shape}")
    if not chain.min() >= 0:
        s, t = np.argwhere(~(chain >= 0))[0]
        raise InvalidInputError(f"P[{s}, {t}] is {chain[s, t]}, which is not a probability")
    misses = np.abs(chain.sum(axis=1) - 1)
    if misses.max() > ROW_SUM_TOLERANCE:
        s = misses.argmax()
        raise InvalidInputError(f"row {s} of P sums to {chain[s].sum():.12g}, not 1")
    return chain


def as_rewards(r: ArrayLike, states: int) -> Vector:
    """r as an array, if it has a finite reward for each state."""
    rewards = np.asarray(r, dtype=np.float64)
    if rewards.shape != (states,) or not np.isfinite(rewards).all():
        raise InvalidInputError(f"r must hold one finite number for each of {states} states")
    return rewards


def reaching(edges: NDArray[np.bool_], targets: Iterable[int]) -> NDArray[np.bool_]:
    """Whether a path leads from each state, a row, to each target, a column."""
    from scipy.sparse import csgraph, csr_array

    backwards = csr_array(edges.T, dtype=float)
    lengths = csgraph.dijkstra(backwards, indices=list(targets), unweighted=True)
    return np.isfinite(lengths).T


def recurrent_classes(P: ArrayLike) -> Classes:
    """The closed communicating classes, in the order of their first states."""
    # Imported here: it takes longer to load than most chains take to solve.
    from scipy.sparse import csgraph, csr_array

    edges = as_chain(P) > 0
    _, labels = csgraph.connected_components(csr_array(edges, dtype=float), connection="strong")
    leaves_its_class = (edges & (labels[:, None] != labels)).any(axis=1)
    closed = set(labels) - set(labels[leaves_its_class])
    return tuple(sorted(tuple(np.flatnonzero(labels == label).tolist()) for label in closed))


def period(P: ArrayLike) -> int:
    """The period of the one recurrent class; cycles among transient states do not count."""
    from scipy.sparse import csgraph, csr_array

    classes = recurrent_classes(P)
    if len(classes) > 1:
        raise MultichainError(classes)
    edges = as_chain(P)[np.ix_(classes[0], classes[0])] > 0
    depth = csgraph.shortest_path(csr_array(edges), unweighted=True, indices=0).astype(int)
    sources, targets = edges.nonzero()
    return int(np.gcd.reduce(depth[sources] + 1 - depth[targets]))
