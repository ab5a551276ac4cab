"""The controls that the bounds of Appendix B share."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pzrl_ref.constants import L_J, m_star
from theory_checks.checker.claim import Control, Instance, Sides

M_STAR_IS_1: Control[Any] = Control("m* = 1, whatever C is", using={m_star: lambda C, alpha: 1})
M_STAR_LESS_1: Control[Any] = Control(
    "m* without its + 1", using={m_star: lambda C, alpha: m_star(C, alpha) - 1}
)
TERMS_OF_L_J: tuple[Control[Any], ...] = (
    Control("L_J without L_r", using={L_J: lambda _, *rest: L_J(0, *rest)}),
    Control("L_J without its term in L_p", using={L_J: lambda L_r, *_: L_r}),
    Control("L_J without 1/(1 − α)", using={L_J: lambda r, p, C, a: L_J(r, p * (1 - a), C, a)}),
    M_STAR_IS_1,
)


def without_factor(
    name: str, measure: Callable[[Instance], Sides | None], factor: Callable[[Instance], float]
) -> Control[Instance]:
    """The claim with one factor of its right side struck out."""

    def faulty(instance: Instance) -> Sides | None:
        sides = measure(instance)
        return sides and replace(sides, right=sides.right / factor(instance))

    return Control(f"the bound without its factor {name}", faulty)
