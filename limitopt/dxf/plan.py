"""The plan of a floor, read from the layers that are chosen for its parts."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import shapely

from limitopt.core.errors import InputError, listed
from limitopt.dxf.centre_lines import read_strips
from limitopt.dxf.columns import as_typed, columns_under, over_columns, read_columns
from limitopt.dxf.layers import Layers, Stroke
from limitopt.dxf.linework import corners, footprint
from limitopt.dxf.outline import cut_holes, read_outline
from limitopt.dxf.reading import Fault, Reading
from limitopt.dxf.supports import paths_under, through_columns

Coordinates = list[list[float]]


class Choices(NamedTuple):
    """Which layers hold what. Columns and beams come in groups, each of some layers."""

    outline: Sequence[str]
    holes: Sequence[str]
    columns: Sequence[Sequence[str]]
    walls: Sequence[str]
    beams: Sequence[Sequence[str]]
    inside: Sequence[tuple[float, float]]
    level: float | None
    """This and `inside` are in the drawing's units."""
    widest: float
    """Of a wall or a beam that is drawn by its faces, in m."""

    def names(self) -> list[str]:
        groups = self.outline, self.holes, *self.columns, self.walls, *self.beams
        return [name for group in groups for name in group]


class Plan(NamedTuple):
    """In m, at the drawing's own origin."""

    outline: Coordinates
    holes: list[Coordinates]
    columns: list[list[dict[str, Any]]]
    walls: list[Coordinates]
    beams: list[list[Coordinates]]


def read_plan(layers: Layers, choices: Choices, reading: Reading) -> Plan:
    """Whatever is left out or guessed at is among the notes of `reading`."""
    tolerance = reading.tolerance

    @contextmanager
    def part(key: str, names: Sequence[str]) -> Iterator[list[Stroke]]:
        reading.key = key
        try:
            yield _strokes(layers, names, choices, reading)
        except Fault:
            raise
        except InputError as error:
            raise error.under(key) from None

    def columns(names: Sequence[str]) -> list[shapely.Geometry]:
        with part("columns", names) as strokes:
            return read_columns(strokes, slab, reading)

    def typed(column: shapely.Geometry) -> dict[str, Any]:
        return {key: _rounded(value) for key, value in as_typed(column, tolerance).items()}

    def paths(key: str, names: Sequence[str], through: Sequence[Any] = ()) -> list[Coordinates]:
        with part(key, names) as strokes:
            strips = read_strips(strokes, choices.widest, reading)
            strips = [through_columns(strip, through, tolerance) for strip in strips]
            return [_rounded(path) for path in paths_under(strips, slab, reading)]

    with part("outline", choices.outline) as strokes:
        inside = [reading.scale * np.array(point) for point in choices.inside]
        slab = read_outline(strokes, inside, reading)
    if choices.holes:
        with part("holes", choices.holes) as strokes:
            slab = cut_holes(slab, strokes, reading) if strokes else slab
    groups = [columns(names) for names in choices.columns]
    slab = over_columns(slab, [column for group in groups for column in group], reading)
    outline, *holes = (_rounded(corners(x, tolerance)) for x in (slab.exterior, *slab.interiors))
    slab = shapely.Polygon(outline, holes)
    groups = [columns_under(slab, group, reading) for group in groups]
    every = [column for group in groups for column in group]
    return Plan(
        outline,
        sorted(holes),
        [[typed(column) for column in group] for group in groups],
        paths("walls", choices.walls) if choices.walls else [],
        [paths("beams", names, every) for names in choices.beams],
    )


def _strokes(
    layers: Layers, names: Sequence[str], choices: Choices, reading: Reading
) -> list[Stroke]:
    matched = dict.fromkeys(layer for name in names for layer in layers.matching(name))
    if reading.key == "holes":  # those on the outline's layers were found by nesting
        for name in choices.outline:
            matched = {x: None for x in matched if x not in layers.matching(name)}
        if not matched:
            return []
    cautions = [text for name in names for text in layers.cautions(name, choices.names())]
    strokes = [
        x for name in matched for x in layers.strokes(name, reading.tolerance, reading.scale)
    ]
    if not strokes:
        raise InputError("; ".join([f"no lines are drawn on {listed(names)}", *cautions]))
    for text in cautions:
        reading.note(text)
    return _on_one_level(strokes, choices.level, reading)


def _on_one_level(strokes: list[Stroke], level: float | None, reading: Reading) -> list[Stroke]:
    """A plan often has stray heights, which mean nothing; a model of a building has storeys."""
    levels: dict[str, list[Stroke]] = {}
    for stroke in strokes:
        levels.setdefault(reading.number(round(stroke.heights[1], 2)), []).append(stroke)
    heights = f"z = {listed(sorted(levels, key=float), 12)}"
    if level is not None:
        low, high = level * reading.scale + np.array([-1, 1]) * reading.tolerance
        if kept := [x for x in strokes if x.heights[0] <= high and x.heights[1] >= low]:
            return kept
        raise InputError(f"has nothing at level {level:g}, but only at {heights}")
    if len(levels) > 1:
        if _tiles_differ(levels, reading.tolerance):
            raise InputError(f"has different shapes at {heights}; choose one with `level`")
        reading.note(f"what is drawn at {heights} is taken as one plan; `level` would choose one")
    return strokes


def _tiles_differ(levels: Mapping[str, Sequence[Stroke]], tolerance: float) -> bool:
    """False for the top and the underside of one slab."""
    areas = [footprint(x for x in strokes if x.is_tile) for strokes in levels.values()]
    areas = [area for area in areas if area.area > 0]
    return any(not x.symmetric_difference(areas[0]).buffer(-tolerance).is_empty for x in areas)


def _rounded(values: Any) -> Any:
    """To a micrometre, which clears the round-off of blocks and units."""
    return (np.round(values, 6) + 0.0).tolist()
