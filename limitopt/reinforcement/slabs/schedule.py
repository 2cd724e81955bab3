"""What a slab's bars weigh, as a schedule, as zones and as plans."""

from collections.abc import Iterator
from typing import Any

import shapely

from limitopt.reinforcement.record import ReinforcedZone, Sheet, at_angle
from limitopt.reinforcement.slabs.steel import DENSITY, LAYERS, layer_name
from limitopt.reinforcement.slabs.zoning import parts_of
from limitopt.slab.input.bars import Bars
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.section import FACES, Face, Section
from limitopt.slab.input.zones import corners


def weight(floor: Floor) -> float:
    """In kg, without laps and anchorage."""
    return DENSITY * sum(
        shape.area * _bars(section, *layer).area
        for shape, section in floor.areas
        for layer in LAYERS
    )


def schedule(floor: Floor) -> Iterator[dict[str, Any]]:
    """A row for each set of bars in each zone. A mesh that runs on under a zone is listed once."""
    for face, direction in LAYERS:
        mesh, own_layer = (
            _bars(floor.section, face, direction),
            _title(floor.section, face, direction),
        )
        areas = {(own_layer, "slab", each): 0.0 for each in mesh.sets}
        for shape, section, zones in parts_of(floor):
            owner = next((i for i in reversed(zones) if getattr(floor.slab.zones[i], face)), None)
            for number, each in enumerate(_bars(section, face, direction).sets):
                own = owner is not None and mesh.sets[number : number + 1] != (each,)
                key = _title(section, face, direction), _name(floor, owner if own else None), each
                areas[key] = areas.get(key, 0.0) + shape.area
        for (layer, zone, each), area in areas.items():
            if area:
                yield {
                    "layer": layer,
                    "zone": zone,
                    "diameter_mm": each.spacing and round(each.diameter, 1),
                    "spacing_mm": each.spacing and round(each.spacing, 1),
                    "area_m2": round(area, 2),
                    "length_m": each.spacing and round(1000 * area / each.spacing, 1),
                    "mass_kg": round(DENSITY * each.area * area, 1),
                }


def zones(floor: Floor) -> Iterator[ReinforcedZone]:
    """Each part with one section. A later one lies over an earlier one."""
    outlines = [floor.slab.outline, *(corners(patch.shape.exterior) for patch in floor.patches)]
    for outline, (shape, section, covering) in zip(outlines, parts_of(floor), strict=True):
        if shape.area:
            yield ReinforcedZone(
                name=_name(floor, covering[-1] if covering else None),
                outline=outline,
                area=shape.area,
                sagging=section.sagging,
                hogging=section.hogging,
                thickness=section.thickness,
                **{face: [bars.text for bars in getattr(section, face)] for face in FACES},
            )


def sheets(floor: Floor) -> Iterator[Sheet]:
    for face, direction in LAYERS:
        mesh, shapes = _bars(floor.section, face, direction), dict[tuple[float, str], list[Any]]()
        for shape, section, _ in parts_of(floor):
            bars, angle = _bars(section, face, direction), section.angles[direction]
            turned = f" at {angle:g}°" * (angle != floor.section.angles[direction])
            shapes.setdefault((bars.area, (_beyond(mesh, bars) + turned).strip()), []).append(shape)
        parts = [(shapely.union_all(own), *key) for key, own in shapes.items()]
        base = f"mesh of {mesh.text}" if mesh.sets else "no mesh"
        yield Sheet(f"{_title(floor.section, face, direction)}: {base}", "mm²/m", parts)


def _title(section: Section, face: Face, direction: int) -> str:
    return layer_name(face, direction).replace("_", " ") + at_angle(section.angles, direction)


def _beyond(mesh: Bars, bars: Bars) -> str:
    return "" if bars == mesh else bars.text.removeprefix(f"{mesh.text} ").replace("+ ", "+")


def _name(floor: Floor, zone: int | None) -> str:
    return "slab" if zone is None else floor.slab.zones[zone].name or f"zones[{zone}]"


def _bars(section: Section, face: Face, direction: int) -> Bars:
    return getattr(section, face)[direction]
