"""A variance-aware PZRL-MF, as the worked example of a variant.

python examples/sharper.py [SEEDS]

Rewards lie in [0, 1]. Drop the first reward of each of a policy's K episodes: n remain, with mean
m. Split each r_t − J at the mean of r_t given the previous state, and let ℓ > 0.

- The first parts are martingale steps. Let V = Σ (r_t − m_t)², where m_t is m as t's episode began.
  For x ≥ −1, 0 < λ < 1 and ψ = −log(1 − λ) − λ, Fan's inequality is exp(λx − ψx²) ≤ 1 + λx. With
  x = ±(r_t − m_t), it bounds their sum by (ℓ + ψV) / λ.
- The second parts are Pr − J = g − Pg, where g = Ph has a span of at most G = Cα / (1 − α). They
  sum to a martingale, which Azuma-Hoeffding bounds by G √(nℓ / 2), plus G at most for each episode.

Each side of each bound fails with probability e^−ℓ at most. Doubling fixes n once K is known. So
with ℓ = log(4 j (j + 1) K (K + 1) / δ) for the j-th activated policy, and but for a chance of δ,
every m is within

    ε = (ℓ + ψV) / (λn) + G (√(ℓ / (2n)) + K / n)

of its J after every episode. A ball of radius 2ε / L_J then holds no gain above m + 3ε. The 24 in λ
and the 2 in the radius affect only the regret; the 2 was chosen on the MDP that `regrets` uses.
"""

import itertools
import math
import sys
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.stats import sem, t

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
    """Takes each `assess` for the end of an episode, so it is not for `every_step`."""

    G: float
    L_J: float
    delta: float
    rank: int
    n: int = 0
    total: float = 0.0
    V: float = 0.0
    m: float = 0.5
    eps: float = 1.0
    in_episode: bool = False

    @classmethod
    def from_constants(cls, k: ModelFreeConstants, rank: int) -> Self:
        return cls(k.C * k.alpha / (1 - k.alpha), k.L_J, k.delta, rank)

    def record(self, state: object, reward: float, next_state: object) -> None:
        if self.in_episode:
            self.n += 1
            self.total += reward
            self.V += (reward - self.m) ** 2
        self.in_episode = True

    def assess(self, plays: int, episodes: int) -> Assessment:
        self.in_episode = False
        if self.n == 0:
            return Assessment(diameter=math.inf, index=math.inf)
        j, K, n = self.rank, episodes, self.n
        ell = math.log(4 * j * (j + 1) * K * (K + 1) / self.delta)
        lam = min(1 / 2, math.sqrt(24 * ell / n))
        psi = -math.log1p(-lam) - lam
        eps = (ell + psi * self.V) / (lam * n) + self.G * (math.sqrt(ell / (2 * n)) + K / n)
        self.m = self.total / n
        self.eps = max(min(1.0, eps), self.eps / 2)  # a ball at most halves
        diameter = 2 * self.eps / self.L_J if self.L_J else math.inf
        return Assessment(diameter, index=self.m + 3 * self.eps)


def regrets(horizon: int, seed: int) -> tuple[float, float]:
    """Of the paper's PZRL-MF and of the sharper one, from the same constants and random draws."""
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
    ranks = itertools.count(1)
    sharper: Zooming[Point, float] = Zooming(
        space.policies,
        GridOracle(space, np.random.default_rng(seed).permutation(len(space))),
        lambda _: Sharper.from_constants(k, next(ranks)),
    )
    paper = pzrl_mf(space, k, np.random.default_rng(seed))

    def regret_of(agent: Zooming[Point, float]) -> float:
        return regret(simulate(mdp, agent, horizon, np.random.default_rng([1, seed])), 5 / 11)

    return regret_of(paper), regret_of(sharper)


def comparison(pairs: list[tuple[float, float]]) -> str:
    """The ratio of the mean regrets, with a paired 95% interval by the delta method."""
    paper, sharper = np.transpose(pairs)
    ratio = sharper.mean() / paper.mean()
    margin = t.ppf(0.975, len(pairs) - 1) * sem(sharper - ratio * paper) / paper.mean()
    return (
        f"regret {sharper.mean():,.0f} against the paper's {paper.mean():,.0f}: {ratio:.2f} times "
        f"(95% interval {ratio - margin:.2f} to {ratio + margin:.2f}, {len(pairs)} seeds)"
    )


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    if seeds < 2:
        sys.exit("an interval needs at least 2 seeds")
    print(comparison([regrets(100_000, seed) for seed in range(seeds)]))
