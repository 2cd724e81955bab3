"""One arrangement of the loads, whose bracket is narrowed only as far as it matters."""

import math
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

from limitopt.core.errors import InputError, SolveError
from limitopt.core.progress import log
from limitopt.limit.bound import Bound
from limitopt.limit.bracket import Bracket
from limitopt.limit.discretisation import Solved
from limitopt.limit.programme import Side
from limitopt.limit.refinement import INTERRUPTED, refine_to_gap
from limitopt.limit.result import Round
from limitopt.polygonal.output import outcome
from limitopt.polygonal.output.fields import PlateMechanism
from limitopt.slab.input.factored import Arrangement, factored_loads
from limitopt.slab.input.floor import Floor

LARGE = 400  # triangles
_HUGE = 3000  # triangles, from which memory and the time of one more solve count
_SIDES: tuple[Side, Side] = ("upper", "lower")


class Trial:
    def __init__(self, floor: Floor, arrangement: Arrangement, start: float) -> None:
        self.floor, self.arrangement = floor, arrangement
        self.bracket, self.seconds = Bracket(), 0.0
        self._first = Bracket()
        self.is_unstable = False
        """It tips over, or folds, under any part of these loads."""
        with self.named_errors():
            self.plate = floor.plate(factored_loads(floor, arrangement))
            self.mesh = self.plate._discretise()
        self.method = self.plate._method(start)
        self._degrees = self.mesh.degree, self.mesh.upper_degree
        # Most arrangements need only a first mesh. If it is large, one degree less costs a third.
        given = floor.slab.analysis
        if self.mesh.elements >= LARGE and given.degree is None and given.n is None:
            self.mesh = replace(self.mesh, degree=2, upper_degree=3)

    @property
    def lower(self) -> float:
        return self.bracket.loads[0] or 0.0

    @property
    def upper(self) -> float:
        upper = self.bracket.loads[1]
        return math.inf if upper is None else max(upper, 0.0)

    @property
    def has_ended(self) -> bool:
        """Whether a limit, or the solver, keeps it from being refined further."""
        return self.bracket.status != "optimal" or self.plate.analysis.n is not None

    @property
    def mechanism(self) -> PlateMechanism:
        assert self.bracket.upper
        mechanism = outcome.mechanism(*self.bracket.upper)
        self.release()
        return mechanism

    def refine(self, gap: float, enough: Callable[[], bool]) -> None:
        """Go on from the last mesh, until the bracket is within the gap or is good `enough`."""
        log.info("%s", self.arrangement.name)
        start, analysis = time.perf_counter(), self.plate.analysis.replace(gap=gap)

        def absorbed(latest: Bracket) -> bool:
            self._absorb(latest)
            return self.bracket.upper is not None and enough()

        with self.named_errors():
            if len(bounds := self._last_bounds()) == len(_SIDES):
                finer = self.mesh.refined(bounds, analysis, self.method)
                self.mesh = finer if finer.elements <= analysis.max_elements else self.mesh
            if self.bracket.history:
                self.mesh = replace(
                    self.mesh, degree=self._degrees[0], upper_degree=self._degrees[1]
                )
            try:
                latest, self.mesh = refine_to_gap(self.mesh, analysis, self.method, absorbed)
            except InputError as error:
                if "collapses under any load" not in error.reason:
                    raise
                latest = self._unstable()
            except (SolveError, KeyboardInterrupt) as error:
                if not self.bracket.history:
                    raise
                cause = str(error) or INTERRUPTED
                latest = Bracket(status=getattr(error, "status", "stopped"), cause=cause)
        self._absorb(latest)
        self.bracket.status, self.bracket.cause = latest.status, latest.cause
        self.bracket.solver_seconds += latest.solver_seconds
        self.bracket.warnings += [text for text in latest.warnings if "was not met" not in text]
        self.release()
        self._first = self._first if self._first.lower else Bracket(self.bracket.lower)
        self.seconds += time.perf_counter() - start

    def carrying(self, factor: float) -> Bracket:
        """A bracket whose mesh carries a factor: of a huge slab the first, if that has room."""
        is_huge = self.mesh.elements > _HUGE
        return (
            self._first if is_huge and 0.97 * (self._first.loads[0] or 0) > factor else self.bracket
        )

    def release(self) -> None:
        """Let go of a huge mesh's matrices. A copy of it builds them again if they are needed."""
        if self.mesh.elements > _HUGE:
            self.mesh = replace(self.mesh)
            for bracket, side in product((self.bracket, self._first), _SIDES):
                if solved := getattr(bracket, side):
                    setattr(bracket, side, Solved(replace(solved.discretisation), solved.bound))

    @contextmanager
    def named_errors(self) -> Iterator[None]:
        """Say which arrangement an error belongs to, in the slab's own words."""
        try:
            yield
        except InputError as error:
            key = "loads" if error.key.startswith("loads") else self.floor.in_own_words(error.key)
            reason = f"under {self.arrangement.name}, {self.in_own_words(error.reason)}"
            raise InputError(reason, key) from None
        except SolveError as error:
            reason = f"under {self.arrangement.name}, {self.in_own_words(error.reason)}"
            raise SolveError(reason, error.status) from None

    def in_own_words(self, message: str) -> str:
        # The plate's loads are not numbered as the slab's are.
        return self.floor.in_own_words(re.sub(r"\bloads\[\d+\]", "a load", message))

    def _unstable(self) -> Bracket:
        """Its mechanism. There is no safe field but that of no load."""
        self.is_unstable, bracket = True, Bracket()
        bracket.add("upper", self.mesh, self.mesh.solve(self.mesh.programme("upper"), self.method))
        bracket.history = [Round(elements=self.mesh.elements, lower=None, upper=bracket.loads[1])]
        return bracket

    def _last_bounds(self) -> dict[Side, Bound]:
        """The best bounds that come from the present mesh."""
        best = {side: getattr(self.bracket, side) for side in _SIDES}
        return {
            s: x.bound for s, x in best.items() if x and x.discretisation.mesh is self.mesh.mesh
        }

    def _absorb(self, latest: Bracket) -> None:
        bracket, seconds = self.bracket, self.bracket.solver_seconds
        for side in _SIDES:
            if solved := getattr(latest, side):
                bracket.add(side, *solved)
        bracket.solver_seconds = seconds
        if latest.history:
            lower, upper = bracket.loads
            now = Round(elements=latest.history[-1].elements, lower=lower, upper=upper)
            bracket.history += [now] if [now] != bracket.history[-1:] else []
