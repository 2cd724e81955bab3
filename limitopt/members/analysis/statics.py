"""Moments and shears of a uniform elastic beam, by Macaulay's method."""

from collections.abc import Sequence
from math import factorial

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.members.input.beam import BeamInput, Load

PIECES = 200  # point loads that stand for a load longer than the depth


def actions(beam: BeamInput, loads: Sequence[Load], places: Floats) -> tuple[Floats, Floats]:
    """The sagging moment and the shear at `places`."""
    at, forces = _point_loads(beam, loads)
    supports = np.array([support.at for support in beam.supports]) / beam.length
    clamps = supports[[support.kind == "clamped" for support in beam.supports]]

    def terms(x: Floats, order: int) -> tuple[Floats, Floats]:
        """A derivative of the deflection: per unknown, and from the loads."""
        line = [_ramp(x, np.array([-1.0]), power - order) for power in (0, 1)]
        unknown = np.hstack([_ramp(x, supports, 3 - order), _ramp(x, clamps, 2 - order), *line])
        return unknown, -_ramp(x, at, 3 - order) @ forces

    beyond = np.array([1.1])
    conditions = [terms(supports, 0), terms(clamps, 1), terms(beyond, 2), terms(beyond, 3)]
    matrix, loaded = (np.concatenate(parts) for parts in zip(*conditions, strict=True))
    solution = np.linalg.lstsq(matrix, -loaded)[0]
    moment, shear = (a @ solution + b for a, b in (terms(places / beam.length, n) for n in (2, 3)))
    return moment * beam.length, shear


def reactions(beam: BeamInput, loads: Sequence[Load]) -> Floats:
    """The upward force on each support: the jump in shear there."""
    places = np.add.outer([-1e-9 * beam.length, 1e-9 * beam.length], [s.at for s in beam.supports])
    before, after = (actions(beam, loads, side)[1] for side in places)
    at, forces = _point_loads(beam, loads)
    on_top = (places[0, :, None] < at * beam.length) & (at * beam.length < places[1, :, None])
    return np.asarray(after - before + on_top @ forces)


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
