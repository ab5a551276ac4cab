"""Status 1 is a verdict. Every failure gets one message and another status."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from theory_checks.cli.commands import inspect

MACHINE = Path(__file__).parents[1] / "examples" / "machine.json"
BUFFERED = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
COMMANDS = [["--version"], ["--help"], ["inspect", MACHINE], ["inspect", MACHINE, "--json"]]


def started(arguments, stdout):
    command = [sys.executable, "-m", "theory_checks", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True, env=BUFFERED)


@pytest.mark.parametrize("arguments", COMMANDS)
def test_a_closed_pipe_ends_the_command_in_silence(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as pipe:
        done = started(arguments, pipe)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", COMMANDS[::3])
def test_a_full_disk_is_one_message(arguments):
    with Path("/dev/full").open("w") as disk:
        done = started(arguments, disk)
    assert (done.returncode, done.stderr) == (2, "error: No space left on device\n")


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        (ZeroDivisionError("by zero"), "ZeroDivisionError at line"),
        (EOFError("cut short"), "cut short"),
        (RecursionError(), "RecursionError"),
        (AssertionError(), "AssertionError"),
        (MemoryError(), "out of memory"),
    ],
)
def test_an_internal_failure_is_one_message_and_no_verdict(pzrl, monkeypatch, failure, words):
    def command():
        raise failure

    monkeypatch.setattr(inspect, "command", command)
    outcome = pzrl("inspect")
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err
    assert "Traceback" not in outcome.err
    monkeypatch.setenv("PZRL_TRACEBACK", "1")
    assert "Traceback" in pzrl("inspect").err
