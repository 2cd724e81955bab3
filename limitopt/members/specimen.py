"""The beam that stands for a shear test, from the few figures that a table of tests gives."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from limitopt.core.errors import InputError
from limitopt.core.fields import NonNegative, Number, within
from limitopt.core.spec import Spec
from limitopt.members.beam import Beam
from limitopt.members.input.beam import Load, Support
from limitopt.members.input.materials import AGGREGATE_SIZE, AggregateSize, Concrete, Length
from limitopt.members.input.reinforcement import Area, Bar, Stirrups

Ratio = Annotated[Number, within(0, 0.2, "a fraction, not per cent", advice="give it as {unit}")]
LARGEST_BAR = 500  # mm2: a diameter of 25 mm
WEB_LAYERS = 3
SHEAR = 1000  # N in each span at a load factor of 1, which therefore reads in kN


class Specimen(Spec):
    """A simply supported beam under two equal loads, in mm and MPa.

    `shear_span` runs from the centre of a support to that of a load. The ratios are the areas of
    the stirrups, and of the horizontal bars of the web, over those of the concrete that they cross.
    """

    depth: Length
    effective_depth: Length
    width: Length
    shear_span: Length
    load_plate: Length
    support_plate: Length
    strength: Annotated[Number, within(1, 300, "MPa")]
    bar_area: Area
    yield_stress: Annotated[Number, within(1, 1e5, "MPa")]
    stirrup_ratio: Ratio = 0
    stirrup_yield_stress: NonNegative = 0
    web_bar_ratio: Ratio = 0
    web_bar_yield_stress: NonNegative = 0
    aggregate_size: AggregateSize = AGGREGATE_SIZE

    def beam(self) -> Beam:
        """The beam, whose load factor is the shear in one span, in kN.

        What tables leave out is assumed: the overhangs and the distance between the loads are half
        the depth, or what the plates need. The bars are anchored, and there are no top bars.
        """
        overhang = max(self.depth / 2, self.support_plate)
        between = max(self.depth / 2, 1.5 * self.load_plate)
        load = overhang + self.shear_span
        length = 2 * load + between
        stirrups = []
        if self.stirrup_ratio:
            spacing = self.depth / 4  # only the area per length matters
            area = self.stirrup_ratio * self.width * spacing
            stirrups = [
                Stirrups(area=area, spacing=spacing, yield_stress=self.stirrup_yield_stress)
            ]
        return Beam(
            length=length,
            depth=self.depth,
            width=self.width,
            concrete=self._concrete(),
            bars=self._bars(),
            stirrups=stirrups,
            supports=[
                Support(at=x, width=self.support_plate) for x in (overhang, length - overhang)
            ],
            loads=[Load(at=x, width=self.load_plate, force=SHEAR) for x in (load, length - load)],
        )

    def _concrete(self) -> Concrete:
        """Below the range of the default tensile strength, it keeps its ratio to the strength."""
        tensile = None
        if self.strength < 12:
            tensile = self.strength * Concrete(strength=12).constants().tensile_strength / 12
        return Concrete(
            strength=self.strength, tensile_strength=tensile, aggregate_size=self.aggregate_size
        )

    def _bars(self) -> list[Bar]:
        height = self.depth - self.effective_depth
        count = max(2, math.ceil(self.bar_area / LARGEST_BAR))
        bars = [Bar(height=height, area=self.bar_area, count=count, yield_stress=self.yield_stress)]
        if self.web_bar_ratio:
            area = self.web_bar_ratio * self.width * self.depth / WEB_LAYERS
            bars += [
                Bar(height=level, area=area, count=2, yield_stress=self.web_bar_yield_stress)
                for level in np.linspace(height, self.depth, WEB_LAYERS + 2)[1:-1]
            ]
        return bars

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.depth / 2 < self.effective_depth < self.depth:
            raise InputError(
                f"must lie between half the depth and the depth, {self.depth:g}", "effective_depth"
            )
        for steel in ("stirrup", "web_bar"):
            key = f"{steel}_yield_stress"
            if getattr(self, f"{steel}_ratio") and getattr(self, key) < 1:
                raise InputError(f"is needed where {steel}_ratio is not 0; give it in MPa", key)
        return self
