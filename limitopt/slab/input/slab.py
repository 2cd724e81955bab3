"""Everything that the user states about a slab."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, field_validator, model_validator

from limitopt.core.errors import InputError, suggestion
from limitopt.core.fields import Flag, Number
from limitopt.core.spec import Spec, match
from limitopt.polygonal.input.parts import Edges
from limitopt.polygonal.input.plate import MAX_PARTS, MAX_REGIONS
from limitopt.slab.input.bars import BarPair, Bars
from limitopt.slab.input.drawing import Drawing, with_drawn_parts
from limitopt.slab.input.loads import ULTIMATE, Combination, Load
from limitopt.slab.input.materials import Concrete, Materials, Steel, cylinder_strength
from limitopt.slab.input.options import SlabAnalysis
from limitopt.slab.input.parts import Angles, Name, SlabBeam, SlabColumn, Zone
from limitopt.slab.input.quantities import (
    Cover,
    Outline,
    PartialFactor,
    Path,
    Points,
    Thickness,
    UnitWeight,
)
from limitopt.slab.input.section import Section

DEAD = "dead"
_LONGEST = 499.0  # m


def _flag_or_names(value: Any) -> Any:
    if isinstance(value, bool):
        return value
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        return tuple(value)
    raise ValueError(f'must be true, false or a list such as ["edges[0]", "A1"], not {value!r:.60}')


class SlabInput(Spec):
    """Each field is checked by itself here; a `Floor` checks that the parts fit together."""

    kind: Literal["slab"] = "slab"
    title: str = Field("", max_length=500)
    project: dict[str, Annotated[str, BeforeValidator(str)]] = Field(default_factory=dict)
    """Free text for the head of a report, such as the job's number and who checked it."""
    drawing: Drawing | None = None
    outline: Outline
    edges: Edges = ("free",)
    holes: tuple[Outline, ...] = Field((), max_length=MAX_PARTS)
    walls: tuple[Path, ...] = Field((), max_length=MAX_PARTS)
    beams: tuple[SlabBeam, ...] = Field((), max_length=MAX_PARTS)
    columns: tuple[SlabColumn, ...] = Field((), max_length=MAX_PARTS)
    hold_down: Annotated[bool | tuple[Name, ...], BeforeValidator(_flag_or_names)] = False
    thickness: Thickness
    cover: Cover
    concrete: Concrete | None = None
    fck: Concrete | None = None
    steel: Steel = 500.0
    gamma_c: PartialFactor = 1.5
    gamma_s: PartialFactor = 1.15
    alpha_cc: Annotated[Number, Field(ge=0.5, le=1)] = 1.0
    bottom: BarPair = ("none", "none")
    top: BarPair = ("none", "none")
    angles: Angles = (0.0, 90.0)
    zones: tuple[Zone, ...] = Field((), max_length=MAX_REGIONS)
    self_weight: Flag = True
    unit_weight: UnitWeight = 25.0
    loads: tuple[Load, ...] = Field((), max_length=MAX_PARTS)
    combinations: tuple[Combination, ...] = Field((ULTIMATE,), min_length=1, max_length=100)
    analysis: SlabAnalysis = SlabAnalysis()

    @property
    def materials(self) -> Materials:
        fck = cylinder_strength(self.concrete or self.fck or 0.0)
        return Materials(fck, self.steel, self.gamma_c, self.gamma_s, self.alpha_cc)

    @property
    def section(self) -> Section:
        """Outside every zone."""
        bottom, top = ((Bars.read(x), Bars.read(y)) for x, y in (self.bottom, self.top))
        return Section(self.thickness, self.cover, bottom, top, self.angles, self.materials)

    @property
    def cases(self) -> list[str]:
        """The load cases, each as it was first spelt."""
        cases = [DEAD] if self.self_weight else []
        for load in self.loads:
            cases += [] if match(load.case, cases) else [load.case]
        return cases

    @model_validator(mode="before")
    @classmethod
    def _takes_parts_from_drawing(cls, values: Any) -> Any:
        return with_drawn_parts(values) if values.get("drawing") is not None else values

    @field_validator("outline")
    @classmethod
    def _is_in_metres(cls, outline: Points) -> Points:
        if (length := np.ptp(outline, axis=0).max()) > _LONGEST:
            raise ValueError(
                f"is {length:.12g} m long; plan dimensions are in m, so if these are in mm, divide "
                f'them by 1000, or write each as "{length:.12g} mm"'
            )
        return outline

    @model_validator(mode="after")
    def _has_one_concrete(self) -> Self:
        if self.concrete is None and self.fck is None:
            raise InputError('is missing; add a class such as "C30/37", or fck in MPa', "concrete")
        if self.concrete is not None and self.fck is not None:
            raise InputError("is given beside `concrete`; keep one", "fck")
        self.section.require_room()
        return self

    @model_validator(mode="after")
    def _combines_every_case(self) -> Self:
        if not (cases := self.cases):
            raise InputError("there is no load; add one, or leave self_weight true", "loads")
        named = [case for combination in self.combinations for case in combination.factors]
        for case in cases:
            if match(case, named) is None:
                raise self._uncombined(case, named)
        for index, combination in enumerate(self.combinations):
            key = f"combinations[{index}]"
            if match(combination.name, [other.name for other in self.combinations[:index]]):
                raise InputError("is the name of an earlier one too; change it", f"{key}.name")
            for case in combination.factors:
                if match(case, [*cases, *ULTIMATE.factors]) is None:
                    reason = f"no load has this case; {suggestion(case, cases)}"
                    raise InputError(reason, f"{key}.factors.{case}")
            if not any(map(combination.factor, cases)):
                reason = f"put no load on the slab; give a factor to {' or '.join(cases)}"
                raise InputError(reason, f"{key}.factors")
        return self

    def _uncombined(self, case: str, named: list[str]) -> InputError:
        if self.self_weight and case == DEAD:
            return InputError(
                'none has a factor for "dead", which holds the self-weight; add one, or set '
                "self_weight = false",
                "combinations",
            )
        index = next(i for i, load in enumerate(self.loads) if load.case == case)
        return InputError(
            f"{case!r} is in no combination, so it would be left out; give it a factor under "
            f"[[combinations]], or {suggestion(case, dict.fromkeys(named))}",
            f"loads[{index}].case",
        )
