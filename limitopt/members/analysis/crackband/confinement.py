"""The strength that concrete gains beside a steel plate, which keeps it from spreading sideways."""

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.members.analysis.fem.elements import GAUSS_POINTS
from limitopt.members.analysis.fem.mesh import Mesh

TRIAXIAL = 3  # in cylinder strengths: the most that Eurocode 2 allows confined concrete


def confinement(mesh: Mesh) -> Floats:
    """The factor on the compressive strength at each Gauss point.

    A plate holds a wedge with faces at 45 degrees, which takes up less of a section with depth.
    """
    centres, sides = mesh.nodes[mesh.cells].mean(axis=1), mesh.sides(mesh.cells)
    x, y = (centres[:, None] + GAUSS_POINTS * sides[:, None] / 2).reshape(-1, 2).T
    widths = mesh.thickness.repeat(len(GAUSS_POINTS))
    held = np.zeros(len(x))
    for start, end, level in mesh.contacts:
        wedge = np.minimum(widths, end - start) / 2
        held = np.maximum(held, ((start < x) & (x < end)) * (1 - np.abs(y - level) / wedge))
    return 1 + (TRIAXIAL - 1) * held
