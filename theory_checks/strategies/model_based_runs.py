"""Runs of PZRL-MB on mixture MDPs, and the event G^(Model) along them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.model_based import Knowledge, ModelBasedConstants, pzrl_mb
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_based.inputs import DiameterForm
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Point
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_event import farthest, on_good_event, true_hulls
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import Snapshot, paper_constants

UNIFORM = (1.0,)
SKEWED = (0.02, 0.02, 0.02, 0.02, 0.92)
"""The shares of the density 1/10 + 9s⁴/2."""

_FORMS: tuple[DiameterForm, ...] = ("exact", "lower-bound")


@dataclass(frozen=True)
class Step:
    """The policy just played, its estimator, its plays and episodes, and whether a cell split."""

    policy: Policy[Point, float]
    estimator: ModelBasedEstimator[float]
    plays: int
    episodes: int
    split: bool


@dataclass(frozen=True)
class ModelBasedRun:
    """A seeded run of PZRL-MB with the paper's constants, up to time T − 1."""

    mixture: CertifiedMixture
    rule: ActivationRule
    diameter_form: DiameterForm
    seed: int

    @property
    def k(self) -> ModelBasedConstants:
        return paper_constants(self.mixture, self.rule, self.diameter_form)

    def steps(self) -> Iterator[Step]:
        mdp, rng = self.mixture.mdp, np.random.default_rng(self.seed)
        known = Knowledge(mdp.box, mdp.reward, mdp.stationary_mass)
        agent = pzrl_mb(self.mixture.space, known, self.k, rng)
        state = mdp.start(rng)
        for _ in range(self.rule.horizon - 1):
            action = agent.act(state)
            [member] = [m for m in agent.active if m.position == agent.episodes[-1].policy]
            estimator = member.estimator
            assert isinstance(estimator, ModelBasedEstimator)
            visited = estimator.partition.locate(state)
            reward, state = mdp.step(state, action, rng)
            agent.observe(reward, state)
            split = bool(visited.children)
            yield Step(member.policy, estimator, member.plays, member.episodes, split)

    def snapshots(self) -> list[Snapshot]:
        """Of the policy in play, after each split and at the end, where the event then holds."""
        return [snapshot for snapshot in _snapshots(self) if snapshot.on_good_event]

    def stays_on_good_event(self) -> bool:
        """Whether G^(Model) holds in full: for every active policy, at every t < T.

        After m more visits to a cell with N, its estimate has moved by at most 2m/N and its radius
        has fallen by at most mη/N. So each look at a model settles some steps to come.
        """
        settled: Counter[Point] = Counter()
        for step in self.steps():
            if step.split or step.plays > settled[step.policy.parameters]:
                model = step.estimator.model()
                hulls = true_hulls(self.mixture.mdp, step.policy, model.grid)
                if not on_good_event(model, hulls):
                    return False
                radii = model.confidence.radii
                slack = radii - farthest(model.confidence.p_hat, hulls)
                counts = [node.count for node in step.estimator.partition.active()]
                spare = int((slack * counts / (2 + radii)).min())
                settled[step.policy.parameters] = step.plays + spare
        return True


@lru_cache(maxsize=16)
def _snapshots(run: ModelBasedRun) -> list[Snapshot]:
    """Cached, because several claims draw the same runs."""
    k, taken = run.k, []
    for t, step in enumerate(run.steps(), start=1):
        if step.split or t == k.horizon - 1:
            assessment = step.estimator.assess(step.plays, step.episodes)
            taken.append(Snapshot(run.mixture, step.policy, k, step.estimator.model(), assessment))
    return taken


def model_based_runs(
    mixtures: st.SearchStrategy[CertifiedMixture] | None = None,
    horizon: int = 400,
    c_d: float = 0.02,
    delta: float = 0.1,
) -> st.SearchStrategy[ModelBasedRun]:
    """Runs on `mixtures`, by default any. The default c_d is small, so that cells split early."""
    return st.builds(
        ModelBasedRun,
        mixture_mdps() if mixtures is None else mixtures,
        st.just(ActivationRule(c_d, horizon, delta)),
        st.sampled_from(_FORMS),
        st.integers(0, 2**16),
    )


def memoryless(shares: Sequence[float], L_r: float) -> CertifiedMixture:
    """On [0, 1]: one density, with these shares of Beta terms; r = a; φ = 0; and α = 1/4."""
    return CertifiedMixture((tuple(shares),), (((1.0,),),), ((0.0, 1.0),), ((0.0,),), 0.25, L_r)
