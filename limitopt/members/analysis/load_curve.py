"""The load-displacement curve so far, and what it says about failure."""

from dataclasses import dataclass, field, replace

import numpy as np

EARLY, RECOVERY = 5, 25  # in cracking displacements; see `LoadCurve.may_recover`
LOW = 2  # in cracking loads
PLATEAU = 0.01  # the most that the load may gain while the displacement doubles
SHED = 0.5  # the most that the cracks of a deep beam shed before its arch acts
SAG = 0.25  # the most that it may lose on a plateau


@dataclass
class LoadCurve:
    """Each list has one entry a step. The first is the member under its fixed loads."""

    cracking_displacement: float
    """The push that would first crack the member with no other load: the scale of the curve."""
    drop: float
    reinforced: bool
    arches: bool = False
    """Whether the member has a short span, which regains as an arch what its cracks shed."""
    displacements: list[float] = field(default_factory=list)
    load_factors: list[float] = field(default_factory=list)
    nearness: dict[str, list[float]] = field(default_factory=dict)
    """How near each event is, such as "cracking": it happens at 1."""

    def add(self, displacement: float, load_factor: float, nearness: dict[str, float]) -> None:
        self.displacements.append(displacement)
        self.load_factors.append(load_factor)
        for event, ratio in nearness.items():
            self.nearness.setdefault(event, []).append(ratio)

    def up_to(self, step: int) -> "LoadCurve":
        kept = slice(step + 1)
        return replace(
            self,
            displacements=self.displacements[kept],
            load_factors=self.load_factors[kept],
            nearness={event: ratios[kept] for event, ratios in self.nearness.items()},
        )

    @property
    def peak(self) -> float:
        return max(self.load_factors)

    def may_recover(self) -> bool:
        """Whether the highest load so far is just that of cracking, with the bars still to act."""
        places, loads, scale = self.displacements, self.load_factors, self.cracking_displacement
        if not self.reinforced or max(self.nearness["yield"]) >= 1 or places[-1] > RECOVERY * scale:
            return False
        early = places[loads.index(self.peak)] < EARLY * scale
        return early or self.peak < LOW * loads[1] / places[1] * scale

    def has_fallen(self, share: float) -> bool:
        if self.arches and max(self.nearness["crushing"] + self.nearness["yield"]) < 1:
            share = SHED
        return self.load_factors[-1] < (1 - share) * self.peak and not self.may_recover()

    def has_levelled(self) -> bool:
        halfway = np.searchsorted(self.displacements, self.displacements[-1] / 2, side="right")
        before = max(self.load_factors[:halfway])
        holds = self.load_factors[-1] > (1 - SAG) * self.peak
        lately = np.interp(0.9 * self.displacements[-1], self.displacements, self.load_factors)
        climbs = self.load_factors[-1] > (1 + PLATEAU / 2) * lately  # out of a dip
        gained = self.peak >= (1 + PLATEAU) * before
        return holds and not (gained or climbs or self.may_recover())

    def onset(self, event: str) -> float | None:
        """The load factor at which an event happened, unless it only came with the collapse."""
        ratios, loads, places = self.nearness[event], self.load_factors, self.displacements
        step = next((step for step, ratio in enumerate(ratios) if ratio >= 1), None)
        if step is None or step == 0:
            return None if step is None else 0.0
        if event != "cracking" and loads[step] < (1 - self.drop) * max(loads[:step]):
            return None
        # The event changes the slopes, so those of the step before it are carried forward.
        last, other = step - 1, step - 2 if step > 1 else step
        rate = (ratios[last] - ratios[other]) / (places[last] - places[other])
        stiffness = (loads[last] - loads[other]) / (places[last] - places[other])
        further = places[step] - places[last]
        if rate * further > 1 - ratios[last]:
            further = (1 - ratios[last]) / rate
        return min(loads[last] + stiffness * further, self.peak)

    def highest_until(self, event: str) -> float:
        """The highest load factor up to the step of an event, or of the whole run without it."""
        steps = np.flatnonzero(np.array(self.nearness[event]) >= 1)
        return max(self.load_factors[: steps[0] + 1]) if len(steps) else self.peak

    def first_dip(self) -> tuple[float, float] | None:
        """The top and bottom of the first notable fall between first cracking and the peak."""
        loads = np.array(self.load_factors[: self.load_factors.index(self.peak) + 1])
        highest = np.maximum.accumulate(loads)
        places = np.array(self.displacements)[np.searchsorted(highest, highest)]
        dips = (loads < (1 - self.drop / 4) * highest) & (
            places > EARLY * self.cracking_displacement
        )
        if not dips.any():
            return None
        top = highest[dips][0]
        return float(top), float(loads[highest == top].min())
