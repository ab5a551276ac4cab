"""The audit of a problem that can only be simulated. All that it reports are estimates."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, Literal

import numpy as np

from pzrl_ref import constants
from pzrl_ref.errors import InvalidInputError, require_open_unit, require_positive
from pzrl_ref.policies import Policy, SupMetric, WeightedMetric
from pzrl_ref.policies.metrics import sup_norm_distance
from pzrl_ref.spaces import A, Box, Matrix, S
from theory_checks.own_model import simulated_gains as gains
from theory_checks.own_model.reward_slope import Witness, steepest
from theory_checks.own_model.simulated_gains import Interval, Runs, student_interval
from theory_checks.own_model.simulated_laws import (
    Contrast,
    Event,
    Law,
    Sampler,
    density_slopes,
    most_telling,
    separations,
    slabs,
)
from theory_checks.runs.problem import Problem

MISS = 1e-4
"""The chance that the interval of one constant misses, and so of a false witness against it."""
_RUNS, _FRESH_RUNS, _STEPS = 10, 30, 600
_LATEST = 128
_ACTIONS = 1024
_ALL_ALIKE = "No two actions differ, nor two states within a box from `knowledge`."


@dataclass(frozen=True)
class GainRow:
    policy: str
    gain: Interval
    """At 95%."""
    correlation_time: float | None


@dataclass(frozen=True)
class ConstantRow:
    """What the simulation demands of a constant: at least so much, or for κ′ at most."""

    name: str
    declared: float | None
    demanded: Interval | None
    witness: str
    """What was measured or, if nothing was, why not."""
    verdict: Literal["consistent", "contradicted", "not declared", "not tried"]


@dataclass(frozen=True)
class SimulatedAudit:
    problem: str
    metric: str
    runs: int
    steps: int
    gains: list[GainRow]
    mixing: dict[int, float]
    """By time: how far from a late state's law that of an early one was seen to be, in L1."""
    constants: list[ConstantRow]

    @property
    def disagrees(self) -> bool:
        return any(row.verdict == "contradicted" for row in self.constants)


def _row(
    name: str, declared: float | None, demanded: Interval, witness: str, at_most: bool = False
) -> ConstantRow:
    if declared is None:
        return ConstantRow(name, None, demanded, witness, "not declared")
    excess = declared - demanded.high if at_most else demanded.low - declared
    wrong = excess > 1e-9 * (1 + abs(declared))
    return ConstantRow(name, declared, demanded, witness, "contradicted" if wrong else "consistent")


def audit_by_simulation(problem: Problem[S, A], depth: int, seed: int) -> SimulatedAudit:
    return _Study(problem, depth, seed).audit()


class _Study(Generic[S, A]):
    def __init__(self, problem: Problem[S, A], depth: int, seed: int) -> None:
        self.problem, self.box = problem, problem.knowledge and problem.knowledge.box
        self.theory = problem.theory() if problem.theory else None
        if self.theory:
            require_positive(C=self.theory.C)
            require_open_unit(alpha=self.theory.alpha)
        covered = [
            n for n, m in problem.metrics.items() if isinstance(m, SupMetric | WeightedMetric)
        ]
        self.metric = problem.metric_name(covered[0] if covered else None)
        self.space = problem.space(self.metric)
        self.runs = Runs(problem.environment, _RUNS, _STEPS * depth, (seed, 0))
        self.fresh_runs = replace(self.runs, count=_FRESH_RUNS, seed=(seed, 1))
        self.rng = np.random.default_rng([seed, 2, 0])
        self.sampler = Sampler(problem.environment, self._coordinates, self.rng)

    def audit(self) -> SimulatedAudit:
        rewards = gains.survey(self.space, self.runs)
        if not all(np.isfinite(each).all() for each in rewards.values()):
            raise InvalidInputError(f"{self.problem.name} gave a reward that is not finite")
        ranked = [self.space.policies[i] for i in sorted(rewards, key=lambda i: rewards[i].mean())]
        pair = gains.steepest_pair(self.space, rewards)
        rows = [self._slope(pair), self._reward_span(rewards), *self._optimum(ranked[-1])]
        mixing: dict[int, float] = {}
        if obstacle := self._why_no_coordinates():
            rows += [self._untried(name, obstacle) for name in ("L_r", "L_p", "C", "C_p")]
        else:
            extremes = [ranked[0], ranked[-1]]
            slopes = [self.space.policies[i] for i in pair or ()]
            origins = self._origins()
            mixing, long_run = self._long_run(extremes, origins)
            rows += [*self._one_step(extremes + slopes, origins), *long_run]
        surveyed = [
            GainRow(
                self._name(self.space.policies[i]),
                student_interval(each.mean(axis=1), miss=0.05),
                gains.correlation_time(each),
            )
            for i, each in rewards.items()
        ]
        runs = self.runs
        return SimulatedAudit(
            self.problem.name, self.metric, runs.count, runs.steps, surveyed, mixing, rows
        )

    # Gains

    def _slope(self, pair: tuple[int, int] | None) -> ConstantRow:
        if not pair:
            return ConstantRow("L_J", self._L_J(), None, "No two policies differ.", "not tried")
        better, worse = (self.space.policies[i] for i in pair)
        distance = self.space.metric(better, worse)
        fresh = map(self.fresh_runs.rewards, (better, worse))
        witness = f"{self._name(better)} against {self._name(worse)}, {distance:.4g} apart"
        return _row(
            "L_J", self._L_J(), gains.slope(next(fresh), next(fresh), distance, MISS), witness
        )

    def _L_J(self) -> float | None:
        """That of Theorem 4.1, from the declared constants."""
        if (t := self.theory) and isinstance(self.space.metric, SupMetric):
            return constants.L_J(t.L_r, t.L_p, t.C, t.alpha)
        if t and isinstance(self.space.metric, WeightedMetric):
            return constants.L_J_weighted(t.L_r, t.L_p, t.C, t.alpha, t.kappa)
        return None

    def _reward_span(self, rewards: dict[int, Matrix]) -> ConstantRow:
        seen = np.concatenate(list(rewards.values()))
        span = float(np.ptp(seen))
        witness = f"rewards from {seen.min():.4g} to {seen.max():.4g}; Section 2 needs [0, 1]"
        return _row("sp(r)", 1.0 if self.theory else None, Interval(span, span, span), witness)

    def _optimum(self, best: Policy[S, A]) -> Iterator[ConstantRow]:
        if self.problem.optimal_gain:
            declared = self.problem.optimal_gain()
            gain = student_interval(self.fresh_runs.rewards(best).mean(axis=1), MISS)
            witness = f"the gain of {self._name(best)}"
            yield _row("optimal_gain", declared.value + declared.error, gain, witness)

    # One step

    def _one_step(self, policies: list[Policy[S, A]], origins: list[S]) -> Iterator[ConstantRow]:
        if not origins:
            reason = "The environment cannot step from a state of our choice."
            yield self._L_r([], reason)
            yield from (self._untried(name, reason) for name in ("L_p", "C_p"))
            return
        pairs = [(state, policy.act(state)) for state in origins for policy in policies]
        laws = [
            self.sampler.laws(s, _always(a), [1], f"{_words(s)} by the action {_words(a)}")[0]
            for s, a in pairs
        ]
        apart = {
            (i, j): distance
            for i, j in itertools.combinations(range(len(pairs)), 2)
            if (distance := self._distance(pairs[i], pairs[j])) > 0
        }
        yield self._L_r([self._steepest_step(pairs, apart)] if apart else [], _ALL_ALIKE)
        kernel = (c for (i, j), rho in apart.items() for c in separations(laws[i], laws[j], rho))
        yield self._confirmed("L_p", kernel)
        yield self._confirmed("C_p", (c for law in laws if self.box for c in density_slopes(law)))

    def _L_r(self, found: list[Witness[Any]], why_none: str) -> ConstantRow:
        """From the steps tried, and from a search of the reward function if it is known."""
        if known := self.problem.knowledge:
            [rng] = self.rng.spawn(1)
            found = found + steepest(known, self._actions(known.box, rng), self._distance, rng)
        if not found:
            return self._untried("L_r", why_none)
        slope, *pairs = max(found, key=lambda witness: witness[0].low)
        witness = " against ".join(f"r({', '.join(map(_words, pair))})" for pair in pairs)
        return _row("L_r", self._declared("L_r"), slope, witness)

    def _actions(self, box: Box, rng: np.random.Generator) -> list[A]:
        """In order: those of `bounds`, and some that the policies play."""
        policies, bounds = self.space.policies, self.problem.bounds
        states = map(box.from_unit, rng.random((_ACTIONS, box.dimension)).tolist())
        places = np.linspace(0, len(policies) - 1, _ACTIONS).round().astype(int)
        played = [policies[i].act(state) for i, state in zip(places, states, strict=True)]
        played += [bounds.action_at(j / _ACTIONS) for j in range(_ACTIONS + 1)] if bounds else []
        distinct = {tuple(np.ravel(np.array(action)).tolist()): action for action in played}
        return [distinct[key] for key in sorted(distinct)]

    def _steepest_step(
        self, pairs: list[tuple[Any, A]], apart: dict[tuple[int, int], float]
    ) -> Witness[Any]:
        def rewards(i: int) -> Matrix:
            """Equal draws for each pair, in case the rewards are noisy."""
            rng = np.random.default_rng([draws, 0])
            return np.array([[self.problem.environment.step(*pairs[i], rng)[0]] for _ in range(30)])

        draws = int(self.rng.integers(2**31))
        means = [rewards(i).mean() for i in range(len(pairs))]
        best = max(apart, key=lambda ij: abs(means[ij[0]] - means[ij[1]]) / apart[ij])
        low, high = sorted(best, key=means.__getitem__)
        draws += 1
        slope = gains.slope(rewards(high), rewards(low), apart[best], MISS)
        return slope, pairs[high], pairs[low]

    def _distance(self, one: tuple[Any, A], other: tuple[Any, A]) -> float:
        """ρ_S + ρ_A. Without a box there is no ρ_S, so pairs with two states are left out."""
        x, y = (np.array(self._coordinates(state)) for state, _ in (one, other))
        if not self.box and (x != y).any():
            return 0.0
        a, b = (np.ravel(np.array(action, dtype=np.float64)) for _, action in (one, other))
        between_actions = getattr(self.space.metric, "action_distance", sup_norm_distance)
        return float(np.abs(x - y).max() + between_actions(a, b))

    # The long run

    def _long_run(
        self, policies: list[Policy[S, A]], origins: list[S]
    ) -> tuple[dict[int, float], list[ConstantRow]]:
        """By Assumption 2.2 the laws at the times t and u are at most C (α^t + α^u) apart."""
        C, alpha = (self.theory.C, self.theory.alpha) if self.theory else (2.0, 0.9)
        late = min(_LATEST, max(32, math.ceil(math.log(0.02 / C) / math.log(alpha))))
        times = [t for t in (0, 1, 2, 4, 8, 16, 32, 64) if 2 * t <= late]
        settled: list[Law[S, A]] = []
        contrasts: list[Contrast[S, A]] = []
        mixing = dict.fromkeys(times, 0.0)
        for policy in policies:
            under = f"under {self._name(policy)}"
            *early, last = self.sampler.laws(None, policy.act, [*times, late], f"the start {under}")
            for origin in origins[:2]:
                early += self.sampler.laws(origin, policy.act, times, f"{_words(origin)} {under}")
            settled.append(last)
            for law in early:
                seen = max(each.promise() for each in separations(law, last, 1.0))
                mixing[law.steps] = max(mixing[law.steps], seen)
                contrasts += separations(law, last, alpha**law.steps + alpha**late)
        if not self.theory:
            return mixing, []
        tail = C * alpha**late / 2
        cells = [(w, e) for law in settled if self.box for w, events in slabs(law) for e in events]
        floors = (Contrast(None, event, -width, tail) for width, event in cells)
        ceilings = (Contrast(e, None, nu, tail) for _, e in cells if (nu := self._nu(e)))
        return mixing, [
            self._confirmed("C", contrasts),
            self._confirmed("kappa_prime", floors, at_most=True),
            self._confirmed("kappa", ceilings),
        ]

    def _nu(self, event: Event[S, A]) -> float:
        """The weighted metric's weight on a slab, ends included; 0 if there is no such metric."""
        for metric in self.problem.metrics.values():
            if isinstance(metric, WeightedMetric):
                x = np.array([self._coordinates(state)[event.axis] for state in metric.states])
                return float(((event.low <= x) & (x <= event.high)) @ np.array(metric.weights))
        return 0.0

    # Shared

    def _confirmed(
        self, name: str, contrasts: Iterable[Contrast[S, A]], at_most: bool = False
    ) -> ConstantRow:
        if not (candidates := list(contrasts)):
            return self._untried(name, self._lacking(name))
        best = most_telling(candidates, self._declared(name))
        demanded = self.sampler.demanded(best, MISS)
        return _row(name, self._declared(name), demanded, str(best), at_most)

    def _lacking(self, name: str) -> str:
        """Why nothing bears on a constant."""
        needs = [] if self.box else ["a state box in `knowledge`"]
        weighted = any(isinstance(m, WeightedMetric) for m in self.problem.metrics.values())
        if name == "kappa" and not weighted:
            needs.append("a weighted metric in `metrics`")
        return _ALL_ALIKE if name == "L_p" else f"It needs {' and '.join(needs)}."

    def _untried(self, name: str, reason: str) -> ConstantRow:
        return ConstantRow(name, self._declared(name), None, reason, "not tried")

    def _declared(self, name: str) -> float | None:
        value: float | None = getattr(self.theory, name, None)
        return value

    def _coordinates(self, state: S) -> Sequence[float]:
        """In the unit cube, if the problem has a box."""
        point = tuple(np.ravel(np.array(state, dtype=np.float64)).tolist())
        return self.box.to_unit(point) if self.box else point

    def _why_no_coordinates(self) -> str:
        state = self.problem.environment.start(self.rng)
        try:
            self._coordinates(state)
            np.array(self.space.policies[0].act(state), dtype=np.float64)
        except (TypeError, ValueError):
            return "The states or actions are not numbers."
        return ""

    def _origins(self) -> list[S]:
        """The two extremes among visited states, and others; none if we cannot step from them."""
        environment, visited = self.problem.environment, []
        for position in self.rng.integers(len(self.space), size=6):
            state = environment.start(self.rng)
            for _ in range(200):
                visited.append(state)
                _, state = environment.step(
                    state, self.space.policies[position].act(state), self.rng
                )
        visited.sort(key=lambda state: tuple(self._coordinates(state)))
        places = (0, -1, *(len(visited) * percent // 100 for percent in (10, 30, 50, 52, 70, 90)))
        origins = {tuple(self._coordinates(visited[i])): visited[i] for i in places}.values()
        try:
            for origin in origins:
                environment.step(origin, self.space.policies[0].act(origin), self.rng)
        except InvalidInputError:
            return []
        return list(origins)

    def _name(self, policy: Policy[S, A]) -> str:
        return self.problem.describe(policy.parameters)


def _always(action: A) -> Callable[[object], A]:
    return lambda _: action


def _words(value: object) -> str:
    numbers = [f"{x:.4g}" for x in np.ravel(np.array(value, dtype=np.float64))]
    return numbers[0] if len(numbers) == 1 else f"({', '.join(numbers)})"
