"""The searches and the wording that the lemmas on the event G^(Model) share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Protocol, TypeAlias, TypeVar

from hypothesis import strategies as st
from sympy import Rational

from pzrl_ref.model_based import Cell
from theory_checks.checker.claim import Search, Sides, worst
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.model_based.activation_exact import Rule
from theory_checks.paper.model_based.diameter_bounds_exact import Band
from theory_checks.paper.model_based.mixtures_exact import ExactMixture
from theory_checks.paper.model_based.spans_exact import SteepState
from theory_checks.strategies.mixtures import mixture_mdps
from theory_checks.strategies.model_based_runs import (
    ModelBasedRun,
    memoryless,
    model_based_runs,
)
from theory_checks.strategies.partitions import ActivationRule, ReachablePartition
from theory_checks.strategies.snapshots import ConstructedState, Snapshot, constructed_states

ASSUMPTIONS = "Assumptions 2.1, 2.2, 4.3 and 4.4 hold, and the policy is L_φ-Lipschitz."
GOOD_EVENT = "G^(Model) holds: each active cell's estimate is within its radius of the true rows."
PUBLISHED_C_ETA = "C_η includes C_p, as in the published version."
CLIPPING = (
    "Appendix A.4 declares r̃ to lie in [0, 1], but the iteration does not clip it; clipping r̃ at 1 "
    "keeps optimism and restores the lemma with the paper's constant."
)

MILD = (Fraction(1, 10), Fraction(0), Fraction(1, 2))
"""Contrasts at which the radii of a short run fall well below 2."""


class Source(Protocol):
    def snapshots(self) -> Sequence[Snapshot]:
        """Those on the good event."""


AnySource = TypeVar("AnySource", bound=Source)
Measure: TypeAlias = Callable[[Snapshot], Sides]


def on_snapshots(
    name: str, strategy: st.SearchStrategy[AnySource], measure: Measure, cases: int
) -> Search[AnySource]:
    def worst_snapshot(source: AnySource) -> Sides | None:
        return worst([measure(snapshot) for snapshot in source.snapshots()])

    return Search(name=name, strategy=strategy, measure=worst_snapshot, cases=cases)


def on_states(
    measure: Measure,
    strategy: st.SearchStrategy[ConstructedState],
    cases: int,
    examples: tuple[ConstructedState, ...] = (),
) -> Search[ConstructedState]:
    return replace(on_snapshots("constructed states", strategy, measure, cases), examples=examples)


def on_runs(measure: Measure) -> Search[ModelBasedRun]:
    runs = model_based_runs(mixture_mdps(max_policies=2, contrasts=MILD))
    return on_snapshots("real runs", runs, measure, cases=4)


def memoryless_state(shares: Sequence[float], L_r: float, *cells: Cell) -> ConstructedState:
    """These cells, from left to right, reached with c_d = 1 and estimated without error."""
    rule = ActivationRule(c_d=1.0, horizon=10**4, delta=0.1)
    partition = ReachablePartition(rule, cells, tuple(rule.count(cell, 0.0) for cell in cells))
    return ConstructedState(memoryless(shares, L_r), partition, "low reward", reach=0.0)


def on_memoryless_states(
    measure: Measure, example: ConstructedState, certify: Callable[[SteepState], Certificate]
) -> Search[ConstructedState]:
    """The example's cells and density, with any L_r up to a million."""
    states = st.sampled_from([1.0, 1e3, 1e6]).map(lambda L_r: with_L_r(example, L_r))
    search = on_snapshots("constructed states, memoryless kernel", states, measure, cases=3)
    return replace(search, examples=(example,), certify=lambda state: certify(exact_state(state)))


def with_L_r(state: ConstructedState, L_r: float) -> ConstructedState:
    return replace(state, mixture=replace(state.mixture, L_r=L_r))


def exact_rule(rule: ActivationRule, d_S: int = 1) -> Rule:
    return Rule(d_S, rule.c_d, rule.horizon, rule.delta)


def exact_state(state: ConstructedState) -> SteepState:
    """A state of `memoryless_state` as plain numbers, for sympy."""
    m, cells = state.mixture, state.partition.cells
    mixture = ExactMixture(m.mdp.densities, m.mdp.weights, m.mdp.rewards, m.parameters[0])
    bands = [
        Band(Rational(i, 2**cell.level), Rational(i + 1, 2**cell.level), cell.level)
        for cell in cells
        for i in cell.index
    ]
    return SteepState(mixture, m.alpha, m.L_r, exact_rule(state.partition.rule), bands)


def steep_states() -> st.SearchStrategy[ConstructedState]:
    """States whose L_r is the least one, or a far larger one, which is as valid."""
    states = constructed_states(max_level=5)
    return st.builds(with_L_r, states, st.sampled_from([0.0, 1e6, 1e3]))
