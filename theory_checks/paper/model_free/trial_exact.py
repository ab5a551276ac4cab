"""One run of PZRL-MF on a two-state MDP, as plain fractions."""

from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction

FAIR_COIN = (Fraction(1, 2), Fraction(1, 2))


@dataclass(frozen=True)
class Arm:
    """An action, and the policy that always plays it. Pairs are indexed by the state."""

    position: Fraction
    """Its place on the line that gives ρ_A. The two states are 1 apart."""
    rewards: tuple[Fraction, Fraction]
    rises: tuple[Fraction, Fraction] = FAIR_COIN
    """The probability that the next state is 1."""

    @property
    def steady(self) -> bool:
        """Whether it earns its gain at every step."""
        return self.rewards[0] == self.rewards[1]


class Path(Enum):
    """How the states come about, from s_0 = 0. Each such path has positive probability."""

    DRAWN = auto()
    STUCK = auto()
    """The state stays 0."""
    MISLEADING = auto()
    """Optimal policies earn as little as their diameters allow, and the others as much."""


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The class of the arms, the paper's inputs, and one path."""

    arms: tuple[Arm, ...]
    order: tuple[int, ...]
    """The covering oracle names the first uncovered policy in this order."""
    horizon: int
    delta: Fraction = Fraction(1, 2)
    d_z: Fraction = Fraction(0)
    """Any exponent bounds the covers of a finite class; its size decides which one fits."""
    path: Path = Path.DRAWN
    seed: int = 0
    on_interval: bool = False
    """For steady arms, which ignore the state: it is uniform on [0, 1], so that C_ub exists."""

    @property
    def steady(self) -> bool:
        return all(arm.steady for arm in self.arms)

    @property
    def alpha(self) -> Fraction:
        """The largest second eigenvalue modulus, and at least 1/100."""
        return max(Fraction(1, 100), *(abs(arm.rises[1] - arm.rises[0]) for arm in self.arms))
