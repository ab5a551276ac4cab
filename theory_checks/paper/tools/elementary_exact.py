"""The proof of Lemma I.5."""

import sympy

from theory_checks.checker.derivation import Proof, step


def beyond_the_root(multiple: int = 3) -> Proof:
    """a_0 x − a_1 √x − a_2 ≥ 0 whenever x ≥ (a_1/a_0)² + `multiple` × a_2/a_0."""
    a_0, b, c = sympy.symbols("a_0 b c", positive=True)
    u = sympy.Symbol("u", nonnegative=True)
    x = b**2 + multiple * c + u
    f = a_0 * x - a_0 * b * sympy.sqrt(x) - a_0 * c
    conjugate = x - c + b * sympy.sqrt(x)
    product = sympy.expand(f * conjugate / a_0)
    return Proof(
        (
            step(
                f"Put b = a_1/a_0, c = a_2/a_0 and x = b² + {multiple}c + u, with u ≥ 0. Then "
                "x − c + b√x is positive.",
                conjugate.is_positive,
            ),
            step(
                f"Its product with f(x)/a_0 is {product}, which is not negative. Nor, then, is "
                "f(x).",
                product.is_nonnegative,
            ),
        )
    )
