"""The counterexamples' MDP in floats, on the path where all of a policy's cells get equal visits.

No real run reaches the horizons of Appendices F and G. On this path a policy's cells share one
level, so `pzrl_ref` can give its diameter and index from that level alone.
"""

import bisect
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from pzrl_ref import constants, model_based, presets, zooming
from pzrl_ref.model_based import Cell, ModelBasedConstants
from pzrl_ref.model_based.inputs import DiameterForm
from theory_checks.paper.exact.uniform import ALPHA, C, UniformProblem
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.two_levels import TwoLevelState


def level_of(gap: float | Fraction) -> int:
    """The i for which Φ_(2^(−i)) holds a policy of this positive gap."""
    return 1 - math.ceil(math.log2(gap))


@dataclass(frozen=True)
class EvenPath:
    """The paper's constants on a problem with c_z1 = 1, and the fate of its first policy."""

    problem: UniformProblem
    d_z: float = 0
    L_phi: float = 0
    form: DiameterForm = "exact"

    @property
    def gap(self) -> float:
        return float(self.problem.gaps[0])

    @property
    def assumptions(self) -> constants.Assumptions:
        return constants.Assumptions(
            L_r=self.problem.L_r, L_p=0, C=C, alpha=float(ALPHA), C_p=0, kappa_prime=1, d_S=1
        )

    @cached_property
    def k(self) -> ModelBasedConstants:
        p, a = self.problem, self.assumptions
        L_J = constants.L_J_weighted(a.L_r, a.L_p, a.C, a.alpha, p.kappa)
        k = presets.paper_model_based(
            a, L_J=L_J, L_phi=self.L_phi, c_d=float(p.c_d), horizon=p.horizon, delta=float(p.delta)
        )
        return replace(k, diameter_form=self.form)

    @property
    def reach(self) -> float:
        """C_ub + L_J."""
        return constants.C_ub(self.assumptions, self.L_phi) + self.k.L_J

    @property
    def d_eff(self) -> float:
        return constants.d_eff_b(self.d_z, 1)

    @property
    def levels(self) -> int:
        """i^(b)."""
        return constants.gap_levels(self.k.horizon, self.d_eff)

    @property
    def c_v(self) -> float:
        return constants.c_v(1, self.d_z, 1, 1, self.k.horizon, self.k.delta)

    @property
    def c_k(self) -> float:
        a, k = self.assumptions, self.k
        C_ub = constants.C_ub(a, self.L_phi)
        return constants.c_k_b(a, C_ub, k.L_J, self.c_v, k.c_d, k.horizon, k.delta)

    @cached_property
    def arrivals(self) -> list[int]:
        """For each level, the plays after which a policy's cells have it. The last is past T."""
        rule, plays = ActivationRule(self.k.c_d, self.k.horizon, self.k.delta), [0]
        while plays[-1] <= rule.horizon:
            level = len(plays) - 1
            own = rule.counts(Cell(level, (0,)))
            plays.append(plays[-1] + 2**level * (own.stop - own.start))
        return plays

    def assess(self, plays: int) -> zooming.Assessment:
        """The diameter, and the index less J*. The radii have no effect on either."""
        level = bisect.bisect_right(self.arrivals, plays) - 1
        model, exact = TwoLevelState(1, level, level).model, self.form == "exact"
        diameter = 0.5**level if exact else model_based.approximate_diameter(model, self.k)
        index = model_based.index(model, lambda _: -self.gap, diameter, self.L_phi, self.k)
        return zooming.Assessment(diameter, index)

    @cached_property
    def plays(self) -> int:
        """It is chosen until its index is below J*, for the optimal policy's tends to J*."""
        schedule, T = [0], self.k.horizon
        while schedule[-1] < T:
            schedule.append(min(T, schedule[-1] + zooming.episode_length(schedule[-1])))
        last = bisect.bisect(schedule, False, key=lambda plays: self.assess(plays).index < 0)
        return schedule[min(last, len(schedule) - 1)]

    def suboptimality(self, copies: int, spacing: float) -> float:
        """Term (a), if so many policies have its gap and lie `spacing` apart."""
        active = copies if self.assess(self.plays).diameter < spacing else 1
        return self.gap * min(self.k.horizon, active * self.plays)
