"""The registry as a whole, and what `audit` and `explain` print and write."""

import json
import re
import shutil
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

from pzrl_ref import markov
from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.verdicts import judge
from theory_checks.cli import audit_report
from theory_checks.paper import causes
from theory_checks.paper.dependencies import dependents, in_proof_order, uses
from theory_checks.paper.registry import (
    all_causes,
    all_claims,
    select,
    statement_of,
    statements,
    with_corrections,
)
from theory_checks.report import manual, pictures, typesetting
from theory_checks.report.answer import answers, errata_by_cause, story
from theory_checks.report.paper_page import paper_page
from theory_checks.report.source import source
from theory_checks.report.summary import headline
from theory_checks.testing import substituted

ROOT = Path(__file__).parents[2]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.ids |= {value for name, value in attrs if name == "id"}
        self.links |= {value for name, value in attrs if name in ("href", "src")}

    def handle_data(self, data):
        self.text += data


def test_the_registry_holds_each_statement_once():
    assert len({claim.id for claim in with_corrections()}) == len(with_corrections())
    for claim in with_corrections():
        assert claim.kind == statements()[statement_of(claim.id)], claim.id
        assert claim.kind != "in-text" or claim.place, claim.id
        assert set(map(statement_of, claim.uses)) <= statements().keys(), claim.id
    assert len({statement_of(claim.id) for claim in all_claims() if claim.reason}) <= 10


def test_numbers_come_in_their_order_then_names_then_our_own():
    some = ["4.1", "A.9", "A.10", "I.7", "bias-formula", "radius-bound", "corrected-mf"]
    assert [name for name in statements() if name in some] == some


def test_a_new_claim_needs_no_other_entry_and_breaks_no_other(pzrl, monkeypatch):
    new = Claim(id="Z.1.i", title="New", statement="It is new.", uses=("B.4", "unheard-of"))
    monkeypatch.setattr(causes, "CLAIMS", (new,), raising=False)
    with substituted({markov.span: markov.span}):  # which empties the caches, before and after
        assert "It is new." in pzrl("explain", "Z.1").out
        assert "Z.1" in pzrl("explain", "B.4").out


def test_an_id_selects_its_parts_and_no_neighbour():
    assert [claim.id for claim in select(["4.1", "b.4", "4.1.i"])] == ["4.1.i", "4.1.ii", "B.4"]
    assert statement_of("A.10") == "A.10"


def test_an_erratum_reaches_the_proofs_that_rest_on_it():
    order = in_proof_order()
    assert all(
        order.index(used) < order.index(user) for user in statements() for used in uses()[user]
    )
    assert {"D.1", "G.1", "E.1", "4.2", "4.5"} <= set(dependents("B.4"))
    assert "B.6" not in dependents("B.4")
    assert "G.2" in dependents("packing-covering.i")
    assert dependents("packing-covering.ii") == []


def test_a_statement_counts_under_its_weakest_part():
    verdicts = {"4.1.i": Verdict.PROVED, "4.1.ii": Verdict.REFUTED, "B.6": Verdict.SUPPORTED}
    assert headline(verdicts) == "2 statements: 1 supported, 1 refuted"


def test_the_manual_and_the_readme_are_current():
    assert (ROOT / "docs" / "audit.md").read_text(encoding="utf-8") == manual.markdown()
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert readme == manual.readme(readme)
    assert "Theorem 4.5" in readme


def test_remarks_and_our_own_guarantees_are_not_counted():
    verdicts = {claim.id: Verdict.REFUTED for claim in select(["covering-invariance.2"])}
    verdicts |= {"I.6": Verdict.PROVED, "corrected-mf": Verdict.PROVED}
    assert headline(verdicts) == "1 statement: 1 proved"


def test_the_answer_follows_the_verdicts():
    recorded = {claim.id: claim.recorded for claim in all_claims()}
    lipschitz, model_free, model_based = answers(recorded)
    assert lipschitz.finding.endswith("holds.")
    assert "Coq proves" in lipschitz.detail
    assert "Coq" not in answers(recorded | {"4.5": Verdict.SUPPORTED})[2].detail
    assert not re.search(r"[A-I]\.\d|_", lipschitz.detail + model_free.detail + model_based.detail)
    assert "false as written" in answers(recorded | {"4.1.ii": Verdict.REFUTED})[0].finding
    assert answers({"4.1.i": Verdict.PROVED}) == []


def test_every_erratum_folds_under_a_cause_and_the_most_serious_comes_first():
    errata = errata_by_cause({claim.id: claim.recorded for claim in all_claims()})
    folded = sorted(claim.id for each in errata for claim in each.claims)
    assert folded == sorted(c.id for c in all_claims() if c.correction and not c.published)
    assert (errata[0].cause.id, errata[-1].cause.id) == ("divided-diameter", "slips")
    assert [len(story(each.cause)) for each in errata] == [5] * (len(errata) - 1) + [0]


def test_every_formula_is_typeset():
    typeset = [typesetting.formula(claim.formula) for claim in with_corrections() if claim.formula]
    typeset += [typesetting.paragraphs(text) for cause in all_causes() for _, text in story(cause)]
    for html in typeset:
        assert not re.search(r"[\\$]", Page(html).text), html  # a command that was not understood
    assert typesetting.inline("a < $x^2$").startswith("a &lt; <math")


def test_a_ratio_above_one_is_drawn_beyond_the_bound():
    bars = re.findall(r'class="(\w+)" x="(\d+)"', pictures.tightness_plot([-3, 0.52, 1, 1.02, 9]))
    assert bars == [("supported", x) for x in ("0", "100", "190")] + [
        ("refuted", x) for x in ("200", "290")
    ]


def test_json_has_the_documented_shape_whatever_the_workers(pzrl):
    alone, shared = (pzrl("audit", "B.4", "I.5", "--json", "--jobs", jobs) for jobs in (1, 2))
    assert (alone.status, alone.json["schema"], alone.out) == (0, 1, shared.out)
    erratum, proved = alone.json["claims"]
    assert (erratum["verdict"], proved["verdict"]) == ("refuted", "proved")
    assert (erratum["counterexample"]["left"], erratum["counterexample"]["right"]) == ("2", "1")
    assert erratum["correction"].keys() == erratum.keys()
    assert 0.9 < erratum["correction"]["tightness"] < 1 + 1e-9
    assert proved["counterexample"] is proved["correction"] is None


def test_json_says_what_each_verdict_rests_on(pzrl):
    document = pzrl("explain", "B.4", "--json").json
    [erratum] = document["claims"]
    assert (erratum["basis"], erratum["cause"]) == ("coq", document["causes"][0]["id"])
    assert {"theorem", "scope"} <= erratum["correction"]["formal"].keys()
    assert {control["refuted"] for control in erratum["correction"]["controls"]} == {True}
    assert "Coq was not run" in document["proofs"]


def line_at(place):
    path, line = place.split(":")
    return (ROOT / path).read_text(encoding="utf-8").splitlines()[int(line) - 1].strip()


def test_json_lists_the_hypotheses_and_where_each_part_lives(pzrl):
    [erratum] = pzrl("explain", "B.4", "--json").json["claims"]
    assert "Assumption 2.2" in erratum["hypotheses"][0]
    starts = ['id="B.4",', "def bias_span(", "def span_exceeds(", "def test_lemma_B_4_as_printed_"]
    for place, start in zip(erratum["source"], starts, strict=False):
        assert line_at(place).startswith(start)
    lines = list(map(line_at, source(select(["B.4.corrected"])[0])))
    assert lines[0] == 'id="B.4.corrected",'
    assert lines[-2].startswith("def test_lemma_B_4_corrected_")
    assert lines[-1].startswith("Definition B_4_corrected ")


def test_every_part_of_every_claim_is_found():
    for claim in with_corrections():
        expected = {
            "claim": True,
            "measure": claim.searches,
            "certificate": any(search.certify for search in claim.searches),
            "Coq statement": claim.formal,
        }
        assert {part for part in expected if expected[part]} <= set(source(claim).values()), (
            claim.id
        )
        assert not claim.formal or claim.hypotheses, claim.id


def test_an_installed_package_lists_no_property_test(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/properties", tmp_path / "tests/properties")  # another package's
    monkeypatch.setattr("theory_checks.report.source.ROOT", tmp_path)
    assert "property test" not in source(select(["B.4"])[0]).values()


def test_the_default_view_fits_a_screen(capsys, monkeypatch):
    monkeypatch.setattr("theory_checks.cli.output._WIDTH_OF_A_PIPE", 80)
    audit_report._print_answer({claim.id: claim.recorded for claim in all_claims()})
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("Theorem 4.1")
    assert len(lines) <= 18  # and five for the count, the record of the proofs and a hint


def test_a_changed_verdict_exits_1(pzrl):
    with substituted({markov.total_variation: lambda p, q: 0.0}):
        outcome = pzrl("audit", "I.6")
    assert outcome.status == 1
    assert "changed: I.6 is violated" in outcome.err


def test_explain_shows_statement_code_evidence_and_correction(pzrl):
    out = pzrl("explain", "B.4").out
    for text in ("(refuted)", "[[3/4, 1/4], [1/4, 3/4]]", "pzrl_ref.markov", "B.4.corrected"):
        assert text in out
    assert pzrl("explain", "B.5").status == 2


def test_the_page_is_self_contained(pzrl, tmp_path):
    assert pzrl("audit", "B.4", "--html", tmp_path / "audit.html").status == 0
    page = Page((tmp_path / "audit.html").read_text(encoding="utf-8"))
    assert {link.removeprefix("#") for link in page.links} <= page.ids
    assert {"B.4", "B.4.corrected", "dependencies"} <= page.ids
    assert "svg" in page.tags
    assert not {"script", "link", "img"} & page.tags


def test_text_in_the_page_stays_text():
    [claim] = select(["I.5"])
    page = Page(paper_page([replace(claim, title="<b>&</b>")], [judge(claim)], "quick", 0))
    assert "<b>&</b>" in page.text


def test_names_from_a_users_file_stay_text(pzrl, tmp_path):
    model = json.loads((ROOT / "examples" / "machine.json").read_text(encoding="utf-8"))
    model["actions"] = ["<script>x</script>", "[bold]\x1b[2J"]
    path, html = tmp_path / "<i>.json", tmp_path / "mine.html"
    path.write_text(json.dumps(model))
    outcome = pzrl("audit", "B.4", "bias-formula", "--mdp", path, "--html", html)
    page = Page(html.read_text(encoding="utf-8"))
    assert outcome.status == 0
    assert "<script>x</script>" in page.text
    assert not {"script", "i"} & page.tags
    assert "[bold]" in outcome.out
    assert "\x1b" not in outcome.out + page.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("Z.9", "no claim has the id"),
        ("--html missing/a.html", "cannot write"),
        ("--html kept.html --mdp absent.json", "absent.json"),
        ("--html kept.html --mdp kept.html", "would overwrite"),
        ("--layout sas", "--mdp"),
    ],
)
def test_bad_input_exits_2_and_leaves_files_alone(pzrl, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    Path("kept.html").write_text("kept")
    outcome = pzrl("audit", *options.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept.html", "kept")]
