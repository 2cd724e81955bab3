"""Push a member step by step until it fails. Any `Model` will do."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from limitopt.core.errors import InputError, SolveError
from limitopt.core.progress import log
from limitopt.members.analysis.diagonal_cracks import DiagonalCracks
from limitopt.members.analysis.fem.structure import Stage
from limitopt.members.analysis.load_curve import LoadCurve
from limitopt.members.analysis.model import Equilibrium, Model, NoEquilibrium, Observation
from limitopt.members.input.beam import BeamInput
from limitopt.members.input.member import Member
from limitopt.members.input.reinforcement import Bar

STEPS_TO_CRACKING = 5
STEP_GROWTH = 0.02  # of the displacement so far
FIXED_LOAD_STEPS = 10
MAX_HALVINGS = 3
MAX_STEPS = 5000
FAILURES = ("load fell", "plateau", "crushing", "diagonal crack")
# Each of Ohtsuki's cracks sheds its whole stress at once, so his curves dip without failing.
DEFAULT_DROP = {"crack-band": 0.2, "ohtsuki": 0.5}


class Loading:
    """`steps` yields each accepted equilibrium. Then `ending` says why there are no more."""

    def __init__(self, model: Model, member: Member) -> None:
        analysis, structure = member.analysis, model.structure
        self.step, self.span = analysis.step, member.span
        self.max_displacement = analysis.max_displacement or member.span / 20
        drop = analysis.drop or DEFAULT_DROP[analysis.model]
        self._use(model)
        reinforced = any(isinstance(steel, Bar) for steel, _ in structure.steels())
        self.ending, self.reason, self.iterations = "", "", 0
        # A `drop` of the user's takes the place of what tests say about arches.
        self._by_span = analysis.drop is None
        self._cracks: DiagonalCracks | None = None
        if isinstance(member, BeamInput) and analysis.model == "crack-band":
            self._cracks = DiagonalCracks(member)
        self.path = LoadCurve(self._cracking_displacement(), drop, reinforced)
        self._origin = self._careful_until = 0.0
        self._first: Equilibrium | None = None
        reach = min(self.max_displacement, 10 * self.path.cracking_displacement)
        if self.step is not None and self.step * MAX_STEPS < reach:
            raise InputError(
                f"would take over the limit of {MAX_STEPS} steps; leave it out, or make it "
                f"about {self.automatic_step(0):.2g}",
                "analysis.step",
            )

    @property
    def failed(self) -> bool:
        """Whether the run ended because the member failed."""
        return self.ending in FAILURES

    @property
    def peak(self) -> float | None:
        """The highest load factor, if the run has shown it to be a peak."""
        return self.path.peak if self.failed or self.path.has_fallen(self.path.drop / 2) else None

    def automatic_step(self, displacement: float) -> float:
        # One step ends just short of the first crack, which may be the peak of a brittle member.
        least = 0.999 * self.path.cracking_displacement / STEPS_TO_CRACKING
        return max(least, STEP_GROWTH * displacement)

    def branch(self, model: Model, step: int, first: Equilibrium) -> "Loading":
        """A loading that shares this path up to `step`, and goes on from `first` with `model`."""
        other = copy(self)
        other._use(model)
        other.path, other._first = self.path.up_to(step), first
        other.ending, other.reason, other.iterations, other._careful_until = "", "", 0, 0.0
        return other

    def steps(self) -> Iterator[tuple[Equilibrium, Observation]]:
        if (point := self._first) is None:
            point = self._under_fixed_loads()
            self._origin = point.unknowns[self.structure.control]
        observed = self.model.observe(point)
        while not observed.crushed:
            displacement = float(point.unknowns[self.structure.control] - self._origin)
            load_factor = self._load_factor(point) if displacement else 0.0
            self.path.add(displacement, load_factor, self._nearness(point, observed))
            if self._cracks and self._by_span:
                self.path.arches = self._cracks.spans.may_arch(self.path.peak)
            number = len(self.path.displacements) - 1
            log.info("step %d: %.4g mm, load factor %.5g", number, displacement, load_factor)
            yield point, observed
            self.ending = self._ending()
            if self.ending:
                return
            try:
                point, observed = self._next(point, displacement)
            except NoEquilibrium as error:
                self.ending, self.reason = "no convergence", str(error)
                return
        self.ending = "crushing"

    def _use(self, model: Model) -> None:
        self.model, self.structure = model, model.structure
        held = [self.structure.control, *self.structure.locked]
        self.stage = self.structure.stage(model.assembly, held)

    def _ending(self) -> str:
        path = self.path
        fallen = path.has_fallen(path.drop)
        # A hinge that collapses also tears the web apart, but that is no failure in shear.
        hinge_failed = fallen and max(path.nearness["yield"][:-1], default=0) >= 1
        if self._by_span and path.nearness["splitting"][-1] >= 1 and not hinge_failed:
            return "diagonal crack"
        if fallen:
            return "load fell"
        if path.has_levelled():
            return "plateau"
        if path.displacements[-1] >= self.max_displacement * (1 - 1e-9):
            return "displacement limit"
        return "step limit" if len(path.displacements) > MAX_STEPS else ""

    def _next(self, start: Equilibrium, displacement: float) -> tuple[Equilibrium, Observation]:
        automatic = self.automatic_step(displacement)
        step = self.step or automatic
        if displacement == 0:
            step = min(step, STEPS_TO_CRACKING * automatic)
        if displacement < self._careful_until:
            step = min(step, automatic)
        step = min(step, self.max_displacement - displacement)
        point = self._converged_push(start, step)
        observed = self.model.observe(point)
        if step > 1.5 * automatic and self._may_be_past_the_peak(point, observed):
            self._careful_until = displacement + step
            return self._next(start, displacement)
        return point, observed

    def _may_be_past_the_peak(self, point: Equilibrium, observed: Observation) -> bool:
        fell = self._load_factor(point) < (1 - self.path.drop / 4) * self.path.load_factors[-1]
        split = self._by_span and self._nearness(point, observed)["splitting"] >= 1
        return fell or split or observed.crushed

    def _converged_push(self, start: Equilibrium, step: float) -> Equilibrium:
        for _ in range(MAX_HALVINGS):
            try:
                return self._push(start, step)
            except NoEquilibrium:
                step /= 2
        return self._push(start, step)

    def _push(self, start: Equilibrium, step: float, stage: Stage | None = None) -> Equilibrium:
        move = np.zeros_like(start.unknowns)
        move[self.structure.control] = step
        point = self.model.advance(start, stage or self.stage, move)
        self.iterations += point.iterations
        return point

    def _cracking_displacement(self) -> float:
        trial_move = 1e-8 * self.span
        unloaded = self.stage._replace(loads=0 * self.stage.loads)
        try:
            point = self._push(self.model.rest(), trial_move, unloaded)
        except NoEquilibrium as error:
            raise SolveError(f"the first, elastic step failed: {error}") from None
        stiffness = point.reactions[self.structure.control] / trial_move
        if stiffness <= 0 or (cracking := self.model.observe(point).cracking) < 1e-9:
            raise InputError("leave the member free to move; set them further apart", "supports")
        return trial_move / cracking

    def _under_fixed_loads(self) -> Equilibrium:
        point, loads = self.model.rest(), self.structure.fixed_loads
        if not loads.any():
            return point
        stage = self.structure.stage(self.model.assembly, [])
        for share in np.arange(1, FIXED_LOAD_STEPS + 1) / FIXED_LOAD_STEPS:
            log.info("fixed loads: %.0f%%", 100 * share)
            try:
                point = self._push(point, 0, stage._replace(loads=share * loads))
                moved = np.abs(self.structure.unknowns.basis @ point.unknowns).max()
                if moved > self.span / 20 or self.model.observe(point).crushed:
                    raise NoEquilibrium("the member collapsed")
            except NoEquilibrium as error:
                raise SolveError(
                    f"no equilibrium under {share:.0%} of the fixed loads ({error}); "
                    "reduce them, or strengthen the member"
                ) from None
        return point

    def _load_factor(self, point: Equilibrium) -> float:
        return float(point.reactions[self.structure.control] / self.structure.reference)

    def _nearness(self, point: Equilibrium, observed: Observation) -> dict[str, float]:
        nearness = dict.fromkeys(("yield", "stirrup yield", "splitting", "arching"), 0.0)
        nearness |= {"cracking": float(observed.cracking), "crushing": float(observed.crushing)}
        if self._cracks:
            heights = self.structure.nodal(point.unknowns)[:, 1]
            # A fall in load does not change which way the shear was carried.
            load_factor = max([self._load_factor(point), *self.path.load_factors])
            nearness |= self._cracks.nearness(self.structure.mesh, heights, load_factor)
        for steel, part in self.structure.steels():
            event = "yield" if isinstance(steel, Bar) else "stirrup yield"
            ratio = float(np.abs(observed.steel_strain[part]).max() / steel.yield_strain)
            nearness[event] = max(nearness[event], ratio)
        return nearness
