"""A control perimeter with its depth and steel, and the punching checks on it (6.4.3 to 6.4.5)."""

import math
from typing import Any, NamedTuple

from limitopt.slab.checks.floor import Materials, Section
from limitopt.slab.checks.plan import MM, Plan, Shape, drawn, mean_depth
from limitopt.slab.checks.record import Check, Term, compared, term
from limitopt.slab.checks.resistance import (
    MOST_RATIO,
    STRENGTH,
    crushing_terms,
    shear_strength,
    strength_terms,
)

_NO_BARS = {
    face: f"The code's formula needs {face} bars both ways across it, and they are missing; "
    "add them."
    for face in ("top", "bottom")
}


def lacks_bars(check: Check) -> bool:
    """Whether it is of a perimeter whose face in tension has no bars in some direction."""
    return check.note in _NO_BARS.values()


class Mat(NamedTuple):
    """The two layers of bars in the face that is in tension."""

    face: str
    areas: tuple[float, float]
    depths: tuple[float, float]
    sine: float
    """Of the angle between the layers."""
    is_bare: bool = False
    """In some direction no bars cross the loaded area, whatever lies beside it."""

    @property
    def depth(self) -> float:
        return sum(self.depths) / 2

    @property
    def ratios(self) -> list[float]:
        return [area / (1000 * d) for area, d in zip(self.areas, self.depths, strict=True)]

    @property
    def ratio(self) -> float:
        """For skew bars too, the geometric mean of the two principal ratios."""
        return min(math.sqrt(math.prod(self.ratios)) * self.sine, MOST_RATIO)

    def terms(self) -> list[Term]:
        skew = [term("sin θ", self.sine, "", "θ is the angle between the layers")]
        skew = skew if self.sine < 1 - 1e-9 else []
        return [
            *(
                term(
                    f"ρl{n}", ratio, "", f"{area:.0f} mm²/m / {depth:.4g} mm: {self.face} layer {n}"
                )
                for n, ratio, area, depth in zip(
                    "12", self.ratios, self.areas, self.depths, strict=True
                )
            ),
            *skew,
            term("ρl", self.ratio, "", f"√(ρl1 ρl2){' sin θ' * len(skew)}, at most 0.02"),
        ]


def mat_round(plan: Plan, area: Shape, section: Section, face: str, outside: bool = False) -> Mat:
    """The mean steel over an area and 3d each side of it (6.4.4), or only `outside` the area."""
    round_ = len(area.convex_hull.boundary.coords) > 16 if area.area else False
    box = area.envelope if round_ else area
    zone = box.buffer(3 * mean_depth(section, face) * MM, cap_style="square", join_style="mitre")
    parts = plan.parts(zone.difference(area) if outside else zone)
    weighted = [(getattr(part.section, face), part.shape.area) for part in parts]
    total = sum(weight for _, weight in weighted)
    first, second = (sum(bars[i].area * w for bars, w in weighted) / total for i in (0, 1))
    sine = min(abs(math.sin(math.radians(a.angle - b.angle))) for (a, b), _ in weighted)
    layers = getattr(section, face)
    over = parts if outside else plan.parts(area.buffer(2 * MM)) or parts
    is_bare = not all(any(getattr(x.section, face)[i].area for x in over) for i in (0, 1))
    return Mat(face, (first, second), (layers[0].depth, layers[1].depth), sine, is_bare)


class Control(NamedTuple):
    """A perimeter at 2d, with all that its check needs except the force."""

    title: str
    clause: str
    lines: Shape
    mat: Mat
    beta: float
    position: str
    """The kind of support or load, in words, which sets beta."""
    lost: float = 0.0
    face: float | None = None
    """u0 in m, where there is a face to crush."""
    needs_bars: bool = False
    """Of a column that alone holds the slab: it cannot pass on vmin with no bars over it."""

    def stress(self, force: float, length: float) -> float:
        """Equation 6.38, in MPa from kN and m."""
        return self.beta * abs(force) / (length * self.mat.depth)

    def checks(self, materials: Materials, force: float, source: str, **where: Any) -> list[Check]:
        """`source` says in words where the force comes from."""
        depth, length = self.mat.depth, self.lines.length
        terms = [
            term("VEd", abs(force), "kN", source),
            term("β", self.beta, "", self.position),
            term("d", depth, "mm", f"mean effective depth of the {self.mat.face} bars"),
        ]
        common = {"name": "punching", "unit": "MPa", **where}
        basic = {"title": self.title, "clause": self.clause, "lines": drawn(self.lines), **common}
        formula = f"vEd = β VEd / (u1 d) ≤ {STRENGTH}"
        if length < MM:
            note = "Edges, openings and walls leave it no control perimeter."
            return [Check(**basic, formula=formula, terms=terms, verdict="undecided", note=note)]
        lost = f", less {self.lost / MM:.0f} mm hidden by openings or walls" * (self.lost > MM)
        stress = self.stress(force, length)
        steps = [
            term("u1", length / MM, "mm", f"control perimeter at 2d{lost}"),
            term("vEd", stress, "MPa", "β VEd / (u1 d)"),
            *self.mat.terms(),
            *strength_terms(materials, depth, self.mat.ratio),
        ]
        strength = shear_strength(materials, depth, self.mat.ratio)
        basic["face"] = self.mat.face
        found = [compared(stress, strength, formula=formula, terms=terms + steps, **basic)]
        if self.mat.is_bare:
            is_open = self.needs_bars and found[0].verdict == "pass"
            verdict = "undecided" if is_open else found[0].verdict
            found[0] = found[0].replace(verdict=verdict, note=_NO_BARS[self.mat.face])
        if self.face is not None:
            found.append(self._crushing(materials, force, self.face, terms, common))
        return found

    def _crushing(
        self, materials: Materials, force: float, face: float, terms: list[Term], common: Any
    ) -> Check:
        rule = {
            "title": "crushing at the face",
            "clause": "6.4.5(3)",
            "formula": "vEd = β VEd / (u0 d) ≤ vRd,max = 0.4 ν fcd",
            **common,
        }
        if face < MM:
            note = "It has no face on the slab to check; give it a size."
            return Check(**rule, terms=terms, verdict="undecided", note=note)
        stress, limit = self.stress(force, face), crushing_terms(materials)
        meaning = "perimeter of the face; at most c2 + 3d at an edge, and 3d at a corner"
        steps = [term("u0", face / MM, "mm", meaning), term("vEd", stress, "MPa", "β VEd / (u0 d)")]
        return compared(stress, limit[-1].value, terms=terms + steps + limit, **rule)
