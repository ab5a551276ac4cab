"""The constants of a finite MDP's assumptions, each the exact extremum over a finite set."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.markov import stationary
from pzrl_ref.solvers.structure import ROW_SUM_TOLERANCE
from pzrl_ref.spaces import Matrix, Vector


def lipschitz_constant(
    values: Matrix, available: NDArray[np.bool_], rho_S: Matrix, rho_A: Matrix
) -> float:
    """The largest ‖values[s, a] − values[t, b]‖_1 / (ρ_S(s, t) + ρ_A(a, b)) over available pairs.

    If (s, b) or (t, a) is available, the triangle inequality through it shows that the ratio is
    at most that of two pairs which share a state or an action. Only the rest need be compared.
    """
    if len(rho_A) > len(rho_S):  # the roles are symmetric, and the loop over a, b is the slow one
        return lipschitz_constant(values.swapaxes(0, 1), available.T, rho_A, rho_S)
    return max(_slopes(values, available, rho_S, rho_A))


def _slopes(
    values: Matrix, available: NDArray[np.bool_], rho_S: Matrix, rho_A: Matrix
) -> Iterator[float]:
    # Imported here: it takes longer to load than most MDPs take to solve.
    from scipy.spatial.distance import cdist, pdist, squareform

    for a, has_a in enumerate(available.T):
        distances = squareform(rho_S[has_a][:, has_a], checks=False)
        yield _steepest(pdist(values[has_a, a], "cityblock"), distances)
    for a, b in itertools.combinations(range(len(rho_A)), 2):
        has_a, has_b = available[:, a], available[:, b]
        both, only_a, only_b = has_a & has_b, has_a & ~has_b, has_b & ~has_a
        yield _steepest(np.abs(values[both, a] - values[both, b]).sum(axis=1), rho_A[a, b])
        if only_a.any() and only_b.any():
            changes = cdist(values[only_a, a], values[only_b, b], "cityblock")
            yield _steepest(changes, rho_S[only_a][:, only_b] + rho_A[a, b])


def _steepest(changes: ArrayLike, distances: ArrayLike) -> float:
    with np.errstate(over="ignore"):
        return float(np.divide(changes, distances).max(initial=0.0))


def kappa(chains: Iterable[ArrayLike], nu: ArrayLike | None = None) -> float:
    """The least κ of Theorem 4.1 (ii): every chain's stationary law is at most κν.

    ν is uniform unless given. κ is infinite if a law has mass where ν has none.
    """
    laws, measure = _laws_and_measure(chains, nu)
    if laws[:, measure == 0].any():
        return np.inf
    return float((laws[:, measure > 0] / measure[measure > 0]).max())


def kappa_prime(chains: Iterable[ArrayLike], measure: ArrayLike | None = None) -> float:
    """The largest κ′ of Assumption 4.4: every chain's stationary law is at least κ′λ.

    A finite space has no Lebesgue measure, so λ is `measure`, uniform unless given. κ′ is 0,
    and the assumption fails, if a state that λ weighs is transient.
    """
    laws, weights = _laws_and_measure(chains, measure)
    return float((laws[:, weights > 0] / weights[weights > 0]).min())


def _laws_and_measure(
    chains: Iterable[ArrayLike], measure: ArrayLike | None
) -> tuple[Matrix, Vector]:
    laws = [stationary(P) for P in chains]
    if len({len(law) for law in laws}) != 1:
        raise InvalidInputError("κ and κ′ need one or more chains, all on the same states")
    n = len(laws[0])
    weights = np.full(n, 1 / n) if measure is None else np.asarray(measure, dtype=np.float64)
    if weights.shape != (n,) or not (
        weights.min() >= 0 and abs(weights.sum() - 1) <= ROW_SUM_TOLERANCE
    ):
        raise InvalidInputError(f"the measure must be a probability vector on {n} states")
    return np.array(laws), weights
