"""More bars where punching needs them, each in a zone just large enough to count."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely

from limitopt.core.errors import SolveError
from limitopt.reinforcement.slabs.rounding import additions, choices, spacing_limit
from limitopt.reinforcement.slabs.steel import area_limits, skew
from limitopt.reinforcement.slabs.zoning import BASE, Mat, Zoning
from limitopt.slab.checks.control import lacks_bars
from limitopt.slab.checks.floor import Materials
from limitopt.slab.checks.record import Check, severity
from limitopt.slab.checks.resistance import MOST_RATIO, ratio_needed, shear_strength
from limitopt.slab.checks.steel import SECONDARY, ductile_area
from limitopt.slab.input.bars import Bars
from limitopt.slab.input.loads import Vehicle
from limitopt.slab.input.parts import Zone
from limitopt.slab.input.section import FACES, Face, Section
from limitopt.slab.output.result import DECISIVE

_MARGIN = 1.02  # on the shear stress: stronger bars draw a little more force
_HOPE = 0.95  # of a shear stress, which may fall as the bars change
_ELASTIC_HOPE = 0.8
_WITH_LINKS = 1e-6  # of a shear stress: what is left to the bars, which need only be there
_STEP = 0.05  # m, to which a zone's sides are rounded outwards


class Need(NamedTuple):
    """A shear stress that the bars of one face must let the concrete resist, at this depth."""

    place: str
    perimeter: str
    face: Face
    stress: float
    depth: float
    box: shapely.Polygon
    is_bare: bool
    """The check found no bars in some direction, so vmin alone does not meet it."""

    @classmethod
    def of(cls, check: Check, margin: float) -> "Need":
        """The bars count as far as 3d from the loaded area, which is d beyond the perimeter."""
        assert check.demand is not None and check.face  # noqa: PT018
        depth = next(term.value for term in check.terms if term.symbol == "d")
        box = _box_round(shapely.MultiLineString(check.lines), depth)
        stress = margin * check.demand
        return cls(check.place, check.title, check.face, stress, depth, box, lacks_bars(check))

    def checked_among(self, sections: Sequence[Section]) -> list[Section]:
        """Those of the thickness that was checked, where a perimeter lies near a step."""
        nearest = min(sections, key=lambda x: abs(x.layers(self.face)[0].depth - self.depth))
        return [section for section in sections if section.thickness == nearest.thickness]

    def resistance(self, section: Section) -> float:
        """Over the stress, which grows up to twice as fast as the depth shrinks."""
        layers = section.layers(self.face)
        if self.is_bare and not all(layer.area for layer in layers):
            return 0.0
        depth, sine = (layers[0].depth + layers[1].depth) / 2, _sine(section)
        ratio = sine * math.sqrt(math.prod(x.area / (1000 * x.depth) for x in layers))
        strength = shear_strength(Materials(*section.materials), depth, min(ratio, MOST_RATIO))
        return strength / self.stress * min(depth / self.depth, 1) ** 2


class Shear:
    """What the fresh solves so far have asked for."""

    def __init__(self, zoning: Zoning) -> None:
        self.zoning, self.needs = zoning, list[Need]()
        self.areas = np.zeros((len(zoning.places), 4))
        """The least in each layer of each place, for one-way shear."""

    def failing(self, records: Sequence[Check]) -> list[Check]:
        """Links can take over from the concrete, but not from missing bars, nor stop crushing."""
        own = [x for x in records if x.name in DECISIVE[1:] and x.verdict != "pass"]
        return [x for x in own if lacks_bars(x) or not (self.zoning.options.links and x.face)]

    def foresee(self, records: Sequence[Check]) -> None:
        """From checks under other forces, which may lie well above the true ones."""
        columns = {column.name for column in self.zoning.floor.columns}
        own = [x for x in records if x.name == "punching" and x.place in columns and x.demand]
        if hopeless := [
            check for check in self.failing(own) if not self._can_be_cured(check, _ELASTIC_HOPE)
        ]:
            raise self.refusal(hopeless)
        own = [x for x in own if x.face and not (x.verdict == "pass" and lacks_bars(x))]
        self.needs += [Need.of(check, 1.0) for check in own]

    def add(self, checks: Sequence[Check], bars: Mapping[Mat, Bars], is_sure: bool) -> None:
        """Ask for the bars that cure these checks. If none can, and they are sure, refuse."""
        hopeless = [check for check in checks if not self._can_be_cured(check, _HOPE)]
        if hopeless and is_sure:
            raise self.refusal(hopeless)
        for check in (check for check in checks if check.face and check not in hopeless):
            need = Need.of(check, _WITH_LINKS if self.zoning.options.links else _MARGIN)
            if check.name == "punching":
                self.needs.append(need._replace(box=need.box | self._track(need)))
                continue
            # Only the worst section of a support is reported, so its whole zone gets the bars.
            ratio = next(term.value for term in check.terms if term.symbol == "ρl")
            rise = (ratio_needed(self._materials, need.depth, need.stress) or 0.0) / max(
                ratio, 1e-4
            )
            for row, place in zip(self.areas, self.zoning.places, strict=True):
                if place.shape.intersects(shapely.MultiLineString(check.lines)):
                    own = row.reshape(2, 2)[FACES.index(need.face)]
                    for i in _crossing(check, place.section):
                        own[i] = max(own[i], rise * bars[place.mat(need.face, i)].area)

    def zones(self, bars: Mapping[Mat, Bars]) -> list[Zone]:
        """One for each perimeter that needs it. The heavier come later, and so lie on top."""
        places: dict[tuple[str, str, Face], list[Need]] = {}
        for need in self.needs:
            places.setdefault((need.place, need.perimeter, need.face), []).append(need)
        found = [zone for own in places.values() if (zone := _zone(own, self.zoning, bars))]
        return sorted(
            found, key=lambda x: sum(Bars.read(text).area for text in x.top or x.bottom or ())
        )

    def refusal(self, checks: Sequence[Check]) -> SolveError:
        worst = max(checks, key=severity)
        others = list(dict.fromkeys(x.place for x in checks if x.place != worst.place))
        also = f" (and at {', '.join(others[:8])}{', ...' * (len(others) > 8)})" * bool(others)
        if lacks_bars(worst) and self._can_be_cured(worst, 1.0):
            reason = f"none of the listed bars will do over {worst.place}{also}, where punching"
            cure = "add diameters or spacings, or thicken the slab"
            return SolveError(
                f"no design was found: {reason} needs {worst.face} bars; {cure}", "infeasible"
            )
        if worst.utilisation is None and worst.note:
            reason = f"{worst.name} at {worst.place} cannot be checked{also}. {worst.note}"
            return SolveError(reason.removesuffix("."), "infeasible")
        if worst.name == "ductility":
            reason = f"the bars of {worst.place}{also} are too heavy to be ductile"
            return SolveError(
                f"no design was found: {reason}; it needs a thicker slab", "infeasible"
            )
        at = shapely.Point(worst.at or (0, 0))
        place = min(
            (x for x in self.zoning.places if x.shape.area), key=lambda x: x.shape.distance(at)
        )
        cure = f"{self.zoning.names[place.owners['top']]} needs a thicker slab there"
        if worst.name == "punching":
            cure += ", or a larger support"
        crushes = any(x.name != "ductility" and not x.face and x.verdict == "fail" for x in checks)
        if worst.face and not crushes:
            cure += "; or ask for links, if it is to have shear reinforcement"
        bars = "even with the heaviest ductile bars" if worst.face else "whatever its bars or links"
        if worst.face and self._can_be_cured(worst, 1.0):
            bars = "with the heaviest ductile bars that the lists and the fixed bars allow"
            cure = f"allow others, or else {cure}"
        reason = f"{worst.name} fails at {worst.place}{also}, {bars}"
        return SolveError(f"no design was found: {reason} ({worst.title}); {cure}", "infeasible")

    def _track(self, need: Need) -> shapely.Polygon:
        """Only the worst place of a wheel is reported, but it punches all along its way."""
        if not (found := re.match(r"loads\[(\d+)\]\.wheels\[(\d+)\]", need.place)):
            return need.box
        vehicle = self.zoning.slab.loads[int(found[1])]
        assert isinstance(vehicle, Vehicle)
        places = np.linspace(0, vehicle.length, 50)
        areas = [vehicle.contact_areas(place)[int(found[2])] for place in places]
        return _box_round(shapely.union_all(areas), 3 * need.depth)

    @property
    def _materials(self) -> Materials:
        return Materials(*self.zoning.slab.materials)

    def _can_be_cured(self, check: Check, share: float) -> bool:
        """Whether ductile bars could resist this share of its stress."""
        if check.demand is None or not check.face:
            return share * (check.utilisation or math.inf) < 1
        if self.zoning.options.links:
            return True
        need, ratio = Need.of(check, share), ductile_area(self._materials, 1.0) / 1000
        return need.stress <= shear_strength(self._materials, need.depth, min(ratio, MOST_RATIO))


def _box_round(shape: shapely.Geometry, distance: float) -> shapely.Polygon:
    """At least this many mm clear of it."""
    low, high = np.reshape(shape.buffer(1.05e-3 * distance).bounds, (2, 2)) / _STEP
    return shapely.box(*(np.r_[np.floor(low), np.ceil(high)] * _STEP).round(6))


def _crossing(check: Check, section: Section) -> list[int]:
    """The directions of the bars that cross a section, more than they run along it."""
    (x, y), turns = np.subtract(check.lines[0][-1], check.lines[0][0]), np.radians(section.angles)
    sines = np.abs(np.sin(turns - np.arctan2(y, x)))
    return np.flatnonzero(sines >= sines.max() / 2).tolist()


def _zone(needs: Sequence[Need], zoning: Zoning, bars: Mapping[Mat, Bars]) -> Zone | None:
    """The lightest bars that meet the needs and weaken nothing under them; or else the strongest.

    None if the bars there are enough, or none can be added.
    """
    face, box = needs[0].face, shapely.union_all([need.box for need in needs]).envelope
    places = [x for x in zoning.places if x.shape.intersection(box).area > _STEP**2 / 100]
    own = [_with(x.section, face, *(bars[x.mat(face, i)] for i in (0, 1))) for x in places]
    sections = list(dict.fromkeys(own))
    checked = [(need, need.checked_among(sections)[0]) for need in needs]
    if all(need.resistance(x) >= 1 for need in needs for x in need.checked_among(sections)):
        return None
    options = [_options(zoning, bars, [x.mat(face, i) for x in places]) for i in (0, 1)]
    changed = cache(Bars.changed)

    def laid(section: Section, *texts: str) -> Section:
        return _with(section, face, *map(changed, getattr(section, face), texts))

    best = None
    for (outer, first), (inner, second) in product(*(each.items() for each in options)):
        resistance = min(need.resistance(laid(x, outer, inner)) for need, x in checked)
        rank = -min(resistance, 1), first + second
        if (best is None or rank < best[0]) and all(
            _may_replace(x, laid(x, outer, inner), face) for x in sections
        ):
            best = rank, [outer, inner]
    if best is None:
        return None
    name = f"punching at {needs[0].place}"[:200]
    return Zone(name=name, outline=box.exterior.coords[:-1], **{face: best[1]})


def _options(zoning: Zoning, bars: Mapping[Mat, Bars], under: Sequence[Mat]) -> dict[str, float]:
    """What a zone may say of one layer, with its price. It only adds to a zone's fixed bars."""
    mesh, widest = bars[under[0]._replace(owner=BASE)], spacing_limit(zoning)

    def is_close(own: Bars, kept: Bars) -> bool:
        # Bars that are kept are close enough already, or are fixed and stand.
        return bool(kept.sets) or (own.spacing or 0) <= widest

    if any(mat in zoning.fixed and bars[mat] != mesh for mat in under):
        each = [additions(bars[mat], zoning.options) for mat in under]
        fitting = [text for text in each[0] if all(text in prices for prices in each)]
        fitting = [x for x in fitting if all(is_close(Bars.read(x), bars[mat]) for mat in under)]
        return {text: max(prices[text] for prices in each) for text in fitting}
    found, heaviest = choices(mesh, zoning.options), max(bars[mat].area for mat in under)
    pairs = zip(found.bars, found.prices.tolist(), strict=True)
    return {own.text: price for own, price in pairs if own.area >= heaviest and is_close(own, mesh)}


def _may_replace(section: Section, other: Section, face: Face) -> bool:
    """Whether it is no weaker, is ductile, and has minimum and secondary steel."""
    new = other.layers(face)
    areas = np.array([layer.area for layer in new])
    least, most = area_limits(section.materials, np.array([layer.depth for layer in new]))
    least, most = np.maximum(least, SECONDARY * areas[::-1]), most - skew(section) * areas[::-1]
    is_no_weaker = all(x.moment >= y.moment for x, y in zip(new, section.layers(face), strict=True))
    return is_no_weaker and bool(((least <= areas) & (areas <= most)).all())


def _with(section: Section, face: Face, *pair: Bars) -> Section:
    changes: dict[str, Any] = {face: pair}
    return section._replace(**changes)


def _sine(section: Section) -> float:
    return abs(math.sin(math.radians(section.angles[1] - section.angles[0])))
