"""The controls that the lemmas on the event G^(Model) share."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from pzrl_ref.constants import Assumptions
from pzrl_ref.model_based import inner_max
from theory_checks.checker.claim import Control, Sides
from theory_checks.paper.model_based.searches import Known, Measure

Constant: TypeAlias = Callable[[Assumptions, float], float]
"""Of the assumptions' constants and L_φ, as C_V is."""

NO_RADIUS: Control[Any] = Control(
    "inner_max ignores the radius", using={inner_max: lambda p_hat, radii, v: p_hat @ v}
)
LESS_OPTIMISM: tuple[Control[Any], ...] = (
    Control("inner_max returns 0", using={inner_max: lambda p_hat, radii, v: 0 * (p_hat @ v)}),
    NO_RADIUS,
    Control(
        "inner_max moves a mass of η/4, not η/2",
        using={inner_max: lambda p_hat, radii, v: inner_max(p_hat, radii / 2, v)},
    ),
)

OPTIMISM_IS_NOT_NEEDED = (
    "The maximum in the iteration is provably unnecessary: a smaller one only lowers the left "
    "side. Lemmas A.4 and A.6 notice such a fault."
)
MIXING_FACTOR = (
    "No instance within reach needs the factor (m* + 1)/(1 − α) in the middle term of C_V. We do "
    "not know whether it is needed."
)
OTHER_TERMS_OF_C_V = (
    "Of C_V, the term in m̄, the term 2(m* + 1)/(1 − α), the second case of the maximum and the "
    "factor √d_S are provably unnecessary, by the argument given under the corrected Lemma A.7."
)


def by_the_smallest_cell(measure: Measure) -> Control[Any]:
    """For a bound that is a multiple of the policy's diameter."""

    def rescaled(known: Known) -> Sides | None:
        sides, share = measure(known), float(known.model.grid.diameters.min()) / known.diameter
        return sides and replace(sides, right=sides.right * share)

    return Control("the diameter is that of the smallest cell, not the mean", rescaled)


def faulty_constants(
    measure: Measure, constant: Constant, more: dict[str, Constant]
) -> tuple[Control[Any], ...]:
    """For a bound that is a multiple of `constant`: each term of C_η dropped, κ′, and `more`."""
    faults: dict[str, Constant] = {
        "as if κ′ were 1": lambda a, L_phi: constant(replace(a, kappa_prime=1), L_phi),
        "without C_p in C_η": lambda a, L_phi: constant(replace(a, C_p=0), L_phi),
        "without L_p in C_η": lambda a, L_phi: constant(replace(a, L_p=0), L_phi),
        "as if L_φ were 0": lambda a, L_phi: constant(a, 0),
        **more,
    }

    def control(description: str, faulty: Constant) -> Control[Any]:
        def rescaled(known: Known) -> Sides | None:
            sides, given = measure(known), (known.constants, known.L_phi)
            return sides and replace(sides, right=sides.right * faulty(*given) / constant(*given))

        return Control(f"{constant.__name__} {description}", rescaled)

    return tuple(control(*fault) for fault in faults.items())
