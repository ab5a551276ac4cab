"""Formats that are not read: how to tell each, and how to convert it."""

import re
from collections.abc import Sequence
from pathlib import Path

from pzrl_ref.errors import InvalidInputError

_MATLAB = (
    "a MATLAB or Octave file. Save a chain there with csvwrite('chain.csv', P), or in Python take "
    "d = scipy.io.loadmat(FILE) and numpy.savez('model.npz', P=d['P'], R=d['R']); if P is (state, "
    "next, action), save d['P'].transpose(0, 2, 1) with layout='sas'"
)
_WORKBOOK = "an Excel or OpenDocument workbook. Save the sheet as CSV"
_ROWS = (
    "by the heading 'state next_state probability', or for an MDP by 'state action next_state "
    "probability reward', adding each row's reward, and save it as CSV"
)
_TRANSITIONS = (
    f"a PRISM or Storm file of explicit transitions. To convert it, replace its first line {_ROWS}"
)
_PRISM = (
    "a model in the language of PRISM and Storm. To convert it, run 'prism FILE -exporttrans "
    f"model.tra', then replace the first line of model.tra {_ROWS}"
)
_CSV = "a CSV row of state, action, next_state, probability and reward"
_STORM = (
    "a Storm model (DRN or JANI). To convert it, load it with stormpy, and write each transition "
    f"of each action of model.states as {_CSV}"
)
_CASSANDRA = (
    "in Cassandra's (PO)MDP format. To convert it, write each entry of its T: lines, with the "
    f"reward of its R: line, as {_CSV}; observations and the discount play no part"
)
_R = "saved by R or compressed. In R, save it with write.csv; else unpack it"
_FRAME = "a Parquet or Feather table. Load it with pandas, and save it with to_csv"

_BY_FIRST_BYTES = {
    b"MATLAB 5.0 MAT": _MATLAB,
    b"MATLAB 7.3 MAT": _MATLAB,
    b"Octave-1-": _MATLAB,
    b"\xd0\xcf\x11\xe0": _WORKBOOK,
    b"\x1f\x8b": _R,
    b"PAR1\x15": _FRAME,
    b"ARROW1\0": _FRAME,
}
_BY_LINE = {
    r"# Created by Octave": _MATLAB,
    r"@type:|\W*jani-version\W*:": _STORM,
    r"(discount|observations) *:[\s\S]*^ *T *:": _CASSANDRA,
    r"module +\w+[\s\S]*->": _PRISM,
    r"(dtmc|mdp|ctmc)\s+\d+ \d+ \S+": _TRANSITIONS,
}
_BY_SUFFIX = {
    ".mat": _MATLAB,
    ".tra": _TRANSITIONS,
    **dict.fromkeys((".prism", ".pm", ".nm", ".sm"), _PRISM),
    **dict.fromkeys((".drn", ".jani"), _STORM),
    ".pomdp": _CASSANDRA,
}
# PRISM's first line counts the states, any choices, and the transitions.
_COUNTS = re.compile(r"\s*(# .*\n)?[1-9]\d*( [1-9]\d*){1,2} *\n0 \d+ [\d.]+( [\d.]+)?.*\n\d+ ")


def _refuse(what: str) -> None:
    raise InvalidInputError(f"this file is {what}")


def refuse_foreign_bytes(head: bytes) -> None:
    for mark, what in _BY_FIRST_BYTES.items():
        if head.startswith(mark):
            _refuse(what)


def refuse_foreign_text(path: Path, head: str) -> None:
    """For a file without a heading of ours; `head` is its beginning."""
    for pattern, what in _BY_LINE.items():
        if re.search(rf"^ *(?:{pattern})", head, re.MULTILINE | re.IGNORECASE):
            _refuse(what)
    if _COUNTS.match(head):
        _refuse(_TRANSITIONS)
    if path.suffix.lower() in _BY_SUFFIX:
        _refuse(_BY_SUFFIX[path.suffix.lower()])


def other_archive(names: Sequence[str]) -> str:
    """The message for a zip archive with these members."""
    if any(name.startswith("xl/") or name == "content.xml" for name in names):
        return f"this file is {_WORKBOOK}"
    return "this archive is not from numpy.savez; unpack it, or if it is a workbook save it as CSV"
