"""A polygonal plate with its supports and loads."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from pydantic import model_validator
from threadpoolctl import threadpool_limits

from limitopt.core.errors import InputError, SolveError
from limitopt.core.hints import Keys, PointsLike
from limitopt.core.problem import Alternatives, variant
from limitopt.criteria.base import Criterion
from limitopt.limit.bound import Method
from limitopt.limit.bracket import WIDE, Bracket
from limitopt.limit.discretisation import Solved, solve_side
from limitopt.limit.problem import LimitProblem
from limitopt.limit.refinement import GRACE
from limitopt.limit.result import describe_bracket
from limitopt.limit.sets.sections import plate_sections
from limitopt.polygonal.analysis.dead_load import (
    DeadLoadCollapse,
    check_dead_load,
    refine_with_dead_load,
)
from limitopt.polygonal.analysis.diagnosis import (
    borders_of_overhangs,
    reasons_for_wide_gap,
    require_strength,
)
from limitopt.polygonal.analysis.discretisation import PlateMesh
from limitopt.polygonal.analysis.energy import Elasticity, elastic, halved, least_energy
from limitopt.polygonal.analysis.first_yield import first_yield
from limitopt.polygonal.analysis.reliance import LEANING, reliances
from limitopt.polygonal.input.layout import Layout
from limitopt.polygonal.input.options import PlateAnalysis
from limitopt.polygonal.input.parts import Column, PlateBeam, PlateLoad, Region
from limitopt.polygonal.input.plate import PlateInput
from limitopt.polygonal.input.sections import yield_sets
from limitopt.polygonal.output import outcome
from limitopt.polygonal.output.at_load import AtLoad
from limitopt.polygonal.output.result import PlateResult
from limitopt.solvers.registry import SOLVERS

_COMPARED_CELLS = 4
_COMPARED_FACETS = 32
_ROUGH = 3e-3  # the tolerance of a solve that only tests a restraint


class Plate(PlateInput, LimitProblem):
    """A plate of any polygonal outline, with its supports and loads.

    Use any consistent units, such as N, mm and MPa. Any part may be a dictionary of its keys.

    Parameters
    ----------
    outline : list of [x, y]
        The corners, either way round.
    edges : str or list of str
        "simple", "clamped", "free", "symmetry" or "soft": one word for all, or one for each edge.
        Edge i starts at corner i.
    section : Criterion
        The yield criterion, such as `Johansen` or `Mises`.
    loads : list of Pressure, LineLoad or PointLoad
        The load factor multiplies those that are not fixed.
    holes : list of outlines, optional
        Their edges are free.
    columns : list of Column, optional
        A bare [x, y] is a point support.
    walls : list of paths, optional
        Lines that hold the deflection. The plate is continuous over them.
    beams : list of PlateBeam, optional
        Beams that bend with the plate.
    hold_down : bool or list of str, default True
        Whether the supports can pull; or those that can, such as ["edges[0]", "columns"].
    regions : list of Region, optional
        Parts with another section.
    analysis : dict, optional
        How to solve it: `gap` (0.01), `n`, `max_elements`, `time_limit`, `solver`, `facets`,
        `degree`, `scheme`, `at` and `poisson_ratio`. Each is also an option of `solve`.

    Examples
    --------
    A simply supported square slab of side L collapses under a pressure of 24 m/L^2.

    >>> import limitopt as lo
    >>> plate = lo.Plate(
    ...     outline=[[0, 0], [5, 0], [5, 5], [0, 5]],  # m
    ...     edges="simple",
    ...     section=lo.Johansen(sagging=25, hogging=25),  # kNm/m
    ...     loads=[lo.Pressure(value=10)],  # kN/m2
    ... )
    >>> result = lo.solve(plate, n=2)
    >>> round(result.lower, 2), round(result.upper, 2)
    (2.4, 2.4)
    """

    _preference: ClassVar[tuple[str, ...]] = ("schur", "clarabel", "ipopt")

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            outline: PointsLike,
            edges: str | Sequence[str],
            section: Criterion | Keys,
            loads: Sequence[PlateLoad | Keys],
            holes: PointsLike = (),
            columns: Sequence[Column | Keys] | PointsLike = (),
            walls: PointsLike = (),
            beams: Sequence[PlateBeam | Keys] = (),
            hold_down: bool | Sequence[str] = True,
            regions: Sequence[Region | Keys] = (),
            analysis: PlateAnalysis | Keys = ...,
            kind: str = "plate",
        ) -> None: ...

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        Layout(self).check()
        return self

    def solve(self) -> PlateResult:
        return self._solve(lambda _: False)

    def _solve(self, enough: Callable[[Bracket], bool]) -> PlateResult:
        """Refine to the gap, or until the bracket is enough for the caller."""
        start = time.perf_counter()
        method, factor, at_load = self._method(start), self.analysis.at, None
        # The vectors are too short for BLAS's threads, which would crowd the two bounds' cores.
        with threadpool_limits(1), self._refusing_collapse(start):
            mesh = self._discretise()
            if factor == 0 and not mesh.total_loads[1]:
                raise InputError(
                    "leaves no load on the plate; give a positive factor", "analysis.at"
                )
            if self.analysis.scheme == "elastic":
                return self._solve_elastic(mesh, method, start)
            bracket = refine_with_dead_load(mesh, self.analysis, method, enough)
            if bracket.lower:
                bracket.warnings += self._reliance(bracket.lower, method)
            if factor is not None:
                at_load = self._at_load(bracket, factor)
        return self._result(bracket, start, at_load)

    def alternatives(self) -> Alternatives:
        """Each solver on one coarse mesh, to tell them apart; then refinement, and first yield."""
        natures = {yield_set.nature for yield_set in yield_sets(self)}
        n, cases = self.analysis.n or _COMPARED_CELLS, {}
        for name in dict.fromkeys(["clarabel", "ipopt", *SOLVERS]):
            if natures <= set(SOLVERS[name].natures):
                cases[f"{name}, n = {n}"] = variant(solver=name, n=n, facets=None, scheme="bounds")
            elif name == "highs":
                facets = self.analysis.facets or _COMPARED_FACETS
                cases[f"{name}, n = {n}, {facets} facets"] = variant(
                    solver=name, n=n, facets=facets, scheme="bounds"
                )
        if not self.analysis.n:
            cases["refined"] = variant(scheme="bounds")
        return cases | {"elastic, first yield": variant(scheme="elastic")}

    def refinements(self) -> tuple[str, Sequence[int]]:
        return "n", (2, 4, 8, 16)

    def _discretise(self) -> PlateMesh:
        layout = Layout(self)
        sections = plate_sections(yield_sets(self), self.analysis.facets, layout.size)
        mesh = PlateMesh.first(layout, sections, self.analysis)
        if not mesh.total_loads[0]:
            raise InputError("the live loads cancel or stand on the supports; move one", "loads")
        require_strength(mesh)
        if borders := borders_of_overhangs(mesh):
            layout.lines += borders
            mesh = PlateMesh.first(layout, sections, self.analysis)
        return mesh

    @property
    def _elasticity(self) -> Elasticity:
        stiffness = np.array([1.0, *(region.stiffness for region in self.regions)])
        return Elasticity(stiffness, self.analysis.poisson_ratio)

    def _at_load(self, bracket: Bracket, factor: float) -> AtLoad:
        """The safe field of least energy, on the mesh of the lower bound."""
        lower, upper = bracket.loads
        if not bracket.lower or factor > (lower or 0.0) * (1 - 1e-4):
            cure = "lower it" if factor > (upper or math.inf) else "lower it, or narrow the gap"
            raise SolveError(
                f"the plate is not shown to carry a load factor of {factor:g}, since its collapse "
                f"load is {describe_bracket(lower, upper)}; {cure}",
                "infeasible",
            )
        mesh = bracket.lower.discretisation
        mesh = mesh if self.analysis.n else halved(mesh)
        found = least_energy(mesh, factor, self._elasticity, Method(preference=self._preference))
        return outcome.at_load(self, *found, is_safe=True)

    def _elastic(self, mesh: PlateMesh, factor: float) -> AtLoad:
        """The elastic field, which may exceed the criterion."""
        found = elastic(mesh, factor, self._elasticity, Method(preference=self._preference))
        return outcome.at_load(self, *found, is_safe=False)

    def _solve_elastic(self, mesh: PlateMesh, method: Method, start: float) -> PlateResult:
        found, cautions = first_yield(mesh, self._elasticity, method, not self.analysis.n)
        (mesh, bound), factor = found, self.analysis.at
        return PlateResult(
            problem=self,
            status="optimal",
            warnings=[*self._cautions(mesh), *cautions],
            load_factor=bound.load_factor,
            elements=mesh.elements,
            shear_share=bound.shear_share,
            field=outcome.field(*found),
            reactions=outcome.reactions(*found),
            at_load=None if factor is None else self._elastic(mesh, factor),
            seconds=time.perf_counter() - start,
        )

    def _reliance(self, lower: Solved, method: Method) -> list[str]:
        """A warning for each restraint without which a rough mechanism needs much less load."""
        found, cells = [], min(self.analysis.n or _COMPARED_CELLS, _COMPARED_CELLS)
        for reliance in reliances(self, lower):
            deadline = max(method.deadline, time.perf_counter() + GRACE)
            rough = method._replace(solver="auto", deadline=deadline, tolerance=_ROUGH)
            try:
                freed = self.replace(**reliance.without).with_analysis(n=cells, degree=2)
                upper = solve_side(freed._discretise(), "upper", rough).bound.load_factor
            except InputError:
                found.append(reliance.caution("it collapses"))
            except SolveError:
                found.append(reliance.caution("it may carry less", sure=False))
            else:
                if upper < LEANING * lower.bound.load_factor:
                    outcome = f"its load factor is at most {1.005 * upper:.3g}"
                    found.append(reliance.caution(outcome))
        return found

    def _cautions(self, mesh: PlateMesh) -> list[str]:
        sections = (self.section, *(region.section for region in self.regions))
        notes = [text for section in sections for text in section.cautions()]
        return list(dict.fromkeys([*notes, *Layout(self).cautions(), *mesh.cautions]))

    def _check_dead_load(self, mesh: PlateMesh, method: Method) -> None:
        with self._refusing_collapse(time.perf_counter()):
            check_dead_load(mesh, self.analysis.replace(n=None), method)

    @contextmanager
    def _refusing_collapse(self, start: float) -> Iterator[None]:
        try:
            yield
        except DeadLoadCollapse as collapse:
            loads = [load.replace(fixed=False) for load in self.loads if load.fixed]
            result = self.replace(loads=loads)._result(collapse.args[0], start)
            error = InputError(
                f"the fixed loads alone cause collapse: the plate carries at most "
                f"{result.upper:.1%} of them; strengthen it, or make them live to find its limit",
                "loads",
            )
            error.drawing = result.plot_collapse
            raise error from None

    def _result(self, bracket: Bracket, start: float, at_load: AtLoad | None = None) -> PlateResult:
        notes = self._cautions(next(best[0] for best in (bracket.lower, bracket.upper) if best))
        lower, upper = bracket.loads
        if bracket.lower and upper and upper > (lower or 0) * (1 + max(self.analysis.gap, WIDE)):
            notes += reasons_for_wide_gap(bracket.lower.discretisation)
        values = bracket.figures(self.analysis, list(dict.fromkeys(notes)))
        if bracket.lower:
            values["field"] = outcome.field(*bracket.lower)
            values["reactions"] = outcome.reactions(*bracket.lower)
        if bracket.upper:
            values["mechanism"] = outcome.mechanism(*bracket.upper)
        return PlateResult(
            problem=self, at_load=at_load, seconds=time.perf_counter() - start, **values
        )
