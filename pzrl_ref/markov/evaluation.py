"""A policy's long-run behaviour, from its chain P and its reward vector r (Appendix B).

These work in floats. Where their terms cancel, and floats would lose the answer, they turn to
`CertifiedChain`, which is slower and also bounds its error.
"""

import numpy as np
from numpy.typing import ArrayLike

from pzrl_ref.errors import require_integer
from pzrl_ref.solvers.certified_chain import CertifiedChain
from pzrl_ref.solvers.floats import cancels, mean, stationary_law, unichain
from pzrl_ref.solvers.reduction import reduce_chain
from pzrl_ref.solvers.structure import as_chain, as_rewards
from pzrl_ref.spaces import Matrix, Vector


def _checked(P: ArrayLike, r: ArrayLike) -> tuple[Matrix, Vector]:
    chain = as_chain(P)
    return chain, as_rewards(r, len(chain))


def stationary(P: ArrayLike) -> Vector:
    """μ^(∞), the one law with μP = μ. It is exactly 0 on transient states."""
    return stationary_law(as_chain(P))


def gain(P: ArrayLike, r: ArrayLike) -> float:
    """J(φ), the mean of r under the stationary law."""
    P, r = _checked(P, r)
    return mean(r, stationary(P), P)


def gains(P: ArrayLike, r: ArrayLike) -> Vector:
    """From each start, the expected gain of the recurrent class in which the chain ends."""
    P, r = _checked(P, r)
    chain = reduce_chain(P)
    mu = chain.laws()
    J = chain.values(mu @ r)
    if cancels(J, terms=chain.values(mu @ abs(r))):
        return CertifiedChain(P).gains(r).values
    return np.asarray(J, dtype=np.float64)


def bias(P: ArrayLike, r: ArrayLike) -> Vector:
    """h(·; φ): the solution of Poisson's equation J + h = r + Ph with mean 0 under μ^(∞)."""
    P, r = _checked(P, r)
    chain = unichain(P)
    [mu] = chain.laws()
    excess = r - r[mu.argmax()]  # so that r − J does not cancel in the likeliest state
    h = chain.total(excess - mu @ excess)
    if cancels(abs(h).max(), terms=chain.total(abs(excess) + mu @ abs(excess)).max()):
        return CertifiedChain(P).bias(r).values
    with np.errstate(over="ignore"):  # a bias beyond the range of a float is infinite
        return np.asarray(h - mu @ h, dtype=np.float64)


def evaluation_iterates(P: ArrayLike, r: ArrayLike, steps: int) -> Matrix:
    """V_0, ..., V_steps of Lemma B.6, one a row: V_0 = 0 and V_(i+1) = r + P V_i."""
    chain, rewards = _checked(P, r)
    require_integer(0, steps=steps)
    V = np.zeros((steps + 1, len(chain)))
    for i in range(steps):
        V[i + 1] = rewards + chain @ V[i]
    return V
