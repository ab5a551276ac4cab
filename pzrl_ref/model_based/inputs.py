"""The constants that PZRL-MB takes."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from pzrl_ref.errors import (
    InvalidInputError,
    require_integer,
    require_non_negative,
    require_open_unit,
    require_positive,
)

DiameterForm: TypeAlias = Literal["exact", "lower-bound", "undivided", "tuned"]


@dataclass(frozen=True, kw_only=True)
class ModelBasedConstants:
    """The inputs of PZRL-MB; `c_d` is c_d^(b) and `horizon` is T.

    `diameter_form` says what stands for diam^(b) in a policy's ball and index:

    - "exact": the integral of Section 3.2, which needs the stationary law. `c_diam` is unused.
    - "lower-bound": the diameter iteration over the `c_diam` of Corollary A.11. This is the
      paper's agent; on some classes it loses the rate of Theorem 4.5.
    - "undivided": the diameter iteration itself, an upper bound. `c_diam` is unused.
    - "tuned": the diameter iteration over any other `c_diam`, with no guarantee.

    `tolerance` bounds the error of the limit of each iteration.

    The other fields depart from the paper, and are off by default. Two mend errata:

    - `clip_reward`: r̃ is at most 1, as the bound on the span in Lemma A.7 needs. A reward
      above 1 is then refused.
    - `at_most_halve`: a policy's diameter is at least half of that after its previous episode.

    Two serve tuning, and carry no guarantee:

    - `radius_scale` multiplies the confidence radius.
    - `min_visits`: a cell with fewer visits has an infinite radius.
    """

    c_d: float
    L_r: float
    L_p: float
    C_p: float
    L_J: float
    c_diam: float
    diameter_form: DiameterForm
    horizon: int
    delta: float
    tolerance: float = 1e-6
    clip_reward: bool = False
    at_most_halve: bool = False
    radius_scale: float = 1.0
    min_visits: int = 1

    def __post_init__(self) -> None:
        require_positive(c_d=self.c_d, c_diam=self.c_diam, tolerance=self.tolerance)
        require_non_negative(L_r=self.L_r, L_p=self.L_p, C_p=self.C_p, L_J=self.L_J)
        require_open_unit(delta=self.delta)
        require_positive(radius_scale=self.radius_scale)
        require_integer(1, horizon=self.horizon, min_visits=self.min_visits)
        if self.diameter_form not in get_args(DiameterForm):
            raise InvalidInputError(
                f"diameter_form must be one of {', '.join(get_args(DiameterForm))}, "
                f"not {self.diameter_form!r}"
            )
