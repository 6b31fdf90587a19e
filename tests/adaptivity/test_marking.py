from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import helmdg_ngs as hd


@given(st.lists(st.integers(0, 9), min_size=1, max_size=8), st.integers(1, 16))
def test_doerfler_marks_a_smallest_sufficient_set(indicators, sixteenths):
    squares, theta = np.array(indicators) ** 2, sixteenths / 16
    marked = hd.mark(indicators, theta)
    assert squares[marked].sum() >= theta * squares.sum()
    if marked.any():
        assert max(map(sum, combinations(squares, marked.sum() - 1))) < theta * squares.sum()


def test_ties_go_to_the_lower_number():
    assert np.flatnonzero(hd.mark(np.ones(100), 0.25)).tolist() == list(range(25))


def test_round_off_does_not_decide_a_tie():
    noisy = 1 + 1e-11 * np.random.default_rng(0).random(100)
    assert np.flatnonzero(hd.mark(noisy, 0.255)).tolist() == list(range(26))


def test_a_near_tie_never_costs_an_extra_triangle():
    assert hd.mark([1, 1 + 1e-9], 0.5).tolist() == [False, True]


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_scale_of_the_indicators_does_not_matter(scale):
    assert hd.mark(scale * np.array([1, 3, 2, 1]), 0.7).tolist() == [False, True, True, False]


def test_theta_one_marks_all_but_zeros():
    assert hd.mark([1, 1e-30, 0], 1).tolist() == [True, True, False]


def test_maximum_marking_compares_with_the_largest():
    assert hd.mark_maximum([4, 2, 1.9, 0], 0.5).tolist() == [True, True, False, False]
    assert not hd.mark_maximum([0, 0]).any()


@pytest.mark.parametrize("marker", [hd.mark, hd.mark_maximum])
@pytest.mark.parametrize(
    ("indicators", "theta", "message"),
    [
        ([1], 0, r"theta must be a number in \(0, 1\], not 0"),
        ([1], 1.1, "not 1.1"),
        ([1], np.nan, "not nan"),
        ([1, np.nan], 0.5, "entry 1 is NaN"),
        ([-1], 0.5, "entry 0 is -1"),
        ([[1]], 0.5, "one-dimensional"),
        ([1j], 0.5, "real numbers"),
    ],
)
def test_bad_arguments_are_named(marker, indicators, theta, message):
    with pytest.raises((ValueError, TypeError), match=message):
        marker(indicators, theta)
