"""Definition A.3 and the confidence radius in exact arithmetic, and the statements about them."""

from dataclasses import dataclass

import sympy

from theory_checks.checker.derivation import Certificate, Proof, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.chains import Number, rational


@dataclass(frozen=True)
class Rule:
    """The activation rule in dimension d_S."""

    d_S: int
    c_d: Number
    horizon: int
    delta: Number

    @property
    def K(self) -> sympy.Expr:
        """c_d log(T/δ)."""
        return rational(self.c_d) * sympy.log(self.horizon / rational(self.delta))

    @property
    def described(self) -> dict[str, object]:
        c_d, delta = rational(self.c_d), rational(self.delta)
        bits = self.horizon.bit_length() - 1
        T = f"2^{bits}" if self.horizon == 2**bits else self.horizon
        return {"d_S": self.d_S, "c_d": c_d, "T": T, "δ": delta}

    def radius(self, level: int, count: int, slope: sympy.Expr) -> sympy.Expr:
        """η, where `slope` is 3(1 + L_φ)L_p + C_p."""
        return 3 * sympy.root(self.K / count, self.d_S + 2) + slope / 2**level

    def full(self, level: int) -> int:
        """⌈N_max⌉ of a level."""
        return int(sympy.ceiling(self.K * 2 ** ((level + 1) * (self.d_S + 2))))

    def least(self, level: int) -> int:
        """⌈N_min⌉ of a level."""
        return self.full(level - 1) if level else 0


def radius_exceeds(
    rule: Rule, level: int, count: int, L_phi: Number, L_p: Number, C_p: Number, published: bool
) -> Certificate | None:
    """Shows η > C_η diam for a cell with this count."""
    if count == 0:
        return None
    L, p, c = rational(L_phi), rational(L_p), rational(C_p)
    least, full = rule.least(level), rule.full(level)
    C_eta = constants.C_eta(L, p, c if published else 0)
    steps = [
        step(
            f"A cell of level {level} is active at the counts from {least} to {full - 1}. So "
            f"{count} visit(s) to it, before time T, leave it active with N = {count}.",
            least <= count < min(full, rule.horizon),
        ),
        step(
            f"The {'published' if published else 'extended'} version has C_η = {C_eta}.", C_eta > 0
        ),
    ]
    instance = {**rule.described, "L_φ": L, "L_p": p, "C_p": c, "level": level, "N": count}
    eta = rule.radius(level, count, 3 * (1 + L) * p + c)
    return violation(instance, steps, eta, C_eta / 2**level)


def radius_is_sandwiched() -> Proof:
    """C_η diam / 2 < η in every active cell, and η ≤ C_η diam from level 1 on."""
    K, D, w = sympy.symbols("K D w", positive=True)
    L_phi, L_p, C_p, v = sympy.symbols("L_phi L_p C_p v", nonnegative=True)
    d_S = sympy.Symbol("d_S", positive=True, integer=True)
    u = sympy.Symbol("u", positive=True)
    count = K * (u / D) ** (d_S + 2)
    eta = 3 * (K / count) ** (1 / (d_S + 2)) + (3 * (1 + L_phi) * L_p + C_p) * D
    C_eta = constants.C_eta(L_phi, L_p, C_p)
    simple = (3 / u + C_eta - 3) * D
    return Proof(
        (
            step(
                "Write N = c_d log(T/δ) (u / diam)^(d_S+2). Then η = (3/u + C_η − 3) diam.",
                sympy.simplify(sympy.powdenest(eta) - simple) == 0,
            ),
            step(
                "N < N_max means u < 2, and then η > C_η diam / 2.",
                sympy.simplify(count.subs(u, 2) - K * 2 ** (d_S + 2) / D ** (d_S + 2)) == 0,
                sympy.expand(simple.subs(u, 2 / (1 + w)) - C_eta * D / 2).is_positive,
            ),
            step(
                "From level 1 on, N ≥ N_min means u ≥ 1, and then η ≤ C_η diam.",
                sympy.simplify(count.subs(u, 1) - K / D ** (d_S + 2)) == 0,
                sympy.factor(C_eta * D - simple.subs(u, 1 + v)).is_nonnegative,
            ),
            step("At level 0, C_η diam is above 2.", sympy.expand(C_eta - 2).is_positive),
        )
    )
