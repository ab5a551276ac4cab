"""How far a finite MDP's values lie from those of the numbers that its author wrote.

A file says 0.1, and a float holds a number close to it. By the Markov chain tree theorem, every
long-run frequency, and every expected number of visits on the way to a state, is a ratio of sums
of products of fewer than n probabilities. So if each probability is off by a factor of at most
1 ± ε, each of these is off by a factor of at most about 1 ± 2(n − 1)ε.
"""

from dataclasses import dataclass

import numpy as np

from pzrl_ref.mdp.finite import Actions, FiniteMDP
from pzrl_ref.solvers.certified_chain import CertifiedChain
from pzrl_ref.solvers.certified_optimum import certified_optimum
from pzrl_ref.solvers.exact import Certified
from pzrl_ref.solvers.floats import unichain
from pzrl_ref.spaces import Matrix, Vector

_GOOD_ENOUGH = 1e-9


@dataclass(frozen=True, eq=False)
class UserOptimum:
    """In terms of rewards. `gain` is None if the gains differ by more than their errors."""

    policy: Actions
    gains: Vector
    gain: float | None
    error: float


def _share(mdp: FiniteMDP) -> float:
    """The factor above, with 4ε to spare for the last bits of a reward and of the bounds."""
    return 2 * (len(mdp.states) + 1) * mdp.rounding.chances


def _allowance(mdp: FiniteMDP) -> Matrix:
    """A policy's gain is off by at most its long-run mean of these."""
    return _share(mdp) * abs(mdp.R) + (1 + _share(mdp)) * mdp.rounding.rewards


def covering_law(mdp: FiniteMDP, law: Certified) -> Certified:
    """A stationary law of the floats, with an error that holds for the written numbers."""
    return Certified(law.values, law.error + _share(mdp) * float(law.values.max()))


def long_run(mdp: FiniteMDP, policy: Actions) -> tuple[Certified, Certified, Certified]:
    """The law, gains and bias of a policy with one recurrent class, for the written numbers."""
    P, r, played = mdp.chain(policy), mdp.rewards(policy), (np.arange(mdp.n_states), policy)
    chain = CertifiedChain(P)
    law, gains, h = chain.stationary(), chain.gains(r), chain.bias(r)
    gain_error = gains.error + float(law.values @ _allowance(mdp)[played])
    r_errors = (
        mdp.rounding.chances * abs(r) + np.broadcast_to(mdp.rounding.rewards, mdp.R.shape)[played]
    )
    h_error = h.error + _bias_shift(mdp, P, law.values, h, r_errors)
    return covering_law(mdp, law), Certified(gains.values, gain_error), Certified(h.values, h_error)


def _bias_shift(mdp: FiniteMDP, P: Matrix, law: Vector, h: Certified, r_errors: Vector) -> float:
    """In the written model h misses Poisson's equation, and the true bias adds that of the misses.

    The span of a bias is at most twice the expected sum of |miss − its mean| on the way to a root.
    That sum is found in floats, without a subtraction; doubling it covers their rounding.
    """
    if h.error == np.inf:
        return np.inf
    moves = P - np.diag(P.diagonal())
    with np.errstate(over="ignore", invalid="ignore"):
        steps = (moves * (abs(h.values - h.values[:, None]) + 2 * h.error)).sum(axis=1)
        misses = r_errors + mdp.rounding.chances * steps
        span = 2 * float(unichain(P).total(misses + law @ misses).max())
        shift = 2 * (span + _share(mdp) * float(law @ (abs(h.values) + h.error)))
    return shift if np.isfinite(shift) else np.inf


def sign(mdp: FiniteMDP) -> float:
    """The factor that turns a gain or a bias into the user's terms, rewards or costs."""
    return -1.0 if mdp.objective == "cost" else 1.0


def user_optimum(mdp: FiniteMDP) -> UserOptimum:
    """Raises `OutOfReachError` if the gains cannot be certified."""
    best, share, rewards = mdp.optimum, _share(mdp), mdp.R[mdp.available]
    gains = np.array(best.gains)
    # A policy's mean absolute reward is at most |gain| + twice the largest reward of either sign.
    errors = share * (abs(gains) + 2 * max(0, min(rewards.max(), -rewards.min())))
    errors += (1 + share) * np.max(mdp.rounding.rewards)
    sizes = np.where(gains == 0, abs(rewards[rewards != 0]).min(initial=np.inf), abs(gains))
    if (errors > _GOOD_ENOUGH * sizes).any() or (np.ptp(gains) > 0 and _overlap(gains, errors)):
        # The optimum is convex in the rewards, so it falls by no more than it can rise.
        raised = certified_optimum(mdp.P, mdp.R + _allowance(mdp), mdp.available)
        errors = np.array(raised.gains) - gains
    error = float(errors.max()) + best.error
    if _overlap(gains, errors):
        return UserOptimum(best.policy, gains, best.gain, error + float(np.ptp(gains)))
    return UserOptimum(best.policy, gains, None, error)


def _overlap(values: Vector, errors: Vector) -> bool:
    return bool((values - errors).max() <= (values + errors).min())
