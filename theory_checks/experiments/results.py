"""What the runs of one arm add up to."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from pzrl_ref.markov import OutOfReachError
from pzrl_ref.mdp.gains import gain
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.spaces import Indices, Matrix, Vector
from theory_checks.experiments.design import Arm
from theory_checks.experiments.intervals import Interval, interval, spread
from theory_checks.experiments.outcome import Outcome, checkpoints, early_steps
from theory_checks.experiments.sweep import Sweep
from theory_checks.runs.algorithms import WITH_A_CLASS
from theory_checks.runs.guarantee import basis


@cache
def always_transmitting() -> float:
    """The gain of the yardstick of the transmission experiment."""
    mdp = Transmission()
    return gain(mdp, mdp.always_transmit()).value


@dataclass(frozen=True)
class Result:
    """An arm and its outcomes, by seed. Curves have a row for each seed, a column for each step.

    Without `skewed`, its intervals are Student's and its summary has no spread.
    """

    arm: Arm
    outcomes: tuple[Outcome, ...]
    skewed: bool = True

    @cached_property
    def steps(self) -> Indices:
        """The checkpoints, and the early steps that every run has."""
        horizon = self.arm.spec.horizon
        early = [
            t for t in early_steps(horizon) if all(t in o.early_rewards for o in self.outcomes)
        ]
        return np.sort([*early, *checkpoints(horizon)])

    @cached_property
    def rewards(self) -> Matrix:
        even = checkpoints(self.arm.spec.horizon).tolist()
        runs = [
            o.early_rewards | dict(zip(even, o.cumulative_rewards, strict=True))
            for o in self.outcomes
        ]
        return np.array([[run[t] for t in self.steps.tolist()] for run in runs])

    @property
    def totals(self) -> Vector:
        return self.rewards[:, -1]

    @cached_property
    def optimal_gain(self) -> float | None:
        """J*, if it is known. In RiverSwim every class holds the optimal policy."""
        with suppress(OutOfReachError):
            if best := self.arm.problem.reported_optimum():
                return best.value
        return None

    @property
    def regrets(self) -> Matrix | None:
        best = self.optimal_gain
        return None if best is None else self.steps * best - self.rewards

    @property
    def leads(self) -> Matrix | None:
        """In transmission: the reward less what always transmitting earns on average."""
        if self.arm.spec.env != "transmission":
            return None
        return self.rewards - self.steps * always_transmitting()

    @property
    def shown(self) -> tuple[str, Matrix]:
        """The measure that tables show, and its name."""
        if self.leads is not None:
            return "reward above always transmitting", self.leads
        return ("total reward", self.rewards) if self.regrets is None else ("regret", self.regrets)

    @property
    def drawn(self) -> tuple[str, Matrix]:
        """That of figures. A total reward would be a straight line, whatever is learnt."""
        name, curves = self.shown
        return (
            ("reward per step", curves / self.steps) if curves is self.rewards else (name, curves)
        )

    def at_the_end(self, curves: Matrix | None) -> Interval | None:
        return None if curves is None else interval(curves[:, -1], self.skewed)

    def lead_over(self, other: "Result") -> Interval:
        """The mean difference in total reward, seed by seed."""
        return interval(self.totals - other.totals, self.skewed)

    def identity(self) -> dict[str, object]:
        """The columns that tell the arm from the others."""
        arm = self.arm
        return {
            "experiment": arm.spec.env,
            "study": arm.study,
            "algo": arm.spec.algo,
            "params": arm.spec.params,
            "variant": arm.variant,
        }

    def constants(self) -> dict[str, object]:
        spec, given = self.arm.spec, self.outcomes[0].constants
        rests_on = basis(self.arm.problem, spec, given)
        return {"preset": spec.constants, "basis": rests_on, **given}

    @cached_property
    def summary(self) -> dict[str, object]:
        """An entry of `results`."""
        spec, problem, regrets = self.arm.spec, self.arm.problem, self.regrets
        spreads = {
            "total_reward_spread": spread(self.totals),
            "regret_spread": None if regrets is None else spread(regrets[:, -1]),
        }
        return self.identity() | {
            "name": self.arm.name,
            "metric": problem.metric_name(spec.metric) if spec.algo in WITH_A_CLASS else None,
            "horizon": spec.horizon,
            "runs": self.arm.runs,
            "optimal_gain": self.optimal_gain,
            "total_reward": self.at_the_end(self.rewards),
            "regret": self.at_the_end(regrets),
            "above_always_transmitting": self.at_the_end(self.leads),
            **(spreads if self.skewed else {}),
            "constants": self.constants(),
            "seeds": list(range(self.arm.runs)),
        }


def play(arms: Sequence[Arm], sweep: Sweep, skewed: bool = True) -> list[Result]:
    """Seed by seed, so that the time taken so far foretells the rest."""
    tasks = [task for arm in arms for task in arm.tasks()]
    outcomes = sweep.outcomes(sorted(tasks, key=lambda task: task.spec.seed))
    return [Result(arm, tuple(outcomes[task] for task in arm.tasks()), skewed) for arm in arms]


def of_study(results: Iterable[Result], *studies: str) -> list[Result]:
    return [result for result in results if result.arm.study in studies]
