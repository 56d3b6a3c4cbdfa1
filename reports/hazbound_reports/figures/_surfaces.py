"""This module finds the surface of a set of cells in three dimensions, as a net of quadrilaterals."""

import numpy as np

from hazbound.arrays import FloatArray


def surface_of(field: FloatArray) -> FloatArray:
    """Return the faces where a field on a cubic grid passes one half: in grid steps, by face, corner and axis.

    A face stands across each edge of the grid that the surface cuts. Its corners lie in the four cubes around that
    edge, each at the mean of the cuts of its own cube.
    """
    # A cube is indexed by its upper corner, so there is one more of them each way, outside the grid.
    sums, counts = np.zeros((*np.add(field.shape, 1), 3)), np.zeros(np.add(field.shape, 1))
    faces = []
    for along, first, second in (np.roll(np.eye(3, dtype=int), -axis, axis=0) for axis in range(3)):
        starts = np.argwhere(np.diff(field > 0.5, axis=along.argmax()))
        before, after = field[tuple(starts.T)], field[tuple((starts + along).T)]
        cuts = starts + along * ((0.5 - before) / (after - before))[:, None]
        cubes = (starts + along)[:, None] + np.array([0 * first, first, first + second, second])
        np.add.at(sums, tuple(cubes.T), cuts)
        np.add.at(counts, tuple(cubes.T), 1)
        faces.append(cubes)
    at = tuple(np.concatenate(faces).transpose(2, 0, 1))
    return np.asarray(sums[at] / counts[at][..., None])


def brightness(faces: FloatArray, light: FloatArray) -> FloatArray:
    """Return the brightness of each face, from 0 to 1. It is the same on both sides of a face."""
    normals = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    return np.asarray(np.abs(normals @ light) / (np.linalg.norm(normals, axis=1) * np.linalg.norm(light) + 1e-300))
