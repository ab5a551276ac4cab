"""Lemma A.4 and Corollary A.5: the limits of the two iterations, against a linear program."""

from typing import Any, TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.errors import ConvergenceError
from pzrl_ref.model_based import (
    Cell,
    ConfidenceSet,
    Discretization,
    Model,
    inner_max,
    optimistic_diameter,
    optimistic_gain,
)
from pzrl_ref.spaces import Vector
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides
from theory_checks.paper.model_based.controls import LESS_OPTIMISM
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.partitions import confidence_sets, discretizations

ExtendedMDP: TypeAlias = tuple[ConfidenceSet, Vector]

_TOLERANCE = 1e-6
_POSITIVE_RADII = "There are finitely many cells, and every radius is positive, as in Section 3.2."


def largest_gain(confidence: ConfidenceSet, reward: Vector) -> float:
    """The largest gain of any kernel of the set, from any start, by a linear program.

    x(c, s) is the long-run share of steps that lead from a state of row c to the state s, y(c) is
    its sum over s, and z ≥ |x − y p̂|. The kernel x / y is in the set when Σ_s z(c, s) ≤ η(c) y(c).
    """
    from scipy.optimize import linprog  # slow to import, and needed by these two claims alone

    rows, states = confidence.p_hat.shape
    leaving = np.kron(np.eye(rows), np.ones(states))
    entering = np.tile(confidence.row_of == np.arange(rows)[:, None], rows)
    each = np.eye(rows * states)
    deviation = each - confidence.p_hat.reshape(-1, 1) * leaving.repeat(states, axis=0)
    allowance = np.minimum(confidence.radii, 2)[:, None] * leaving
    within_radii = np.block([[deviation, -each], [-deviation, -each], [-allowance, leaving]])
    stationary = np.vstack([leaving - entering, np.ones(rows * states)])
    solution = linprog(
        np.concatenate([-np.tile(reward, rows), np.zeros(rows * states)]),
        A_ub=within_radii,
        b_ub=np.zeros(len(within_radii)),
        A_eq=np.hstack([stationary, np.zeros_like(stationary)]),
        b_eq=[0] * rows + [1],
    )
    if solution.fun is None:
        raise ConvergenceError(f"the linear program was not solved: {solution.message}")
    return -float(solution.fun)


def _is_largest_gain(limit: float, confidence: ConfidenceSet, reward: Vector) -> Sides:
    """A set that can stay in a best state for ever says little."""
    gain = largest_gain(confidence, reward)
    return Sides.equal(limit, gain, bool(gain < reward.max() - 1e-4), 10 * _TOLERANCE)


def index_limit(extended: ExtendedMDP) -> Sides:
    return _is_largest_gain(optimistic_gain(*extended, _TOLERANCE).value, *extended)


def diameter_limit(model: Model) -> Sides:
    limit = optimistic_diameter(model, _TOLERANCE)
    return _is_largest_gain(limit, model.confidence, model.grid.diameters)


def _must_leave_the_best(confidence: ConfidenceSet, reward: Vector) -> bool:
    """Whether no kernel of the set is sure to go from a best state to a best state."""
    best = reward == reward.max()
    return bool((confidence.p_hat @ best + confidence.radii / 2)[confidence.row_of[best]].max() < 1)


@st.composite
def _models(draw: st.DrawFn) -> Model:
    grid = draw(discretizations(1, 1, 3).filter(lambda grid: np.ptp(grid.diameters) > 0))
    return Model(grid, draw(confidence_sets(grid.row_of.tolist())))


@st.composite
def _extended_mdps(draw: st.DrawFn) -> ExtendedMDP:
    """With a row for each state, or with rows that the fine cells of an active cell share."""
    confidence = draw(confidence_sets() | _models().map(lambda model: model.confidence))
    eighths = draw(st.tuples(*[st.integers(0, 8)] * (len(confidence.row_of) - 1)))
    return confidence, np.array([8, *eighths]) / 8


_EXAMPLE = Model(
    Discretization((Cell(1, (1,)), Cell(2, (0,)), Cell(2, (1,)))),
    ConfidenceSet(np.full((3, 4), 0.25), np.array([0.5, 0.25, 0.1]), np.array([1, 2, 0, 0])),
)
_CONTROLS: tuple[Control[Any], ...] = (
    *LESS_OPTIMISM,
    Control(
        "inner_max moves a mass of η, not η/2",
        using={inner_max: lambda p_hat, radii, v: inner_max(p_hat, 2 * radii, v)},
    ),
)
_LIMITS_EXIST = Formal(
    statement="model_based.Statements.limits_exist",
    theorem="model_based.Convergence.iteration_converges",
    instance="model_based.Instances.the_iteration_converges",
    scope="That the limit exists and is the same in every state; not that it is the largest gain.",
    whole=False,
)

CLAIMS = (
    Claim(
        id="A.4",
        kind="lemma",
        title="The index iteration converges to the optimistic gain",
        statement="At every state, the difference of successive iterates of the index iteration "
        "tends to the largest gain that a kernel of the confidence set gives the reward r̃.",
        formula=r"\lim_i\,(\bar V_{i+1}(s)-\bar V_i(s))"
        r"=\max_{\theta\in\mathcal{C}}J(\theta,\tilde r)",
        hypotheses=(_POSITIVE_RADII,),
        code=(optimistic_gain, inner_max, ConfidenceSet),
        gaps=(
            "The proof shows aperiodicity for one maximizing kernel, which favours a single best "
            "state. When best states tie, other maximizing kernels can be periodic.",
        ),
        searches=(
            Search(
                name="confidence sets",
                strategy=_extended_mdps().filter(lambda case: _must_leave_the_best(*case)),
                measure=index_limit,
                cases=21,
                examples=((_EXAMPLE.confidence, np.array([0, 0.5, 1, 0.25])),),
                controls=_CONTROLS,
            ),
        ),
        on_model=NEEDS_A_DENSITY,
        formal=_LIMITS_EXIST,
    ),
    Claim(
        id="A.5",
        kind="corollary",
        title="The diameter iteration converges",
        statement="At every state, the difference of successive iterates of the diameter iteration "
        "tends to the largest long-run mean cell diameter over the confidence set.",
        formula=r"\lim_i\,(\bar D_{i+1}(s)-\bar D_i(s))"
        r"=\max_{\theta\in\mathcal{C}}J(\theta,\mathrm{diam})",
        hypotheses=(_POSITIVE_RADII,),
        code=(optimistic_diameter, optimistic_gain, inner_max),
        uses=("A.4",),
        gaps=(
            "The iteration is printed over the active cells, while its kernels and the corollary "
            "are over the fine cells. We give each fine cell the value of its active cell.",
        ),
        searches=(
            Search(
                name="confidence sets",
                strategy=_models().filter(
                    lambda m: _must_leave_the_best(m.confidence, m.grid.diameters)
                ),
                measure=diameter_limit,
                cases=21,
                examples=(_EXAMPLE,),
                controls=_CONTROLS,
            ),
        ),
        on_model=NEEDS_A_DENSITY,
        formal=_LIMITS_EXIST,
    ),
)
