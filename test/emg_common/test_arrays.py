import numpy as np
import pytest

from emg_common.arrays import quantile


@pytest.mark.parametrize("rows", [1, 2, 7, 10])
@pytest.mark.parametrize("share", [0, 0.3, 0.5, 1])
def test_a_quantile_is_numpys(rows, share):
    values = np.random.default_rng(rows).normal(size=(rows, 3))
    np.testing.assert_allclose(quantile(values, share), np.quantile(values, share, axis=0))
