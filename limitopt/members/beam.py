"""A beam and its result, which refer to each other."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np

from limitopt.core.arrays import FloatField
from limitopt.core.atomic import StrPath
from limitopt.core.errors import InputError
from limitopt.core.figure import plot
from limitopt.core.hints import Keys
from limitopt.members.analysis import cautions
from limitopt.members.analysis.formulas import beam_load_factors
from limitopt.members.analysis.history import Branch, Snapshot
from limitopt.members.input.beam import BeamInput, Load, Support, is_symmetric
from limitopt.members.input.materials import Bond, Concrete
from limitopt.members.input.options import DEFAULT_BRANCHES, BeamAnalysis
from limitopt.members.input.reinforcement import Bar, Stirrups, cover_warnings
from limitopt.members.output.result import MemberResult, Step, locking_warnings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


MODES_DRAWN = 6


class Beam(BeamInput):
    """A rectangular reinforced concrete beam, simulated in plane stress up to failure.

    Units are N, mm and MPa, and places are measured from the left end. The parts are in
    `limitopt.members`, and each may be a dictionary of its keys. The peak is no bound.

    Parameters
    ----------
    length, depth, width : float
        Overall, in mm.
    supports : list of Support
        Two or more, or one clamp.
    loads : list of Load
        The load factor multiplies those that are not fixed.
    bars : list of members.Bar, optional
        The layers of longitudinal steel.
    stirrups : list of Stirrups, optional
        Each set has its own spacing and extent.
    concrete : members.Concrete
        Its mean strength, and any other constants.
    bond : Bond, optional
        Between bars and concrete. By default linear, or bilinear in the `ohtsuki` model.
    analysis : dict, optional
        How to solve it, such as `model`, and the element `size` or `n`. Each key is also an option
        of `solve`.

    Examples
    --------
    >>> import limitopt as lo
    >>> beam = lo.Beam(
    ...     length=2000,
    ...     depth=300,
    ...     width=200,
    ...     concrete={"strength": 30},
    ...     bars=[{"height": 50, "area": 300, "count": 2, "yield_stress": 400}],
    ...     supports=[{"at": 100}, {"at": 1900}],
    ...     loads=[{"at": 1000, "force": 1000}],  # so that the load factor reads in kN
    ... )
    >>> 60 < lo.solve(beam, n=4).load_factor < 100
    True
    """

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            length: float,
            depth: float,
            width: float,
            concrete: Concrete | Keys,
            supports: Sequence[Support | Keys],
            loads: Sequence[Load | Keys],
            bars: Sequence[Bar | Keys] = (),
            stirrups: Sequence[Stirrups | Keys] = (),
            bond: Bond | Keys | None = None,
            analysis: BeamAnalysis | Keys = ...,
            kind: str = "beam",
        ) -> None: ...

    def solve(self) -> BeamResult:
        from limitopt.members.analysis.beam_mesh import discretise
        from limitopt.members.analysis.branching.tracing import simulate_branches
        from limitopt.members.analysis.plastic import plastic_load_factor
        from limitopt.members.analysis.simulation import simulate

        start, analysis = time.perf_counter(), self.analysis
        self.check_materials()
        structure = discretise(self, halved=analysis.symmetry and is_symmetric(self))
        if analysis.bifurcation:
            fields = simulate_branches(self, structure)
        else:
            fields, _ = simulate(self, structure)
            if analysis.branches != DEFAULT_BRANCHES:
                fields["warnings"] += ("branches is not read unless bifurcation is true",)
        fields["seconds"] = time.perf_counter() - start
        formulas, highest = beam_load_factors(self), max(fields["load_factors"])
        formulas["nielsen"] = plastic_load_factor(self)
        fields["warnings"] += (
            *cautions.disagreement(
                self, fields["load_factor"], formulas["nielsen"], fields["ending"]
            ),
            *cover_warnings(self.bars, self.depth),
            *cautions.crushed_bearings(self, highest),
            *cautions.sparse_stirrups(self),
            *locking_warnings(self, highest, formulas["flexure"]),
        )
        return BeamResult(problem=self, formulas=formulas, **fields)


class BeamResult(MemberResult):
    """The simulated path of a `Beam`, in N and mm. Its peak changes with the mesh.

    With `bifurcation`, the curve, the peak and the history are those of ``branches[branch]``.

    Attributes
    ----------
    load_factor, peak_load : float or None
        At the peak, the second in N. None if the run stopped before it showed one.
    cracking_load_factor, yield_load_factor : float or None
        At the first crack, and at first yield of the bars.
    load_factors : ndarray
        At each step.
    displacements : ndarray
        At each step, the mean deflection under the live loads, weighted by their forces.
    formulas : dict
        The load factors of design formulas, for comparison.
    """

    kind: Literal["beam"] = "beam"
    problem: Beam
    branch: int = 0
    branches: tuple[Branch, ...] = ()
    modes: tuple[FloatField, ...] = ()
    """For each critical point, the (u, v) of each node of a snapshot."""

    keys: ClassVar[tuple[str, ...]] = (*MemberResult.keys, "branch", "branch_load_factors")
    displacement_name: ClassVar[str] = "deflection"

    @property
    def branch_load_factors(self) -> tuple[float | None, ...]:
        """The peak of each branch. The first is that without any switch."""
        return tuple(branch.load_factor for branch in self.branches)

    def snapshot(self, step: Step = "peak", branch: int | None = None) -> Snapshot:
        """The beam at a step. Of a `branch` other than the result's, at its "peak" or "last"."""
        if branch is None or branch == self.branch:
            return super().snapshot(step)
        history = self.branches[self._index(branch, len(self.branches), "branch")].history
        if step not in ("peak", "last"):
            raise InputError(f'of branch {branch} must be "peak" or "last", not {step!r}', "step")
        return history.at(0 if step == "peak" else 1)

    def plot_modes(
        self, path: StrPath | None = None, points: Sequence[int] | None = None
    ) -> Figure:
        """A figure of the modes of some `critical_points`; by default, the weightiest few."""
        from limitopt.members.output.drawing import draw_modes

        if points is None:
            weights = [
                (not p["switched"], p["class"] != "structural") for p in self.critical_points
            ]
            points = sorted(sorted(range(len(weights)), key=weights.__getitem__)[:MODES_DRAWN])
        if not isinstance(points, Sequence | np.ndarray):
            raise InputError(f"must be a list of numbers, such as [0], not {points!r}", "points")
        chosen = [self._index(point, len(self.modes), "points") for point in list(points) or [0]]
        modes = [(number, self.critical_points[number], self.modes[number]) for number in chosen]
        return plot(partial(draw_modes, self.snapshot(0), self.problem.depth, modes), path)

    def draw(self, figure: Figure) -> None:
        from limitopt.members.output.drawing import draw_branches

        title = f"the result is branch {self.branch}: {self.ending}"
        if self.branches:
            draw_branches(self.branches, self.critical_points, title, figure)
        else:
            super().draw(figure)

    def describe(self) -> list[tuple[str, object]]:
        rows = super().describe()
        if self.ending == "diagonal crack":
            rows.insert(1, ("caution", "a shear failure; single tests were up to 26% weaker"))
        if not self.branches:
            return rows
        counts = Counter(point["class"] for point in self.critical_points)
        tally = ", ".join(f"{count} {name}" for name, count in sorted(counts.items()))
        rows.append(("critical points", tally or "none"))
        for number, branch in enumerate(self.branches):
            origin = f"switched at {branch.load_factors[branch.start]:.4g}"
            peak = "no peak" if branch.load_factor is None else f"peak {branch.load_factor:.4g}"
            note = "; this is the result" if number == self.branch else ""
            rows.append((f"branch {number}", f"{origin if number else 'unswitched'}, {peak}{note}"))
        return rows

    def assumptions(self) -> list[str]:
        sentences = [*super().assumptions(), "Supports hold the beam down as well as up."]
        if self.model == "crack-band" and self.problem.analysis.drop is None:
            sentences.append(
                "A slender span fails when its diagonal crack opens past a limit that was "
                "calibrated on tests. Single tested beams carried up to a quarter less."
            )
        if self.branches:
            sentences.append("The weakest of the branches followed governs; others may exist.")
        return sentences

    def _index(self, number: object, count: int, key: str) -> int:
        if not self.branches:
            raise InputError("needs a result that was solved with bifurcation = true", key)
        if not count:
            raise InputError("none was found, so there is no mode to draw", key)
        if not isinstance(number, int | np.integer) or not 0 <= number < count:
            raise InputError(f"must be a whole number from 0 to {count - 1}, not {number!r}", key)
        return int(number)
