"""Whole beams and frames against a test, beam theory and their own symmetries."""

import numpy as np
import pytest

import limitopt as lo

MEASURED_OA1 = 332  # kN, in the test of Vecchio and Shim (2004), at second hand
ELASTIC = {"n": 12, "max_displacement": 1e-3}
PLAIN = {"bars": [], "concrete": {"strength": 30, "modulus": 30_000}, "length": 3000}
EI, GA = 30_000 * 200 * 300**3 / 12, 15_000 * 200 * 300 * 5 / 6
CLAMP = {"at": 0, "kind": "clamped"}


def assert_diagonal_crack(result):
    """It ends the run, and is wide open if followed to the deflection at which the test failed."""
    assert (result.ending, result.yield_load_factor) == ("diagonal crack", None)
    last = lo.solve(result.problem, drop=0.5, max_displacement=9.2).snapshot("last")
    x, y = last.centres.T
    web = (abs(y - 276) < 100) & (x < 2050)
    widest = np.flatnonzero(web)[last.crack_width[web].argmax()]
    assert last.crack_width[widest] > 0.5
    assert 500 < x[widest] < 1800
    assert 15 < last.crack_angle[widest] < 70


def test_oa1_at_the_default_size_of_46(oa1):
    assert oa1.problem.element_size == 46
    assert oa1.load_factor == pytest.approx(MEASURED_OA1, rel=0.15)
    assert (oa1.status, oa1.warnings) == ("converged", ())
    assert_diagonal_crack(oa1)


@pytest.mark.slow
def test_oa1_at_size_23(oa1):
    result = lo.solve(oa1.problem, size=23)
    assert result.load_factor == pytest.approx(MEASURED_OA1, rel=0.15)
    assert_diagonal_crack(result)


@pytest.mark.parametrize("size", [64, 32])
def test_oa1_does_not_hang_on_the_mesh(oa1, size):
    assert lo.solve(oa1.problem, size=size).load_factor == pytest.approx(oa1.load_factor, rel=0.04)


@pytest.mark.parametrize("step", [pytest.param(0.05, marks=pytest.mark.slow), 0.2])
def test_the_peak_does_not_hang_on_the_step(oa1, step):
    assert lo.solve(oa1.problem, step=step).load_factor == pytest.approx(oa1.load_factor, rel=0.05)


def test_a_long_step_does_not_pass_over_the_peak(beam):
    plain = beam(bars=[])
    result = lo.solve(plain, step=5)
    assert result.load_factor == pytest.approx(lo.solve(plain).load_factor, rel=0.02)
    assert any("step is too long" in text for text in result.warnings)


def test_rotating_cracks_report_the_first_peak_and_not_the_arch(oa1):
    result = lo.solve(oa1.problem, cracks="rotating")
    assert result.ending == "diagonal crack"
    assert result.displacement < oa1.displacement


@pytest.mark.parametrize(
    ("supports", "load", "flexibility"),
    [
        ([{"at": 0}, {"at": 3000}], {"at": 1500, "plate": False}, 3000**3 / 48 / EI + 750 / GA),
        ([{"at": 0}, {"at": 3000}], {"at": 1500, "width": 3000}, 3000**3 / 120 / EI + 250 / GA),
        ([CLAMP], {"at": 3000}, 3000**3 / 3 / EI + 3000 / GA),
        ([CLAMP, CLAMP | {"at": 3000}], {"at": 1500, "width": 3000}, 3000**3 / 720 / EI + 250 / GA),
    ],
)
def test_elastic_deflections_follow_timoshenko(beam, supports, load, flexibility):
    problem = beam(**PLAIN, supports=supports, loads=[load | {"force": 1}], analysis=ELASTIC)
    result = lo.solve(problem)
    assert result.displacements[1] / result.load_factors[1] == pytest.approx(flexibility, rel=0.01)


@pytest.mark.parametrize("model", ["crack-band", "ohtsuki"])
def test_first_cracking_follows_beam_theory(beam, model):
    concrete = {"strength": 30, "tensile_strength": 2}
    loads = [{"at": at, "force": 1, "plate": False} for at in (600, 1400)]
    result = lo.solve(beam(bars=[], concrete=concrete, loads=loads), n=20, model=model)
    height = 150 - (7.5 if model == "ohtsuki" else 7.5 * (1 - 3**-0.5))
    theory = 2 * (200 * 300**3 / 12) / height / 500
    assert result.cracking_load_factor == pytest.approx(theory, rel=0.03)
    assert result.load_factor >= result.cracking_load_factor


def test_a_ductile_beam_reaches_its_plastic_moment(ductile):
    result = lo.solve(ductile.problem.replace(loads=[{"at": at, "force": 1} for at in (700, 1300)]))
    force = 300 * 400
    moment = force * (250 - force / (2 * 200 * 30))
    assert result.ending == "plateau"
    assert result.load_factor * 600 == pytest.approx(moment, rel=0.05)
    assert result.cracking_load_factor < result.yield_load_factor <= result.load_factor
    assert result.snapshot("peak").steel_stress.max() == pytest.approx(400)


def test_a_dip_at_first_cracking_is_not_failure(beam):
    bars = [{"height": 50, "area": 150, "count": 2, "yield_stress": 500}]
    result = lo.solve(beam(bars=bars), model="ohtsuki", drop=0.1, max_displacement=4)
    assert result.load_factors[5:20].min() < 0.9 * result.cracking_load_factor
    assert result.highest_load_factor > 1.2 * result.cracking_load_factor


def test_the_load_factor_scales_inversely_with_the_force(ductile):
    result = lo.solve(ductile.problem.with_values({"loads[0].force": 4}))
    assert result.peak_load == pytest.approx(ductile.peak_load, rel=1e-3)


def test_a_beam_turned_upside_down_is_as_strong(ductile):
    changes = {"bars[0].height": 250, "loads[0].force": -1000}
    changes |= {"supports[0].face": "top", "supports[1].face": "top"}
    result = lo.solve(ductile.problem.with_values(changes))
    assert result.load_factor == pytest.approx(ductile.load_factor, rel=0.01)


@pytest.mark.parametrize("kind", ["roller", "pin", "clamped"])
@pytest.mark.parametrize("middle", [[], [{"at": 1000}]])
def test_half_a_beam_behaves_like_the_whole(beam, kind, middle):
    problem = beam(
        supports=[{"at": 100, "kind": kind}, {"at": 1900, "kind": kind}, *middle],
        loads=[{"at": at, "force": 1000} for at in (550, 1450)],
        stirrups=[{"area": 100, "spacing": 100, "yield_stress": 400, "start": 500, "end": 1500}],
    ).with_analysis(max_displacement=0.01, step=0.01)
    half, whole = lo.solve(problem), lo.solve(problem, symmetry=False)
    assert (half.history.halved, whole.history.halved) == (True, False)
    assert half.load_factors == pytest.approx(whole.load_factors, rel=1e-3)

    def in_order(result):
        step = result.snapshot("last")
        cells = np.lexsort(step.centres.round(3).T)
        pieces = np.lexsort(step.nodes[step.steel].mean(axis=1).round(3).T)
        return step.stress[cells], step.steel_stress[pieces], step.slip[pieces]

    for mirrored, direct in zip(in_order(half), in_order(whole), strict=True):
        assert mirrored == pytest.approx(direct, abs=2e-3 * np.abs(direct).max())


def test_a_beam_and_its_mirror_image_agree(beam):
    left, right = (beam(loads=[{"at": at, "force": 1000}]) for at in (700, 1300))
    curves = [lo.solve(side, max_displacement=0.8).load_factors for side in (left, right)]
    assert curves[0] == pytest.approx(curves[1], rel=0.01)


def test_a_fixed_load_comes_off_the_load_factor(ductile):
    loads = [*ductile.problem.loads, {"at": 1000, "force": 30_000, "fixed": True, "plate": False}]
    result = lo.solve(ductile.problem.replace(loads=loads))
    assert result.load_factor == pytest.approx(
        ductile.load_factor - 30, abs=0.02 * ductile.load_factor
    )
    assert result.cracking_load_factor == 0


@pytest.mark.parametrize("model", ["crack-band", "ohtsuki"])
def test_fixed_loads_that_break_the_beam_give_no_result(beam, model):
    loads = [{"at": 1000, "force": 1}, {"at": 1000, "force": 1e6, "fixed": True}]
    with pytest.raises(lo.SolveError, match="of the fixed loads"):
        lo.solve(beam(loads=loads), model=model)


def test_the_elastic_drift_of_a_slender_frame(shipped):
    section = {"depth": 300, "width": 200}
    frame = lo.Frame(
        bay=9000, storey=6000, beam=section, column=section, concrete=PLAIN["concrete"]
    )
    result = lo.solve(frame, n=8, max_displacement=0.01)

    def flexibility(joint):
        column, beam = 6000 - joint, 9000 - joint
        return sum(k * (x**3 / 12 / EI + x / GA) for k, x in ((1, column), ((6 / 9) ** 2, beam)))

    found = result.displacements[1] / (1000 * result.load_factors[1])
    assert flexibility(300) < found < flexibility(0)  # between rigid joints and centre lines


def test_a_free_frame_in_the_crack_band_reaches_the_flexure_of_its_beam(shipped):
    frame = shipped("frame-ohtsuki").replace(restrained=False, column_load=1e6)
    result = lo.solve(frame, model="crack-band", size=160, step=0.4)
    assert result.status == "converged"
    assert result.load_factor == pytest.approx(result.formulas["flexure"], rel=0.15)
