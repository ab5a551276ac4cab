"""How many cover sets and cells the union bounds of Appendices D to F range over."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from hypothesis import strategies as st

from pzrl_ref.constants import d_eff_b, d_eff_f, gap_levels, log_term
from pzrl_ref.model_based import Cell, n_min
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.paper.counting import sizes_exact as exact
from theory_checks.paper.user_models import NEEDS_A_CONTINUUM, NEEDS_A_DENSITY

_DELTA = 0.1


@dataclass(frozen=True)
class Sizes:
    """A horizon and dimensions, with d_A = 1, c_z1 = 1 and c_d = 1."""

    horizon: int
    d_z: float = 0
    d_S: int = 1
    model_based: bool = True

    @property
    def d_eff(self) -> float:
        return d_eff_b(self.d_z, self.d_S) if self.model_based else d_eff_f(self.d_z)

    @property
    def levels(self) -> int:
        return gap_levels(self.horizon, self.d_eff)


_HORIZONS = st.builds(lambda power, more: 2**power + more, st.integers(1, 60), st.integers(0, 1))
_FINITE_CLASSES = st.builds(Sizes, _HORIZONS, d_S=st.integers(1, 3))
_ANY_CLASS = st.builds(
    Sizes, _HORIZONS, st.sampled_from([0, 0.5, 1, 3]), st.integers(1, 3), st.booleans()
)


def centres(x: Sizes, factor: Callable[[Sizes], float]) -> Sides:
    """Each level holds as many cover sets as the zooming dimension allows."""
    count = sum(int(2 ** (i * x.d_z)) for i in range(1, x.levels + 1))
    return _at_most(count, factor(x) * x.horizon ** (x.d_z / x.d_eff))


def cells_down_to_the_last_level(x: Sizes, factor: Callable[[int], float]) -> Sides:
    d = x.d_S + 1
    count = sum(2 ** (i * d) for i in range(x.levels + 1))
    return _at_most(count, factor(d) * x.horizon ** (d / x.d_eff))


def cells_within_reach(x: Sizes, exponent: Callable[[int], float]) -> Sides | None:
    """A level can be reached if T visits are enough to activate one of its cells."""
    scaled = x.horizon / log_term(x.horizon, _DELTA)
    if scaled < 1:
        return None
    levels = itertools.takewhile(
        lambda level: n_min(Cell(level, (0,) * x.d_S), 1, x.horizon, _DELTA) <= x.horizon,
        itertools.count(),
    )
    count = sum(2 ** (level * x.d_S) for level in levels)
    return _at_most(count, 2 * x.d_S ** (x.d_S / 2) * scaled ** exponent(x.d_S))


def _at_most(count: int, bound: float) -> Sides:
    return Sides(count, bound, error=1e-12 * bound)


_SIZES = "horizons and dimensions"
_COVERS = Claim(
    id="cover-count",
    place="start of Appendices E and F",
    title="The number of cover sets",
    statement="The levels of gap that Appendix E or F follows need at most "
    "c_z1 2^(d_z + 1) T^(d_z / d_eff) cover sets in all.",
    formula=r"\left|\cup_i\bar\Phi_{2^{-i}}\right|\leq c_{z_1}2^{d_z+1}T^{d_z/d_{\mathrm{eff}}}",
    code=(gap_levels, d_eff_f, d_eff_b),
    on_model=NEEDS_A_CONTINUUM,
)
_CELLS = Claim(
    id="cell-count.i",
    place="proofs of F.3 and D.2",
    title="The number of cells in the visit event",
    statement="The cells of the state-action space down to level i^(b) number at most "
    "2 T^(d / d_eff), where d = d_S + d_A (proof of Corollary F.3).",
    formula=r"\sum_{i=0}^{i^{(b)}}2^{id}\leq 2\,T^{d/d_{\mathrm{eff}}}",
    code=(gap_levels, d_eff_b),
    accounting=True,
    on_model=NEEDS_A_DENSITY,
)

CLAIMS = (
    replace(
        _COVERS,
        searches=(
            Search(
                name="ladders of policies",
                measure=partial(centres, factor=lambda x: 2 ** (x.d_z + 1)),
                examples=(Sizes(64, model_based=False),),
                certify=lambda x: exact.too_many_centres(x.horizon, int(x.d_eff)),
            ),
        ),
        recorded=Verdict.REFUTED,
        cause="geometric-sum",
        impact=Impact.CONSTANT,
        consequence="The sum over levels is taken for at most twice its last term, which needs "
        "d_z ≥ 1. The count enters the union bounds of Corollaries E.1 and F.3 inside a logarithm.",
        correction=replace(
            _COVERS,
            id="cover-count.corrected",
            title="The number of cover sets, with the number of levels",
            statement="With I levels, they need at most c_z1 I 2^(d_z) T^(d_z / d_eff) sets.",
            formula=r"\left|\cup_i\bar\Phi_{2^{-i}}\right|\leq "
            r"c_{z_1}I\,2^{d_z}T^{d_z/d_{\mathrm{eff}}}",
            searches=(
                Search(
                    name=_SIZES,
                    strategy=_ANY_CLASS,
                    measure=partial(centres, factor=lambda x: x.levels * 2**x.d_z),
                    cases=30,
                    examples=(Sizes(2**20), Sizes(2, d_z=3)),
                    controls=(
                        Control("no factor I", partial(centres, factor=lambda x: 2**x.d_z)),
                        Control("no factor 2^(d_z)", partial(centres, factor=lambda x: x.levels)),
                    ),
                ),
            ),
        ),
    ),
    replace(
        _CELLS,
        searches=(
            Search(
                name=_SIZES,
                measure=partial(cells_down_to_the_last_level, factor=lambda d: 2),
                examples=(Sizes(33),),
                certify=lambda x: exact.too_many_cells(x.horizon, x.d_S),
            ),
        ),
        recorded=Verdict.REFUTED,
        cause="slips",
        impact=Impact.CONSTANT,
        consequence="The ceiling in i^(b) is forgotten, and can cost a factor 2^d. That factor "
        "enters c_v^(1) inside a logarithm.",
        correction=replace(
            _CELLS,
            id="cell-count.i.corrected",
            title="The number of cells in the visit event, with the ceiling",
            statement="They number at most 2^(d + 1) T^(d / d_eff).",
            formula=r"\sum_{i=0}^{i^{(b)}}2^{id}\leq 2^{d+1}\,T^{d/d_{\mathrm{eff}}}",
            searches=(
                Search(
                    name=_SIZES,
                    strategy=_ANY_CLASS.filter(lambda x: x.model_based),
                    measure=partial(cells_down_to_the_last_level, factor=lambda d: 2 ** (d + 1)),
                    cases=30,
                    examples=(Sizes(33),),
                    controls=(
                        Control(
                            "only the last level is counted: 2^d for 2^(d + 1)",
                            partial(cells_down_to_the_last_level, factor=lambda d: 2**d),
                        ),
                    ),
                ),
            ),
        ),
    ),
    Claim(
        id="cell-count.ii",
        place="proofs of F.3 and D.2",
        title="The number of cells that can be activated",
        statement="Over all paths, a policy can activate at most 2 d_S^(d_S / 2) "
        "(T / (c_d log(T/δ)))^(d / (d_S + 2)) different cells (proof of Lemma D.2).",
        formula=r"\mathcal{N}_1=2\,d_S^{d_S/2}\left(\frac{T}{c_d\log(T/\delta)}\right)^{d/(d_S+2)}",
        hypotheses=("T ≥ c_d log(T/δ). Below that no cell splits, and there is nothing to count.",),
        code=(n_min,),
        searches=(
            Search(
                name=_SIZES,
                strategy=_FINITE_CLASSES,
                measure=partial(cells_within_reach, exponent=lambda d_S: (d_S + 1) / (d_S + 2)),
                cases=40,
                examples=(Sizes(2**60),),
                controls=(
                    Control(
                        "the exponent d_S / (d_S + 3)",
                        partial(cells_within_reach, exponent=lambda d_S: d_S / (d_S + 3)),
                    ),
                ),
            ),
        ),
        unnecessary=("Only states are discretized, so d_S would do for d in the exponent.",),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
