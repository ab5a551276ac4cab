"""Lemmas I.5 to I.7: a quadratic inequality, and two facts about total variation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.markov import span, total_variation
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict
from theory_checks.paper.tools.elementary_exact import beyond_the_root
from theory_checks.paper.user_models import HAS_NO_MDP, Given
from theory_checks.strategies.chains import distributions


@dataclass(frozen=True, eq=False)
class Integrand:
    """Two laws, and a function on the same points."""

    first: Vector
    second: Vector
    v: Vector


@st.composite
def _integrands(draw: st.DrawFn) -> Integrand:
    size = draw(st.integers(2, 5))
    first, second = draw(st.lists(distributions(size), min_size=2, max_size=2, unique_by=tuple))
    v = draw(st.lists(st.integers(-9, 9), min_size=size, max_size=size, unique=True))
    return Integrand(first, second, np.array(v, dtype=np.float64))


def integral_difference(case: Integrand) -> Sides:
    bound = total_variation(case.first, case.second) * span(case.v) / 2
    return Sides(abs(float((case.first - case.second) @ case.v)), bound, informative=bound > 0)


@dataclass(frozen=True, eq=False)
class TwoKernels:
    """Two transition matrices on the same states, and a number of steps."""

    first: Matrix
    second: Matrix
    m: int


@st.composite
def _two_kernels(draw: st.DrawFn) -> TwoKernels:
    """One is often the identity, under which differences add up and never fade."""
    size = draw(st.integers(2, 3))
    matrices = st.tuples(*[distributions(size)] * size).map(np.array)
    first, other = draw(st.just(np.eye(size)) | matrices), draw(matrices)
    share = draw(st.sampled_from([0.1, 0.01, 0.001]))
    return TwoKernels(first, (1 - share) * first + share * other, draw(st.integers(2, 9)))


def kernel_difference(case: TwoKernels, growth: Callable[[int], float] = float) -> Sides:
    def apart(steps: int) -> float:
        first, second = (np.linalg.matrix_power(P, steps) for P in (case.first, case.second))
        return max(map(total_variation, first, second))

    bound = growth(case.m) * apart(1)
    return Sides(apart(case.m), bound, informative=1e-9 < bound < 2)


CLAIMS = (
    Claim(
        id="I.5",
        kind="lemma",
        title="Beyond the root of a_0 x − a_1 √x − a_2",
        statement="The function a_0 x − a_1 √x − a_2 is non-negative for every x of at least "
        "(a_1/a_0)² + 3 a_2/a_0.",
        formula=r"x\geq(a_1/a_0)^2+3a_2/a_0\ \Rightarrow\ a_1\sqrt{x}+a_2\leq a_0x",
        hypotheses=("a_0, a_1, a_2 > 0",),
        gaps=(
            "The proof says that the squared root exceeds the threshold. It needs the reverse, "
            "which is what holds.",
            "The substitution should read y = √x, not y = x².",
        ),
        proof=beyond_the_root,
        recorded=Verdict.PROVED,
        on_model=HAS_NO_MDP,
    ),
    Claim(
        id="I.6",
        kind="lemma",
        title="Difference of two integrals",
        statement="The means of a bounded function under two probability measures differ by at "
        "most half their total variation distance times the function's span.",
        formula=r"\left|\int v\,d(\mu_1-\mu_2)\right|\leq"
        r"\frac{1}{2}\,\|\mu_1-\mu_2\|_{TV}\,\mathrm{sp}(v)",
        hypotheses=("μ_1 and μ_2 are probability measures", "v is bounded and measurable"),
        code=(total_variation, span),
        searches=(
            Search(
                name="finite laws",
                strategy=_integrands(),
                measure=integral_difference,
                cases=25,
                examples=(Integrand(np.array([1.0, 0]), np.array([0, 1.0]), np.array([-1.0, 1])),),
                controls=(
                    Control(
                        "the largest |v| in place of the span",
                        using={span: lambda v: np.abs(v).max()},
                    ),
                    Control(
                        "total variation as the largest difference on one set",
                        using={total_variation: lambda p, q: total_variation(p, q) / 2},
                    ),
                ),
            ),
        ),
        on_model=Application(Given.INTEGRANDS, Units.DIFFERENCE),
        formal=Formal(
            statement="ergodic.Statements.I_6",
            theorem="ergodic.Contraction.integral_difference",
            instance="ergodic.Instances.mean_rewards_are_close",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="I.7",
        kind="lemma",
        title="Distance between m-step kernels",
        statement="If two kernels are within c in total variation from every state, their m-step "
        "kernels are within m c.",
        formula=r"\|\theta_1^{(m)}(s,\cdot)-\theta_2^{(m)}(s,\cdot)\|_{TV}\leq m\,c",
        hypotheses=("The one-step kernels are within c from every state",),
        code=(total_variation,),
        uses=("I.6",),
        searches=(
            Search(
                name="nearby kernels",
                strategy=_two_kernels(),
                measure=kernel_difference,
                cases=30,
                examples=(TwoKernels(np.eye(2), np.array([[0.99, 0.01], [0, 1]]), 4),),
                controls=(
                    Control("√m in place of m", partial(kernel_difference, growth=math.sqrt)),
                ),
            ),
        ),
        on_model=Application(Given.TWO_KERNELS),
        formal=Formal(
            statement="ergodic.Statements.I_7",
            theorem="ergodic.Contraction.kernel_difference",
            instance="ergodic.Instances.two_step_kernels_are_close",
        ),
        recorded=Verdict.PROVED,
    ),
)
