"""From a beam to a meshed, supported and loaded structure."""

from math import isclose
from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats, Ints
from limitopt.core.errors import InputError
from limitopt.members.analysis.fem.mesh import Mesh, nearest, shares
from limitopt.members.analysis.fem.structure import Structure
from limitopt.members.analysis.fem.unknowns import Unknowns
from limitopt.members.input.beam import BeamInput, Bearing, Support
from limitopt.members.input.member import mirrored

PLATE_SLENDERNESS = 4  # the width of a bearing plate over its thickness
LENGTHWISE, UPWARD = 0, 1


class Contact(NamedTuple):
    """The nodes through which a bearing acts, and the share of its force on each."""

    nodes: Ints
    weights: Floats

    def spread(self, axis: int, count: int) -> Floats:
        return np.bincount(2 * self.nodes + axis, self.weights, count).astype(float)


def discretise(beam: BeamInput, halved: bool) -> Structure:
    """The whole beam, or the left half of a symmetric one."""
    x, y = beam.grid()
    if halved:
        x = x[: len(x) // 2 + 1]
    mesh = Mesh(x, y, np.full((len(x) - 1, len(y) - 1), beam.width))
    bearings = [support for support in beam.supports if support.kind != "clamped"]
    supports = [(support, _contact(beam, mesh, support, support.face)) for support in bearings]
    loads = [_contact(beam, mesh, load, load.loaded_face) for load in beam.loads]
    cut_bars = _reinforce(beam, mesh, halved)

    antisymmetric = None
    if halved:
        axis = np.flatnonzero(mesh.nodes[:, 0] == x[-1])
        unknowns = _supported(beam, mesh, supports, np.r_[2 * axis, cut_bars], odd=LENGTHWISE)
        antisymmetric = _supported(beam, mesh, supports, 2 * axis + 1, odd=UPWARD)
    else:
        unknowns = _supported(beam, mesh, supports, cut_bars, odd=None)

    count = len(mesh.places)
    fixed, growing = np.zeros((2, count))
    for load, contact in zip(beam.loads, loads, strict=True):
        forces = fixed if load.fixed else growing
        forces -= load.force * contact.spread(UPWARD, count)
    if not unknowns.can_move(growing):
        raise InputError("cancel, or act on the supports alone; move them into a span", "loads")
    reference = beam.reference_force / (2 if halved else 1)
    control = unknowns.isolate(growing / reference)
    fixed = unknowns.basis.T @ fixed
    return Structure(mesh, unknowns, control, reference, fixed, antisymmetric=antisymmetric)


def _supported(
    beam: BeamInput,
    mesh: Mesh,
    supports: list[tuple[Support, Contact]],
    on_axis: Ints,
    odd: int | None,
) -> Unknowns:
    """What the supports leave free.

    In a half, the displacements along `odd` change sign across the axis. So they vanish at
    the dofs `on_axis`, and their mean vanishes unaided on a support in the middle.
    """
    unknowns = Unknowns(mesh.places)
    unknowns.tie(np.union1d(_clamped_dofs(beam, mesh), on_axis))
    holds = [(support, contact, UPWARD) for support, contact in supports]
    if beam.lengthwise_holds > 1:
        holds += [(*pair, LENGTHWISE) for pair in supports if pair[0].kind == "pin"]
    elif odd != LENGTHWISE and len(supports) == len(beam.supports):
        # This hold carries no force, so any support on the mesh will do; a pin comes first.
        meshed = [pair for pair in supports if pair[1].weights.any()]
        holds.append((*min(meshed, key=lambda pair: pair[0].kind != "pin"), LENGTHWISE))
    for support, contact, direction in holds:
        if direction != odd or not isclose(support.at, beam.length / 2):
            unknowns.hold(contact.spread(direction, len(unknowns.places)))
    return unknowns


def _contact(beam: BeamInput, mesh: Mesh, bearing: Bearing, face: str) -> Contact:
    """The part of a bearing that lies on the mesh, for which a plate is added if it has one."""
    x, y = mesh.lines
    start, end = bearing.extent(beam.length, beam.depth)
    middle = bearing.at
    if start == end:
        weights = shares(y, 0, beam.depth) / beam.depth * (middle <= x[-1])
        return Contact(mesh.grid[nearest(x, middle)], weights)
    row = mesh.grid[:, -1 if face == "top" else 0]
    weights = shares(x, start, end) / (end - start)
    first, last = nearest(x, start), nearest(x, end)
    if first == last or not bearing.has_plate(beam.depth):
        return Contact(row, weights)
    thickness = (end - start) / PLATE_SLENDERNESS
    outer = mesh.add_plate(row[first : last + 1], thickness if face == "top" else -thickness)
    mesh.contacts.append((start, end, beam.depth if face == "top" else 0.0))
    # The force acts at the middle of the plate, which is free to turn.
    along = x[first : last + 1]
    lever = np.array([np.interp(middle, along, unit) for unit in np.eye(len(along))])
    return Contact(outer, lever * weights.sum())


def _reinforce(beam: BeamInput, mesh: Mesh, halved: bool) -> Ints:
    """Add the steel, and return the dofs at which the axis of a half cuts the bars."""
    x, y = mesh.lines
    cut_bars = []
    for bar in beam.bars:
        start, end = bar.extent(beam.length)
        first, last = nearest(x, start), nearest(x, end)
        cut = halved and nearest(mirrored(x), end) > last
        if last > first:
            nodes = mesh.grid[first : last + 1, nearest(y, bar.height)]
            dofs = mesh.add_bar(bar, nodes, 0, beam.slips, (bar.anchored, bar.anchored and not cut))
            cut_bars += [dofs[-1]] if cut else []
    for stirrups in beam.stirrups:
        mesh.add_stirrups(stirrups, mesh.grid, 1, shares(x, *stirrups.extent(beam.length)))
    return np.array(cut_bars, dtype=np.intp)


def _clamped_dofs(beam: BeamInput, mesh: Mesh) -> Ints:
    x, along = mesh.lines[0], mesh.places[:, 0]
    held = np.zeros(len(along), dtype=bool)
    for support in beam.supports:
        start, end = support.extent(beam.length, beam.depth)
        if support.kind == "clamped" and start <= x[-1] * (1 + 1e-9):
            held |= (along >= x[nearest(x, start)]) & (along <= x[nearest(x, end)])
    return np.flatnonzero(held)
