"""PZRL-MF replayed episode by episode, on a trial whose rewards leave nothing to chance.

Diameters hold roots and logarithms. They are computed to 60 digits, and a replay stands only if
every comparison is either an exact tie or settled by a far wider margin.
"""

import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import wraps

import sympy

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import chains, constants
from theory_checks.paper.model_free.trial_exact import FAIR_COIN, Path, Trial

DIGITS = 60
MARGIN = Decimal("1e-40")
MAX_STRETCHES = 6
"""A run that changes policy more often is summed up by its totals."""


@dataclass(frozen=True)
class Inputs:
    """A memoryless trial's gains and PZRL-MF's constants."""

    trial: Trial
    gains: tuple[Fraction, ...]
    C: int
    L_J: Fraction
    c_z: Fraction
    c_d: sympy.Expr

    @classmethod
    def of(cls, trial: Trial) -> "Inputs":
        pairs = [(s, arm.position, arm.rewards[s]) for arm in trial.arms for s in (0, 1)]
        L_r = max(
            abs(r - q) / (abs(s - t) + abs(x - y))
            for (s, x, r), (t, y, q) in itertools.combinations(pairs, 2)
        )
        C, C_ub = 1, 0
        if trial.on_interval:
            C, C_eta = 2, constants.C_eta(0, 0)
            C_ub = constants.C_ub(C_eta, constants.C_V(C, trial.alpha, 1, C_eta, 1, L_r), 0, L_r)
        L_J = Fraction(constants.L_J(L_r, 0, C, trial.alpha))
        c_z = Fraction(constants.c_z(C_ub, L_J))
        gains = tuple(sum(arm.rewards) / Fraction(2) for arm in trial.arms)
        return cls(trial, gains, C, L_J, c_z, constants.c_d_f(c_z, 0, trial.horizon, trial.delta))

    @property
    def gaps(self) -> list[Fraction]:
        return [max(self.gains) - gain for gain in self.gains]

    @property
    def levels(self) -> dict[Fraction, list[int]]:
        """The sets Φ_γ that are not empty, for γ = 2^(−i) and i ≤ i^(f)."""
        scales = (Fraction(1, 2**i) for i in range(1, constants.i_f(self.trial.horizon, 0) + 1))
        gaps = self.gaps
        sets = {g: [j for j, gap in enumerate(gaps) if g < gap <= 2 * g] for g in scales}
        return {gamma: members for gamma, members in sets.items() if members}

    @property
    def mixing(self) -> Fraction:
        return self.C / (1 - self.trial.alpha)

    @property
    def logarithm(self) -> sympy.Expr:
        """c_d log(T/δ)."""
        return self.c_d * sympy.log(sympy.Rational(self.trial.horizon / self.trial.delta))

    @property
    def plays_factor(self) -> sympy.Expr:
        """2^(c_k) = c_d log(T/δ) (2C (2 + L_J) / (1 − α))²."""
        return self.logarithm * sympy.Rational(2 * self.mixing * (2 + self.L_J)) ** 2

    def distance(self, first: int, second: int) -> Fraction:
        return abs(self.trial.arms[first].position - self.trial.arms[second].position)

    def diameter(self, plays: int, episodes: int) -> sympy.Expr:
        n = max(1, plays)
        radius = sympy.sqrt(self.logarithm / n) + sympy.Rational(1 + episodes, n)
        return sympy.Rational(self.mixing) * radius


@dataclass(frozen=True)
class Replay:
    inputs: Inputs
    active: tuple[int, ...]
    plays: Counter[int]
    episodes: Counter[int]
    last: tuple[int, int]
    """The policy of the last episode, and the steps that it had."""
    steps: tuple[Step, ...]
    """They show the assumptions, the event G^(MF) and the course of the run."""

    def violation(
        self, steps: list[Step], left: object, right: object, *, argued: bool = False
    ) -> Certificate:
        inputs, trial = self.inputs, self.inputs.trial
        states = "0 and 1, at distance 1; a fair coin draws each next state"
        instance = {
            "states": "uniform on [0, 1], whatever the action" if trial.on_interval else states,
            "path": "any" if trial.steady else "the state is 0 at every step",
            "policies": "policy j always plays action j",
            "action positions": ", ".join(str(arm.position) for arm in trial.arms),
            **{
                "rewards in every state" if trial.steady else f"rewards in state {s}": ", ".join(
                    str(arm.rewards[s]) for arm in trial.arms
                )
                for s in (0, 1)
            },
            "oracle": f"names policy {trial.order[0]}, and then the uncovered policy farthest from "
            "the one in play",
            "C, α, L_J": f"{inputs.C}, {trial.alpha}, {inputs.L_J}",
            "T": trial.horizon,
            "δ": trial.delta,
        }
        sides = sympy.sympify(left), sympy.sympify(right)
        argued = argued or trial.on_interval
        return violation(instance, [*self.steps, *steps], *sides, argued=argued)


def after_replay(
    conclude: Callable[[Replay], Certificate | None],
) -> Callable[[Trial], Certificate | None]:
    @wraps(conclude)
    def certify(trial: Trial) -> Certificate | None:
        run = replay(trial)
        return conclude(run) if run else None

    return certify


def replay(trial: Trial) -> Replay | None:
    """None unless a fair coin draws the states, and the arms are steady or the path is stuck."""
    coin = chains.ergodicity(chains.chain([FAIR_COIN] * 2), trial.alpha, 1)
    memoryless = all(arm.rises == FAIR_COIN for arm in trial.arms)
    if coin is None or not memoryless or not (trial.steady or trial.path is Path.STUCK):
        return None
    inputs = Inputs.of(trial)
    with localcontext(prec=DIGITS):
        agent = _Agent(inputs)
        while agent.plays.total() < trial.horizon:
            agent.play_episode()
    uniform = step(
        "The state is uniform after one step, so all four assumptions hold, with C = 2, C_p = 0 "
        "and κ′ = 1. Policies are constant, and c_z takes the C_ub of Lemma A.8.",
        trial.steady,
    )
    steps = (
        *([uniform] if trial.on_interval else coin.steps),
        step(
            f"Rewards lie in [0, 1] and L_p = 0, so L_J = L_r = {inputs.L_J} and c_z = "
            f"{inputs.c_z}. With d_z = {trial.d_z}, the least c_d gives c_d log(T/δ) ≈ "
            f"{inputs.logarithm.evalf(5)}.",
            all(0 <= reward <= 1 for arm in trial.arms for reward in arm.rewards),
            trial.d_z == 0,
        ),
        step(
            "Any policy with a positive gap earns its gain at every step, so no cover set "
            "deviates, and G^(MF) holds on every path.",
            all(arm.steady for arm, gap in zip(trial.arms, inputs.gaps, strict=True) if gap),
        ),
        step(f"On this path Algorithm 1 {agent.summary()}.", agent.closest_call > MARGIN),
    )
    return Replay(inputs, tuple(agent.radii), agent.plays, agent.episodes, agent.history[-1], steps)


def _decimal(x: Fraction) -> Decimal:
    return Decimal(x.numerator) / x.denominator


class _Agent:
    """Algorithm 1, with an oracle that names the uncovered policy farthest from the last in play.

    That is the one that a shrinking ball lets go first. So the episodes are the same whether the
    active set is updated at every step or at episode starts.
    """

    def __init__(self, inputs: Inputs) -> None:
        trial = inputs.trial
        self._inputs, self._trial = inputs, trial
        self._logarithm = Decimal(str(inputs.logarithm.evalf(DIGITS)))
        self._mixing, self._L_J = _decimal(inputs.mixing), _decimal(inputs.L_J)
        self._positions = [_decimal(arm.position) for arm in trial.arms]
        self._rewards = [_decimal(arm.rewards[0]) for arm in trial.arms]
        self._indices: dict[int, Decimal] = {}
        self._covered_by: dict[int, set[int]] = {policy: set() for policy in trial.order}
        self.history: list[tuple[int, int]] = []
        self.radii: dict[int, Decimal] = {}
        self.plays: Counter[int] = Counter()
        self.episodes: Counter[int] = Counter()
        self.closest_call = Decimal(1)

    def play_episode(self) -> None:
        uncovered = [policy for policy, balls in self._covered_by.items() if not balls]
        if self.history:
            centre = self.history[-1][0]
            uncovered.sort(key=lambda policy: -self._inputs.distance(centre, policy))
        for policy in uncovered:
            if not self._covered_by[policy]:
                self._set_ball(policy)
        policy = self._choose()
        length = min(max(1, self.plays[policy]), self._trial.horizon - self.plays.total())
        self.history.append((policy, length))
        self.plays[policy] += length
        self.episodes[policy] += 1
        self._set_ball(policy)
        self._indices[policy] = self._rewards[policy] + (1 + self._L_J) * self.radii[policy]

    def _set_ball(self, centre: int) -> None:
        n = Decimal(max(1, self.plays[centre]))
        radius = self._mixing * ((self._logarithm / n).sqrt() + (1 + self.episodes[centre]) / n)
        self.radii[centre] = radius
        for policy, balls in self._covered_by.items():
            if policy == centre or policy not in self.radii:
                room = radius - abs(self._positions[centre] - self._positions[policy])
                self.closest_call = min(self.closest_call, abs(room))
                (balls.add if room >= 0 else balls.discard)(centre)

    def _choose(self) -> int:
        """The first unplayed policy; else the largest index, and of equal ones the first."""
        if unplayed := [policy for policy in self.radii if policy not in self._indices]:
            return unplayed[0]
        best = max(self.radii, key=self._indices.__getitem__)
        for policy, index in self._indices.items():
            if (lead := self._indices[best] - index) <= MARGIN and not self._tied(policy, best):
                self.closest_call = min(self.closest_call, lead)
        return best

    def _tied(self, first: int, second: int) -> bool:
        arms = self._trial.arms
        same_plays = self.plays[first] == self.plays[second]
        return same_plays and arms[first].rewards[0] == arms[second].rewards[0]

    def summary(self) -> str:
        stretches = [
            (policy, [length for _, length in episodes])
            for policy, episodes in itertools.groupby(self.history, key=lambda entry: entry[0])
        ]
        if len(stretches) <= MAX_STRETCHES:
            return "plays " + ", then ".join(
                f"policy {policy} for {sum(lengths)} step(s) in {len(lengths)} episode(s)"
                for policy, lengths in stretches
            )
        order = sorted(self.radii)
        return (
            f"gives the policies {', '.join(map(str, order))} these numbers of episodes: "
            f"{', '.join(str(self.episodes[policy]) for policy in order)}. Each episode but a "
            "policy's first doubles its plays, until T cuts the last one short"
        )
