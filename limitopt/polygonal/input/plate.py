"""Everything that the user states about a polygonal plate."""

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator

from limitopt.core.errors import InputError
from limitopt.core.fields import Flag, Tagged
from limitopt.core.spec import Spec
from limitopt.criteria.registry import Section
from limitopt.polygonal.input.options import PlateAnalysis
from limitopt.polygonal.input.parts import (
    EDGES,
    AnyColumn,
    Edges,
    LineLoad,
    PlateBeam,
    PlateLoad,
    PointLoad,
    Pressure,
    Region,
)
from limitopt.polygonal.input.shapes import TOLERANCE, Outline, Path

MAX_PARTS = 1000
MAX_REGIONS = 2000  # room for the most cells of a design, and for the zones that it lays over them
Load = Annotated[PlateLoad, Tagged("kind", PlateLoad, Pressure, LineLoad, PointLoad)]


class PlateInput(Spec):
    """Each field is checked by itself here; a `Layout` checks that they fit together."""

    kind: Literal["plate"] = "plate"
    outline: Outline
    edges: Edges
    holes: tuple[Outline, ...] = Field((), max_length=MAX_PARTS)
    columns: tuple[AnyColumn, ...] = Field((), max_length=MAX_PARTS)
    walls: tuple[Path, ...] = Field((), max_length=MAX_PARTS)
    beams: tuple[PlateBeam, ...] = Field((), max_length=MAX_PARTS)
    hold_down: bool | tuple[str, ...] = True
    """Whether the supports can pull; or those that can, such as "edges[0]" or "columns"."""
    section: Section
    regions: tuple[Region, ...] = Field((), max_length=MAX_REGIONS)
    loads: tuple[Load, ...] = Field(max_length=MAX_PARTS)
    analysis: PlateAnalysis = PlateAnalysis()

    @field_validator("edges")
    @classmethod
    def _one_for_each_side(cls, edges: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        if (outline := info.data.get("outline")) is None:
            return edges
        sides = len(outline) - (outline[0] == outline[-1])
        lengths = np.linalg.norm(np.roll(outline, -1, axis=0) - outline, axis=1)[:sides]
        real = lengths > TOLERANCE * np.ptp(outline, axis=0).max()
        if len(edges) == real.sum():  # a repeated point needs no word of its own
            return tuple(edges[index] for index in np.cumsum(real) - 1)
        if len(edges) not in (1, sides):
            raise ValueError(
                f"has {len(edges)} entries, but the outline has {real.sum()} edges; "
                "give one for each, or one word for all"
            )
        return edges * (sides // len(edges))

    @field_validator("hold_down", mode="before")
    @classmethod
    def _flag_or_names(cls, value: Any) -> bool | tuple[str, ...]:
        names = [value] if isinstance(value, str) else value
        if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
            names = tuple("".join(name.split()).lower() for name in names)
            if all(re.fullmatch(r"(edges|walls|columns)(\[\d+\])?", name) for name in names):
                return names
        try:
            return TypeAdapter(Flag).validate_python(value)
        except ValueError:
            example = '["edges[0]", "walls[1]", "columns"]'
            reason = f"must be true, false or a list such as {example}, not {value!r:.60}"
            raise ValueError(reason) from None

    def is_held_down(self, support: str) -> bool:
        """Whether a support such as "walls[0]" can pull."""
        if isinstance(self.hold_down, bool):
            return self.hold_down
        return support in self.hold_down or support.partition("[")[0] in self.hold_down

    @model_validator(mode="after")
    def _holds_down_supports(self) -> Self:
        known = [f"edges[{i}]" for i, edge in enumerate(self.edges) if EDGES[edge].deflection]
        known += [
            f"{key}[{i}]" for key in ("walls", "columns") for i in range(len(vars(self)[key]))
        ]
        for name in () if isinstance(self.hold_down, bool) else self.hold_down:
            if name not in known and not any(other.startswith(f"{name}[") for other in known):
                listed = ", ".join(known[:8]) + (", ..." if len(known) > 8 else "")
                raise InputError(f"names {name}, but the supports are: {listed}", "hold_down")
        return self

    @model_validator(mode="after")
    def _has_live_load(self) -> Self:
        sizes = [x.force if isinstance(x, PointLoad) else vars(x)["value"] for x in self.loads]
        if not any(size and not load.fixed for size, load in zip(sizes, self.loads, strict=True)):
            reason = "there is no load for the load factor to multiply; add one that is not fixed"
            raise InputError(reason, "loads")
        return self
