"""A slab's geometry and sections, worked out once, and the plate that stands for it.

The plate is in m and kN.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from limitopt.core.errors import InputError
from limitopt.polygonal.input.parts import LineLoad, PlateLoad, PointLoad, Pressure
from limitopt.polygonal.input.plate import MAX_REGIONS
from limitopt.polygonal.input.shapes import TOLERANCE, corners_of
from limitopt.polygonal.problem import Plate
from limitopt.slab.input.columns import PlacedColumn, named, place_columns
from limitopt.slab.input.loads import CaseLoad, SlabLineLoad, SlabPointLoad, SlabPressure, Vehicle
from limitopt.slab.input.section import Section
from limitopt.slab.input.slab import SlabInput
from limitopt.slab.input.zones import corners, overlay, polygons, zone_shapes


class Floor:
    def __init__(self, slab: SlabInput) -> None:
        self.slab, self.section = slab, slab.section
        self.size = float(np.ptp(slab.outline, axis=0).max())
        self.tolerance = TOLERANCE * self.size
        self.outline = shapely.Polygon(corners_of(slab.outline))
        holes = [shapely.Polygon(corners_of(hole)) for hole in slab.holes]
        self.shape = self.outline.difference(shapely.union_all(holes))
        """The outline less the holes."""
        self.surroundings = self.outline.envelope.buffer(0.5, join_style="mitre")
        self.columns, self.missed_columns = place_columns(slab.columns, self.shape)
        self.zones = zone_shapes(slab.zones, self.columns, self.shape)
        self.patches = overlay(self.section, slab.zones, self.zones, self.shape, self.tolerance)
        """Patch i is region i of the plate."""
        self.beams = [shapely.LineString(beam.path) for beam in slab.beams]
        self.bearings = [(x, keys) for x in self.columns for keys in self._bearings(x)]
        """For each column of the plate: the slab's column, and its own keys."""

    @cached_property
    def edges(self) -> tuple[str, ...]:
        """One for each side of the outline."""
        return self._bare_plate([]).edges

    def section_at(self, x: float, y: float) -> Section:
        covering = (patch for patch in self.patches if shapely.intersects_xy(patch.shape, x, y))
        return next((patch.section for patch in covering), self.section)

    @cached_property
    def areas(self) -> list[tuple[Any, Section]]:
        """The whole slab in parts that do not overlap, each with its section."""
        rest = self.shape.difference(shapely.union_all([patch.shape for patch in self.patches]))
        parts = [(rest, self.section)]
        parts += [(patch.shape.intersection(self.shape), patch.section) for patch in self.patches]
        least = self.tolerance * self.size / 100
        return [(shapely.MultiPolygon(polygons(x)), own) for x, own in parts if x.area > least]

    def beams_on(self, column: PlacedColumn) -> list[shapely.LineString]:
        """The beams that a column carries."""
        return [beam for beam in self.beams if beam.dwithin(column.shape, self.tolerance)]

    def support_name(self, support: str) -> str:
        """The slab's name for a support of the plate, such as "B2" for "columns[5]"."""
        found = re.fullmatch(r"columns\[(\d+)\]", support)
        return self.bearings[int(found[1])][0].name if found else support

    def in_own_words(self, message: str) -> str:
        """A plate's message, with the slab's names for its parts."""

        def renamed(found: re.Match[str]) -> str:
            if found[1] == "columns":
                return f"column {self.support_name(found[0])}"
            zones = self.patches[int(found[2])].zones
            return f"zones[{zones[-1]}]" if zones else "the slab between its zones"

        message = re.sub(r"\b(columns|regions)\[(\d+)\]", renamed, message)
        message = message.replace("hogging strength", "top steel")
        message = message.replace("sagging strength", "bottom steel")
        return re.sub(r"\bregion\b(?= around)", "zone", re.sub(r"\bplate\b", "slab", message))

    def require_fit(self) -> None:
        """Refuse whatever lies off the slab. Bars may yet be missing, since a design adds them."""
        loads: list[PlateLoad] = []
        for index, load in enumerate(self.slab.loads):
            if isinstance(load, Vehicle) and not load.reaches(self.shape).any():
                reason = "never brings a wheel onto the slab; check its coordinates"
                raise InputError(reason, f"loads[{index}].path")
            loads.append(_unit_load(load))
        try:
            self._bare_plate(loads)
        except InputError as error:
            raise self.own_error(error) from None

    def own_error(self, error: InputError) -> InputError:
        return InputError(self.in_own_words(error.reason), self.in_own_words(error.key))

    def require_bars(self) -> None:
        for section, zones in [(self.section, ()), *((x.section, x.zones) for x in self.patches)]:
            if not any(section.sagging + section.hogging):
                key = f"zones[{zones[-1]}].bottom" if zones else "bottom"
                raise InputError('neither face has any bars; give some, such as "12@150"', key)

    def plate(self, loads: Sequence[PlateLoad], **changes: Any) -> Plate:
        """The plate under factored loads. `changes` replace its keys."""
        slab = self.slab
        if "regions" not in changes and len(self.patches) > MAX_REGIONS:
            reason = f"cut the slab into {len(self.patches)} parts, and {MAX_REGIONS} is the most"
            raise InputError(f"{reason}; use fewer, or let fewer overlap", "zones")
        keys: dict[str, Any] = {
            "outline": slab.outline,
            "edges": slab.edges,
            "holes": slab.holes,
            "walls": slab.walls,
            "columns": [keys for _, keys in self.bearings],
            "beams": [beam.model_dump() for beam in slab.beams],
            "hold_down": self._held_down(),
            "section": johansen(self.section),
            "regions": [
                {
                    "outline": corners(patch.shape.exterior),
                    "section": johansen(patch.section),
                    "stiffness": (patch.section.thickness / slab.thickness) ** 3,
                }
                for patch in self.patches
            ],
            "loads": loads,
            "analysis": slab.analysis.for_plate(),
        }
        return Plate(**keys | changes)

    def _bare_plate(self, loads: Sequence[PlateLoad]) -> Plate:
        any_section = {"criterion": "johansen", "sagging": 1, "hogging": 1}
        return self.plate([*loads, Pressure(value=1)], section=any_section, regions=())

    def _bearings(self, column: PlacedColumn) -> Iterator[dict[str, Any]]:
        """A column bears on the slab as a pressure, but on a beam at a point of its axis."""
        if not (beams := self.beams_on(column)):
            yield {"outline": column.outline, "moment": column.moment}
            return
        centre, reach = shapely.Point(column.at), column.shape.buffer(2 * self.tolerance)
        joints = [
            shapely.Point(place)
            for one, other in combinations(beams, 2)
            for place in shapely.get_coordinates(one.intersection(other).intersection(reach))
        ]
        points = sorted(joints, key=centre.distance)[:1]
        for beam in beams:
            if not any(beam.dwithin(point, self.tolerance) for point in points):
                points.append(beam.interpolate(beam.project(centre)))
        yield from ({"at": point.coords[0]} for point in points)

    def _held_down(self) -> bool | list[str]:
        if isinstance(self.slab.hold_down, bool):
            return self.slab.hold_down
        held, columns = [], []
        for name in self.slab.hold_down:
            found = re.fullmatch(
                r"(edges|walls|columns)(?:\[(\d+)\])?", name.lower().replace(" ", "")
            )
            if not found:
                columns += named([name], self.columns, "hold_down")
            elif found[1] != "columns" or not found[2]:
                held.append(found[0])
            elif int(found[2]) < len(self.slab.columns):
                columns += [column for column in self.columns if column.entry == int(found[2])]
            else:
                raise InputError(f"there is no {name}; they are counted from 0", "hold_down")
        return held + [f"columns[{i}]" for i, (x, _) in enumerate(self.bearings) if x in columns]


def _unit_load(load: CaseLoad) -> PlateLoad:
    if isinstance(load, SlabLineLoad):
        return LineLoad(path=load.path, value=1)
    if isinstance(load, SlabPointLoad):
        return PointLoad(at=load.at, force=1)
    return Pressure(value=1, region=load.region if isinstance(load, SlabPressure) else None)


def johansen(section: Section) -> dict[str, Any]:
    """The keys of the criterion, in kNm/m."""
    strengths = {"sagging": section.sagging, "hogging": section.hogging}
    return {"criterion": "johansen", "angles": section.angles, **strengths}
