"""Runs of Algorithm 1 to try: on two-state MDPs for PZRL-MF, and on mixture MDPs for PZRL-MB."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from theory_checks.paper.model_free.trial_exact import FAIR_COIN, Arm, Trial
from theory_checks.strategies.known_dimension import PowerGap
from theory_checks.strategies.mixtures import mixture_mdps
from theory_checks.strategies.model_based_runs import ModelBasedRun, model_based_runs


def _fractions(*texts: str) -> st.SearchStrategy[Fraction]:
    return st.sampled_from([Fraction(text) for text in texts])


SEEDS = st.integers(0, 2**16)
DELTAS = _fractions("1/10", "1/2", "1/1000")
_SMALL_DELTAS = _fractions("1/100", "1/1000")
_STATE = (Fraction(0), Fraction(1))
_QUARTERS = _fractions("0", "1", "1/2", "1/4", "3/4")
_SWINGS = _fractions("0", "1", "1/4")
_RISES = st.sampled_from(
    [
        FAIR_COIN,
        (Fraction(3, 8), Fraction(5, 8)),
        (Fraction(5, 8), Fraction(3, 8)),
        (Fraction(1, 4), Fraction(3, 4)),
    ]
)
_SHARES_OF_THE_BEST_GAIN = _fractions("17/32", "1", "3/4", "9/32", "17/128", "1/64", "1/1024")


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


@st.composite
def plateau_trials(draw: st.DrawFn, doublings: tuple[int, int], memoryless: bool = True) -> Trial:
    """An optimal arm, and plateaus of arms with one gap that lie about a cover set apart.

    Gaps often lie just above a power of two, where the bounds of Appendix E are tightest. The
    horizon is 2^n with n within `doublings`, and the path may start with a long run of bad luck.
    """
    best = draw(_fractions("1/2", "1", "3/4"))
    slope = draw(_fractions("8", "32", "2", "1/2") if memoryless else _fractions("1/2", "2"))
    rises = FAIR_COIN if memoryless else draw(_RISES)
    arms = [swinging(Fraction(0), best, draw(_SWINGS), rises)]
    for share in draw(st.lists(_SHARES_OF_THE_BEST_GAIN, min_size=1, max_size=2, unique=True)):
        gap, swing = best * share, draw(_SWINGS)
        spacing = gap / (2 + slope) * draw(_fractions("1/5", "7/16", "1/16"))
        side = 1 if len(arms) == 1 else -1
        positions = (side * (gap / slope + j * spacing) for j in range(draw(st.integers(2, 3))))
        arms += [swinging(position, best - gap, swing, rises) for position in positions]
    return draw(_trials(arms, doublings))


@st.composite
def slope_trials(draw: st.DrawFn, doublings: tuple[int, int], two_sided: bool) -> Trial:
    """Arms whose gap is proportional to their distance from the best one."""
    slope, swing = draw(_fractions("1", "1/4", "4")), draw(_SWINGS) / 4
    exponents = draw(st.lists(st.integers(1, 20), min_size=1, max_size=3, unique=True))
    gaps = [Fraction(1, 2**exponent) for exponent in exponents]
    positions = [Fraction(0), *(gap / slope for gap in gaps)]
    if two_sided:
        positions.append(-positions[-1])
    gains = {x: Fraction(3, 4) - abs(x) * slope for x in positions}
    arms = [Arm(x, (gain - swing, gain + swing)) for x, gain in gains.items()]
    return draw(_trials(arms, doublings))


@st.composite
def chain_trials(draw: st.DrawFn, doublings: tuple[int, int]) -> Trial:
    """Evenly spaced arms, each with its own rewards and chain, on a path left to chance."""
    spacing = draw(_fractions("1/2", "1/4", "1", "4"))
    arms = tuple(
        Arm(j * spacing, (draw(_QUARTERS), 1 - draw(_QUARTERS)), draw(_RISES))
        for j in range(draw(st.integers(2, 5)))
    )
    return Trial(
        arms=arms,
        order=tuple(draw(st.permutations(range(len(arms))))),
        horizon=2 ** draw(st.integers(*doublings)) - draw(st.integers(0, 7)),
        delta=draw(_SMALL_DELTAS),
        seed=draw(SEEDS),
    )


@st.composite
def _trials(draw: st.DrawFn, arms: list[Arm], doublings: tuple[int, int]) -> Trial:
    horizon = 2 ** draw(st.integers(*doublings))
    return Trial(
        arms=tuple(arms),
        order=tuple(draw(st.permutations(range(len(arms))))),
        horizon=horizon,
        delta=draw(DELTAS),
        held=draw(st.sampled_from([1, 1, 1, 64, 256, horizon])),
        seed=draw(SEEDS),
    )


def lone_chain_trials() -> st.SearchStrategy[Trial]:
    """One policy that earns the state, on a chain that may be sticky or lopsided."""
    rise = _fractions("1/2", "3/8", "5/8", "3/4")
    arms = st.builds(Arm, st.just(Fraction(0)), st.just(_STATE), st.tuples(rise, rise))
    return st.builds(
        Trial,
        arms=st.tuples(arms),
        order=st.just((0,)),
        horizon=st.integers(128, 256),
        delta=_fractions("1/2", "9/10", "1/10"),
    )


def power_gap_trial(
    family: PowerGap, points: int, horizon: int, seed: int, two_sided: bool = False
) -> Trial:
    """The two-state form of `family.mixture()`, on a grid that is finest near the optimum.

    With `two_sided`, the class is mirrored to [−1, 1], which keeps its zooming dimension.
    """
    steps = (Fraction(j, points - 1) for j in range(points))
    positions = [u * abs(u) for u in ((2 * u - 1 for u in steps) if two_sided else steps)]
    gaps = {x: abs(x) ** family.power / 2 for x in positions}
    arms = tuple(Arm(x, (Fraction(1, 2) - gap, 1 - gap)) for x, gap in gaps.items())
    order = tuple(reversed(range(points)))
    return Trial(arms=arms, order=order, horizon=horizon, d_z=Fraction(family.d_z), seed=seed)


def ladder(rungs: int, slope: int, horizon: int) -> Trial:
    """An optimal arm, and one arm for each gap 1, 1/2, 1/4, ..., on alternate sides of it."""
    gaps = [Fraction(1, 2**j) for j in range(rungs)]
    arms = (steady(0, 1), *(steady((-1) ** j * gap / slope, 1 - gap) for j, gap in enumerate(gaps)))
    order = (*range(1, rungs + 1), 0)
    return Trial(arms=arms, order=order, horizon=horizon, delta=Fraction(1, 2))


@st.composite
def ladders(draw: st.DrawFn) -> Trial:
    """Ladders, with about the horizon that it takes to reach the last rung."""
    rungs = draw(st.integers(12, 20))
    horizon = 2 ** (2 * rungs + draw(st.integers(10, 12)))
    return ladder(rungs, draw(st.sampled_from([8, 2, 4])), horizon)


def unlucky_optimum(horizon: int) -> Trial:
    """The optimal arm earns the state, on a path that stays in state 0. The other earns 1/5."""
    arms = (Arm(Fraction(0), _STATE), steady(1, Fraction(1, 5)))
    return Trial(arms=arms, order=(0, 1), horizon=horizon, delta=Fraction(1, 2), held=horizon)


def short_model_based_runs(horizon: int) -> st.SearchStrategy[ModelBasedRun]:
    """PZRL-MB on a few constant policies, with a c_d^(b) so small that balls shrink at once."""
    actions = st.lists(st.sampled_from([(0.0,), (0.9,), (0.6,), (0.3,)]), min_size=2, unique=True)
    mixtures = st.builds(
        replace, mixture_mdps(dimensions=(1,), max_policies=1), parameters=actions.map(tuple)
    )
    return model_based_runs(mixtures, horizon, c_d=0.05, delta=0.001)
