"""The searches that the lemmas on the event G^(Model) share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from hypothesis import strategies as st

from theory_checks.checker.claim import Control, Search, Sides, worst
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.model_based.activation_exact import Rule
from theory_checks.paper.model_based.unclipped_bonus_exact import SteepState
from theory_checks.strategies.mixtures import mixture_mdps
from theory_checks.strategies.model_based_runs import model_based_runs
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import ConstructedState, Snapshot
from theory_checks.strategies.two_levels import TwoLevelState, two_level_states

MILD = (Fraction(1, 10), Fraction(0), Fraction(1, 2))
"""Contrasts at which the radii of a short run fall well below 2."""


Known: TypeAlias = Snapshot | TwoLevelState
"""What PZRL-MB knows of a policy at one time, and the truth."""

Measure: TypeAlias = Callable[[Any], Sides | None]
"""Takes a `Known`, or the one kind of it that its search gives."""


def on_snapshots(
    name: str,
    strategy: st.SearchStrategy[Any],
    measure: Measure,
    cases: int,
    examples: Sequence[object] = (),
    controls: Sequence[Control[Any]] = (),
) -> Search[Any]:
    """Each instance has `snapshots()`, those on the good event. The worst of them counts."""

    def of_instance(of_snapshot: Measure) -> Measure:
        return lambda instance: worst([*filter(None, map(of_snapshot, instance.snapshots()))])

    return Search(
        name=name,
        strategy=strategy,
        measure=of_instance(measure),
        cases=cases,
        examples=tuple(examples),
        controls=tuple(replace(c, measure=c.measure and of_instance(c.measure)) for c in controls),
    )


def on_two_levels(
    measure: Measure,
    cases: int,
    examples: Sequence[TwoLevelState],
    controls: Sequence[Control[Any]],
    trapping: bool = False,
) -> Search[Any]:
    name = "one coarse cell among fine ones"
    return on_snapshots(name, two_level_states(trapping), measure, cases, examples, controls)


def on_runs(measure: Measure) -> Search[Any]:
    runs = model_based_runs(mixture_mdps(max_policies=2, contrasts=MILD))
    return on_snapshots("real runs", runs, measure, cases=2)


def on_steep_reward(
    measure: Measure, example: ConstructedState, certify: Callable[[SteepState], Certificate]
) -> Search[ConstructedState]:
    return Search(
        name="a steep reward",
        measure=lambda state: measure(*state.snapshots()),
        examples=(example,),
        certify=lambda state: certify(exact_state(state)),
    )


def exact_rule(rule: ActivationRule, d_S: int = 1) -> Rule:
    return Rule(d_S, rule.c_d, rule.horizon, rule.delta)


def exact_state(state: ConstructedState) -> SteepState:
    """A state like `FIRST_UNEVEN_SPLIT` as plain numbers, for sympy."""
    m, levels = state.mixture, [cell.level for cell in state.partition.cells]
    shares = m.mdp.densities[0].tolist()
    return SteepState(shares, m.alpha, m.L_r, exact_rule(state.partition.rule), levels)
