"""How large a model may be. Each reader checks these before it allocates the model."""

from pzrl_ref.errors import LimitError

MAX_FILE_BYTES = 500_000_000
MAX_SMALL_FIELD_BYTES = 10_000_000
"""Of an array of names, coordinates or indices in an archive."""
MAX_STATES = 2_000
MAX_ACTIONS = 1_000
MAX_ENTRIES = 20_000_000
"""Of the dense kernel: states × actions × states."""
MAX_NESTING = 3
MAX_NAME_LENGTH = 200
MAX_LINE_LENGTH = 10_000
"""Of a table with one transition a row."""
MAX_MATRIX_LINE_LENGTH = 100_000
MAX_TITLE_LINES = 100


def check_size(states: int, actions: int) -> None:
    for count, limit, what in (
        (states, MAX_STATES, "states"),
        (actions, MAX_ACTIONS, "actions"),
        (states * actions * states, MAX_ENTRIES, "entries (states × actions × states)"),
    ):
        if count > limit:
            raise LimitError(f"the model has {count:,} or more {what}; the limit is {limit:,}")
