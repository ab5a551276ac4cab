"""The remark on discontinuous policies that follows Theorem 4.5."""

from theory_checks.checker.claim import Claim, Verdict
from theory_checks.paper.user_models import NEEDS_A_DENSITY

CLAIMS = (
    Claim(
        id="discontinuous-policies",
        place="remark after 4.5",
        title="PZRL-MB with policies that jump",
        statement="The regret analysis of PZRL-MB extends to policies whose jumps all lie on "
        "boundaries of active cells.",
        uses=("A.6", "D.2"),
        recorded=Verdict.INCONCLUSIVE,
        reason="The first partition of Definition A.3 is one cell, with no boundary inside it, so "
        "the remark needs cells that the paper does not define. The search of Lemma A.6 does "
        "include rewards and kernels that jump between active cells.",
        gaps=(
            "A cell inherits its ancestors' transitions, so Lemma D.2 needs the jumps to lie on "
            "the boundaries of the first cells, and not only of those active now.",
        ),
        on_model=NEEDS_A_DENSITY,
    ),
)
