"""How near the diagonal cracks of a beam are to an opening that it cannot bear.

In tests, short spans outlive their diagonal cracks. Slender ones fail once the crack has opened
further than its interlock and its stirrups can hold. A smeared crack instead turns flat and lets an
arch through, so the simulation must be told.
"""

from collections.abc import Iterator

import numpy as np

from limitopt.core.arrays import Floats, Ints
from limitopt.members.analysis.fem.mesh import Mesh
from limitopt.members.analysis.shear_spans import SHORT, SLENDER, ShearSpans, runs
from limitopt.members.input.beam import BeamInput

GAUGE_LENGTH = 2  # in depths: about the run of a flat diagonal crack
STEEPEST_RUN = 0.75  # in depths: that of a crack at 45 degrees, from the bars to the top
OPENING = 0.05  # mm: the mean vertical opening at which a span without stirrups fails
COHESIVE_WIDTHS = 0.5  # unless its crack still coheres, as in fibre concrete
STIRRUP_STRAIN = 0.001  # what stirrups add, over the depth, for each MPa of ratio x yield stress


class DiagonalCracks:
    """Openings are averaged along the beam, since how cracks share them depends on the mesh."""

    def __init__(self, beam: BeamInput) -> None:
        self.beam, self.spans = beam, ShearSpans(beam)
        places = self.spans.places
        self._stirrups = np.zeros(len(places))
        for steel in beam.stirrups:
            start, end = steel.extent(beam.length)
            stress = steel.area * steel.yield_stress / (steel.spacing * beam.width)
            self._stirrups[(start <= places) & (places <= end)] += stress
        opening = max(OPENING, COHESIVE_WIDTHS * beam.concrete.constants().cohesive_width)
        self._limits = opening + STIRRUP_STRAIN * self._stirrups * beam.depth

    def nearness(self, mesh: Mesh, heights: Floats, load_factor: float) -> dict[str, float]:
        """The openings over their limits, from the vertical displacement of each node.

        They are for spans whose arch is spurious ("splitting"), and unsure ("arching").
        """
        x = mesh.lines[0]
        # A symmetric beam may be meshed as one half, or as two copies of it.
        rows = np.maximum(np.diff(heights[mesh.sections]), 0).reshape(-1, len(x))
        openings = [np.interp(self.spans.places, x, row, right=0) for row in rows]
        least, most, sign = self.spans.slenderness(load_factor)
        watched = {"splitting": sign * (least >= SLENDER), "arching": sign * (most >= SHORT)}
        return {
            event: max(
                (self._ratio(row, gauge) for gauge in self._gauges(signs) for row in openings),
                default=0.0,
            )
            for event, signs in watched.items()
        }

    def _gauges(self, signs: Ints) -> Iterator[slice]:
        """Each span; and on its own, each gap in the stirrups that a crack could run through."""
        yield from runs(signs)
        for gap in runs(signs * (self._stirrups == 0)):
            if np.ptp(self.spans.places[gap]) > STEEPEST_RUN * self.beam.depth:
                yield gap

    def _ratio(self, openings: Floats, gauge: slice) -> float:
        edges = self.spans.edges[gauge.start : gauge.stop + 1]
        limits, length = self._limits[gauge], GAUGE_LENGTH * self.beam.depth
        means = _moving_integral(limits, edges, length) / _moving_integral(1.0, edges, length)
        return float((_moving_integral(openings[gauge], edges, length) / length / means).max())


def _moving_integral(values: Floats | float, edges: Floats, length: float) -> Floats:
    """Over a `length` centred on each edge, of values that are constant between the edges."""
    total = np.r_[0, np.cumsum(values * np.diff(edges))]
    start, end = np.interp(edges + np.array([[-length], [length]]) / 2, edges, total)
    return np.asarray(end - start)
