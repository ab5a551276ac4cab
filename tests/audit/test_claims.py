"""Every claim of the registry, as a seeded Hypothesis property."""

import os
from dataclasses import replace

import pytest

from theory_checks.checker.claim import Verdict
from theory_checks.checker.verdicts import judge
from theory_checks.paper.registry import all_claims, with_corrections

SEED = int(os.environ.get("PZRL_SEED", "0"))
CLAIMS = {claim.id: claim for claim in with_corrections()}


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
