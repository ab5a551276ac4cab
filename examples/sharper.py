"""A sharper PZRL-MF, as the worked example of a variant.

python examples/sharper.py [SEEDS]

Let the bias have span at most H, and the gain be L-Lipschitz. After N plays in K episodes, a
policy's total reward is N times its gain, plus a martingale whose steps lie in intervals of length
H, plus at most H for each episode. Doubling fixes N once K is known. So by Azuma-Hoeffding the
mean reward of the j-th activated policy is further than

    ε = H (√(log(2 j (j + 1) K (K + 1) / δ) / (2N)) + K / N)

from its gain with probability at most δ / (j (j + 1) K (K + 1)), and these sum to δ. A ball of
radius ε / L holds no gain above mean + 2ε. Nothing here needs the horizon or a zooming dimension.
"""

import itertools
import math
import sys
from dataclasses import dataclass
from typing import Self

import numpy as np

from pzrl_ref import constants, presets
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.mixture_constants import assumptions
from pzrl_ref.model_free import ModelFreeConstants, pzrl_mf
from pzrl_ref.policies import GridOracle, PolicySpace, SupMetric
from pzrl_ref.regret import regret
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Point
from pzrl_ref.zooming import Assessment, Zooming


@dataclass
class Sharper:
    H: float
    L: float
    delta: float
    rank: int
    total_reward: float = 0.0

    @classmethod
    def from_constants(cls, k: ModelFreeConstants, rank: int) -> Self:
        """H from the corrected Lemma B.4."""
        return cls(k.C / (1 - k.alpha), k.L_J, k.delta, rank)

    def record(self, state: object, reward: float, next_state: object) -> None:
        self.total_reward += reward

    def assess(self, plays: int, episodes: int) -> Assessment:
        if plays == 0:
            return Assessment(diameter=math.inf, index=math.inf)
        j, K, N = self.rank, episodes, plays
        log = math.log(2 * j * (j + 1) * K * (K + 1) / self.delta)
        eps = self.H * (math.sqrt(log / (2 * N)) + K / N)
        return Assessment(diameter=eps / self.L, index=self.total_reward / N + 2 * eps)


def regrets(horizon: int, seed: int) -> tuple[float, float]:
    """Of the paper's PZRL-MF and of the sharper one, on the example mixture MDP."""
    mdp = MixtureMDP.example()
    space = PolicySpace(mdp.policy_class().grid([21, 21]), SupMetric(mdp.box.grid([2])))
    a = assumptions(mdp)
    k = presets.paper_model_free(
        C=a.C,
        alpha=a.alpha,
        L_J=constants.L_J(a.L_r, a.L_p, a.C, a.alpha),
        C_ub=constants.C_ub(a, 1.0),
        d_z=2,
        horizon=horizon,
    )
    # Here one step contracts spans by 1/4, so H = 4/3. The reward's slope in the action is at most
    # 1/2 and the kernel's 1/4, so L = 1/2 + H/8.
    ranks = itertools.count(1)
    sharper: Zooming[Point, float] = Zooming(
        space.policies,
        GridOracle(space, np.random.default_rng(seed).permutation(len(space))),
        lambda _: Sharper(H=4 / 3, L=2 / 3, delta=k.delta, rank=next(ranks)),
    )
    paper = pzrl_mf(space, k, np.random.default_rng(seed))

    def regret_of(agent: Zooming[Point, float]) -> float:
        return regret(simulate(mdp, agent, horizon, np.random.default_rng([1, seed])), 5 / 11)

    return regret_of(paper), regret_of(sharper)


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
    paper, sharper = np.mean([regrets(100_000, seed) for seed in seeds], axis=0)
    print(f"regret {sharper:,.0f} against the paper's {paper:,.0f}: {sharper / paper:.2f} times")
