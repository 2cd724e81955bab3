"""One-way shear along walls, beams and supported edges (6.2.2), and crushing there (6.2.3)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from limitopt.core.arrays import Floats
from limitopt.slab.checks.cuts import Cut, cuts, shears
from limitopt.slab.checks.floor import Layer, Loading, Materials
from limitopt.slab.checks.plan import ARC, MM, Plan, Shape, drawn, mean_depth, shape_of
from limitopt.slab.checks.record import Check, compared, term
from limitopt.slab.checks.resistance import (
    MOST_RATIO,
    STRENGTH,
    shear_strength,
    strength_terms,
    strut_terms,
)

WIDTH = 4
"""In effective depths: the length of section over which the shear is averaged."""
_PIECES = 8
"""To that length."""
_FACE = 0.1
"""In effective depths from the line of a support: nearer than the face of any real one."""


class _Lengths:
    """Every length of up to 4d along some sections, each with the support that it lies beside."""

    def __init__(self, along: list[Cut], depth: float, supports: Mapping[str, Shape]) -> None:
        self.along, self.names = along, list(supports)
        self.pieces, self.normals, self.middles = (
            np.concatenate([getattr(cut, name) for cut in along])
            for name in ("lengths", "normals", "middles")
        )
        self.starts = np.vstack([cut.points[:-1] for cut in along])
        self.windows = _windows(along, WIDTH * depth)
        self.widths = _sums(self.pieces, self.windows)
        nearest = shapely.STRtree(list(supports.values())).nearest(shapely.points(self.middles))
        self.owners = nearest[self.windows.sum(axis=1) // 2]

    def forces(self, loading: Loading) -> Floats:
        return np.abs(_sums(np.concatenate(shears(loading.field, self.along)), self.windows))

    def worst(self, used: Floats) -> Iterator[tuple[str, int, Shape]]:
        """For each support: its name, and the number and line of the length that is most used."""
        for number, name in enumerate(self.names):
            if (own := np.flatnonzero(self.owners == number)).size:
                a, b = self.windows[worst := own[used[own].argmax()]]
                end = 2 * self.middles[b - 1] - self.starts[b - 1]
                yield name, worst, shapely.LineString([*self.starts[a:b], end])


def one_way_checks(
    plan: Plan, loadings: Sequence[Loading], punched: Sequence[Shape]
) -> Iterator[Check]:
    """The worst length of section beside each support, outside the `punched` shapes.

    Crushing is checked at the support itself (6.2.1(8)), and round the ends of walls too.
    """
    supports = plan.line_supports | {f"beams[{i}]": beam for i, beam in enumerate(plan.beams)}
    network = shapely.union_all(list(supports.values()))
    if not supports or not (section := plan.thinnest(network.buffer(2 * MM))):
        return
    depth = min(mean_depth(section, face) for face in ("top", "bottom")) * MM
    if along := _sections(plan, network, depth, depth, punched):
        yield from _shear_checks(plan, loadings, _Lengths(along, depth, supports))
    if along := _sections(plan, network, _FACE * depth, depth, ()):
        yield from _crushing_checks(plan, loadings, _Lengths(along, depth, supports))


def _shear_checks(plan: Plan, loadings: Sequence[Loading], lengths: _Lengths) -> Iterator[Check]:
    normals, middles, windows = lengths.normals, lengths.middles, lengths.windows
    faces = {
        face: np.array(
            [
                _resisting(plan.floor.materials, getattr(section, face), normal)
                for section, normal in zip(plan.sections_at(middles), normals, strict=True)
            ]
        )
        for face in ("top", "bottom")
    }
    weakest = {
        face: np.array([a + bars[a:b, 2].argmin() for a, b in windows])
        for face, bars in faces.items()
    }
    nx, ny = normals.T
    for loading in loadings:
        forces = lengths.forces(loading)
        mx, my, mxy = np.nan_to_num(loading.field.at(*middles.T))[:3]
        hogging = _sums((mx * nx**2 + my * ny**2 + 2 * mxy * nx * ny) * lengths.pieces, windows) < 0
        bars = np.where(
            hogging[:, None], faces["top"][weakest["top"]], faces["bottom"][weakest["bottom"]]
        )
        for name, worst, line in lengths.worst(forces / (lengths.widths * bars[:, 2])):
            face = "top" if hogging[worst] else "bottom"
            yield _check(plan, name, loading.name, line, forces[worst], face, *bars[worst, :2])


def _crushing_checks(plan: Plan, loadings: Sequence[Loading], lengths: _Lengths) -> Iterator[Check]:
    """With the lesser depth of the two faces: at a support the moment may have no sign."""
    pairs = zip(plan.sections_at(lengths.middles), lengths.normals, strict=True)
    own = np.array([min(_depth(x.top, normal), _depth(x.bottom, normal)) for x, normal in pairs])
    depths = np.array([own[a:b].min() for a, b in lengths.windows])
    limit = strut_terms(plan.floor.materials)
    for loading in loadings:
        forces = lengths.forces(loading)
        stresses = forces / (lengths.widths * depths)
        for name, worst, line in lengths.worst(stresses):
            terms = [
                term("VEd", forces[worst], "kN", "shear across the section, at the support"),
                term("b", line.length / MM, "mm", f"length of the section, at most {WIDTH}d"),
                term("d", depths[worst], "mm", "lesser effective depth of the two faces"),
                term("vEd", stresses[worst], "MPa", "VEd / (b d)"),
            ]
            yield compared(
                stresses[worst],
                limit[-1].value,
                name="shear",
                title="crushing at the support",
                place=name,
                clause="6.2.3(3)",
                formula="vEd = VEd / (b d) ≤ vRd,max = 0.45 ν fcd",
                terms=terms + limit,
                unit="MPa",
                combination=loading.name,
                at=line.interpolate(0.5, normalized=True).coords[0],
            )


def _sections(
    plan: Plan, network: Shape, distance: float, depth: float, punched: Sequence[Shape]
) -> list[Cut]:
    """At a distance from the supports, in pieces. Columns are left to their punching checks."""
    columns = [shape_of(column).buffer(2 * depth) for column in plan.floor.columns]
    near = network.buffer(distance, ARC // 4)
    lines = near.boundary.intersection(plan.body.buffer(-1e-3 * MM, join_style="mitre"))
    lines = lines.difference(shapely.union_all([*columns, *punched, shapely.Polygon()]))
    found = cuts(lines.segmentize(WIDTH * depth / _PIECES), near)
    least = min(depth, max((cut.lengths.sum() for cut in found), default=0))
    return [cut for cut in found if cut.lengths.sum() >= least]


def _windows(along: Sequence[Cut], width: float) -> np.ndarray:
    """The first and one past the last piece of each longest run that is within the width."""
    windows, offset = [], 0
    for cut in along:
        reached = np.r_[0, np.cumsum(cut.lengths)]
        ends = np.searchsorted(reached, reached[:-1] + width * (1 + 1e-9), "right") - 1
        last = int(np.argmax(ends == len(cut.lengths)))
        windows += [(offset + start, offset + ends[start]) for start in range(last + 1)]
        offset += len(cut.lengths)
    return np.array(windows)


def _sums(values: Floats, windows: np.ndarray) -> Floats:
    return np.diff(np.r_[0, np.cumsum(values)][windows], axis=1)[:, 0]


def _shares(layers: Sequence[Layer], normal: Floats) -> Floats:
    # A bar at an angle is strained by cos^2, and its force counts by cos^2 again.
    return np.cos(np.radians([x.angle for x in layers]) - np.arctan2(normal[1], normal[0])) ** 4


def _depth(layers: Sequence[Layer], normal: Floats) -> float:
    """Of the bars that cross a section with this normal."""
    areas, depths = np.array([layer[:2] for layer in layers]).T
    return float(np.average(depths, weights=_shares(layers, normal) * (areas + 1e-9) + 1e-30))


def _resisting(materials: Materials, layers: Sequence[Layer], normal: Floats) -> list[float]:
    """The depth, the steel ratio and the resistance in kN/m, across a section with this normal."""
    depth, area = _depth(layers, normal), _shares(layers, normal) @ [x.area for x in layers]
    ratio = min(float(area) / (1000 * depth), MOST_RATIO)
    return [depth, ratio, shear_strength(materials, depth, ratio) * depth]


def _check(
    plan: Plan,
    place: str,
    combination: str,
    line: Shape,
    force: float,
    face: str,
    depth: float,
    ratio: float,
) -> Check:
    materials, stress = plan.floor.materials, force / (line.length * depth)
    terms = [
        term("VEd", force, "kN", "shear across the section, at d from the support"),
        term("b", line.length / MM, "mm", f"length of the section, at most {WIDTH}d"),
        term("d", depth, "mm", f"effective depth of the {face} bars that cross it"),
        term("vEd", stress, "MPa", "VEd / (b d)"),
        term("ρl", ratio, "", "Σ As cos⁴θ / d, at most 0.02, with bars at θ to the span"),
        *strength_terms(materials, depth, ratio),
    ]
    return compared(
        stress,
        shear_strength(materials, depth, ratio),
        name="shear",
        title="one-way shear",
        place=place,
        clause="6.2.2(1)",
        formula=f"vEd = VEd / (b d) ≤ {STRENGTH}",
        terms=terms,
        unit="MPa",
        face=face,
        combination=combination,
        at=line.interpolate(0.5, normalized=True).coords[0],
        lines=drawn(line),
    )
