import json
import math
from importlib import resources

import jsonschema
import pytest
from conformance import second_method, second_method_environments

from pzrl_ref import model_free
from theory_checks.checker.substitution import substituted
from theory_checks.conformance import known_answers
from theory_checks.conformance.comparison import first_difference
from theory_checks.conformance.operations import operations
from theory_checks.conformance.vectors import committed, recomputed

COMMITTED = resources.files(known_answers)
SECOND_METHODS = vars(second_method) | vars(second_method_environments)


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is None or isinstance(value, bool):
        return value
    return "inf" if value == math.inf else float(value)


def assert_same_results(ours, theirs, tolerance, name):
    """Each result of one list is in the other."""
    assert ours
    for these, those in ((ours, theirs), (theirs, ours)):
        for result in these:
            differences = [first_difference(result, other, tolerance) for other in those]
            assert None in differences, (name, differences)


@pytest.mark.parametrize("op", operations())
def test_a_second_method_confirms_each_committed_answer(op):
    vectors = committed(op)
    for case in vectors.cases:
        found = SECOND_METHODS[op](**second_method.exactly(case.args))
        values = found if isinstance(found, second_method.AnyOf) else [found]
        results = [plain(v if isinstance(v, dict) else {"value": v}) for v in values]
        ours = [case.result, *case.alternatives]
        assert_same_results(ours, results, vectors.tolerance, case.name)


@pytest.mark.parametrize("op", operations())
def test_the_reference_has_not_drifted(op):
    then = committed(op)
    now = recomputed(then)
    assert (then.op, then.summary) == (op, now.summary)
    assert len({case.name for case in then.cases}) == len(then.cases) >= 2
    for old, new in zip(then.cases, now.cases, strict=True):
        results = ([case.result, *case.alternatives] for case in (old, new))
        assert_same_results(*results, then.tolerance, old.name)


def test_the_command_writes_the_committed_files_and_schemas_that_they_meet(pzrl, tmp_path):
    folder = tmp_path / "new" / "vectors"
    assert pzrl("vectors", folder).status == 0
    shipped = {f.name: f.read_bytes() for f in COMMITTED.iterdir() if f.name.endswith(".json")}
    assert {path.name: path.read_bytes() for path in folder.glob("*.json")} == shipped
    validators = {}
    for path in (folder / "schemas").iterdir():
        schema = json.loads(path.read_text())
        jsonschema.Draft202012Validator.check_schema(schema)
        validators[path.name.split(".")[0]] = jsonschema.Draft202012Validator(schema)
    assert set(validators) == {"vectors", "request", "reply", "trace"}
    for document in map(json.loads, shipped.values()):
        validators["vectors"].validate(document)
        case = document["cases"][-1]
        validators["request"].validate({"id": 1, "op": document["op"], "args": case["args"]})
        validators["reply"].validate({"id": 1, "result": case["result"]})
    for args in ({"C": 2}, {"C": 2, "alpha": 1}, {"C": "2", "alpha": 0.5}):
        assert not validators["request"].is_valid({"id": 1, "op": "m_star", "args": args})
    assert not validators["request"].is_valid({"op": "episode_length", "args": {"N": -1}})
    assert not validators["reply"].is_valid({"id": 1, "result": {}, "error": "both"})
    assert not validators["vectors"].is_valid({**document, "schema": 2})


def test_only_recompute_takes_answers_from_the_code(pzrl, tmp_path):
    with substituted({model_free.diameter: lambda *_: 7.0}):
        assert pzrl("vectors", tmp_path, "--json").json["cases"]["diam_f"] > 1
        assert (tmp_path / "diam_f.json").read_bytes() == (COMMITTED / "diam_f.json").read_bytes()
        assert pzrl("vectors", tmp_path, "--recompute").status == 0
    assert json.loads((tmp_path / "diam_f.json").read_text())["cases"][0]["result"] == {"value": 7}


def test_a_file_of_the_user_is_not_replaced(pzrl, tmp_path):
    theirs = tmp_path / "model.json"
    theirs.write_text('{"P": []}')
    for target in (tmp_path, theirs):
        outcome = pzrl("vectors", target)
        assert outcome.status == 2
        assert "model.json" in outcome.err
    assert list(tmp_path.iterdir()) == [theirs]
    assert theirs.read_text() == '{"P": []}'
