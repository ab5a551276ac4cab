"""A chain's values in floats, and the test of when floats cannot be trusted with them."""

import numpy as np

from pzrl_ref.solvers.certified_chain import CertifiedChain
from pzrl_ref.solvers.reduction import Reals, Reduction, reduce_chain
from pzrl_ref.solvers.structure import MultichainError, recurrent_classes
from pzrl_ref.spaces import Matrix, Vector

_MOST_CANCELLATION = 1e5


def cancels(result: Reals | float, terms: Reals | float) -> bool:
    """Whether a result is so much smaller than the sum of its absolute terms as to lose digits."""
    return bool(np.any(terms / _MOST_CANCELLATION > np.abs(result)))


def unichain(P: Matrix) -> Reduction:
    reduction = reduce_chain(P)
    if len(reduction.roots) > 1:
        raise MultichainError(recurrent_classes(P))
    return reduction


def stationary_law(P: Matrix) -> Vector:
    return np.asarray(unichain(P).laws()[0], dtype=np.float64)


def mean(r: Vector, mu: Vector, P: Matrix) -> float:
    """Σ μ(s) r(s), where μ is the stationary law of P. Terms that cancel need P itself."""
    if cancels(mu @ r, mu @ abs(r)):
        return float(CertifiedChain(P).gains(r).values[0])
    return float(mu @ r)
