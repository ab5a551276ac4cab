"""Runs of PZRL-MF to try, on MDPs with two states."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from theory_checks.checker.probability import fewest_runs
from theory_checks.paper.model_free.trial_exact import FAIR_COIN, Arm, Path, Trial


def fractions(*texts: str) -> st.SearchStrategy[Fraction]:
    return st.sampled_from([Fraction(text) for text in texts])


def sticky(alpha: Fraction) -> tuple[Fraction, Fraction]:
    """The chain that keeps its state with probability α, and else tosses a fair coin."""
    return (1 - alpha) / 2, (1 + alpha) / 2


SAMPLED_DELTAS = fractions("1e-8", "1e-8", "1e-8", "1e-4")
"""So small that one failure, or two, show a larger probability."""
SEEDS = st.integers(0, 2**16)
DELTAS = fractions("1/10", "1/2", "1/1000")
STATE = (Fraction(0), Fraction(1))
_QUARTERS = fractions("0", "1", "1/2", "1/4", "3/4")
_SWINGS = fractions("1", "0", "1/4")
_CHAINS = fractions("0", "3/4", "1/4", "0").map(sticky)
_SHARES_OF_THE_BEST_GAIN = fractions("17/32", "1", "3/4", "9/32", "17/128", "1/64")


def steady(position: Fraction | int, gain: Fraction | int) -> Arm:
    """An arm whose reward does not depend on the state."""
    return swinging(Fraction(position), Fraction(gain), Fraction(0))


def swinging(
    position: Fraction,
    gain: Fraction,
    swing: Fraction,
    rises: tuple[Fraction, Fraction] = FAIR_COIN,
) -> Arm:
    """An arm that earns more in state 1, by this share of what [0, 1] leaves room for."""
    step = swing * min(gain, 1 - gain)
    return Arm(position, (gain - step, gain + step), rises)


def in_order(arms: Iterable[Arm], horizon: int) -> Trial:
    """The oracle scans the arms as they are listed."""
    listed = tuple(arms)
    return Trial(arms=listed, order=tuple(range(len(listed))), horizon=horizon)


def repeated(trial: Trial) -> list[Trial]:
    """Independent runs of one trial, as many as it takes to test its δ."""
    runs = fewest_runs(float(trial.delta))
    return [replace(trial, seed=trial.seed * runs + j) for j in range(runs)]


@st.composite
def plateau_trials(draw: st.DrawFn) -> Trial:
    """An optimal arm, and plateaus of arms with one gap that lie about a cover set apart.

    Gaps often lie just above a power of two, where the bounds of Appendix E are tightest.
    """
    best, slope, rises = (
        draw(fractions("1/2", "3/4")),
        draw(fractions("8", "32", "2", "1/2")),
        draw(_CHAINS),
    )
    arms = [swinging(Fraction(0), best, draw(_SWINGS), rises)]
    for share in draw(st.lists(_SHARES_OF_THE_BEST_GAIN, min_size=1, max_size=2, unique=True)):
        gap, swing = best * share, draw(_SWINGS)
        spacing = gap / (2 + slope) * draw(fractions("1/5", "7/16", "1/16"))
        side = 1 if len(arms) == 1 else -1
        positions = (side * (gap / slope + j * spacing) for j in range(draw(st.integers(2, 3))))
        arms += [swinging(position, best - gap, swing, rises) for position in positions]
    return Trial(
        arms=tuple(arms),
        order=tuple(draw(st.permutations(range(len(arms))))),
        horizon=2 ** draw(st.integers(24, 36)),
        delta=draw(DELTAS),
        path=draw(st.sampled_from([Path.MISLEADING, Path.DRAWN])),
        seed=draw(SEEDS),
    )


def terraces(
    counts: Mapping[Fraction, int],
    horizon: int,
    d_z: Fraction | int = 0,
    swing: Fraction = Fraction(1),
    rises: tuple[Fraction, Fraction] = FAIR_COIN,
) -> Trial:
    """Below an optimal arm, so many arms with each gap, and as far apart as that gap.

    A class of dimension d_z has 2^d_z times as many with each halving of the gap. If no gap has
    two arms, the gain is bi-Lipschitz. The oracle scans from the worst arm.
    """
    best, position, last = Fraction(1, 2), Fraction(0), Fraction(0)
    arms = [swinging(position, best, swing, rises)]
    for gap in sorted(counts):
        for j in range(counts[gap]):
            position += gap if j else gap - last
            arms.append(swinging(position, best - gap, swing, rises))
        last = gap
    return replace(in_order(reversed(arms), horizon), d_z=Fraction(d_z), delta=Fraction(1, 10**8))


@st.composite
def terrace_trials(draw: st.DrawFn, dimensions: Sequence[str], widest: int) -> Trial:
    """Up to `widest` arms with a gap that takes the whole horizon to tell, and one far worse."""
    half, rises = draw(st.integers(28, 30)), draw(_CHAINS)
    hard = Fraction(draw(st.sampled_from([16, 64, 4])), 2**half) / (2 * rises[0]) ** 2
    counts = {hard: draw(st.integers(1, widest)), draw(fractions("1/4", "1/32")): 1}
    trial = terraces(counts, 4**half, draw(fractions(*dimensions)), draw(_SWINGS), rises)
    order = tuple(draw(st.permutations(trial.order)))
    return replace(trial, order=order, delta=draw(SAMPLED_DELTAS), seed=draw(SEEDS))


STAIRS = terraces(
    {Fraction(1, 2**level): count for level, count in ((17, 4), (16, 2), (15, 1), (12, 1))},
    2**44,
    d_z=1,
)
"""Its three finest levels have dimension 1, and the horizon just reaches the last."""


@st.composite
def chain_trials(draw: st.DrawFn, doublings: tuple[int, int]) -> Trial:
    """Evenly spaced arms, each with its own rewards and chain, on a path left to chance."""
    spacing, chains = draw(fractions("1/2", "1/4", "1", "4")), fractions("0", "1/4", "-1/4", "1/2")
    arms = tuple(
        Arm(j * spacing, (draw(_QUARTERS), 1 - draw(_QUARTERS)), sticky(draw(chains)))
        for j in range(draw(st.integers(2, 4)))
    )
    return Trial(
        arms=arms,
        order=tuple(draw(st.permutations(range(len(arms))))),
        horizon=2 ** draw(st.integers(*doublings)) - draw(st.integers(0, 7)),
        delta=draw(SAMPLED_DELTAS),
        d_z=draw(fractions("0", "2", "1/2")),
        seed=draw(SEEDS),
    )


def unlucky_optimum(horizon: int, others: int = 1) -> Trial:
    """The optimal arm earns the state, on a path that stays in state 0. The others earn 1/5."""
    worse = (steady(1 + Fraction(j, 32), Fraction(1, 5)) for j in range(others))
    return replace(in_order([Arm(Fraction(0), STATE), *worse], horizon), path=Path.STUCK)
