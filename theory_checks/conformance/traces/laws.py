"""What each built-in environment's law says of an observed step, whatever sampler drew it."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, ndtr

from pzrl_ref.mdp import bernstein
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import LENGTH, STAY, RiverSwim, probability_left
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.spaces import Box, Indices, Matrix, Point, Vector

TO_SEE_IT_MISSING = 40
TO_SEE_IT_DOUBLED = 100
"""How often an event must be expected, for the test to find such a fault in it."""


@dataclass(frozen=True)
class Kind:
    """One way in which a step can go. It is `noisy` if the next state then has a density."""

    description: str
    noisy: bool = False
    needed: int = 0
    """How often it must be expected for the trace to be enough."""


@dataclass(frozen=True)
class Outcomes:
    """Of some steps, one a row. All holds given the state, the action and everything before."""

    kind: Indices
    chances: Matrix
    """Of each kind."""
    quantile: Vector
    """Where the kind is noisy: uniform on [0, 1], given the kind."""
    draw: Vector
    """Where the kind is noisy: in [0, 1] with a density of at most 1, and equal for equal draws."""


class Law(ABC):
    kinds: tuple[Kind, ...]
    start: Point
    box: Box
    """Where most states lie."""
    middle_action: float

    @abstractmethod
    def outcomes(self, states: Matrix, actions: Vector, next_states: Matrix) -> Outcomes: ...

    def nearest_possible(self, state: Point, action: float, next_state: Point) -> Point:
        """The next state itself, unless the law rules it out."""
        return next_state


def _share(part: Vector, whole: Vector) -> Vector:
    share: Vector = np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)
    return share


class RiverSwimLaw(Law):
    kinds = (
        Kind("stays on a bank"),
        Kind("stays put between the banks", needed=TO_SEE_IT_DOUBLED),
        Kind("is stopped by the bank at 0", needed=TO_SEE_IT_MISSING),
        Kind("is stopped by the bank at 6", needed=TO_SEE_IT_MISSING),
        Kind("moves left", noisy=True),
        Kind("moves right", noisy=True),
    )
    middle_action = 0.0

    def __init__(self, river: RiverSwim) -> None:
        self.start, self.box = river.start(np.random.default_rng(0)), river.box
        self._deviation = math.sqrt(river.variance) / 4  # of the stroke, whose mean is 1/2

    def outcomes(self, states: Matrix, actions: Vector, next_states: Matrix) -> Outcomes:
        s, after = states[:, 0], next_states[:, 0]
        left = np.array([probability_left(a) for a in actions.clip(-1, 1).tolist()])

        def strokes_to(x: Vector) -> Vector:
            """The chance of a stroke that would end at x or below, were there no banks."""
            leftward, rightward = (ndtr((x - s + m) / self._deviation) for m in (0.5, -0.5))
            chance: Vector = left * leftward + (1 - STAY - left) * rightward
            return chance

        to_0, to_s, to_6 = strokes_to(0 * s), strokes_to(s), strokes_to(0 * s + LENGTH)
        past_6, at_0, at_6 = 1 - STAY - to_6, s == 0, s == LENGTH
        chances = [
            at_0 * (STAY + to_0) + at_6 * (STAY + past_6),
            ~(at_0 | at_6) * STAY,
            ~at_0 * to_0,
            ~at_6 * past_6,
            to_s - to_0,
            to_6 - to_s,
        ]
        cases = [(after == s) & (at_0 | at_6), after == s, after == 0, after == LENGTH, after < s]
        moved = np.abs(after - s)
        return Outcomes(
            np.select(cases, list(range(5)), 5),
            np.stack(chances, axis=1),
            _share(np.abs(strokes_to(after) - to_s), np.where(after < s, *chances[4:])),
            ndtr((moved - 0.5) / self._deviation) - ndtr((-moved - 0.5) / self._deviation),
        )


class TransmissionLaw(Law):
    """The next belief shows whether a transmission got through, unless p01 and p11 are alike."""

    middle_action = 0.5

    def __init__(self, link: Transmission, slack: float) -> None:
        self.start, self.box = link.start(np.random.default_rng(0)), link.box
        self._link = link
        self._is_shown = abs(link.p01 - link.p11) > 2 * slack
        self.kinds = (Kind("waits", noisy=True), Kind("transmits", True, TO_SEE_IT_DOUBLED))
        if self._is_shown:
            sent = ("transmits in vain", "transmits with success")
            self.kinds = (self.kinds[0], *(Kind(text, True, TO_SEE_IT_DOUBLED) for text in sent))

    def nearest_possible(self, state: Point, action: float, next_state: Point) -> Point:
        link, (error, belief) = self._link, next_state
        possible = (link.p01, link.p11) if action > 0.5 else (link.belief_after_waiting(state[1]),)
        return error, min(possible, key=lambda each: abs(each - belief))

    def outcomes(self, states: Matrix, actions: Vector, next_states: Matrix) -> Outcomes:
        link, (e, b), (next_e, next_b) = self._link, states.T, next_states.T
        sends = actions > 0.5
        if_kept, if_reset = (ndtr((next_e - mean) / link.deviation) for mean in (link.beta * e, 0))
        if self._is_shown:
            reset = sends & (np.abs(next_b - link.p11) < np.abs(next_b - link.p01))
            kind, chances = sends.astype(np.intp) + reset, [~sends, sends * (1 - b), sends * b]
        else:
            reset, kind, chances = sends * b, sends.astype(np.intp), [~sends, sends * 1.0]
        draw = reset * if_reset + (1 - reset) * if_kept
        # Noise counts as high when it leads away from 0, so a wrong β shifts it one way only.
        return Outcomes(kind, np.stack(chances, axis=1), np.where(e < 0, 1 - draw, draw), draw)


class MixtureLaw(Law):
    """In the plane, the kind is a quartile of the first coordinate, and the second is the noise."""

    middle_action = 0.5

    def __init__(self, mdp: MixtureMDP) -> None:
        self.start, self.box = mdp.start(np.random.default_rng(0)), mdp.box
        self._mdp = mdp
        quartiles = [f"has its first coordinate in quartile {n}" for n in (1, 2, 3, 4)]
        names = ["moves"] if mdp.box.dimension == 1 else quartiles
        self.kinds = tuple(Kind(name, noisy=True) for name in names)

    def outcomes(self, states: Matrix, actions: Vector, next_states: Matrix) -> Outcomes:
        mdp, x, count = self._mdp, next_states[:, 0], len(self.kinds)
        pairs = zip(states.tolist(), actions.clip(0, 1).tolist(), strict=True)
        weights = np.array([mdp.component_weights(tuple(s), a) for s, a in pairs])
        shares = np.tensordot(weights, mdp.densities, 1)
        terms, chances = shares.shape[1], np.full((len(x), count), 1 / count)
        first = _beta_mixture(shares.reshape(len(x), terms, -1).sum(axis=2), x)
        kind, quantile = np.minimum(first * count, count - 1).astype(np.intp), first
        if mdp.box.dimension == 2:
            given_first = np.einsum("ti,tij->tj", bernstein.basis(terms - 1, x), shares)
            quantile = _beta_mixture(given_first, next_states[:, 1])
        return Outcomes(kind, chances, quantile, x / terms)  # no Beta density here exceeds `terms`


def _beta_mixture(shares: Matrix, x: Vector) -> Vector:
    """The distribution function at x, for Beta terms in proportion to each row's shares."""
    i = np.arange(shares.shape[1])
    below = shares * betainc(i + 1, len(i) - i, x[:, None])
    return _share(below.sum(axis=1), shares.sum(axis=1))
