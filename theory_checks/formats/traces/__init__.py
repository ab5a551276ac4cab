"""Traces: a run as JSON Lines. docs/traces.md describes the format."""

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from theory_checks.formats.traces.header import Header
from theory_checks.formats.traces.lines import Line

__all__ = ["json_schema"]


def json_schema() -> dict[str, object]:
    """The JSON Schema of one line of a trace: the header, or any later line."""
    schema = TypeAdapter(Header | Line).json_schema()
    return {"$schema": GenerateJsonSchema.schema_dialect, "title": "A line of a trace", **schema}
