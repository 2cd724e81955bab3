"""The shear spans of a beam, and whether an arch in them can be relied on.

In tests, short spans outlive their diagonal cracks. Slender ones fail once the crack has opened
further than its interlock and its stirrups can hold. A smeared crack instead turns flat and lets an
arch through, so the simulation must be told.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from limitopt.members.analysis.fem.gauge import Gauge
from limitopt.members.analysis.fem.mesh import Mesh
from limitopt.members.analysis.formulas import section_at
from limitopt.members.analysis.statics import actions
from limitopt.members.input.beam import BeamInput

SHORT, SLENDER = 1.75, 2.5  # in effective depths: between them, only some tests formed an arch
GAUGE_LENGTH = 2  # in depths: about the run of a diagonal crack
OPENING = 0.05  # mm: the mean vertical opening at which a span without stirrups fails
COHESIVE_WIDTHS = 0.5  # unless its crack still coheres, as in fibre concrete
STIRRUP_STRAIN = 0.001  # what stirrups add, over the depth, for each MPa of ratio x yield stress
MINOR_SHEAR = 0.05  # of the largest
PIECES = 2000


class ShearSpan(NamedTuple):
    """A length of beam whose shear keeps its sign."""

    start: float
    end: float
    slenderness: float
    """The change of moment over the largest shear and the effective depth; NaN without bars."""


def shear_spans(beam: BeamInput) -> list[ShearSpan]:
    edges = np.linspace(0, beam.length, PIECES + 1)
    places = (edges[1:] + edges[:-1]) / 2
    moments, shears = actions(beam, [load for load in beam.loads if not load.fixed], places)
    signs = np.sign(shears) * (np.abs(shears) > MINOR_SHEAR * np.abs(shears).max())
    spans = []
    for first, last in pairwise([0, *np.flatnonzero(np.diff(signs)) + 1, PIECES]):
        if signs[first]:
            worst = first + np.abs(moments[first:last]).argmax()
            section = section_at(beam, places[worst], sagging=moments[worst] > 0)
            depth = section.effective_depth if section.tension_bars else np.nan
            shear = np.abs(shears[first:last])
            # One piece more, so that a span of just the limit counts as slender on any grid.
            length = (shear.sum() / shear.max() + 1) * beam.length / PIECES
            spans.append(ShearSpan(edges[first], edges[last], length / depth))
    return spans


def may_arch(beam: BeamInput) -> bool:
    """Whether some span is short enough to carry on as a strut and tie once it has cracked."""
    return any(span.slenderness < SLENDER for span in shear_spans(beam))


def gauges(beam: BeamInput, mesh: Mesh) -> list[Gauge]:
    """One for each span on the mesh whose arch is spurious ("splitting") or unsure ("arching")."""
    x = mesh.lines[0]
    middles = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]
    opening = max(OPENING, COHESIVE_WIDTHS * beam.concrete.constants().cohesive_width)
    stirrups = np.array([section_at(beam, place, sagging=True).stirrup_strength for place in x])
    limits = opening + STIRRUP_STRAIN * stirrups / beam.width * beam.depth
    found = []
    for start, end, slenderness in shear_spans(beam):
        edges = np.clip(middles, start, end)
        inside = np.flatnonzero(np.diff(edges))
        if slenderness >= SHORT and len(inside):
            event = "splitting" if slenderness >= SLENDER else "arching"
            nodes, edges = mesh.grid[inside][:, [0, -1]], edges[inside[0] : inside[-1] + 2]
            found.append(Gauge(event, nodes, edges, limits[inside], GAUGE_LENGTH * beam.depth))
    return found
