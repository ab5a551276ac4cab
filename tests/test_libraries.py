"""What the project asks of the machine: its libraries, and the fonts of its pages."""

import re
import sys
import tomllib
from pathlib import Path

from theory_checks.report.markup import page

ROOT = Path(__file__).parent.parent


def test_the_required_libraries_are_those_that_the_source_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = {requirement.partition(">=")[0] for requirement in project["dependencies"]}
    ours, extras = {"pzrl_ref", "theory_checks"}, {"distributed", "gymnasium"}
    imported = {
        name
        for package in ours
        for path in (ROOT / package).rglob("*.py")
        for name in re.findall(
            r"^ *(?:import|from(?= \S+ import)) (\w+)", path.read_text(encoding="utf-8"), re.M
        )
    }
    assert imported - ours - extras - sys.stdlib_module_names == required


def test_scripts_are_placed_by_a_math_font_or_by_one_without_rules_for_them():
    rules = {selector.strip(): body for selector, body in re.findall(r"(.*)\{([^}]*)\}", page(""))}
    assert '"DejaVu Math TeX Gyre";' in rules["math"]
    assert 'var(--math-fonts), "DejaVu Sans Mono"' in rules["math :is(msub, msup, msubsup)"]
