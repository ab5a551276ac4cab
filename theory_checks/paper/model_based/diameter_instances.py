"""States on G^(Model) with far more cells than can be listed, for the diameter iteration.

[0, 1] is cut into bands, each refined to one level. The policy plays one action and the kernel
depends on the action alone, so all cells of a band can share a count and an estimate. The iterates
are then constant on each band, and an L1 ball maps onto the L1 ball of the bands' masses: the
iteration over the bands is exactly the iteration over the cells.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import Assumptions
from pzrl_ref.model_based import Cell, ConfidenceSet, radius
from pzrl_ref.model_based.confidence import best_rows
from pzrl_ref.spaces import Box, Vector
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_based_runs import UNIFORM, memoryless
from theory_checks.strategies.partitions import ActivationRule, rules_that_reach
from theory_checks.strategies.snapshots import paper_constants

BY_ACTION = (((1.0, 0.0), (0.0, 1.0)),)
"""The weights g_1(s, a) = a."""


@dataclass(frozen=True)
class BandedState:
    """Band j runs from `edges[j]` to `edges[j + 1]` and has cells of `levels[j]`.

    The edges are those of cells of the least level. `fill` places each count in its range, and the
    estimates go the share |`lean`| of the way that the event surely allows, towards the coarse
    cells if it is positive. `ripple` is the height of a cosine added to the density, with the
    finest cell as its period: it changes C_p and κ′, but no cell's mass.
    """

    mixture: CertifiedMixture
    rule: ActivationRule
    edges: tuple[float, ...]
    levels: tuple[int, ...]
    fill: float
    lean: float
    ripple: float = 0.0

    @cached_property
    def constants(self) -> Assumptions:
        a, slope = self.mixture.constants, math.tau * self.ripple * 2 ** max(self.levels)
        return replace(a, C_p=a.C_p + slope, kappa_prime=a.kappa_prime - self.ripple)

    @cached_property
    def diameters(self) -> Vector:
        return np.array([cell.diameter for cell in self._cells])

    @cached_property
    def masses(self) -> Vector:
        """Of each band, under the stationary law, which is also every true row."""
        mdp, policy = self.mixture.mdp, self.mixture.policies[0]
        bands = (Box((low,), (high,)) for low, high in itertools.pairwise(self.edges))
        return np.array([mdp.stationary_mass(policy, band) for band in bands])

    @cached_property
    def confidence(self) -> ConfidenceSet:
        """Binning a row at its own level costs at most C_p diam / 3 of its radius."""
        k = replace(paper_constants(self.mixture, self.rule), C_p=self.constants.C_p)
        radii = np.array([radius(c, self.rule.count(c, self.fill), 0.0, k) for c in self._cells])
        errors = abs(self.lean) * (radii - k.C_p * self.diameters / 3)
        truth = np.tile(self.masses, (len(radii), 1))
        p_hat = best_rows(truth, errors, self.lean * self.diameters)
        return ConfidenceSet(p_hat, radii, np.arange(len(radii)))

    @property
    def _cells(self) -> list[Cell]:
        return [Cell(level, (0,)) for level in self.levels]


def rippled(coarse: int, fine: int, ripple: float) -> BandedState:
    """One coarse cell among fine ones, on a uniform kernel, at about the horizon that takes."""
    rule = ActivationRule(c_d=1.0, horizon=2 ** (4 * fine + 6), delta=0.1)
    edges = (0.0, 0.5**coarse, 1.0)
    return BandedState(memoryless(UNIFORM, 1), rule, edges, (coarse, fine), 0.0, 0.0, ripple)


@st.composite
def banded_states(draw: st.DrawFn) -> BandedState:
    """One coarse cell of level 8 to 20 between much finer bands. Half have r = 0, so L_r = 0."""
    drawn = draw(mixture_mdps(dimensions=[1], max_policies=1))
    mixture = replace(
        drawn,
        weights=BY_ACTION,
        rewards=((0.0,),) if draw(st.booleans()) else drawn.rewards,
        parameters=(drawn.parameters[0][:1],),
    )
    level, finer = 20 - draw(st.integers(0, 12)), st.integers(0, 12).map(lambda less: 20 - less)
    levels = (level + draw(finer), level, level + draw(finer))
    start = draw(st.integers(1, 2**level - 2))
    return BandedState(
        mixture,
        draw(rules_that_reach([Cell(max(levels), (0,))])),
        (0.0, start / 2**level, (start + 1) / 2**level, 1.0),
        levels,
        draw(st.sampled_from([0.0, 1.0])),
        draw(st.sampled_from([1.0, -1.0, 0.0])),
    )
