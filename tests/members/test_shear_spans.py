"""Which spans may stand as arches, and how their runs end."""

import numpy as np
import pytest

import limitopt as lo
from limitopt.members.analysis.beam_mesh import discretise
from limitopt.members.analysis.fem.gauge import Gauge
from limitopt.members.analysis.shear_spans import may_arch, shear_spans
from limitopt.members.specimen import Specimen

STRONG_BARS = [{"height": 50, "area": 700, "count": 2, "yield_stress": 500}]


def gauges(beam):
    return discretise(beam, halved=False).mesh.gauges


def large_beam(**changes):
    """As tested in Toronto. The loads of those tests are recalled, and unchecked."""
    keys = {"depth": 1000, "effective_depth": 925, "width": 300, "shear_span": 2700}
    keys |= {"load_plate": 150, "support_plate": 150, "bar_area": 2100, "yield_stress": 550}
    return Specimen(**keys | {"strength": 37, "aggregate_size": 10} | changes).beam()


def test_the_slenderness_of_a_span_is_its_length_over_the_effective_depth(beam):
    skew = beam(loads=[{"at": 500, "force": 1}])
    assert [span.slenderness for span in shear_spans(skew)] == pytest.approx([1.6, 5.6], abs=0.01)
    (gauge,) = gauges(skew)
    assert gauge.event == "splitting"
    assert gauge.edges[[0, -1]] == pytest.approx([500, 1900], abs=1)
    assert may_arch(skew)
    assert not may_arch(beam())


def test_a_uniform_load_has_a_quarter_of_the_span(beam):
    uniform = beam(loads=[{"at": 1000, "width": 1800, "force": 1}])
    assert [span.slenderness for span in shear_spans(uniform)] == pytest.approx([1.8] * 2, rel=0.02)


def test_stirrups_raise_the_limit_only_where_they_are(beam):
    stirrups = [{"area": 50, "spacing": 100, "yield_stress": 400, "end": 1000}]  # 1 MPa
    left, right = gauges(beam(stirrups=stirrups))
    assert left.limits == pytest.approx(0.05 + 0.3)
    assert right.limits[1:] == pytest.approx(0.05)


@pytest.mark.parametrize("sections", [10, 37, 400])
def test_a_gauge_measures_the_area_of_a_crack_on_any_mesh(sections):
    """A crack that is 0.3 mm open over a run of 400 mm, averaged over 1200 mm."""
    edges = np.linspace(0, 2000, sections + 1)
    openings = 0.3 * np.diff(np.clip(edges, 800, 1200)) / np.diff(edges)
    nodes = np.arange(2 * sections).reshape(2, -1).T
    gauge = Gauge("splitting", nodes, edges, np.full(sections, 0.05), 1200)
    heights = np.r_[np.zeros(sections), openings] - 7
    assert gauge.nearness(heights) == pytest.approx(0.1 / 0.05)
    assert gauge.nearness(-heights) == 0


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
