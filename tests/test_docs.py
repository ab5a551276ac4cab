"""The manual's names, links and examples are true, and the public interface stays."""

import ast
import importlib
import inspect
import itertools
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import pzrl_ref
import theory_checks
from pzrl_ref import constants

ROOT = Path(__file__).parent.parent
PAGES = {
    page.name: page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}
BLOCKS = {
    f"{name}-{number}": block
    for name, text in PAGES.items()
    for number, block in enumerate(re.findall(r"```python\n(.*?)```", text, re.S))
}


@pytest.mark.parametrize("page", PAGES)
def test_every_dotted_name_exists(page):
    for name in re.findall(r"`((?:pzrl_ref|theory_checks)\.[\w.]+)", PAGES[page]):
        assert pkgutil.resolve_name(name) is not None


def test_the_map_has_every_constant():
    mapped = re.findall(r"`pzrl_ref\.constants\.(\w+)`", PAGES["paper-map.md"])
    assert set(mapped) == set(constants.__all__) - {"Assumptions"}


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    for target, anchor in re.findall(r"(?<!\\)\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        assert (folder / target).exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[Path(target).name or page], re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if f"docs/{page}" not in PAGES["README.md"]] == ["README.md"]


@pytest.mark.parametrize("block", BLOCKS)
def test_every_python_block_runs_on_public_names(block, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    assert private_imports(BLOCKS[block]) == []
    exec(BLOCKS[block], {"__name__": "example"})


def test_each_excerpt_in_the_readme_is_from_the_file_that_it_links():
    sections = PAGES["README.md"].split("```py\n")
    assert len(sections) == 3
    for before, excerpt in itertools.pairwise(sections):
        file = re.findall(r"\]\(([^)]+\.py)\)", before)[-1]
        assert excerpt.partition("```")[0] in (ROOT / file).read_text(encoding="utf-8")


def private_imports(source):
    return [
        f"{node.module}.{alias.name}"
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.ImportFrom)
        and node.module.startswith(("pzrl_ref.", "theory_checks."))
        for alias in node.names
        if alias.name not in getattr(importlib.import_module(node.module), "__all__", ())
    ]


def test_the_examples_and_the_property_tests_use_public_names():
    for path in [*ROOT.glob("examples/*.py"), *ROOT.glob("tests/properties/*.py")]:
        assert private_imports(path.read_text(encoding="utf-8")) == [], path


def test_the_first_run_nears_the_best_gain():
    example = runpy.run_path(str(ROOT / "examples" / "first_run.py"))
    assert example["rewards"].mean() == pytest.approx((1 + 0.5 - 0.25) / 2, abs=0.02)


def public_interface():
    """Each public name, with the parameters that it takes; an optional one ends in `=`."""
    for package in (pzrl_ref, theory_checks):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            module = importlib.import_module(found.name)
            for name in getattr(module, "__all__", ()):
                yield f"{found.name}.{name}", parameters(getattr(module, name))


def parameters(value):
    function = value.__init__ if inspect.isclass(value) else value
    if not inspect.isfunction(function) or getattr(value, "_is_protocol", False):
        return []
    if not value.__module__.startswith(("pzrl_ref", "theory_checks")) or hasattr(
        value, "__members__"
    ):
        return []
    return [
        name + "=" * (parameter.default is not parameter.empty)
        for name, parameter in inspect.signature(function).parameters.items()
        if name != "self"
    ]


def test_the_public_interface_is_the_pinned_one():
    # Add new names, and new optional parameters at the end. Never remove or reorder any.
    pinned = (ROOT / "tests" / "public_api.txt").read_text(encoding="utf-8").splitlines()
    assert pinned == sorted(" ".join([name, *taken]) for name, taken in public_interface())
