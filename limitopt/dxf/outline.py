"""The slab's outline and its holes, from the areas that their layers enclose."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from limitopt.core.arrays import Floats
from limitopt.core.errors import listed
from limitopt.dxf.layers import Stroke
from limitopt.dxf.linework import enclosed, filled, parts, with_slivers
from limitopt.dxf.reading import IN_WORDS, METRES, Reading, middle

SMALLEST, LARGEST = 0.5, 500.0  # m across
_OVERSHOOT = 0.2  # m


def read_outline(
    strokes: Sequence[Stroke], inside: Sequence[Floats], reading: Reading
) -> shapely.Polygon:
    """The one area on the layer, or those around the points `inside`, less what is nested."""
    points = np.vstack([stroke.points for stroke in strokes])
    if not inside or np.ptp(points, axis=0).max() < SMALLEST:
        _check_size(points, reading, most=np.inf if len(strokes) > 1 else LARGEST)
    faces, loose = enclosed(strokes, reading.tolerance)
    shells = filled(faces)
    inner, _ = shapely.STRtree(shells).query(shapely.point_on_surface(faces), "within")
    depths = np.bincount(inner, minlength=len(faces)) - 1
    if inside and faces:
        slab = _around(inside, faces, reading)
        whole = shapely.Polygon(slab.exterior)
        others = [x for x in faces if not whole.contains(x.point_on_surface())]
        reading.note("other areas are not part of this slab", others)
        apart = [line for line in loose if not whole.intersects(line)]
        reading.note("lines away from the slab are left out", apart)
        loose = [line for line in loose if whole.intersects(line)]
        _check_closed(loose, [*filled(others), *_holes(slab)], faces, reading)
    else:
        holes = [shell for shell, depth in zip(shells, depths, strict=True) if depth % 2]
        _check_closed(loose, holes, faces, reading)
        if not faces:
            raise reading.fault("encloses no area; check the layer and the units")
        if np.count_nonzero(depths % 2 == 0) > 1:
            raise reading.fault(_choice(faces, reading), [middle(face) for face in faces])
        slab = faces[depths.argmin()]
    _check_size(shapely.get_coordinates(slab), reading)
    large = [hole for hole in _holes(slab) if hole.area > slab.area]
    reading.note("a hole is larger than the slab; if it is the slab, set `inside`", large)
    return slab


def cut_holes(
    slab: shapely.Polygon, strokes: Sequence[Stroke], reading: Reading
) -> shapely.Polygon:
    """Holes that touch become one, and one across the edge becomes a notch."""
    faces, loose = enclosed(strokes, reading.tolerance)
    holes = parts(shapely.union_all(filled(faces)))
    core = slab.buffer(-reading.tolerance)
    _check_closed([line for line in loose if core.intersects(line)], holes, faces, reading)
    whole = shapely.Polygon(slab.exterior).buffer(-reading.tolerance)
    off = [x for x in holes if not whole.intersects(x)]
    off += [x for x in loose if not core.intersects(x)]
    reading.note("what lies off the slab is left out", off)
    void = slab.envelope.buffer(1, join_style="mitre").difference(slab)
    cuts = [with_slivers(x, void, reading.tolerance) for x in holes if whole.intersects(x)]
    left = parts(slab.difference(shapely.union_all(cuts)))
    pieces = [piece for piece in left if not piece.buffer(-reading.tolerance).is_empty]
    if len(pieces) != 1:
        places = [middle(piece) for piece in pieces]
        outcome = f"cut the slab into pieces, at {reading.places(places)}"
        reason = f"{outcome if pieces else 'cover the whole slab'}; check the layer"
        raise reading.fault(reason, places)
    return pieces[0]


def _holes(slab: shapely.Polygon) -> list[shapely.Polygon]:
    return [shapely.Polygon(ring) for ring in slab.interiors]


def _around(
    inside: Sequence[Floats], faces: Sequence[shapely.Polygon], reading: Reading
) -> shapely.Polygon:
    chosen = []
    for point in inside:
        if not (around := [x for x in faces if shapely.intersects_xy(x, *point)]):
            reason = f"no closed area lies around {reading.places([point])}"
            raise reading.fault(f"{reason}; the layer {_choice(faces, reading)}", [point])
        chosen += around
    slab = shapely.union_all(chosen)
    if slab.geom_type != "Polygon":
        reason = "the areas chosen by `inside` share no edge; make a model for each"
        raise reading.fault(reason, inside)
    return slab


def _choice(faces: Sequence[shapely.Polygon], reading: Reading) -> str:
    areas = [
        f"[{', '.join(map(reading.number, middle(face)))}] for {face.area:.4g} m2"
        for face in sorted(faces, key=lambda face: -face.area)
    ]
    return (
        f"encloses {len(faces)} areas; choose with `inside`, a point in the slab, or a list of "
        f"points to join areas that touch: {listed(areas, 8)}"
    )


def _check_closed(
    loose: Sequence[shapely.LineString],
    voids: Sequence[shapely.Polygon],
    faces: Sequence[shapely.Polygon],
    reading: Reading,
) -> None:
    """A loose line may mark a void, or run a little past a corner. Any other could be an edge."""
    void = shapely.union_all(voids).buffer(reading.tolerance)
    sides = shapely.union_all(shapely.boundary(faces))
    marks, overshoots, open_lines = [], [], []
    for line in loose:
        if void.covers(line):
            marks.append(line)
        elif line.length <= _OVERSHOOT and line.intersects(sides):
            overshoots.append(line)
        else:
            open_lines.append(line)
    if open_lines:
        ends = _loose_ends(open_lines, sides)
        reason = f"does not close: lines end at {reading.places(ends)}"
        gap = KDTree(ends).query(ends, 2)[0][:, 1].min()
        if np.isfinite(gap):
            reason += f", and the least gap is {reading.length(gap)}"
        fix = "join them, move stray lines to another layer, or raise `tolerance`"
        raise reading.fault(f"{reason}; {fix}", list(ends))
    reading.note("loose lines in an opening, or beside the slab, are left out", marks)
    reading.note("lines that run past a corner are trimmed", overshoots)


def _loose_ends(lines: Sequence[shapely.LineString], sides: shapely.Geometry) -> Floats:
    ends = np.vstack([shapely.get_coordinates(line)[[0, -1]] for line in lines])
    ends, counts = np.unique(ends, axis=0, return_counts=True)
    free = (counts == 1) & ~shapely.intersects_xy(sides, *ends.T)
    return ends[free] if free.any() else ends


def _check_size(points: Floats, reading: Reading, most: float = LARGEST) -> None:
    size = np.ptp(points, axis=0)
    if not SMALLEST <= size.max() <= most:
        sizes = {unit: size.max() * metres / reading.scale for unit, metres in METRES.items()}
        likely = [
            f"{across:.4g} m in {IN_WORDS[unit]}"
            for unit, across in sizes.items()
            if SMALLEST <= across <= LARGEST
        ]
        raise reading.fault(
            f"measures {size[0]:.6g} x {size[1]:.6g} m if drawn in {IN_WORDS[reading.units]}; "
            f"check `units`{': it would be ' if likely else ''}{', '.join(likely)}"
        )
