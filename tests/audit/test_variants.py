"""Controls, the basis of a verdict, and `check` with a user's functions."""

import math
import sys
import threading
from dataclasses import replace
from types import ModuleType

import pytest
from hypothesis import strategies as st
from hypothesis.internal.conjecture import providers

from pzrl_ref import markov, model_free
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.policies import size
from theory_checks.checker.claim import Basis, Formal
from theory_checks.checker.derivation import Proof, Step
from theory_checks.checker.verdicts import judge
from theory_checks.strategies import CertifiedMixture
from theory_checks.testing import Claim, Control, Search, Sides, Verdict, check, substituted

K = model_free.ModelFreeConstants(C=1, alpha=0.5, c_d=1, L_J=0, horizon=1, delta=1 / math.e)


def toy(*controls, bound=9, **fields):
    search = Search(
        name="digits",
        strategy=st.integers(0, 9),
        measure=lambda n: Sides(markov.span([0, n]), bound),
        controls=controls,
    )
    return Claim(id="toy", title="", statement="", searches=(search,), **fields)


FALLS = Control("twice the span", using={markov.span: lambda v: 2 * markov.span(v)})
SURVIVES = Control("true of digits", lambda n: Sides(n, 9.5))
BROKEN = Control("not a number", lambda n: Sides(math.nan, 9))
WHOLE = Formal("toy_theorem", "digits", whole=True)


@pytest.mark.parametrize(
    ("claim", "verdict", "basis"),
    [
        (toy(FALLS), "supported", "search"),
        (toy(FALLS, SURVIVES), "inconclusive", "search"),
        (toy(BROKEN), "inconclusive", "search"),
        (toy(proof=lambda: Proof((Step("", True),))), "proved", "sympy"),
        (toy(proof=lambda: Proof((Step("", True),), argued=True)), "supported", "argument"),
        (toy(formal=WHOLE), "proved", "coq"),
        (toy(formal=replace(WHOLE, whole=False)), "supported", "search"),
        (toy(formal=WHOLE, bound=5), "inconclusive", "search"),
    ],
)
def test_a_verdict_says_what_it_rests_on(claim, verdict, basis):
    finding = judge(claim)
    assert (finding.verdict, finding.basis) == (verdict, basis)


def test_a_control_works_within_a_users_substitution():
    with substituted({markov.span: lambda v: 0}):
        assert [control.refuted for control in judge(toy(FALLS)).controls] == [False]
    assert [control.refuted for control in judge(toy(FALLS)).controls] == [True]


def test_a_variant_may_call_what_it_replaces_by_any_route(monkeypatch):
    module = ModuleType("pzrl_ref_extras")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    exec(
        "from pzrl_ref.model_free import diameter\ndef half(*a): return diameter(*a) / 2",
        vars(module),
    )
    for half in (module.half, lambda *given: model_free.diameter(*given) / 2):
        with substituted({model_free.diameter: half}):
            assert model_free.index(0, 1, 0, K) == 2 * (1 + 1) / 2


def test_overlapping_checks_leave_hypothesis_as_it_was():
    before = (providers._get_local_constants, providers.CONSTANTS_CACHE, markov.span)
    first_is_in, second_is_in, first_is_out = (threading.Event() for _ in range(3))

    def overlapping(entered, other):
        def measure(n):
            entered.set()
            other.wait(0.3)
            return Sides(0, 1)

        claim = toy()
        check(replace(claim, searches=(Search(name="", strategy=st.just(0), measure=measure),)))

    first = threading.Thread(target=overlapping, args=(first_is_in, second_is_in))
    second = threading.Thread(target=overlapping, args=(second_is_in, first_is_out))
    first.start()
    first_is_in.wait()
    second.start()
    first.join()
    first_is_out.set()
    second.join()
    assert second_is_in.is_set()
    assert before == (providers._get_local_constants, providers.CONSTANTS_CACHE, markov.span)


def scaled(factor):
    return {model_free.diameter: lambda *given: factor * model_free.diameter(*given)}


def test_a_slightly_tighter_diameter_passes_and_is_not_called_proved():
    [finding] = check("mf-optimism", using=scaled(0.99))
    assert (finding.correction.verdict, finding.correction.basis) == (
        Verdict.SUPPORTED,
        Basis.SEARCH,
    )


def test_a_far_tighter_diameter_breaks_the_theorem():
    with pytest.raises(AssertionError, match=r'Your variant breaks this: 4\.2 .* the search "'):
        check("4.2", using=scaled(0.01))


def test_a_sound_variant_may_leave_the_papers_proof():
    roomier = {model_free.index: lambda *given: model_free.index(*given) + 0.25}
    with pytest.raises(AssertionError, match=r"no longer covers .* mf-index-bound\.corrected"):
        check("mf-index-bound", using=roomier)


def test_an_erratum_that_disappears_is_no_failure():
    [finding] = check("B.4", using={markov.bias: lambda P, r: markov.bias(P, r) / 2})
    assert (finding.verdict, finding.correction.verdict) == (Verdict.SUPPORTED, Verdict.SUPPORTED)


def test_a_cached_property_of_an_example_neither_keeps_nor_hides_a_substitute():
    mixture = CertifiedMixture(((1.0,),), (((1.0,),),), ((0.0, 1.0),), ((0.0,),))  # r = a
    search = Search(
        name="",
        strategy=st.none(),
        measure=lambda m: m and Sides.equal(m.constants.L_r, 1),
        examples=(mixture,),
    )
    claim, faulty = replace(toy(), searches=(search,)), {mixture_constants.L_r: lambda mdp: 7}
    with substituted(faulty):
        assert mixture.constants.L_r == 7
    assert check(claim)[0].verdict is Verdict.SUPPORTED
    with pytest.raises(AssertionError, match="left 7"):
        check(claim, using=faulty)


def test_a_part_that_stands_on_its_proof_alone_has_nothing_against_a_variant():
    same = {size.covering_number: lambda *given: size.covering_number(*given)}
    [finding] = check("4.8", using=same)
    assert finding.correction.cases == 0
