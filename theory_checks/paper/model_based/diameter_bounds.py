"""Corollary A.11 and the sandwich, each with both forms of C_η."""

import itertools
from dataclasses import replace
from functools import lru_cache, partial

from pzrl_ref.constants import c_diam
from pzrl_ref.model_based import (
    approximate_diameter,
    exact_diameter,
    optimistic_diameter,
    optimistic_gain,
)
from theory_checks.checker.claim import Claim, Control, Formal, Sides, Verdict, worst
from theory_checks.paper.model_based.controls import (
    LESS_OPTIMISM,
    MIXING_FACTOR,
    OPTIMISM_IS_NOT_NEEDED,
    OTHER_TERMS_OF_C_V,
    by_the_smallest_cell,
    faulty_constants,
)
from theory_checks.paper.model_based.missing_C_p_exact import diameter_limit_exceeds
from theory_checks.paper.model_based.searches import Known, on_states, on_two_levels
from theory_checks.paper.model_based.upper_bounds import (
    FAULTY_PRODUCTS,
    FRIENDLIEST,
    horizon_of_level,
)
from theory_checks.paper.model_based.versions import constants_of, in_both_versions, on_ripples
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.tight import (
    COARSE_QUARTER,
    MISLED,
    ONE_COARSE_CELL,
    RARE_HALF,
    STEEP_POLICY,
)


@lru_cache(maxsize=64)
def iteration_excess(known: Known, published: bool = True) -> Sides:
    """Cached, as is the next, because each control rescales the bound on the same slow examples."""
    return _within_c_diam(known, optimistic_diameter(known.model, known.k.tolerance), published)


@lru_cache(maxsize=64)
def lower_bound(known: Known, published: bool = True) -> Sides:
    """The second inequality of the sandwich, times c_diam."""
    factor = c_diam(constants_of(known, published), known.L_phi)
    k = replace(known.k, c_diam=factor, diameter_form="lower-bound")
    return _within_c_diam(known, factor * approximate_diameter(known.model, k), published)


def _within_c_diam(known: Known, limit: float, published: bool) -> Sides:
    """No kernel's mean diameter is above the largest cell's."""
    bound = c_diam(constants_of(known, published), known.L_phi) * known.diameter
    return Sides(limit, bound, bool(bound < known.model.grid.diameters.max()), known.k.tolerance)


def sandwich(known: Known) -> Sides | None:
    above, uneven = lower_bound(known), len({cell.level for cell in known.model.grid.cells}) > 1
    return worst([Sides(known.diameter, above.left, uneven, above.error), above])


def diameter_horizon(depth: int, seed: int) -> list[str]:
    factor = c_diam(FRIENDLIEST, 0)
    level, coarse = next(
        (fine, coarse)
        for fine in itertools.count()
        for coarse in range(fine)
        if factor * (4.0**-coarse + (1 - 2.0**-coarse) / 2**fine) < 2.0**-coarse
    )
    return [
        f"With a uniform kernel and L_r = 1, c_diam is {factor:.0f}. The bound falls below the "
        f"largest cell's diameter with one cell of level {coarse} among cells of level {level}. "
        + horizon_of_level(level)
    ]


_EXAMPLES = (
    MISLED,
    COARSE_QUARTER,
    replace(RARE_HALF, L_r=0),
    ONE_COARSE_CELL,
    replace(STEEP_POLICY, L_r=0),
)
_UNDIVIDED: Control[Known] = Control(
    "the limit is not divided by c_diam",
    using={
        approximate_diameter: lambda model, k: approximate_diameter(
            model, replace(k, diameter_form="undivided")
        )
    },
)
_UNNECESSARY = (
    "The term 2(1 + L_φ) L_r is provably unnecessary: the reward plays no part in the iteration, "
    "so take r = 0.",
    OTHER_TERMS_OF_C_V,
    MIXING_FACTOR,
    "No instance within reach needs the factor C_η before C_V, or the exponent d_S in C_V.",
)

CLAIMS = (
    *in_both_versions(
        Claim(
            id="A.11",
            kind="corollary",
            title="Upper bound on the diameter iteration",
            statement="The limit of the diameter iteration is at most c_diam times the policy's "
            "diameter, where c_diam = C_η C_V / 2 + 2(1 + L_φ) L_r.",
            formula=r"\lim_i\,(\bar D_{i+1}(s)-\bar D_i(s))"
            r"\leq c_{\mathrm{diam}}\,\mathrm{diam}^{(b)}_t(\phi)",
            code=(optimistic_diameter, optimistic_gain, exact_diameter, c_diam),
            uses=("A.8", "A.10.{version}", "radius-bound.{version}"),
            gaps=(
                "Lemma A.8 bounds the excess over the true mean, so its proof gives 1 + C_η C_V / "
                "2, which is above c_diam when L_r is small. The corrected Lemma A.7 leaves room "
                "for the 1.",
            ),
            searches=(
                on_two_levels(
                    iteration_excess,
                    26,
                    _EXAMPLES,
                    (
                        *faulty_constants(iteration_excess, c_diam, FAULTY_PRODUCTS),
                        by_the_smallest_cell(iteration_excess),
                    ),
                ),
            ),
            evidence=diameter_horizon,
            unnecessary=(*_UNNECESSARY, OPTIMISM_IS_NOT_NEEDED),
            accounting=True,
            on_model=NEEDS_A_DENSITY,
            formal=Formal(
                statement="model_based.Statements.A_11",
                theorem="model_based.Spans.diameter_upper_bound",
                instance="model_based.TwoCells.hypotheses_are_met",
                scope="The whole statement, when the states fill the unit cube, of any "
                "dimension, and diameters are in the sup norm.",
            ),
            recorded=Verdict.PROVED,
        ),
        on_ripples(
            partial(iteration_excess, published=False), ONE_COARSE_CELL, diameter_limit_exceeds
        ),
        "This c_diam does not grow with C_p, but the radius does, and a large one lets a kernel of "
        "the set stay in the largest cell. The counterexample needs a very long horizon and an "
        "improbable path. The published C_η mends the corollary.",
    ),
    *in_both_versions(
        Claim(
            id="diameter-sandwich",
            place="end of Appendix A",
            title="The approximate diameter is a tight lower bound",
            statement="The approximate diameter, the limit of the diameter iteration over c_diam, "
            "lies between the policy's diameter over c_diam and the diameter itself.",
            formula=r"\mathrm{diam}^{(b)}_t/c_{\mathrm{diam}}\leq\mathrm{approx}_t"
            r"\leq\mathrm{diam}^{(b)}_t",
            code=(approximate_diameter, exact_diameter, c_diam),
            uses=("A.9", "A.11.{version}"),
            searches=(
                on_two_levels(
                    sandwich,
                    18,
                    _EXAMPLES,
                    (
                        *faulty_constants(lower_bound, c_diam, FAULTY_PRODUCTS),
                        by_the_smallest_cell(lower_bound),
                        _UNDIVIDED,
                        *LESS_OPTIMISM,
                    ),
                ),
                on_states(sandwich, cases=6),
            ),
            unnecessary=_UNNECESSARY,
            accounting=True,
            on_model=NEEDS_A_DENSITY,
            formal=Formal(
                statement="model_based.Statements.diameter_sandwich",
                theorem="model_based.Spans.approximate_diameter_is_tight",
                instance="model_based.TwoCells.hypotheses_are_met",
                scope="The whole statement, when the states fill the unit cube, of any "
                "dimension, and diameters are in the sup norm.",
            ),
            recorded=Verdict.PROVED,
        ),
        on_ripples(partial(lower_bound, published=False), ONE_COARSE_CELL, diameter_limit_exceeds),
        "This is the erratum of A.11.extended once more, with the same certificate: the second "
        "inequality is that corollary divided by c_diam. The first inequality is not affected, and "
        "the published C_η mends the second.",
    ),
)
