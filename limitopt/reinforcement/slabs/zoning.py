"""Which bars of a slab are to be chosen, and which parts of it have the same ones."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import shapely

from limitopt.core.errors import InputError, suggestion
from limitopt.core.spec import match
from limitopt.polygonal.input.plate import MAX_REGIONS
from limitopt.reinforcement.options import DesignOptions
from limitopt.slab.input.bars import Bars
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.parts import Zone
from limitopt.slab.input.section import FACES, Face, Section
from limitopt.slab.input.zones import Patch, is_meshable, polygons
from limitopt.slab.problem import Slab

BASE = -1
"""Stands for the slab's own bars, beside the numbers of its zones."""
_LAYER = re.compile(r"(?:(.+)\.)?(bottom|top)(?:\[([01])\])?", re.IGNORECASE)


class Mat(NamedTuple):
    """The bars that one zone gives one face, in one direction."""

    owner: int
    face: Face
    direction: int


class Place(NamedTuple):
    """A part of the slab with one section: section i of its plate is place i."""

    shape: Any
    section: Section
    owners: dict[Face, int]

    def mat(self, face: Face, direction: int) -> Mat:
        return Mat(self.owners[face], face, direction)


class Zoning:
    """A zone has its own bars on the faces that it names. It has them on both if it names neither,
    or changes the thickness. Zones that are `alike` have those of the first of them."""

    def __init__(self, slab: Slab, options: DesignOptions) -> None:
        self.options, self.warnings = options, list[str]()
        self.slab = self._with_cells(slab) if options.cells else slab
        self.faces = {BASE: FACES} | dict(enumerate(map(_faces, self.slab.zones)))
        self.names = _names(self.slab.zones)
        self.first_alike = {owner: owner for owner in self.names}
        for group in options.alike:
            self._join([zone for name in group for zone in self._zones(name, "alike")])
        self.fixed = {mat: self._given(mat) for key in options.fix for mat in self._mats(key)}
        if options.cells:  # they would otherwise lay designed bars over all the fixed ones
            meshes = [(mat, bars) for mat, bars in self.fixed.items() if mat.owner == BASE]
            for owner, (mat, bars) in product(self.names, meshes):
                self.fixed[mat._replace(owner=owner)] = bars

    @cached_property
    def floor(self) -> Floor:
        """With the thinnest bars in every layer to be chosen, and so the greatest depths."""
        own = [x for mat, bars in self.fixed.items() if mat.owner == BASE for x in bars.sets]
        texts = [f"{diameter:g}@200" for diameter in self.options.diameters]
        texts += [f"{x.diameter:g}@200" if x.spacing else f"{x.area:g} mm2/m" for x in own]
        thinnest = min(map(Bars.read, texts), key=lambda bars: bars.diameter)
        mats = (Mat(*key) for key in product(self.names, FACES, (0, 1)))
        return Floor(self.model(dict.fromkeys(mats, thinnest) | self.fixed))

    @cached_property
    def places(self) -> list[Place]:
        return [Place(x.shape, x.section, self._owners(x.zones)) for x in parts_of(self.floor)]

    def model(self, bars: Mapping[Mat, Bars], more: Sequence[Zone] = ()) -> Slab:
        """The slab with these bars. A zone that lies wholly under others gets the base mesh."""

        def keys(owner: int) -> dict[str, list[str]]:
            first = self.first_alike[owner]
            return {
                face: [bars.get(Mat(first, face, i), bars[Mat(BASE, face, i)]).text for i in (0, 1)]
                for face in self.faces[owner]
            }

        zones = [zone.replace(**keys(index)) for index, zone in enumerate(self.slab.zones)]
        self._require_few(len(zones) + len(more))
        model = self.slab.replace(**keys(BASE), zones=[*zones, *more])
        if more or self.options.cells:
            self._require_few(len(Floor(model).patches))
        return model

    def _require_few(self, parts: int) -> None:
        if parts > MAX_REGIONS:
            raise InputError(
                "with all zones, and any for punching, they cut the slab into over "
                f"{MAX_REGIONS} parts; use fewer",
                "cells" if self.options.cells else "zones",
            )

    def _owners(self, covering: Sequence[int]) -> dict[Face, int]:
        last = {face: owner for owner in (BASE, *covering) for face in self.faces[owner]}
        return {face: self.first_alike[owner] for face, owner in last.items()}

    def _with_cells(self, slab: Slab) -> Slab:
        if any(zone.bottom or zone.top for zone in slab.zones):
            self.warnings.append("the cells replace the bars of the model's zones")
        kept = [x.replace(bottom=None, top=None) for x in slab.zones if x.thickness or x.angles]
        cells = self.options.cells_over(Floor(slab).shape)
        self._require_few(len(kept) + len(cells))
        return slab.replace(zones=[*kept, *(Zone(name=k, outline=x) for k, x in cells.items())])

    def _zones(self, name: str, option: str) -> list[int]:
        """All that have this name or number."""
        known = [(f"zones[{i}]", i) for i in range(len(self.slab.zones)) if not self.options.cells]
        known += [(zone.name, i) for i, zone in enumerate(self.slab.zones) if zone.name]
        if not (found := [i for each, i in known if match(name, [each])]):
            advice = suggestion(name, dict(known)) if known else "the slab has none"
            raise InputError(f"there is no zone {name!r}; {advice}", option)
        return found

    def _join(self, zones: Sequence[int]) -> None:
        if len(set(zones)) < 2:
            raise InputError("needs two or more zones, such as zones[0],zones[1]", "alike")
        if len({self.faces[zone] for zone in zones}) > 1:
            raise InputError("the zones must give bars for the same faces; add them", "alike")
        firsts = {self.first_alike[zone] for zone in zones}
        for owner, first in self.first_alike.items():
            self.first_alike[owner] = min(firsts) if first in firsts else first

    def _mats(self, key: str) -> Iterator[Mat]:
        """Those that a key such as "top", "zones[0]" or "zones[0].top[1]" names."""
        found = _LAYER.fullmatch(key.strip())
        name, face, direction = found.groups() if found else (key, None, None)
        for owner in [BASE] if name is None else self._zones(name, "fix"):
            if not (faces := [x for x in self.faces[owner] if face is None or x == face.lower()]):
                reason = f"{self.names[owner]} has no {face} bars of its own"
                raise InputError(f"{reason}; fix the slab's", "fix")
            if sum(first == self.first_alike[owner] for first in self.first_alike.values()) > 1:
                reason = f"{self.names[owner]} is also alike with others"
                raise InputError(f"{reason}; give them its bars, and fix each", "fix")
            for each in product(faces, (int(direction),) if direction else (0, 1)):
                yield Mat(owner, *each)

    def _given(self, mat: Mat) -> Bars:
        if mat.owner == BASE:
            return getattr(self.slab.section, mat.face)[mat.direction]
        own = [x for x in Floor(self.slab).patches if self._owners(x.zones)[mat.face] == mat.owner]
        found = {getattr(patch.section, mat.face)[mat.direction] for patch in own}
        if len(found) != 1:
            reason = f"the {mat.face} bars of {self.names[mat.owner]} depend on other zones"
            raise InputError(f"{reason}; write them in full, and list the zone last", "fix")
        return found.pop()


def _names(zones: Sequence[Zone]) -> dict[int, str]:
    """A zone goes by its number unless its name is its alone."""
    counts = Counter(["slab", *(zone.name for zone in zones)])
    return {BASE: "slab"} | {
        i: zone.name if zone.name and counts[zone.name] == 1 else f"zones[{i}]"
        for i, zone in enumerate(zones)
    }


def _faces(zone: Zone) -> tuple[Face, ...]:
    named = tuple(face for face in FACES if getattr(zone, face))
    return FACES if zone.thickness or not named else named


def parts_of(floor: Floor) -> list[Patch]:
    """The part of the slab that each section of its plate has; the first may be empty."""
    rest = floor.shape.difference(shapely.union_all([patch.shape for patch in floor.patches]))
    found = []
    for patch in (Patch(rest, floor.section, ()), *floor.patches):
        pieces = polygons(patch.shape.intersection(floor.shape))
        kept = [piece for piece in pieces if is_meshable(piece, floor.tolerance)]
        found.append(patch._replace(shape=shapely.MultiPolygon(kept)))
    return found
