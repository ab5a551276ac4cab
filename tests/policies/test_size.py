import itertools

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.policies.size import (
    covering_number,
    doubling_constant,
    greedy_cover,
    net,
    packing_number,
)


def distances(points):
    x = np.array(points, dtype=float).reshape(len(points), -1)
    return np.abs(x[:, None] - x).sum(axis=-1)


def subsets(n):
    return [s for size in range(1, n + 1) for s in itertools.combinations(range(n), size)]


def cover_by_search(d, eps):
    fewest = {(): 0}
    for s in subsets(len(d)):
        parts = [p for p in fewest if p and set(p) < set(s)] + [s]
        fewest[s] = 1 + min(
            fewest[tuple(x for x in s if x not in p)]
            for p in parts
            if p[0] == s[0] and all(d[x, y] <= eps for x in p for y in p)
        )
    return fewest[tuple(range(len(d)))]


def separated(d, points, eps):
    return all(d[x, y] >= eps for x, y in itertools.combinations(points, 2))


def random_space(seed, n=6):
    return distances(np.random.default_rng(seed).integers(0, 4, (n, 3)))


def test_sets_have_diameter_eps_and_are_not_balls():
    d = distances([0, 1, 2])
    assert [covering_number(d, eps) for eps in (0, 0.99, 1, 1.99, 2)] == [3, 3, 2, 2, 1]


def test_points_exactly_eps_apart_are_a_packing():
    d = distances([0, 1, 2])
    assert [packing_number(d, eps) for eps in (0, 1, 1.01, 2, 2.01)] == [3, 3, 2, 2, 1]


@pytest.mark.parametrize("seed", range(4))
def test_nets_and_greedy_covers_meet_their_definitions(seed):
    d = random_space(seed, 80)
    points, cover = net(d, 3), greedy_cover(d, 3)
    assert separated(d, points, 3)
    assert d[points].min(axis=0).max() < 3
    assert sorted(itertools.chain(*cover)) == list(range(80))
    assert max(d[np.ix_(members, members)].max() for members in cover) == 3


@pytest.mark.parametrize("seed", range(4))
def test_the_greedy_cover_of_a_line_is_least(seed):
    d = distances(np.random.default_rng(seed).permutation(40)[:30])
    assert len(greedy_cover(d, 4)) == covering_number(d, 4)


def test_doubling_constants_by_hand():
    assert doubling_constant([[0]]) == 1
    assert doubling_constant(1 - np.eye(7)) == 7
    assert doubling_constant(distances(range(9))) == 4  # 7 points, in sets of diameter 3/2


@pytest.mark.parametrize("seed", range(3))
def test_doubling_constant_agrees_with_a_scan_of_radii(seed):
    d = random_space(seed)
    assert doubling_constant(d) == max(
        cover_by_search(d[np.ix_(row <= eps, row <= eps)], eps / 2)
        for row in d
        for eps in np.arange(0.5, 10, 0.5)
    )


def test_the_empty_set_has_size_zero():
    assert (covering_number([], 1), packing_number([], 1), doubling_constant([])) == (0, 0, 0)
    assert net([], 1) == greedy_cover([], 1) == []


@pytest.mark.parametrize("size", [covering_number, packing_number, net, greedy_cover])
@pytest.mark.parametrize(
    ("d", "eps", "cause"),
    [
        ([[0, 1]], 1, "square"),
        ([0], 1, "square"),
        ([[0, 1], [1]], 1, "numbers"),
        ([[0, 1], [1 + 1e-9, 0]], 1, "symmetric"),
        ([[0, -0.5], [-0.5, 0]], 1, "at least 0"),
        ([[0, np.inf], [np.inf, 0]], 1, "finite"),
        ([[1]], 1, "diagonal"),
        ([[0]], -1, "eps"),
    ],
)
def test_bad_input_is_refused(size, d, eps, cause):
    with pytest.raises(InvalidInputError, match=cause):
        size(d, eps)


def test_limits():
    assert covering_number(distances(range(64)), 3) == 16
    for size in (covering_number, packing_number):
        with pytest.raises(LimitError, match="64 points"):
            size(distances(range(65)), 3)
    far_pairs = 1 - np.eye(26) + np.eye(26)[::-1]
    with pytest.raises(LimitError, match="maximal sets"):
        covering_number(far_pairs, 1)
