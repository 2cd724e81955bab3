"""One step of the crack-band model: predict, minimise, and repeat until the state has settled."""

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.members.analysis.crackband.axes import angle
from limitopt.members.analysis.crackband.system import State, System, Trial
from limitopt.members.analysis.fem.structure import Stage, Structure
from limitopt.members.analysis.model import Equilibrium, NoEquilibrium, Observation

TOLERANCE = 1e-3  # of the load, for the norm of all unbalanced forces
FORCING = 0.1  # a repeated minimisation need only remove most of what the last commit unbalanced
SOFTENING_SHARES = (0.7, 0.3, 0.0)
ARMIJO = 1e-4
MAX_SHRINKS, MAX_DOUBLINGS = 30, 10
ROUNDING = 1e-14  # of the energy


class CrackBandModel:
    """The `state` of its equilibria is the `Trial` at their committed state."""

    def __init__(self, system: System, least_force: float, max_iterations: int) -> None:
        """Residuals are measured against the load, or `least_force` if that is larger."""
        self.system, self.least_force, self.max_iterations = system, least_force, max_iterations
        self.structure, self.assembly = system.structure, system.assembly

    def on(self, structure: Structure) -> "CrackBandModel":
        """The same materials and tolerances for another structure, or other unknowns."""
        share = len(structure.mesh.cells) / len(self.structure.mesh.cells)
        system = System(structure, *self.system.materials)
        return CrackBandModel(system, share * self.least_force, self.max_iterations)

    def rest(self) -> Equilibrium:
        zero = np.zeros(self.assembly.size)
        return Equilibrium(zero, zero, self.system.trial(zero, self.system.intact(), zero))

    def advance(self, start: Equilibrium, stage: Stage, move: Floats) -> Equilibrium:
        return self.correct(self.predict(start, stage, move), start.state.state, stage)

    def predict(self, start: Equilibrium, stage: Stage, move: Floats) -> Floats:
        """The unknowns after a move, if nothing more were damaged."""
        secant = self.system.secant_stiffness(start.state)
        if (solve := stage.band.factorise(secant)) is None:
            raise NoEquilibrium("the member has become a mechanism")
        unknowns = start.unknowns + move
        unknowns[stage.free] -= solve(self.assembly.product(secant, move)[stage.free])
        return unknowns

    def correct(self, guess: Floats, state: State, stage: Stage) -> Equilibrium:
        """The equilibrium that descent reaches from `guess`.

        The interlock and the weakening of cracks are constant in a minimisation, and fall when it
        is committed. Going on to the next step then would act as viscosity, and raise the peak
        with the step. So the minimisation is repeated until equilibrium survives the commit.
        """
        system, iterations, shed = self.system, 0, 0.0
        trial = system.trial(guess, state, stage.loads)
        target = TOLERANCE
        while True:
            while self._imbalance(trial, stage) > target:
                if iterations == self.max_iterations:
                    raise NoEquilibrium(f"{iterations} iterations were not enough")
                trial = descend(system, stage, trial)
                iterations += 1
            before = trial.energy
            trial = system.trial(trial.unknowns, system.commit(trial), stage.loads)
            shed += before - trial.energy  # by the stiffness that the commit took away
            imbalance = self._imbalance(trial, stage)
            if imbalance <= TOLERANCE:
                energy = trial.energy + shed
                return Equilibrium(trial.unknowns, trial.residual, trial, iterations, energy)
            target = max(TOLERANCE / 2, FORCING * imbalance)

    def observe(self, point: Equilibrium) -> Observation:
        trial: Trial = point.state
        law, concrete = self.system.concrete, trial.concrete
        openings = law.openings(concrete, trial.state.concrete).reshape(-1, 4, 2)
        elements = np.arange(len(openings))
        widest, axis = np.divmod(openings.reshape(-1, 8).argmax(axis=1), 2)
        return Observation(
            stress=concrete.stress.reshape(-1, 4, 3).mean(axis=1),
            crack_width=openings.max(axis=2).mean(axis=1),
            crack_angle=angle(concrete.axes[4 * elements + widest]) + axis * np.pi / 2,
            steel_stress=trial.steel.stress,
            steel_strain=trial.steel_strain,
            cracking=concrete.normal_strain.max() / law.cracking_strain,
            crushing=-(concrete.normal_strain / law.confinement).min() / law.peak_strain,
        )

    def _imbalance(self, trial: Trial, stage: Stage) -> float:
        force = max(abs(trial.residual[self.structure.control]), self.least_force)
        imbalance = float(np.linalg.norm(trial.residual[stage.free])) / force
        if not np.isfinite(imbalance):
            raise NoEquilibrium("the displacements grew without limit")
        return imbalance


def descend(system: System, stage: Stage, trial: Trial) -> Trial:
    """One iteration of Newton's method, made safe for softening: a trial of lower energy."""
    direction = np.zeros_like(trial.unknowns)
    direction[stage.free] = _direction(system, stage, trial)
    return _search(system, stage, trial, direction)


def _direction(system: System, stage: Stage, trial: Trial) -> Floats:
    """Newton's direction, with as much of the softening as leaves the matrix positive definite."""
    tangent = system.stiffness(trial)
    if solve := stage.band.factorise(tangent):
        return -solve(trial.residual[stage.free])
    convex = system.convex_stiffness(trial)
    for share in SOFTENING_SHARES:
        if solve := stage.band.factorise(convex + share * (tangent - convex)):
            return -solve(trial.residual[stage.free])
    raise NoEquilibrium("the member has become a mechanism")


def _search(system: System, stage: Stage, start: Trial, direction: Floats) -> Trial:
    def at(length: float) -> Trial:
        return system.trial(start.unknowns + length * direction, start.state, stage.loads)

    slope = float(start.residual @ direction)
    length = 1.0
    for _ in range(MAX_SHRINKS):
        trial = at(length)
        rise = trial.energy - start.energy
        if rise <= ARMIJO * length * slope + ROUNDING * abs(start.energy):
            break
        length *= min(0.5, max(0.1, -slope * length / (2 * (rise - slope * length))))
    else:
        raise NoEquilibrium("the energy could not be lowered")

    for _ in range(MAX_DOUBLINGS if length == 1 else 0):
        if trial.residual @ direction > slope / 2:
            break
        length *= 2
        further = at(length)
        if further.energy >= trial.energy:
            break
        trial = further
    return trial
