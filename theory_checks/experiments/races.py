"""How the best of several candidates is found without playing each of them on every seed."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from theory_checks.experiments.candidates import Scales

_GROWTH = 4


@dataclass(eq=False)
class Trial:
    """A candidate, and its total reward on each seed played. A run that failed earns −∞."""

    scales: Scales
    rewards: dict[int, float] = field(default_factory=dict)

    @property
    def worst(self) -> float:
        return min(self.rewards.values())

    @property
    def mean(self) -> float:
        return math.fsum(self.rewards.values()) / len(self.rewards)


Race: TypeAlias = Generator[list[tuple[Trial, int]], None, None]
"""Yields the runs of each round, and expects their rewards in the trials before it goes on.

It leaves its list of trials in order of merit.
"""


def best_worst_run(trials: list[Trial], seeds: Sequence[int], first: int) -> Race:
    """Finds the candidate whose worst run over all the seeds is best.

    More runs can only lower a candidate's worst. So once one has played every seed and still
    leads, it has won, just as if all had played them all. Until then the leader gets four times
    its runs, and whoever is ahead of the most tried candidate gets one more. They take first the
    seeds on which that one did worst, which soonest shows a weak candidate up.
    """
    yield [(trial, seed) for trial in trials for seed in seeds[:first]]
    while True:
        trials.sort(key=lambda trial: (-trial.worst, -len(trial.rewards)))
        leader = trials[0]
        if len(leader.rewards) == len(seeds) or leader.worst == -math.inf:
            return
        most_tried = max(trials, key=lambda trial: len(trial.rewards))
        hardest = sorted(seeds, key=lambda seed: most_tried.rewards.get(seed, math.inf))
        runs = []
        for trial in trials[: max(1, trials.index(most_tried))]:
            more = (_GROWTH - 1) * len(trial.rewards) if trial is leader else 1
            unplayed = [seed for seed in hardest if seed not in trial.rewards]
            runs += [(trial, seed) for seed in unplayed[:more]]
        yield runs


def best_mean(trials: list[Trial], seeds: Sequence[int], first: int) -> Race:
    """The rule of version 0.1.0, by which its folders are still read.

    In each of three rounds, the third with the best means goes on to three times the seeds.
    """
    for step in (1, 3, 9):
        count = math.ceil(len(trials) / step)
        yield [(t, s) for t in trials[:count] for s in seeds[: first * step] if s not in t.rewards]
        trials[:count] = sorted(trials[:count], key=lambda trial: -trial.mean)
