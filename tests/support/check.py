"""Assertions for arrays of numbers."""
import numpy


def assert_near(actual, expected, tolerance=1e-4):
    """`expected` is repeated to fit. An empty array fails, since it would prove nothing."""
    assert numpy.size(actual) > 0
    numpy.testing.assert_allclose(actual, numpy.broadcast_to(expected, numpy.shape(actual)), 0, tolerance)
