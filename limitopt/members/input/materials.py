"""Concrete and bond as the user states them: constants, and one formula a curve.

Quantities are in N, mm and MPa. Their ranges fit any real member, but catch metres and pascals.
The defaults of the two nonlinear laws of bond are Ohtsuki's bond strength.
"""

import math
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import ConfigDict, Field, model_serializer, model_validator

from limitopt.core.arrays import Floats
from limitopt.core.errors import InputError
from limitopt.core.fields import Number, Positive, Tagged, within
from limitopt.core.spec import Spec, built_in_base, recorded
from limitopt.members.input.curve import Curve

Length = Annotated[Number, within(1, 1e6, "mm")]
Modulus = Annotated[Number, within(1e3, 1e7, "MPa")]
Stiffness = Annotated[Number, within(0.01, 1e6, "N/mm3")]
Strength = Annotated[Number, within(0.001, 1000, "MPa")]
AggregateSize = Annotated[Number, within(1, 200, "mm")]
AGGREGATE_SIZE = 16
CRUSHING_OVER_FRACTURE_ENERGY = 250


class Material(Spec):
    """A user's subclass is saved as its library base, with the rest of it under `custom`."""

    model_config = ConfigDict(validate_default=True)

    custom: dict[str, Any] | None = Field(default=None, repr=False)

    @model_serializer
    def _as_plain_data(self) -> dict[str, Any]:
        base = built_in_base(self)
        values = {name: value for name, value in self if name != "custom"}
        data = {name: values.pop(name) for name in base.model_fields if name in values}
        if base is not type(self):
            if "law" in data:
                data["law"] = base.model_fields["law"].default
            data["custom"] = {"class": type(self).__name__, **recorded(values)}
        elif self.custom is not None:
            data["custom"] = self.custom
        return data

    def check_usable(self, key: str) -> None:
        """Refuse the saved remains of a user's class, whose formulas are gone."""
        if self.custom is not None:
            raise InputError(
                "holds only the saved data of a material defined in a script; "
                "build it again from its class to solve it",
                key,
            )


class Constants(NamedTuple):
    """The constants of a concrete, with every default filled in."""

    strength: float
    modulus: float
    tensile_strength: float
    fracture_energy: float
    crushing_energy: float

    @property
    def cohesive_width(self) -> float:
        """The scale of the widths over which a crack loses its cohesion."""
        return self.fracture_energy / self.tensile_strength

    @property
    def widest_band(self) -> float:
        """A wider band would store more than the fracture energy before it cracks."""
        return 2 * self.modulus * self.fracture_energy / self.tensile_strength**2


class Concrete(Material):
    """The concrete of a `Beam` or `Frame`. Constants left out follow the fib Model Code 2010.

    A subclass may give the crack band other shapes of `softening` and `crushing`. Only the shape
    matters: each is stretched until it dissipates the energy stated here.

    Parameters
    ----------
    strength : float
        The mean cylinder strength, in MPa.
    modulus, tensile_strength : float, optional
        In MPa.
    fracture_energy, crushing_energy : float, optional
        In N/mm. By default the second is 250 times the first.
    aggregate_size : float, default 16
        The largest, in mm, for the interlock of cracks.
    poisson_ratio : float, default 1/6
        Only the `ohtsuki` model uses it.
    peak_strain : float, default 0.002
        Only that model's `e-function` curve uses it.

    Examples
    --------
    >>> import limitopt as lo
    >>> round(lo.members.Concrete(strength=38).constants().tensile_strength, 1)
    2.9
    """

    strength: Annotated[Number, within(1, 300, "MPa")]
    modulus: Modulus | None = None
    tensile_strength: Annotated[Number, Field(ge=0.001)] | None = None
    fracture_energy: Annotated[Positive, within(0, 50, "N/mm")] | None = None
    crushing_energy: Annotated[Number, within(0.01, 1e6, "N/mm")] | None = None
    poisson_ratio: Annotated[Number, Field(ge=0, lt=0.5)] = 1 / 6
    peak_strain: Annotated[Number, Field(ge=1e-4, le=0.02)] = 0.002
    aggregate_size: AggregateSize = AGGREGATE_SIZE

    def softening(self, x: Floats) -> Floats:
        """The share of the tensile strength left as a crack opens from x = 0."""
        return np.exp(-x)

    def crushing(self, x: Floats) -> Floats:
        """The share of the compressive strength left past the peak at x = 0."""
        return np.maximum(1 - x**2, 0)

    def constants(self) -> Constants:
        """What was left out follows the fib Model Code 2010."""
        fracture_energy = self.fracture_energy or 0.073 * self.strength**0.18
        return Constants(
            self.strength,
            self.modulus or 21500 * (self.strength / 10) ** (1 / 3),
            self.tensile_strength or _tensile_strength(self.strength),
            fracture_energy,
            self.crushing_energy or CRUSHING_OVER_FRACTURE_ENERGY * fracture_energy,
        )

    @model_validator(mode="after")
    def _check_tensile_strength(self) -> Self:
        if self.tensile_strength is None and self.strength < 12:
            raise InputError(
                "has no default for a strength below 12 MPa; add it", "tensile_strength"
            )
        if self.tensile_strength is not None and self.tensile_strength > self.strength / 2:
            raise InputError(
                f"must be at most half the strength of {self.strength:g} MPa", "tensile_strength"
            )
        return self


def _tensile_strength(strength: float) -> float:
    characteristic = strength - 8
    if characteristic <= 50:
        return 0.3 * characteristic ** (2 / 3)
    return 2.12 * math.log(1 + strength / 10)


class Bond(Material):
    """A law of bond between bars and concrete. A subclass gives ``stress(slip)``, in MPa and mm.

    Examples
    --------
    >>> import numpy as np
    >>> import limitopt as lo
    >>> class Saturating(lo.members.Bond):
    ...     def stress(self, slip):
    ...         return 8 * np.tanh(slip / 0.1)
    """

    law: str = "custom"

    def stress(self, slip: Floats) -> Floats:
        """The bond stress in MPa on first loading, for slips >= 0 in mm."""
        raise InputError("has no formula; choose a law, or define stress() in a subclass", "bond")

    def curve(self) -> Curve:
        return Curve.rising(self.stress, 0.1)


class PerfectBond(Bond):
    """No slip: bars share the nodes of the concrete.

    Examples
    --------
    >>> import limitopt as lo
    >>> bond = lo.members.PerfectBond()
    """

    law: Literal["perfect"] = "perfect"


class LinearBond(Bond):
    """A bond stress in proportion to the slip, with no limit.

    Parameters
    ----------
    stiffness : float, default 80
        In N/mm3.

    Examples
    --------
    >>> import limitopt as lo
    >>> lo.members.LinearBond(stiffness=100).stress(0.02)
    2.0
    """

    law: Literal["linear"] = "linear"
    stiffness: Stiffness = 80

    def stress(self, slip: Floats) -> Floats:
        return self.stiffness * slip


class BilinearBond(Bond):
    """Bond that is linear up to its strength, and then constant. The defaults are Ohtsuki's.

    Parameters
    ----------
    stiffness : float, default 78.45
        In N/mm3.
    strength : float, default 2.94
        In MPa.

    Examples
    --------
    >>> import limitopt as lo
    >>> float(lo.members.BilinearBond(strength=5).stress(1.0))
    5.0
    """

    law: Literal["bilinear"] = "bilinear"
    stiffness: Stiffness = 78.4532
    strength: Strength = 2.941995

    def stress(self, slip: Floats) -> Floats:
        return np.minimum(self.stiffness * slip, self.strength)


class CurvedBond(Bond):
    """The logarithmic law of bond that Ohtsuki (1976) tried. It falls past its peak.

    Parameters
    ----------
    strength : float, default 2.94
        The peak stress, in MPa.
    peak_slip : float, default 0.1
        The slip at the peak, in mm.

    Examples
    --------
    >>> import limitopt as lo
    >>> round(float(lo.members.CurvedBond(strength=5).stress(0.1)), 6)
    5.0
    """

    law: Literal["curved"] = "curved"
    strength: Strength = 2.941995
    peak_slip: Annotated[Number, within(1e-4, 100, "mm")] = 0.1

    def stress(self, slip: Floats) -> Floats:
        z = 1 + (math.e - 1) * slip / self.peak_slip
        return self.strength * math.e * np.log(z) / z


AnyBond = Annotated[
    Bond, Tagged("law", Bond, PerfectBond, LinearBond, BilinearBond, CurvedBond, Bond)
]
