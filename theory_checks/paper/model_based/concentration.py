"""Lemma D.2: the confidence sets hold the true kernel."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import LEAST_C_D_B, log_term
from pzrl_ref.markov import total_variation
from pzrl_ref.model_based import Cell, Partition, estimate_model, kernel_row, n_min, radius
from pzrl_ref.model_based.cells import index_at
from pzrl_ref.model_based.inputs import ModelBasedConstants
from pzrl_ref.model_based.kernel import ContinuousExtension
from pzrl_ref.spaces import Matrix
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict, worst
from theory_checks.checker.probability import sampled_probability
from theory_checks.paper.model_based.activation import FLAT, ONE_CORNER, Visits, visit_sequences
from theory_checks.paper.model_based.binning_exact import Corrugation, binning_exceeds_radius
from theory_checks.paper.model_based.hypotheses import BINNING, C_D_AND_T, CUBE, in_coq
from theory_checks.paper.model_based.searches import MILD
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.mixtures import BY_ACTION, CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_based_runs import ModelBasedRun, model_based_runs
from theory_checks.strategies.model_event import fine_masses
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import derived_constants

_RUNS = 3


@dataclass(frozen=True)
class Setting:
    """Two components, the policy min(1, L_φ s_1), and the cells that hold the state (x, ..., x)."""

    mixture: CertifiedMixture
    L_phi: float = 0
    x: float = 0
    horizon: int = 10**9
    delta: float = 0.1

    @property
    def rule(self) -> ActivationRule:
        return ActivationRule(LEAST_C_D_B, self.horizon, self.delta)

    def lineage(self) -> list[Cell]:
        """The cells that can be active before time T, from level 0 on."""
        state = (self.x,) * self.mixture.mdp.box.dimension
        cells = (Cell(level, index_at(state, level)) for level in itertools.count())
        return list(itertools.takewhile(lambda c: self.rule.counts(c).start < self.horizon, cells))

    def extreme_weights(self, cell: Cell) -> Matrix:
        """The least and the largest g(s, φ(s)) on a cell: at a corner, or where φ reaches 1."""
        (low, high), *others = cell.box.sides
        bend = min(high, max(low, 1 / self.L_phi)) if self.L_phi else low
        states = itertools.product((low, bend, high), *others)
        g = [self.mixture.mdp.component_weights(s, min(1, self.L_phi * s[0])) for s in states]
        return np.array(g)[np.argsort([each[1] for each in g])[[0, -1]]]


def largest_biases(setting: Setting) -> list[float]:
    """For each level from 1 on: how far the mean of an estimate can be from a true row.

    The visits may fall anywhere in the ancestor that was active. The distance is convex, so it is
    largest if they all lean one way, and at the first or the last count of the cell.
    """
    cells, mdp = setting.lineage(), setting.mixture.mdp
    weights = np.array([setting.extreme_weights(cell) for cell in cells])
    visits = [len(setting.rule.counts(cell)) for cell in cells]
    finest, biases = fine_masses(mdp, cells[-1].level), []
    for level, cell in enumerate(cells[1:], start=1):
        means = [
            np.average(weights[: level + 1], axis=0, weights=[*visits[:level], own])
            for own in (0, visits[level] - 1)
        ]
        estimates = [
            ContinuousExtension(row, level, len(cell.index)).discretized(cells[-1].level)
            for row in np.concatenate(means) @ fine_masses(mdp, level)
        ]
        pairs = itertools.product(estimates, weights[level] @ finest)
        biases.append(max(itertools.starmap(total_variation, pairs)))
    return biases


def failure_bound(setting: Setting) -> Sides:
    """Bounds the probability that the event fails on a run with up to T policies.

    Call ε what the bias leaves of a radius. For one policy, cell, count N and set of bins,
    Azuma-Hoeffding gives exp(−Nε²/2). One cell stands for all of its level, so the mean over the
    states of this sum is the union bound, and the search looks for its largest value.
    """
    rule, T, L_phi = setting.rule, setting.horizon, setting.L_phi
    k = derived_constants(setting.mixture.constants, L_phi, rule)
    total, informative, cells = 0.0, False, setting.lineage()
    for cell, bias in zip(cells[1:], largest_biases(setting), strict=True):
        first, last = rule.counts(cell).start, min(T, rule.counts(cell).stop) - 1
        of_one_visit = kernel_row(np.array([cell.centre]), cell.level, cells[-1].level)
        bins = len(of_one_visit) // int(np.count_nonzero(of_one_visit))
        exponent = min(N * max(0, radius(cell, N, L_phi, k) - bias) ** 2 / 2 for N in (first, last))
        events = math.log(T * bins * max(1, last - first + 1)) + bins * math.log(2)
        total += math.exp(min(0, events - exponent))
        informative |= radius(cell, last, L_phi, k) < 1
    return Sides(total, setting.delta / 3, informative, error=1e-9 * total)


def failure_rate(run: ModelBasedRun) -> Sides:
    seeds = range(run.seed * _RUNS, (run.seed + 1) * _RUNS)
    failures = sum(not replace(run, seed=seed).stays_on_good_event() for seed in seeds)
    return sampled_probability(failures, _RUNS, run.rule.delta / 3)


def rows_are_shares(visits: Visits) -> Sides | None:
    """What the sum takes an estimate to be: the shares of its counted visits, spread evenly."""
    rule, d_S = visits.rule, len(visits.states[0])
    partition, transitions = Partition(d_S, rule.c_d, rule.horizon, rule.delta), []
    for state, following in zip(visits.states, reversed(visits.states), strict=True):
        transitions.append((partition.locate(state).cell, following))
        partition.record(state, following)
    model, cases = estimate_model(partition, 0, derived_constants(FLAT, 0, rule)), []
    for cell, row in zip(model.grid.cells, model.confidence.p_hat, strict=True):
        lineage = {Cell(j, index_at(cell.centre, j)) for j in range(cell.level + 1)}
        hits = Counter(index_at(s, cell.level) for visited, s in transitions if visited in lineage)
        shares = np.array([hits[index_at(z.centre, cell.level)] for z in model.grid.fine_cells])
        distance = total_variation(row, shares / shares.sum())
        cases.append(Sides.equal(distance, 0, cell.level < model.grid.finest_level))
    return worst(cases)


def binning_error(case: Corrugation) -> Sides:
    """With sharp corners, and against the radius of a cell that has just become active."""
    d, cell = case.d_S, Cell(case.level, (0,) * case.d_S)
    rule = ActivationRule(1.0, 2**1000, 0.1)
    k = derived_constants(replace(FLAT, C_p=case.C_p), 0, rule)
    signs = sum(math.comb(d, j) * abs(d - 2 * j) for j in range(d + 1)) / 2**d
    return Sides(case.C_p * cell.diameter * signs / 4, radius(cell, rule.count(cell, 0), 0, k))


def _with_a_square_root(cell: Cell, count: int, L_phi: float, k: ModelBasedConstants) -> float:
    noise = 3 * math.sqrt(k.c_d * log_term(k.horizon, k.delta) / count)
    return noise + _without_noise(cell, count, L_phi, k)


def _without_noise(cell: Cell, count: int, L_phi: float, k: ModelBasedConstants) -> float:
    return radius(cell, 10**100, L_phi, k)


_ZERO = ((0.0,),)
STEEP_ROWS = Setting(CertifiedMixture(((0.75, 0.25), (0.25, 0.75)), BY_ACTION, _ZERO, _ZERO), 64)
"""In the first cell of level 6, two true rows are 1/2 apart. No estimate is near both."""
_PEAK = (1 - 31 / 512, *[1 / 512] * 31)
SHARP_PEAK = Setting(CertifiedMixture((_PEAK, _PEAK), BY_ACTION, _ZERO, _ZERO))
"""The density falls from 30 to 1/16. Binning it costs about 7 diam, whatever the counts."""
FLAT_SQUARE = Setting(CertifiedMixture((((1.0,),),) * 2, (BY_ACTION,), (_ZERO,), _ZERO))
"""With 256 bins or more, the noise in an estimate is above 3 √(c_d log(T/δ) / N)."""

_TERMS_OF_THE_RADIUS: tuple[Control[Setting], ...] = (
    Control("η without L_φ", using={radius: lambda z, N, _, k: radius(z, N, 0, k)}),
    Control("η without L_p", using={radius: lambda z, N, L, k: radius(z, N, L, replace(k, L_p=0))}),
    Control("η without C_p", using={radius: lambda z, N, L, k: radius(z, N, L, replace(k, C_p=0))}),
    Control("η without its term in N", using={radius: _without_noise}),
    Control("η with the exponent 1/2 for 1/(d_S + 2)", using={radius: _with_a_square_root}),
)
_FINEST: Control[Any] = Control(
    "a row is binned at the finest level, and not at its own",
    using={kernel_row: lambda states, _, finest: kernel_row(states, finest, finest)},
)
_EVENT = (
    "with probability at least 1 − δ/3, every active cell's estimate is within its radius of the "
    "true row of each of its states, for all active policies and all times before T."
)
_FORMULA = r"P(\mathcal{G}^{(\mathrm{Model})})\geq 1-\delta/3"
_ASSUMPTIONS = "Assumptions 2.1 and 4.3 hold, and the policies are Lipschitz."

_CORRECTED = Claim(
    id="D.2.corrected",
    title="The confidence sets hold the true kernel, if the radius covers the error of binning",
    statement=f"Take c_d ≥ 1/2, and max(1, √(d_S/12)) C_p for C_p. Then, {_EVENT}",
    formula=_FORMULA,
    hypotheses=(
        _ASSUMPTIONS,
        "The learner sees only the past, and counts a policy's own plays.",
        f"{BINNING}. From 13 to 24 dimensions it is open.",
        f"{CUBE}; whether that is enough is open.",
        C_D_AND_T,
        "Assumption 2.2 holds, and one L_φ serves for all of Φ; both are for the proof's sake.",
    ),
    code=(radius, n_min, Partition, kernel_row, estimate_model),
    formal=in_coq("Lemmas.lemma_D2", "ModelEvent.kernels_are_held"),
    recorded=Verdict.PROVED,
    searches=(
        Search(
            name="summed tail bounds",
            strategy=st.builds(
                Setting,
                mixture_mdps(max_policies=1),
                st.sampled_from([0.0, 1.0, 64.0]),
                st.sampled_from([0.0, 1.0, 0.5, 0.3]),
                st.sampled_from([10**9, 10**8, 10**7, 10**6, 10**4, 100, 12]),
                st.sampled_from([0.1, 0.9, 0.001]),
            ),
            measure=failure_bound,
            cases=24,
            examples=(STEEP_ROWS, SHARP_PEAK, FLAT_SQUARE),
            controls=(_FINEST, *_TERMS_OF_THE_RADIUS),
        ),
        Search(
            name="rows of real partitions",
            strategy=visit_sequences(),
            measure=rows_are_shares,
            cases=12,
            examples=(ONE_CORNER,),
            controls=(replace(_FINEST, description="so are the rows of a real partition"),),
        ),
        Search(
            name="real runs",
            strategy=model_based_runs(
                mixture_mdps([1], max_policies=1, contrasts=MILD), 800, LEAST_C_D_B, 0.01
            ),
            measure=failure_rate,
            cases=1,
            controls=(
                Control(
                    "c_d = 1/1000",
                    lambda run: failure_rate(replace(run, rule=replace(run.rule, c_d=0.001))),
                ),
            ),
        ),
    ),
)

CLAIMS = (
    Claim(
        id="D.2",
        kind="lemma",
        title="The confidence sets hold the true kernel",
        statement=f"For some constant c_d, and in any dimension: {_EVENT}",
        formula=_FORMULA,
        hypotheses=(_ASSUMPTIONS, "Diameters are in the sup norm, as we read Definition A.3."),
        code=(radius, n_min),
        uses=("H.1", "I.1"),
        gaps=(
            "The constant c_d is only said to exist, yet the algorithm needs its value.",
            "The union bound counts at most T active policies. More can be active, though at most "
            "T are played.",
            "The last display has ≥ where ≤ is meant.",
        ),
        searches=(
            Search(
                name="a corrugated density",
                measure=binning_error,
                examples=(Corrugation(32, 32, 10),),
                certify=binning_exceeds_radius,
            ),
        ),
        correction=_CORRECTED,
        cause="binning",
        impact=Impact.CONSTANT,
        consequence="The lemma is false from 25 dimensions on, though at a horizon far out of "
        "reach. Up to 12 it holds as printed. A Euclidean diameter, which is √d_S times as "
        "large, escapes the counterexample. A larger C_p mends the lemma, and enlarges c_z.",
        recorded=Verdict.REFUTED,
        on_model=NEEDS_A_DENSITY,
    ),
)
