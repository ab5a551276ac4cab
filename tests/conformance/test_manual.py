"""docs/oracle.md says what the code does."""

import inspect
import json
import re
from pathlib import Path

from theory_checks.cli.commands.conform import command
from theory_checks.conformance import arguments, conform, protocol
from theory_checks.conformance.generated import VECTORS_ONLY
from theory_checks.conformance.operations import operations
from theory_checks.conformance.oracle import reply
from theory_checks.conformance.vectors import committed

PAGE = (Path(__file__).parents[2] / "docs" / "oracle.md").read_text(encoding="utf-8")
ROWS = [line[2:-2].split(" | ") for line in PAGE.splitlines() if line.startswith("| ")]


def names(cell):
    return re.findall(r"`(\w+)`", cell)


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def test_each_operation_is_listed_with_its_arguments_result_and_tolerance():
    rows = [row for row in ROWS if len(row) == 5 and row[0].startswith("`")]
    tolerances = {row[0]: row[1:] for row in ROWS if len(row) == 3}
    assert [names(row[0])[0] for row in rows] == list(operations())
    for (op, args, result, tolerance, _), operation in zip(
        rows, operations().values(), strict=True
    ):
        vectors = committed(operation.name)
        assert names(args) == list(operation.arguments.model_fields)
        assert names(result) == list(vectors.cases[0].result)
        assert [*map(float, tolerances[tolerance])] == [*vectors.tolerance.model_dump().values()]
        assert op.endswith("†") == (operation.name in VECTORS_ONLY)
    choices = [operation.name for operation in operations().values() if operation.choices]
    assert [names(row[0])[0] for row in rows if "**any**" in row[4].lower()] == choices


def test_limits_and_defaults():
    assert f"{protocol.MAX_LINE_BYTES:,} bytes, nested {protocol.MAX_DEPTH} deep" in PAGE
    assert f"{arguments.MAX_ITEMS:,} items" in PAGE
    for option in ("cases", "seed", "timeout"):
        [row] = [row for row in ROWS if row[0].startswith(f"`--{option} ")]
        for function in (command, conform):
            assert inspect.signature(function).parameters[option].default == float(row[1])


def test_the_request_and_the_vector_shown():
    request, shown = re.search(r"echo '(.*)' \| pzrl oracle\n(.*)", block("console")).groups()
    assert reply(request.encode()) == json.loads(shown)
    document = json.loads(block("json"))
    whole = committed(document["op"]).model_dump(by_alias=True)
    assert document["cases"][0] in whole["cases"]
    assert {**document, "cases": whole["cases"]} == whole
