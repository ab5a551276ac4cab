"""Before Corollary F.2: splitting the cells of large stationary mass makes the diameter small."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from hypothesis import strategies as st

from pzrl_ref.model_based import Cell, exact_diameter
from theory_checks.checker.claim import Claim, Control, Search, Sides
from theory_checks.paper.user_models import NEEDS_A_DENSITY


@dataclass(frozen=True)
class Corner:
    """Every cell of level ℓ has `share` of the threshold's mass, but a corner has all the rest.

    Only the ancestors of that corner are split, so the light cells lie in the largest active ones.
    """

    target: float
    d_S: int = 1
    share: float = 0.99


def diameter_is_small(x: Corner, *, power: int = 1, deeper: int = 1) -> Sides:
    """The threshold is (target / 2)^(d_S + power), and the heavy cell is split `deeper` times."""
    level = math.ceil(math.log2(1 / x.target))
    density = x.share * (x.target / 2) ** (x.d_S + power) * 2 ** (level * x.d_S)

    def active(cell: Cell) -> Iterator[Cell]:
        if any(cell.index) or cell.level == level + deeper:
            yield cell
        else:
            for child in cell.children():
                yield from active(child)

    def mass(cell: Cell) -> float:
        in_corner = all(i * cell.diameter < 2**-level for i in cell.index)
        volume = cell.diameter**x.d_S
        return float(volume * (density + in_corner * (1 - density) * 2 ** (level * x.d_S)))

    return Sides(exact_diameter(active(Cell(0, (0,) * x.d_S)), mass), x.target)


CLAIMS = (
    Claim(
        id="heavy-cells",
        place="after F.1",
        title="Splitting the heavy cells is enough",
        statement="Let x be a policy's gap over C_ub + L_J, and ℓ = ⌈log₂(1/x)⌉. Once every cell "
        "of level ℓ whose stationary mass is at least (x/2)^(d_S + 1) has been split, the policy's "
        "diameter is below x.",
        formula=r"\mathrm{diam}^{(b)}_t(\phi)<\frac{\Delta_\Phi(\phi)}{C_{ub}+L_J}",
        code=(exact_diameter,),
        searches=(
            Search(
                name="one heavy corner",
                strategy=st.builds(Corner, st.floats(1e-3, 1), st.integers(1, 3), st.floats(0, 1)),
                measure=diameter_is_small,
                cases=30,
                examples=(Corner(2**-6),),
                controls=(
                    Control("the threshold (x/2)^(d_S)", partial(diameter_is_small, power=0)),
                    Control(
                        "heavy cells are active, not split", partial(diameter_is_small, deeper=0)
                    ),
                ),
            ),
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
