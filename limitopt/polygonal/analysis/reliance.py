"""Restraints that a model grants by default, and that a real floor may not have."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from limitopt.limit.discretisation import Solved
from limitopt.polygonal.analysis.attachments.base import Kind
from limitopt.polygonal.input.plate import PlateInput

LEANING = 0.9  # of the lower bound: a plate that carries less without a restraint leans on it
_UPLIFT = 0.02  # of the reactions
_NEAR = 3.0  # widths of a column


class Reliance(NamedTuple):
    without: dict[str, Any]
    """The keys that take the restraint away."""
    restraint: str
    condition: str
    """Those keys, in words."""
    advice: str

    def caution(self, outcome: str, *, sure: bool = True) -> str:
        """The warning, with what the plate does without the restraint."""
        verb = "leans" if sure else "may lean"
        return f"the result {verb} on {self.restraint}: {self.condition} {outcome}. {self.advice}"


def reliances(plate: PlateInput, lower: Solved) -> Iterator[Reliance]:
    """Those that the safe field makes use of."""
    if at_edges := _clamping_edge_columns(plate):
        names = ", ".join(f"columns[{index}]" for index in at_edges[:4])
        names += f" and {len(at_edges) - 4} more" if len(at_edges) > 4 else ""
        pins = [x.replace(moment=0) if i in at_edges else x for i, x in enumerate(plate.columns)]
        yield Reliance(
            {"columns": pins},
            f"edge columns that clamp the plate ({names})",
            "with pins there",
            "Give each the `moment` that it can take",
        )
    if plate.hold_down and _uplift(lower) > _UPLIFT:
        yield Reliance(
            {"hold_down": False},
            "supports that hold the plate down",
            "if it is free to lift off them",
            "Anchor it against this uplift, or set hold_down = false",
        )


def _clamping_edge_columns(plate: PlateInput) -> list[int]:
    sides = zip(pairwise((*plate.outline, plate.outline[0])), plate.edges, strict=False)
    free = [ends for ends, edge in sides if edge == "free"]
    edges = shapely.MultiLineString([*free, *([*hole, hole[0]] for hole in plate.holes)])
    areas = {i: shapely.Polygon(x.area) for i, x in enumerate(plate.columns) if x.clamps}
    return [i for i, area in areas.items() if edges.dwithin(area, _NEAR * area.area**0.5)]


def _uplift(lower: Solved) -> float:
    """The share of the support forces that pull."""
    statics, bound = lower.discretisation.statics, lower.bound
    bearing = statics.attached.unknowns.kinds == Kind.column_force
    columns = statics.attached_values(bound.stresses)[bearing]
    forces = np.concatenate([*statics.support_forces(bound.stresses, bound.load_factor), columns])
    return float(-forces[forces < 0].sum() / (np.abs(forces).sum() or 1.0))
