"""What Coq's theorems on PZRL-MB assume. What the paper lacks says whether it is needed."""

from theory_checks.checker.claim import Formal

ASSUMPTIONS = "Assumptions 2.1, 2.2, 4.3 and 4.4 hold, and the policy is L_φ-Lipschitz."
GOOD_EVENT = "G^(Model) holds: each active cell's estimate is within its radius of the true rows."
BOTH_EVENTS = "G^(Model) holds, and G^(Visit) with the sign of its proof."
PROVED_EVENTS = "G^(Model) holds, and the visit event of F.3.corrected."
EXACT_DIAMETER = "The ball and the index use the exact diameter of Section 3.2."
ACTIVATION = "Each active cell has the count of Definition A.3 and the radius of Section 3.2."
PUBLISHED_C_ETA = (
    "C_η includes C_p, as in the published version. Without it the bounds of Appendix A are false "
    "(certified: A.10.extended and A.11.extended)."
)

CUBE = "The states fill the unit cube, in the sup norm. The paper asks only for a bounded set"
FULL_CELLS = f"{CUBE}, and there the statement is false (certified: thin-cells)."
AS_PRINTED = (ASSUMPTIONS, GOOD_EVENT, PUBLISHED_C_ETA)
ON_THE_CUBE = (*AS_PRINTED, ACTIVATION, FULL_CELLS)

C_D_AND_T = "c_d ≥ 1/2 and T ≥ 12. The paper gives c_d no value; these are for the proof's sake."
BINNING = (
    "The agent's C_p is max(1, √(d_S/12)) times the bound of Assumption 4.3, and so is the paper's "
    "for d_S ≤ 12. With the paper's C_p, Lemma D.2 is false from d_S = 25 on (certified: D.2)"
)
ONE_L_PHI = (
    "One L_φ serves for all of Φ. The paper asks only that each policy be Lipschitz, but its C_ub "
    "and c_z have no value without this."
)
REGRET = (
    "Assumptions 2.1, 2.2, 4.3 and 4.4 hold, and rewards lie in [0, 1].",
    "Policies are compared in either metric of Theorem 4.1, and L_J is at least its constant.",
    "The agent sees only the past, and counts a policy's own plays. Any covering oracle, any "
    "tie-break and either schedule of updates will do.",
    ONE_L_PHI,
    f"{CUBE}. There the lemmas of Appendix A fail (thin-cells); whether this does is open.",
    f"{BINNING}; whether this statement then fails is open.",
    "C_η includes the agent's C_p, as in the published version. That enlarges c_z, which can raise "
    "d_z; whether this statement holds at the extended version's c_z is open.",
    "A cell's representative is its centre. The paper allows any point; this is for the proof's "
    "sake.",
    C_D_AND_T,
)
"""What the regret theorems, and the lemmas on the way, ask of the MDP and of either agent."""

COVERS = "d_z, c_z1 and c_z2 bound the covers for γ ≤ 1, at the published c_z = 2 (C_ub + L_J)."
FINITE_COVER = (
    "Finitely many sets of diameter ρ_0 cover Φ, where ρ_0 is free of T and δ. Coq derives this if "
    "the actions are totally bounded, as a bounded set of finite dimension is. The paper asks only "
    "that Φ be bounded; whether that is enough is open."
)


def on_the_cube(statement: str, theorem: str, instance: str) -> Formal:
    """A theorem of proofs/model_based/Spans.v, which has the hypotheses `ON_THE_CUBE`."""
    return Formal(
        statement=f"model_based.Statements.{statement}",
        theorem=f"model_based.Spans.{theorem}",
        instance=f"model_based.Instances.{instance}",
        scope="The whole statement, when the states fill the unit cube, of any dimension.",
    )


def in_coq(
    statement: str, theorem: str, instance: str = "a_good_exact_run", part: str = ""
) -> Formal:
    """A theorem of proofs/mb_regret. It proves the whole claim, or else that `part` of it."""
    return Formal(
        statement=f"mb_regret.{statement}",
        theorem=f"mb_regret.{theorem}",
        instance=f"interval.ModelBased.{instance}",
        scope=part or "The whole statement, under the hypotheses listed.",
        whole=not part,
    )
