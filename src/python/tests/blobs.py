"""Gaussian blobs with no symmetry, whose projections are known in closed form. None of this comes from lgd."""

import numpy as np

# x to the right, y up, z along the slices; the width; the value.
BLOBS = [(6, 3, 1, 2.5, 1.0), (-5, 6, -1, 2.0, 0.6), (-2, -7, 0, 2.0, 0.8)]
SIDE = 40
THETA = np.linspace(0.3, 0.3 + np.pi, 48, endpoint=False)


def centered(count):
    return np.arange(count) - (count - 1) / 2


def volume(slices):
    z, y, x = np.meshgrid(centered(slices), -centered(SIDE), centered(SIDE), indexing="ij")
    return sum(value * np.exp(-((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2) / (2 * width ** 2))
               for a, b, c, width, value in BLOBS)


def parallel(rows, center=(SIDE - 1) / 2):
    t, z, u = np.meshgrid(THETA, centered(rows), np.arange(SIDE) - center, indexing="ij")
    return _integrals(lambda x, y, height: (u - x * np.cos(t) - y * np.sin(t)) ** 2 + (z - height) ** 2)


def cone_vectors(views):
    t = np.linspace(0, 2 * np.pi, views, endpoint=False)
    s, c, o = np.sin(t), np.cos(t), np.zeros(views)
    return np.stack([150 * s, -150 * c, o, -150 * s, 150 * c, o, 2 * c, 2 * s, o, o, o, o + 2], axis=1)


def cone(vectors, rows):
    source, middle, u, v = (vectors[:, None, None, first:first + 3] for first in (0, 3, 6, 9))
    rays = middle + centered(SIDE)[:, None] * u + centered(rows)[:, None, None] * v - source
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    return _integrals(lambda *point: (np.cross(np.array(point) - source, rays) ** 2).sum(axis=-1))


def error(actual, expected):
    assert actual.shape == expected.shape
    return np.linalg.norm(actual - expected) / np.linalg.norm(expected)


def _integrals(squared_distance):
    return sum(value * width * np.sqrt(2 * np.pi) * np.exp(-squared_distance(x, y, z) / (2 * width ** 2))
               for x, y, z, width, value in BLOBS)
