"""An MDP whose next state is uniform, and what holds on most of PZRL-MB's runs on it.

The lemmas of Appendix F speak of cells so fine that no run reaches them. On this MDP a run can
be followed by hand instead: the visits are independent, and an index is a sum of three terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sympy import Expr, Rational, S, log

from theory_checks.checker.derivation import Step, step
from theory_checks.paper.exact import constants

C, ALPHA = 2, Fraction(1, 100)
FIRST_TIMED_LEVEL = 4


@dataclass(frozen=True, kw_only=True)
class UniformProblem:
    """States and actions in [0, 1], uniform next states, and constant policies.

    The policy `actions[j]` earns 1 − `gaps[j]` in every state. The oracle scans them in order.
    """

    actions: tuple[Fraction, ...]
    gaps: tuple[Fraction, ...]
    horizon: int
    L_r: int = 1
    kappa: int = 1
    delta: Fraction = Fraction(1, 10)
    c_d: Fraction = Fraction(1)


def linear_problem(
    gaps: Sequence[Fraction], doublings: int, L_r: int = 1, delta: Fraction = Fraction(1, 10)
) -> UniformProblem:
    """T = 2^doublings, policies of these gaps, and an optimal one."""
    distinct = tuple(dict.fromkeys([*gaps, Fraction(0)]))
    actions = tuple(gap / L_r for gap in distinct)
    return UniformProblem(
        actions=actions, gaps=distinct, horizon=2**doublings, L_r=L_r, delta=delta, c_d=Fraction(5)
    )


@dataclass(frozen=True)
class Analysis:
    """The paper's constants on a problem, and the steps that its certificates share."""

    problem: UniformProblem

    @cached_property
    def L_J(self) -> Expr:
        return constants.L_J(self.problem.L_r, 0, C, ALPHA, self.problem.kappa)

    @cached_property
    def C_ub(self) -> Expr:
        C_eta, L_r = constants.C_eta(0, 0), self.problem.L_r
        return constants.C_ub(C_eta, constants.C_V(C, ALPHA, 1, C_eta, 1, L_r), 0, L_r)

    @property
    def bonus(self) -> Expr:
        """The index less the reward, per unit of diameter, when all cells have one level."""
        return self.problem.L_r + self.L_J

    @cached_property
    def c(self) -> Expr:
        return S(self.problem.c_d) * log(self.problem.horizon / S(self.problem.delta))

    def earliest_split(self, level: int) -> Expr:
        return 7 * self.c * 16**level

    def latest_split(self, level: int) -> Expr:
        return 8 * self.c * 16**level

    def data(self) -> dict[str, object]:
        p = self.problem
        doublings = p.horizon.bit_length() - 1
        return {
            "MDP": "uniform next states on [0, 1], r(s, a) = max(0, 1 − L_r a)",
            "Φ": f"the constant actions {', '.join(map(str, p.actions))}",
            "L_r": p.L_r,
            "κ": p.kappa,
            "T": f"2^{doublings}" if p.horizon == 2**doublings else p.horizon,
            "δ": p.delta,
            "c_d": p.c_d,
        }

    def assumptions(self) -> Step:
        p = self.problem
        nu = "Lebesgue measure" if p.kappa == 1 else "of density 1/κ on [0, 1/2], 2 − 1/κ beyond"
        return step(
            f"The state is uniform after one step, so the assumptions hold with L_r = {p.L_r}, "
            f"L_p = C_p = L_φ = 0, C = {C}, α = {ALPHA} and κ′ = 1. Take ν {nu}. Both policy "
            f"metrics are |a − a′|, a gap is L_r a, L_J = {self.L_J} and C_ub = {self.C_ub}.",
            all(0 <= gap == p.L_r * a <= 1 for a, gap in zip(p.actions, p.gaps, strict=True)),
            0 in p.gaps,
            p.kappa >= 1,
        )

    @property
    def _model_failure(self) -> Expr:
        p = self.problem
        return 32 * len(p.gaps) * S(p.delta) ** 2 / p.horizon

    def model_event(self) -> Step:
        p = self.problem
        return step(
            "Write c = c_d log(T/δ). An active cell of level ℓ ≥ 1 has at least c 8^ℓ independent "
            "next states and a radius above 1.5 / 2^ℓ. By Lemma I.2 its estimate is outside the "
            "radius with probability at most (2δ/T)^(2^ℓ). Summed over cells, counts and "
            "policies, G^(Model) fails with probability at most 32 |Φ| δ²/T.",
            p.c_d >= 1,
            (4 * S(p.delta) / p.horizon) ** 2 <= Rational(1, 2),
            self._model_failure < 1,
        )

    def good_events(self) -> tuple[Step, Step]:
        return self.model_event(), step(
            "By Hoeffding's inequality G^(Visit), signed as in its proof, fails with probability "
            "at most δ/3. So some runs lie in both events.",
            2 * (C / (1 - S(ALPHA))) ** 2 >= 1,
            self._model_failure + S(self.problem.delta) / 3 < 1,
        )

    def split_times(self) -> Step:
        """Chebyshev's inequality, on a sum of geometric waiting times, for each cell.

        The mean is c (8 + 7 Σ_(1 ≤ j ≤ ℓ) 16^j), which over c 16^ℓ falls towards 112/15. The
        variance is at most 2^ℓ times the mean. Rounding the counts up, and the first state of
        each episode, which may have swayed the choice of policy, shift the mean by `drift`.
        """
        p, level = self.problem, FIRST_TIMED_LEVEL
        mean = Rational(8 + 7 * sum(16**j for j in range(1, level + 1)), 16**level)
        drift = (p.horizon.bit_length() + 4) / (self.c * 8**level)
        margin, largest = Rational(2, 5), Rational(38, 5)
        failure = len(p.gaps) * largest / margin**2 / self.c * Rational(4, 3) / 4**level
        return step(
            f"A cell of level ℓ ≥ {level} splits after about (112/15) c 16^ℓ plays of its policy. "
            "By Chebyshev's inequality every such cell splits between 7c 16^ℓ and 8c 16^ℓ plays, "
            "on a set of runs that lies in both good events and has probability above 1/2. "
            "Take a run from that set.",
            Rational(112, 15) - drift >= 7 + margin,
            mean + drift <= largest,
            failure + self._model_failure + S(p.delta) / 3 < Rational(1, 2),
        )


def refined_in_time(c: Expr, level: int, policies: int) -> list[object]:
    """Facts that give each of so many policies only cells of `level` or finer, by c 16^ℓ plays.

    A cell of level ℓ − 1 needs c 8^ℓ visits, and expects twice as many. The first state of each
    episode may have swayed the choice of policy, but those states cost under half the margin.
    Chebyshev's inequality then bounds the chance that some cell falls short.
    """
    needed = c * 8**level
    episodes, variance = log(c * 16**level, 2) + 2, 2 * needed
    failure = policies * 2 ** (level - 1) * variance / (needed / 2) ** 2
    return [episodes <= needed / 2, failure < Rational(1, 100)]
