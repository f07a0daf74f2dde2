"""F1, F2, F3 and F6 of Li and Zhang (2009), whose optimal designs lie on curves, in the unit cube."""

import numpy as np

from manyfront.optim.arrays import Floats

NAMES = ("LZ09_F1", "LZ09_F2", "LZ09_F3", "LZ09_F6")


def objectives(name: str, x: Floats) -> Floats:
    if name == "LZ09_F6":
        return _sphere(x)
    d, t = x.shape[1], x[:, :1]
    j = np.arange(2, d + 1)
    phase = 6 * np.pi * t + j * np.pi / d
    if name == "LZ09_F1":
        curve = t ** (0.5 + 1.5 * (j - 2) / (d - 2))
    elif name == "LZ09_F2":
        curve = np.sin(phase)
    else:
        curve = 0.8 * t * np.where(j % 2, np.cos(phase), np.sin(phase))
    return np.hstack([t, 1 - np.sqrt(t)]) + _penalties(2 * x[:, 1:] - 1 - curve, j, remainders=(0, 1))


def _sphere(x: Floats) -> Floats:
    j = np.arange(3, x.shape[1] + 1)
    surface = 2 * x[:, 1:2] * np.sin(2 * np.pi * x[:, :1] + j * np.pi / x.shape[1])
    a, b = x[:, :2].T * np.pi / 2
    front = np.column_stack([np.cos(a) * np.cos(b), np.cos(a) * np.sin(b), np.sin(a)])
    return front + _penalties(4 * x[:, 2:] - 2 - surface, j, remainders=(2, 1, 0))


def _penalties(errors: Floats, j: np.ndarray, remainders: tuple[int, ...]) -> Floats:
    """Each objective pays for its own share of the variables, allotted as in jMetal."""
    return np.column_stack([2 * (errors[:, j % len(remainders) == r] ** 2).mean(axis=1) for r in remainders])
