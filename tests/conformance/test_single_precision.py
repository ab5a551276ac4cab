"""`conform` on ports in 32-bit floats, and on ports of some dimensions only."""

import functools

import numpy as np
import pytest
from conformance import float32_port

from pzrl_ref.errors import InvalidInputError
from theory_checks.conformance import answer, check_port, conform
from theory_checks.conformance.error_bounds import BOUNDS
from theory_checks.conformance.judging import Question
from theory_checks.conformance.operations import find, operations
from theory_checks.conformance.vectors import committed


def each_real(change, value):
    if isinstance(value, dict):
        return {key: each_real(change, item) for key, item in value.items()}
    if isinstance(value, list):
        return [each_real(change, item) for item in value]
    return change(value) if isinstance(value, float) else value


def objection(op, args, change, precision="single"):
    """To our own result, with each real number changed."""
    ours = answer(op, args)
    question = Question(find(op), args, [ours], committed(op).tolerance)
    return question.objection(each_real(change, ours), precision)


def test_a_right_port_passes_and_in_double_precision_is_told_why_not():
    assert len(check_port(float32_port.answer, cases=0, precision="single").names("passed")) > 40
    ops = ["diam_f", "index_f", "radius", "model", "optimistic_gain", "assess_b"]
    check_port(float32_port.answer, ops=ops, cases=3, precision="single")
    for entry in conform(float32_port.answer, ops=ops, cases=0).ops:
        assert entry.failure.rounding
        assert "--precision single" in entry.failure.reason


@pytest.mark.parametrize("op", operations())
def test_each_bound_admits_rounding_and_no_error_of_a_thousandth(op):
    vectors = committed(op)
    questions = [Question(find(op), c.args, [c.result], vectors.tolerance) for c in vectors.cases]

    def objections(change):
        return [q.objection(each_real(change, q.results[0]), "single") for q in questions]

    assert op in BOUNDS
    assert not any(objections(lambda x: float(np.float32(x))))
    has_reals = any(each_real(str, case.result) != case.result for case in vectors.cases)
    error = 1e-2 if op.endswith(("swim_gain", "sion_gain")) else 1e-3  # estimates in any precision
    assert any(objections(lambda x: x * (1 + error))) == has_reals


def test_the_bound_follows_the_conditioning():
    """Rounding α by 2^−24 moves 1 / (1 − α) by 6e-5 at α = 0.999, and by 6e-8 at 1/2."""
    args = {"C": 1, "c_d": 1, "T": 100, "delta": 0.1, "N": 5, "K": 2}
    assert not objection("diam_f", {**args, "alpha": 0.999}, lambda x: x * (1 + 6e-5))
    assert objection("diam_f", {**args, "alpha": 0.5}, lambda x: x * (1 + 6e-5))


def test_the_bound_follows_the_length_of_a_sum():
    def args(steps):
        episodes = [{"t": 0, "policy": 0, "length": steps}]
        return {"rewards": [0.1] * steps, "episodes": episodes, "gains": [1], "optimal_gain": 1}

    check = functools.partial(objection, "regret", change=lambda x: x * (1 + 1e-4))
    assert not check(args(10_000))
    assert check(args(10))


@pytest.mark.parametrize(("error", "rounding"), [(1e-5, True), (1e-3, False)])
def test_a_near_miss_says_so(error, rounding):
    found = objection("C_eta", {"L_phi": 1, "L_p": 1, "C_p": 1}, lambda x: x * (1 + error))
    assert (found.rounding, "rounding" in found.reason) == (rounding, rounding)


@pytest.mark.parametrize(("C", "allowed"), [(4, {3, 4}), (5, {4}), (1, {1})])
def test_a_jump_may_go_either_way_only_within_rounding(C, allowed):
    args = {"C": C, "alpha": 0.5}
    question = Question(
        find("m_star"), args, [answer("m_star", args)], committed("m_star").tolerance
    )
    assert {m for m in range(7) if not question.objection({"value": m}, "single")} == allowed


def on_the_line(op, args):
    points = [
        args.get("low"),
        *args.get("next_states", []),
        *(c["index"] for c in args.get("cells", [])),
    ]
    if args.get("d_S", 1) > 1 or any(len(point) > 1 for point in points if point):
        raise NotImplementedError
    return answer(op, args)


def test_a_port_can_declare_its_dimensions():
    ops = ["cell_of", "radius", "kernel_row", "diam_b", "assess_b"]
    undeclared = conform(on_the_line, ops=ops, cases=0)
    assert undeclared.names("failed") == ops
    assert "--dimensions" in str(undeclared)
    report = check_port(on_the_line, ops=[*ops, "span"], cases=4, dimensions=[1])
    assert all(entry.vectors and entry.generated for entry in report.ops)
    assert "dimension 1 only" in str(report)
    assert conform(on_the_line, ops=ops, cases=0, dimensions=[1, 2]).names("failed") == ops


@pytest.mark.parametrize(
    "option", [{"precision": "half"}, {"dimensions": []}, {"dimensions": [0]}, {"dimensions": "1"}]
)
def test_bad_options_are_refused(option):
    with pytest.raises(InvalidInputError, match=next(iter(option))):
        conform(answer, **option)


def test_the_command_refuses_dimensions_that_are_no_numbers(pzrl):
    outcome = pzrl("conform", "--dimensions", "one", "--", "true")
    assert (outcome.status, "--dimensions" in outcome.err) == (2, True)
