"""The dyadic cells of PZRL-MB, and when they split (Definitions A.1 to A.3)."""

import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pzrl_ref.model_based import Cell, Partition, n_max, n_min
from theory_checks.strategies import reachable_partitions

UNIT_LOG = (1, 1 / math.e)
"""A horizon T and a δ with log(T/δ) = 1."""


@st.composite
def cells(draw):
    level = draw(st.integers(0, 4))
    return Cell(level, tuple(draw(st.lists(st.integers(0, 2**level - 1), min_size=1, max_size=3))))


@st.composite
def transitions(draw):
    """Pairs of a state and the next, in one or two dimensions. Many lie on the edge of a cell."""
    points = st.tuples(*[st.integers(0, 8).map(lambda n: n / 8)] * draw(st.integers(1, 2)))
    return draw(st.lists(st.tuples(points, points), min_size=1, max_size=20))


def cells_of_level(level, d_S):
    return [Cell(level, index) for index in product(range(2**level), repeat=d_S)]


def holds(cell, point):
    """Cells are half-open, but closed at 1."""
    scaled = [x * 2**cell.level - (x == 1) for x in point]
    return all(i <= x < i + 1 for i, x in zip(cell.index, scaled, strict=True))


@given(cells())
def test_definition_A_1_a_cell_is_a_dyadic_cube_about_its_centre(cell):
    side = Fraction(1, 2**cell.level)
    assert cell.diameter == side
    assert cell.box.sides == [(i * side, (i + 1) * side) for i in cell.index]
    assert list(cell.centre) == [(low + high) / 2 for low, high in cell.box.sides]


@given(cells().filter(lambda cell: cell.level * len(cell.index) <= 6))
def test_definition_A_2_the_children_are_the_next_levels_cells_within(cell):
    finer = cells_of_level(cell.level + 1, len(cell.index))
    assert cell.children() == [child for child in finer if holds(cell, child.centre)]


@given(cells(), st.floats(0.01, 10), st.integers(2, 10**9), st.floats(0.001, 0.5))
@example(Cell(0, (0,)), 5, 100, 0.1)
@example(Cell(1, (0, 1)), 5, 100, 0.1)
def test_definition_A_3_a_cell_takes_over_at_the_count_where_its_parent_ends(cell, c_d, T, delta):
    def threshold(level):
        return c_d * math.log(T / delta) * 2 ** (level * (len(cell.index) + 2))

    assert n_min(cell, c_d, T, delta) == pytest.approx(threshold(cell.level) if cell.level else 0)
    assert n_max(cell, c_d, T, delta) == pytest.approx(threshold(cell.level + 1))


def active_cells(transitions, d_S, c_d):
    """Definition A.3 with no tree: each cell down to level 3 lists the next states it counts."""
    counted = {cell: [] for level in range(4) for cell in cells_of_level(level, d_S)}
    limits = {cell: (n_min(cell, c_d, *UNIT_LOG), n_max(cell, c_d, *UNIT_LOG)) for cell in counted}

    def active():
        return [cell for cell, (low, high) in limits.items() if low <= len(counted[cell]) < high]

    for state, next_state in transitions:
        [visited] = [cell for cell in active() if holds(cell, state)]
        for cell in counted:
            if cell.level >= visited.level and holds(visited, cell.centre):
                counted[cell].append(next_state)
    return {cell: counted[cell] for cell in active()}


@given(transitions(), st.sampled_from([1 / 128, 1 / 64, 0.04, 0.25]))
@example([((0.0,), (1.0,))] * 2, 0.25)  # the count is exactly N_max
@example([((1.0, 0.25), (0.5, 0.0))] * 3, 1 / 256)  # the first visit splits the square twice
def test_definition_A_3_the_tree_agrees_with_a_count_in_every_cell(transitions, c_d):
    d_S = len(transitions[0][0])
    partition = Partition(d_S, c_d, *UNIT_LOG)
    for state, next_state in transitions:
        partition.record(state, next_state)
    expected = active_cells(transitions, d_S, c_d)
    assert [node.cell for node in partition.active()] == list(expected)
    for node in partition.active():
        assert node.count == len(expected[node.cell])
        assert list(map(tuple, node.next_states())) == expected[node.cell]


@given(transitions())
@example([((0.0,), (0.0,)), ((0.2499,), (0.0,)), ((0.25,), (0.0,)), ((1.0,), (0.0,))])
def test_a_state_is_located_in_the_active_cell_that_holds_it(transitions):
    partition = Partition(len(transitions[0][0]), 1 / 256, *UNIT_LOG)
    for state, next_state in transitions:
        partition.record(state, next_state)
        [holder] = [node for node in partition.active() if holds(node.cell, state)]
        assert partition.locate(state) is holder


@given(st.data(), st.integers(1, 2))
def test_each_fine_cell_knows_the_active_cell_that_holds_it(data, d_S):
    grid = data.draw(reachable_partitions(d_S, max_level=3)).grid
    assert grid.fine_cells == cells_of_level(max(cell.level for cell in grid.cells), d_S)
    for fine, row, diameter in zip(grid.fine_cells, grid.row_of, grid.diameters, strict=True):
        assert holds(grid.cells[row], fine.centre)
        assert diameter == grid.cells[row].diameter
