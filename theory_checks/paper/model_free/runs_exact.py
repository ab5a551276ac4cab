"""PZRL-MF replayed episode by episode, on a trial whose rewards leave nothing to chance.

Diameters hold roots and logarithms. Sympy evaluates each to 50 digits, and a replay stands only if
every comparison is either an exact tie or settled by a far wider margin.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import sympy

from theory_checks.checker.derivation import Step, step
from theory_checks.paper.exact import chains, constants
from theory_checks.paper.model_free.trial_exact import FAIR_COIN, Trial

DIGITS = 50
MARGIN = Fraction(1, 10**30)
MAX_STRETCHES = 6
"""A run that changes policy more often is summed up by its totals."""


@dataclass(frozen=True)
class Inputs:
    """A memoryless trial's gains and PZRL-MF's constants, with C = 1."""

    trial: Trial
    gains: tuple[Fraction, ...]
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
        L_J = Fraction(constants.L_J(L_r, 0, 1, trial.alpha))
        c_z = Fraction(constants.c_z(0, L_J))
        c_d = constants.c_d_f(c_z, trial.d_z, trial.horizon, trial.delta)
        return cls(
            trial, tuple(sum(arm.rewards) / Fraction(2) for arm in trial.arms), L_J, c_z, c_d
        )

    @property
    def gaps(self) -> list[Fraction]:
        return [max(self.gains) - gain for gain in self.gains]

    @property
    def logarithm(self) -> sympy.Expr:
        """c_d log(T/δ)."""
        return self.c_d * sympy.log(sympy.Rational(self.trial.horizon / self.trial.delta))

    @property
    def plays_factor(self) -> sympy.Expr:
        """2^(c_k) = c_d log(T/δ) (2C (2 + L_J) / (1 − α))²."""
        return self.logarithm * sympy.Rational(2 * (2 + self.L_J) / (1 - self.trial.alpha)) ** 2

    @property
    def c_k(self) -> sympy.Expr:
        trial = self.trial
        return constants.c_k_f(1, trial.alpha, self.L_J, self.c_d, trial.horizon, trial.delta)

    def distance(self, first: int, second: int) -> Fraction:
        return abs(self.trial.arms[first].position - self.trial.arms[second].position)

    def diameter(self, plays: int, episodes: int) -> sympy.Expr:
        n = max(1, plays)
        radius = sympy.sqrt(self.logarithm / n) + sympy.Rational(1 + episodes, n)
        return radius / sympy.Rational(1 - self.trial.alpha)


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

    @property
    def instance(self) -> dict[str, object]:
        trial = self.inputs.trial
        return {
            "states": "0 and 1, at distance 1; a fair coin draws each next state",
            "policies": "policy j always plays action j",
            "action positions": ", ".join(str(arm.position) for arm in trial.arms),
            "rewards in state 0": ", ".join(str(arm.rewards[0]) for arm in trial.arms),
            "rewards in state 1": ", ".join(str(arm.rewards[1]) for arm in trial.arms),
            "oracle's order": ", ".join(map(str, trial.order)),
            "T": trial.horizon,
            "δ": trial.delta,
        }


def replay(trial: Trial) -> Replay | None:
    """None unless the trial is memoryless, and its arms are steady or its path stays in state 0."""
    steady = all(arm.steady for arm in trial.arms)
    coin = chains.ergodicity(chains.chain([FAIR_COIN] * 2), trial.alpha, 1)
    if coin is None or not trial.memoryless or not (steady or trial.held >= trial.horizon):
        return None
    inputs = Inputs.of(trial)
    agent = _Agent(inputs)
    while agent.plays.total() < trial.horizon:
        agent.play_episode()
    path = "any path" if steady else "the path that stays in state 0, which has probability above 0"
    steps = (
        *coin.steps,
        step(
            f"Rewards lie in [0, 1] and L_p = 0, so L_J = L_r = {inputs.L_J} and c_z = "
            f"{inputs.c_z}. With d_z = {trial.d_z}, the least c_d gives c_d log(T/δ) ≈ "
            f"{inputs.logarithm.evalf(5)}.",
            all(0 <= reward <= 1 for arm in trial.arms for reward in arm.rewards),
            trial.d_z == 0,
        ),
        step(
            f"Take {path}. A policy with a positive gap earns its gain at every step, so no cover "
            "set deviates at all, and G^(MF) holds.",
            all(arm.steady for arm, gap in zip(trial.arms, inputs.gaps, strict=True) if gap),
        ),
        step(f"Algorithm 1 then {agent.summary()}.", agent.closest_call > MARGIN),
    )
    return Replay(inputs, tuple(agent.radii), agent.plays, agent.episodes, agent.history[-1], steps)


class _Agent:
    """Algorithm 1, with the active set updated at episode starts."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._diameters: dict[tuple[int, int], Fraction] = {}
        self._indices: dict[int, Fraction] = {}
        self._covered_by: dict[int, set[int]] = {policy: set() for policy in inputs.trial.order}
        self.history: list[tuple[int, int]] = []
        self.radii: dict[int, Fraction] = {}
        self.plays: Counter[int] = Counter()
        self.episodes: Counter[int] = Counter()
        self.closest_call = Fraction(1)

    def play_episode(self) -> None:
        trial = self._inputs.trial
        for policy in trial.order:
            if not self._covered_by[policy]:
                self._set_ball(policy)
        policy = self._choose()
        length = min(max(1, self.plays[policy]), trial.horizon - self.plays.total())
        self.history.append((policy, length))
        self.plays[policy] += length
        self.episodes[policy] += 1
        self._set_ball(policy)
        bonus = (1 + self._inputs.L_J) * self.radii[policy]
        self._indices[policy] = trial.arms[policy].rewards[0] + bonus

    def _set_ball(self, centre: int) -> None:
        counts = self.plays[centre], self.episodes[centre]
        if counts not in self._diameters:
            self._diameters[counts] = Fraction(str(self._inputs.diameter(*counts).evalf(DIGITS)))
        radius = self.radii[centre] = self._diameters[counts]
        for policy, balls in self._covered_by.items():
            if policy == centre or policy not in self.radii:
                room = radius - self._inputs.distance(centre, policy)
                self.closest_call = min(self.closest_call, abs(room))
                (balls.add if room >= 0 else balls.discard)(centre)

    def _choose(self) -> int:
        """The first unplayed policy; else the largest index, and of equal ones the first."""
        best = max(self.radii, key=lambda policy: self._indices.get(policy, math.inf))
        if best in self._indices:
            rivals = (index for p, index in self._indices.items() if not self._tied(p, best))
            if (runner_up := max(rivals, default=None)) is not None:
                self.closest_call = min(self.closest_call, self._indices[best] - runner_up)
        return best

    def _tied(self, first: int, second: int) -> bool:
        arms = self._inputs.trial.arms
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
