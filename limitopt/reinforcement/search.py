"""Refine the mesh of each load case until a safe design costs little more than any design must."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.core.errors import SolveError
from limitopt.core.progress import log
from limitopt.limit.bound import Bound, Method
from limitopt.polygonal.analysis.discretisation import PlateMesh
from limitopt.polygonal.input.options import PlateAnalysis
from limitopt.reinforcement.case import Case, Mechanism, with_unit
from limitopt.reinforcement.layers import Layers
from limitopt.reinforcement.programme import Answer, solve

_IDLE = 0.01  # of the weight of all cases: one with less does not shape the design
_PATIENCE = 4  # meshes that must close a fifth of the gap


class Safe(NamedTuple):
    """Strengths that carry every case, with its weight and its field."""

    strengths: Floats
    weights: Floats
    fields: Sequence[Bound]


class Least(NamedTuple):
    """Any safe design has `rotations` @ its strengths >= `work`."""

    rotations: Floats
    work: float
    strengths: Floats
    """Those of the upper programme, which need not be safe."""
    mechanisms: Sequence[Mechanism]


@dataclass
class Search:
    """The cheapest safe strengths so far, and the highest cost that no design can beat."""

    layers: Layers
    meshes: list[PlateMesh]
    unit: float = 0.0
    """The size of the moments."""
    strengths: Floats = field(default_factory=lambda: np.empty(0))
    cost: float = math.inf
    least: float = 0.0
    excess: Floats = field(default_factory=lambda: np.empty(0))
    """The strength beyond each layer's limit that the last mechanisms ask for."""
    shortfall: SolveError | None = None
    """Why the gap was not met."""
    limits: list[tuple[Floats, float]] = field(default_factory=list)
    """The work equations so far."""

    @property
    def gap(self) -> float:
        return self.cost / self.least - 1 if self.least > 0 else math.inf

    def least_for(self, layers: Layers) -> float:
        """The same bound, for layers with other limits. Minimum steel needs no mechanism."""
        costs = [layers.least_cost(*limit) for limit in self.limits]
        return max([float(layers.prices @ layers.least), *costs])

    def add(self, meshes: Sequence[PlateMesh]) -> None:
        """More load cases, which the safe strengths so far need not carry."""
        self.meshes += meshes
        self.cost = math.inf

    def run(self, gap: float, analysis: PlateAnalysis, method: Method) -> None:
        """Refine unless `n` is fixed. Once there is a safe design, no failure loses it."""
        gaps: list[float] = []
        self.unit = self.unit or first_unit(self.meshes, self.layers)
        self.least, self.shortfall = self.least_for(self.layers), None
        try:
            while True:
                tolerance = 1e-6 if analysis.n else min(2e-3, max(gap / 20, self.gap / 50))
                now = method._replace(tolerance=min(tolerance, 2e-3 if gaps else gap / 10))
                bounds = self._solve(now)
                elements = max(mesh.elements for mesh in self.meshes)
                log.info("%d elements: cost %.6g, least %.6g", elements, self.cost, self.least)
                if analysis.n or self.gap <= gap:
                    return
                gaps.append(self.gap)
                if self.gap > 0.8 * min(gaps[:-_PATIENCE], default=math.inf):
                    raise SolveError("refining no longer helps", "inaccurate")
                self._refine(bounds, analysis.replace(gap=gap), now)
        except SolveError as error:
            if self.gap <= gap:  # where minimum steel carries the loads, there is no mechanism
                return
            late = error.status == "stopped" and time.perf_counter() > method.deadline
            self.shortfall = SolveError("time_limit was reached") if late else error
            if error.status == "infeasible":
                reason = "the loads tip it off supports that only push, whatever its steel"
                cure = "add a support, or hold one down"
                raise SolveError(f"no design exists: {reason}; {cure}", "infeasible") from None
            if math.isinf(self.cost):
                raise self.shortfall from None

    def _solve(self, method: Method) -> dict[int, tuple[Bound, Bound]]:
        """Both sides on the present meshes. Returns the bounds of the cases that matter."""
        self.meshes = [with_unit(mesh, self.unit) for mesh in self.meshes]
        safe = safe_design(self.meshes, self.layers, method)
        if (cost := self.layers.cost(safe.strengths)) < self.cost:
            self.cost, self.strengths = cost, safe.strengths
        self.unit = max(float(safe.strengths.max()) / 2, 1e-3 * self.unit)
        active = np.flatnonzero(safe.weights >= _IDLE * safe.weights.sum()).tolist()
        least = least_cost([self.meshes[i] for i in active], self.layers, safe.strengths, method)
        self.limits.append((least.rotations, least.work))
        self.least, self.excess = self.least_for(self.layers), self.layers.excess(least.strengths)
        pairs = zip(active, least.mechanisms, strict=True)
        return {i: (safe.fields[i], mechanism.bound) for i, mechanism in pairs}

    def _refine(
        self, bounds: dict[int, tuple[Bound, Bound]], analysis: PlateAnalysis, method: Method
    ) -> None:
        before, ratio = list(self.meshes), 1 + min(self.gap, 1.0)
        for i, (lower, upper) in bounds.items():
            upper = replace(upper, optimum=ratio, load_factor=ratio)
            self.meshes[i] = before[i].refined({"lower": lower, "upper": upper}, analysis, method)
        if all(old is new for old, new in zip(before, self.meshes, strict=True)):
            raise SolveError(f"max_elements ({analysis.max_elements}) was reached")


def first_unit(meshes: Sequence[PlateMesh], layers: Layers) -> float:
    """A guess at the size of the moments. A simple square needs a 24th of its whole load."""
    load = max(mesh.total_loads.sum() for mesh in meshes)
    return float(min(load / 24, layers.strengths(layers.most).max() / 2))


def safe_design(meshes: Sequence[PlateMesh], layers: Layers, method: Method) -> Safe:
    cases = [Case(mesh, "lower", layers) for mesh in meshes]

    def check(answer: Answer) -> Safe:
        pairs = zip(cases, answer.solutions, strict=True)
        found = [case.safe_field(solution, answer.strengths) for case, solution in pairs]
        strengths, weights, fields = zip(*found, strict=True)
        return Safe(np.max(strengths, axis=0), np.array(weights), fields)

    return solve(cases, method, check)


def least_cost(meshes: Sequence[PlateMesh], layers: Layers, safe: Floats, method: Method) -> Least:
    """Each mechanism limits the strengths, and so does any weighted sum of those limits."""
    cases = [Case(mesh, "upper", layers) for mesh in meshes]

    def check(answer: Answer) -> Least:
        parts = zip(cases, answer.solutions, answer.multipliers, strict=True)
        found = [case.mechanism(solution, cones, safe) for case, solution, cones in parts]
        rotations = np.sum([each.weight * each.rotations for each in found], axis=0)
        work = sum(each.weight * each.work for each in found)
        return Least(rotations, work, answer.strengths, found)

    return solve(cases, method, check)
