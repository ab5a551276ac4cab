"""A chain's stationary law, gain and bias, each found once however many claims ask for it.

On a user's model with a thousand states, each takes seconds.
"""

from functools import lru_cache

from pzrl_ref.markov import bias, gain, stationary
from pzrl_ref.spaces import Vector
from theory_checks.strategies.chains import ErgodicChain

_CHAINS_KEPT = 40


@lru_cache(_CHAINS_KEPT)
def law_of(chain: ErgodicChain) -> Vector:
    return stationary(chain.P)


@lru_cache(_CHAINS_KEPT)
def gain_of(chain: ErgodicChain) -> float:
    return gain(chain.P, chain.r)


@lru_cache(_CHAINS_KEPT)
def bias_of(chain: ErgodicChain) -> Vector:
    return bias(chain.P, chain.r)
