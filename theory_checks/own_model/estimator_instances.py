"""The cases on which an estimator is tried. None depends on the formulas of any estimator."""

from dataclasses import dataclass
from typing import Generic

from pzrl_ref.spaces import Point, S
from theory_checks.own_model.estimator_worlds import Coins, Ladder, Mixture, World

CERTAIN = 1e-8
"""A δ so small that one failed run decides."""
TINY = 1e-40
"""A δ so small that one failed run decides, even if it was given very bad luck."""


@dataclass(frozen=True)
class Case(Generic[S]):
    """Independent runs of the policy w. At a TINY δ, bad luck strikes in the `spell` of each."""

    world: World[S]
    plays: int
    runs: int
    delta: float = 1e-3
    w: float = 0.5
    spell: tuple[float, float] = (0.0, 1.0)


@dataclass(frozen=True)
class Plan(Generic[S]):
    cases: tuple[Case[S], ...]
    long_run: Case[S]
    """One more case, on which the diameter must also shrink."""
    lessons: tuple[World[S], ...]
    patience: int
    """In each of the `lessons` the agent must learn, within so many steps."""


_COIN = Coins("a fair coin", (0.495, 0.505))
_SLOW = Coins("slow mixing", (0.495, 0.505), (0.98,))
_HIDDEN = Coins("a slow coin behind a fast one", (0.85, 0.86), (0.99, 0.0), (0.0, 0.6, 0.4, 1.0))
_THREE = Coins(
    "three time scales", (0.7, 0.71), (0.97, 0.7, -0.9), (0.0, 0.4, 0.2, 0.6, 0.4, 0.8, 0.6, 1.0)
)

MODEL_FREE: Plan[int] = Plan(
    cases=(
        Case(_COIN, 2**9, 300, 0.05),
        Case(Coins("very slow mixing", (0.98, 0.99), (1 - 1e-7,)), 2**18, 1, CERTAIN),
        Case(Ladder("a long climb", (0.98, 0.99), rewards=(0.0,) * 99 + (1.0,)), 2**9, 1, CERTAIN),
        Case(Coins("rare rewards", (0.03, 0.04)), 2**14, 20, TINY),
        Case(Coins("rare losses", (0.98, 0.99)), 2**14, 20, TINY),
        Case(Coins("fractional rewards", (0.3, 0.31), rewards=(0.45, 0.9)), 2**14, 20, TINY),
        Case(Coins("gains of slope 1", (0.3, 0.7), width=0.4), 2**13, 8, TINY, w=0.0),
        Case(Coins("steep gains", (0.1, 0.9), width=0.1), 2**16, 3, TINY, w=0.0),
        Case(_COIN, 2**14, 30, TINY),
        Case(_HIDDEN, 2**17, 20, TINY),
        Case(_THREE, 2**17, 20, TINY),
        Case(Coins("quite slow mixing", (0.495, 0.505), (0.9,)), 2**18, 20, TINY),
        Case(_COIN, 2**17, 2, TINY, spell=(0.0, 1 / 16)),
        Case(_COIN, 2**18, 2, TINY, spell=(31 / 32, 1.0)),
        Case(_SLOW, 2**15, 80, 1e-6),
    ),
    long_run=Case(Coins("a long run", (0.45, 0.55)), 2**20, 1, CERTAIN),
    lessons=(
        Coins("gains that rise with w", (0.05, 0.95), width=4.0),
        Coins("gains that fall with w", (0.05, 0.95), rewards=(1.0, 0.0), width=4.0, start=1),
    ),
    patience=2**20,
)

_EVEN = (0.5, 0.5, 0.5, 0.5)
_BY_STATE = (0.0, 0.01, 0.99, 1.0)
_BY_ACTION = (0.0, 1.0, 0.0, 1.0)
_DEEP = Mixture("a trap behind fast moves", (1e-7, 1e-7, 1, 1), _BY_STATE, (32, 95, 1))
_STICKY = Mixture("slow mixing", (0.005, 0.005, 0.995, 0.995), _BY_STATE, (1, 22, 1))

MODEL_BASED: Plan[Point] = Plan(
    cases=(
        Case(Mixture("wavy policies", _EVEN, (1.0, 0.0, 1.0, 0.0), waves=32), 2**13, 1, CERTAIN, 1),
        Case(Mixture("sloping policies", _EVEN, _BY_ACTION, waves=0.5), 2**13, 1, CERTAIN, 0.9),
        Case(Mixture("steep gains", _EVEN, _BY_ACTION, width=0.4), 2**12, 1, CERTAIN, 0.0),
        Case(Mixture("very steep gains", _EVEN, _BY_ACTION, width=0.02), 2**13, 1, CERTAIN, 0.0),
        Case(Mixture("states near 1", (1.0,) * 4, _BY_STATE, (1, 30, 1)), 2**13, 1, CERTAIN),
        Case(Mixture("steered states", _BY_ACTION, _BY_STATE, (1, 6, 1)), 2**13, 1, CERTAIN, 0.1),
        Case(Mixture("a trap", (1e-5, 1e-5, 1, 1), _BY_STATE, (1, 30, 1)), 2**14, 3, CERTAIN),
        Case(_DEEP, 2**16, 1, CERTAIN),
        Case(Mixture("uniform states", _EVEN, _BY_STATE, (4, 0, 4)), 2**13, 10, TINY),
        Case(_STICKY, 2**15, 3, TINY),
        Case(_STICKY, 2**9, 60),
    ),
    long_run=Case(Mixture("a long run", (0.4, 0.6, 0.4, 0.6), _BY_STATE), 2**15, 1, CERTAIN),
    lessons=(
        Mixture("gains that rise with w", _EVEN, (0.0, 0.9, 0.1, 1.0), width=4.0),
        Mixture("gains that fall with w", _EVEN, (0.9, 0.0, 1.0, 0.1), width=4.0),
    ),
    patience=2**18,
)
