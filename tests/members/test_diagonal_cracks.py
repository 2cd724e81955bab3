"""How the runs of short and slender spans end."""

import numpy as np
import pytest

import limitopt as lo
from limitopt.members.analysis.beam_mesh import discretise
from limitopt.members.analysis.diagonal_cracks import DiagonalCracks
from limitopt.members.specimen import Specimen

STRONG_BARS = [{"height": 50, "area": 700, "count": 2, "yield_stress": 500}]
LINKS = {"area": 50, "spacing": 100, "yield_stress": 400}  # 1 MPa


def large_beam(**changes):
    """As tested in Toronto. The loads of those tests are recalled, and unchecked."""
    keys = {"depth": 1000, "effective_depth": 925, "width": 300, "shear_span": 2700}
    keys |= {"load_plate": 150, "support_plate": 150, "bar_area": 2100, "yield_stress": 550}
    return Specimen(**keys | {"strength": 37, "aggregate_size": 10} | changes).beam()


def nearness(beam, start, end, opening):
    """Of a crack that is open by as much all along its run."""
    mesh = discretise(beam, halved=False).mesh
    x, y = mesh.nodes.T
    run = np.clip(np.minimum(x - start, end - x) / beam.element_size + 0.5, 0, 1)
    return DiagonalCracks(beam).nearness(mesh, opening * run * (y > 150) - 7, 1.0)["splitting"]


@pytest.mark.parametrize("n", [6, 15, 40])
def test_a_crack_counts_by_its_area_on_any_mesh(beam, n):
    plain = beam().with_analysis(n=n)
    assert nearness(plain, 400, 700, 0.2) == pytest.approx(0.2 * 300 / 600 / 0.05, rel=0.01)
    assert nearness(plain, 400, 700, -0.2) == 0


def test_stirrups_raise_the_limit_only_where_they_are(beam):
    half = beam(stirrups=[LINKS | {"end": 1000}])
    assert nearness(half, 400, 700, 0.7) == pytest.approx(0.35 / (0.05 + 0.3), rel=0.01)
    assert nearness(half, 1300, 1600, 0.7) == pytest.approx(0.35 / 0.05, rel=0.01)


def test_a_gap_in_the_stirrups_counts_once_a_crack_can_run_through_it(beam):
    def with_gap(end):
        gapped = beam(stirrups=[LINKS | {"end": 400}, LINKS | {"start": end}])
        return nearness(gapped.with_analysis(n=30), 420, 480, 1.0)

    assert with_gap(700) == pytest.approx(0.1 / 0.05, rel=0.02)
    assert with_gap(500) < 0.1 / 0.25


def test_loads_beside_the_supports_do_not_strengthen_a_slender_span(beam):
    middle = [{"at": 1000, "force": 1000}]
    alone = lo.solve(beam(bars=STRONG_BARS, loads=middle))
    near = [{"at": at, "force": 1200} for at in (220, 1780)]
    both = lo.solve(beam(bars=STRONG_BARS, loads=middle + near))
    assert both.ending == "diagonal crack"
    assert both.load_factor < 1.05 * alone.load_factor


def test_a_fixed_load_that_splits_a_span_is_refused_whatever_the_growing_load(beam):
    loads = [{"at": 1000, "force": 150e3, "fixed": True}, {"at": 1000, "width": 1800, "force": 1}]
    with pytest.raises(lo.SolveError, match="fixed loads"):
        lo.solve(beam(bars=STRONG_BARS, loads=loads))


def test_a_short_span_outlives_its_diagonal_crack():
    """A beam of Tanimura and Sato, which carried a shear of 554 kN."""
    test = Specimen(
        depth=450,
        effective_depth=400,
        width=300,
        shear_span=200,
        load_plate=100,
        support_plate=100,
        strength=26,
        bar_area=504,
        yield_stress=1330,
        stirrup_ratio=0.0084,
        stirrup_yield_stress=368,
    )
    assert lo.solve(test.beam()).load_factor == pytest.approx(554, rel=0.1)


@pytest.mark.parametrize(
    ("changes", "tested"),
    [({}, 192), ({"strength": 47, "stirrup_ratio": 0.0008, "stirrup_yield_stress": 500}, 342)],
    ids=["BN100", "BM100"],
)
def test_large_slender_beams_fail_in_shear_near_their_tests(changes, tested):
    result = lo.solve(large_beam(**changes))
    assert (result.ending, result.yield_load_factor) == ("diagonal crack", None)
    assert result.load_factor == pytest.approx(tested, rel=0.15)


def test_the_strength_grows_with_the_stirrups_without_a_jump(beam):
    def strength(area):
        stirrups = [{"area": area, "spacing": 100, "yield_stress": 400}] if area else []
        return lo.solve(beam(bars=STRONG_BARS, stirrups=stirrups)).load_factor

    none, trace, below, above = map(strength, (0, 0.1, 17, 18))  # the last is ACI's least
    assert trace == pytest.approx(none, rel=0.03)
    assert none < below == pytest.approx(above, rel=0.05)


def test_a_slender_span_ends_at_its_diagonal_crack_unless_a_drop_is_given(beam):
    slender = beam(bars=STRONG_BARS)
    first, arch = lo.solve(slender), lo.solve(slender, drop=0.6, max_displacement=12)
    assert (first.ending, first.status) == ("diagonal crack", "converged")
    assert "calibrated on tests" in " ".join(first.assumptions())
    assert "single tests were up to" in first.text()
    assert arch.highest_load_factor > first.load_factor
    assert any(f"of {first.load_factor:.4g}; tested beams fail" in text for text in arch.warnings)


def test_a_beam_with_enough_stirrups_still_fails_in_bending(ductile):
    assert ductile.ending == "plateau"
    assert "caution" not in ductile.text()


def test_an_arch_in_a_span_that_is_nearly_slender_comes_with_a_warning():
    result = lo.solve(large_beam(shear_span=2100), n=8)
    assert result.ending != "diagonal crack"
    assert any("formed that arch and others did not" in text for text in result.warnings)


def test_stirrups_that_a_crack_can_miss_come_with_a_warning(beam):
    def warned(spacing):
        stirrups = [{"area": 100, "spacing": spacing, "yield_stress": 400}]
        result = lo.solve(beam(stirrups=stirrups), max_displacement=0.1)
        return any("pass between them" in text for text in result.warnings)

    assert (warned(200), warned(300)) == (False, True)
