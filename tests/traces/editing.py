"""The committed traces as lists of objects, to be changed and verified."""

import io
import json
from contextlib import nullcontext
from pathlib import Path

from theory_checks.conformance import record_trace
from theory_checks.conformance.traces.verifier import verify_stream
from theory_checks.runs.spec import RunSpec

SAMPLES = Path(__file__).parent / "samples"


def load(path):
    return [json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines()]


def sample(name):
    return load(SAMPLES / f"{name}.jsonl")


def encoded(lines):
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def check(trace, tolerance=1e-9, **options):
    """Verifies bytes, or a list of objects."""
    data = trace if isinstance(trace, bytes) else encoded(trace)
    stream = io.BufferedReader(io.BytesIO(data))
    return verify_stream(stream, tolerance, lambda _: nullcontext(lambda _: None), **options)


def first(lines, kind, t=0):
    """The first line of a type, from step t on."""
    return next(line for line in lines[1:] if line["type"] == kind and line["t"] >= t)


def without_claims(lines):
    """The trace of a port that reports neither index nor diameter."""
    return [
        {k: v for k, v in line.items() if k not in ("index", "diameter", "index_parts")}
        for line in lines
    ]


def header_of(folder, env, algo, horizon, constants=(), preset="tuned", **options):
    """That of one of our runs, with these constants changed."""
    record_trace(
        RunSpec(env=env, algo=algo, horizon=1, constants=preset, **options), folder / "header.jsonl"
    )
    header = load(folder / "header.jsonl")[0]
    header["constants"] |= {"horizon": horizon, **dict(constants)}
    return header
