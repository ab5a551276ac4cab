"""Imports run one way, and the library keeps to its own job."""

import ast
import importlib
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def sources(folder):
    return sorted((ROOT / folder).rglob("*.py"))


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def parts_imported_by(path):
    return {name.split(".")[1] for name in imported_by(path) if name.startswith("theory_checks.")}


def foreign_imports(folder, allowed):
    return {
        (path.name, name)
        for path in sources(folder)
        for name in imported_by(path)
        if name.split(".")[0] not in sys.stdlib_module_names and not name.startswith(allowed)
    }


def test_the_library_needs_numpy_and_scipy_and_for_its_adapter_gymnasium():
    others = foreign_imports("pzrl_ref", ("pzrl_ref", "numpy", "scipy"))
    assert {(file, name.split(".")[0]) for file, name in others} == {("gym.py", "gymnasium")}


def is_exact(name):
    return name.startswith("theory_checks.paper.exact.") or any(
        part.endswith("_exact") for part in name.split(".")[2:4]
    )


def test_exact_arithmetic_is_independent_of_the_library():
    exact = [path for path in sources("theory_checks/paper") if is_exact(module_name(path))]
    assert len(exact) > 10
    # numpy serves only to index nested data.
    allowed = ("theory_checks.checker.derivation", "sympy", "numpy")
    for path in [*exact, ROOT / "theory_checks/checker/derivation.py"]:
        for name in imported_by(path):
            standard = name.split(".")[0] in sys.stdlib_module_names
            assert standard or is_exact(name) or name.startswith(allowed), (path.name, name)


def test_every_certificate_is_made_in_an_exact_module():
    for path in sources("theory_checks/paper"):
        if "theory_checks.checker.derivation.violation" in imported_by(path):
            assert is_exact(module_name(path)), path


def test_the_checker_knows_nothing_of_the_paper():
    ours = {
        name
        for path in sources("theory_checks/checker")
        for name in imported_by(path)
        if name.startswith(("theory_checks", "pzrl_ref"))
    }
    assert {
        n for n in ours if not n.startswith(("theory_checks.checker", "pzrl_ref.errors"))
    } == set()


def test_the_claims_import_nothing_that_reads_them():
    above = ("proofs", "audit", "own_model", "report", "testing")
    for path in sources("theory_checks/paper"):
        assert not parts_imported_by(path).intersection(above), path


@pytest.mark.parametrize("part", ["runs", "experiments", "conformance", "formats"])
def test_runs_and_files_do_without_the_audit_of_a_users_model(part):
    for path in sources(f"theory_checks/{part}"):
        assert "own_model" not in parts_imported_by(path), path


def test_shared_strategies_import_no_claim():
    for path in sources("theory_checks/strategies"):
        assert not any(name.startswith("theory_checks.paper") for name in imported_by(path)), path


def test_the_library_opens_no_file_prints_nothing_and_keeps_no_global_state():
    for path in sources("pzrl_ref"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not isinstance(node, ast.Global), path
            assert not (isinstance(node, ast.Name) and node.id in ("open", "print", "Path")), path


def test_only_the_command_line_imports_the_command_line():
    users = {
        path.relative_to(ROOT).parts[1]
        for path in sources("theory_checks")
        if any(name.startswith("theory_checks.cli") for name in imported_by(path))
    }
    assert users == {"cli", "__main__.py"}


@pytest.mark.parametrize("package", ["pzrl_ref", "theory_checks"])
def test_every_public_name_exists(package):
    for path in sources(package):
        module = importlib.import_module(module_name(path))
        assert [n for n in getattr(module, "__all__", ()) if not hasattr(module, n)] == []
