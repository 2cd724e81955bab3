"""The shear strength of concrete without shear reinforcement (6.2.2, 6.4.4 and 6.4.5).

The formulas are those of structuralcodes, which takes a second to import, so is imported on use.
"""

import math
from types import ModuleType

from limitopt.slab.checks.floor import Materials
from limitopt.slab.checks.record import Term, term

MOST_RATIO = 0.02
_LEVER = 0.9  # of d: 6.2.3(1)
STRENGTH = "vRd,c = max(CRd,c k (100 ρl fck)^(1/3), vmin)"


def eurocode() -> ModuleType:
    from structuralcodes.codes import ec2_2004

    return ec2_2004


def fcd(materials: Materials) -> float:
    return eurocode().fcd(materials.fck, materials.alpha_cc, materials.gamma_c)


def shear_strength(materials: Materials, depth: float, ratio: float) -> float:
    """In MPa. Equation 6.47 for punching is Equation 6.2 on a unit area, with no normal force."""
    force = eurocode().VRdc(
        materials.fck, depth, ratio * depth, 1, 0, depth, fcd(materials), gamma_c=materials.gamma_c
    )
    return force / depth


def strength_terms(materials: Materials, depth: float, ratio: float) -> list[Term]:
    strength = shear_strength(materials, depth, ratio)
    return [
        term("fck", materials.fck, "MPa", "cylinder strength"),
        term("CRd,c", 0.18 / materials.gamma_c, "", "0.18 / γc"),
        term("k", min(1 + math.sqrt(200 / depth), 2), "", "1 + √(200 / d), at most 2"),
        term("vmin", shear_strength(materials, depth, 0), "MPa", "0.035 k^1.5 √fck"),
        term("vRd,c", strength, "MPa", STRENGTH.partition(" = ")[2]),
    ]


def ratio_needed(materials: Materials, depth: float, stress: float) -> float | None:
    """The least steel ratio that resists a shear stress; None if no ratio does."""
    if stress <= shear_strength(materials, depth, 0):
        return 0.0
    share = stress / shear_strength(materials, depth, MOST_RATIO)
    return MOST_RATIO * share**3 if share <= 1 else None


def strut_terms(materials: Materials) -> list[Term]:
    """The last is the most that upright links allow: Equation 6.9 at 45°, on a unit area."""
    strength = eurocode().VRdmax(1, _LEVER, materials.fck, 45, 0, 1, fcd(materials))
    return [
        *crushing_terms(materials)[:-1],
        term("vRd,max", strength, "MPa", "0.45 ν fcd, from z = 0.9 d and struts at 45°"),
    ]


def crushing_terms(materials: Materials) -> list[Term]:
    """The last is the strength. The 0.4 was 0.5 before the corrigendum of 2010."""
    reduction = eurocode().shear.v(materials.fck)
    return [
        term("ν", reduction, "", "0.6 (1 - fck / 250)"),
        term("fcd", fcd(materials), "MPa", "αcc fck / γc"),
        term("vRd,max", 0.4 * reduction * fcd(materials), "MPa", "0.4 ν fcd"),
    ]
