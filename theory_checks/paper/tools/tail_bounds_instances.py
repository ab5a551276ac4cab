"""Martingales with few enough paths that every one can be followed."""

from dataclasses import dataclass

from hypothesis import strategies as st

CONFIDENCES = st.sampled_from([0.5, 0.9, 0.99, 0.1, 0.01])


@dataclass(frozen=True)
class NoisySum:
    """S_t = Σ η_s X_s, where η_s has mean 0 and is `noise[0]` or `−noise[1]`.

    X_s is one of the `regressors`. The `rule` names it, and is read cyclically at the time plus
    the number of positive η so far: X_s thus depends on the past, and on nothing else.
    """

    noise: tuple[int, int]
    regressors: tuple[tuple[int, ...], ...]
    rule: tuple[int, ...]
    horizon: int
    ridge: float
    """V is this multiple of the identity."""
    delta: float

    @property
    def R(self) -> float:
        """The noise is R-sub-Gaussian, by Hoeffding's lemma."""
        return sum(self.noise) / 2


@st.composite
def noisy_sums(draw: st.DrawFn, selections: bool = False) -> NoisySum:
    """Regressors in one or two dimensions; with `selections`, the numbers 0 and 1, and V = 1."""
    regressors: tuple[tuple[int, ...], ...] = ((1,), (0,))
    if not selections:
        vectors = st.tuples(st.integers(1, 3), *[st.integers(-2, 2)] * draw(st.integers(0, 1)))
        regressors = draw(st.tuples(vectors, vectors))
    return NoisySum(
        noise=draw(st.sampled_from([(1, 1), (2, 1), (1, 3), (3, 2)])),
        regressors=regressors,
        rule=(0, *draw(st.lists(st.integers(0, 1), max_size=3))),
        horizon=draw(st.integers(12, 24)),
        ridge=1.0 if selections else draw(st.sampled_from([1.0, 10.0, 100.0, 0.1])),
        delta=draw(CONFIDENCES),
    )
