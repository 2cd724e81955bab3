"""Moments and shears of a uniform elastic beam, by Macaulay's method."""

from collections.abc import Sequence
from math import factorial

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.members.input.beam import BeamInput, Load

PIECES = 200  # point loads that stand for a load longer than the depth


def actions(beam: BeamInput, loads: Sequence[Load], places: Floats) -> tuple[Floats, Floats]:
    """The sagging moment and the shear at `places`."""
    line = _ElasticLine(beam, loads)
    moment, shear = (line.derivative(places / beam.length, order) for order in (2, 3))
    return moment * beam.length, shear


def reactions(beam: BeamInput, loads: Sequence[Load]) -> Floats:
    """The upward force on each support."""
    return _ElasticLine(beam, loads).unknowns[: len(beam.supports)]


class _ElasticLine:
    """On a unit length. The unknowns are the reactions, the clamps' moments and a straight line."""

    def __init__(self, beam: BeamInput, loads: Sequence[Load]) -> None:
        self._at, self._forces = _point_loads(beam, loads)
        self._supports = np.array([support.at for support in beam.supports]) / beam.length
        self._clamps = self._supports[[support.kind == "clamped" for support in beam.supports]]
        beyond = np.array([1.1])
        vanishing = [(self._supports, 0), (self._clamps, 1), (beyond, 2), (beyond, 3)]
        conditions = [self._terms(x, order) for x, order in vanishing]
        matrix, loaded = (np.concatenate(parts) for parts in zip(*conditions, strict=True))
        self.unknowns: Floats = np.linalg.lstsq(matrix, -loaded)[0]

    def derivative(self, x: Floats, order: int) -> Floats:
        per_unknown, loaded = self._terms(x, order)
        return per_unknown @ self.unknowns + loaded

    def _terms(self, x: Floats, order: int) -> tuple[Floats, Floats]:
        """A derivative of the deflection: per unknown, and from the loads."""
        line = [_ramp(x, np.array([-1.0]), power - order) for power in (0, 1)]
        held = [_ramp(x, self._supports, 3 - order), _ramp(x, self._clamps, 2 - order)]
        return np.hstack([*held, *line]), -_ramp(x, self._at, 3 - order) @ self._forces


def _point_loads(beam: BeamInput, loads: Sequence[Load]) -> tuple[Floats, Floats]:
    places: list[float] = []
    forces: list[float] = []
    for load in loads:
        start, end = load.extent(beam.length, beam.depth)
        count = PIECES if end - start > beam.depth else 1
        places += list(start + (end - start) * (np.arange(count) + 0.5) / count)
        forces += [load.force / count] * count
    return np.array(places) / beam.length, np.array(forces)


def _ramp(x: Floats, starts: Floats, power: int) -> Floats:
    beyond = x[:, None] - starts
    return (beyond > 0) * beyond**power / factorial(power) if power >= 0 else 0 * beyond
