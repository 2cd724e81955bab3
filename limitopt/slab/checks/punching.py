"""Punching at columns and under concentrated loads, alone and in close groups (6.4)."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from limitopt.slab.checks.control import Control, mat_round
from limitopt.slab.checks.cuts import shear_into
from limitopt.slab.checks.eccentricity import column_moments, with_moment
from limitopt.slab.checks.floor import Floor, Footprint, Loading
from limitopt.slab.checks.heads import heads
from limitopt.slab.checks.perimeter import control_perimeter
from limitopt.slab.checks.plan import MM, Plan, Shape, mean_depth, shape_of
from limitopt.slab.checks.record import Check, severity
from limitopt.slab.checks.resistance import ratio_needed

BETA = {"inner": 1.15, "edge": 1.4, "corner": 1.5}
"""Figure 6.21N."""


def column_checks(plan: Plan, loadings: Sequence[Loading]) -> Iterator[Check]:
    columns, materials = plan.floor.columns, plan.floor.materials
    areas = [_bearing(plan, column) for column in columns]
    moments = [column_moments(loading.field, areas) for loading in loadings]
    for group in _groups(plan, areas):
        area = shapely.union_all([areas[index] for index in group])
        own = [columns[index] for index in group]
        under_beam = any(beam.distance(area) < MM for beam in plan.beams)
        forces = [sum(loading.forces[index] for index in group) for loading in loadings]
        for face in dict.fromkeys(map(_face, forces)):
            source = "reaction" if face == "top" else "force that holds the slab down"
            if under_beam:
                source = "shear across the perimeter in the slab; the beams bring the rest"
            for control, inside in _controls(plan, area, face, [x.name for x in own]):
                cases = []
                for loading, force, moment in zip(loadings, forces, moments, strict=True):
                    if _face(force) != face:
                        continue
                    loaded = control._replace(needs_bars=not under_beam)
                    if under_beam:
                        force = shear_into(loading.field, control.lines, inside)
                    elif len(group) == 1 and control.beta == BETA["inner"]:
                        is_round = own[0].outline is None
                        loaded = with_moment(loaded, inside, force, moment[group[0]], is_round)
                    cases.append((loaded, force, loading.name))
                worst, force, name = max(cases, key=lambda case: case[0].beta * abs(case[1]))
                for column in own:
                    where = {"place": column.name, "at": column.at, "combination": name}
                    yield from worst.checks(materials, force, source, **where)


def load_checks(plan: Plan, loading: Loading) -> Iterator[Check]:
    """A load on a support, or hemmed in by supports, goes straight into them and is left out."""
    loads = [
        (footprint, force)
        for footprint, force in loading.concentrated
        if force
        and shape_of(footprint).distance(plan.body) < MM
        and not _on_support(plan, shapely.Point(footprint.at))
    ]
    areas = [_bearing(plan, footprint) for footprint, _ in loads]
    for group in _groups(plan, areas):
        area = shapely.union_all([areas[index] for index in group])
        first, force = loads[group[0]][0], sum(loads[index][1] for index in group)
        names = [loads[index][0].name for index in group]
        for control, inside in _controls(plan, area, _face(-force), names, "load"):
            if _is_hemmed_in(plan, control, inside):
                continue
            if control.beta == BETA["inner"]:
                control = control._replace(beta=1.0, position="a load passes on no moment")
            yield from control._replace(face=control.face or None).checks(
                plan.floor.materials,
                force,
                "factored load",
                place=first.name,
                at=first.at,
                combination=loading.name,
            )


def column_utilisation(
    floor: Floor, index: int, force: float, top: tuple[float, float] | None = None
) -> float | None:
    """The worst utilisation of a column alone under a reaction in kN; None if it has no perimeter.

    `top` replaces the areas of the top layers round it, in mm2/m.
    """
    checks = []
    for control in _alone(floor, index):
        if top is not None:
            control = control._replace(mat=control.mat._replace(areas=top))
        checks += control.checks(floor.materials, force, "reaction", place="")
    return max(checks, key=lambda check: severity(check)[1]).utilisation


def top_steel_needed(floor: Floor, index: int, force: float) -> float | None:
    """The least geometric mean of the top layers round a column, in mm2/m; None if none will do."""
    most = column_utilisation(floor, index, force, (1e9, 1e9))
    if most is None or most > 1:
        return None
    needed = 0.0
    for control in _alone(floor, index):
        mat, stress = control.mat, control.stress(force, control.lines.length)
        ratio = ratio_needed(floor.materials, mat.depth, stress) or 0.0
        needed = max(needed, 1000 * ratio * math.sqrt(math.prod(mat.depths)) / mat.sine)
    return needed


def _alone(floor: Floor, index: int) -> list[Control]:
    plan, column = Plan(floor), floor.columns[index]
    return [one for one, _ in _controls(plan, _bearing(plan, column), "top", [column.name])]


def _controls(
    plan: Plan, area: Shape, face: str, names: Sequence[str], what: str = "column"
) -> Iterator[tuple[Control, Shape]]:
    """Each perimeter round an area, from the inside out, with the slab that it encloses."""
    section = plan.thinnest(area.convex_hull.buffer(2 * MM)) or plan.floor.section
    together = f" of {', '.join(names[:-1])} and {names[-1]} together" * (len(names) > 1)
    stages = [(area, section), *heads(plan, area.convex_hull, section)]
    for step, (loaded, section) in enumerate(stages):
        perimeter = control_perimeter(plan, loaded, mean_depth(section, face) * MM)
        beyond = f" beyond the step to {section.thickness:g} mm" * (step > 0)
        control = Control(
            f"control perimeter{together}{beyond}",
            "6.4.2(8) and 6.4.4" if step else "6.4.4",
            perimeter.lines,
            mat_round(plan, loaded.convex_hull, section, face, outside=step > 0),
            BETA[perimeter.position],
            f"{perimeter.position} {what}",
            perimeter.lost,
            None if step or together else perimeter.face,
        )
        yield control, perimeter.inside


def _bearing(plan: Plan, footprint: Footprint) -> Shape:
    """The part of a footprint that is on the slab, or else the nearest point that is."""
    shape = shape_of(footprint)
    on_slab = shape.intersection(plan.body)
    if on_slab.area:
        return on_slab
    return shapely.get_point(shapely.shortest_line(shape.centroid, plan.body), 1)


def _on_support(plan: Plan, point: Shape) -> bool:
    on_beam = any(beam.distance(point) < MM for beam in plan.beams)
    return on_beam or plan.supports.query(point, "dwithin", MM).size > 0


def _is_hemmed_in(plan: Plan, control: Control, inside: Shape) -> bool:
    """Whether line supports leave a load less than a quarter circle to punch through."""
    is_short = control.lines.length < math.pi * control.mat.depth * MM
    return is_short and any(line.distance(inside) < MM for line in plan.line_supports.values())


def _face(upward: float) -> str:
    """The face that a force puts in tension."""
    return "top" if upward >= 0 else "bottom"


def _groups(plan: Plan, areas: Sequence[Shape]) -> list[tuple[int, ...]]:
    """Each area alone, then each pair and each cluster whose control perimeters overlap."""
    if not areas:
        return []
    sections = plan.sections_at(shapely.get_coordinates(shapely.centroid(areas)))
    reaches = [2 * mean_depth(section, "top") * MM for section in sections]
    controls = shapely.buffer(areas, reaches)
    pairs = shapely.STRtree(controls).query(controls, "intersects")
    links = sparse.coo_array((np.ones(pairs.shape[1]), tuple(pairs)))
    count, cluster = connected_components(links, directed=False)
    groups: list[tuple[int, ...]] = [(index,) for index in range(len(areas))]
    groups += [(one, other) for one, other in pairs.T.tolist() if one < other]
    groups += [tuple(np.flatnonzero(cluster == number).tolist()) for number in range(count)]
    return list(dict.fromkeys(groups))
