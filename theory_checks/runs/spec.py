"""Everything that decides a run."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from pzrl_ref.errors import InvalidInputError, require_integer
from theory_checks.runs.factors import Factors

__all__ = ["RunSpec"]

Preset: TypeAlias = Literal["tuned", "paper", "corrected"]


@dataclass(frozen=True, kw_only=True)
class RunSpec:
    """The options of `pzrl run`.

    The `tuned` constants take their scale factors from `factors`, or else from the table that
    ships here. `scales` overrides single ones.
    """

    env: str
    algo: str
    params: int | None = None
    horizon: int = 10_000
    seed: int = 0
    constants: Preset = "tuned"
    scales: tuple[tuple[str, float], ...] = ()
    metric: str | None = None
    every_step: bool = False
    layout: str | None = None
    encoding: str | None = None
    factors: Factors | None = field(default=None, hash=False)
    format: str | None = None

    def __post_init__(self) -> None:
        require_integer(1, horizon=self.horizon)
        require_integer(0, seed=self.seed)
        if self.constants not in get_args(Preset):
            raise InvalidInputError(
                f"constants must be tuned, paper or corrected, not {self.constants!r}"
            )
        if (self.scales or self.factors) and self.constants != "tuned":
            raise InvalidInputError(
                f"scale factors belong to the tuned constants, not to the {self.constants} ones"
            )
