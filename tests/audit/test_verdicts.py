"""The checker's own logic, on toy claims whose truth is known."""

import math
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from hypothesis import strategies as st

from pzrl_ref import constants, model_free
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import Partition
from theory_checks.checker.claim import worst
from theory_checks.checker.derivation import Proof, step, violation
from theory_checks.checker.probability import sampled_probability
from theory_checks.checker.search import explore
from theory_checks.checker.verdicts import judge
from theory_checks.testing import Claim, Search, Sides, Verdict, check, substituted


def claim_about_n(measure, certify=None, **fields):
    search = Search(
        name="n", strategy=st.integers(0, 10**6), measure=measure, cases=30, certify=certify
    )
    return Claim(id="toy", title="", statement="", searches=(search,), **fields)


def test_a_true_bound_is_supported_and_the_search_climbs_to_it():
    claim = claim_about_n(lambda n: Sides(n, 10**6))
    quick, deep = judge(claim), judge(claim, "deep")
    assert (quick.verdict, quick.cases, quick.informative) == (Verdict.SUPPORTED, 30, 30)
    assert (quick.reason, quick.changed) == (None, False)
    assert (deep.cases, deep.tightness) == (600, 1)


def test_a_violation_is_shrunk_and_certified():
    claim = claim_about_n(lambda n: Sides(n, 99), lambda n: violation({"n": n}, [], n, 99))
    finding = judge(claim)
    assert (finding.verdict, finding.changed) == (Verdict.REFUTED, True)
    assert (finding.counterexample.instance, finding.counterexample.left) == ({"n": "100"}, "100")
    assert not judge(replace(claim, recorded=Verdict.REFUTED)).changed


@pytest.mark.parametrize("certify", [None, lambda n: None, lambda n: violation({}, [], 1, 1)])
def test_a_float_alone_refutes_nothing_but_is_never_passed_over(certify):
    claim = claim_about_n(lambda n: Sides(n, 99), certify, recorded=Verdict.INCONCLUSIVE)
    finding = judge(claim)
    assert (finding.verdict, finding.counterexample) == (Verdict.INCONCLUSIVE, None)
    assert "left 100, right 99" in finding.reason
    assert finding.changed


@pytest.mark.parametrize("sides", [None, Sides(0, 5, informative=False)])
def test_without_an_informative_case_the_verdict_is_inconclusive(sides):
    finding = judge(claim_about_n(lambda n: sides, reason="vacuous"))
    assert (finding.verdict, finding.reason) == (Verdict.INCONCLUSIVE, "vacuous")
    assert (finding.cases, finding.informative, finding.tightness) == (30, 0, None)


def test_a_proof_counts_only_if_sympy_decides_every_step():
    x = sympy.Symbol("x", real=True)
    true, undecided = step("square", x**2 >= 0), step("sign", x >= 0)

    def verdict(steps, measure=lambda n: None):
        return judge(claim_about_n(measure, proof=lambda: Proof(steps))).verdict

    assert verdict((true,)) is Verdict.PROVED
    assert verdict((true, undecided)) is verdict(()) is Verdict.INCONCLUSIVE
    assert verdict((true,), lambda n: Sides(2, 1)) is Verdict.INCONCLUSIVE


def test_a_certificate_refuses_floats_and_empty_steps():
    with pytest.raises(ValueError, match="exact sides"):
        violation({}, [], 0.5, Fraction(1, 3))
    with pytest.raises(ValueError, match="checks nothing"):
        step("trust me")


def test_a_failing_correction_is_a_change():
    false = claim_about_n(lambda n: Sides(n, 99))
    with pytest.raises(AssertionError, match="toy is violated"):
        check(claim_about_n(lambda n: Sides(0, 1), correction=false))


def test_sides():
    assert not Sides(math.nan, 1).holds
    assert not Sides(1 + 1e-8, 1).holds
    assert Sides.equal(math.inf, math.inf).holds
    assert not Sides.equal(1, 2).holds
    assert [s.ratio for s in (Sides(1, 4), Sides(0, 0), Sides.equal(1, 1))] == [0.25, None, None]
    loose, tight, vacuous, broken = Sides(1, 4), Sides(1, 2), Sides(3, 3, False), Sides(0, -1)
    assert worst([loose, tight, vacuous]) is tight
    assert worst([tight, broken]) is broken


def test_a_sampled_probability_uses_the_exact_lower_bound():
    # With every run a failure, the bound p solves p^runs = 0.001 / 10,000.
    assert sampled_probability(7, 7, 0.05).left == pytest.approx(0.1)
    assert sampled_probability(0, 7, 0.05) == Sides(0, 0.05, informative=True)
    assert not sampled_probability(0, 7, 0.2).informative


def test_the_seed_alone_decides_the_cases():
    # This process has loaded many modules, and the other few.
    search = Search(name="", strategy=st.integers(0, 10**6), measure=lambda n: Sides(n, 1e7))
    program = (
        "from hypothesis import strategies as st\n"
        "from theory_checks.checker.search import Search, Sides, explore\n"
        "s = Search(name='', strategy=st.integers(0, 10**6), measure=lambda n: Sides(n, 1e7))\n"
        "print(explore(s, 5, 3).ratios)"
    )
    other = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert other.stdout.strip() == str(explore(search, 5, 3).ratios)
    assert explore(search, 5, 3).ratios != explore(search, 5, 4).ratios


def test_a_substitute_reaches_every_importer_and_is_taken_back():
    k = model_free.ModelFreeConstants(C=1, alpha=0.5, c_d=1, L_J=0, horizon=1, delta=1 / math.e)
    record = Partition.record
    with pytest.raises(KeyError), substituted({constants.log_term: lambda *_: 9, record: max}):
        assert model_free.diameter(1, 0, k) == 2 * (3 + 1)
        assert Partition.record(2, 3) == 3
        raise KeyError
    assert model_free.diameter(1, 0, k) == pytest.approx(2 * (1 + 1))
    assert Partition.record is record


@pytest.mark.parametrize(
    ("claim", "function"),
    [
        ("4.5", constants.c_k_b),
        ("regret-sum-mf.2", constants.d_eff_f),
        ("regret-sum-mb.2", constants.gap_levels),
        ("regret-sum-mb.3", constants.d_eff_b),
    ],
)
def test_check_only_warns_of_a_function_that_a_release_listed(claim, function):
    with pytest.warns(UserWarning, match=f"never calls {function.__name__}") as caught:
        [finding] = check(claim, using={function: lambda *_: 0})
    assert (finding.id, caught[0].filename) == (claim, __file__)


def test_check_refuses_what_would_test_nothing():
    with pytest.raises(InvalidInputError, match=r"I\.5 never calls diameter"):
        check("I.5", using={model_free.diameter: lambda *_: 0})
    with pytest.raises(InvalidInputError, match="not a function or method of pzrl_ref"):
        check("I.5", using={(lambda: 0): lambda: 1})
    with pytest.raises(InvalidInputError, match="did you mean mf-optimism"):
        check("mf-optimsm")
    with pytest.raises(InvalidInputError, match="budget must be quick or deep"):
        check("I.5", budget="slow")
