"""Concrete whose principal axes each follow a uniaxial law, scaled to the size of the element.

The axes turn freely, so that struts can form in any direction. A fixed crack also keeps its plane,
and resists sliding along it.
"""

from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats, Ints
from limitopt.members.analysis.crackband.axes import (
    Axes,
    angle,
    circle,
    moduli_in_xy,
    principal,
    stress_in_xy,
)
from limitopt.members.analysis.crackband.history import Damage
from limitopt.members.analysis.crackband.interlock import (
    FIXING_WIDTH,
    Interlock,
    interlock_strength,
)
from limitopt.members.analysis.fem.elements import band_widths
from limitopt.members.input.curve import Curve, Response
from limitopt.members.input.materials import Concrete

RESIDUAL = 1e-6  # the share of the modulus that keeps dead concrete from becoming a mechanism
SKEW_BAND = 1.5  # how much wider than one element a band is that runs at 45 degrees to the mesh
WEAKEST = 0.4  # the least share of its compressive strength that strain across it leaves concrete


class ConcreteState(NamedTuple):
    """What is constant in one minimisation. The first four have two entries a point: its axes."""

    tension: Damage
    compression: Damage
    band: Floats
    weakening: Floats
    interlock: Interlock


class ConcreteTrial(NamedTuple):
    """Points under a trial strain. Moduli are (axis 1, axis 2, shear), in their `axes`."""

    axes: Axes
    normal_strain: Floats
    tension: Response
    compression: Response
    stress: Floats
    energy: Floats
    moduli: Floats
    sliding: Response


class CrackBand:
    """The law of points in rectangles of given `sides`.

    `confinement` multiplies the compressive strength of each point, and the strain at that peak.
    """

    def __init__(
        self, concrete: Concrete, sides: Floats, fixed: bool, confinement: Floats | float = 1.0
    ) -> None:
        self.constants = constants = concrete.constants()
        self.concrete, self.sides, self.fixed = concrete, sides, fixed
        self.softening = Curve.falling(concrete.softening)
        self.crushing = Curve.falling(concrete.crushing)
        self.cracking_strain = constants.tensile_strength / constants.modulus
        self.peak_strain = 2 * constants.strength / constants.modulus
        self.confinement = np.broadcast_to(confinement, len(sides)).repeat(2)
        # What the fib Model Code 2010 takes off the strength of strong concrete that has cracked.
        self.brittleness = max(0.0, 1 - float(np.cbrt(30 / constants.strength)))
        size = np.sqrt(sides.prod(axis=1)).repeat(2)
        self.crushing_scale = constants.crushing_energy / (
            size * constants.strength * self.crushing.area
        )

    def intact(self) -> ConcreteState:
        count, modulus = len(self.sides), self.constants.modulus
        return ConcreteState(
            tension=Damage.intact(2 * count, modulus, self.cracking_strain),
            compression=Damage.intact(2 * count, modulus),
            band=self.sides.ravel(),
            weakening=np.ones(2 * count),
            interlock=Interlock.intact(count),
        )

    def respond(self, strain: Floats, state: ConcreteState) -> ConcreteTrial:
        centre, radius = circle(strain)
        axes, size, normal = principal(radius), np.abs(radius), np.empty(2 * len(strain))
        normal[0::2], normal[1::2] = centre + size, centre - size

        tension = state.tension.respond(
            np.maximum(normal, 0), lambda e, points: self._softened(e, state.band[points])
        )
        compression = state.compression.respond(np.maximum(-normal, 0), self._compressed)
        residual = RESIDUAL * self.constants.modulus
        stress = tension.stress - state.weakening * compression.stress + residual * normal
        slope = np.where(normal > 0, tension.slope, state.weakening * compression.slope) + residual
        work = tension.work + state.weakening * compression.work + residual * normal**2 / 2

        # Axes that follow the principal strains get their shear stiffness from turning.
        mean, shear = (stress[0::2] + stress[1::2]) / 2, (stress[0::2] - stress[1::2]) / 2
        turning = np.maximum(slope[0::2] + slope[1::2], residual) / 4
        np.divide(shear, 2 * size, out=turning, where=size > 1e-9 * self.cracking_strain)

        sliding = state.interlock.respond(radius)
        return ConcreteTrial(
            axes,
            normal,
            tension,
            compression,
            stress=stress_in_xy(mean, shear * axes + 1j * sliding.stress * state.interlock.plane),
            energy=work[0::2] + work[1::2] + sliding.work,
            moduli=np.array([slope[0::2], slope[1::2], turning]).T,
            sliding=sliding,
        )

    def commit(self, trial: ConcreteTrial, state: ConcreteState) -> ConcreteState:
        normal, constants = trial.normal_strain, self.constants
        tension = state.tension.after(np.maximum(normal, 0), trial.tension)
        compression = state.compression.after(np.maximum(-normal, 0), trial.compression)
        # A crack keeps the band with which it began to soften, or its stress would jump.
        band = np.where(tension.reach > self.cracking_strain, state.band, self._bands(trial.axes))
        reach = tension.reach[0::2]
        width = (reach - self.cracking_strain) * band[0::2]
        # Interlock takes over as the cohesion of a crack is lost.
        lost = np.clip(1 - tension.secant[0::2] * reach / constants.tensile_strength, 0, 1)
        beyond = np.maximum(width - FIXING_WIDTH * constants.cohesive_width, 0)
        growth = (reach - state.tension.reach[0::2]) * band[0::2]
        late = np.divide(beyond, growth, out=np.zeros_like(beyond), where=growth > 0)
        grip = self.fixed * (beyond > 0) * lost * interlock_strength(self.concrete, width)
        weakening = 1 / (1 + 0.27 * np.clip(reach / self.peak_strain - 0.37, 0, None))
        return ConcreteState(
            tension,
            compression,
            band,
            weakening=(np.maximum(weakening, WEAKEST) * (1 - self.brittleness * lost)).repeat(2),
            interlock=state.interlock.after(trial.axes, late, reach, grip),
        )

    def matrices(self, moduli: Floats, trial: ConcreteTrial, state: ConcreteState) -> Floats:
        """The matrices in x and y of some `moduli` along the axes, with the interlock added."""
        none = np.zeros(len(moduli))
        sliding = moduli_in_xy(state.interlock.plane, none, none, trial.sliding.slope)
        return moduli_in_xy(trial.axes, *moduli.T) + sliding

    def secant_moduli(self, trial: ConcreteTrial, state: ConcreteState) -> Floats:
        """The moduli of unloading, from the state that `trial` was committed to."""
        compressed = state.weakening * state.compression.secant
        normal = np.where(trial.normal_strain > 0, state.tension.secant, compressed).reshape(-1, 2)
        normal = normal + RESIDUAL * self.constants.modulus
        return np.column_stack([normal, np.maximum(trial.moduli[:, 2], normal.min(axis=1) / 2)])

    def openings(self, trial: ConcreteTrial, state: ConcreteState) -> Floats:
        """The width of the crack across each axis of each point."""
        strain = trial.normal_strain - trial.tension.stress / self.constants.modulus
        cracked = state.tension.reach > self.cracking_strain
        return (np.maximum(strain, 0) * state.band * cracked).reshape(-1, 2)

    def _bands(self, axes: Axes) -> Floats:
        """A band that zigzags through the mesh is wider than an element, if the energy allows."""
        turn = angle(axes)
        skew = 1 - np.abs(np.abs(turn) / (np.pi / 4) - 1)
        one = band_widths(self.sides, turn)
        widened = one * (1 + (SKEW_BAND - 1) * skew[:, None])
        return np.clip(self.constants.widest_band / 2, one, widened).ravel()

    def _softened(self, strain: Floats, band: Floats) -> Response:
        strength, start = self.constants.tensile_strength, self.cracking_strain
        scale = self.constants.fracture_energy / (band * strength) - start / 2
        scale /= self.softening.area
        left = self.softening(np.maximum(strain - start, 0) / scale)
        work = strength * (start / 2 + scale * left.work)
        return Response(strength * left.stress, strength * left.slope / scale, work)

    def _compressed(self, strain: Floats, points: Ints) -> Response:
        gain = self.confinement[points]
        strength, peak = gain * self.constants.strength, gain * self.peak_strain
        x = np.minimum(strain / peak, 1)
        stress, slope, work = x * (2 - x), 2 * (1 - x) / peak, peak * x**2 * (1 - x / 3)
        past = np.flatnonzero(strain > peak)
        scale = self.crushing_scale[points[past]]
        left = self.crushing((strain - peak)[past] / scale)
        stress[past], slope[past] = left.stress, left.slope / scale
        work[past] += scale * left.work
        return Response(strength * stress, strength * slope, strength * work)
