"""Corollary A.11 and the sandwich, each with both forms of C_η."""

from dataclasses import replace
from functools import lru_cache, partial

from pzrl_ref.constants import c_diam
from pzrl_ref.model_based import approximate_diameter, exact_diameter, optimistic_diameter
from theory_checks.checker.claim import Claim, Sides, Verdict, worst
from theory_checks.paper.model_based.controls import LESS_OPTIMISM, faulty_constants
from theory_checks.paper.model_based.hypotheses import ON_THE_CUBE, on_the_cube
from theory_checks.paper.model_based.missing_C_p_exact import diameter_limit_exceeds
from theory_checks.paper.model_based.searches import Known, on_two_levels
from theory_checks.paper.model_based.versions import constants_of, in_both_versions, on_ripples
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies import tight


@lru_cache(maxsize=64)
def within_c_diam(known: Known, published: bool = True) -> Sides:
    """c_diam times the approximate diameter. No kernel's mean is above the largest cell's size.

    Cached, because each control rescales the bound on the same slow examples.
    """
    factor = c_diam(constants_of(known, published), known.L_phi)
    k, bound = replace(known.k, c_diam=factor, diameter_form="lower-bound"), factor * known.diameter
    limit = factor * approximate_diameter(known.model, k)
    return Sides(limit, bound, bool(bound < known.model.grid.diameters.max()), k.tolerance)


def sandwich(known: Known) -> Sides | None:
    above, uneven = within_c_diam(known), len({cell.level for cell in known.model.grid.cells}) > 1
    return worst([Sides(known.diameter, above.left, uneven, above.error), above])


_EXAMPLES = (
    tight.MISLED,
    replace(tight.RARE_HALF, L_r=0),
    tight.ONE_COARSE_CELL,
    replace(tight.STEEP_POLICY, L_r=0),
)
_CONTROLS = faulty_constants(within_c_diam, c_diam)
_RIPPLES = on_ripples(
    partial(within_c_diam, published=False), tight.ONE_COARSE_CELL, diameter_limit_exceeds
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
            hypotheses=ON_THE_CUBE,
            code=(optimistic_diameter, exact_diameter, c_diam),
            uses=("A.8", "A.10.{version}", "radius-bound.{version}"),
            gaps=(
                "Lemma A.8 bounds the excess over the true mean, so its proof gives 1 + C_η C_V / "
                "2, which is above c_diam when L_r is small. The corrected Lemma A.7 leaves room "
                "for the 1.",
            ),
            searches=(on_two_levels(within_c_diam, 32, _EXAMPLES, _CONTROLS),),
            accounting=True,
            on_model=NEEDS_A_DENSITY,
            formal=on_the_cube("A_11", "diameter_upper_bound", "the_diameter_is_bounded"),
            recorded=Verdict.PROVED,
        ),
        _RIPPLES,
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
            hypotheses=ON_THE_CUBE,
            code=(approximate_diameter, exact_diameter, c_diam),
            uses=("A.9", "A.11.{version}"),
            searches=(on_two_levels(sandwich, 20, _EXAMPLES, (*_CONTROLS, *LESS_OPTIMISM)),),
            accounting=True,
            on_model=NEEDS_A_DENSITY,
            formal=on_the_cube(
                "diameter_sandwich", "approximate_diameter_is_tight", "the_diameter_is_bounded"
            ),
            recorded=Verdict.PROVED,
        ),
        _RIPPLES,
        "This is the erratum of A.11.extended once more, with the same certificate: the second "
        "inequality is that corollary divided by c_diam. The first inequality is not affected, and "
        "the published C_η mends the second.",
    ),
)
