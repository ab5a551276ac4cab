"""The argument for the regret of PZRL-MB with the undivided diameter."""

from sympy import simplify, sqrt, symbols

from theory_checks.checker.derivation import Proof, step
from theory_checks.paper.exact.constants import c_z
from theory_checks.paper.mb_regret.stopping_exact import even_visits


def regret_proof() -> Proof:
    """It holds whether or not r̃ is clipped."""
    G, mass, A, N, R, gap, T = symbols("G μ A N R Δ T", positive=True)
    d_S, d_z = symbols("d_S", positive=True, integer=True), symbols("d_z", nonnegative=True)
    excess, L_J = symbols("x L_J", positive=True)  # C_ub = 2 + x
    p, enough = 2 * d_S + 2, 4 * G / mass**2
    radius, gamma = 2 * (A / N) ** (1 / p), T ** (-1 / (p + d_z))
    return Proof(
        (
            even_visits(),
            step(
                "Let D be the limit of the diameter iteration, ρ ≥ D the radius of the ball, and "
                "R = C_ub + L_J = c_z / 2. On G^(Model), D is at least the exact diameter, and the "
                "index is at least the gain of each policy in the ball. The optimistic gain of r "
                "alone exceeds the gain by at most C_ub − (1 + L_φ) L_r diameters, as in the "
                "corrected Lemmas A.7 and A.8, and the bonus adds at most (1 + L_φ) L_r D. So a "
                "policy of gap Δ is chosen only while Δ ≤ Rρ. An episode at most halves ρ, so "
                "ρ ≥ Δ / c_z always, and at most c_z1 γ^(−d_z) policies of Φ_γ are activated.",
                simplify(c_z(2 + excess, L_J) - 2 * (2 + excess + L_J)) == 0,
            ),
            step(
                "A cell of mass μ gets half its expected visits from 4G/μ² plays on. With "
                "μ ≥ κ′ 2^(−ℓ d_S), every cell has reached level ℓ after A 2^(ℓp) plays. So after "
                "N plays D ≤ 2 (A/N)^(1/p). That bound falls by less than half when N doubles, so "
                "it holds for ρ too.",
                simplify(sqrt(enough * G) - enough * mass / 2) == 0,
                (1 - 1 / p).together().is_positive,
            ),
            step(
                "So a policy is chosen only while N ≤ A (c_z / Δ)^p, and its last episode doubles "
                "that. Multiply by Δ and by the number of active policies, and sum over the gaps "
                "above 2^(−I); each other step costs at most 2^(−I).",
                simplify(R * radius.subs(N, A * (2 * R / gap) ** p) - gap) == 0,
            ),
            step(
                "At 2^(−I) = T^(−1/(p + d_z)) both parts are Õ(T^(1 − 1/(p + d_z))). As ρ is at "
                "least the exact diameter, the corrected Lemma G.3 counts Õ(T^(d_z / (p + d_z))) "
                "episodes, so by Proposition G.1 term (b) is smaller. Each of the three events "
                "fails with probability at most δ/3.",
                simplify(gamma ** -(d_z + p - 1) / (T * gamma)) == 1,
                (1 - (1 + d_z) / (p + d_z)).together().is_positive,
            ),
        ),
        argued=True,
    )
