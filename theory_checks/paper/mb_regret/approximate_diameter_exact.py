"""One MDP and one class with d_z = 0, on which the divided diameter has almost linear regret."""

from fractions import Fraction

from sympy import Expr, Rational, S, Symbol, ceiling, limit, log, oo, simplify, sqrt

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.uniform import ALPHA, C, refined_in_time

L_R, FINENESS = 16, 1024
"""A cluster of gap γ has the spacing γ / FINENESS."""
DELTA, C_D = Fraction(1, 10), 5


def almost_linear_regret(doublings: int) -> Certificate:
    """The two sides are those at T = 2^doublings, where γ = 1. The steps are for every cluster."""
    C_eta, T = constants.C_eta(1, 0), S(2) ** doublings
    C_ub = constants.C_ub(C_eta, constants.C_V(C, ALPHA, 1, C_eta, 1, L_R), 1, L_R)
    c_z, c = constants.c_z(C_ub, L_R), C_D * log(T / S(DELTA))
    highest, n = 1 + Rational(L_R, FINENESS), Symbol("n", positive=True)  # n = 1/γ
    far = 2 ** (FINENESS * n)
    steps = [
        step(
            f"The assumptions hold with L_r = L_J = {L_R}, L_p = C_p = 0, L_φ = 1, C = {C}, "
            f"α = {ALPHA} and κ′ = 1, so c_diam = C_ub = {C_ub} and c_z = {c_z}. The gaps in the "
            f"cluster γ lie between γ and ({highest}) γ. A set Φ_x meets at most one cluster, "
            "with γ ≤ 2x, and that has a diameter below x / c_z. Of Φ_(≤x), all but the first "
            "cluster is within x / c_z of the action 0. So d_z = 0, c_z1 = 1 and c_z2 = 2.",
            Rational(2, FINENESS) <= 1 / c_z,
            highest / L_R / 2**14 <= 1 / c_z,
        ),
        step(
            f"Take a cluster γ and T ≤ 2^({FINENESS}/γ). It has at least 2T policies, and at most "
            "T are ever active, because an unplayed one covers Φ. So when an episode starts, some "
            f"ball holds two of them, and has a radius ρ ≥ γ / {2 * FINENESS}. Its centre earns at "
            f"least 1 − ({highest}) γ − {L_R}ρ in every state, and its bonuses add "
            f"{2 * L_R} c_diam ρ + {L_R}ρ, or {3 * L_R} if it is unplayed. So some index is "
            "at least 1 + γ.",
            doublings <= FINENESS,
            2 * L_R * C_ub / (2 * FINENESS) - highest >= 1,
        ),
        step(
            "Let Z be the action 0 and the later clusters, and let φ be the first policy "
            "activated in Z. Write c = c_d log(T/δ). By Chebyshev's inequality, with probability "
            "above 1/2 no cell of φ is larger than γ/64 once it has N = c (64/γ)⁴ plays; the "
            f"chance grows as γ falls. Its index is then at most 1 + {3 * L_R}γ/64, so it is not "
            "chosen again, and has at most 2N plays.",
            *refined_in_time(c, level=6, policies=1),
            3 * L_R < 64,
        ),
        step(
            "A cell of side x takes c / x³ plays, so φ has none below γ² / 2^9, and its radius "
            "stays above γ² / 2^17. Its ball holds all of Z, so every other policy that is played "
            "loses at least γ in each step. The regret is at least γ (T − 2N) ≥ γT/2.",
            2 * 64**4 <= (2**9) ** 3,
            C_ub <= 2**8,
            highest / L_R / 2**14 <= Rational(1, 2**17),
            4 * c * 64**4 <= T,
        ),
        step(
            f"At T = 2^({FINENESS}/γ), for each cluster in turn, that is {FINENESS // 2} T / "
            "log₂ T. The theorem's bound is a multiple of T^(4/5) log T, so the ratio of the two "
            "has no bound.",
            limit(n**5 / far, n, oo) == 0,
            simplify(far / n / 2 - FINENESS // 2 * far / log(far, 2)) == 0,
            limit(far ** Rational(1, 5) / n**2, n, oo) == oo,
        ),
    ]
    instance = {
        "MDP": f"uniform next states on [0, 1], r(s, a) = max(0, 1 − {L_R}a)",
        "Φ": "the action 0, and one cluster for each γ in 1, 2^−14, 2^−42, …, where γ² / 2^14 "
        "follows γ; distances are in the sup metric",
        "cluster γ": f"with ε = γ/{FINENESS}, every policy that is γ/{L_R} or γ/{L_R} + ε at each "
        "multiple of ε in [0, 1], and linear between",
        "T": f"2^{doublings}",
        "δ": DELTA,
        "c_d": C_D,
        "both sides": "regret per step; the theorem's bound is rounded up to a power of two",
    }
    bound = S(2) ** constants.ceiling_log(_regret_bound(C_ub, doublings), 2)
    return violation(instance, steps, S.Half, bound / T, argued=True)


def _regret_bound(C_ub: Expr, doublings: int) -> Expr:
    """A number no smaller than the bound that ends the proof of Theorem 4.5."""
    T = 2**doublings
    levels, c_v = constants.i_b(T, 0, 1), constants.c_v(1, 0, 1, 1, T, DELTA)
    c_k = ceiling(constants.c_k_b(C, ALPHA, c_v, C_D, C_ub, L_R, 1, T, DELTA))
    noise = ceiling(sqrt(log(3 / S(DELTA)) / 2)) * 2 ** ceiling(Rational(doublings, 2))
    episodes = 7 * (5 * levels + c_k) + 1
    fluctuation = ceiling(C / (1 - S(ALPHA))) * (noise + 1 + episodes)
    return (4 * 2**c_k + 1) * 16**levels + fluctuation
