"""The units and tolerance of one reading, and its remarks, placed as the drawing places them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from limitopt.core.arrays import Floats
from limitopt.core.errors import InputError, listed

METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048}
"""In one unit of a drawing."""
HEADER_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
IN_WORDS = {"mm": "mm", "cm": "cm", "m": "metres", "in": "inches", "ft": "feet"}


class Fault(InputError):
    """An error that a picture can point at."""

    places: Sequence[Floats] = ()


@dataclass
class Reading:
    """All geometry is in m; only messages are in the drawing's units."""

    units: str
    tolerance: float
    key: str = ""
    """The part that is being read."""
    notes: list[str] = field(default_factory=list)

    @property
    def scale(self) -> float:
        return METRES[self.units]

    def number(self, metres: float) -> str:
        """To the millimetre."""
        digits = round(3 + np.log10(self.scale))
        return f"{round(metres / self.scale, digits) + 0.0:.15g}"

    def length(self, metres: float) -> str:
        return f"{self.number(metres)} {self.units}"

    def places(self, points: Iterable[Any]) -> str:
        return listed([f"({self.number(x)}, {self.number(y)})" for x, y in points])

    def note(self, text: str, shapes: Sequence[shapely.Geometry] | None = None) -> None:
        """Remark on some shapes, if there are any, or on the part as a whole."""
        if shapes is None:
            self.notes.append(f"drawing.{self.key}: {text}")
        elif len(shapes):
            self.note(f"{text}, at {self.places(map(middle, shapes))}")

    def fault(self, reason: str, places: Sequence[Floats] = ()) -> Fault:
        fault = Fault(reason, self.key)
        fault.places = places
        return fault


def middle(shape: shapely.Geometry) -> Floats:
    """A point on a shape, well away from its ends."""
    if shape.geom_type == "LineString":
        return shapely.get_coordinates(shape.interpolate(0.5, normalized=True))[0]
    return shapely.get_coordinates(shape.point_on_surface())[0]
