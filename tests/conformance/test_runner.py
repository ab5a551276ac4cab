import itertools
import math

import numpy as np
import pytest

from pzrl_ref import markov, model_based, model_free, zooming
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.policies.covering import GridOracle
from theory_checks.checker.substitution import substituted
from theory_checks.conformance import answer, check_port, conform
from theory_checks.conformance.comparison import Tolerance, first_difference
from theory_checks.conformance.protocol import declares_unsupported
from theory_checks.conformance.runner import NEWER


def only(op, function, **options):
    [entry] = conform({op: function}, ops=[op], **options).ops
    return entry


def test_a_fault_that_the_vectors_miss_is_found_and_shrunk():
    entry = only("span", lambda values: np.ptp(values[:4]), cases=100)
    assert (entry.status, entry.failed_vectors) == ("failed", ())
    *zeros, last = entry.failure.request["args"]["values"]
    assert (zeros, abs(last)) == ([0, 0, 0, 0], 0.125)
    assert (entry.failure.expected, entry.failure.actual) == ({"value": 0.125}, {"value": 0})


def test_a_failed_vector_is_named_and_its_fault_shrunk():
    with pytest.raises(AssertionError, match=r'(?s)value is 0, not 1.*"args": {"N": 0}'):
        check_port({"episode_length": lambda N: N})
    assert only("episode_length", lambda N: N).failed_vectors == ("no plays",)


def test_a_seed_decides_the_requests():
    def requests(seed):
        seen = []
        only("span", lambda values: seen.append(values) or np.ptp(values), seed=seed, cases=8)
        return seen

    assert requests(1) == requests(1) != requests(2)


def test_a_port_whose_answers_vary_still_gets_a_report():
    calls = itertools.count()
    assert only("span", lambda values: np.ptp(values) + (next(calls) == 6)).status == "failed"


@pytest.mark.parametrize("declined", [lambda N: N == 0, lambda N: N > 1000, lambda N: N <= 1000])
def test_an_operation_answered_in_part_never_passes(declined):
    def partial(N):
        if declined(N):
            raise NotImplementedError
        return max(1, N)

    report = conform({"episode_length": partial}, ops=["episode_length"])
    assert not report.conforms
    assert report.ops[0].status == ("unsupported" if declined(0) and declined(1000) else "failed")


def test_any_other_error_fails_the_operation():
    failure = only("span", lambda values: 1 / 0, cases=0).failure
    assert "ZeroDivisionError" in failure.reason
    assert failure.actual is None


def test_a_port_that_never_met_the_newer_operations_passes():
    def port(op, args):
        return {"span": answer}[op](op, args)

    report = conform(port, cases=0)
    assert report.names("unsupported") == list(NEWER)
    assert report.names("passed") == ["span"]
    assert conform(port, ops=NEWER, cases=0).names("failed") == list(NEWER)


def test_the_plain_ways_to_say_unsupported():
    for text in ("unsupported", "Unknown op 'x'", "unknown operation", "x is not implemented"):
        assert declares_unsupported(text)
    for text in ("unknown option", "unknown argument C", "division by zero", ""):
        assert not declares_unsupported(text)


def test_a_type_error_of_python_is_no_declaration():
    assert only("span", lambda values: values - values, cases=0).status == "failed"
    assert only("span", lambda values: values < 0, cases=0).status == "failed"


def test_a_python_port_gets_infinity_and_its_own_copy_of_the_arguments():
    def last_best(indices):
        indices.reverse()
        assert all(isinstance(index, int | float) for index in indices)
        return np.intp(len(indices) - 1 - np.argmax(indices))

    assert only("choose_policy", last_best).status == "passed"
    assert only("choose_policy", lambda indices: 0).status == "failed"


@pytest.mark.parametrize("port", [{"diam": max}, "node port.js", []])
def test_a_port_that_cannot_be_meant_is_refused(port):
    with pytest.raises(InvalidInputError):
        conform(port)


@pytest.mark.parametrize(
    ("expected", "actual", "agrees"),
    [
        (100.0, 101.4, True),
        (100.0, 101.6, False),
        (100.0, 98.4, False),
        (3, 3.0, True),
        (1, True, False),
        (True, 1, False),
        (1.0, "1.0", False),
        (1.0, 10**400, False),
        (1.0, math.nan, False),
        ("inf", 1e308, False),
        (None, 0, False),
        ([1, 2], [1], False),
        ([1], [1, 2], False),
        ({"a": [1]}, {"a": [1], "b": 2}, True),
        ({"a": None}, {}, False),
    ],
)
def test_comparison(expected, actual, agrees):
    tolerance = Tolerance(absolute=0.5, relative=0.01)
    assert (first_difference(expected, actual, tolerance) is None) == agrees


def halved(function):
    return lambda *args: function(*args) / 2


SET_BALL = GridOracle.set_ball


def set_ball_once(oracle, centre, radius):
    if centre not in oracle._balls:
        SET_BALL(oracle, centre, radius)


@pytest.mark.parametrize(
    ("original", "fault", "ops"),
    [
        (model_based.radius, halved(model_based.radius), ["radius", "model", "assess_b"]),
        (markov.total_variation, halved(markov.total_variation), ["total_variation"]),
        (model_based.n_max, halved(model_based.n_max), ["count_limits", "partition"]),
        (model_free.diameter, halved(model_free.diameter), ["diam_f", "index_f", "run_f"]),
        (zooming.episode_length, lambda plays: 1, ["episode_length", "run_f"]),
        (SET_BALL, set_ball_once, ["covering_step", "run_f"]),
    ],
)
def test_the_committed_vectors_catch_a_fault_in_the_reference(original, fault, ops):
    with substituted({original: fault}):
        assert conform(answer, ops=[*ops, "span"], cases=0).names("failed") == ops


def test_a_reference_that_only_breaks_ties_differently_passes():
    def last_uncovered(oracle):
        missed = oracle._order[oracle._times_covered == 0]
        return int(missed[-1]) if len(missed) else None

    ties = {
        zooming.choose: lambda indices: len(indices) - 1 - int(indices[::-1].argmax()),
        GridOracle.uncovered: last_uncovered,
    }
    ops = ["choose_policy", "covering_step", "run_f"]

    def port(op, args):
        with substituted(ties):
            return answer(op, args)

    assert port("choose_policy", {"indices": [1, 1]}) == {"value": 1}
    assert check_port(port, ops=ops, cases=8).names("passed") == ops
