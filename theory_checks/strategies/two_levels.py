"""States on G^(Model) with far more cells than can be listed: one coarse cell among fine ones.

Every next state is drawn from one density, and all fine cells share a count and an estimate. An
iterate then takes two values, and an L1 ball maps onto the L1 ball of the two parts' masses. So the
iteration over the two parts is exactly the iteration over the cells.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import Assumptions
from pzrl_ref.model_based import (
    Cell,
    ConfidenceSet,
    Discretization,
    Model,
    ModelBasedConstants,
    exact_diameter,
    radius,
)
from pzrl_ref.model_based.confidence import best_rows
from pzrl_ref.spaces import Indices, Point, Vector
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import derived_constants

Lure: TypeAlias = Literal["stay", "fine", "coarse"]
_TOWARDS: dict[Lure, list[int]] = {"stay": [0, 1], "fine": [0, 0], "coarse": [1, 1]}


class _TwoParts(Discretization):
    """One fine cell stands for all those outside the coarse cell, and one for those inside."""

    def __post_init__(self) -> None:
        """The two cells need not cover the cube."""

    @cached_property
    def fine_cells(self) -> list[Cell]:
        return [self.cells[0], Cell(self.finest_level, self.cells[1].index)]

    @cached_property
    def row_of(self) -> Indices:
        return np.arange(2)


@dataclass(frozen=True)
class TwoLevelState:
    """The cell at the origin has level `coarse`, and all others have level `fine`.

    With D the coarse diameter, the density is floor (1 + ripple cos(2π s_1 / D)) plus
    8 (1 − floor) (s_1 − 1/2)⁺. Any `L_p` and `alpha` are valid for it.

    Rewards vary within a fine cell: r = min(1, L_r (a + w(s))) and φ = L_φ w, where w is the
    distance to the cell's centre or, if `peaked`, to its boundary.

    `fill` places each count in its range. Each estimate errs towards the `lure`, as far as the
    event surely allows.
    """

    d_S: int
    coarse: int
    fine: int
    floor: float = 1.0
    ripple: float = 0.0
    L_r: float = 1.0
    L_phi: float = 0.0
    L_p: float = 0.0
    alpha: float = 0.25
    peaked: bool = False
    fill: float = 0.0
    lure: Lure = "stay"

    def snapshots(self) -> list[Self]:
        """Itself, if it is on the event and nothing in the policy's ball is cut off at 1."""
        height = 0.5**self.fine / 2
        action = self.L_phi * height + self.diameter
        uncut = max(action, self.L_r * (action + height)) <= 1
        return [self] if uncut and self._room.min() >= 0 else []

    @property
    def constants(self) -> Assumptions:
        return Assumptions(
            L_r=self.L_r,
            L_p=self.L_p,
            C=2,
            alpha=self.alpha,
            C_p=8 * (1 - self.floor) + math.tau * self.ripple * self.floor * 2**self.coarse,
            kappa_prime=self.floor * (1 - self.ripple),
            d_S=self.d_S,
        )

    @property
    def rule(self) -> ActivationRule:
        """T is about the time that it takes to reach the fine level everywhere."""
        bits = (2 * self.d_S + 2) * self.fine
        return ActivationRule(1.0, 2 ** (bits + math.ceil(math.log2(1.04 * (bits + 12)))), 0.1)

    @property
    def k(self) -> ModelBasedConstants:
        """If a kernel can stay in the coarse cell, a limit is slow to come, but it is large."""
        k = derived_constants(self.constants, self.L_phi, self.rule, "lower-bound")
        accuracy = 0.5**self.coarse / 10 if self._radii[1] > 1 else self.diameter / 10**4
        return replace(k, tolerance=accuracy * max(1, (1 + self.L_phi) * self.L_r))

    @property
    def model(self) -> Model:
        rows = [
            best_rows(self._masses[None], self._room[[part]], np.eye(2)[towards])[0]
            for part, towards in enumerate(_TOWARDS[self.lure])
        ]
        grid = _TwoParts(self._cells)
        return Model(grid, ConfidenceSet(np.array(rows), self._radii, grid.row_of))

    @property
    def diameter(self) -> float:
        masses = dict(zip(self._cells, self._masses.tolist(), strict=True))
        return exact_diameter(self._cells, masses.__getitem__)

    def reward(self, state: Point) -> float:
        return self._reward_at(max(abs(x * 2**self.fine % 1 - 0.5) for x in state))

    @property
    def gain(self) -> float:
        """In a cube of side 1, the mean distance to the centre is d_S / (2 (d_S + 1))."""
        return self._reward_at(self.d_S / (2 * (self.d_S + 1)))

    def _reward_at(self, off_centre: float) -> float:
        w = (0.5 - off_centre if self.peaked else off_centre) * 0.5**self.fine
        return self.L_r * (1 + self.L_phi) * w

    @property
    def _cells(self) -> tuple[Cell, Cell]:
        beside = (1 << self.fine - self.coarse,) * self.d_S
        return Cell(self.fine, beside), Cell(self.coarse, (0,) * self.d_S)

    @property
    def _masses(self) -> Vector:
        coarse = self.floor * 0.5 ** (self.coarse * self.d_S)
        return np.array([1 - coarse, coarse])

    @property
    def _radii(self) -> Vector:
        rule = self.rule
        k = derived_constants(self.constants, self.L_phi, rule)
        return np.array([radius(c, rule.count(c, self.fill), self.L_phi, k) for c in self._cells])

    @property
    def _room(self) -> Vector:
        """Binning a row at its own level uses up at most C_p diam / 3 of its radius."""
        diameters: Vector = np.array([cell.diameter for cell in self._cells])
        return self._radii - self.constants.C_p * diameters / 3


@st.composite
def two_level_states(draw: st.DrawFn, trapping: bool = False) -> TwoLevelState:
    """Only if `trapping` can a kernel stay in the coarse cell, which makes limits slow to come."""
    d_S = draw(st.sampled_from([1, 2, 3] if trapping else [1, 2]))
    coarse = draw(st.integers(2, 10)) if trapping else 16 - draw(st.integers(0, 6))
    return TwoLevelState(
        d_S,
        coarse,
        fine=(d_S + 1) * coarse + draw(st.integers(0, 3)) if trapping else 2 * coarse + 6,
        floor=draw(st.sampled_from([1.0, 0.5])),
        ripple=draw(st.sampled_from([0.5, 0.0])) if trapping else 0.0,
        L_r=draw(st.sampled_from([1.0, 0.0, 2.0**coarse])),
        L_phi=draw(st.sampled_from([0.0, 3.0])),
        L_p=draw(st.sampled_from([0.0, 2.0**coarse if trapping else 0.25])),
        peaked=draw(st.booleans()),
        fill=draw(st.sampled_from([0.0, 1.0])),
        lure=draw(st.sampled_from(list(_TOWARDS))),
    )
