"""The steps of the proof of Theorem 4.5, searched on real runs of PZRL-MB.

The theorem's own bound is above T on any run that can be played, so it could notice no fault. Its
steps are nearly tight. They hold for any c_d, so the runs take a small one, and cells split early.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import presets, zooming
from pzrl_ref.constants import C_V, Assumptions, C_eta, log_term
from pzrl_ref.markov import span
from pzrl_ref.model_based import ModelBasedConstants, Partition, index, n_max
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_based.inputs import DiameterForm
from pzrl_ref.policies.covering import ball
from theory_checks.checker.claim import Control, Search, Sides, worst
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_based_runs import UNIFORM, ModelBasedRun, Start, memoryless
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import TOLERANCE

CODE = (zooming.Zooming, ModelBasedEstimator, Partition, index)
_ERROR = 2 * TOLERANCE


def counts(start: Start) -> Iterator[Sides]:
    """An episode doubles the plays. A cell is active from Λ / h^(d_S+2) to Λ (2/h)^(d_S+2)."""
    rule = start.run.rule
    confidence = rule.c_d * log_term(rule.horizon, rule.delta)
    for each in start.changed:
        yield Sides.equal(each.plays, max(1, 2 * each.before.plays) if each.before else 0)
        yield Sides(each.plays, sum(each.counts))
        for cell, count in zip(each.known.model.grid.cells, each.counts, strict=True):
            power = len(cell.index) + 2
            yield Sides(count, min(each.plays, confidence * (2 / cell.diameter) ** power))
            yield Sides(confidence / cell.diameter**power if cell.level else 0, count)


def radii(start: Start) -> Iterator[Sides]:
    """A radius follows the cells' sizes down, but the corrected one at most halves."""
    for each in start.changed:
        sizes, halving = each.known.model.grid.diameters, start.run.diameter_form == "undivided"
        half = each.before.radius / 2 if each.before and halving else 0.0
        yield Sides(each.radius, max(sizes.max(), half), each.plays > 0, _ERROR)
        yield Sides(max(sizes.min(), half), each.radius, each.plays > 0, _ERROR)
        if each.known.on_good_event:
            yield Sides(each.known.diameter, each.radius, each.plays > 0, _ERROR)


def optimism(start: Start) -> Iterator[Sides]:
    """Each index is at least J + L_J ρ, and so the largest, which is chosen, is at least J*."""
    indices, chosen = [x.index for x in start.active.values()], start.active[start.chosen].index
    yield Sides.equal(chosen, max(indices), informative=min(indices) < max(indices))
    for each in start.changed:
        if (known := each.known).on_good_event:
            yield Sides(known.gain + known.k.L_J * each.radius, each.index, known.gain > 0, _ERROR)
    if all(each.known.on_good_event for each in start.active.values()):
        best = start.run.optimal_gain
        yield Sides(best, chosen, min(indices) < best, _ERROR)


def excess(start: Start) -> Iterator[Sides]:
    """Index − J ≤ (W C_η C_V / 4 + 2 (1 + L_φ) L_r + L_J) ρ, for a reward of span W.

    With W = 2 the factor is C_ub + L_J. The corrected agent's bonus need not count towards W.
    """
    for each in start.changed:
        known, a, L_phi = each.known, each.known.constants, each.known.L_phi
        grid, bonus = known.model.grid, (1 + L_phi) * a.L_r
        at_centres = np.array([known.reward(z.centre) for z in grid.fine_cells])
        W = span(at_centres + bonus * grid.diameters * (start.run.diameter_form != "undivided"))
        factor = W * C_eta(L_phi, a.L_p, a.C_p) * C_V(a, L_phi) / 4 + 2 * bonus + known.k.L_J
        if known.on_good_event:
            bound = factor * each.radius
            yield Sides(each.index - known.gain, bound, bound < 1, _ERROR)


def covering(start: Start) -> Iterator[Sides]:
    """A policy is activated only outside the earlier balls, and then the balls cover Φ."""
    space = start.run.mixture.space
    beyond = np.full(len(space), math.inf)
    for position, each in start.active.items():
        if each.plays == 0 and any(each is new for new in start.changed):
            yield Sides.equal(np.sign(beyond[position]), 1, math.isfinite(beyond[position]))
        beyond = np.minimum(beyond, space.distances(position) - each.radius)
    yield Sides(beyond.max(), 0, error=0)


Step: TypeAlias = Callable[[Start], Iterator[Sides]]


def _worst_of(step: Step, run: ModelBasedRun) -> Sides | None:
    return worst([sides for start in run.starts() for sides in step(start)])


def _never_halved(estimator: ModelBasedEstimator[float], *given: int) -> zooming.Assessment:
    return replace(estimator.assess(*given), diameter=1.0)


def _never_held(a: Assumptions, **given: Any) -> ModelBasedConstants:
    return replace(presets.corrected_model_based(a, **given), at_most_halve=False)


_CONTROLS: dict[Step, tuple[Control[ModelBasedRun], ...]] = {
    counts: (
        Control(
            "an episode triples the plays", using={zooming.episode_length: lambda n: max(1, 2 * n)}
        ),
        Control("cells split late", using={n_max: lambda *given: 2 * n_max(*given)}),
    ),
    radii: (
        Control("a radius never halves", using={ModelBasedEstimator.assess: _never_halved}),
        Control(
            "the diameter is divided by c_diam",
            lambda run: _worst_of(radii, replace(run, diameter_form="lower-bound")),
        ),
    ),
    optimism: (Control("the least index is played", using={zooming.choose: np.argmin}),),
    excess: (
        Control("the index has 3 L_J", using={index: lambda m, r, x, *k: index(m, r, 3 * x, *k)}),
    ),
    covering: (Control("balls are twice as wide", using={ball: lambda x, rho: x <= 2 * rho}),),
}
_NO_FLOOR: Control[ModelBasedRun] = Control(
    "an episode may more than halve a radius", using={presets.corrected_model_based: _never_held}
)
STEPS = tuple(_CONTROLS)


def _rule(confidence: float, horizon: int) -> ActivationRule:
    """With this Λ = c_d log(T/δ)."""
    return ActivationRule(confidence / math.log(horizon / 0.1), horizon, 0.1)


_ACTIONS = ((0.0,), (1.0,), (0.5,))
_THREE_ARMS = replace(memoryless(UNIFORM, 1.0), parameters=_ACTIONS)
"""The reward is the action, so a radius of 1/4 puts the first policy's index below J*."""
_SLOPED_SQUARE = CertifiedMixture(
    (((1.0,),),), ((((1.0,),),),), (((0.0,), (0.5,)), ((0.5,), (1.0,))), ((0.0,),)
)
"""Uniform next states on the square, and the reward (s_1 + s_2) / 2."""


@st.composite
def _mixtures(draw: st.DrawFn) -> CertifiedMixture:
    """Most have a reward that depends on the action alone, where an index is near its bounds."""
    drawn = draw(mixture_mdps([1], max_policies=1, contrasts=[Fraction(1, 10), Fraction(0)]))
    rewards = draw(st.sampled_from([((0, 1),), ((1, 0),), ((0, 1), (0, 1)), drawn.rewards]))
    return replace(drawn, rewards=rewards, parameters=(*_ACTIONS[:2], *drawn.parameters))


def on_real_runs(
    form: DiameterForm, steps: Sequence[Step] = STEPS, cases: int = 3
) -> tuple[Search[ModelBasedRun], ...]:
    """A search for each step. In the first example the first visit splits the cube twice."""
    rule, seeds = _rule(1 / 2, 140), st.integers(0, 2**16)
    runs = st.builds(ModelBasedRun, _mixtures(), st.just(rule), st.just(form), seeds)
    examples = (
        ModelBasedRun(_THREE_ARMS, _rule(1 / 128, 8), form, 0),
        ModelBasedRun(_THREE_ARMS, rule, form, 0),
        ModelBasedRun(_SLOPED_SQUARE, _rule(1 / 2, 20), form, 0),
    )
    return tuple(
        Search(
            name=f"real runs: {step.__name__}",
            strategy=runs,
            measure=partial(_worst_of, step),
            cases=cases,
            examples=examples,
            controls=_CONTROLS[step] + (_NO_FLOOR,) * (step is radii and form == "undivided"),
        )
        for step in steps
    )
