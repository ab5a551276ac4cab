"""A file is read in one way, or refused in the terms of the form that it most nearly has."""

import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats import read_mdp

SAMPLES = Path(__file__).parent / "samples"
BOTH_WAYS = SAMPLES / "two-edges-no-heading.csv"
P = [[0.75, 0.25], [0.5, 0.5]]


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "model").write_text(text, encoding="utf-8")
        return read_mdp(tmp_path / "model", **options)

    return run


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("row-below-header.csv", {"sun": 2 / 3, "rain": 1 / 3}),
        ("letters-a-to-z.csv", dict.fromkeys("abcdefghijklmnopqrstuvwxyz", 1 / 26)),
        # By the tree theorem, the weights are 0.18125, 0.1375 and 0.105.
        ("matrix-with-index-column.csv", {"sun": 145 / 339, "cloud": 110 / 339, "rain": 84 / 339}),
        ("edges-pandas-default-heading.csv", {"0": 2 / 3, "1": 1 / 3}),
    ],
)
def test_the_law_of_a_sample(pzrl, name, law):
    result = pzrl("inspect", SAMPLES / name, "--json").json
    assert dict(zip(result["states"], result["stationary"], strict=True)) == approx(law)


def test_sp_is_the_next_state(pzrl):
    gains = pzrl("inspect", SAMPLES / "heading-sp.csv", "--json").json["optimal_gain_by_state"]
    assert gains == approx([301 / 310, 301 / 310, 301 / 620, 0])


def test_a_point_that_may_separate_thousands_is_noted(pzrl, read):
    outcome = pzrl("inspect", SAMPLES / "costs-point-for-thousands.csv", "--json")
    assert outcome.json["optimal_gain"] == 1.25
    assert "1.250 was read as 1.25; if its point separates thousands, write 1250" in outcome.err
    assert "write 1250" in read(";a;cost\na;1;1.250\n").notes[0]
    assert read(";a;b;cost\na;0.5;0.5;1.250\nb;1;0;2\n").notes == ()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("printed-crosstab.txt", "'exit' has a column but no row"),
        ("crosstab-exit-column.csv", "'churn' has a column but no row"),
        ("crosstab-shifted-numbers.csv", "'4' has a column but no row"),
        ("sir-without-r-row.csv", "'R' has a column but no row"),
        ("absorbing-row-left-out.csv", "'3' has a column but no row"),
        ("counts-3x3.csv", "if these are counts"),
        ("generator.csv", "are the rates Q of a chain in continuous time. Give I + Q / c"),
        ("edges-unknown-heading.csv", "names are not all known: among 'before_id', 'after_id'"),
        ("two-edges-no-heading.csv", "rows (--format matrix), or as rows of state, next_state"),
    ],
)
def test_the_refusal_of_a_sample(pzrl, name, message):
    outcome = pzrl("inspect", SAMPLES / name)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(("form", "law"), [("matrix", [0, 1]), ("table", [1, 0])])
def test_format_settles_it(pzrl, form, law):
    assert pzrl("inspect", BOTH_WAYS, "--format", form, "--json").json["stationary"] == law


def test_format_is_checked_and_overrules_the_look_of_a_file(read):
    assert read("0,1,1\n1,0,1\n1,1,0\n", format="table").mdp.P[:, 0].tolist() == [[0, 1], [1, 0]]
    with pytest.raises(InvalidInputError, match="format must be matrix or table, not 'csv'"):
        read("1,0\n0,1\n", format="csv")


@pytest.mark.parametrize(
    "command",
    [
        "audit B.4 --mdp {file}",
        "run --env {file} --algo ucrl2 --horizon 5",
        "compare --env {file} --out {out} --algos ucrl2 --runs 1 --horizon 5 --jobs 1",
        "tune {file} --out {out} --algos ucrl2 --candidates 1 --seeds 1 --horizon 5 --jobs 1",
    ],
)
def test_each_command_hands_the_format_on(pzrl, tmp_path, command):
    words = [word.format(file=SAMPLES / "costs.csv", out=tmp_path) for word in command.split()]
    outcome = pzrl(*words, "--format", "matrix")
    assert (outcome.status, "costs.csv" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "states"),
    [
        (",RAIN,Sun\nsun,0.25,0.75\nrain,0.5,0.5\n", "sun rain"),
        ("row_0,2.00,01\n1,0.25,0.75\n2,0.5,0.5\n", "1 2"),
        (",nextRain,nextSun\nsun,0.25,0.75\nrain,0.5,0.5\n", "sun rain"),
        (",P(b|s),P(a|s)\na,0.25,0.75\nb,0.5,0.5\n", "a b"),
        (",to_b,to_a\nfrom_a,0.25,0.75\nfrom_b,0.5,0.5\n", "from_a from_b"),
        ("from,State 2,State 1\n1,0.25,0.75\n2,0.5,0.5\n", "1 2"),
        ("0,2,1\n1,0.25,0.75\n2,0.5,0.5\n", "1 2"),
        ("1    b    a\n0\na  0.25  0.75\nb  0.5  0.5\n", "a b"),
        ("next state  2  1\nthis state\n1  0.25  0.75\n2  0.5  0.5\n", "1 2"),
        ("Weather, 2026\n,b,a\na,0.25,0.75\nb,0.5,0.5\n", "a b"),
        (",Unnamed: 0,b,a\n0,a,0.25,0.75\n1,b,0.5,0.5\n", "a b"),
        ("     [,1] [,2]\n[1,] 0.75 0.25\n[2,] 0.50 0.50\n", "[1,] [2,]"),
        (",0,1\na,0.75,0.25\nb,0.5,0.5\n", "a b"),
        (",1,2\n0,0.75,0.25\n1,0.5,0.5\n", "0 1"),
        (",10,20\n0,0.75,0.25\n1,0.5,0.5\n", "10 20"),
        ('"V1" "V2" "V3"\n"1" 1 1 0.75\n"2" 1 2 0.25\n"3" 2 1 0.5\n"4" 2 2 0.5\n', "1 2"),
        ("# a b\na 0.75 0.25\nb 0.5 0.5\n", "a b"),
        ("# to from p\n0 0 .75\n1 0 .25\n0 1 .5\n1 1 .5\n", "0 1"),
        (",,To,\n,,b,a\nFrom,a,0.25,0.75\n,b,0.5,0.5\n", "a b"),
        (",NA.,X1\n1,0.25,0.75\nNA,0.5,0.5\n", "1 NA"),
        (f"note,i,j,p\n{'long ' * 50},0,0,.75\n,0,1,.25\n,1,0,.5\n,1,1,.5\n", "0 1"),
        (f"Title,{'long ' * 50}\n,b,a\na,0.25,0.75\nb,0.5,0.5\n", "a b"),
        ("Chance p from a state to the next\ns,sp,p\n0,0,.75\n0,1,.25\n1,0,.5\n1,1,.5\n", "0 1"),
    ],
    ids=itertools.count(),
)
def test_labels_are_matched(read, text, states):
    mdp, _ = read(text)
    assert (mdp.P[:, 0].tolist(), mdp.states) == (P, tuple(states.split()))


@pytest.mark.parametrize(
    ("text", "chain"),
    [
        ("1,0\n0,1\n", [[1, 0], [0, 1]]),
        ("0,1\n0,1\n1,0\n", [[0, 1], [1, 0]]),
        ("0,1,1\n1,2,1\n2,0,1\n", [[0, 1, 0], [0, 0, 1], [1, 0, 0]]),
        ("from,to,p\n0,0,1\n1,0,1\n", [[1, 0], [1, 0]]),
        (",index,END,b,x\n0,END,0,1,0\n1,b,0,1,0\n2,x,0,1,0\n", [[0, 1, 0]] * 3),
        ("a,b,reward\n0,1,0\n1,0,1\n", [[0, 1], [1, 0]]),
        ("s,j,p\n0,0.5,0.5\n1,0,0\n0,1,0\n", [[0, 0.5, 0.5], [1, 0, 0], [0, 1, 0]]),
    ],
    ids=itertools.count(),
)
def test_zeros_and_ones_that_could_be_labels(read, text, chain):
    assert read(text).mdp.P[:, 0].tolist() == chain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",x,y\na,0.75,0.25\nb,0.5,0.5\n", "'x' has a column but no row"),
        ("row_0,1,2\n0,0.75,0.25\n1,0.5,0.5\n", "'2' has a column but no row"),
        (",Next 2,Next 3\n1,0.75,0.25\n2,0.5,0.5\n", "'Next 3' has a column but no row"),
        (",A,B-\nA,0.75,0.25\nB+,0.5,0.5\n", "'B-' has a column but no row"),
        (",21,22\n11,0.75,0.25\n12,0.5,0.5\n", "'21' has a column but no row"),
        (",a,b,c\na,0.5,0.5,0\nb,0.33,0.33,0.33\n", "'c' has a column but no row"),
        (",s1,s0\n0,0.75,0.25\n1,0.5,0.5\n", "the labels are ambiguous"),
        ("b,a\na 0.25 0.75\nb 0.5 0.5\n", "line 1 may be the header"),
        ("Weather\n# b a\na 0.25 0.75\nb 0.5 0.5\n", "line 2 may be the header"),
        ("from;Next B;Next A\n\na\t0.25\t0.75\nb\t0.5\t0.5\n", "line 1 may be the header"),
        ("a,b,state\n0.75,0.25,a\n0.5,0.5,b\n", "each after its label"),
        (",cost,a,b\na,3,0.75,0.25\nb,4,0.5,0.5\n", "one of rewards or costs last"),
        ("     so so  bad\nso so 0.75 0.25\nbad 0.5 0.5\n", "quotes round a label with a space"),
        ("from to p\nso so bad 1\n", "quotes round a cell with a space"),
        ("row_0,a,b\na,0.75,0.25\nb,0.5,0.5\nAll,0.6,0.4\n", "the row 'All' holds totals"),
        ("a,b,c\n0,1,0\n1,0,1\n", "ambiguous: it reads as a matrix with labels on its columns"),
        (",b,a\n,1,2\na,0.25,0.75\nb,0.5,0.5\n", "line 2: the row has no label"),
        (",gone,X0\n0,0.75,0.25\n1,0.5,0.5\n", "'gone' has a column but no row"),
        ("from gone 2\n2    1.0  0.0\n10     0    1\n", "'gone' has a column but no row"),
        ("NA,0.2,0.3\n0.1,0.6,0.3\n0.2,0,0.8\n", "line 1: state 0, action 0: the probability of"),
        ("a,0\nb,1\n", "but no row"),
        ("from,to,p\n1,0,1\n2,0,1\n", "state 0 has no transitions"),
        ("from,to,p\na,a,-1\na,b,1\nb,b,0\n", "the rates Q"),
        ("[[-1, 1], [2, -2]]", "the rates Q"),
        ("u,v,w\na,b,1\nb,a,1\n", "names are not all known"),
    ],
    ids=itertools.count(),
)
def test_nothing_is_guessed(read, text, message):
    with pytest.raises(InvalidInputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("plan,b,a\n0,0.75,0.25\n1,0.5,0.5\n", "matched in order: the column 'a' is the row '1'"),
        ("1,0\n0.75,0.25\n0.5,0.5\n", "the first row was read as the names"),
        ("reward,state,a,b\n3,a,0.75,0.25\n4,b,0.5,0.5\n", "ignored the column 'reward'"),
    ],
    ids=itertools.count(),
)
def test_what_was_assumed_is_noted(read, text, note):
    mdp, [given] = read(text)
    assert (mdp.P[:, 0].tolist(), note in given) == (P, True)


def test_a_refusal_keeps_to_the_format_that_was_asked_for(read):
    with pytest.raises(InvalidInputError, match="found no model: a table needs a heading"):
        read("0,1\n1,0\n", format="table")


def test_a_matrix_may_be_taller_than_the_rows_that_show_its_form(read):
    names = [f"state {s}" for s in range(250)]
    rows = [[name, *["0"] * s, "1", *["0"] * (249 - s)] for s, name in enumerate(names)]
    text = "".join("  ".join(row) + "\n" for row in [names[::-1], *rows])
    assert read(text).mdp.P[:, 0].tolist() == np.eye(250)[::-1].tolist()


def test_a_start_that_is_a_date_is_ignored_with_a_note(pzrl):
    outcome = pzrl("inspect", SAMPLES / "start-is-a-date.json")
    assert (outcome.status, "ignored the field 'start'" in outcome.err) == (0, True)


@pytest.mark.parametrize("model", [{"P": [[[1]]], "R": [7]}, {"P": {"0": {"0": [[1, 0, 7]]}}}])
@pytest.mark.parametrize("key", ["start", "cost", "rewards", "c", "t", "matrix", "data"])
def test_an_unrelated_key_is_ignored_with_a_note(read, model, key):
    for value in ("noon", [1, 2, 3], {"by": "me"}):
        mdp, [note] = read(json.dumps(model | {key: value}))
        assert (mdp.R.tolist(), "ignored the field" in note) == ([[7]], True)


@pytest.mark.parametrize(
    "others",
    [
        {"start": np.datetime64("2024-01-01")},
        {"start": np.arange(3.0)},
        {"format": "v1", "shape": [1], "data": [1]},
    ],
)
def test_so_is_an_unrelated_array(tmp_path, others):
    np.savez(tmp_path / "model.npz", P=[[[1]]], R=[7], **others)
    mdp, [note] = read_mdp(tmp_path / "model.npz")
    assert (mdp.R.tolist(), "ignored the field" in note) == ([[7]], True)
