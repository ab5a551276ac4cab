"""Writes a trace from an agent's events."""

import json
from collections.abc import Mapping
from typing import TextIO

from pzrl_ref.events import Activated, EpisodeStarted, Event, Stepped
from theory_checks.formats.documents import SCHEMA, jsonable
from theory_checks.formats.traces.reader import parse_header

_TYPES = {Stepped: "step", Activated: "activate", EpisodeStarted: "episode"}
_encode = json.JSONEncoder(allow_nan=False).encode


class TraceWriter:
    """Call `header`, then `event` as the agent's listener, then `end`."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._steps = 0

    def header(self, content: Mapping[str, object]) -> None:
        """Refuses a header that the reader would refuse."""
        line = jsonable({"schema": SCHEMA, **content})
        parse_header(_encode(line))
        self._write(line)

    def event(self, event: Event) -> None:
        line = {"type": _TYPES[type(event)]} | {key: getattr(event, key) for key in event.__slots__}
        self._steps += isinstance(event, Stepped)
        self._write(jsonable(line) if isinstance(event, EpisodeStarted) else line)

    def end(self) -> None:
        self._write({"type": "end", "t": self._steps})

    def _write(self, line: object) -> None:
        self._file.write(_encode(line) + "\n")
