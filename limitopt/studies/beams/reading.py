"""The columns of a table of beam tests, and the test that a row stands for."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from limitopt.core.errors import InputError
from limitopt.core.fields import Number, Positive, within
from limitopt.core.spec import Spec
from limitopt.members.specimen import Specimen
from limitopt.studies.laboratory.reading import FRACTION, Heading


def _heading(unit: str, *aliases: str, required: bool = True) -> Heading:
    return Heading(unit, dict.fromkeys(aliases, unit), required)


HEADINGS = {
    "specimen": _heading("", "name", "beam", "id", required=False),
    "source": _heading("", "series", "author", "reference", required=False),
    "depth": _heading("mm", "h", "height"),
    "effective_depth": _heading("mm", "d"),
    "width": _heading("mm", "b", "bw"),
    "shear_span": _heading("mm", "a"),
    "load_plate": _heading("mm", "w_tp"),
    "support_plate": _heading("mm", "w_bp"),
    "strength": _heading("MPa", "fc", "concrete_strength", "fcm", "f'c", "fc'"),
    "aggregate_size": _heading("mm", "dg", "ag", required=False),
    "bar_area": _heading("mm2", "As", required=False),
    "steel_ratio": _heading(FRACTION, "rho_l", "rho", required=False),
    "yield_stress": _heading("MPa", "fy"),
    "stirrup_ratio": _heading(FRACTION, "rho_v", "rho_w", required=False),
    "stirrup_yield_stress": _heading("MPa", "fyv", "fyw", required=False),
    "web_bar_ratio": _heading(FRACTION, "rho_h", required=False),
    "web_bar_yield_stress": _heading("MPa", "fyh", required=False),
    "failure_load": _heading("kN", "V_test", "Vu", "V"),
}


def _ratio(most: float) -> Any:
    return within(0, most, "a fraction", advice="give it as {unit}, or put (%) in its heading")


class BeamTest(Specimen):
    """Its ranges are wide for real tests, but narrow enough to catch a column in other units."""

    strength: Annotated[Number, within(5, 250, "MPa")]
    yield_stress: Annotated[Number, within(100, 2500, "MPa")]
    stirrup_ratio: Annotated[Number, _ratio(0.05)] = 0
    web_bar_ratio: Annotated[Number, _ratio(0.05)] = 0
    failure_load: Positive
    """The shear in one span, in kN."""

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        area = self.width * self.effective_depth
        if not 0.05 < (stress := 1000 * self.failure_load / area) < 60:
            reason = f"means a shear stress of {stress:.2g} MPa; check its unit, which is kN"
            raise InputError(reason, "failure_load")
        if not 0.0005 <= (ratio := self.bar_area / area) <= 0.15:
            raise InputError(f"means a steel ratio of {ratio:.3%}; check its unit", "bar_area")
        return self


class _Bars(Spec):
    width: Positive
    effective_depth: Positive
    steel_ratio: Annotated[Number, _ratio(0.15)]


def beam_test(**values: Any) -> BeamTest:
    """The steel ratio serves only where the area is not given."""
    if "bar_area" not in values and "steel_ratio" in values:
        bars = _Bars(**{key: values[key] for key in _Bars.model_fields if key in values})
        values["bar_area"] = bars.steel_ratio * bars.width * bars.effective_depth
    if "bar_area" not in values:
        raise InputError("is missing; give it (As), or steel_ratio (rho_l)", "bar_area")
    values.pop("steel_ratio", None)
    return BeamTest(**values)
