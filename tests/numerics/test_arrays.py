"""What stands in for a slower library gives that library's answers."""

from itertools import permutations

import numpy as np
import pytest

from kurventafel.numerics.arrays import distinct, length, quantile
from kurventafel.units.conversion import conversion, registry

RANDOM = np.random.default_rng(3)


@pytest.mark.parametrize("count", [1, 2, 7, 100])
@pytest.mark.parametrize("share", [0, 0.5, 0.95, 1])
def test_quantile_is_numpys(count, share):
    values = RANDOM.normal(size=count)
    assert quantile(values, share) == pytest.approx(np.quantile(values, share), abs=1e-14)
    assert np.isnan(quantile(np.append(values, np.nan), share))


@pytest.mark.parametrize("dimensions", [1, 2, 3, 4])
def test_length_is_the_euclidean_norm(dimensions):
    vectors = RANDOM.normal(size=(5, 4, dimensions))
    assert length(vectors) == pytest.approx(np.linalg.norm(vectors, axis=-1), rel=1e-14)


def test_distinct_values_are_sorted():
    values = RANDOM.integers(20, size=50)
    assert distinct(values).tolist() == sorted(set(values.tolist()))


@pytest.mark.parametrize("units", [("mm", "cm", "m", "in", "ft"), ("rad", "deg", "°", "arcmin")])
def test_plain_conversions_are_pints(units):
    for source, target in permutations(units, 2):
        assert conversion(source, target) == pytest.approx(
            (registry().Quantity(1.0, source).m_as(target), 0), rel=1e-12
        )
