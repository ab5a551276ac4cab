"""Section 5 on transmission scheduling: the recursion for the error, and the gain's slope."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from hypothesis import strategies as st

from pzrl_ref.mdp.gains import gain
from pzrl_ref.mdp.transmission import Transmission
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.paper.section_5 import transmission_exact as exact


@dataclass(frozen=True)
class Step:
    beta: float
    x: float
    estimate: float
    noise: float
    arrives: bool = True


_QUARTERS = st.integers(-8, 8).map(lambda n: n / 4)
_STEPS = st.builds(Step, st.sampled_from([0.5, -0.75]), *[_QUARTERS] * 3, st.booleans())
_SIMPLEST = Step(0.5, 1, 0, 1)


def errors_agree(s: Step, received: Callable[[Step], float]) -> Sides:
    """`received` is the next estimate if a packet arrives."""
    estimate = received(s) if s.arrives else s.beta * s.estimate
    state = (s.x - s.estimate, 0.5)
    error, _ = Transmission(beta=s.beta).transition(state, float(s.arrives), 0.0, s.noise)
    return Sides.equal(s.beta * s.x + s.noise - estimate, error)


def gains_are_close(link: Transmission, bound: Callable[[Transmission], float]) -> Sides:
    """Always transmitting against never, which are 1 apart."""
    policies = (link.always_transmit(), link.policy_class().policy((2.0, 0.0)))
    always, never = (gain(link, policy, resolution=4) for policy in policies)
    return Sides(abs(always.value - never.value), bound(link), error=always.error + never.error)


def _drift(link: Transmission) -> float:
    return link.beta**2 / (1 - link.beta**2)


_RECURSION = Claim(
    id="error-recursion",
    place="Section 5",
    title="The recursion for the estimation error",
    statement="If the estimate becomes the next value of the process whenever a packet arrives, "
    "then the error follows the recursion of Section 5.",
    formula=r"e_{t+1}=\beta e_t+w_t-\beta c_t a_t e_t",
    code=(Transmission.transition,),
    on_model="It is about transmission scheduling.",
)
_ONE_STEP = Search(
    name="single steps",
    strategy=_STEPS,
    measure=partial(errors_agree, received=lambda s: s.beta * s.x + s.noise),
    cases=25,
    examples=(_SIMPLEST,),
)

CLAIMS = (
    replace(
        _RECURSION,
        searches=(
            replace(
                _ONE_STEP,
                certify=lambda s: exact.recursions_disagree(s.beta, s.x, s.estimate, s.noise),
            ),
        ),
        recorded=Verdict.REFUTED,
        cause="slips",
        impact=Impact.NONE,
        consequence="The recursions for the estimate and for the error are one step apart. The "
        "experiments need only the second.",
        correction=replace(
            _RECURSION,
            id="error-recursion.corrected",
            title="The recursion for the estimation error, with a delay",
            statement="The error follows that recursion if a packet carries the present value "
            "x_t, so that the next estimate is β x_t.",
            proof=exact.delayed_estimate_agrees,
            searches=(
                replace(
                    _ONE_STEP,
                    measure=partial(errors_agree, received=lambda s: s.beta * s.x),
                    controls=(
                        Control("x_t without β", partial(errors_agree, received=lambda s: s.x)),
                    ),
                ),
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="transmission-lipschitz",
        place="Section 5",
        title="The gain is Lipschitz in the transmission problem",
        statement="The gain is Lipschitz over the stable policies. With |β| < 1 every policy is "
        "stable, and in the sup metric the constant is λ + β² / (1 − β²).",
        formula=r"|J(\phi)-J(\phi')|\leq\left(\lambda+\frac{\beta^2}{1-\beta^2}\right)"
        r"\rho_{\Phi,\infty}(\phi,\phi')",
        code=(gain,),
        proof=exact.gains_lie_in_a_range,
        searches=(
            Search(
                name="always against never transmitting",
                strategy=st.builds(Transmission, beta=st.floats(-0.6, 0.6), cost=st.floats(0.1, 5)),
                measure=partial(gains_are_close, bound=lambda link: link.cost + _drift(link)),
                cases=20,
                examples=(Transmission(beta=0.1), Transmission(beta=0.8, cost=0.01)),
                controls=(
                    Control("no λ", partial(gains_are_close, bound=_drift)),
                    Control(
                        "β² for β² / (1 − β²)",
                        partial(gains_are_close, bound=lambda link: link.cost + link.beta**2),
                    ),
                ),
            ),
        ),
        gaps=(
            "Section 5 names no metric. In the sup metric two different policies are 1 apart, so "
            "the bound gives zooming nothing to use. It infers that the problem fits the "
            "framework, but the rewards are unbounded and Assumption 2.1 fails.",
        ),
        on_model="It is about transmission scheduling.",
    ),
)
