"""Certifies Assumption 2.2: d(t) ≤ C α^t for every t, where d(t) = max_s ‖P^t(s, ·) − μ‖_TV.

Since d(t + m) ≤ δ(P^m) d(t), one m with δ(P^m) ≤ α^m settles every t: the least C is the largest
d(t) / α^t with t < m. Powers are taken of D = P − 1μ, because D^t = P^t − 1μ for t ≥ 1 and its
small entries are not the difference of large ones.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pzrl_ref.errors import InvalidInputError, require_integer, require_open_unit, require_positive
from pzrl_ref.markov.evaluation import stationary
from pzrl_ref.markov.norms import dobrushin
from pzrl_ref.solvers.structure import (
    ErgodicityError,
    OutOfReachError,
    PeriodicError,
    as_chain,
    period,
)
from pzrl_ref.spaces import Matrix, Vector

_SQUARINGS = 33
_ROUNDING = 1e-13
_LEAST_ALPHA, _GREATEST_ALPHA = 1e-3, 1 - 1e-10
_MIXED = 1e-6
_HOPELESS = 1e100
_SMALL_CHAIN = 64
_TIMES_SMALL, _TIMES_LARGE = 4096, 64
_BLOCK_ENTRIES = 2**18
_TOWARDS_ONE = np.concatenate([np.arange(32) / 32, 1 - 0.5 ** np.arange(6, 12)])


@dataclass(frozen=True)
class Ergodicity:
    """The constants C and α of Assumption 2.2."""

    C: float
    alpha: float

    def __post_init__(self) -> None:
        require_positive(C=self.C)
        require_open_unit(alpha=self.alpha)


def distance_to_stationarity(P: ArrayLike, t: int) -> float:
    """d(t): the largest total variation between the law of s_t and μ^(∞), over all starts."""
    require_integer(0, t=t)
    start, D = _deviations(as_chain(P))
    return float(_norm(np.linalg.matrix_power(D, t) if t else start))


def ergodicity(chains: Iterable[ArrayLike], alpha: float | None = None) -> Ergodicity:
    """Constants with which every one of the chains meets Assumption 2.2, up to rounding.

    Without `alpha`, one is chosen to make C / (1 − α) small. C is the least for its α, and at
    least 1. Only when m passes 4,096 (64 for a chain of over 64 states) is d bounded between
    evenly spaced times, which leaves C valid but a little larger.

    Raises `MultichainError`, `PeriodicError` or `OutOfReachError`.
    """
    if alpha is not None:
        require_open_unit(alpha=alpha)
    certificates = []
    for position, P in enumerate(chains):
        with _blaming(position):
            certificates.append(_certificate(as_chain(P), alpha))
    if not certificates:
        raise InvalidInputError("ergodicity needs at least one chain")
    rate = max(certificate.rate for certificate in certificates)
    alphas = rate + (1 - rate) * _TOWARDS_ONE if alpha is None else np.array([alpha])
    C = np.max([certificate.constants(alphas) for certificate in certificates], axis=0)
    best = (C / (1 - alphas)).argmin()
    return Ergodicity(max(1.0, float(C[best])), float(alphas[best]))


@contextmanager
def _blaming(position: int) -> Iterator[None]:
    try:
        yield
    except ErgodicityError as error:
        error.chain = position
        raise


@dataclass(frozen=True, eq=False)
class _Certificate:
    """δ(P^m) ≤ rate^m, and `ratios` holds d(t) / rate^t at t = 0, stride, 2 stride, ... < m."""

    rate: float
    stride: int
    ratios: Vector

    def constants(self, alphas: Vector) -> Vector:
        """C for each α ≥ rate. As d never rises, its value at one time bounds it until the next."""
        times = self.stride * np.arange(len(self.ratios))
        ratios = self.ratios * (self.rate / alphas[:, None]) ** times
        C: Vector = ratios.max(axis=1) / alphas ** (self.stride - 1)
        return C


def _certificate(P: Matrix, alpha: float | None) -> _Certificate:
    start, D = _deviations(P)
    found = _natural_rate(D) if alpha is None else _given_rate(D, alpha)
    if found is not None and found[1] <= _GREATEST_ALPHA:
        m, rate = found
        stride = max(1, m // (_TIMES_SMALL if len(P) <= _SMALL_CHAIN else _TIMES_LARGE))
        if rate ** (stride - 1) > 1 / _HOPELESS:
            later = _norms_of_powers(np.linalg.matrix_power(D / rate, stride), m // stride)
            return _Certificate(rate, stride, np.append(_norm(start), later[:-1]))
    if (length := period(P)) > 1:
        raise PeriodicError(length)
    modulus = np.abs(np.linalg.eigvals(D)).max()  # below 1, though rounding may hide it
    shown = f"{modulus:.16g}" if modulus < 1 else "which rounding cannot tell from 1"
    raise OutOfReachError(
        "ergodicity constants are out of reach: "
        + ("the chain mixes too slowly" if alpha is None else f"α = {alpha} cannot be certified")
        + f"; α must lie between the second eigenvalue modulus, {shown}, and 1 - 1e-10"
    )


def _natural_rate(D: Matrix) -> tuple[int, float] | None:
    """An m by which the chain has mixed, and the rate δ(P^m)^(1/m) that it certifies."""
    for m, contraction in _contractions(D):
        if contraction <= _MIXED:
            return m, max(_LEAST_ALPHA, max(contraction, _MIXED**2) ** (1 / m))
    return None


def _given_rate(D: Matrix, alpha: float) -> tuple[int, float] | None:
    """An m with δ(P^m) ≤ α^m, and α."""
    if _norm(D) > alpha * _HOPELESS:
        return None
    for m, contraction in _contractions(D / alpha):
        if contraction <= 1 + _ROUNDING:
            return m, alpha
    return None


def _contractions(D: Matrix) -> Iterator[tuple[int, float]]:
    """m = 1, 2, 4, ... with δ(D^m), or for a large chain the cheaper bound ‖D^m‖ on it."""
    for squarings in range(_SQUARINGS):
        contraction = dobrushin(D) if len(D) <= _SMALL_CHAIN else float(_norm(D))
        if contraction > _HOPELESS:
            return
        yield 2**squarings, contraction
        D = D @ D


def _deviations(P: Matrix) -> tuple[Matrix, Matrix]:
    """P^t − 1μ at t = 0 and at t = 1."""
    law = stationary(P)
    return np.eye(len(P)) - law, P - law


def _norm(matrices: Matrix) -> Vector:
    """The largest absolute row sum of each matrix."""
    norms: Vector = np.abs(matrices).sum(axis=-1).max(axis=-1)
    return norms


def _norms_of_powers(D: Matrix, count: int) -> Vector:
    """‖D^t‖ for t = 1, ..., count, a power of two; in blocks that fit in a little memory."""
    block = D[None]
    while len(block) < count and block.size < _BLOCK_ENTRIES:
        block = np.concatenate([block, block @ block[-1]])
    leap, norms = block[-1], [_norm(block)]
    for _ in range(count // len(block) - 1):
        block = block @ leap
        norms.append(_norm(block))
    return np.concatenate(norms)
