"""A chain in the Matrix Market format, as scipy.io.mmwrite and R's writeMM save it."""

import inspect
import io

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.formats.mdp.limits import MAX_ENTRIES, check_size


def market_fields(text: str) -> dict[str, object]:
    from scipy.io import mminfo, mmread

    content = (text.strip() + "\n").encode()
    try:
        rows, columns, entries, *_ = mminfo(io.BytesIO(content))
        check_size(max(rows, columns), 1)
        if entries > MAX_ENTRIES:
            raise LimitError(f"the matrix has {entries:,} entries; the limit is {MAX_ENTRIES:,}")
        # From 1.15 on scipy can return a sparse array, and from 1.18 on it warns unless asked to.
        asks = "spmatrix" in inspect.signature(mmread).parameters
        source = io.BytesIO(content)
        return {"P": mmread(source, spmatrix=False) if asks else mmread(source)}
    except LimitError:
        raise
    except (ValueError, OverflowError) as error:
        raise InvalidInputError(f"not a valid Matrix Market file: {error}") from None
