"""The least strengths of a plate with Johansen sections, zone by zone."""

import math
import time
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import shapely

from limitopt.core.arrays import Floats
from limitopt.core.errors import InputError, SolveError
from limitopt.core.progress import log
from limitopt.criteria.johansen import Johansen
from limitopt.limit.bound import Method
from limitopt.limit.refinement import INTERRUPTED
from limitopt.polygonal.analysis.discretisation import PlateMesh
from limitopt.polygonal.input.layout import Layout
from limitopt.polygonal.input.parts import PointLoad, Region
from limitopt.polygonal.output.result import PlateResult
from limitopt.polygonal.problem import Plate
from limitopt.reinforcement.case import first_meshes
from limitopt.reinforcement.designer import Designer, require_bounds
from limitopt.reinforcement.elastic import elastic_field, elastic_strengths, require_strong_beams
from limitopt.reinforcement.layers import Layers
from limitopt.reinforcement.options import DesignOptions
from limitopt.reinforcement.record import Designed, DesignedZone, Sheet, at_angle
from limitopt.reinforcement.search import Search

LAYERS = ("sagging_x", "sagging_y", "hogging_x", "hogging_y")
_SEARCHED = 0.5  # of the gap; the rest is a margin, so that a fresh solve can prove the design
_FLOOR = 0.7  # of that margin, spent on the weakest layers: a solve is slow if any is next to zero
_ON_ONE_MESH = 1e-4  # the margin where `n` is fixed, and the fresh solve has the design's own mesh
_TRIES = 4


class PlateDesigner(Designer):
    """Zone 0 is the plate's own section, and the regions follow."""

    def __init__(self, plate: Plate, options: DesignOptions) -> None:
        _require_johansen(plate)
        for key in sorted(options.model_fields_set - {"cells"}):
            raise InputError("is for a slab, which has bars; leave it out for a plate", key)
        require_bounds(plate.analysis)
        self.given, self.analysis, self.warnings = plate, plate.analysis, list[str]()
        self.names = ["section", *(f"regions[{i}]" for i in range(len(plate.regions)))]
        if options.cells:
            cells = options.cells_over(_shapes(plate.replace(regions=()))[0])
            if plate.regions:
                self.warnings.append("the cells replace the model's regions")
            regions = [Region(outline=cell, section=plate.section) for cell in cells.values()]
            plate, self.names = plate.replace(regions=regions), ["section", *cells]
        self.plate, self.shapes = plate, _shapes(plate)
        self.sections: list[Any] = [plate.section, *(region.section for region in plate.regions)]
        areas = shapely.area(self.shapes)
        self.areas = np.where(areas > 1e-9 * areas.sum(), areas, 0.0)
        ones = np.ones(4 * len(areas))
        self.layers = Layers(
            of_zone=np.arange(len(ones)).reshape(-1, 4),
            angles=np.array([section.angles or (0, 90) for section in self.sections]),
            names=list(product(self.names, LAYERS)),
            prices=self.areas.repeat(4),
            least=0 * ones,
            most=np.inf * ones,
            lever=ones,
            loss=0 * ones,
        )

    def meshes(self) -> list[PlateMesh]:
        return list(self._cases.values())

    @cached_property
    def _cases(self) -> dict[str, PlateMesh]:
        """All the loads; and the fixed ones alone, under which the plate must stand too."""
        (mesh,) = first_meshes([self.plate])
        live, fixed = np.vstack([mesh.on.pressure, mesh.on.line_load, mesh.on.point_load]).T
        alike = np.allclose(fixed, live * abs(fixed).sum() / abs(live).sum(), rtol=1e-12, atol=0)
        cases = {} if np.allclose(fixed, -live, rtol=1e-12, atol=0) else {"all": mesh}
        if mesh.total_loads[1] and not alike:
            cases["fixed"] = mesh.under_fixed_loads()
        return cases

    def method(self, start: float) -> Method:
        return self.plate._method(start)

    def design(self) -> Designed:
        search, gap = Search(self.layers, self.meshes()), self.analysis.gap
        search.run(_SEARCHED * gap, self.analysis, self.method(time.perf_counter()))
        margin = float(np.clip(0.98 * ((1 + gap) / (1 + search.gap) - 1), 0.4 * gap, 0.6 * gap))
        strengths, check = self._proven(search.strengths, margin, margin)
        shortfall = None
        if not self.analysis.n and self.layers.cost(strengths) > (1 + gap) * search.least:
            shortfall = search.shortfall or SolveError(
                "the fresh solve needed a margin", "inaccurate"
            )
        return self._record(strengths, check, search.least, shortfall)

    def finish(self, strengths: Floats) -> Designed:
        gap = self.analysis.gap
        return self._record(*self._proven(strengths, gap / 5, gap), None, None)

    def _proven(self, strengths: Floats, margin: float, gap: float) -> tuple[Floats, PlateResult]:
        """Strengths that cost this share more, or more still, until a fresh solve passes."""
        if fixed := self.analysis.n:
            margin = _ON_ONE_MESH
        for left in reversed(range(_TRIES)):
            raised = _with_margin(strengths, self.layers.prices, margin)
            model = self._model(raised)
            model = model if fixed else model.with_analysis(gap=float(f"{gap:.2g}"))
            log.info("solving the designed plate afresh")
            try:
                check = model._solve(lambda found: bool(found.upper) and (found.loads[0] or 0) >= 1)
            except SolveError as error:
                if not left or error.status == "stopped":
                    raise
                margin += 0.01  # the fixed loads alone must be carried with some to spare
                continue
            if any(INTERRUPTED in text for text in check.warnings):
                raise KeyboardInterrupt  # the solve kept its bracket, but the design must end too
            lower, upper = check.lower or 0.0, check.upper or math.inf
            if lower >= 1:
                return raised, check
            if check.status == "optimal" and upper > 1 + gap / 3 and not fixed:
                gap = 0.6 * (upper - 1)
            else:
                margin += 1.1 * (1 / max(lower, 0.5) - 1) / (1 - _FLOOR)
        raise SolveError(
            f"a fresh solve does not prove the design safe ({check.title().lower()}); raise "
            "max_elements or time_limit",
            "inaccurate",
        )

    def _elastic_cost(self, model: Plate) -> float | None:
        """None where a force at a point, or a clamped corner, makes elastic moments infinite."""
        on_points = any(isinstance(load, PointLoad) for load in model.loads)
        if on_points or any(column.moment is None or not column.area for column in model.columns):
            return None
        cases = [model] if "all" in self._cases else []
        if "fixed" in self._cases:
            cases.append(
                model.replace(loads=[x.replace(fixed=False) for x in model.loads if x.fixed])
            )
        try:
            states = [elastic_field(case) for case in cases]
            require_strong_beams(model, states)
        except SolveError as error:
            self.warnings.append(f"there is no elastic design to compare with, since {error}")
            return None
        return self.layers.cost(elastic_strengths([x.field for x in states], self.layers))

    def _model(self, strengths: Floats) -> Plate:
        rows = strengths.reshape(-1, 2, 2).tolist()
        own, *others = (
            Johansen(sagging=sagging, hogging=hogging, angles=old.angles)
            for old, (sagging, hogging) in zip(self.sections, rows, strict=True)
        )
        pairs = zip(self.plate.regions, others, strict=True)
        return self.plate.replace(section=own, regions=[x.replace(section=new) for x, new in pairs])

    def _record(
        self,
        strengths: Floats,
        check: PlateResult,
        least: float | None,
        shortfall: SolveError | None,
    ) -> Designed:
        outlines = [self.plate.outline, *(region.outline for region in self.plate.regions)]
        rows, shown = strengths.reshape(-1, 4).tolist(), np.flatnonzero(self.areas).tolist()
        zones = tuple(
            DesignedZone(
                name=self.names[i],
                outline=outlines[i],
                area=self.areas[i],
                sagging=rows[i][:2],
                hogging=rows[i][2:],
            )
            for i in shown
        )

        def label(zone: int, layer: int) -> str:
            return f"{rows[zone][layer]:.3g}{at_angle(self.layers.angles[zone], layer % 2)}"

        sheets = tuple(
            Sheet(
                name.replace("_", " "),
                "strength",
                [(self.shapes[i], rows[i][layer], label(i, layer)) for i in shown],
            )
            for layer, name in enumerate(LAYERS)
        )
        elastic = self._elastic_cost(check.problem)
        warnings, cost = list(self.warnings), self.layers.cost(strengths)
        if shortfall:
            reason = f"the gap of {self.analysis.gap:g} was not met, since {shortfall}"
            warnings.append(f"{reason}. The design is safe all the same")
        return Designed(
            problem=self.given,
            check=check,
            cost=cost,
            unrounded=cost,
            least=least,
            elastic=elastic,
            zones=zones,
            schedule=tuple(
                {"zone": self.names[i], "area": float(self.areas[i])}
                | dict(zip(LAYERS, rows[i], strict=True))
                for i in shown
            ),
            status=shortfall.status if shortfall else "optimal",
            warnings=(*warnings, *(text for text in check.warnings if "was not met" not in text)),
            plan=check.problem,
            sheets=sheets,
        )


def _shapes(plate: Plate) -> list[Any]:
    """The part of the plate that each section has."""
    layout = Layout(plate)
    left, shapes = layout.slab, []
    for region in reversed(layout.regions):
        shapes.append(left.intersection(region))
        left = left.difference(region)
    return list(shapely.transform([left, *reversed(shapes)], lambda x: x + layout.origin))


def _with_margin(strengths: Floats, prices: Floats, margin: float) -> Floats:
    """Rounded up to six digits. A zone that lies wholly under others gets the mean."""
    cost = prices @ strengths
    strengths = np.where(prices > 0, strengths, cost / prices.sum())
    floors = np.geomspace(1e-9, 1e-2, 400) * strengths.max()
    costs = np.maximum(strengths, floors[:, None]) @ prices
    floored = np.maximum(strengths, floors[costs <= cost * (1 + _FLOOR * margin)].max(initial=0.0))
    raised = floored * cost * (1 + margin) / (prices @ floored)
    return np.array([float(f"{value * (1 + 5e-6):.6g}") for value in raised])


def _require_johansen(plate: Plate) -> None:
    sections = {"section": plate.section}
    sections |= {f"regions[{i}].section": x.section for i, x in enumerate(plate.regions)}
    for key, section in sections.items():
        if type(section) is not Johansen:
            reason = f"is {section.name}, but only the strengths of johansen can be designed"
            raise InputError(f"{reason}; use that, with any sagging and hogging", key)
