"""One run of PZRL-MF on a two-state MDP, as plain fractions."""

from dataclasses import dataclass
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


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The class of the arms, the paper's inputs, and one path of positive probability."""

    arms: tuple[Arm, ...]
    order: tuple[int, ...]
    """The covering oracle names the first uncovered policy in this order."""
    horizon: int
    delta: Fraction = Fraction(1, 10)
    d_z: Fraction = Fraction(0)
    """A finite class has zooming dimension 0; a grid may stand for a class with more."""
    held: int = 1
    """The path is in state 0 for this many steps, and is then drawn with `seed`."""
    seed: int = 0

    @property
    def memoryless(self) -> bool:
        """Whether a fair coin draws each next state."""
        return all(arm.rises == FAIR_COIN for arm in self.arms)

    @property
    def alpha(self) -> Fraction:
        """The largest second eigenvalue modulus, and at least 1/100."""
        return max(Fraction(1, 100), *(abs(arm.rises[1] - arm.rises[0]) for arm in self.arms))
