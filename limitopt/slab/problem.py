"""A reinforced concrete slab, checked under its combinations of load."""

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from pydantic import model_validator
from threadpoolctl import threadpool_limits

from limitopt.core.hints import Keys, PointLike, PointsLike
from limitopt.core.problem import Alternatives, Problem
from limitopt.core.spec import Spec
from limitopt.slab.analysis.arrangements import patterned_cases
from limitopt.slab.analysis.search import Search
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.options import SlabAnalysis
from limitopt.slab.input.slab import SlabInput
from limitopt.slab.output.outcome import figures
from limitopt.slab.output.result import SlabResult

Quantity = float | str
"""A number, or text with its unit."""
Tables = Sequence[Keys | Spec]


class Slab(SlabInput, Problem):
    """A reinforced concrete floor or deck, checked to Eurocode 2 under its combinations of load.

    The plan is in m, sections are in mm, forces in kN and strengths in MPa. Any number may
    instead be text with its unit, such as "24 ft" or "50 psf".

    Parameters
    ----------
    outline, edges, holes, walls
        As for a `Plate`, in m. Edges are free unless they are given.
    drawing : dict, optional
        Takes the plan from a DXF file instead: `file`, `units`, and the layers for `outline`,
        `holes`, `columns`, `walls` and `beams`.
    thickness, cover : float
        In mm. The cover is to the outermost bars.
    concrete, fck : str or float
        A class such as "C30/37", or else the characteristic cylinder strength.
    steel : float, default 500
        The characteristic yield strength.
    bottom, top : str or [str, str]
        Bars such as "12@150": one for both directions, or a pair whose first lies outermost.
    angles : [float, float], default [0, 90]
        Of the two directions of bars, in degrees from x.
    columns : list of dict, optional
        Each has `at`, `grid` or `outline` in m; `size` or `diameter` in mm; and `moment` in kNm.
    beams : list of dict, optional
        Each has a `path` in m, and its design strengths `sagging` and `hogging` in kNm.
    zones : list of dict, optional
        Each has an `outline` or `around_columns`, and its own `thickness`, `bottom` or `top`.
    hold_down : bool or list of str, default False
        Whether supports can pull, or the names of those that can.
    loads : list of dict, optional
        Characteristic loads. Each has a `case` such as "live", a `kind` ("pressure", "line",
        "point" or "vehicle"), and the keys of that kind.
    combinations : list of dict, optional
        Each has a `name`, `factors` and the `patterned` cases. The default is 1.35 dead + 1.5 live.
    self_weight : bool, default True
        Whether the slab's weight joins the case "dead", at `unit_weight` (25 kN/m3).
    gamma_c, gamma_s, alpha_cc : float
        The factors on the materials' strengths in EN 1992-1-1: 1.5, 1.15 and 1.
    title : str, optional
        With `project`, a dictionary of any text, it heads the report.
    analysis : dict, optional
        How to solve it, as for a `Plate`. Without a `gap`, until the verdict is settled.

    Examples
    --------
    >>> import limitopt as lo
    >>> slab = lo.Slab(
    ...     outline=[[0, 0], [5, 0], [5, 2], [0, 2]],
    ...     edges=["free", "simple", "free", "simple"],
    ...     thickness=200,
    ...     cover=25,
    ...     concrete="C30/37",
    ...     bottom="12@150",
    ...     loads=[{"case": "live", "kind": "pressure", "value": 5}],
    ... )
    >>> result = lo.solve(slab, n=2)
    >>> result.verdict, round(result.lower, 2)
    ('pass', 1.18)
    """

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            thickness: Quantity,
            cover: Quantity,
            outline: PointsLike = ...,
            drawing: Keys | Spec | None = None,
            edges: str | Sequence[str] = "free",
            holes: PointsLike = (),
            walls: PointsLike = (),
            concrete: Quantity | None = None,
            fck: Quantity | None = None,
            steel: Quantity = 500,
            bottom: Quantity | Sequence[Quantity] = "none",
            top: Quantity | Sequence[Quantity] = "none",
            angles: PointLike = (0, 90),
            columns: Tables = (),
            beams: Tables = (),
            zones: Tables = (),
            hold_down: bool | Sequence[str] = False,
            loads: Tables = (),
            combinations: Tables = ...,
            self_weight: bool = True,
            unit_weight: Quantity = 25,
            gamma_c: float = 1.5,
            gamma_s: float = 1.15,
            alpha_cc: float = 1.0,
            title: str = "",
            project: Keys = ...,
            analysis: SlabAnalysis | Keys = ...,
            kind: str = "slab",
        ) -> None: ...

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        Floor(self).require_fit()
        return self

    def solve(self) -> SlabResult:
        return self._solve(survives_interrupt=True)

    def _solve(self, survives_interrupt: bool) -> SlabResult:
        """Ctrl-C leaves the bracket reached, unless the caller has more work that it must end."""
        start, floor = time.perf_counter(), Floor(self)
        floor.require_bars()
        with threadpool_limits(1):
            search = Search(floor, start)
            search.run()
            if search.was_interrupted and not survives_interrupt:
                raise KeyboardInterrupt
            values = figures(search)
        return SlabResult(problem=self, seconds=time.perf_counter() - start, **values)

    def alternatives(self) -> Alternatives:
        """What the result owes to the patterns, to holding down and to the columns' moments."""
        floor, cases = Floor(self), dict[str, dict[str, object]]({"as given": {}})
        if any(patterned_cases(floor, combination) for combination in self.combinations):
            whole = [combination.replace(patterned=()) for combination in self.combinations]
            cases["no patterns"] = {"combinations": whole}
        if self.hold_down is not True:
            cases["every support held down"] = {"hold_down": True}
        if self.hold_down:
            cases["no support held down"] = {"hold_down": False}
        if any(column.moment for column in self.columns):
            cases["no column moments"] = {"columns": [x.replace(moment=0) for x in self.columns]}
        return cases

    def refinements(self) -> tuple[str, Sequence[int]]:
        return "n", (4, 8, 16)
