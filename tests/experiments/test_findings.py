import csv
import math

import numpy as np
import pytest
from scipy import stats

from theory_checks.experiments.design import arms
from theory_checks.experiments.findings import findings
from theory_checks.experiments.intervals import Interval, Spread, interval, intervals, spread
from theory_checks.experiments.outcome import Outcome, checkpoints
from theory_checks.experiments.results import Result
from theory_checks.formats.tables import write_csv

LUCK = np.array([0, 900, -700])
"""Shared by the algorithms on each seed, so that only a paired interval sees a small lead."""


def verdicts(totals):
    """For RiverSwim's main arms, with these totals by name, and 0 for the others."""
    results = [
        Result(arm, tuple(Outcome(cumulative_rewards=[x], episodes=1, constants={}) for x in xs))
        for arm in arms("riverswim", 3, 1)
        if arm.study == "main"
        for xs in [LUCK + totals.get(arm.name, 0)]
    ]
    return {finding.id: finding.verdict for finding in findings(results)}


def test_few_runs_get_students_interval():
    sample = np.array([3.0, 1, 4, 1, 5])
    expected = stats.ttest_1samp(sample, 0).confidence_interval(0.95)
    assert vars(interval(sample)) == pytest.approx(
        {"mean": 2.8, "low": expected.low, "high": expected.high}
    )
    assert interval(sample[:1]) == Interval(3, -math.inf, math.inf)


def test_the_bootstrap_follows_a_skew_that_students_interval_misses():
    # 47 runs of regret 10 and 3 of 1,010. A resample's mean is 10 + 20 Binomial(50, 0.06).
    sample = np.array([10.0] * 47 + [1010.0] * 3)
    found, students = interval(sample), interval(sample, bootstrap=False)
    assert found.mean == 70
    assert students.low < 10 <= found.low <= 30
    assert students.high < 140 < found.high <= 210
    assert found == interval(sample) == intervals(np.column_stack([-sample, sample]))[1]


def test_the_bootstrap_covers_a_skewed_mean():
    samples = np.random.default_rng(0).exponential(size=(20, 400))
    covered = np.mean([found.low < 1 < found.high for found in intervals(samples)])
    assert 0.92 <= covered <= 0.98


def test_runs_that_all_agree_have_no_width():
    assert interval(np.full(20, 0.5)) == Interval(0.5, 0.5, 0.5)


def test_the_spread():
    assert spread(np.arange(11.0)[::-1]) == Spread(0, 1, 5, 9, 10)


def test_verdicts_come_from_paired_intervals():
    behind, ahead, noisy = np.array([-5, -6, -7]), np.array([5, 6, 7]), np.array([-9, 1, -7])
    assert verdicts({"ZoRL": behind, "TSDE": ahead, "UCRL2": noisy}) == {
        "zooming-beats-zorl": "reproduced",
        "zooming-beats-ucrl2": "undecided",
        "zooming-beats-tsde": "contradicted",
        "mb-beats-mf": "undecided",
        "two-parameters-beat-one": "undecided",
        "three-parameters-beat-one": "undecided",
    }


def test_a_finding_needs_all_its_comparisons_and_falls_with_one():
    totals = {"PZRL-MB, 1 parameter": 1, "PZRL-MB, 2 parameters": 5, "PZRL-MF, 2 parameters": 4}
    found = verdicts(totals)
    assert found["two-parameters-beat-one"] == "reproduced"
    assert found["mb-beats-mf"] == "undecided"  # level with three parameters
    assert found["three-parameters-beat-one"] == "contradicted"  # for PZRL-MB alone


def test_checkpoints_rise_to_the_horizon():
    assert checkpoints(3).tolist() == [1, 2, 3]
    assert checkpoints(250)[[0, 1, -1]].tolist() == [2, 5, 250]


def test_names_in_a_csv_file_stay_text(tmp_path):
    names = ["=1+1", " @cell", "-2+3", "+x", 'a,"b"\nc', "\t=x", "λ"]
    write_csv(tmp_path / "t.csv", [{"name": name, "x": Interval(-1.5, -2, -1)} for name in names])
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    marked = ["'=1+1", "' @cell", "'-2+3", "'+x", 'a,"b"\nc', "'\\t=x", "λ"]
    assert [row["name"] for row in rows] == marked
    assert rows[0] == {"name": "'=1+1", "x_mean": "-1.5", "x_low": "-2", "x_high": "-1"}


def test_a_number_that_is_not_finite_leaves_its_cell_empty(tmp_path):
    row = {"x": Interval(1.5, -math.inf, math.inf), "y": np.float64("nan"), "z": 0.0}
    write_csv(tmp_path / "t.csv", [row])
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "1.5,,,,0.0"
