"""The step of Lemma A.7 that gives each cell the volume of its cube."""

from dataclasses import replace

import numpy as np

from pzrl_ref.constants import C_V, Assumptions
from pzrl_ref.model_based import Cell, ConfidenceSet, iterates, radius
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.model_based.hypotheses import AS_PRINTED
from theory_checks.paper.model_based.spans import DIAMETER_SPAN, largest_span
from theory_checks.paper.model_based.thin_cells_exact import ALPHA, L_P, RULE, strip_traps
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import derived_constants


def span_with_a_strip(level: int) -> Sides:
    """The cells of `level` lump into one state, and the strip, never entered, is the other."""
    a = Assumptions(L_r=1, L_p=float(L_P), C=2, alpha=float(ALPHA), C_p=0, kappa_prime=1, d_S=2)
    rule = ActivationRule(float(RULE.c_d), RULE.horizon, float(RULE.delta))
    k, cells = derived_constants(a, 0, rule), (Cell(level, (0, 0)), Cell(1, (1, 0)))
    radii = np.array([radius(cell, rule.count(cell, 0), 0, k) for cell in cells])
    confidence = ConfidenceSet(np.array([[1.0, 0], [1, 0]]), radii, np.arange(2))
    return Sides(largest_span(confidence, np.array([z.diameter for z in cells])), C_V(a, 0))


CLAIMS = (
    Claim(
        id="thin-cells",
        place="Definition A.1 and the proof of A.7",
        title="The bounds of Appendix A hold on any bounded state space",
        statement="A cell is a dyadic cube cut down to the state space, which may be any bounded "
        "set. Assumption 4.4 then gives each cell enough mass for the span of the iterates to be "
        "at most C_V. Lemmas A.7 and A.8, Corollaries A.10 and A.11 and the sandwich rest on this.",
        formula=DIAMETER_SPAN.formula,
        hypotheses=AS_PRINTED,
        code=(iterates, radius, C_V),
        searches=(
            Search(
                name="a square with a thin strip",
                measure=span_with_a_strip,
                examples=(15,),
                certify=strip_traps,
            ),
        ),
        correction=replace(
            DIAMETER_SPAN,
            id="thin-cells.corrected",
            title="The span is at most C_V when the states fill the cube",
            statement="If the states fill the unit cube, every cell has its full volume, and "
            "Corollary A.10 holds. So do the other four, as their own corrections say.",
            uses=(),
            gaps=(),
        ),
        cause="cut-cells",
        impact=Impact.HYPOTHESIS,
        consequence="All five statements need the states to fill their cells, also with C_p in C_η "
        "and r̃ clipped. A box does, once it is rescaled to the unit cube, as ours is. Whether "
        "Theorem 4.5 holds on other sets is open.",
        recorded=Verdict.REFUTED,
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
