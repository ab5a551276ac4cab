"""Every claim of the registry, as a seeded Hypothesis property."""

import os
import sys
from dataclasses import replace

import pytest

from pzrl_ref.markov import span
from theory_checks.checker.claim import Verdict
from theory_checks.checker.search import explore
from theory_checks.checker.substitution import afresh, substituted
from theory_checks.checker.verdicts import judge
from theory_checks.paper.registry import all_claims, with_corrections

SEED = int(os.environ.get("PZRL_SEED", "0"))
CLAIMS = {claim.id: claim for claim in with_corrections()}
PROVED = [c for c in CLAIMS.values() if c.recorded is Verdict.PROVED and c.searches]


@pytest.mark.parametrize("claim_id", CLAIMS)
def test_verdict_is_the_recorded_one_and_each_control_falls(claim_id):
    claim = CLAIMS[claim_id]
    finding = judge(replace(claim, correction=None), seed=SEED)
    assert not finding.changed, (finding.verdict, finding.reason, finding.suspect)
    if finding.verdict in (Verdict.SUPPORTED, Verdict.PROVED) and claim.searches:
        assert finding.controls
        assert [control.description for control in finding.controls if not control.refuted] == []
        assert finding.informative >= 20


@pytest.mark.parametrize("claim", all_claims(), ids=lambda claim: claim.id)
def test_an_erratum_has_a_correction_that_stands(claim):
    if claim.recorded is Verdict.REFUTED:
        assert claim.correction.id == f"{claim.id}.corrected"
        assert claim.correction.recorded in (Verdict.SUPPORTED, Verdict.PROVED)
        assert claim.impact
        assert claim.cause
        assert claim.consequence
    else:
        assert claim.correction is None
    assert bool(claim.reason) == (claim.recorded is Verdict.INCONCLUSIVE)


@pytest.mark.parametrize("claim", PROVED, ids=lambda claim: claim.id)
def test_the_search_of_a_proved_claim_runs_the_code_that_it_lists(claim):
    called = set()
    with substituted({span: span}):  # which empties the caches
        searches = [replace(s, examples=afresh(s.examples[:2]), cases=1) for s in claim.searches]
        sys.setprofile(lambda frame, *_: called.add(frame.f_code))
        try:
            for search in searches:
                explore(search, 1, SEED)
        finally:
            sys.setprofile(None)
    names = {code.co_qualname for code in called if "pzrl_ref" in code.co_filename}
    names |= {name.partition(".")[0] for name in names}
    assert claim.code
    assert [item.__qualname__ for item in claim.code if item.__qualname__ not in names] == []
