"""The controls that the lemmas on the event G^(Model) share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from pzrl_ref.constants import Assumptions
from pzrl_ref.model_based import inner_max
from theory_checks.checker.claim import Control, Sides
from theory_checks.paper.model_based.searches import Known, Measure

Constant: TypeAlias = Callable[[Assumptions, float], float]
"""Of the assumptions' constants and L_φ, as C_V is."""

LESS_OPTIMISM: tuple[Control[Any], ...] = (
    Control("inner_max returns 0", using={inner_max: lambda p_hat, radii, v: 0 * (p_hat @ v)}),
    Control("inner_max ignores the radius", using={inner_max: lambda p_hat, radii, v: p_hat @ v}),
    Control(
        "inner_max moves a mass of η/4, not η/2",
        using={inner_max: lambda p_hat, radii, v: inner_max(p_hat, radii / 2, v)},
    ),
)


def faulty_constants(measure: Measure, constant: Constant) -> tuple[Control[Any], ...]:
    """For a bound that is a multiple of `constant`: κ′, or a term of C_η, is dropped."""
    faults: dict[str, Constant] = {
        "as if κ′ were 1": lambda a, L_phi: constant(replace(a, kappa_prime=1), L_phi),
        "without C_p in C_η": lambda a, L_phi: constant(replace(a, C_p=0), L_phi),
        "without L_p in C_η": lambda a, L_phi: constant(replace(a, L_p=0), L_phi),
        "as if L_φ were 0": lambda a, L_phi: constant(a, 0),
    }

    def rescaled(faulty: Constant, known: Known) -> Sides | None:
        sides, given = measure(known), (known.constants, known.L_phi)
        return sides and replace(sides, right=sides.right * faulty(*given) / constant(*given))

    return tuple(
        Control(f"{constant.__name__} {how}", partial(rescaled, faulty))
        for how, faulty in faults.items()
    )
