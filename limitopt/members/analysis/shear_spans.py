"""The shear spans of a beam, and whether a direct strut can carry the shear along them.

Each horizontal slice of the shear diagram is a force on its way from a load to a support. The
slenderness of a place is the mean length of the slices that pass it, in effective depths.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from limitopt.core.arrays import Floats, Ints
from limitopt.members.analysis.formulas import section_at
from limitopt.members.analysis.statics import actions
from limitopt.members.input.beam import BeamInput, Bearing

SHORT, SLENDER = 1.75, 2.5  # between them, only some of the tested beams formed an arch
MINOR_SHEAR = 0.02  # of the largest
PIECES = 2000


class Slenderness(NamedTuple):
    """For each piece of the beam. It is NaN where there is no shear, or no bars in tension."""

    least: Floats
    """Along its stretch, which runs from one load or support to the next."""
    most: Floats
    sign: Ints
    """That of the shear, which is constant in a span."""


class ShearSpans:
    def __init__(self, beam: BeamInput) -> None:
        self.beam = beam
        self.edges = np.linspace(0, beam.length, PIECES + 1)
        self.places = (self.edges[1:] + self.edges[:-1]) / 2
        self._fixed, self._growing = (
            np.array(actions(beam, [x for x in beam.loads if x.fixed == fixed], self.places))
            for fixed in (True, False)
        )
        bearings: list[Bearing] = [*beam.supports, *beam.loads]
        marks = [x for bearing in bearings for x in self._marks(bearing)]
        self._stretches = np.searchsorted(np.sort(marks), self.places)

    def slenderness(self, load_factor: float) -> Slenderness:
        moments, shears = self._fixed + load_factor * self._growing
        sizes = np.abs(shears)
        sign = np.sign(shears).astype(np.intp) * (sizes > MINOR_SHEAR * sizes.max())
        least, most = np.full((2, PIECES), np.nan)
        for span in runs(sign):
            depth = self._effective_depth(self.places[span], moments[span])
            # One piece more, so that a span of just the limit counts as slender on any grid.
            ratios = (_mean_slices(sizes[span]) + 1) * self.beam.length / PIECES / depth
            for part in runs(1 + self._stretches[span]):
                least[span][part], most[span][part] = ratios[part].min(), ratios[part].max()
        return Slenderness(least, most, sign)

    def may_arch(self, load_factor: float) -> bool:
        """Whether some stretch is short enough to carry on as a strut and tie once cracked."""
        return bool((self.slenderness(load_factor).least < SLENDER).any())

    def _marks(self, bearing: Bearing) -> tuple[float, ...]:
        start, end = bearing.extent(self.beam.length, self.beam.depth)
        return (start, end) if end - start > self.beam.depth else (bearing.at,)

    def _effective_depth(self, places: Floats, moments: Floats) -> float:
        """At the largest sagging or hogging moment, whichever has bars."""
        peaks = {True: moments.argmax(), False: moments.argmin()}
        sections = [
            section_at(self.beam, places[peak], sagging)
            for sagging, peak in peaks.items()
            if (moments[peak] > 0) == sagging
        ]
        return max((x.effective_depth for x in sections if x.tension_bars), default=np.nan)


def runs(values: Ints) -> Iterator[slice]:
    """The runs of equal values, other than zero."""
    for first, last in pairwise([0, *np.flatnonzero(np.diff(values)) + 1, len(values)]):
        if values[first]:
            yield slice(first, last)


def _mean_slices(shears: Floats) -> Floats:
    """For each piece, the area of the diagram below its own shear, over that shear."""
    ordered = np.sort(shears)
    lower = np.searchsorted(ordered, shears)
    return np.asarray(np.r_[0, np.cumsum(ordered)][lower] / shears + len(shears) - lower)
