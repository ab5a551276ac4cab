"""Which of the paper's assumptions each environment meets, with a witness for each one it breaks.

Each argument is restated in sympy with the environment's parameters as rationals. A row keeps its
status only if all its steps hold; otherwise it is "not settled".
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp

from pzrl_ref.mdp import mixture_constants
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import LENGTH, STAY, RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from theory_checks.checker.derivation import Step, step

Assumption: TypeAlias = Literal[
    "bounded reward", "2.1 (i)", "2.1 (ii)", "2.2", "4.3", "4.4", "Lipschitz policies"
]
Status: TypeAlias = Literal["met", "broken", "not settled"]
_Argument: TypeAlias = tuple[Assumption, Status, Step]

_h = sp.Symbol("h", positive=True)


@dataclass(frozen=True)
class EnvironmentAssumption:
    """`argument` shows that the assumption is met, or gives the witness that breaks it."""

    environment: str
    assumption: Assumption
    status: Status
    argument: str


def environment_assumptions(
    transmission: Transmission | None = None,
) -> list[EnvironmentAssumption]:
    """One row for each environment and assumption, at the default parameters or `transmission`'s.

    The signed threshold class differs from the absolute one in Assumption 2.2 alone.
    """
    model = transmission or Transmission()
    arguments = {
        "riverswim": _riverswim_reward() + _riverswim_dynamics(RiverSwim()),
        "transmission": _transmission_reward() + _transmission_dynamics(model),
        "transmission, signed thresholds": [_signed_thresholds(model)],
        "mixture": _mixture(MixtureMDP.example()),
    }
    return [
        EnvironmentAssumption(
            name, assumption, status if shown.holds else "not settled", shown.text
        )
        for name, rows in arguments.items()
        for assumption, status, shown in rows
    ]


def _exact(x: float) -> sp.Rational:
    return sp.Rational(str(x))


def _power_of_ten(x: sp.Expr) -> str:
    """A power of ten just below a number that may be too small for a float."""
    return f"10^{sp.floor(sp.log(x.evalf(30), 10).evalf())}"


def _tail(z: sp.Expr) -> sp.Expr:
    """P(Z > z) for a standard normal Z."""
    return sp.erfc(z / sp.sqrt(2)) / 2


def _riverswim_reward() -> list[_Argument]:
    u, a = sp.symbols("u a", real=True)
    r = ((u - 1) ** 4 + ((a - 1) / 2) ** 4) / 200 + (u**4 + ((a + 1) / 2) ** 4) / 2
    corners = [{u: x, a: y} for x in (0, 1) for y in (-1, 1)]
    convex = [r.diff(u, 2).is_nonnegative, r.diff(a, 2).is_nonnegative, r.diff(u, a) == 0]
    largest = max(r.subs(corner) for corner in corners)
    L_r = max(abs(r.diff(x).subs(corner)) for x in (u, a) for corner in corners)
    bounded = step(
        f"r is a sum of fourth powers, so it is at least 0 and largest at a corner: {largest}.",
        *convex,
        r.is_nonnegative,
        largest <= 1,
    )
    lipschitz = step(
        f"r is convex in s and in a, so its slopes are largest at the corners: L_r = {L_r}, with "
        "the river scaled to length 1.",
        *convex,
    )
    return [("bounded reward", "met", bounded), ("2.1 (i)", "met", lipschitz)]


def _riverswim_dynamics(river: RiverSwim) -> list[_Argument]:
    stay, length, sigma = _exact(STAY), _exact(LENGTH), sp.sqrt(_exact(river.variance)) / 4
    farthest = (length + sp.S.Half) / sigma
    to_bank = (1 - stay) * _tail(farthest)
    density = (1 - stay) * length * sp.exp(-(farthest**2) / 2) / (sigma * sp.sqrt(2 * sp.pi))
    box = river.policy_class(3).box
    w1, w2, w3 = (_exact(max(-low, high)) for low, high in box.sides)
    L_phi = length * sp.sqrt(w2**2 + 4 * w3 * (1 + w1))
    not_lipschitz = step(
        f"Under any action, p(3, a, ·) and p(3 + h, a, ·) have atoms of mass {stay} at different "
        f"points, so they are at least {2 * stay} apart however small h is.",
        sp.limit(2 * stay / _h, _h, 0) == sp.oo,
    )
    ergodic = step(
        "From any state and under any action, one stroke reaches the bank s = 0 with probability "
        f"at least ε = {_power_of_ten(to_bank)}. So C = 2 and α = 1 − ε serve for every policy, "
        "though they make every bound vacuous.",
        to_bank > 0,
    )
    no_density = step(
        f"The swimmer stays put: p(3, a, {{3}}) = {stay}, on a set of length 0.", stay > 0
    )
    bounded_below = step(
        "One stroke has a density of at least "
        f"κ′ = {_power_of_ten(density)} all along the river, and so has every stationary law.",
        density > 0,
    )
    lipschitz = step(
        "Where a policy plays a unclipped, its squared slope is w(2)² + 4 w(3) (a − w(1)). So "
        f"L_φ ≤ √{L_phi**2} < {sp.ceiling(L_phi)} in all three classes.",
        L_phi < sp.ceiling(L_phi),
    )
    return [
        ("2.1 (ii)", "broken", not_lipschitz),
        ("2.2", "met", ergodic),
        ("4.3", "broken", no_density),
        ("4.4", "met", bounded_below),
        ("Lipschitz policies", "met", lipschitz),
    ]


def _transmission_reward() -> list[_Argument]:
    e = sp.Symbol("e", positive=True)
    r = -(e**2)
    drop = sp.expand(r - r.subs(e, e + 1))
    unbounded = step(
        f"Waiting at e = 2 earns {r.subs(e, 2)}. The reward has no lower bound, so no rescaling "
        "brings it into [0, 1].",
        r.subs(e, 2) < 0,
        sp.limit(r, e, sp.oo) == -sp.oo,
    )
    not_lipschitz = step(
        "From e to e + 1 the reward drops by 2e + 1, which passes any L_r.",
        drop == 2 * e + 1,
        sp.limit(drop, e, sp.oo) == sp.oo,
    )
    return [("bounded reward", "broken", unbounded), ("2.1 (i)", "broken", not_lipschitz)]


def _transmission_dynamics(model: Transmission) -> list[_Argument]:
    p01, p11 = _exact(model.p01), _exact(model.p11)
    low, high = sorted((p01, p11))

    def waited(b: sp.Expr) -> sp.Expr:
        return b * p11 + (1 - b) * p01

    shift = sp.expand(waited(low + _h) - waited(low))
    highest_after_waiting = max(waited(low), waited(high))
    area = 2 * (high - highest_after_waiting)
    w1, w2 = map(_exact, model.policy_class().box.high)
    threshold = (w1 - low) / -w2
    reset = low * 2 * _tail(threshold / _exact(model.deviation))
    not_lipschitz = step(
        f"Waiting at beliefs b and b + h leads to beliefs that differ by {shift}. The two laws "
        "are disjoint, so they are 2 apart however small h is.",
        sp.Ne(shift, 0),
    )
    ergodic = step(
        f"Every absolute threshold transmits once |e| > {threshold}, and a success forgets the "
        f"past. From any state both happen in two steps with probability at least "
        f"ε = {_power_of_ten(reset)}. So α = √(1 − ε) and C = 2 / α serve for the class, though "
        "they make every bound vacuous.",
        w2 < 0,
        reset > 0,
    )
    no_density = step(
        f"Waiting at belief {p11} leads to belief {waited(p11)} for certain: a line, of area 0.",
        waited(p11).is_Rational,
    )
    not_bounded_below = step(
        f"No step from a belief in [{low}, {high}] leads to one in ({highest_after_waiting}, "
        f"{high}). With |e| ≤ 1 that set has area {area} and stationary mass 0.",
        area > 0,
    )
    jump = step(
        f"At belief {p11} the policy w = (1, −1) waits at e = {1 - p11} and transmits at "
        f"e = {1 - p11} + h, however small h is.",
        sp.Not(1 - abs(1 - p11) < p11),
        1 - abs(1 - p11 + _h) < p11,
    )
    return [
        ("2.1 (ii)", "broken", not_lipschitz),
        ("2.2", "met", ergodic),
        ("4.3", "broken", no_density),
        ("4.4", "broken", not_bounded_below),
        ("Lipschitz policies", "broken", jump),
    ]


def _signed_thresholds(model: Transmission) -> _Argument:
    beta, box = _exact(model.beta), model.policy_class(signed=True).box
    t, M = sp.symbols("t M", positive=True)
    variance = _exact(model.deviation) ** 2 / (1 - beta**2)
    escapes = t * variance / M**2
    shown = step(
        "No signed threshold transmits while e < 0. From e = −2M / β^t the error stays below −M "
        f"for t steps, except with probability at most ({variance}) t / M² (Chebyshev). So at "
        "every t the worst distance to any fixed law is 2.",
        beta > 0,
        _exact(box.low[0]) >= 1,
        _exact(box.high[1]) < 0,
        sp.limit(escapes, M, sp.oo) == 0,
    )
    return ("2.2", "broken", shown)


def _mixture(mdp: MixtureMDP) -> list[_Argument]:
    """Nothing is left to decide here: `assumptions` raises unless it certifies every constant."""
    a, policies = mixture_constants.assumptions(mdp), mdp.policy_class()
    L_phi = max(policy.lipschitz for policy in policies.grid([2] * policies.box.dimension))
    certified: dict[Assumption, str] = {
        "bounded reward": f"r lies in [{mdp.rewards.min():g}, {mdp.rewards.max():g}].",
        "2.1 (i)": f"L_r = {a.L_r:g}, from the coefficients of r.",
        "2.1 (ii)": f"L_p = {a.L_p:g}, from the coefficients of the kernel.",
        "2.2": f"C = {a.C:g} and α = {a.alpha:g}, the kernel's Dobrushin coefficient.",
        "4.3": f"The densities are polynomials, with C_p = {a.C_p:g}.",
        "4.4": f"Every density is at least κ′ = {a.kappa_prime:g}.",
        "Lipschitz policies": f"The policies are affine, with L_φ ≤ {L_phi:g}.",
    }
    return [(name, "met", Step(text, holds=True)) for name, text in certified.items()]
