"""Certified constants of a mixture MDP, where ρ((s, a), (s′, a′)) = ‖s − s′‖_∞ + |a − a′|.

Each is a valid bound, up to rounding, read from Bernstein coefficients; it need not be the best.
`policies` = None asks for constants that hold for every policy, and so for any class.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from pzrl_ref import markov
from pzrl_ref.constants import Assumptions
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp import bernstein
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Matrix, Point

__all__ = ["assumptions", "kappa"]

Policies: TypeAlias = Sequence[Policy[Point, float]] | None

_LEAST_ALPHA = 1e-3


def assumptions(
    mdp: MixtureMDP, policies: Policies = None, alpha: float | None = None
) -> Assumptions:
    """The constants of Assumptions 2.1, 2.2, 4.3 and 4.4. Refuses if no κ′ > 0 is certified."""
    _require_mixture(mdp)
    least_density = kappa_prime(mdp, policies)
    if least_density == 0:
        raise InvalidInputError(
            "Assumption 4.4 cannot be certified: the density may vanish; give every Beta term a "
            "positive share in each component"
        )
    mixing = ergodicity(mdp, policies, alpha)
    return Assumptions(
        L_r=L_r(mdp),
        L_p=L_p(mdp),
        C=mixing.C,
        alpha=mixing.alpha,
        C_p=C_p(mdp),
        kappa_prime=least_density,
        d_S=mdp.box.dimension,
    )


def L_r(mdp: MixtureMDP) -> float:
    """Assumption 2.1 (i): a bound on the slope of r."""
    return float(np.abs(_slopes(mdp.rewards, mdp.box.dimension)).max())


def L_p(mdp: MixtureMDP) -> float:
    """Assumption 2.1 (ii): a bound on ∫ |Σ_k g_k′ f_k|, for every slope g′ of the weights."""
    d = mdp.box.dimension
    return bernstein.l1_bound(mdp.density_coefficients(_slopes(mdp.weights, d)), d)


def C_p(mdp: MixtureMDP) -> float:
    """Assumption 4.3: a bound on each partial derivative of the density of p(s, a, ·)."""
    d, kernel = mdp.box.dimension, mdp.density_coefficients(mdp.weights)
    partials = (bernstein.derivative(kernel, axis) for axis in range(d))
    return max(float(np.abs(bernstein.subdivided(partial, d)).max()) for partial in partials)


def kappa_prime(mdp: MixtureMDP, policies: Policies = None) -> float:
    """Assumption 4.4: every stationary density is at least this, which may be 0."""
    return float(_stationary_enclosure(mdp, policies).min())


def kappa(mdp: MixtureMDP, policies: Policies = None) -> float:
    """Theorem 4.1 (ii) with ν the Lebesgue measure: every stationary density is at most this."""
    _require_mixture(mdp)
    return float(_stationary_enclosure(mdp, policies).max())


def ergodicity(
    mdp: MixtureMDP, policies: Policies = None, alpha: float | None = None
) -> markov.Ergodicity:
    """Assumption 2.2 for the continuous chain, from every start. At t = 0 the distance is 2.

    For every policy at once, α bounds the kernel's Dobrushin coefficient. For given policies, s_t
    has the law g(s_0) M^(t−1) f, one step behind the component chain M; and mixing the f_k
    contracts a distance by their own Dobrushin coefficient.
    """
    if policies is None:
        contraction = _dobrushin(mdp, mdp.weights)
        if contraction >= 1 or (alpha is not None and alpha < contraction):
            raise markov.OutOfReachError(
                f"for every policy at once, only an α in [{contraction:.16g}, 1) is certified; "
                "name the policies"
            )
        return markov.Ergodicity(2.0, max(_LEAST_ALPHA, contraction) if alpha is None else alpha)
    chain = markov.ergodicity([mdp.component_chain(policy) for policy in policies], alpha)
    contraction = _dobrushin(mdp, np.eye(len(mdp.densities)))
    return markov.Ergodicity(max(2.0, contraction * chain.C / chain.alpha), chain.alpha)


def _require_mixture(mdp: object) -> None:
    if not isinstance(mdp, MixtureMDP):
        raise InvalidInputError(
            f"constants are certified here for a MixtureMDP, not for {type(mdp).__name__}. "
            "`pzrl audit --mdp` certifies those of a finite MDP, and tries declared ones of "
            "FILE.py:NAME by simulation"
        )


def _slopes(coefficients: Matrix, d: int) -> Matrix:
    """The derivatives in the directions in which a slope under ρ can be largest."""
    in_action = bernstein.derivative(coefficients, d)
    return np.stack([*bernstein.diagonal_derivatives(coefficients, d), in_action])


def _dobrushin(mdp: MixtureMDP, mixtures: Matrix) -> float:
    """A bound on half the total variation between any two of the mixtures of the f_k."""
    rows = np.unique(mixtures.reshape(-1, len(mdp.densities)), axis=0)
    differences = (mdp.density_coefficients(rows[i:] - rows[i]) for i in range(len(rows)))
    return max(bernstein.l1_bound(f, mdp.box.dimension) for f in differences) / 2


def _stationary_enclosure(mdp: MixtureMDP, policies: Policies) -> Matrix:
    """Numbers between which the stationary densities lie; each is an average of the kernel's."""
    if policies is None:
        mixtures = mdp.weights
    elif policies:
        mixtures = np.array([mdp.stationary_weights(policy) for policy in policies])
    else:
        raise InvalidInputError("name at least one policy, or None for every policy")
    return bernstein.subdivided(mdp.density_coefficients(mixtures), mdp.box.dimension)
