"""Chains and tables as pandas, R, NumPy and SciPy save them, and the formats that are not read."""

import io
import itertools
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats import read_mdp

P = np.array([[0, 1, 0], [0.25, 0.5, 0.25], [1, 0, 0]])
BARE = "0,1,0\n0.25,0.5,0.25\n1,0,0\n"
NAMED = ",a,b,c\na,0,1,0\nb,0.25,0.5,0.25\nc,1,0,0\n"
NUMBERED = NAMED.translate(str.maketrans("abc", "012"))
FROM_ONE = NAMED.translate(str.maketrans("abc", "123"))
EDGES = "a,b,1\nb,a,0.25\nb,b,0.5\nb,c,0.25\nc,a,1\n"
HEAD = "state,action,next_state,probability,reward\n"


@pytest.fixture
def read(tmp_path):
    def run(content, name="model"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_mdp(tmp_path / name)

    return run


def saved(save, *arguments, **options):
    save(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def workbook(buffer):
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("xl/workbook.xml", "")


def below(header, table):
    return header + "\n" + table.partition("\n")[2]


FORMS = {
    "abc": [
        NAMED,
        "from" + NAMED,
        "Weather, 2026\n\n" + NAMED,
        NAMED.replace(",", ";").replace(".", ","),
        NAMED.replace("0.25", "25%").replace("0.5", "1/2").replace("\n", ",,\n"),
        NAMED.replace(",0,", ",,").replace(",0\n", ",\n"),
        NAMED.replace(",", "   "),
        NAMED.partition("\n")[2],
        "a,b,c\n" + BARE,
        ",c,b,a\na,0,1,0\nb,0.25,0.5,0.25\nc,0,0,1\n",
        re.sub("[a-c]", r'"\g<0>"', NAMED[1:]).replace(",", " "),
        below('"","a","b","c"', FROM_ONE),
        EDGES,
        *(EDGES.replace(",", separator).replace(".", ",") for separator in ";\t"),
        *(f"{head}\n{EDGES}" for head in ("from,to,prob", "source,target,weight", "i,j,x")),
    ],
    "012": [
        BARE,
        NUMBERED,
        "from" + NUMBERED,
        "0,1,2\n" + BARE,
        NUMBERED.partition("\n")[2],
        str(P.tolist()),
        f'{{"transition_matrix": {P.tolist()}}}',
        saved(np.savetxt, P, header="a chain of 3"),
        saved(np.savetxt, np.column_stack([*P.nonzero(), P[P > 0]]), delimiter=","),
        saved(np.save, P),
        saved(np.savez, P),
        saved(scipy.io.mmwrite, sparse.coo_array(P)),
        *(saved(sparse.save_npz, sparse.coo_array(P).asformat(f)) for f in ("csr", "csc", "coo")),
    ],
    "123": [below('"","V1","V2","V3"', FROM_ONE), FROM_ONE[1:].replace(",", " ")],
}


@pytest.mark.parametrize(
    ("states", "content"),
    [(states, content) for states, forms in FORMS.items() for content in forms],
    ids=itertools.count(),
)
def test_the_same_chain_however_it_is_saved(read, states, content):
    mdp, _ = read(content)
    assert (mdp.P[:, 0].tolist(), mdp.states, mdp.objective) == (P.tolist(), tuple(states), None)


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,cost\na,0,1,3\nb,1,0,5\n",
        "from,to,p,Cost (€)\na,b,1,3\nb,a,1,5\n",
        '{"P": [[0, 1], [1, 0]], "costs": [3, 5]}',
        saved(np.savez, P=[[0, 1], [1, 0]], cost=[3, 5]),
    ],
    ids=itertools.count(),
)
def test_costs_in_each_format(read, content):
    mdp, _ = read(content)
    assert (mdp.objective, mdp.R.tolist()) == ("cost", [[-3], [-5]])


def test_a_cost_beside_a_reward_is_ignored_with_a_note(read):
    mdp, notes = read('{"P": [[1]], "cost": [3], "R": [5]}')
    assert (mdp.objective, mdp.R.tolist(), notes) == (
        "reward",
        [[5]],
        ("ignored the field(s) 'cost'",),
    )


def test_a_state_that_nothing_enters_needs_no_column(read):
    assert read(",b,c\na,1,0\nb,0.5,0.5\nc,1,0\n").mdp.P[:, 0, 0].tolist() == [0, 0, 0]


@pytest.mark.parametrize("third", ["0.3333333333333333", "0.333"])
def test_outcomes_with_one_next_state_add_up(read, third):
    mdp, notes = read(HEAD + f"a,x,a,{third},0\n" * 2 + f"a,x,b,{third},6\nb,x,a,1,0\n")
    assert [*mdp.P[0, 0], mdp.R[0, 0]] == pytest.approx([2 / 3, 1 / 3, 2], rel=1e-15)
    assert "lines 2 and 3" in notes[0]


def test_repeated_entries_in_single_precision_add_up_in_double(read):
    chances, places = np.float32([1, 2**-28, 1]), ([0, 0, 1], [1, 1, 0])
    _, [note] = read(saved(sparse.save_npz, sparse.coo_array((chances, places))))
    assert "misses a sum of 1 by up to 3.7e-09" in note


def test_the_conversion_that_is_advised_for_prism_works(read):
    counted = (Path(__file__).parent / "samples" / "prism-explicit.tra").read_text()
    mdp, _ = read(below("state action next_state probability", counted), "model.tra")
    assert mdp.P[:, 0].tolist() == [[0.75, 0.25], [0.5, 0.5]]


def test_mmread_is_told_what_to_return_only_if_it_can_be(read, monkeypatch):
    content = saved(scipy.io.mmwrite, sparse.coo_array(P))

    def as_in_1_14(source):
        return sparse.coo_matrix(P)

    def as_in_1_18(source, *, spmatrix=None):
        assert spmatrix is not None  # or it warns
        return sparse.coo_array(P)

    for mmread in (as_in_1_14, as_in_1_18):
        monkeypatch.setattr(scipy.io, "mmread", mmread)
        assert read(content).mdp.P[:, 0].tolist() == P.tolist()


STRAY_INDEX = {"data": [1.0], "indices": [10**9], "indptr": [0, 1], "shape": [1, 1]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(np.savetxt, P.T), "the matrix looks transposed"),
        ("0,0\n1,1\n", "the matrix looks transposed"),
        (NAMED + "Total,1.25,1.5,0.25\n", "the row 'Total' holds totals"),
        (BARE + "1.25,1.5,0.25\n", "totals in the last row;"),
        ("0.5,0.5,1\n0.25,0.75,1\n", "totals in the last column"),
        ("0.5,0.5,1\n1,0,1\n1.5,0.5,2\n", "totals in the last row and column"),
        (HEAD + "a,x,a,1,2\nTotal,,,1,2\n", "line 3: the action is missing; this looks like a row"),
        (HEAD + "0,0,1,1,2\n1,0,0,1,3\n1,0,1,2,5\n", "line 4: this looks like a row of totals"),
        (HEAD + "0,0,1,1,2\n1,0,2,1,3\n", "the next states may count from 1"),
        (HEAD + "a,x,a,0.5,0\na,x,a,0.5,4\na,x,a,0.5,4\n", "sum to 1.5; delete a repeated row"),
        (HEAD + "a,x,a,0.999999,0\nb,x,a,1,0\n" + "a,x,b,1e-6,0\n" * 2, "lines 4 and 5 both"),
        (HEAD + "a,x,a,1,0\nb,x,a,1,0\n" + "a,x,b,1e-20,0\n" * 2, "lines 4 and 5 both"),
        ("s,mode,to,p\na,x,a,1\na,y,a,1\n", "if one of 'mode' is the action, name it so"),
        ("3,17\n8,2\n", "if these are counts"),
        (NAMED.replace("c\n", "d\n"), "the state 'd' has a column but no row"),
        (NAMED.replace("c,1,0,0", "c,1,0"), "line 4 has 3 cell(s), but the matrix has 4"),
        (NAMED.replace("0.5", ""), "line 3: state b, action 0: the probability of next state b"),
        (NAMED.replace("a,0,", "a,#REF!,"), "line 2: '#REF!' is not a number"),
        ("0.5,0.5,0,0\n0,0,0.5,0.5\n", "2 row(s) and 4 column(s)"),
        ('{"a": {"a": 0, "b": 1}, "b": {"a": 1, "b": 0}}', "save it with to_csv"),
        (saved(np.savez, format="csr", **STRAY_INDEX), "damaged"),
        (saved(sparse.save_npz, sparse.coo_array((10**6, 10**6))), "the limit is 2,000"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n", "not a valid Matrix"),
        (saved(workbook), "Excel or OpenDocument workbook. Save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "Excel"),
        ("2 3\n0 0 0.5\n0 1 0.5\n1 0 1\n", "PRISM or Storm file of explicit transitions"),
        ("dtmc\n0 0 0.5\n0 1 0.5\n1 0 1\n", "PRISM or Storm file of explicit transitions"),
        ("mdp\nmodule m\n x : [0..1];\n [] x=0 -> (x'=1);\nendmodule\n", "-exporttrans"),
        ("// Exported by storm\n@type: MDP\n@model\nstate 0 init\n", "Storm model (DRN or JANI)"),
        ('{\n"jani-version": 1, "type": "mdp"}', "Storm model (DRN or JANI)"),
    ],
    ids=itertools.count(),
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InvalidInputError, match=re.escape(message)):
        read(content)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_damaged_chain_is_read_or_cleanly_refused(read):
    rng, forms = np.random.default_rng(0), [*itertools.chain(*FORMS.values())]
    pieces = [b"", b",", b" ", b"\n", b'"', b"#", b"x", b"-", b"9", b"inf", b"\xff"]
    outcomes = set()
    for form in forms * 12:
        content = form.encode() if isinstance(form, str) else form
        for at in rng.integers(len(content), size=rng.integers(1, 4)):
            piece = pieces[rng.integers(len(pieces))]
            content = content[:at] + piece + content[at + rng.choice([0, 1, 2, 99]) :]
        try:
            outcomes.add(np.allclose(read(content).mdp.P.sum(axis=2).max(axis=1), 1))
        except InvalidInputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
