"""Section 5's two recursions for the transmission problem, and the range of its gains."""

import sympy

from theory_checks.checker.derivation import Certificate, Proof, step, violation


def recursions_disagree(beta: float, x: float, estimate: float, noise: float) -> Certificate:
    """At a step on which a packet arrives."""
    b, now, guess, w = map(sympy.Rational, (beta, x, estimate, noise))
    following, error = b * now + w, now - guess
    steps = [step("A packet arrives, so the next estimate is the next x.", abs(b) < 1)]
    instance = {"β": b, "x": now, "estimate": guess, "w": w, "c a": 1}
    printed = b * error + w - b * error
    return violation(instance, steps, following - following, printed, equality=True)


def delayed_estimate_agrees() -> Proof:
    b, x, guess, w, arrives = sympy.symbols("beta x guess w arrives")
    error, estimate = x - guess, b * (arrives * x + (1 - arrives) * guess)
    difference = b * x + w - estimate - (b * error + w - b * arrives * error)
    return Proof((step("The two sides are the same polynomial.", sympy.expand(difference) == 0),))


def gains_lie_in_a_range() -> Proof:
    b, noise = sympy.symbols("beta2 sigma2", positive=True)
    top = noise / (1 - b)
    steps = (
        step(
            "Whatever is played, E e² goes to at least σ² and at most β² E e² + σ², whose fixed "
            "point is σ² / (1 − β²).",
            sympy.simplify(b * top + noise - top) == 0,
        ),
        step(
            "So two gains differ by at most λ + σ² β² / (1 − β²), and two policies that differ at "
            "all are 1 apart in the sup metric.",
            sympy.simplify(top - noise - noise * b / (1 - b)) == 0,
        ),
    )
    return Proof(steps, argued=True)
