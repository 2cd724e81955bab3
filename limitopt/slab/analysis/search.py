"""Find the arrangement of the loads that governs, and bracket its load factor.

The slab's factor is the least of all, so it lies between the least lower bound and the least upper
bound. An arrangement is refined only while its lower bound holds that bracket open.
"""

import math
from functools import partial

from limitopt.core.errors import InputError
from limitopt.limit.refinement import INTERRUPTED
from limitopt.slab.analysis.arrangements import arrangements, patterned_cases, shifted
from limitopt.slab.analysis.bays import find_strips
from limitopt.slab.analysis.trial import LARGE, Trial
from limitopt.slab.analysis.vehicles import steps, vehicles
from limitopt.slab.analysis.worst import Influence
from limitopt.slab.input.factored import Arrangement, factored_loads
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.options import GAP

COARSE_GAP = 0.05
"""Enough for a large mesh, once the verdict is settled."""
FINEST_GAP = 0.003
"""A bracket this narrow that still holds 1 leaves the verdict undecided."""
_FOLLOW_UPS = 6  # the most arrangements that mechanisms add
_HALVINGS = 2  # of a vehicle's step about its worst place, at least
_FINEST_STEPS = 32
_GAIN = 0.2  # of the gap: by how much a new arrangement must promise to lower the upper bound


class Search:
    def __init__(self, floor: Floor, start: float) -> None:
        self.floor, self.start, self.strips = floor, start, find_strips(floor)
        self.trials: list[Trial] = []
        self._followed: dict[Trial, float] = {}
        self._added = self._halvings = 0

    @property
    def lower(self) -> float:
        return min(trial.lower for trial in self.trials)

    @property
    def upper(self) -> float:
        return min((trial.upper for trial in self.trials), default=math.inf)

    @property
    def governing(self) -> Trial:
        """The one with the least upper bound, whose mechanism is the slab's."""
        return min(self.trials, key=lambda trial: trial.upper)

    @property
    def unfinished(self) -> list[Trial]:
        """Those that were stopped while they still held the bracket open, the lowest first."""
        if self.floor.slab.analysis.n:
            return []
        return sorted((x for x in self.trials if not self.is_settled(x)), key=lambda x: x.lower)

    @property
    def was_interrupted(self) -> bool:
        return any(INTERRUPTED in trial.bracket.cause for trial in self.trials)

    def run(self) -> None:
        first = arrangements(self.floor, for_shear=True)
        refusals = [error for each in first if (error := self._add(each))]
        if not self.trials:
            raise refusals[0]
        while True:
            self._follow_mechanisms()
            waiting = [x for x in self.trials if not (x.has_ended or self.is_settled(x))]
            if waiting:
                trial = min(waiting, key=lambda trial: trial.upper)
                trial.refine(self._aim(trial), partial(self.is_settled, trial))
                if self.was_interrupted:
                    return
            elif not self._halve_step():
                return

    def wanted_gap(self, trial: Trial) -> float:
        if gap := self.floor.slab.analysis.gap:
            return gap
        if trial.lower < 1 <= self.upper:
            return FINEST_GAP
        return GAP if trial.bracket.history[-1].elements < LARGE else COARSE_GAP

    def is_settled(self, trial: Trial) -> bool:
        """Whether the slab's bracket needs no more of this arrangement."""
        if self.governing.is_unstable:
            return True
        return self.upper <= trial.lower * (1 + self.wanted_gap(trial)) * (1 + 1e-12)

    def _aim(self, trial: Trial) -> float:
        """The gap that the meshes and the solver's tolerance are chosen for."""
        if gap := self.floor.slab.analysis.gap:
            return gap
        gap = GAP if trial.mesh.elements < LARGE else COARSE_GAP
        while trial.bracket.history and trial.upper <= trial.lower * (1 + gap) * (1 + 1e-12):
            gap /= 2
        return gap

    def _add(self, arrangement: Arrangement) -> InputError | None:
        """Solve its first mesh. Loads that all stand on supports cannot govern, and are refused."""
        try:
            trial = Trial(self.floor, arrangement, self.start)
        except InputError as error:
            if "stand on the supports" in error.reason:
                return error
            raise
        trial.refine(self._aim(trial), lambda: True)
        self.trials.append(trial)
        if self.was_interrupted:
            raise KeyboardInterrupt
        return None

    def _follow_mechanisms(self) -> None:
        """Add the arrangement that some mechanism shows to be worse than any so far, and repeat."""
        while self._added < _FOLLOW_UPS and not self.governing.is_unstable:
            fresh = [x for x in self.trials if self._followed.get(x) != x.upper and self._moves(x)]
            self._followed |= {trial: trial.upper for trial in fresh}
            promises = [self._worst(trial) for trial in fresh]
            upper, worst = min(promises, key=lambda pair: pair[0], default=(math.inf, None))
            gain = _GAIN * min(self.wanted_gap(self.governing), COARSE_GAP)
            if worst is None or upper > (1 - gain) * self.upper:
                return
            if not self._is_new(worst):
                return
            self._added += 1
            self._add(worst)

    def _halve_step(self) -> bool:
        """Try the governing vehicles a little to each side, if their step is still long.

        No mechanism leads there: its hinge lies under a wheel, and so holds that wheel in place.
        """
        worst = self.governing.arrangement
        count = steps(self.floor, worst.combination, self.strips) * 2**self._halvings
        if self.governing.is_unstable or not worst.places:
            return False
        if self._halvings >= _HALVINGS and count >= _FINEST_STEPS:
            return False
        self._halvings += 1
        for sign in (-1, 1):
            if self._is_new(beside := shifted(self.floor, worst, sign / (2 * count))):
                self._add(beside)
        return True

    def _is_new(self, arrangement: Arrangement) -> bool:
        loads = tuple(factored_loads(self.floor, arrangement))
        return bool(loads) and all(
            trial.plate.loads != loads and trial.arrangement.name != arrangement.name
            for trial in self.trials
        )

    def _moves(self, trial: Trial) -> bool:
        combination = trial.arrangement.combination
        return bool(patterned_cases(self.floor, combination) or vehicles(self.floor, combination))

    def _worst(self, trial: Trial) -> tuple[float, Arrangement]:
        """The worst arrangement for a trial's mechanism, and about the upper bound under it."""
        influence = Influence(self.floor, trial.mechanism)
        worst = influence.worst(trial.arrangement, self.strips, self._added + 1)
        before, after = influence.work(trial.arrangement), influence.work(worst)
        return (trial.upper * before / after if min(before, after) > 0 else math.inf), worst
