import numpy as np
import pytest
import pywt

from emg_features.wavelets import branch_matrices, mav_and_spread, node_rms


def test_table_one_of_the_jaw_paper():
    sizes = [(len(matrix), matrix.size) for matrix in branch_matrices(300)]
    assert sizes == [(157, 47100), (85, 25500), (49, 14700), (31, 9300), (31, 9300)]


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize(("samples", "levels"), [(300, 4), (77, 2), (38, 1), (150, 3)])
def test_matrices_give_the_coefficients_of_pywavelets(samples, levels):
    window = np.random.default_rng(0).normal(size=samples)
    expected = pywt.wavedec(window, "db7", "zero", levels)[::-1]
    for matrix, theirs in zip(branch_matrices(samples, "db7", levels), expected, strict=True):
        ours = matrix @ window
        np.testing.assert_allclose(ours[: len(theirs)], theirs, atol=1e-12)
        assert not ours[len(theirs) :].any()


def test_spread_is_about_the_mean_absolute_value():
    np.testing.assert_allclose(mav_and_spread(np.array([1.0, -3.0])), [2, 26**0.5])


@pytest.mark.parametrize(("hz", "node"), [(750, 0), (375, 1), (187.5, 2), (31.25, 3)])
def test_a_tone_lands_in_its_node(hz, node):
    assert node_rms(np.sin(2 * np.pi * hz * np.arange(128) / 2000)).argmax() == node
