"""The discretised member as a plain nonlinear system with an energy and a symmetric tangent."""

from typing import Any, NamedTuple

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.members.analysis.crackband.concrete import ConcreteState, ConcreteTrial, CrackBand
from limitopt.members.analysis.crackband.confinement import confinement
from limitopt.members.analysis.crackband.history import Damage, Plasticity
from limitopt.members.analysis.fem.elements import GAUSS_POINTS
from limitopt.members.analysis.fem.structure import PLATE_MODULI, Stage, Structure
from limitopt.members.input.curve import Curve, Response
from limitopt.members.input.materials import Bond, Concrete

CONVEX_FLOOR = 1e-5  # the share of its initial value that replaces a negative modulus


class State(NamedTuple):
    """The committed history of every point."""

    concrete: ConcreteState
    steel: tuple[Plasticity, ...]
    bond: Damage

    def before(self, start: "State") -> "State":
        """This state without the loading since `start`, whose points then count as loading.

        What lags behind a minimisation, such as the interlock of cracks, is kept.
        """
        damage = start.concrete
        concrete = self.concrete._replace(tension=damage.tension, compression=damage.compression)
        return start._replace(concrete=concrete)


class Trial(NamedTuple):
    """The member at some unknowns, given a state. `residual` is the gradient of `energy`."""

    unknowns: Floats
    state: State
    energy: float
    residual: Floats
    concrete: ConcreteTrial
    steel_strain: Floats
    steel: Response
    slip: Floats
    bond: Response


class System:
    """Nothing here changes once built: states and trials are values, passed in and returned.

    Vectors span all the unknowns, and on a held one the residual is the reaction.
    """

    def __init__(
        self, structure: Structure, concrete: Concrete, bond: Bond, fixed_cracks: bool
    ) -> None:
        mesh = structure.mesh
        self.structure, self.materials = structure, (concrete, bond, fixed_cracks)
        self.assembly = structure.assembly(GAUSS_POINTS)
        sides = mesh.sides(mesh.cells).repeat(len(GAUSS_POINTS), axis=0)
        self.concrete = CrackBand(concrete, sides, fixed_cracks, confinement(mesh))
        self._steels = [(steel.curve(), steel.modulus, part) for steel, part in structure.steels()]
        self._bond: Curve = bond.curve() if mesh.links else Curve.rising(np.abs, 1)
        self._volumes = [group.volumes.ravel() for group in self.assembly.groups]
        self._plate_moduli = np.tile(PLATE_MODULI, (len(mesh.plates), 1, 1))
        self._steel_moduli = np.zeros(len(structure.steel_nodes))
        for _, modulus, part in self._steels:
            self._steel_moduli[part] = modulus

    def intact(self) -> State:
        return State(
            self.concrete.intact(),
            tuple(Plasticity.intact(part.stop - part.start) for *_, part in self._steels),
            Damage.intact(len(self.structure.links.areas), self._bond.slopes[0]),
        )

    def trial(self, unknowns: Floats, state: State, loads: Floats) -> Trial:
        strain, plate_strain, steel_strain, slip = self.assembly.strains(unknowns)
        concrete = self.concrete.respond(strain, state.concrete)
        plate_stress = plate_strain @ PLATE_MODULI
        by_steel = np.empty((3, len(steel_strain)))
        for history, (curve, modulus, part) in zip(state.steel, self._steels, strict=True):
            by_steel[:, part] = history.respond(steel_strain[part], curve, modulus)
        steel = Response(*by_steel)
        bond = state.bond.respond(np.abs(slip), lambda slips, _: self._bond(slips))

        stresses = [concrete.stress, plate_stress, steel.stress, np.sign(slip) * bond.stress]
        plate_work = (plate_stress * plate_strain).sum(axis=1) / 2
        works = [concrete.energy, plate_work, steel.work, bond.work]
        energy = float(sum(map(np.dot, self._volumes, works)) - loads @ unknowns)
        residual = self.assembly.forces(stresses) - loads
        return Trial(unknowns, state, energy, residual, concrete, steel_strain, steel, slip, bond)

    def commit(self, trial: Trial) -> State:
        steels = zip(trial.state.steel, self._steels, strict=True)
        return State(
            self.concrete.commit(trial.concrete, trial.state.concrete),
            tuple(
                history.after(trial.steel_strain[part], _part_of(trial.steel, part), modulus)
                for history, (_, modulus, part) in steels
            ),
            trial.state.bond.after(np.abs(trial.slip), trial.bond),
        )

    def tangent(self, trial: Trial, stage: Stage) -> Any:
        """The Hessian of the energy on the free unknowns, as a sparse matrix."""
        return self.assembly.matrix(self.stiffness(trial), stage.free).tocsc()

    def stiffness(self, trial: Trial) -> Floats:
        """The values of the tangent; a point on its envelope has its modulus of loading."""
        return self._assemble(trial, trial.concrete.moduli, trial.steel.slope, trial.bond.slope)

    def convex_stiffness(self, trial: Trial) -> Floats:
        """The tangent without its negative moduli."""
        return self._assemble(
            trial,
            _floored(trial.concrete.moduli, self.concrete.constants.modulus),
            _floored(trial.steel.slope, self._steel_moduli),
            _floored(trial.bond.slope, self._bond.slopes[0]),
        )

    def secant_stiffness(self, trial: Trial) -> Floats:
        """The stiffness of unloading, for a trial at the unknowns that its state came from."""
        concrete = self.concrete.secant_moduli(trial.concrete, trial.state.concrete)
        bond = _floored(trial.state.bond.secant, self._bond.slopes[0])
        return self._assemble(trial, concrete, self._steel_moduli, bond)

    def concrete_strains(self, unknowns: Floats) -> Floats:
        """The strains of a displacement or a mode, by element, Gauss point and component."""
        return self.assembly.strains(unknowns)[0].reshape(-1, 4, 3)

    def _assemble(self, trial: Trial, concrete: Floats, steel: Floats, bond: Floats) -> Floats:
        moduli = self.concrete.matrices(concrete, trial.concrete, trial.state.concrete)
        return self.assembly.stiffness([moduli, self._plate_moduli, steel, bond])


def _floored(moduli: Floats, initial: Floats | float) -> Floats:
    return np.where(moduli > 0, moduli, CONVEX_FLOOR * initial)


def _part_of(response: Response, part: slice) -> Response:
    return Response(*(values[part] for values in response))
