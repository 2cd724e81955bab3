"""A row of vertical gauges across a member, which measures how far its diagonal cracks open."""

from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats, Ints


class Gauge(NamedTuple):
    """Sections of the mesh. Each stands for the length of member between two of the `edges`."""

    event: str
    """What it means when the opening reaches its limit."""
    nodes: Ints
    """The lowest and the highest node of each section."""
    edges: Floats
    limits: Floats
    """The opening that each section can bear."""
    length: float
    """Openings are averaged over this length: how cracks share them depends on the mesh."""

    def nearness(self, heights: Floats) -> float:
        """The largest mean opening over its limit, from the vertical displacement of each node."""
        openings = np.maximum(np.diff(heights[self.nodes])[:, 0], 0)
        limits = self._sums(self.limits) / self._sums(np.ones_like(self.limits))
        return float((self._sums(openings) / self.length / limits).max())

    def _sums(self, values: Floats) -> Floats:
        """The integrals over a `length` centred on each edge."""
        total = np.r_[0, np.cumsum(values * np.diff(self.edges))]
        ends = self.edges + np.array([[-0.5], [0.5]]) * self.length
        start, end = np.interp(ends, self.edges, total)
        return np.subtract(end, start, dtype=float)
