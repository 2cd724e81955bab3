"""The slenderness of shear spans, against the areas of their shear diagrams."""

import numpy as np
import pytest

from limitopt.members.analysis.shear_spans import MINOR_SHEAR, ShearSpans


def at(beam, places, load_factor=1.0):
    """The least and the most slenderness, in depths of 250 mm."""
    spans = ShearSpans(beam)
    return np.array(spans.slenderness(load_factor)[:2])[:, np.searchsorted(spans.places, places)]


def test_the_slenderness_of_a_span_is_its_length_over_the_effective_depth(beam):
    skew = beam(loads=[{"at": 500, "force": 1}])
    expected = np.tile([np.nan, 1.6, 5.6], (2, 1))
    assert at(skew, [50, 300, 1200]) == pytest.approx(expected, abs=0.01, nan_ok=True)
    assert ShearSpans(skew).may_arch(1)
    assert not ShearSpans(beam()).may_arch(1)


def test_a_uniform_load_has_from_a_quarter_to_half_of_the_span(beam):
    uniform = beam(loads=[{"at": 1000, "width": 1800, "force": 1}])
    least, most = at(uniform, [300, 1200])
    assert least == pytest.approx(1.8, rel=0.01)
    assert most == pytest.approx(3.6 * (1 - MINOR_SHEAR), rel=0.01)


def test_a_load_beside_a_support_shortens_only_its_own_stretch(beam):
    loads = [{"at": x, "force": force} for x, force in ((200, 3), (1000, 2), (1800, 3))]
    near = (3 * 100 + 900) / 4 / 250
    assert at(beam(loads=loads), [150, 600])[0] == pytest.approx([near, 3.6], abs=0.01)


def test_fixed_loads_count_less_as_the_others_grow(beam):
    loads = [{"at": 1000, "force": 2, "fixed": True}, *({"at": x, "force": 1} for x in (200, 1800))]
    ratios = [at(beam(loads=loads), [150], factor)[0, 0] for factor in (0, 3)]
    assert ratios == pytest.approx([3.6, 1.2], abs=0.01)


def test_a_span_without_top_bars_has_the_depth_of_its_bottom_ones(beam):
    supports = [{"at": x} for x in (100, 1000, 1900)]
    spans = beam(supports=supports, loads=[{"at": x, "force": 1} for x in (500, 1500)])
    assert at(spans, [800])[0] == pytest.approx(2, abs=0.01)
    assert np.isnan(at(beam(bars=[]), [800])).all()
