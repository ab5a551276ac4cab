import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from theory_checks.cli.main import main

# Commands that tests start as `python -m theory_checks` import this checkout.
os.environ["PYTHONPATH"] = str(Path(__file__).parent.parent)

# One failure at a time, so that a planted fault raises an AssertionError and not a group.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, report_multiple_bugs=False
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))


@pytest.fixture
def pzrl(capsys):
    """Runs the command line in this process: `pzrl("inspect", path, "--json").json`."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
