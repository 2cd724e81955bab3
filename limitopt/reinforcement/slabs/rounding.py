"""Real bars: one mesh over the whole slab, and extra bars where that is not enough."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats, Mask
from limitopt.core.errors import InputError
from limitopt.reinforcement.options import DesignOptions
from limitopt.reinforcement.slabs.steel import DENSITY, LAYERS, area_limits, moments, skew
from limitopt.reinforcement.slabs.zoning import BASE, Mat, Place, Zoning
from limitopt.slab.checks.steel import SECONDARY
from limitopt.slab.input.bars import NOMINAL_SPACING, Bars
from limitopt.slab.input.materials import Materials

_CLEAR = 40.0  # mm between bars, on average, so that concrete can be placed
_AWKWARD = 1.15  # what extra bars count for, if they do not fall regularly between the mesh's
_SHORT = 1e7  # mm2/m: the price of falling short, where no bars reach the strength


class Choices(NamedTuple):
    """A mesh alone, then with each set of extra bars."""

    bars: list[Bars]
    areas: Floats
    centroids: Floats
    prices: Floats


@cache
def single_sets(options: DesignOptions) -> list[Bars]:
    pairs = product(sorted(options.diameters), sorted(options.spacings))
    return [Bars.read(f"{d:g}@{s:g}") for d, s in pairs if s >= max(2 * d, d + _CLEAR)]


@cache
def additions(mesh: Bars, options: DesignOptions) -> dict[str, float]:
    """The extra bars that fit into a mesh, as a zone would add them; and the price of both."""
    prices = {"+none": mesh.area}
    for extra in single_sets(options):
        both = mesh.changed(text := f"+{extra.text}")
        spacings = np.array([each.spacing or NOMINAL_SPACING for each in both.sets])
        if 1 / (1 / spacings).sum() >= both.diameter + _CLEAR:
            prices[text] = both.area * (_AWKWARD if (spacings % spacings.min()).any() else 1)
    return prices


@cache
def choices(mesh: Bars, options: DesignOptions) -> Choices:
    prices = additions(mesh, options)
    found = [mesh, *map(mesh.changed, list(prices)[1:])]
    areas, centroids = np.transpose([(bars.area, bars.centroid) for bars in found])
    return Choices(found, areas, centroids, np.array(list(prices.values())))


def spacing_limit(zoning: Zoning) -> float:
    """In mm. Any bars may run through the largest moments, where 9.3.1.1(3) asks for this."""
    return min(250, *(2 * x.section.thickness for x in zoning.places))


def choose_bars(zoning: Zoning, strengths: Floats, areas: Floats) -> dict[Mat, Bars]:
    """The lightest that give each place these strengths and areas, a row for each.

    Where none do within the ductile limit, they are the strongest. The outer layer of a face is
    chosen first, since it sets the depth of the inner one.
    """
    for _ in range(3):
        bars = dict(zoning.fixed)
        for index, (face, direction) in enumerate(LAYERS):
            base = Mat(BASE, face, direction)
            bars |= _choose_layer(zoning, bars, base, strengths[:, index], areas[:, index])
        # 9.3.1.1(2) asks each layer for a share of the other one in its face.
        given = _areas(zoning, bars)
        secondary = SECONDARY * given[:, [1, 0, 3, 2]]
        if (given >= secondary).all():
            break
        areas = np.maximum(areas, secondary)
    return bars


def _choose_layer(
    zoning: Zoning, known: dict[Mat, Bars], base: Mat, strengths: Floats, areas: Floats
) -> dict[Mat, Bars]:
    """The mesh, and the bars of each zone, that are lightest together."""
    (_, face, direction), materials = base, zoning.slab.materials
    rows = [
        index
        for index, place in enumerate(zoning.places)
        if place.shape.area and place.mat(face, direction) not in known
    ]
    places = [zoning.places[index] for index in rows]
    owners, mat_of = np.unique([x.owners[face] for x in places], return_inverse=True)
    sizes = np.array([x.shape.area for x in places])[:, None]
    outer = [known[x.mat(face, 0)] for x in places] if direction else None
    widest = spacing_limit(zoning)

    best, chosen = math.inf, {}
    for mesh in [known[base]] if base in known else single_sets(zoning.options):
        each = choices(mesh, zoning.options)
        depths, allowed = _fit(materials, places, outer, each)
        if not (base in known and mesh.sets):  # a fixed mesh stands, whatever its spacing
            allowed &= np.array([(mesh.spacing or x.spacing or 0) <= widest for x in each.bars])
        short = np.maximum(
            1 - moments(materials, each.areas, depths) / strengths[rows, None].clip(1e-9),
            1 - each.areas / areas[rows, None].clip(1e-9),
        ).clip(0)
        costs = np.zeros((len(owners), len(each.bars)))
        lacking = _SHORT * short * sizes.sum()
        np.add.at(costs, mat_of, np.where(allowed, sizes * each.prices + lacking, np.inf))
        costs[owners == BASE, 1:] = np.inf
        if (total := costs.min(axis=1).sum() + 1e-9 * mesh.area) < best:
            best, picks = total, zip(owners.tolist(), costs.argmin(axis=1), strict=True)
            chosen = {base: mesh} | {base._replace(owner=k): each.bars[i] for k, i in picks}
    if not chosen:
        raise InputError(
            f"with these spacings, none give the {face} face its minimum steel, stay ductile and "
            f"lie within {widest:g} mm of each other; add thinner or thicker bars, or closer ones",
            "diameters",
        )
    return chosen


def _fit(
    materials: Materials, places: Sequence[Place], outer: Sequence[Bars] | None, each: Choices
) -> tuple[Floats, Mask]:
    """The depth of each choice in each place, and whether it keeps the limits on its area.

    Skew layers press on the same concrete, so each must leave the other ductile.
    """
    inside = np.array([x.section.thickness - x.section.cover for x in places])[:, None]
    skews = np.array([skew(x.section) for x in places])[:, None]
    if outer is None:
        least, most = area_limits(materials, depths := inside - each.centroids)
        other, spare = (
            1.15 * np.maximum(least, SECONDARY * each.areas),
            np.full_like(inside, np.inf),
        )
    else:
        rows = np.reshape([(x.diameter, x.centroid, x.area) for x in outer], (-1, 3, 1))
        diameters, centroids, other = rows.transpose(1, 0, 2)
        least, most = area_limits(materials, depths := inside - diameters - each.centroids)
        spare = (area_limits(materials, inside - centroids)[1] - other).clip(1e-3)
    ductile = (each.areas + skews * other <= most) & (skews * each.areas <= spare)
    return depths, (least <= each.areas) & ductile


def weight_of(zoning: Zoning, bars: Mapping[Mat, Bars]) -> float:
    """In kg."""
    sizes = np.array([place.shape.area for place in zoning.places])
    return float(DENSITY * (sizes @ _areas(zoning, bars)).sum())


def strengths_of(zoning: Zoning, bars: Mapping[Mat, Bars]) -> Floats:
    """With a row for each place. Where its own bars are not given, those of the base mesh."""
    rows = []
    for place in zoning.places:
        own = [bars.get(place.mat(*layer), bars[Mat(BASE, *layer)]) for layer in LAYERS]
        section = place.section._replace(bottom=(own[0], own[1]), top=(own[2], own[3]))
        rows.append((*section.sagging, *section.hogging))
    return np.array(rows)


def _areas(zoning: Zoning, bars: Mapping[Mat, Bars]) -> Floats:
    """Of each layer in each place; none in a place that is empty."""
    places = zoning.places
    return np.array([[x.shape.area and bars[x.mat(*y)].area for y in LAYERS] for x in places])
