import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from emg_driver.history import History


@given(st.integers(0, 9), st.lists(st.integers(1, 90), min_size=1, max_size=9))
def test_windows_show_the_stream_and_stay_true_after_later_rows(length, sizes):
    stream = np.arange(2.0 * sum(sizes)).reshape(-1, 2)
    history = History(length, np.array([-1, -1]))
    views = [history.windows(rows) for rows in np.split(stream + 0.5, np.cumsum(sizes)[:-1])]
    padded = np.vstack([np.full((length, 2), -1), stream + 0.5])
    expected = [padded[back : back + len(stream)] for back in range(length + 1)]
    np.testing.assert_array_equal(np.concatenate(views, axis=1), expected)


def test_without_a_seed_the_first_row_stands_before_the_start():
    history = History(2)
    history.extend(np.array([1.0, 2.0]))[:] = 0  # the caller's copy is its own
    assert history.extend(np.array([3.0])).tolist() == [1, 2, 3]
    assert History(2).extend(np.array([5.0])).tolist() == [5, 5, 5]
