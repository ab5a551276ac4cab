"""Each constant of pzrl_ref against the paper's expression in sympy."""

import itertools
import math
import random
from fractions import Fraction as F

import pytest
import sympy

from pzrl_ref import constants
from pzrl_ref.errors import InvalidInputError
from theory_checks.paper.exact import constants as exact

CHOICES = {
    "L_r": [0, F(1, 3), F(5, 2), 7, 10**6],
    "L_p": [0, F(1, 4), F(7, 5), 30],
    "C": [F(3, 4), 1, F(3, 2), 2, 9, 1000],
    "alpha": [F(1, 100), F(1, 3), F(1, 2), F(7, 10), F(19, 20)],
    "C_p": [0, F(2, 3), 11],
    "kappa_prime": [F(1, 50), F(2, 5), 1],
    "d_S": [1, 2, 3, 27],
    "d_A": [1, 2, 5],
    "L_phi": [0, F(3, 7), 4],
    "kappa": [F(1, 2), F(7, 3), 40],
    "C_ub": [F(1, 3), 2, F(5, 2), 3000],
    "L_J": [0, F(2, 7), 45],
    "c_z": [F(9, 2), 700],
    "c_z1": [F(1, 2), 3, 250],
    "c_v": [F(4, 3), 6],
    "c_d": [F(1, 20), F(3, 2), 17],
    "d_z": [0, F(1, 2), F(5, 3), 4],
    "d_eff": [2, F(5, 2), 5],
    "horizon": [1, 7, 10_000, 3**40],
    "delta": [F(1, 1000), F(1, 20), F(2, 3)],
}
MDP = "L_r L_p C alpha C_p kappa_prime d_S"
POINTS = 40


def span_arguments(p):
    eta = exact.C_eta(p["L_phi"], p["L_p"], p["C_p"])
    return p["C"], p["alpha"], p["kappa_prime"], eta, p["d_S"]


def exact_C_V(**p):
    return exact.C_V(*span_arguments(p), p["L_r"])


def exact_C_ub(**p):
    return exact.C_ub(span_arguments(p)[3], exact_C_V(**p), p["L_phi"], p["L_r"])


def exact_c_k_b(**p):
    names = ["C", "alpha", "c_v", "c_d", "C_ub", "L_J", "d_S", "horizon", "delta"]
    return exact.c_k_b(*(p[name] for name in names))


def exact_tolerance(C_ub, d_S, c_d, T, delta):
    return sympy.Min(1, sympy.root(c_d * sympy.log(sympy.S(T) / delta) / T, d_S + 2)) / C_ub


def in_order(expression):
    return lambda **p: expression(*p.values())


# For each function: its arguments, and the paper's expression in them.
FUNCTIONS = {
    "log_term": ("horizon delta", in_order(lambda T, delta: sympy.log(sympy.S(T) / delta))),
    "m_star": ("C alpha", exact.m_star),
    "L_J": ("L_r L_p C alpha", exact.L_J),
    "L_J_weighted": ("L_r L_p C alpha kappa", exact.L_J),
    "C_eta": ("L_phi L_p C_p", exact.C_eta),
    "m_bar": (f"{MDP} L_phi", lambda **p: exact.m_bar(*span_arguments(p))),
    "C_V": (f"{MDP} L_phi", exact_C_V),
    "C_ub": (f"{MDP} L_phi", exact_C_ub),
    "c_diam": (f"{MDP} L_phi", exact_C_ub),
    "C_p_corrected": (MDP, lambda **p: sympy.Max(1, sympy.sqrt(F(p["d_S"], 12))) * p["C_p"]),
    "tolerance_b": ("C_ub d_S c_d horizon delta", in_order(exact_tolerance)),
    "c_z": ("C_ub L_J", exact.c_z),
    "c_d_f": ("c_z d_z horizon delta", in_order(exact.c_d_f)),
    "c_d_f_corrected": ("horizon delta", in_order(lambda T, d: sympy.log(8 * T / d, T / d))),
    "c_v": ("c_z1 d_z d_S d_A horizon delta", in_order(exact.c_v)),
    "c_k_f": ("C alpha L_J c_d horizon delta", in_order(exact.c_k_f)),
    "c_k_b": (f"{MDP} C_ub L_J c_v c_d horizon delta", exact_c_k_b),
    "d_eff_f": ("d_z", lambda d_z: d_z + 2),
    "d_eff_b": ("d_z d_S", lambda d_z, d_S: 2 * d_S + d_z + 3),
    "gap_levels": ("horizon d_eff", lambda horizon, d_eff: exact.i_f(horizon, d_eff - 2)),
}


def points(name, count=POINTS):
    rng = random.Random(name)
    arguments = FUNCTIONS[name][0].split()
    return [{each: rng.choice(CHOICES[each]) for each in arguments} for _ in range(count)]


def reference(name, point):
    values = {each: float(x) if isinstance(x, F) else x for each, x in point.items()}
    if "kappa_prime" in values:
        values["a"] = constants.Assumptions(**{each: values.pop(each) for each in MDP.split()})
    return getattr(constants, name)(**values)


def test_no_function_is_left_out():
    public = {
        name
        for name, value in vars(constants).items()
        if getattr(value, "__module__", None) == constants.__name__ and not name.startswith("_")
    }
    assert {name for name in public if "mutmut" not in name} == {*FUNCTIONS, "Assumptions"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_equals_the_papers_expression(name):
    for point in points(name):
        expected = float(FUNCTIONS[name][1](**point))
        assert reference(name, point) == pytest.approx(expected, rel=1e-12), point


KNOWN = dict(zip(MDP.split(), [1, 1, 2, F(1, 2), 0, F(1, 2), 1], strict=True), L_phi=1)


def test_known_values():
    # m* = 2 and C_η = 9, so the shared term is 9 · 3 / (1/2) = 54 and m̄ = ⌈log₂ 432⌉ = 9.
    # Then C_V = 9 · 14 / 2 + 12 · 54 + 12 and c_diam = 9 · 723 / 2 + 4.
    for name, value in {"m_bar": 9, "C_V": 723, "C_ub": F(6515, 2), "c_diam": F(6515, 2)}.items():
        assert FUNCTIONS[name][1](**KNOWN) == value
        assert reference(name, KNOWN) == value


@pytest.mark.parametrize(("L_r", "case"), [(1, 0), (10**4, 1)])
def test_each_case_of_C_V_can_be_the_larger(L_r, case):
    point = KNOWN | {"L_r": L_r, "C": 9, "alpha": F(1, 3), "L_p": 0, "kappa_prime": 1}
    cases = exact.C_V_cases(*span_arguments(point), L_r)
    assert cases[case] > cases[1 - case]
    assert reference("C_V", point) == pytest.approx(float(cases[case]), rel=1e-12)


def test_both_branches_of_c_z():
    assert (constants.c_z(1.5, 5), constants.c_z(2.5, 5)) == (14, 15)


@pytest.mark.parametrize("alpha", [F(1, 2), F(1, 3), F(1, 5), F(1, 10), F(2, 3), F(9, 10)])
def test_m_star_steps_just_after_each_power(alpha):
    nudge = F(1, 10**9)
    for n, (factor, extra) in itertools.product(
        range(30), [(1 - nudge, 0), (1, 0), (1 + nudge, 1)]
    ):
        C = factor / alpha**n
        assert exact.m_star(C, alpha) == n + 1 + extra
        assert constants.m_star(float(C), float(alpha)) == n + 1 + extra


def test_m_star_is_at_least_one():
    assert constants.m_star(0.01, 0.5) == exact.m_star(F(1, 100), F(1, 2)) == 1


@pytest.mark.parametrize(("kappa_prime", "expected"), [(F(27, 64), 9), (F(2699, 6400), 10)])
def test_m_bar_steps_just_after_a_power(kappa_prime, expected):
    point = KNOWN | {"kappa_prime": kappa_prime}  # the logarithm is of 216 / κ′, here 512 or more
    assert reference("m_bar", point) == exact.m_bar(*span_arguments(point)) == expected


@pytest.mark.parametrize(("d_z", "d_S"), [(0, 1), (1, 1), (0, 2), (F(1, 2), 1)])
def test_gap_levels_step_just_after_each_power(d_z, d_S):
    d_eff = constants.d_eff_b(float(d_z), d_S)
    for level in (2, 4):
        T = 2 ** int(level * d_eff)
        for horizon, expected in [(T - 1, level), (T, level), (T + 1, level + 1)]:
            assert constants.gap_levels(horizon, d_eff) == exact.i_b(horizon, d_z, d_S) == expected


def invalid_values(name, argument):
    if argument in ("d_S", "d_A", "horizon"):
        return [0, 1.5, True]
    if argument in ("alpha", "delta"):
        return [0, 1, math.nan]
    may_be_zero = argument.startswith("L_") or argument in ("C_p", "d_z") or name == "c_z"
    return [-0.5 if may_be_zero else 0, math.inf, math.nan]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_invalid_argument_is_refused_by_name(name):
    [point] = points(name, 1)
    for argument in point:
        for value in invalid_values(name, argument):
            with pytest.raises(InvalidInputError, match=f"^{argument} must"):
                reference(name, point | {argument: value})
