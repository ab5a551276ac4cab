"""Files as people save them: the same model, or a refusal that names the cause."""

import codecs
import io
import itertools
import json
import math
import pickle
import re
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats import read_mdp, to_mdp
from theory_checks.formats.mdp.numerals import decimal_mark, parse_number

HEAD = "state,action,next_state,probability,reward\n"
CSV = HEAD + "né,go,vieux,0.25,-1.5\nné,go,né,0.75,2.5\nvieux,go,né,1,4\n"
P, R, STATES = [[[0.75, 0.25]], [[1, 0]]], [[1.5], [4]], ("né", "vieux")
JSON = json.dumps({"P": P, "R": R, "states": STATES}, ensure_ascii=False, indent=1)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def run(content, **options):
        path = folder / "model"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mdp(path, **options)

    folder = tmp_path_factory.mktemp("models")
    return run


def npz(**arrays):
    np.savez_compressed(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


def each_line(change):
    return "".join(change(i, line) + "\n" for i, line in enumerate(CSV.splitlines()))


ENCODED = [
    *(
        text.encode(encoding)
        for text in (CSV, JSON)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    ),
    codecs.BOM_UTF16_BE + CSV.encode("utf-16-be"),
]
RETYPED = [
    *(CSV.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n,,,,\n", ",,\n", "\n \n")),
    *(CSV.replace(",", separator) for separator in (";", "\t", "|", " , ", "   ")),
    CSV.rstrip(),
    CSV.replace(",", ";").replace(".", ","),
    re.sub(r"(-?\d)\.(\d+)", r'"\1,\2"', CSV),
    re.sub(r"[^,\n]+", r'"\g<0>"', CSV),
    CSV.replace("0.25", "25%").replace("0.75", "3/4"),
    HEAD.replace("ity", "ity (%)") + "né,go,vieux,25,-1.5\nné,go,né,75,2.5\nvieux,go,né,100,4",
    CSV.replace(HEAD, " STATE ,Action,Next State,Probability,Reward (€)\n"),
    CSV.replace(HEAD, "from,a,to,prob,r\n"),
    CSV.replace(HEAD, "s,a,s',p,r\n"),
    CSV.replace("vieux,go", HEAD + "vieux,go"),
    CSV.replace("vieux,go", "# checked\nvieux,go"),
    CSV + "# vieux,cheat,vieux,1,9\n",
    CSV.replace("né", unicodedata.normalize("NFD", "né"), 1),
    CSV + "vieux,go,vieux,0,\n",
    "sep=,\nA model; of wear, 2026\n\n" + CSV,
    each_line(lambda i, line: ",".join(line.split(",")[::-1])),
    each_line(lambda i, line: f"{i or ''},{line}"),
    each_line(lambda i, line: f"{line},comment"),
    JSON.replace('"P"', '" q "').replace("0.25", '"1/4"').replace('"R"', '"beta": 0.9, "r"'),
    npz(P=P, R=R, states=STATES, schema=1),
    npz(P=np.float32(P).swapaxes(0, 1), R=[1.5, 4], states=np.strings.encode(STATES), layout="ass"),
    npz(Q=np.reshape(P, (2, 2)), R=[1.5, 4], s_indices=[0, 1], a_indices=[0, 0], states=STATES),
]


@pytest.mark.parametrize("content", ENCODED + RETYPED, ids=itertools.count())
def test_the_same_model_however_it_is_saved(read, content):
    mdp, _ = read(content)
    assert (mdp.P.tolist(), mdp.R.tolist(), mdp.states) == (P, R, STATES)


def test_another_code_page_is_noted_and_can_be_stated(read):
    content = CSV.replace("né", "новый").encode("cp1251")
    assert "Windows-1252" in read(content).notes[0]
    assert read(content, encoding="cp1251").mdp.states == ("новый", "vieux")


def test_a_name_that_could_be_a_comment_is_noted(read):
    mdp, notes = read(HEAD + "#1,go,#1,1,5\n")
    assert mdp.states == ("#1",)
    assert "'#1' was read as a name" in notes[0]


def test_numbered_states_are_put_in_order(read):
    mdp, _ = read(HEAD + "10,1,2.0,1,5\n2,0,10.0,1,7\n")
    assert (mdp.states, mdp.actions) == (("2", "10"), ("0", "1"))
    assert (mdp.R.tolist(), mdp.chain([0, 1]).tolist()) == ([[7, 0], [0, 5]], [[0, 1], [1, 0]])


def test_notes_name_what_was_assumed(read):
    _, notes = read(each_line(lambda i, line: f"{line},cost") + "né,Go,né,1,0,\n")
    assert "'cost'" in notes[0]
    assert "'go' and 'Go' were read as different actions" in notes[1]
    assert notes[2].startswith("state vieux, action Go has no transitions")


@pytest.mark.parametrize("quote", ["", '"'])
def test_lines_are_counted_across_blocks(read, quote):
    rows = [f"{s},go,{t},0.01,{s}\n" for s in range(100) for t in range(100)]
    rows[6000] = f"{quote}60{quote},go,0,0.01,60\n"
    assert read(HEAD + "".join(rows)).mdp.R[:, 0].tolist() == list(range(100))
    with pytest.raises(InvalidInputError, match="lines 3 and 10002 both"):
        read(HEAD + "".join(rows) + rows[1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CSV + "né,go,né,0.1,0\n", "lines 3 and 5 both give state né, action go, next state né"),
        (CSV.replace("0.75", "0.5"), "line 2: state né, action go: the probabilities sum to 0.75"),
        (CSV.replace("0.75", "-0.75"), "line 3: state né, action go: the probability is negative"),
        (CSV.replace("0.75", ""), "line 3: state né, action go: the probability is missing"),
        (CSV.replace("2.5", "NA"), "line 3: state né, action go: the reward is missing"),
        (CSV.replace(",4", ",inf"), "line 4: state vieux, action go: the reward is infinite"),
        (CSV.replace("2.5", "#REF!"), "line 3: state né, action go: the reward '#REF!' is not a"),
        (CSV.replace("vieux,go", ",go"), "line 4: the state is missing"),
        (CSV.replace("0.75", "0,75"), "line 3 has 6 cell(s), but the heading has 5"),
        (CSV.replace("0.25", "0,25").replace(",2.5", ""), "line 2 has 6 cell(s)"),
        (CSV.replace("go,vieux", "go,Vieux"), "'vieux' and 'Vieux' were read as different states"),
        (CSV.replace("probability", "odds"), "no column named probability;"),
        (CSV.replace("reward", "points") + "né,stay,né,1,0", "no column named reward or cost"),
        (CSV.replace("reward", "reward,Reward"), "two columns are named reward"),
        (HEAD + 'a,b,a,1,"1,234"\n', "1,234 is ambiguous"),
        (HEAD, "no transitions"),
        ("", "empty"),
        (JSON[:-1] + ', "R": 0}', "'R' is given twice"),
        (JSON[:-1] + ', "r": 0}', "R is given twice"),
        (JSON[:-1] + ', "schema": 2}', "schema 2 is unknown"),
        (JSON.replace("0.25", "null"), "state né, action 0: the probability of next state vieux"),
        (JSON.replace("0.25", "true"), "P[0][0][1] (state né, action 0, next state vieux): True"),
        (JSON.replace("0.25", "9" * 400), "too large"),
        (JSON.replace("0.25", "9" * 5000), "too many digits"),
        (JSON.replace("0.25", "0.25, 0"), "shape (2, 1, 3)"),
        ('{"P": [[[1]]],\n}', "not valid JSON"),
        ('{"Z": 1}', "the file has 'Z'"),
        ('{"P": [[[1], [1]]]}', "several actions needs R"),
        (npz(P=np.array([None]), R=R), "P is a pickle"),
        (npz(P=np.complex128(P), R=R), "real numbers"),
        (npz(P=P, R=R)[:-30], "damaged"),
        (pickle.dumps(P), "pickles are never loaded"),
        (codecs.BOM_UTF8 + b"\xff", "cannot be decoded"),
    ],
    ids=itertools.count(),
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InvalidInputError, match=re.escape(message)):
        read(content)


def test_a_layout_may_not_contradict_the_file(read):
    with pytest.raises(InvalidInputError, match="the file says layout sas"):
        read(JSON[:-1] + ', "layout": "SAS"}', layout="ass")


@pytest.mark.parametrize(
    ("text", "beside", "value"),
    [
        *[("1 / 8", "", 0.125), ("½", "", 0.5), ("12,5 %", "", 0.125), ("0,125", "", 0.125)],
        *[("−2", "", -2), ("(2.5)", "", -2.5), ("2-", "", -2), ("-$2", "", -2), ("2 €", "", 2)],
        *[("1 234,5", "", 1234.5), ("1.234,5", "", 1234.5), ("1,234.5", "", 1234.5)],
        *[("1'234", "", 1234), ("1,234,567", "", 1234567), ("1,5E-3", "", 0.0015)],
        *[("1,234", "0.5", 1234), ("1,234", "0,5", 1.234), ("1.234", "0,5", 1234)],
        *[("1.234", "", 1.234), ("-inf", "", -math.inf)],
    ],
)
def test_numbers(text, beside, value):
    assert parse_number(text, decimal_mark([text, beside])) == value


def test_a_file_with_both_decimal_marks_leaves_thousands_ambiguous():
    with pytest.raises(InvalidInputError, match="ambiguous"):
        parse_number("1.234", decimal_mark(["0.5", "0,5"]))


def read_or_refused(load):
    try:
        mdp, _ = load()
    except InvalidInputError:
        return
    assert_allclose(mdp.P.sum(axis=2), mdp.available, atol=1e-12)
    assert mdp.P.min() >= 0
    assert np.isfinite(mdp.R).all()


SAMPLES = sorted((Path(__file__).parent / "samples").glob("[a-z]*"))
SEEDS = [path.read_bytes() for path in SAMPLES if path.stat().st_size < 1000]
PIECES = [b"", b",", b";", b'"', b"\n", b"\0", b"[", b"]", b"-", b"%", b"/0", b"null", b"1e999"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_file_is_read_or_cleanly_refused(read, seed):
    rng = np.random.default_rng(seed)
    for _ in range(300):
        originals = SEEDS + ENCODED[:2] + RETYPED[-3:]
        content = originals[rng.integers(len(originals))]
        for at in rng.integers(len(content), size=rng.integers(1, 4)):
            piece = [*PIECES, *[rng.bytes(1)] * 5][rng.integers(len(PIECES) + 5)]
            content = content[:at] + piece + content[at + rng.integers(3) :]
        read_or_refused(lambda content=content: read(content))


SCALARS = st.sampled_from([None, True, 0, 1, -1, 0.5, 10**400, "1/2", "sas", ""]) | st.floats()
VALUES = st.recursive(
    SCALARS | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.integers(0, 1), inner),
    max_leaves=8,
)
MODELS = [
    {"P": P, "R": R},
    {"P": [[1, 0], [0, 1]], "R": [0, 1], "s_indices": [0, 1], "a_indices": [0, 0]},
    {"P": {0: {0: [(1.0, 0, 1, True)]}}},
]
FIELDS = [*MODELS[1], "states", "actions", "layout", "state_coordinates", "restart", "start"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=200)
@given(st.sampled_from(MODELS), st.sampled_from(FIELDS), VALUES)
def test_any_value_in_any_field_is_read_or_cleanly_refused(read, model, field, value):
    read_or_refused(lambda: to_mdp(**model | {field: value}))
    read_or_refused(lambda: read(json.dumps(model | {field: value})))
