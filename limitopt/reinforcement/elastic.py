"""The strengths that elastic moments call for, by Wood's rule and Armer's for skew bars."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from limitopt.core.arrays import Floats
from limitopt.core.errors import SolveError
from limitopt.mesh import bernstein
from limitopt.polygonal.analysis.energy import halved
from limitopt.polygonal.output.at_load import AtLoad
from limitopt.polygonal.output.fields import PlateField
from limitopt.polygonal.problem import Plate
from limitopt.reinforcement.layers import Layers

_TRIANGLES = 300
_SAMPLES = 4  # steps along each side of a triangle


def elastic_field(plate: Plate) -> AtLoad:
    """Under all its loads. The mesh is the first, with its larger triangles halved."""
    mesh = plate._discretise()
    return plate._elastic(mesh if plate.analysis.n else halved(mesh, _TRIANGLES), 1.0)


def require_strong_beams(plate: Plate, states: Sequence[AtLoad]) -> None:
    """Steel for elastic moments carries the loads only if the beams take their share."""
    beams = {f"beams[{index}]": beam for index, beam in enumerate(plate.beams)}
    for found in (each for state in states for each in state.beams):
        beam = beams[found.beam]
        excess = max(found.sagging - beam.sagging, found.hogging - beam.hogging)
        if excess > 0.01 * max(beam.sagging, beam.hogging):
            raise SolveError(f"the elastic moments of {found.beam} exceed its strength")


def wood_armer(moments: Floats) -> Floats:
    """The two strengths of least sum that resist (m1, m2, m12), in the axes of the bars."""
    along, twist = moments[..., :2], np.abs(moments[..., 2:])
    other = along[..., ::-1]
    # Where the other direction needs no bars, its compression takes a part of the twist.
    share = np.divide(twist, -other, out=np.ones_like(along), where=other < -twist)
    return (along + share * twist).clip(0)


def elastic_strengths(fields: Sequence[PlateField], layers: Layers, radius: float = 0.0) -> Floats:
    """The most that each layer needs under any field, as a mean within `radius` of a point."""
    needed, places = np.zeros(len(layers.prices)), bernstein.powers(_SAMPLES) / _SAMPLES
    for field in fields:
        basis = bernstein.basis(bernstein.degree_of(field.stresses.shape[1]), places)
        zones = field.sections.repeat(len(places))
        moments = (basis @ field.stresses).reshape(-1, 3)
        moments = np.einsum("pij,pj->pi", layers.to_bars[zones], moments)
        strengths = np.hstack([wood_armer(moments), wood_armer(-moments)])
        if radius:
            strengths = _means(field.points[field.triangles], places, strengths, radius)
        np.maximum.at(needed, layers.of_zone[zones], strengths)
    return needed


def _means(corners: Floats, places: Floats, values: Floats, radius: float) -> Floats:
    """Samples are first gathered in small squares, since they crowd round the columns."""
    points, sides = (places @ corners).reshape(-1, 2), corners[:, 1:] - corners[:, :1]
    weights = np.abs(np.linalg.det(sides)).repeat(len(places))[:, None]
    squares, square = np.unique((4 * points / radius).round(), axis=0, return_inverse=True)
    sums = np.zeros((len(squares), 1 + values.shape[1]))
    np.add.at(sums, square.ravel(), weights * np.column_stack([np.ones(len(values)), values]))
    pairs = KDTree(squares).query_pairs(4, output_type="ndarray").T
    near = sparse.coo_array((np.ones(pairs.shape[1]), tuple(pairs)), shape=(len(squares),) * 2)
    sums += (near + near.T) @ sums
    return (sums[:, 1:] / sums[:, :1])[square.ravel()]
