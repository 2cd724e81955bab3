"""The layers of a drawing, and the slab that they give so far."""

import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from limitopt.core.errors import InputError, listed
from limitopt.core.result import summary_head
from limitopt.core.table import Table, Tabulated
from limitopt.dxf.layers import Layers, Stroke, short_name, spells
from limitopt.dxf.reading import HEADER_CODES, IN_WORDS, METRES
from limitopt.slab.input.drawing import Drawing, Found, unit_named

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WORDS = {
    "outline": r"slab|outline|footprint|perimeter|boundary|edge|floor|flor|deck|dalle|losa|スラブ",
    "holes": r"hole|open|opng|void|shaft|öffnung|aussparung|tr[eé]mie|hueco|開口",
    "columns": r"column|(?<![a-z])cols?(?![a-z])|st(ü|ue)tze|poteau|pil+ar|柱",
    "walls": r"wall|wand|wände|voile|muro|壁",
    "beams": r"beam|girder|unterzug|poutre|viga|梁",
}
_NOT_PARTS = r"text|anno|dim|iden|tag|label|note|patt|furn"
_HEADER_UNITS = {code: IN_WORDS[unit] for unit, code in HEADER_CODES.items()}
_FINE_SKETCH = 2000  # strokes; in a fuller layer nobody sees the chords
_POINT_COLUMN = 300  # mm, until the user gives a size


class Survey(Tabulated):
    """`choices` are keys of `[drawing]`. A layer that is not among them is guessed by its name."""

    def __init__(self, file: str, choices: Mapping[str, Any]) -> None:
        self.file, self.layers = file, Layers(file)
        self.keys = dict(choices)
        """The choices, and the guesses that proved readable."""
        if "units" in choices:
            self.keys["units"] = unit_named(choices["units"])
        self.warnings: list[str] = []
        self.strokes = {name: self._sketch(name) for name in sorted(self.layers.contents)}
        if not any(self.strokes.values()):
            raise InputError("; ".join(["has no lines in its model space", *self.warnings]))
        self.candidates = {part: self._candidates(part) for part in _WORDS if part not in choices}
        self.guessed: list[str] = []
        self.parts: dict[str, list[Any]] = {}
        self.found: Found | None = None
        self.fault: InputError | None = None
        """Why the outline, or a layer that was asked for, cannot be read."""
        self._read()
        self.warnings += self.found.notes if self.found else ()

    @property
    def to_choose(self) -> list[str]:
        """What must still be said, before the slab file will load."""
        needs = []
        if "units" not in self.keys:
            needs.append(f"Give --units: {', '.join(METRES)}.")
        if "outline" not in self.keys:
            perhaps = listed(self.candidates["outline"])
            needs.append(f"Give --outline LAYER{': perhaps ' if perhaps else ''}{perhaps}.")
        if self.fault:
            flag = " Here that is --inside=X,Y." * ("`inside`" in self.fault.reason)
            needs.append(f"{self.fault}.{flag}")
        return needs

    def table(self) -> Table:
        rows = [
            (
                self.layers.name_for(name),
                ", ".join(self._uses(name)),
                " x ".join(f"{side:.6g}" for side in self._extent(name)),
                listed([f"{n} {kind}" for kind, n in self.layers.kinds(name).most_common()], 3),
            )
            for name in self.strokes
        ]
        return Table(rows, ("layer", "read as", "extent as drawn", "entities"))

    def notes(self) -> list[str]:
        header = _HEADER_UNITS.get(self.layers.header_units)
        lines = ["", f"The header says {header}, but headers are often wrong." if header else ""]
        if self.found:
            units = IN_WORDS[self.keys["units"]]
            lines.append(f"Drawn in {units}, the slab is {self._slab_in_words(self.found)}.")
        else:
            used = [name for name in self.strokes if "outline" in self._uses(name)]
            extent = self._extent(*used) or self._extent(*self.strokes)
            sizes = (
                f"{extent[0] * size:.4g} x {extent[1] * size:.4g} m in {IN_WORDS[unit]}"
                for unit, size in METRES.items()
                if self.keys.get("units", unit) == unit
            )
            lines.append(f"The {'outline' if used else 'drawing'} spans {', '.join(sizes)}.")
        if self.guessed:
            lines.append(f"Guessed from the layers' names: {', '.join(self.guessed)}. Check them.")
        lines += [
            f"Not read, but perhaps {part}: {listed(names)}. Choose with --{part}."
            for part, names in self.candidates.items()
            if names and part != "outline" and part not in self.keys
        ]
        return ["", *filter(None, lines)]

    def summary(self) -> dict[str, Any]:
        layers = [
            {
                "name": name,
                "read_as": self._uses(name),
                "extent": self._extent(name),
                "entities": dict(self.layers.kinds(name)),
            }
            for name in self.strokes
        ]
        parts = {
            part: [
                item if isinstance(item, list) else item.model_dump(exclude_defaults=True)
                for item in self.parts.get(part, ())
            ]
            for part in _WORDS
        }
        return {
            **summary_head("drawing", "read" if self.found else "incomplete"),
            "layers": layers,
            "units": self.keys.get("units"),
            "size": self.found and self.found.size,
            **parts,
            "to_choose": self.to_choose,
            "warnings": self.warnings,
        }

    def draw(self, figure: "Figure") -> None:
        from limitopt.files.importing.picture import draw

        scale = METRES.get(self.keys.get("units", ""), 1.0)
        places = getattr(self.fault, "places", ())
        names = {self.layers.name_for(name): x for name, x in self.strokes.items() if x}
        title = "{:.4g} x {:.4g} m".format(*self.found.size) if self.found else "All layers"
        draw(figure, title, names, self.parts, places, scale)

    def _sketch(self, layer: str) -> list[Stroke]:
        try:
            rough = self.layers.strokes(layer, math.inf)
            if not 0 < len(rough) < _FINE_SKETCH:
                return rough
            extent = np.ptp(np.vstack([stroke.points for stroke in rough]), axis=0).max()
            return self.layers.strokes(layer, extent / 5000 or math.inf)
        except InputError as error:
            self.warnings.append(str(error))
            return []

    def _candidates(self, part: str) -> list[str]:
        drawn = [name for name, strokes in self.strokes.items() if strokes]
        if part == "outline" and len(drawn) == 1:
            return [self.layers.name_for(drawn[0])]
        drawn = [x for x in drawn if not any(self._uses(x))]
        # SLAB-OPENINGS holds no outline, and COLUMN-TEXT no columns.
        others = (words for key, words in _WORDS.items() if part == "outline" != key)
        barred = "|".join([_NOT_PARTS, *others])
        return [
            self.layers.name_for(name)
            for name in sorted(drawn, key=lambda name: -len(self.strokes[name]))
            if re.search(_WORDS[part], short_name(name), re.I)
            and not re.search(barred, short_name(name), re.I)
        ]

    def _read(self) -> None:
        if "outline" not in self.keys:
            names = self.candidates["outline"]
            readable = [name for name in names if not self._attempt(outline=[name])]
            if len(readable) > 1 or not names:
                self.parts, self.found = {}, None
                return
            self._guess("outline", readable or names[:1])
        self.fault = self._attempt()
        for part in ("holes", "columns", "walls"):
            if self.fault or len(names := self.candidates.get(part, [])) != 1:
                continue
            if fault := self._attempt(**{part: names}):
                self.warnings.append(f"layer {names[0]} is not read as {fault}")
            else:
                self._guess(part, list(names))
        if self.fault:
            self.parts, self.found = {}, None

    def _guess(self, part: str, names: list[str]) -> None:
        self.keys[part] = names
        self.guessed.append(part)

    def _attempt(self, **more: Any) -> InputError | None:
        """Read with some more layers, and keep what comes of it. Without units, nothing does."""
        keys = self.keys | more
        try:
            if "units" in keys:
                self.parts, self.found = Drawing(**self.table_of(keys)).read(self.layers)
            for name in (name for part in _WORDS for name in keys.get(part, ())):
                self.layers.matching(name)
        except InputError as error:
            return error
        return None

    def table_of(self, keys: Mapping[str, Any]) -> dict[str, Any]:
        """The keys of `[drawing]`, with stand-ins for what no drawing tells."""
        table = {"file": self.file, **keys}
        if "beams" in keys:
            table["beams"] = {"layer": keys["beams"], "sagging": 0, "hogging": 0}
        on_columns = [x for x in self.strokes if "columns" in self._uses(x, keys)]
        if any("POINT" in self.layers.kinds(name) for name in on_columns):
            table["columns"] = {"layer": keys["columns"], "size": _POINT_COLUMN}
        return table

    def _uses(self, layer: str, keys: Mapping[str, Any] | None = None) -> list[str]:
        keys = keys or self.keys
        return [part for part in _WORDS if any(spells(x, layer) for x in keys.get(part, ()))]

    def _extent(self, *layers: str) -> list[float]:
        points = [stroke.points for name in layers for stroke in self.strokes[name]]
        return np.ptp(np.vstack(points), axis=0).tolist() if points else []

    def _slab_in_words(self, found: Found) -> str:
        area = shapely.Polygon(self.parts["outline"], self.parts["holes"]).area
        counts = [
            f"{count} {part.removesuffix('s') if count == 1 else part}"
            for part, count in found.counts.items()
            if count and part != "outline"
        ]
        size = "{:.5g} x {:.5g} m".format(*found.size)
        return ", ".join(
            [f"{size} and {area:.5g} m2, with {found.counts['outline']} edges", *counts]
        )
