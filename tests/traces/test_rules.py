"""Each rule, on traces worked out by hand and on committed ones with one thing changed."""

import math

import jsonschema
import numpy as np
import pytest
from traces.editing import SAMPLES, check, first, sample, without_claims

from theory_checks.conformance.traces.verifier import verify
from theory_checks.formats.traces import json_schema

# In by-hand.jsonl C / (1 − α) = 1/4, and the two policies are 1 apart.
UNPLAYED = (math.sqrt(math.log(3 / 0.05)) + 1) / 4
PLAYED_ONCE = UNPLAYED + 1 / 4


def found(lines, **options):
    error = check(lines, **options).first_error
    return error and (error.rule, error.t, error.expected, error.actual)


@pytest.mark.parametrize(
    ("name", "steps"),
    [("by-hand", 3), ("mf-riverswim", 40), ("mb-transmission", 40), ("mb-mixture", 40)],
)
def test_stored_traces_stay_valid(name, steps):
    """Users keep their traces. If this fails, mend the code: never record these files anew."""
    result = verify(SAMPLES / f"{name}.jsonl")
    assert (result.first_error, result.steps) == (None, steps)
    validator = jsonschema.Draft202012Validator(json_schema())
    assert all(map(validator.is_valid, sample(name)))
    assert not validator.is_valid({"type": "step", "t": 0})


@pytest.mark.parametrize(
    ("line", "change", "expected"),
    [
        (2, {"policy": 0}, ("activation", 0, pytest.approx(UNPLAYED), 0)),
        (2, {"policy": 2}, ("policy", 0, "0 to 1", 2)),
        (2, {"parameters": [0]}, ("policy", 0, (1,), (0,))),
        (2, {"parameters": [1, 1]}, ("policy", 0, (1,), (1, 1))),
        (3, {"diameter": 0.7558}, ("diameter", 0, pytest.approx(UNPLAYED), 0.7558)),
        (3, {"index": 1e300}, ("index", 0, math.inf, 1e300)),
        (4, {"action": 1}, ("action", 0, 0, 1)),
        (4, {"reward": 0.250001}, ("reward", 0, 0.25, 0.250001)),
        (4, {"state": [0]}, ("state", 0, "a whole number below 1", (0,))),
        (4, {"next_state": 1}, ("state", 0, "a whole number below 1", 1)),
        (5, {"policy": 0}, ("choice", 1, math.inf, pytest.approx(0.25 + PLAYED_ONCE))),
        (5, {"policy": 7}, ("choice", 1, "an active policy", 7)),
        (5, {"episode": 1}, ("time", 1, 2, 1)),
        (6, {"t": 2}, ("time", 1, 1, 2)),
        (7, {"length": 2}, ("episode-length", 2, 1, 2)),
        (7, {"index": "inf"}, ("index", 2, pytest.approx(1 + PLAYED_ONCE), "inf")),
        (7, {"index": 1 + PLAYED_ONCE, "diameter": PLAYED_ONCE}, None),
        (7, {"type": "end"}, ("end", 2, 3, 2)),
        (9, {"type": "activate", "policy": 0}, ("end", 3, "end", "activate")),
    ],
)
def test_one_change_names_its_rule_step_and_values(line, change, expected):
    lines = sample("by-hand")
    lines[line] |= change
    assert found(lines) == expected
    assert expected is None or check(lines).first_error.line == line + 1


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (2, ("covering", 0, pytest.approx(UNPLAYED), 1)),
        (3, ("episode-length", 0, "episode", "step")),
        (4, ("time", 0, 0, 1)),
        (5, ("episode-length", 1, 1, 2)),
        (9, ("truncated", 3, "end", None)),
    ],
)
def test_a_missing_line(line, expected):
    lines = sample("by-hand")
    del lines[line]
    assert found(lines) == expected


@pytest.mark.parametrize("key", ["index", "diameter"])
def test_null_does_not_pass_for_a_value_left_out(key):
    lines = sample("by-hand")
    next(line for line in lines if line.get("type") == "episode")[key] = None
    error = check(lines).first_error
    assert error.rule == "format"
    assert "null is no value" in error.message


def test_a_repeated_episode_or_end():
    lines = sample("by-hand")
    assert found([*lines[:4], *lines[3:]]) == ("episode-length", 0, 1, 0)
    assert found([*lines, lines[-1]]) == ("end", 3, None, "another line")


def test_states_must_join_and_stay_in_the_river():
    lines = sample("mf-riverswim")
    start = first(lines, "step", 7)["state"]
    first(lines, "step", 6)["next_state"] = [5.5]
    assert found(lines) == ("state", 7, (5.5,), tuple(start))
    first(lines, "step", 6)["next_state"] = [6.01]
    assert found(lines)[:2] == ("state", 6)


@pytest.mark.parametrize(("gap", "rule"), [(0, None), (1e-10, None), (1e-7, "choice")])
def test_indices_tie_within_rounding(gap, rule):
    lines = sample("by-hand")
    lines[0]["environment"]["rewards"][0][0] = lines[4]["reward"] = 1 + gap
    assert (found(lines) or [None])[0] == rule


@pytest.mark.parametrize(
    ("excess", "if_activated", "if_not"),
    [
        (-1e-7, "truncated", "covering"),
        (-1e-10, "truncated", "truncated"),
        (1e-10, "truncated", "truncated"),
        (1e-7, "activation", "truncated"),
    ],
)
def test_a_policy_on_the_edge_of_a_ball_may_go_either_way(excess, if_activated, if_not):
    lines = without_claims(sample("by-hand")[:4])
    lines[0]["environment"]["action_coordinates"] = [[0], [UNPLAYED - excess]]
    assert found(lines)[0] == if_activated
    assert found([*lines[:2], lines[3]])[0] == if_not


def test_the_update_rule_is_the_headers():
    lines = sample("mb-mixture")
    starts = {line["t"] for line in lines[1:] if line["type"] == "episode"}
    within = next(x for x in lines[1:] if x["type"] == "activate" and x["t"] not in starts)
    late = [x for x in lines if x.get("type") != "activate" or x["t"] != within["t"]]
    assert found(late)[:2] == ("covering", within["t"])
    lines[0]["every_step"] = False
    assert found(lines)[:2] == ("update", within["t"])


@pytest.mark.parametrize("every_step", [False, True])
def test_no_activation_between_an_episode_and_its_first_step(every_step):
    lines = sample("by-hand")
    lines[0]["every_step"] = every_step
    assert found([*lines[:4], lines[2]]) == ("update", 0, "step", "activate")


@pytest.mark.parametrize(("key", "within"), [("diameter", 2e-6), ("index", 2.6e-6)])
def test_the_iterations_error_is_allowed_for_and_no_more(key, within):
    lines = sample("mb-transmission")
    k = lines[0]["constants"]
    assert (k["tolerance"], k["c_diam"], k["L_J"]) == (1e-6, 1, 0.3)
    episode = first(lines, "episode", 10)
    episode[key] += 0.95 * within
    assert found(lines) is None
    episode[key] += 0.1 * within
    assert found(lines)[:2] == (key, episode["t"])


def test_a_port_in_32_bit_floats_needs_a_wider_tolerance():
    lines = sample("mf-riverswim")
    for line in lines[1:]:
        for key in line.keys() & {"state", "action", "reward", "next_state", "diameter"}:
            line[key] = np.float32(line[key]).tolist()
    assert not check(lines).valid
    assert check(lines, tolerance=1e-5).valid
    assert check(lines, precision="single").valid
