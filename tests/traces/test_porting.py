"""The C port, and the examples of docs/porting.md."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from traces.editing import SAMPLES, check, encoded, sample

from theory_checks.conformance.oracle import reply
from theory_checks.runs.problems import BUILT_IN

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "porting.md").read_text(encoding="utf-8")


def block(language, page=PAGE):
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


def compiled(tmp_path_factory, *flags):
    compiler = next(filter(None, map(shutil.which, ("cc", "gcc", "clang"))), None)
    if compiler is None:
        pytest.skip("there is no C compiler")
    program = tmp_path_factory.mktemp("port") / "riverswim_mf"
    source = ROOT / "examples" / "ports" / "riverswim_mf.c"
    subprocess.run([compiler, "-O2", "-std=c99", *flags, "-o", program, source, "-lm"], check=True)
    return lambda *options: subprocess.run(
        [program, *map(str, options)], capture_output=True, timeout=60, check=False
    )


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    return compiled(tmp_path_factory)


def test_the_c_port_in_32_bit_floats(tmp_path_factory):
    port = compiled(tmp_path_factory, "-DREAL=float")
    for params in (1, 2, 3):
        trace = port("-p", params, "-s", params, "-T", 2000, "-t").stdout
        assert check(trace, precision="single", dynamics=True).first_error is None
        assert "--precision single" in check(trace).first_error.message


@pytest.mark.parametrize("params", [1, 2, 3])
def test_the_c_ports_traces_verify(port, params):
    result = check(port("-p", params, "-s", params, "-T", 3000, "-t").stdout)
    assert (result.first_error, result.steps) == (None, 3000)
    assert result.activations > 5


def test_the_c_port_learns(port):
    """The best gain is 0.99996, and that of action 0.5 is 0.58."""
    assert float(port("-T", 100_000).stderr.split()[2]) > 95_000


def test_the_c_port_refuses_bad_options(port):
    assert [port(*bad).returncode for bad in (["-p", 4], ["-T", "1x"], ["-f", "nan"])] == [2] * 3


def test_a_trace_can_be_piped(port):
    command = [sys.executable, "-m", "theory_checks", "verify", "-"]
    done = subprocess.run(command, input=port("-t").stdout, capture_output=True, check=True)
    assert done.stdout.startswith(b"Valid: 10,000 steps")


def test_the_pages_trace_and_error_are_real(pzrl, tmp_path):
    assert (
        block("json", (ROOT / "docs" / "traces.md").read_text(encoding="utf-8"))
        == (SAMPLES / "by-hand.jsonl").read_text()
    )
    lines = sample("by-hand")
    lines[7]["policy"] = 0
    (tmp_path / "run.jsonl").write_bytes(encoded(lines))
    assert f"```text\n{pzrl('verify', tmp_path / 'run.jsonl').out}```" in PAGE


def test_the_pages_python_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(block("python"), names)
    names["test_my_formulas"]()
    names["test_my_run"](tmp_path)


def test_the_pages_request_is_real():
    request, shown = re.search(r"echo '(.*)' \| pzrl oracle\n(.*)", block("console")).groups()
    assert reply(request.encode())["result"] == pytest.approx(json.loads(shown)["result"])


def test_the_pages_exploring_run_is_enough_to_judge(port):
    options = re.search(r"riverswim_mf (.*) \| pzrl verify --dynamics", PAGE)[1].split()
    assert check(port(*options).stdout, dynamics=True).dynamics.status == "consistent"


@pytest.mark.parametrize("env", BUILT_IN)
@pytest.mark.parametrize("algo", ["pzrl-mf", "pzrl-mb"])
def test_the_pages_recipe_is_enough_to_judge(pzrl, tmp_path, algo, env):
    [options] = re.findall(rf"^\|[^|]*`{algo}`[^|]*\|[^|]*`{env}`[^|]*\| `(.*)` \|$", PAGE, re.M)
    trace = tmp_path / "run.jsonl"
    assert pzrl("run", "--env", env, "--algo", algo, *options.split(), "--trace", trace).status == 0
    assert pzrl("verify", "--dynamics", "--strict", trace).status == 0
