"""The ties of PZRL-MB's cells and bounds to the Python. `runs` ties the agent itself."""

from collections.abc import Callable
from fractions import Fraction as F

from pzrl_ref.constants import Assumptions, C_ub, c_z, tolerance_b
from pzrl_ref.model_based import Cell, n_max
from pzrl_ref.model_based.cells import index_at
from theory_checks.checker.claim import Formal
from theory_checks.paper.mb_regret.bound import regret_bound
from theory_checks.proofs.declarations import Argument, Tie, Value, about, reals

RESULTS = (
    Formal(
        statement="mb_regret.Lemmas.definition_A3",
        theorem="mb_regret.Tree.partition_follows_rule",
        instance="interval.ModelBased.cells_of_the_interval",
        scope="The cells that Coq's agent builds are those of Definition A.3.",
    ),
    Formal(
        statement="mb_regret.ExistenceStatement.mb_agents_exist",
        theorem="mb_regret.Existence.some_mb_agents",
        instance="interval.ModelBased.pzrl_mb_on_the_interval",
        scope="Under the hypotheses of Theorem 4.5, the exact and the corrected PZRL-MB exist.",
    ),
)

_K: tuple[Argument, ...] = (*reals("3 1/2 2 1/4 2 1/2"), 1, *reals("3 5/2 7/5"), 1000, F(1, 20))
"""L_r, L_p, C, α, C_p, κ′, d_S, L_φ, L_J, c_d, T and δ. C_ub is then 3109.5."""


def _formula(name: str, formula: Callable[..., float], *values: Value) -> Tie:
    def twin(
        L_r: float,
        L_p: float,
        C: float,
        alpha: float,
        C_p: float,
        kappa: float,
        d: int,
        *rest: float,
    ) -> float:
        a = Assumptions(L_r=L_r, L_p=L_p, C=C, alpha=alpha, C_p=C_p, kappa_prime=kappa, d_S=d)
        return formula(a, *rest)

    return Tie(definition=f"mb_regret.Ties.{name}", twin=twin, tactic=_FORMULA, values=values)


_FORMULA, _GRID = "mb_regret.Ties.mb_formula", "mb_regret.Ties.on_the_grid"

TIES = (
    _formula("c_z_b_of", lambda a, L_phi, L_J, *_: c_z(C_ub(a, L_phi), L_J), Value(_K, F(6224))),
    _formula(
        "tolerance_of",
        lambda a, L_phi, _, c_d, T, delta: tolerance_b(C_ub(a, L_phi), a.d_S, c_d, T, delta),
        about("7.725884e-5", *_K),
    ),
    _formula(
        "corrected_bound_of",
        regret_bound,
        about("5.012104e22", *_K, *reals("3/2 1/7 11")),
        about("1602416", *_K, *reals("1 0 5")),
    ),
    Tie(
        definition="mb_regret.Ties.N_max_of",
        twin=lambda d_S, level, c_d, T, delta: n_max(Cell(level, (0,) * d_S), c_d, T, delta),
        tactic=_FORMULA,
        values=(
            about("7098.820", 1, 2, F(7, 5), 1000, F(1, 20)),
            about("908648.9", 2, 3, F(7, 5), 1000, F(1, 20)),
        ),
    ),
    Tie(
        definition="mb_regret.Cells.index_at",
        twin=lambda level, t: index_at([t], level)[0],
        tactic=_GRID,
        values=(Value((3, F(3, 10)), F(2)), Value((2, F(1, 2)), F(2)), Value((2, F(1)), F(3))),
        natural=True,
    ),
    Tie(
        definition="mb_regret.Cells.midpoint",
        twin=lambda level, i: Cell(level, (i,)).centre[0],
        tactic=_GRID,
        values=(Value((3, 2), F(5, 16)),),
    ),
)
