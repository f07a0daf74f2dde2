"""WFG2, 4, 6, 7 and 9 (Huband, Hingston, Barone and While, 2006), on variables scaled to the unit cube."""

import numpy as np

from benchmarks.problems.dtlz import _products as shape_products
from manyfront.optim.arrays import Floats

NAMES = ("WFG2", "WFG4", "WFG6", "WFG7", "WFG9")


def objectives(name: str, m: int, k: int, x: Floats) -> Floats:
    """The first `k` variables set the position on the front. Objective i reaches 2i there."""
    y = _transformed(name, k, x)
    position, distance = y[:, :k].reshape(len(y), m - 1, -1), y[:, k:]
    reduce = _non_separable if name in ("WFG6", "WFG9") else lambda group: group.mean(axis=-1)
    t = np.clip(reduce(position), 0, 1)
    angle = t * np.pi / 2
    if name == "WFG2":
        shape = shape_products(1 - np.cos(angle), 1 - np.sin(angle))
        shape[:, -1] = 1 - t[:, 0] * np.cos(5 * np.pi * t[:, 0]) ** 2
    else:
        shape = shape_products(np.sin(angle), np.cos(angle))
    return reduce(distance)[:, None] + nadir(m) * shape


def nadir(m: int) -> Floats:
    return 2.0 * np.arange(1, m + 1)


def _transformed(name: str, k: int, x: Floats) -> Floats:
    if name == "WFG4":
        return _multimodal(x, hill=10)
    if name == "WFG9":
        y = np.hstack([_biased(x), x[:, -1:]])
        return np.hstack([_deceptive(y[:, :k]), _multimodal(y[:, k:], hill=95)])
    position = _biased(x)[:, :k] if name == "WFG7" else x[:, :k]
    distance = np.abs(x[:, k:] - 0.35) / np.where(x[:, k:] > 0.35, 0.65, 0.35)
    if name == "WFG2":
        distance = _non_separable(distance.reshape(len(x), -1, 2))
    return np.hstack([position, distance])


def _multimodal(y: Floats, hill: float) -> Floats:
    offset = np.abs(y - 0.35) / np.where(y > 0.35, -1.3, 0.7)
    return (1 + np.cos(122 * np.pi * (0.5 - offset)) + 4 * hill * offset**2) / (hill + 2)


def _deceptive(y: Floats) -> Floats:
    """A well 0.002 wide at 0.35, and false minima of 0.05 at both ends."""
    return np.interp(y, [0, 0.349, 0.35, 0.351, 1], [0.05, 1, 0, 1, 0.05])


def _biased(y: Floats) -> Floats:
    """Each variable but the last, to a power between 0.02 and 50 that the mean of the later ones sets."""
    later = np.cumsum(y[:, :0:-1], axis=1)[:, ::-1] / np.arange(y.shape[1] - 1, 0, -1)
    return y[:, :-1] ** np.interp(later, [0, 0.5, 1], [0.02, 1, 50])


def _non_separable(group: Floats) -> Floats:
    size = group.shape[-1]
    half = (size + 1) // 2
    differences = np.abs(group[..., :, None] - group[..., None, :]).sum(axis=(-2, -1))
    return (group.sum(axis=-1) + differences) / (half * (1 + 2 * size - 2 * half))
