"""One side of one load case: its equations, its cones on the layers' strengths, and its check."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from limitopt.core.arrays import Floats
from limitopt.core.errors import InputError, SolveError
from limitopt.core.matrices import block_diagonal
from limitopt.criteria.base import MOMENTS
from limitopt.limit.assembly import columns, standard_form
from limitopt.limit.bound import RESERVES, Bound
from limitopt.limit.checks.dissipation import Guess
from limitopt.limit.checks.mechanism import checked_mechanism
from limitopt.limit.checks.safe_field import safe_field
from limitopt.limit.programme import Programme, Side
from limitopt.limit.sets.sections import Sections
from limitopt.limit.yield_set import YieldSet
from limitopt.polygonal.analysis.discretisation import PlateMesh
from limitopt.polygonal.input.layout import Layout
from limitopt.polygonal.problem import Plate
from limitopt.reinforcement.layers import Layers
from limitopt.solvers.base import Solution
from limitopt.solvers.form import StandardForm

CONE = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 2]])
"""Takes a tensor (xx, yy, xy) into the second-order cone just if it is positive semidefinite."""
_FACES = np.array([1.0, -1.0])[:, None]  # the sign of the moment that the bottom and the top resist


def first_meshes(plates: Sequence[Plate]) -> list[PlateMesh]:
    """Of those whose live loads reach them. Whatever strengths they have play no part."""
    meshes = []
    for plate in plates:
        sections = _stand_ins(1 + len(plate.regions), 1.0)
        meshes.append(PlateMesh.first(Layout(plate), sections, plate.analysis))
    if not (loaded := [mesh for mesh in meshes if mesh.total_loads[0]]):
        raise InputError("the live loads cancel or stand on the supports; move one", "loads")
    return loaded


def with_unit(mesh: PlateMesh, unit: float) -> PlateMesh:
    return replace(mesh, sections=_stand_ins(len(mesh.sections.exact), unit), known_load=1.0)


def _stand_ins(zones: int, unit: float) -> Sections:
    """Sections that only give the moments their unit."""
    box = YieldSet.between(dict.fromkeys(MOMENTS, (-unit, unit)), unit)
    return Sections([box] * zones, None, dict.fromkeys(MOMENTS, unit))


class Mechanism(NamedTuple):
    """For unit work of the loads. Any safe design has `rotations` @ its strengths >= `work`."""

    rotations: Floats
    work: float
    """What the beams and the columns leave for the slab to dissipate."""
    weight: float
    """How much the cost rises with this case's loads, up to a factor that all cases share."""
    bound: Bound
    """With the dissipation of the solver's strengths."""


class Case:
    """The live and the fixed loads act together. The slab's points form the first block."""

    def __init__(self, mesh: PlateMesh, side: Side, layers: Layers) -> None:
        stated, zones = mesh.programme(side), len(mesh.sections.exact)
        self.zones = stated.set_of_point[stated.set_of_point < zones]
        self.layers, self.unit = layers, mesh.sections.working["mx"]
        self.reserve = 1 + RESERVES[0] if side == "lower" else 1.0
        self._box, self._others = stated.sets[0], stated.sets[zones:]
        unlimited = YieldSet.between(dict.fromkeys(MOMENTS, (-math.inf, math.inf)), self.unit)
        self.programme = Programme(
            side,
            (unlimited, *self._others),
            (stated.set_of_point - zones + 1).clip(0),
            {
                name: group._replace(live=group.live + group.fixed, fixed=0 * group.fixed)
                for name, group in stated.equations.items()
            },
            positions=stated.positions,
        )

    @cached_property
    def form(self) -> StandardForm:
        """Without the slab's cones. The loads are constants, so the load factor is left idle."""
        equations = {
            name: group._replace(live=group.fixed, fixed=group.live)
            for name, group in self.programme.equations.items()
        }
        form = standard_form(replace(self.programme, equations=equations), self.reserve)
        idle = len(self.programme.units)
        form.lower[idle], form.upper[idle] = -1.0, 1.0
        return form

    def cones(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Two cones at each point, on the variables of `form` and on the layers' strengths."""
        count, own = len(self.zones), columns(self.programme)[0].ravel()
        moments = -_FACES[:, :, None] * (CONE @ self.layers.to_bars)[self.zones, None]
        strengths = sparse.kron(sparse.eye_array(2 * count), CONE[:, :2], "csr")
        return (
            block_diagonal(moments.reshape(count, 6, 3)) @ _picking(own, len(self.form.lower)),
            strengths @ _picking(self._layers.ravel(), len(self.layers.prices)),
        )

    def safe_field(self, solution: Solution, strengths: Floats) -> tuple[Floats, float, Bound]:
        """Strengths that cover a field in exact equilibrium; this case's weight; and the field."""
        programme, (velocities, weight) = self.programme, self._velocities(solution)
        strains = programme.dimensionless.matrix.T @ velocities / programme.units
        points = [solution.x[own] for own in columns(programme)]
        field = safe_field(programme, points, self.reserve, 1.0, strains)
        if not (field.passes and field.factor * self.reserve >= 1):
            reason = f"its field fails the check (equilibrium residual {field.residual:.1e})"
            raise SolveError(reason, "inaccurate")
        stresses = field.stresses / (field.factor * self.reserve)
        moments = self._in_bar_axes(stresses[programme.blocks[0].unknowns])
        spare = (np.pad(strengths[self._layers], [(0, 0), (0, 0), (0, 1)]) - moments) @ CONE.T
        lacking = (np.linalg.norm(spare[..., 1:], axis=2) - spare[..., 0]) / 2
        rise = np.zeros(len(strengths))
        np.maximum.at(rise, self._layers, lacking[..., None])
        return strengths + rise, weight, self._bound(stresses, velocities, strains, np.empty(0))

    def mechanism(self, solution: Solution, multipliers: Floats, strengths: Floats) -> Mechanism:
        """The work equation, as a limit on the strengths.

        Split a curvature as k = p - n, with p and n positive semidefinite. It then dissipates at
        most sagging : p + hogging : n. The `multipliers` of the cones only suggest the split.
        """
        programme = replace(self.programme, sets=(self._box, *self._others))
        (velocities, weight), (_, points, unknowns) = (
            self._velocities(solution),
            programme.blocks[0],
        )
        blocks = zip(programme.sets, columns(programme), programme.block_names, strict=True)
        scaled = replace(
            solution, **{x: getattr(solution, x) / weight for x in ("linear", "cones")}
        )
        guesses = [Guess.of(s, solution.x[own], name, self.form, scaled) for s, own, name in blocks]
        found = checked_mechanism(programme, velocities, guesses)
        from_cone = np.linalg.inv(CONE @ self.layers.to_bars)[self.zones]
        curvatures = np.einsum("pi,pij->pj", found.strains[unknowns], from_cone)
        split = multipliers.reshape(-1, 2, 3) / (weight * self.unit)
        split += _FACES * (curvatures - split[:, 0] + split[:, 1])[:, None] / 2
        outside = np.linalg.norm(split[..., 1:], axis=2) - split[..., 0]
        split[..., 0] += outside.max(axis=1, keepdims=True).clip(0)
        rotations = (split @ CONE[:, :2]).clip(0) * (1 + 1e-12)

        dissipation = found.dissipation.copy()
        elsewhere = float(np.delete(dissipation, points).sum())
        if not math.isfinite(found.limit):
            raise SolveError("its mechanism fails the check", "inaccurate")
        dissipation[points] = (rotations * strengths[self._layers]).sum(axis=(1, 2))
        stresses = programme.listed([guess.x for guess in guesses]) * programme.units
        bound = self._bound(stresses, velocities, found.strains, dissipation)
        by_layer = np.zeros(len(strengths))
        np.add.at(by_layer, self._layers, rotations)
        return Mechanism(by_layer, 1 - elsewhere, weight, bound)

    @property
    def _layers(self) -> np.ndarray:
        """For each point, face and direction."""
        return self.layers.of_zone[self.zones].reshape(-1, 2, 2)

    def _in_bar_axes(self, moments: Floats) -> Floats:
        return _FACES * np.einsum("pij,pj->pi", self.layers.to_bars[self.zones], moments)[:, None]

    def _velocities(self, solution: Solution) -> tuple[Floats, float]:
        """The multipliers of the equations, for unit work of the loads; and their work."""
        live = self.programme.dimensionless.live
        velocities = (-solution.linear / self.form.linear.scale)[: len(live)]
        work = max(float(live @ velocities), 1e-30)
        return velocities / work, work

    def _bound(
        self, stresses: Floats, velocities: Floats, strains: Floats, dissipation: Floats
    ) -> Bound:
        """As a mesh takes it to refine itself."""
        return Bound(
            load_factor=1.0,
            optimum=1.0,
            converged=True,
            stresses=self.programme.table(stresses),
            multipliers=velocities / self.programme.dimensionless.scale,
            strains=self.programme.table(strains),
            dissipation=dissipation,
            shear_share=None,
            capped_share=0.0,
            solver="",
            solver_seconds=0.0,
            notices=(),
        )


def _picking(indices: np.ndarray, size: int) -> sparse.csr_array:
    return sparse.eye_array(size, format="csr")[indices]
