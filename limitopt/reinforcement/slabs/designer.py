"""Design a slab: least steel, real bars, and a fresh solve, until that solve passes."""

import math
import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.core.errors import InputError, SolveError
from limitopt.core.progress import log
from limitopt.limit.bound import Method
from limitopt.polygonal.analysis.discretisation import PlateMesh
from limitopt.polygonal.output.fields import Reaction
from limitopt.polygonal.problem import Plate
from limitopt.reinforcement.case import first_meshes
from limitopt.reinforcement.designer import Designer, require_bounds
from limitopt.reinforcement.elastic import elastic_field, elastic_strengths, require_strong_beams
from limitopt.reinforcement.options import DesignOptions
from limitopt.reinforcement.record import Designed
from limitopt.reinforcement.search import Search, safe_design
from limitopt.reinforcement.slabs import schedule
from limitopt.reinforcement.slabs.rounding import choose_bars, strengths_of, weight_of
from limitopt.reinforcement.slabs.shear import Shear
from limitopt.reinforcement.slabs.steel import slab_layers
from limitopt.reinforcement.slabs.zoning import BASE, Mat, Zoning
from limitopt.slab.analysis.arrangements import arrangements
from limitopt.slab.analysis.checking import code_checks
from limitopt.slab.analysis.design_load import DesignLoad
from limitopt.slab.analysis.search import COARSE_GAP
from limitopt.slab.input.bars import Bars
from limitopt.slab.input.factored import Arrangement, factored_loads
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.options import GAP
from limitopt.slab.output.result import SlabResult
from limitopt.slab.problem import Slab

_LARGE = 150  # triangles, above which a coarse gap will do: real bars come in steps as coarse
_AT_FIRST = 10  # load cases; any other joins them if the fresh solve finds it too heavy
_JOINING = 4
_TRIES = 8
_MOST_MARGIN = 2.0
_SPARE = 0.98  # of the mesh's strength: the solver stops a little above a limit
_SPREAD = 2.0  # thicknesses: the radius within which elastic peaks are averaged


class SlabDesigner(Designer):
    def __init__(self, slab: Slab, options: DesignOptions) -> None:
        require_bounds(slab.analysis)
        self.given, self.options, self.zoning = slab, options, Zoning(slab, options)
        floor = self.zoning.floor
        floor.require_bars()
        self.arrangements = arrangements(floor)
        self.cases = [floor.plate(factored_loads(floor, each)) for each in self.arrangements]
        self.joined: list[Plate] = []
        """The cases that fresh solves have added to the first ones."""
        self.layers, self.widest = slab_layers(self.zoning)
        self.minimum = self.layers.least
        """Minimum steel, or the fixed bars, whatever the limit on redistribution."""
        self.is_fixed = self.widest.least == self.widest.most
        self.required = np.zeros(len(self.minimum))
        """The strengths that redistribution must leave. No fresh solve looks at these."""
        if options.redistribution is not None:
            self._limit_redistribution(options.redistribution)

    @cached_property
    def _elastic_states(self) -> list[DesignLoad]:
        return self._elastic_under(self.arrangements)

    @cached_property
    def _all_elastic_states(self) -> list[DesignLoad]:
        """With the load on adjacent bays too, which gives the supports their largest moments."""
        known = {each.name for each in self.arrangements}
        more = [x for x in arrangements(self.zoning.floor, for_shear=True) if x.name not in known]
        return self._elastic_states + self._elastic_under(more)

    def _elastic_under(self, chosen: list[Arrangement]) -> list[DesignLoad]:
        floor, states = self.zoning.floor, []
        for arrangement in chosen:
            log.info("the elastic moments of %s", arrangement.name)
            try:
                found = elastic_field(floor.plate(factored_loads(floor, arrangement)))
            except InputError as error:
                if "stand on the supports" in error.reason:  # it has no moments
                    continue
                raise floor.own_error(error) from None
            forces = {column.name: 0.0 for column in floor.columns}
            for reaction in found.reactions:
                name = floor.support_name(reaction.support)
                forces[name] = forces.get(name, 0.0) + reaction.force
            reactions = [Reaction(support=name, force=force) for name, force in forces.items()]
            states.append(DesignLoad(arrangement, found.replace(reactions=reactions)))
        return states

    def _elastic_strengths(self) -> Floats:
        """Those of a Wood-Armer design."""
        fields = [state.field for state in self._all_elastic_states]
        fields += [elastic_field(case).field for case in self.joined]
        return elastic_strengths(fields, self.layers, _SPREAD * self.given.thickness / 1000)

    def _foreseen_shear(self) -> Shear:
        """Begun from the columns' elastic forces, which spares a fresh solve, or a vain search."""
        shear, floor = Shear(self.zoning), self.zoning.floor
        if floor.columns and not self.options.links:
            shear.foresee(code_checks(floor, self._elastic_states))
        return shear

    def meshes(self) -> list[PlateMesh]:
        try:
            return first_meshes(self._first_cases)
        except InputError as error:
            raise self.zoning.floor.own_error(error) from None

    def method(self, start: float) -> Method:
        return self.cases[0]._method(start)

    def design(self) -> Designed:
        shear, search = self._foreseen_shear(), Search(self.layers, self.meshes())
        self._run(search)
        return self._proven(search.strengths, self.required, shear, search)

    def finish(self, strengths: Floats) -> Designed:
        return self._proven(strengths, strengths, self._foreseen_shear(), None)

    @property
    def _first_cases(self) -> list[Plate]:
        return self.cases[:: math.ceil(len(self.cases) / _AT_FIRST)]

    def _limit_redistribution(self, share: float) -> None:
        """Layers that the user fixed stay as they are."""
        self.required = (1 - share) * self._elastic_strengths() * ~self.is_fixed
        kept = self.layers.amounts(self.required)
        if (over := kept > self.layers.most).any():
            raise self._too_thin(over, f"keep {1 - share:.0%} of the elastic moments")
        self.layers, self.widest = (
            replace(each, least=np.maximum(each.least, kept)) for each in (self.layers, self.widest)
        )

    def _run(self, search: Search) -> None:
        is_large = sum(mesh.elements for mesh in search.meshes) > _LARGE
        gap = self.given.analysis.gap or (COARSE_GAP if is_large else GAP)
        search.run(gap, self.cases[0].analysis, self.method(time.perf_counter()))
        if math.isinf(search.least_for(self.widest)):
            raise self._too_thin(self._overloaded(search.excess), "carry the loads")

    def _proven(
        self, strengths: Floats, required: Floats, shear: Shear, search: Search | None
    ) -> Designed:
        """Each fresh solve that fails asks for more: a load case, a margin, or bars for shear.

        The bars may fall short of `strengths` if that solve passes, but never of `required`.
        """
        margin, tried = 1.0, list[SlabResult]()
        while len(tried) < _TRIES:
            bars = self._bars(margin * strengths, shear)
            if search and margin == 1:
                bars = self._lighter(bars, shear, search)
            self._require(bars, required)
            model = self.zoning.model(bars, shear.zones(bars))
            if tried and model == tried[-1].problem:
                if tried[-1].lower >= 1 or margin > _MOST_MARGIN:
                    break
                margin *= 1.03  # the last rise was lost in the rounding
                continue
            log.info("solving the designed slab afresh")
            tried.append(check := model._solve(survives_interrupt=False))
            failing = shear.failing(check.records)
            if check.lower >= 1 and not failing:
                return self._record(check, bars, strengths, search)
            shear.add(failing, bars, is_sure=check.lower >= 1)
            if check.lower >= 1:
                continue
            weak = sorted(check.plates, key=lambda plate: plate.lower or 0)[:_JOINING]
            known = [case.loads for case in (*self._first_cases, *self.joined)]
            new = [x.problem.loads for x in weak if (x.lower or 0) < 1]
            new = [loads for loads in new if loads not in known]
            if search and new:
                plates = [self.zoning.floor.plate(loads) for loads in new]
                self.joined += plates
                search.add(first_meshes(plates))
                self._run(search)
                strengths, margin = search.strengths, 1.01 * margin
            elif len(tried) > 2 and check.lower < 1.002 * tried[-2].lower:
                break
            else:
                margin *= 1.01 / max(check.lower, 0.5)
        check, excess = tried[-1], self.layers.excess(margin * strengths)
        if check.lower >= 1 and len(tried) < _TRIES:
            raise shear.refusal(shear.failing(check.records))
        if check.lower < 1 and not self.layers.excess(strengths)[~self.is_fixed].any():
            self._require(bars, strengths)
        if check.lower < 1 and excess.any():
            raise self._too_thin(self._overloaded(excess), "be proven safe", "no design was found")
        raise SolveError(
            f"none of {len(tried)} designs passed its fresh solve (the last: {check.title()}); "
            "thicken the slab, or raise max_elements or time_limit",
            "inaccurate",
        )

    def _bars(self, strengths: Floats, shear: Shear) -> dict[Mat, Bars]:
        return choose_bars(self.zoning, strengths[self.layers.of_zone], shear.areas)

    def _require(self, bars: dict[Mat, Bars], strengths: Floats) -> None:
        """Refuse bars that fall short of these strengths, unless the user fixed them."""
        numbers, used = self.layers.of_zone, [bool(x.shape.area) for x in self.zoning.places]
        lacking = strengths_of(self.zoning, bars) < (1 - 1e-6) * strengths[numbers]
        short = np.isin(np.arange(len(strengths)), numbers[used][lacking[used]]) & ~self.is_fixed
        if short.any():
            zones = [f"{zone} ({layers})" for zone, layers in self._by_zone(short).items()]
            raise SolveError(
                "no design was found: none of the listed bars are both ductile and strong enough "
                f"for {_listed(zones)}; add diameters or spacings, add a zone for extra bars, or "
                "thicken the slab",
                "infeasible",
            )

    def _lighter(self, bars: dict[Mat, Bars], shear: Shear, search: Search) -> dict[Mat, Bars]:
        """The mesh was rounded up, so design once more: its surplus may save extra bars."""
        layers, zoning = self.layers, self.zoning
        mesh = {mat: own for mat, own in bars.items() if mat.owner == BASE}
        if all(own == mesh[mat._replace(owner=BASE)] for mat, own in bars.items()):
            return bars
        given = np.full(len(layers.prices), np.inf)
        np.minimum.at(given, layers.of_zone, strengths_of(zoning, mesh))
        least = layers.amounts(_SPARE * given).clip(layers.least, layers.most)
        method = self.method(time.perf_counter())._replace(tolerance=2e-3)
        try:
            found = safe_design(search.meshes, replace(layers, least=least), method).strengths
        except SolveError:
            return bars
        return min(bars, self._bars(found, shear), key=lambda x: weight_of(zoning, x))

    def _overloaded(self, excess: Floats) -> np.ndarray:
        excess = excess * (self.layers.prices > 0)
        return excess >= 0.2 * excess.max()

    def _too_thin(
        self, layers: np.ndarray, aim: str, opening: str = "no design exists"
    ) -> SolveError:
        cures = {False: "needs a thicker slab", True: "needs more than its fixed bars"}
        parts = [
            f"{zone} {cure} ({own})"
            for fixed, cure in cures.items()
            for zone, own in self._by_zone(layers & (self.is_fixed == fixed)).items()
        ]
        return SolveError(f"{opening}: to {aim} with ductile steel, {_listed(parts)}", "infeasible")

    def _by_zone(self, layers: np.ndarray) -> dict[str, str]:
        """The names of some layers, under those of their zones."""
        zones: dict[str, list[str]] = {}
        for index in np.flatnonzero(layers).tolist():
            zone, layer = self.layers.names[index]
            zones.setdefault(zone, []).append(layer.replace("_", " "))
        return {zone: ", ".join(own) for zone, own in zones.items()}

    def _record(
        self, check: SlabResult, bars: dict[Mat, Bars], strengths: Floats, search: Search | None
    ) -> Designed:
        floor, layers = Floor(check.problem), self.layers
        cost, warnings = schedule.weight(floor), [*self.zoning.warnings, *check.warnings]
        if search and search.shortfall:
            warnings.append(f"the steel may be far from least, since {search.shortfall}")
        if places := [x.place for x in check.records if x.face and x.verdict != "pass"]:
            listed = ", ".join(dict.fromkeys(places))
            warnings.append(f"shear reinforcement is needed, and is not designed here, at {listed}")
        if points := _points_left_to_links(check):
            warnings.append(
                f"links may not be enough at {_listed(points)}, since a point has no face to check "
                "for crushing; give the load as a pressure on its area"
            )
        elastic, areas = None, np.where(self.is_fixed, self.minimum, layers.amounts(strengths))
        try:
            require_strong_beams(self.cases[0], [x.found for x in self._all_elastic_states])
            needed = layers.amounts(self._elastic_strengths())
            elastic = float(layers.prices @ np.maximum(needed, self.minimum))
        except SolveError as error:
            warnings.append(f"there is no elastic design to compare with, since {error}")
        return Designed(
            problem=self.given,
            check=check,
            cost=cost,
            unrounded=float(layers.prices @ areas),
            least=search.least_for(self.widest) if search else None,
            elastic=elastic,
            punching_steel=max(round(cost - weight_of(self.zoning, bars), 6), 0.0),
            zones=tuple(schedule.zones(floor)),
            schedule=tuple(schedule.schedule(floor)),
            status=search.shortfall.status if search and search.shortfall else "optimal",
            warnings=tuple(warnings),
            plan=check.plates[0].problem,
            sheets=tuple(schedule.sheets(floor)),
        )


def _points_left_to_links(check: SlabResult) -> list[str]:
    """The loads that fail in punching, and have no check of crushing."""
    own = [x for x in check.records if x.name == "punching" and x.place.startswith("loads[")]
    faced = {x.place for x in own if not x.face}
    return list(dict.fromkeys(x.place for x in own if x.verdict == "fail" and x.place not in faced))


def _listed(parts: list[str]) -> str:
    return "; ".join(parts[:6]) + f"; and {len(parts) - 6} more" * (len(parts) > 6)
