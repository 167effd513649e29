"""Transforms as 4x4 matrices, to work out what a test expects."""
import numpy


def turn(axis, angle):
    """About "X", "Y" or "Z", in degrees."""
    first, second = {"X": (1, 2), "Y": (2, 0), "Z": (0, 1)}[axis]
    matrix = numpy.eye(4)
    matrix[first, first] = matrix[second, second] = numpy.cos(numpy.radians(angle))
    matrix[second, first] = numpy.sin(numpy.radians(angle))
    matrix[first, second] = -matrix[second, first]
    return matrix


def euler(angles):
    """About fixed X, then Y, then Z."""
    return turn("Z", angles[2]) @ turn("Y", angles[1]) @ turn("X", angles[0])


def move(offset):
    matrix = numpy.eye(4)
    matrix[:3, 3] = offset
    return matrix
