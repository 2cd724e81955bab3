"""Load a member with the model that its analysis names, and keep what a result needs."""

from typing import Any

import numpy as np

from limitopt.core.arrays import Floats
from limitopt.core.errors import SolveError
from limitopt.members.analysis.crackband.model import CrackBandModel
from limitopt.members.analysis.crackband.system import System
from limitopt.members.analysis.fem.structure import Structure
from limitopt.members.analysis.history import History, Snapshot
from limitopt.members.analysis.loading import Loading
from limitopt.members.analysis.model import Equilibrium, Model, Observation
from limitopt.members.analysis.ohtsuki.model import OhtsukiModel
from limitopt.members.input.materials import Concrete
from limitopt.members.input.member import Member
from limitopt.members.input.reinforcement import Bar

COARSE_ROWS = 8
ARCH_GAIN = 1.2  # an unsure arch that adds less lies within the scatter of tests


def build_model(member: Member, structure: Structure) -> Model:
    analysis, concrete, bond = member.analysis, member.concrete, member.bond_law
    width, depth = member.section
    least_force = concrete.constants().tensile_strength * width * depth / 100
    if analysis.model == "ohtsuki":
        return OhtsukiModel(structure, concrete, bond, analysis, least_force)
    system = System(structure, concrete, bond, fixed_cracks=analysis.cracks == "fixed")
    return CrackBandModel(system, least_force, analysis.max_iterations)


def simulate(member: Member, structure: Structure) -> tuple[dict[str, Any], Floats]:
    """The fields of a `MemberResult`, and the reactions by step and locked unknown."""
    loading = Loading(build_model(member, structure), member)
    snapshots, reactions = [], []
    for point, observed in loading.steps():
        snapshots.append(snapshot_of(structure, point, observed))
        reactions.append(point.reactions[list(structure.locked)])
    history = History.of(snapshots, structure.halved)
    return result_fields(member, loading, history), np.array(reactions)


def result_fields(member: Member, loading: Loading, history: History) -> dict[str, Any]:
    path = loading.path
    if loading.failed and path.peak <= 0:
        raise SolveError("the member failed in its first step; reduce the fixed loads")
    return {
        "status": "converged" if loading.failed else "stopped",
        "ending": loading.ending,
        "load_factor": loading.peak,
        "cracking_load_factor": path.onset("cracking"),
        "yield_load_factor": path.onset("yield"),
        "stirrup_yield_load_factor": path.onset("stirrup yield"),
        "load_factors": path.load_factors,
        "displacements": path.displacements,
        "iterations": loading.iterations,
        "history": history,
        "warnings": (*_run_warnings(loading), *_input_warnings(member)),
    }


def snapshot_of(structure: Structure, point: Equilibrium, observed: Observation) -> Snapshot:
    mesh, steel = structure.mesh, structure.steel_nodes
    moved = structure.unknowns.basis @ point.unknowns
    axis = np.diff(mesh.nodes[steel], axis=1).argmax(axis=2)
    is_bar = np.zeros(len(steel), dtype=bool)
    for material, part in structure.steels():
        is_bar[part] = isinstance(material, Bar)
    return Snapshot(
        nodes=mesh.nodes,
        displacement=moved[: mesh.nodes.size].reshape(-1, 2),
        cells=mesh.cells,
        stress=observed.stress,
        crack_width=observed.crack_width,
        crack_angle=(np.degrees(observed.crack_angle) + 90).round(1)
        % 180
        * (observed.crack_width > 0),
        steel=steel,
        is_bar=is_bar,
        steel_stress=observed.steel_stress,
        slip=moved[structure.steel_dofs] - moved[2 * steel + axis],
        plates=mesh.plates,
    )


def _run_warnings(loading: Loading) -> list[str]:
    path, warnings = loading.path, []
    causes = {
        "no convergence": f"a step did not converge ({loading.reason}); "
        "try more max_iterations or another size",
        "displacement limit": "it reached max_displacement; raise that to go on",
        "step limit": "it reached the limit of steps; use a longer step",
    }
    if cause := causes.get(loading.ending):
        verdict = "before any peak was established" if loading.peak is None else "after a peak"
        warnings.append(f"the run stopped at {path.displacements[-1]:.4g} mm, {verdict}: {cause}")
    if dip := path.first_dip():
        warnings.append(
            f"the load factor fell from {dip[0]:.4g} to {dip[1]:.4g} before it rose further; "
            "under a sustained load the member may fail at that first peak"
        )
    if (split := path.highest_until("splitting")) < path.peak:
        warnings.append(
            f"a diagonal crack opened in a slender span at a load factor of {split:.4g}; "
            "tested beams fail there, so do not rely on the arch that follows"
        )
    elif ARCH_GAIN * (split := path.highest_until("arching")) < path.peak:
        warnings.append(
            f"a diagonal crack opened at a load factor of {split:.4g}, and an arch carries the "
            "rest; in spans so nearly slender, some tested beams formed that arch and others "
            "did not"
        )
    automatic = loading.automatic_step(path.displacements[path.load_factors.index(path.peak)])
    if (loading.step or 0) > 4 * automatic:
        warnings.append(
            f"the step is too long to follow the cracks; leave it out, or use {automatic:.2g} mm"
        )
    return warnings


def _input_warnings(member: Member) -> list[str]:
    analysis, warnings = member.analysis, []
    if idle := analysis.idle_keys():
        warnings.append(f"the {analysis.model} model does not read {', '.join(idle)}")
    if analysis.model == "ohtsuki" and type(member.concrete) is not Concrete:
        warnings.append("the ohtsuki model has its own curves, and ignores those of this concrete")
    if member.section[1] / member.element_size < COARSE_ROWS - 0.5:
        warnings.append(
            f"fewer than {COARSE_ROWS} elements through the depth give only a rough peak"
        )
    return warnings
