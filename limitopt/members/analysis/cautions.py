"""The reasons to doubt the peak of a beam that lie outside its load curve."""

from collections.abc import Iterator

from limitopt.members.analysis.diagonal_cracks import STEEPEST_RUN
from limitopt.members.analysis.statics import reactions
from limitopt.members.input.beam import BeamInput, Bearing

AGREEMENT = 0.3  # of the lower of the peak and the plastic load


def disagreement(
    beam: BeamInput, peak: float | None, plastic: float | None, ending: str
) -> Iterator[str]:
    if not peak or not plastic or max(peak, plastic) <= (1 + AGREEMENT) * min(peak, plastic):
        return
    advice = "rely on the lower of the two, and try other element sizes"
    if peak < plastic and (ending == "diagonal crack" or not beam.stirrups):
        advice += (
            "; with few or no stirrups, a slender or large beam can fail at its diagonal crack, "
            "well below the plastic load"
        )
    elif peak > plastic and beam.lengthwise_holds > 1:
        advice += "; the plastic load leaves out the thrust of supports that hold lengthwise"
    yield (
        f"the peak, {peak:.4g}, and Nielsen's plastic load, {plastic:.4g}, differ by over "
        f"{AGREEMENT:.0%}: {advice}"
    )


def crushed_bearings(beam: BeamInput, load_factor: float) -> Iterator[str]:
    """The reactions are those of an elastic beam."""
    fixed, growing = ([load for load in beam.loads if load.fixed == kind] for kind in (True, False))
    supported = reactions(beam, fixed) + load_factor * reactions(beam, growing)
    forces: list[tuple[str, Bearing, float]] = [
        (f"loads[{number}]", load, load.force * (1 if load.fixed else load_factor))
        for number, load in enumerate(beam.loads)
    ]
    forces += [
        (f"supports[{number}]", support, supported[number])
        for number, support in enumerate(beam.supports)
        if support.kind != "clamped"
    ]
    for key, bearing, force in forces:
        start, end = bearing.extent(beam.length, beam.depth)
        if 0 < (end - start) * beam.width * beam.concrete.strength < abs(force):
            yield (
                f"the pressure under {key} exceeds the concrete's strength, so local crushing may "
                "have set the peak; check its width, and try a smaller element size"
            )


def sparse_stirrups(beam: BeamInput) -> Iterator[str]:
    for number, stirrups in enumerate(beam.stirrups):
        if stirrups.spacing > STEEPEST_RUN * beam.depth:
            yield (
                f"stirrups[{number}] are {stirrups.spacing:g} mm apart, so a diagonal crack can "
                "pass between them, but the model spreads them evenly; solve without them too"
            )
