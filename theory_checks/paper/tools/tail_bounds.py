"""Statements I.1 to I.4. Each probability is summed over all outcomes; nothing is sampled."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from hypothesis import strategies as st
from numpy.typing import NDArray
from scipy.special import gammaln

from pzrl_ref.markov import total_variation
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict, worst
from theory_checks.paper.tools.tail_bounds_instances import CONFIDENCES, NoisySum, noisy_sums
from theory_checks.paper.user_models import HAS_NO_MDP

_TIE = 1e-12

Threshold: TypeAlias = Callable[[float, Vector, float], Vector]
"""The bound on a squared norm, from R, the volume term and δ."""


def _chance(probability: float, bound: float) -> Sides:
    """A sum of positive terms has only relative error. An impossible event says nothing."""
    return Sides(probability, bound, probability > 0 and bound < 1, error=1e-10 * bound)


@dataclass(frozen=True)
class _Multinomial:
    weights: tuple[int, ...]
    trials: int
    delta: float

    def outcomes(self) -> tuple[Vector, Vector]:
        """For each vector X of counts: ‖X/N − p‖_1, and its probability."""
        n, N, p = len(self.weights), self.trials, np.divide(self.weights, sum(self.weights))
        bars = np.array(list(itertools.combinations(range(N + n - 1), n - 1)))
        counts = np.diff(bars, prepend=-1, append=N + n - 1) - 1
        logs = gammaln(N + 1) - gammaln(counts + 1).sum(axis=1) + counts @ np.log(p)
        return np.array([total_variation(row, p) for row in counts / N]), np.exp(logs)


@st.composite
def _multinomials(draw: st.DrawFn) -> _Multinomial:
    cells, most_trials = draw(st.sampled_from([(2, 200), (3, 30), (4, 12)]))
    weights = draw(st.tuples(*[st.sampled_from([1, 2, 3, 20])] * cells))
    return _Multinomial(weights, draw(st.integers(1, most_trials)), draw(CONFIDENCES))


def _deviation_tail(
    case: _Multinomial, sets: Callable[[int], int] = lambda n: 2**n
) -> Sides | None:
    """At every ε where the left side jumps; in between, the bound only gains."""
    distances, chances = case.outcomes()
    order = np.argsort(-distances)
    eps = distances[order] * math.sqrt(case.trials) / 2
    bounds = sets(len(case.weights)) * np.exp(-2 * eps**2)
    return worst(list(map(_chance, chances[order].cumsum().tolist(), bounds.tolist())))


def _confidence_radius(
    case: _Multinomial, cells: int | None = None, delta: float | None = None
) -> Sides:
    """The radius takes `cells` for n and `delta` for δ, if they are given."""
    distances, chances = case.outcomes()
    n = cells or len(case.weights)
    radius = math.sqrt(2 * n / case.trials * math.log(2 / (delta or case.delta) ** (1 / n)))
    return _chance(float(chances[distances >= radius - _TIE].sum()), case.delta)


def _ever(case: NoisySum, exceeds: Callable[[Matrix, Matrix], NDArray[np.bool_]]) -> Sides:
    """The chance that `exceeds(S_t, Σ X_s X_sᵀ)` at some t up to the horizon, against δ.

    Paths are merged when each regressor has met each value of the noise equally often.
    """
    X, (up, down) = np.array(case.regressors, dtype=np.float64), case.noise
    squares, shape = X[:, :, None] * X[:, None], (case.horizon + 1,) * (2 * len(X))
    counts, chances, failed = np.zeros((1, len(X), 2), dtype=np.intp), np.ones(1), 0.0
    moves = np.eye(2 * len(X), dtype=np.intp).reshape(len(X), 2, len(X), 2)
    for t in range(case.horizon):
        chosen = np.take(case.rule, t + counts[..., 0].sum(axis=1), mode="wrap")
        counts = (counts[:, None] + moves[chosen]).reshape(-1, len(X), 2)
        chances = np.outer(chances, [down, up]).ravel() / (up + down)
        keys = np.ravel_multi_index(tuple(counts.reshape(-1, len(shape)).T), shape)
        _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
        counts, chances = counts[first], np.bincount(merged, chances).astype(np.float64)
        out = exceeds(counts @ [up, -down] @ X, np.tensordot(counts.sum(axis=2), squares, 1))
        failed += float(chances[out].sum())
        counts, chances = counts[~out], chances[~out]
    return _chance(failed, case.delta)


def _threshold(R: float, volume: Vector, delta: float) -> Vector:
    return 2 * R**2 * np.log(volume / delta)


def _self_normalized(case: NoisySum, threshold: Threshold = _threshold) -> Sides:
    V = case.ridge * np.eye(len(case.regressors[0]))

    def exceeds(S: Matrix, gram: Matrix) -> NDArray[np.bool_]:
        norm = (S * np.linalg.solve(V + gram, S[..., None])[..., 0]).sum(axis=1)
        volume = np.sqrt(np.linalg.det(V + gram) / np.linalg.det(V))
        return np.asarray(norm > threshold(case.R, volume, case.delta) - _TIE)

    return _ever(case, exceeds)


def _scalar_self_normalized(case: NoisySum, threshold: Threshold = _threshold) -> Sides:
    def exceeds(S: Matrix, gram: Matrix) -> NDArray[np.bool_]:
        n = 1 + gram[:, 0, 0]
        return np.asarray(np.abs(S[:, 0]) > np.sqrt(n * threshold(case.R, n, case.delta)) - _TIE)

    return _ever(case, exceeds)


def _on_paths(
    measure: Callable[..., Sides], selections: bool, volume: str
) -> tuple[Search[NoisySum]]:
    faulty: dict[str, Threshold] = {
        "R": lambda R, volume, delta: _threshold(1, volume, delta),
        f"{volume} in the logarithm": lambda R, volume, delta: _threshold(R, volume**0, delta),
        "δ": lambda R, volume, delta: _threshold(R, volume, 1),
    }
    search = Search(
        name="all paths of two-point noise",
        strategy=noisy_sums(selections),
        measure=measure,
        cases=26,
        examples=tuple(NoisySum((3, 3), ((1,),), (0,), 12, 1.0, delta) for delta in (0.9, 0.01)),
        controls=tuple(
            Control(f"the bound without {term}", partial(measure, threshold=threshold))
            for term, threshold in faulty.items()
        ),
    )
    return (search,)


_MORE_CELLS_THAN_TRIALS = _Multinomial((1,) * 8, 4, 0.5)
_MULTINOMIAL = ("X is multinomial, with N trials and n probabilities p_i",)
_NOISE = "η_t is adapted, and conditionally R-sub-Gaussian"

CLAIMS = (
    Claim(
        id="I.1",
        kind="lemma",
        title="Azuma-Hoeffding inequality",
        statement="A sum of n martingale differences, each at most c in size, reaches ε with "
        "probability at most exp(−ε² / (2nc²)).",
        formula=r"P\left(\sum_{i=1}^n X_i\geq\epsilon\right)\leq e^{-\epsilon^2/(2nc^2)}",
        hypotheses=("X_i is a martingale difference sequence with |X_i| ≤ c", "ε > 0"),
        on_model=HAS_NO_MDP,
        formal=Formal(
            statement="probability.Filtrations.lemma_I1",
            theorem="probability.Azuma.azuma_hoeffding",
            instance="probability.Instances.a_quarter_is_below_one_over_e",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="I.2.i",
        kind="lemma",
        title="Bretagnolle-Huber-Carol inequality",
        statement="Multinomial counts lie 2√N ε or further from their means, in the L1 norm, with "
        "probability at most 2^n exp(−2ε²).",
        formula=r"P\left(\sum_i|X_i-Np_i|\geq 2\sqrt{N}\epsilon\right)\leq 2^n e^{-2\epsilon^2}",
        hypotheses=(*_MULTINOMIAL, "ε > 0"),
        code=(total_variation,),
        searches=(
            Search(
                name="all outcomes",
                strategy=_multinomials(),
                measure=_deviation_tail,
                cases=48,
                examples=(_MORE_CELLS_THAN_TRIALS,),
                controls=(
                    Control("2 in place of 2^n", partial(_deviation_tail, sets=lambda n: 2)),
                ),
            ),
        ),
        on_model=HAS_NO_MDP,
    ),
    Claim(
        id="I.2.ii",
        kind="lemma",
        title="Bretagnolle-Huber-Carol inequality, as a confidence radius",
        statement="With probability at least 1 − δ, the observed frequencies lie within "
        "√((2n/N) log(2 / δ^(1/n))) of the probabilities, in the L1 norm.",
        formula=r"P\left(\sum_i|X_i/N-p_i|\geq"
        r"\sqrt{\frac{2n}{N}\log\frac{2}{\delta^{1/n}}}\right)\leq\delta",
        hypotheses=(*_MULTINOMIAL, "0 < δ < 1"),
        code=(total_variation,),
        searches=(
            Search(
                name="all outcomes",
                strategy=_multinomials(),
                measure=_confidence_radius,
                cases=48,
                examples=(_MORE_CELLS_THAN_TRIALS, _Multinomial((1, 1), 100, 0.01)),
                controls=(
                    Control("the radius as if n were 1", partial(_confidence_radius, cells=1)),
                    Control("the radius without δ", partial(_confidence_radius, delta=1)),
                ),
            ),
        ),
        on_model=HAS_NO_MDP,
    ),
    Claim(
        id="I.3",
        kind="theorem",
        title="Self-normalized bound for vector martingales",
        statement="With probability at least 1 − δ, at all times at once, S_t = Σ η_s X_s has a "
        "squared norm under the inverse of V_t = V + Σ X_s X_sᵀ of at most "
        "2R² log(√(det V_t / det V) / δ).",
        formula=r"\|S_t\|^2_{\bar{V}_t^{-1}}\leq 2R^2"
        r"\log\frac{\det(\bar{V}_t)^{1/2}\det(V)^{-1/2}}{\delta}",
        hypotheses=(_NOISE, "X_t is predictable", "V is positive definite"),
        searches=_on_paths(_self_normalized, False, "the determinants"),
        on_model=HAS_NO_MDP,
    ),
    Claim(
        id="I.4",
        kind="corollary",
        title="Self-normalized bound for selected terms",
        statement="With probability at least 1 − δ, at all times at once, the sum of the N noise "
        "terms selected so far is at most R √(2(1 + N) log((1 + N) / δ)) in size.",
        formula=r"\left|\sum_{i\leq k}\eta_iX_i\right|\leq "
        r"R\sqrt{2(1+N_k)\log\frac{1+N_k}{\delta}}",
        hypotheses=(_NOISE, "X_t is predictable, and 0 or 1"),
        uses=("I.3",),
        searches=_on_paths(_scalar_self_normalized, True, "1 + N"),
        on_model=HAS_NO_MDP,
    ),
)
