"""The whole beam behind the model that is being loaded, which may be only its half."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from limitopt.bifurcation.inertia import count_negative
from limitopt.core.arrays import Floats, Ints
from limitopt.members.analysis.crackband.model import CrackBandModel
from limitopt.members.analysis.crackband.system import State, System, Trial
from limitopt.members.analysis.fem.mesh import Mesh
from limitopt.members.analysis.fem.structure import Stage, Structure
from limitopt.members.analysis.fem.unknowns import Unknowns
from limitopt.members.analysis.history import Snapshot, from_doubled, joined
from limitopt.members.analysis.model import Equilibrium, Observation
from limitopt.members.analysis.simulation import snapshot_of


class Block:
    """A diagonal block of the whole tangent, whose unknowns start at `offset` in the whole."""

    def __init__(self, symmetry: str | None, system: System, stage: Stage, offset: int) -> None:
        self.symmetry, self.system, self.stage, self.offset = symmetry, system, stage, offset

    def tangent(self, trial: Trial) -> Any:
        return self.system.tangent(trial, self.stage)

    def count_negative(self, trial: Trial) -> int:
        """The usual answer is none, which the beam's own band shows soonest."""
        stiffness = self.system.stiffness(trial)
        if self.stage.band.factorise(stiffness):
            return 0
        return count_negative(self.system.assembly.matrix(stiffness, self.stage.free))


class FullModel:
    """At a symmetric state the tangent has a symmetric and an antisymmetric block.

    Both come from the half, so the model of the whole is built only when a mode needs it.
    """

    def __init__(self, solved: CrackBandModel, stage: Stage) -> None:
        self.solved, self.solved_stage = solved, stage
        structure, self.size = solved.structure, solved.assembly.size
        self.blocks = [Block("symmetric" if structure.halved else None, solved.system, stage, 0)]
        if structure.antisymmetric:
            system = solved.on(replace(structure, unknowns=structure.antisymmetric)).system
            free = system.structure.stage(system.assembly, [])
            self.blocks.append(Block("antisymmetric", system, free, self.size))
            self.size += system.assembly.size

    @cached_property
    def model(self) -> CrackBandModel:
        half = self.solved.structure
        if half.antisymmetric:
            return self.solved.on(doubled(half, half.antisymmetric))
        return self.solved

    @cached_property
    def stage(self) -> Stage:
        if self.model is self.solved:
            return self.solved_stage
        return self.model.structure.stage(self.model.assembly, [self.model.structure.control])

    @cached_property
    def elastic_stiffness(self) -> Floats:
        return self.model.system.secant_stiffness(self.model.rest().state)

    def unknowns(self, solved: Floats) -> Floats:
        return np.pad(solved, (0, self.size - len(solved)))

    def mirror_image(self, unknowns: Floats) -> Floats:
        """For a beam that is not solved as a half, the unknowns themselves."""
        size = self.solved.assembly.size
        return np.r_[unknowns[:size], 0.0 - unknowns[size:]]

    def mode(self, block: Block, vector: Floats) -> Floats:
        mode = np.zeros(self.size)
        mode[block.offset + block.stage.free] = vector
        return mode

    def state(self, solved: State, right: State | None = None) -> State:
        """The history of the whole. That of a half serves for both, unless `right` is given."""
        if not self.solved.structure.halved:
            return solved
        right = right or solved
        concrete, bond = _both(solved.concrete, right.concrete), _both(solved.bond, right.bond)
        return State(concrete, solved.steel + right.steel, bond)

    def trial(self, point: Equilibrium) -> Trial:
        unknowns, state = self.unknowns(point.unknowns), self.state(point.state.state)
        return self.model.system.trial(unknowns, state, self.stage.loads)


def full_snapshot(structure: Structure, point: Equilibrium, observed: Observation) -> Snapshot:
    """A half and a doubled beam give the same numbers to nodes and elements."""
    snapshot = snapshot_of(structure, point, observed)
    if structure.halved:
        return joined(snapshot, snapshot)
    return from_doubled(snapshot) if structure.doubled else snapshot


def _both(left: Any, right: Any) -> Any:
    if isinstance(left, tuple):
        return type(left)(*map(_both, left, right))
    return np.concatenate([left, right])


def doubled(half: Structure, antisymmetric: Unknowns) -> Structure:
    """A whole symmetric member, as its left half and a copy that stands for the right half.

    The copy keeps the coordinates of the left half, so a symmetric state of the whole is that of
    the half twice over. The unknowns are those of the half, and then the antisymmetric ones.
    """
    mesh, left, right = _two_copies(half.mesh)
    even, odd = half.unknowns.basis, antisymmetric.basis
    basis = sparse.block_array([[even, odd], [even, -odd]], format="csr")
    unknowns = Unknowns(mesh.places, basis[np.argsort(np.r_[left, right])])
    fixed_loads = np.pad(2 * half.fixed_loads, (0, odd.shape[1]))
    return Structure(mesh, unknowns, half.control, 2 * half.reference, fixed_loads, doubled=True)


def _two_copies(half: Mesh) -> tuple[Mesh, Ints, Ints]:
    """Two unjoined copies of a mesh, and the new number of each dof in either."""
    count, dofs = len(half.nodes), np.arange(len(half.places))
    nodal = dofs < 2 * count
    left = np.where(nodal, dofs, dofs + 2 * count)
    right = np.where(nodal, dofs + 2 * count, dofs + len(dofs))
    sides = ((0, left), (count, right))

    mesh = copy(half)
    mesh.nodes, mesh.thickness = np.tile(half.nodes, (2, 1)), np.tile(half.thickness, 2)
    mesh.cells = np.vstack([half.cells, half.cells + count])
    mesh.plates = np.vstack([half.plates, half.plates + count])
    mesh.sections = np.vstack([half.sections, half.sections + count])
    mesh.extra_places = 2 * half.extra_places
    mesh.runs = [
        run._replace(nodes=run.nodes + first, dofs=number[run.dofs])
        for first, number in sides
        for run in half.runs
    ]
    mesh.links = [
        links._replace(nodes=links.nodes + first, dofs=number[links.dofs])
        for first, number in sides
        for links in half.links
    ]
    return mesh, left, right
