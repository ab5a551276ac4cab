import math

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.model_based import Cell, Discretization, Partition, kernel_row
from pzrl_ref.model_based.cells import require_within_limits

UNIT_LOG = (1, 1 / math.e)
"""T and δ with log(T/δ) = 1."""


@pytest.mark.parametrize("state", [(-0.1,), (1.1,), (math.nan,), (0.5, 0.5)])
def test_a_state_outside_the_cube_is_refused_and_not_counted(state):
    partition = Partition(1, 1, *UNIT_LOG)
    for transition in [(state, (0.5,)), ((0.5,), state)]:
        with pytest.raises(InvalidInputError, match="unit cube of dimension 1"):
            partition.record(*transition)
    assert partition.active()[0].count == 0


def test_limits():
    require_within_limits(8, 2, 256)
    for level, d_S, rows in [(17, 1, 1), (8, 2, 257), (1, 10**9, 1)]:
        with pytest.raises(LimitError, match="raise c_d"):
            require_within_limits(level, d_S, rows)
    with pytest.raises(LimitError):
        Partition(2, 1e-300, *UNIT_LOG).record((0.5, 0.5), (0.5, 0.5))
    with pytest.raises(LimitError):
        Partition(17, 1, *UNIT_LOG)
    with pytest.raises(InvalidInputError, match="d_S"):
        Partition(0, 1, *UNIT_LOG)
    with pytest.raises(InvalidInputError, match="c_d"):
        Partition(1, 0, *UNIT_LOG)


@pytest.mark.parametrize(
    "cells", [(), (Cell(1, (0,)),), (Cell(1, (0,)),) * 2, (Cell(0, (0,)), Cell(1, (1,)))]
)
def test_cells_that_are_no_partition_are_refused(cells):
    with pytest.raises(InvalidInputError, match="cell"):
        Discretization(cells)


def test_a_row_is_not_made_coarser():
    with pytest.raises(InvalidInputError, match="coarser"):
        kernel_row(np.array([[0.5]]), 1, 0)
