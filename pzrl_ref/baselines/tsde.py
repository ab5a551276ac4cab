"""Thompson sampling with dynamic episodes (Ouyang, Gagrani, Nayyar and Jain 2017).

It is told the rewards, and keeps a Dirichlet posterior over each row of the kernel.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import softmax

from pzrl_ref.baselines.tabular import TabularAgent
from pzrl_ref.errors import InvalidInputError, require_positive
from pzrl_ref.solvers.policy_iteration import policy_iteration
from pzrl_ref.spaces import Matrix


@dataclass(frozen=True, kw_only=True)
class TSDEConstants:
    """`prior` is the Dirichlet parameter of each next state."""

    prior: float = 0.1

    def __post_init__(self) -> None:
        require_positive(prior=self.prior)


def draw_dirichlet(parameters: Matrix, rng: Generator) -> Matrix:
    """One draw for each row along the last axis; numpy's own sampler takes one row at a time.

    Gamma(a) is Gamma(a + 1) U^(1/a). In logarithms, a small a cannot underflow a whole row.
    """
    log_gamma = np.log(rng.standard_gamma(parameters + 1))
    log_uniform = -rng.standard_exponential(parameters.shape)
    return softmax(log_gamma + log_uniform / parameters, axis=-1)


class TSDE(TabularAgent):
    """The agent, for the known rewards `R[state, action]`. `rng` draws its models."""

    def __init__(
        self, R: ArrayLike, available: ArrayLike, k: TSDEConstants, rng: Generator
    ) -> None:
        super().__init__(available)
        self._R = np.array(R, dtype=np.float64)
        if self._R.shape != self.available.shape or not np.isfinite(self._R).all():
            raise InvalidInputError(f"R must be finite and have shape {self.available.shape}")
        self._k = k
        self._rng = rng
        self._last_length = 1  # T_(k−1)

    def episode_is_over(self, state: int) -> bool:
        """t > t_k + T_(k−1), or N_t(s, a) > 2 N_(t_k)(s, a) for some pair.

        Only the pair just played can have passed that count.
        """
        pair = self._played
        doubled = bool(self.visits[pair] > 2 * self.visits_at_t_k[pair])
        return doubled or self.t > self.t_k + self._last_length

    def plan(self) -> tuple[int, ...]:
        """An optimal policy of a model drawn from the posterior."""
        self._last_length = self.t - self.t_k
        kernel = draw_dirichlet(self._k.prior + self.transitions, self._rng)
        return policy_iteration(kernel, self._R, self.available).policy
