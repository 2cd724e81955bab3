"""What a design consists of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from limitopt.core.spec import Spec
from limitopt.polygonal.input.plate import PlateInput
from limitopt.polygonal.input.shapes import Points


class DesignedZone(Spec):
    """Each pair is of the two directions of the bars."""

    name: str
    outline: Points
    area: float
    """Of the part that no later zone and no hole takes."""
    sagging: tuple[float, float]
    hogging: tuple[float, float]


class ReinforcedZone(DesignedZone):
    """Of a slab, in m and kNm/m, with its thickness in mm."""

    thickness: float
    bottom: tuple[str, str]
    top: tuple[str, str]


class Sheet(NamedTuple):
    """The plan of one layer. Its parts are a shape, the `quantity` there, and a label."""

    title: str
    quantity: str
    parts: Sequence[tuple[Any, float, str]]


def at_angle(angles: Any, direction: int) -> str:
    """What must follow the name x or y of bars that do not run that way."""
    return "" if angles[direction] == 90 * direction else f" at {angles[direction]:g}°"


@dataclass(frozen=True, repr=False)
class Designed:
    """docs/design.md says what each figure means."""

    problem: Any
    check: Any
    """The fresh result of the designed model."""
    cost: float
    unrounded: float
    least: float | None
    elastic: float | None
    zones: tuple[DesignedZone, ...]
    schedule: tuple[dict[str, Any], ...]
    status: str
    warnings: tuple[str, ...]
    plan: PlateInput
    sheets: tuple[Sheet, ...]
    punching_steel: float | None = None
