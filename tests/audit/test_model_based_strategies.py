"""The strategies and exact helpers behind the claims on PZRL-MB."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import Cell, Discretization, Partition, n_max, n_min
from pzrl_ref.model_based.cells import cells_of_level
from theory_checks.paper.model_based.unclipped_bonus_exact import S, extremes
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_based_runs import ModelBasedRun
from theory_checks.strategies.model_event import farthest, fine_masses, on_good_event, true_hulls
from theory_checks.strategies.partitions import (
    ActivationRule,
    ReachablePartition,
    confidence_sets,
    discretizations,
    reachable_partitions,
)
from theory_checks.strategies.snapshots import ConstructedState, constructed_states

FEW = settings(
    max_examples=12, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
UNIFORM = CertifiedMixture(((1.0,),), (((1.0,),),), ((0.0,), (1.0,)), ((0.0,),))


def test_extremes_include_turning_points():
    assert extremes(S * (1 - S)) == (0, sympy.S("1/4"))


@settings(FEW, max_examples=5)
@given(mixture_mdps())
def test_drawn_mixtures_have_the_gain_of_a_fine_grid(mixture):
    mdp, policy = mixture.mdp, mixture.policies[0]
    cells = cells_of_level(8 // mdp.box.dimension, mdp.box.dimension)
    played = [(cell.centre, policy.act(cell.centre)) for cell in cells]
    weights = np.array([mdp.component_weights(*pair) for pair in played])
    P, r = weights @ fine_masses(mdp, cells[0].level), [mdp.reward(*pair) for pair in played]
    assert mdp.gain(policy) == pytest.approx(np.linalg.matrix_power(P, 256)[0] @ r, abs=3e-3)
    assert mixture.constants.kappa_prime > 0


@FEW
@given(reachable_partitions(max_level=2))
def test_some_visits_reach_each_drawn_partition(drawn):
    constants = (drawn.rule.c_d, drawn.rule.horizon, drawn.rule.delta)
    for cell, count in zip(drawn.cells, drawn.counts, strict=True):
        assert n_min(cell, *constants) <= count < n_max(cell, *constants)
    if sum(drawn.counts) < 3000:
        partition, visits = Partition(1, *constants), 0
        for cell, count in zip(drawn.cells, drawn.counts, strict=True):
            while partition.locate(cell.centre).count < count:
                partition.record(cell.centre, cell.centre)
                visits += 1
        assert tuple(node.cell for node in partition.active()) == drawn.cells
        assert tuple(node.count for node in partition.active()) == drawn.counts
        assert visits < drawn.rule.horizon


@FEW
@given(constructed_states(max_level=4))
def test_hulls_give_the_distance_to_the_true_rows_at_the_corners(state):
    [snapshot] = state.snapshots()
    mdp, policy, model = state.mixture.mdp, snapshot.policy, snapshot.model
    masses = np.array([mdp.component_masses(cell.box) for cell in model.grid.fine_cells])
    expected = [
        max(
            np.abs(masses @ mdp.component_weights(s, policy.act(s)) - row).sum()
            for s in itertools.product(*cell.box.sides)
        )
        for cell, row in zip(model.grid.cells, model.confidence.p_hat, strict=True)
    ]
    hulls = true_hulls(mdp, policy, model.grid)
    assert farthest(model.confidence.p_hat, hulls) == pytest.approx(expected, abs=1e-12)
    assert (expected <= model.confidence.radii + 1e-12).all()


@pytest.mark.parametrize("reach", [0.0, 0.5, 1.0])
def test_an_estimate_goes_its_share_of_the_way_to_the_boundary(reach):
    rule, cells = ActivationRule(1.0, 10**6, 0.1), tuple(Cell(3, (i,)) for i in range(8))
    partition = ReachablePartition(rule, cells, (rule.count(cells[0], 0.5),) * 8)
    [snapshot] = ConstructedState(UNIFORM, partition, "high reward", reach).snapshots()
    p_hat, radii = snapshot.model.confidence.p_hat, snapshot.model.confidence.radii
    assert p_hat[:, -1] == pytest.approx(1 / 8 + reach * radii / 2)
    narrower = replace(snapshot.model.confidence, radii=radii * 0.9)
    hulls = true_hulls(UNIFORM.mdp, snapshot.policy, Discretization(cells))
    assert on_good_event(replace(snapshot.model, confidence=narrower), hulls) == (reach < 0.9)


def test_a_run_is_on_the_event_if_each_estimate_is_near_the_uniform_row():
    outcomes = set()
    for seed, c_d in itertools.product(range(3), (0.004, 0.1)):
        run = ModelBasedRun(UNIFORM, ActivationRule(c_d, 50, 0.1), "exact", seed)
        assert [start.active[0].plays for start in run.starts()] == [0, 1, 2, 4, 8, 16, 32]
        models = (start.active[0].known.model.confidence for start in run.starts())
        literal = all(
            (np.abs(c.p_hat - 1 / len(c.row_of)).sum(axis=1) <= c.radii).all() for c in models
        )
        assert run.stays_on_good_event() == literal
        outcomes.add(literal)
    assert outcomes == {True, False}


@FEW
@given(st.data())
def test_bad_arguments_are_refused(data):
    for strategy in (
        mixture_mdps(dimensions=[3]),
        mixture_mdps(contrasts=[1]),
        discretizations(min_level=3, max_level=2),
        discretizations(max_level=30),
        confidence_sets([]),
    ):
        with pytest.raises(InvalidInputError):
            data.draw(strategy)
