"""Section 5: the constant action 1 is optimal in Continuous RiverSwim."""

from fractions import Fraction
from functools import cache, partial

from hypothesis import strategies as st

from pzrl_ref.mdp import gains
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.spaces import Point
from theory_checks.checker.claim import Claim, Control, Search, Sides
from theory_checks.paper.section_5.riverswim_exact import MAX_VARIANCE, optimality_proof

_PARAMETERS = st.tuples(st.integers(-4, 20), st.integers(-10, 10), st.integers(-10, 2)).map(
    lambda n: (Fraction(n[0], 20), Fraction(n[1], 20), Fraction(n[2], 100))
)


@cache
def _gain(variance: float, w: Point) -> gains.Estimate:
    river = RiverSwim(variance)
    return gains.gain(river, river.policy_class(len(w)).policy(w))


def _against_constant(instance: tuple[float, tuple[Fraction, ...]], action: float = 1.0) -> Sides:
    variance, w = instance[0], tuple(map(float, instance[1]))
    other, best = _gain(variance, w), _gain(variance, (action,))
    return Sides(other.value, best.value, other != best, other.error + best.error)


CLAIMS = (
    Claim(
        id="riverswim-optimum",
        place="Section 5",
        title="Always swimming upstream is optimal in RiverSwim",
        statement=(
            "In Continuous RiverSwim no policy has a larger gain than the one that always plays "
            "the action 1. The paper gives no proof; ours shows that the bias of this policy "
            "satisfies the optimality equation. Sympy checks the inequalities; the coupling and "
            "drift arguments are in prose."
        ),
        formula=r"J(\phi) \leq J(\phi \equiv 1) \quad \forall \phi",
        hypotheses=(
            "Actions lie in [−1, 1], or in any part of it that holds 1",
            f"The noise w_t is centred Gaussian, with a variance of at most {MAX_VARIANCE}",
        ),
        code=(RiverSwim, gains.gain),
        searches=(
            Search(
                name="clipped quadratic policies",
                strategy=st.tuples(st.sampled_from([0.5, 1.0]), _PARAMETERS),
                measure=_against_constant,
                cases=32,
                examples=((0.5, (Fraction(99, 100),)), (0.5, (Fraction(-1),))),
                controls=(
                    Control(
                        "the constant action 1/2 is optimal", partial(_against_constant, action=0.5)
                    ),
                ),
            ),
        ),
        proof=optimality_proof,
        on_model="It is about RiverSwim.",
    ),
)
