"""What a drawing holds, layer by layer."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode

from limitopt.core.arrays import Floats
from limitopt.core.atomic import StrPath
from limitopt.core.errors import InputError, listed
from limitopt.dxf import curves
from limitopt.dxf.blocks import Placed, placed_entities
from limitopt.dxf.document import open_document, refusing_damage

MAX_POINTS = 2_000_000
_XREF_PREFIX = re.compile(r".*(\||\$\d+\$)")


class Stroke(NamedTuple):
    """A point, or a chain of straight lines."""

    points: Floats
    heights: tuple[float, float]
    """The least and the greatest z."""
    width: float
    is_tile: bool


class Layers:
    """The model space of a drawing, with its blocks exploded."""

    def __init__(self, path: StrPath) -> None:
        document = open_document(path)
        with refusing_damage("a block"):
            self._placed = placed_entities(document)
        self.header_units: int = document.header.get("$INSUNITS", 0)
        self.contents: dict[str, list[Placed]] = {}
        spellings: dict[str, str] = {}
        for item in self._placed:
            name = spellings.setdefault(_plain(item.layer), item.layer)
            self.contents.setdefault(name, []).append(item)
        self._hosts = {host for item in self._placed for host in item.hosts}
        hidden = (layer for layer in document.layers if layer.is_off() or layer.is_frozen())
        self._hidden = {_plain(decode_dxf_unicode(layer.dxf.name)) for layer in hidden}

    def matching(self, name: str) -> list[str]:
        """The layers that `name` spells, in any letter case, with or without an xref's prefix."""
        if found := [layer for layer in self.contents if spells(name, layer)]:
            return found
        if inner := self._inserted_on(name):
            raise InputError(f"the blocks on layer {name!r} draw on {listed(inner)}; name that")
        known = {_plain(short): short for short in map(short_name, sorted(self.contents))}
        close = get_close_matches(_plain(name), known, n=1)
        fix = f"did you mean {known[close[0]]!r}?" if close else "`limitopt import` lists them"
        raise InputError(f"the drawing has nothing on a layer {name!r}; {fix}")

    def name_for(self, layer: str) -> str:
        """The shortest name that matches this layer alone, if any does."""
        short = short_name(layer)
        return short if self.matching(short) == [layer] else layer

    def kinds(self, layer: str) -> Counter[str]:
        return Counter(item.entity.dxftype() for item in self.contents[layer])

    def strokes(self, layer: str, tolerance: float, scale: float = 1.0) -> list[Stroke]:
        """Everything drawn on a layer, times `scale`; the tolerance is in the scaled units."""
        strokes, count = [], 0
        known: dict[tuple[int, float], list[Floats]] = {}
        for entity, matrix, *_ in self.contents[layer]:
            if entity.dxftype() not in curves.GEOMETRY:
                continue
            with refusing_damage(f"an entity ({entity.dxftype()}) on layer {layer}"):
                rows = scale * np.array(list(matrix.rows()))[:, :3]
                stretch = float(np.linalg.norm(rows[:2, :2], 2)) or scale
                if (key := (id(entity), stretch)) not in known:
                    known[key] = curves.chains(entity, tolerance / stretch)
                width, is_tile = stretch * curves.pen_width(entity), curves.is_tile(entity)
                for chain in known[key]:
                    if not np.abs(chain).max() < 1e50:
                        raise ValueError("a coordinate is out of range")
                    points = chain @ rows[:3] + rows[3]
                    heights = points[:, 2].min(), points[:, 2].max()
                    strokes.append(Stroke(points[:, :2], heights, width, is_tile))
                    count += len(points)
            if count > MAX_POINTS:
                raise InputError(f"layer {layer} has more than the limit of {MAX_POINTS:,} points")
        return strokes

    def cautions(self, name: str, chosen: Sequence[str]) -> Iterator[str]:
        """Where what is read for `name` may differ from what a CAD program shows."""
        layers = self.matching(name)
        if len(layers) > 1:
            yield f"{name!r} matches {listed(layers)}, and all are read"
        for layer in layers:
            for kind, count in self.kinds(layer).items():
                if kind == "INSERT":
                    yield f"{count} xrefs or lost blocks on layer {layer} are not read; bind them"
                elif kind not in curves.GEOMETRY | curves.ANNOTATION:
                    yield f"{count} {kind} on layer {layer} cannot be read; explode them to lines"
            if _plain(layer) in self._hidden:
                yield f"layer {layer} is off or frozen, but is read"
            if any(item.clipped for item in self.contents[layer]):
                yield f"a clipped block on layer {layer} is read whole"
        inner = [x for x in self._inserted_on(name) if not any(spells(c, x) for c in chosen)]
        # All of an xref is usually inserted on layer 0, and nobody means it by that name.
        if inner := [layer for layer in inner if short_name(layer) == layer or name != "0"]:
            yield f"blocks on layer {name} also draw on {listed(inner)}, which is not read"

    def _inserted_on(self, name: str) -> list[str]:
        hosts = {host for host in self._hosts if spells(name, host)}
        inside = (item for item in self._placed if hosts & item.hosts)
        return sorted({x.layer for x in inside if x.entity.dxftype() in curves.GEOMETRY})


def short_name(layer: str) -> str:
    """Without the prefix of an attached xref (`plan|`) or a bound one (`plan$0$`)."""
    return _XREF_PREFIX.sub("", layer) or layer


def spells(name: str, layer: str) -> bool:
    return _plain(name) in (_plain(layer), _plain(short_name(layer)))


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()
