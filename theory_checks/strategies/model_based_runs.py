"""Runs of PZRL-MB on mixture MDPs, and the event G^(Model) along them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import presets
from pzrl_ref.events import EpisodeStarted, Event
from pzrl_ref.model_based import Knowledge, ModelBasedConstants, pzrl_mb
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_based.inputs import DiameterForm
from pzrl_ref.simulation import simulate
from theory_checks.strategies.mixtures import CertifiedMixture
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import Snapshot, paper_constants

UNIFORM = (1.0,)
SKEWED = (0.02, 0.02, 0.02, 0.02, 0.92)
"""The shares of the density 1/10 + 9s⁴/2."""

_FORMS: tuple[DiameterForm, ...] = ("exact", "lower-bound")


@dataclass(frozen=True)
class Assessed:
    """An active policy between two of its episodes."""

    known: Snapshot
    radius: float
    index: float
    plays: int
    counts: list[int]
    before: "Assessed | None"
    """As it was when its latest episode began."""


@dataclass(frozen=True)
class Start:
    """The start of an episode. Policies are named by position, in order of activation."""

    run: "ModelBasedRun"
    active: dict[int, Assessed]
    chosen: int
    changed: list[Assessed]
    """The policy that has just been played, and those that have just been activated."""


@dataclass(frozen=True)
class ModelBasedRun:
    """A seeded run of PZRL-MB. Its "undivided" form is the corrected agent, with any c_d."""

    mixture: CertifiedMixture
    rule: ActivationRule
    diameter_form: DiameterForm
    seed: int

    @property
    def k(self) -> ModelBasedConstants:
        k = paper_constants(self.mixture, self.rule, self.diameter_form)
        if self.diameter_form != "undivided":
            return k
        a, L_phi = self.mixture.constants, max(p.lipschitz for p in self.mixture.policies)
        corrected = presets.corrected_model_based(
            a, L_J=k.L_J, L_phi=L_phi, c_d=k.c_d, horizon=k.horizon, delta=k.delta
        )
        return replace(corrected, c_d=k.c_d, tolerance=k.tolerance)

    @cached_property
    def optimal_gain(self) -> float:
        return max(map(self.mixture.mdp.gain, self.mixture.policies))

    def starts(self) -> list[Start]:
        return _starts(self)

    def snapshots(self) -> list[Snapshot]:
        """Of each policy after each of its episodes, where the event then holds."""
        known = (each.known for start in self.starts() for each in start.changed)
        return [snapshot for snapshot in known if snapshot.on_good_event]

    def stays_on_good_event(self) -> bool:
        """Whether G^(Model) holds whenever an episode starts, which is when the agent uses it."""
        return all(each.known.on_good_event for start in self.starts() for each in start.changed)


@lru_cache(maxsize=32)
def _starts(run: ModelBasedRun) -> list[Start]:
    """Cached, because several searches draw the same runs."""
    k, starts = run.k, list[Start]()

    def note(event: Event) -> None:
        if not isinstance(event, EpisodeStarted):
            return
        active, changed = dict(starts[-1].active if starts else {}), []
        for member in agent.active:
            before, estimator = active.get(member.position), member.estimator
            assert isinstance(estimator, ModelBasedEstimator)
            if before is None or before.plays != member.plays:
                given = member.assessment
                model = Snapshot(run.mixture, member.policy, k, estimator.model(), given)
                counts = [node.count for node in estimator.partition.active()]
                now = Assessed(model, given.diameter, given.index, member.plays, counts, before)
                active[member.position] = now
                changed.append(now)
        starts.append(Start(run, active, event.policy, changed))

    mdp, rng = run.mixture.mdp, np.random.default_rng(run.seed)
    weights, masses = cache(mdp.stationary_weights), cache(mdp.component_masses)
    known = Knowledge(mdp.box, mdp.reward, lambda phi, box: float(weights(phi) @ masses(box)))
    agent = pzrl_mb(run.mixture.space, known, k, rng, listener=note)
    simulate(mdp, agent, k.horizon, rng)
    return starts


def model_based_runs(
    mixtures: st.SearchStrategy[CertifiedMixture],
    horizon: int = 400,
    c_d: float = 0.02,
    delta: float = 0.1,
) -> st.SearchStrategy[ModelBasedRun]:
    """The default c_d is small, so that cells split early."""
    rule, seeds = ActivationRule(c_d, horizon, delta), st.integers(0, 2**16)
    return st.builds(ModelBasedRun, mixtures, st.just(rule), st.sampled_from(_FORMS), seeds)


def memoryless(shares: Sequence[float], L_r: float) -> CertifiedMixture:
    """On [0, 1]: one density, with these shares of Beta terms; r = a; φ = 0; and α = 1/4."""
    return CertifiedMixture((tuple(shares),), (((1.0,),),), ((0.0, 1.0),), ((0.0,),), 0.25, L_r)
