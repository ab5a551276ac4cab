"""A policy's long-run behaviour, from its chain P and its reward vector r (Appendix B).

These work in floats. Where their terms cancel, and floats would lose the answer, they turn to
`CertifiedChain`, which is slower and also bounds its error.
"""

import numpy as np
from numpy.typing import ArrayLike

from pzrl_ref.errors import require_integer
from pzrl_ref.markov.certified import CertifiedChain
from pzrl_ref.markov.reduction import Reduction, reduce_chain
from pzrl_ref.markov.structure import MultichainError, as_chain, as_rewards, recurrent_classes
from pzrl_ref.spaces import Matrix, Vector

_MOST_CANCELLATION = 1e5
"""How many times larger than a result its terms may be, for floats to be trusted with it."""


def _with_rewards(P: ArrayLike, r: ArrayLike) -> tuple[Matrix, Vector]:
    chain = as_chain(P)
    return chain, as_rewards(r, len(chain))


def _unichain(P: Matrix) -> Reduction:
    reduction = reduce_chain(P)
    if len(reduction.roots) > 1:
        raise MultichainError(recurrent_classes(P))
    return reduction


def stationary(P: ArrayLike) -> Vector:
    """μ^(∞), the one law with μP = μ. It is exactly 0 on transient states."""
    return np.asarray(_unichain(as_chain(P)).laws()[0], dtype=np.float64)


def gain(P: ArrayLike, r: ArrayLike) -> float:
    """J(φ), the mean of r under the stationary law."""
    chain, rewards = _with_rewards(P, r)
    law = stationary(chain)
    if law @ abs(rewards) / _MOST_CANCELLATION > abs(law @ rewards):
        return float(CertifiedChain(chain).gains(rewards).values[0])
    return float(law @ rewards)


def gains(P: ArrayLike, r: ArrayLike) -> Vector:
    """The long-run average reward from each start. The chain may have several classes."""
    chain, rewards = _with_rewards(P, r)
    reduction = reduce_chain(chain)
    laws = reduction.laws()
    means, sizes = reduction.values(laws @ rewards), reduction.values(laws @ abs(rewards))
    if (sizes / _MOST_CANCELLATION > abs(means)).any():
        return CertifiedChain(chain).gains(rewards).values
    return np.asarray(means, dtype=np.float64)


def bias(P: ArrayLike, r: ArrayLike) -> Vector:
    """h(·; φ): the solution of Poisson's equation J + h = r + Ph with mean 0 under μ^(∞)."""
    chain, rewards = _with_rewards(P, r)
    reduction = _unichain(chain)
    law = reduction.laws()[0]
    # Measured from the likeliest state's reward, r − J does not cancel where it matters most.
    centred = rewards - rewards[law.argmax()]
    h = reduction.values(0.0, reduction.increments(centred - law @ centred))
    sizes = reduction.values(0.0, reduction.increments(abs(centred) + law @ abs(centred)))
    if sizes.max() / _MOST_CANCELLATION > abs(h).max():
        return CertifiedChain(chain).bias(rewards).values
    with np.errstate(over="ignore"):  # a bias beyond the range of a float is infinite
        return np.asarray(h - law @ h, dtype=np.float64)


def evaluation_iterates(P: ArrayLike, r: ArrayLike, steps: int) -> Matrix:
    """V_0, ..., V_steps of Lemma B.6, one a row: V_0 = 0 and V_(i+1) = r + P V_i."""
    chain, rewards = _with_rewards(P, r)
    require_integer(0, steps=steps)
    V = np.zeros((steps + 1, len(chain)))
    for i in range(steps):
        V[i + 1] = rewards + chain @ V[i]
    return V
