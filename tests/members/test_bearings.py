"""The concrete at bearings: its confinement, and the warning that it may be crushed."""

import numpy as np
import pytest

import limitopt as lo
from limitopt.members.analysis.beam_mesh import discretise
from limitopt.members.analysis.cautions import crushed_bearings
from limitopt.members.analysis.crackband.concrete import CrackBand
from limitopt.members.analysis.crackband.confinement import confinement
from limitopt.members.analysis.statics import reactions


@pytest.mark.parametrize("gain", [1, 2.5])
def test_confined_concrete_is_stronger_but_no_stiffer(gain):
    concrete, strains = lo.members.Concrete(strength=30), np.linspace(1e-7, 0.02, 4001)
    law = CrackBand(concrete, np.full((len(strains), 2), 50.0), True, gain)
    stress = -law.respond(np.outer(strains, [0, -1, 0]), law.intact()).stress[:, 1]
    assert stress.max() == pytest.approx(30 * gain, rel=1e-4)
    assert stress[0] / strains[0] == pytest.approx(concrete.constants().modulus, rel=1e-3)


@pytest.mark.parametrize(("width", "wedge"), [(200, 60), (80, 40)])
@pytest.mark.parametrize("halved", [False, True])
def test_a_plate_confines_a_wedge_set_by_its_shorter_side(beam, width, wedge, halved):
    pads = [{"at": at, "plate": False} for at in (100, 1900)]
    loaded = beam(width=width, supports=pads, loads=[{"at": 1000, "width": 120, "force": 1}])
    mesh = discretise(loaded.with_analysis(n=30), halved).mesh
    gain = (confinement(mesh) - 1).reshape(-1, 4).mean(axis=1)
    area = gain @ mesh.sides(mesh.cells).prod(axis=1) * (2 if halved else 1)
    assert area == pytest.approx(120 * wedge, rel=0.01)  # twice the strength more, over half of it


def test_reactions_are_those_of_a_continuous_beam(beam):
    loads = [{"at": at, "force": 16} for at in (550, 1450)] + [{"at": 1000, "force": 7}]
    spans = beam(supports=[{"at": at} for at in (100, 1000, 1900)], loads=loads)
    assert reactions(spans, spans.loads) == pytest.approx([5, 22 + 7, 5])
    assert reactions(spans, []) == pytest.approx([0, 0, 0])


def test_a_narrow_support_is_named_once_its_pressure_passes_the_strength(beam):
    narrow = beam(supports=[{"at": 100}, {"at": 1900, "width": 5}])  # it bears 30 kN
    assert list(crushed_bearings(narrow, 59)) == []
    (warning,) = crushed_bearings(narrow, 61)
    assert "supports[1]" in warning
