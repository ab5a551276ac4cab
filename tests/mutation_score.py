"""`make mutants`: the share of the mutants of the two algorithms that tests/properties kills.

mutmut works on a copy in mutants/, as pyproject.toml tells it, with this file as a pytest plugin.
Arguments go to `mutmut run`: given the names of mutants, it tries only those again.
"""

import ast
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, settings

ROOT = Path(__file__).parent.parent
COPY = ROOT / "mutants"
TARGET = 0.9
CPU_SECONDS_A_TEST = 5
FAILED, HUNG = 1, 36
"""The exit statuses of a killed mutant. Any other counts as a survivor."""


def pytest_configure():
    settings.register_profile(
        "seeded", settings.get_profile("seeded"), phases=[Phase.explicit, Phase.generate]
    )
    settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _stop_a_hang():
    """By CPU time, so that a busy machine kills no mutant."""
    signal.signal(signal.SIGVTALRM, lambda *_: os._exit(HUNG))
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_A_TEST)
    yield
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def with_plain_properties(source):
    """mutmut skips a decorated method, so each property is made one at the end of its module."""
    lines = source.splitlines()
    for owner in (node for node in ast.parse(source).body if isinstance(node, ast.ClassDef)):
        for method in owner.body:
            match getattr(method, "decorator_list", None):
                case [ast.Name(id="property" | "cached_property" as kind, lineno=line)]:
                    name = f"{owner.name}.{method.name}"
                    lines[line - 1] = ""
                    lines.append(f"{name} = {kind}({name})")
                    lines.append(f"{name}.__set_name__({owner.name}, {method.name!r})")
    return "\n".join(lines) + "\n"


def checks_input(node):
    """The one rule that leaves a mutant aside. It looks at the code, and never at the outcome."""
    match node:
        case ast.FunctionDef(name=name):
            return name == "__post_init__" or "require_" in name
        case ast.Expr(value=ast.Call(func=function)):
            return "require_" in ast.unparse(function)
        case ast.If(body=[ast.Raise(exc=error)], orelse=[]):
            return ast.unparse(error).startswith("InvalidInputError")
    return False


def outcomes():
    """For each mutant: its name and place, whether it is left aside, and whether it was killed."""
    for record in sorted((COPY / "mutants").rglob("*.py.meta")):
        results = json.loads(record.read_text(encoding="utf-8"))
        path = record.relative_to(COPY / "mutants").with_suffix("")
        nodes = ast.walk(ast.parse((COPY / path).read_text(encoding="utf-8")))
        checks = [range(node.lineno, node.end_lineno + 1) for node in nodes if checks_input(node)]
        for name, status in results["exit_code_by_key"].items():
            line = results["source_span_by_key"][name][0]
            aside = any(line in lines for lines in checks)
            yield f"{path}:{line} {name}", aside, status in (FAILED, HUNG)


def main(arguments):
    if not any(argument.startswith("pzrl_ref.") for argument in arguments):
        shutil.rmtree(COPY, ignore_errors=True)
    for folder in ("pzrl_ref", "theory_checks", "tests"):
        shutil.copytree(ROOT / folder, COPY / folder, dirs_exist_ok=True)
    shutil.copy2(ROOT / "pyproject.toml", COPY)
    for path in (COPY / "pzrl_ref").rglob("*.py"):
        path.write_text(with_plain_properties(path.read_text(encoding="utf-8")), encoding="utf-8")
    subprocess.run([sys.executable, "-m", "mutmut", "run", *arguments], cwd=COPY, check=True)

    mutants = list(outcomes())
    for name, aside, killed in mutants:
        if not aside and not killed:
            print("survived:", name)
    raw = [killed for _, _, killed in mutants]
    counted = [killed for _, aside, killed in mutants if not aside]
    for title, kills in ("All mutants", raw), ("Outside checks of input", counted):
        print(f"{title}: {sum(kills)} of {len(kills)} killed, {sum(kills) / len(kills):.1%}")
    return sum(counted) < TARGET * len(counted)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
