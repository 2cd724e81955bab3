"""A rectangular grid of concrete, to which plates, bars and stirrups are added."""

from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats, Ints
from limitopt.members.input.reinforcement import Bar, Steel, Stirrups


class Run(NamedTuple):
    """Pieces of one steel along one axis, with their end nodes, dofs and areas."""

    steel: Steel
    nodes: Ints
    dofs: Ints
    areas: Floats


class Links(NamedTuple):
    """Bond links: their nodes, their (concrete, bar) dofs and their areas of contact."""

    nodes: Ints
    dofs: Ints
    areas: Floats


class Mesh:
    """Node i moves by dofs 2i and 2i + 1. Add every plate before any other dof."""

    def __init__(self, x: Floats, y: Floats, thickness: Floats) -> None:
        """`thickness` has one entry for each cell of the grid: zero where there is no concrete."""
        solid = thickness > 0
        padded = np.pad(solid, 1)
        used = padded[:-1, :-1] | padded[1:, :-1] | padded[1:, 1:] | padded[:-1, 1:]
        self.lines = (x, y)
        self.grid: Ints = np.where(used, used.cumsum().reshape(used.shape) - 1, -1)
        self.nodes: Floats = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)[used]
        self.cells = _cells(self.grid)[solid]
        self.thickness = thickness[solid]
        self.plates: Ints = np.zeros((0, 4), dtype=np.intp)
        self.contacts: list[tuple[float, float, float]] = []
        """The start, end and height of each plate's face, even if the mesh holds only half."""
        self.sections: Ints = self.grid[:, [0, -1]]
        """The lowest and the highest node of each vertical line of a beam."""
        self.runs: list[Run] = []
        self.links: list[Links] = []
        self.extra_places: list[Floats] = []

    @property
    def places(self) -> Floats:
        """Where each dof acts."""
        return np.vstack([self.nodes.repeat(2, axis=0), *self.extra_places])

    def add_dofs(self, places: Floats) -> Ints:
        first = len(self.places)
        self.extra_places.append(places)
        return first + np.arange(len(places))

    def add_plate(self, face: Ints, offset: float) -> Ints:
        """Stick one row of steel elements on a row of nodes, and return its outer nodes."""
        outer = len(self.nodes) + np.arange(len(face))
        self.nodes = np.vstack([self.nodes, self.nodes[face] + [0, offset]])
        rows = np.column_stack([face, outer] if offset > 0 else [outer, face])
        self.plates = np.vstack([self.plates, _cells(rows)[:, 0]])
        return outer

    def add_bar(
        self, bar: Bar, nodes: Ints, axis: int, slips: bool, anchors: tuple[bool, bool]
    ) -> Ints:
        """Lay a bar along a row of nodes, and return its axial dofs."""
        concrete = 2 * nodes + axis
        dofs = concrete.copy()
        if slips:
            own = slice(int(anchors[0]), len(nodes) - int(anchors[1]))
            dofs[own] = self.add_dofs(self.nodes[nodes[own]])
            along = self.nodes[nodes, axis]
            contact = bar.bonded_perimeter * shares(along, along[0], along[-1])
            self.links.append(Links(nodes[own], np.c_[concrete, dofs][own], contact[own]))
        self.runs.append(Run(bar, _pairs(nodes), _pairs(dofs), np.full(len(nodes) - 1, bar.area)))
        return dofs

    def add_stirrups(self, stirrups: Stirrups, block: Ints, axis: int, lengths: Floats) -> None:
        """Give each row of nodes in `block` the stirrups of a length of member, fully bonded."""
        present = lengths > 1e-9 * lengths.max()
        if present.any():
            pairs = np.vstack([_pairs(row) for row in block[present]])
            areas = (stirrups.area / stirrups.spacing * lengths[present]).repeat(block.shape[1] - 1)
            self.runs.append(Run(stirrups, pairs, 2 * pairs + axis, areas))

    def sides(self, cells: Ints) -> Floats:
        return self.nodes[cells[:, 2]] - self.nodes[cells[:, 0]]


def _cells(grid: Ints) -> Ints:
    return np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)


def _pairs(row: Ints) -> Ints:
    return np.column_stack([row[:-1], row[1:]])


def nearest(lines: Floats, place: float) -> int:
    return int(np.abs(lines - place).argmin())


def shares(lines: Floats, start: float, end: float) -> Floats:
    """The length from `start` to `end` that each line carries, by the lever rule."""
    left, right = np.clip(lines[:-1], start, end), np.clip(lines[1:], start, end)
    lever = ((left + right) / 2 - lines[:-1]) / np.diff(lines)
    return np.r_[(right - left) * (1 - lever), 0] + np.r_[0, (right - left) * lever]
