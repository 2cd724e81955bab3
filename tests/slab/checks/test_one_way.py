"""Shear along supports and at the ends of walls, on fields known in closed form. d = 200 mm."""

from math import pi

import pytest

import limitopt as lo
from limitopt.slab.checks.floor import Loading, Zone
from limitopt.slab.checks.run import run_checks

STRIP = {"outline": [(0, 0), (6, 0), (6, 4), (0, 4)], "edges": ["free", "simple"] * 2}


def values(check):
    return {term.symbol: term.value for term in check.terms}


def by_place(floor, *fields, name="shear", crushing=False):
    loadings = [Loading(f"case {index}", field, []) for index, field in enumerate(fields)]
    own = [check for check in run_checks(floor, loadings) if check.name == name]
    return {check.place: check for check in own if ("crushing" in check.title) == crushing}


def span(load, fixed=0):
    return lambda x, y: (load * x * (6 - x) / 2 - fixed, 0, 0)


def test_a_one_way_slab_by_hand(floor, field, section):
    slab = floor(**STRIP, section=section(bottom=(1000, 400), top=(0, 0)))
    found = by_place(slab, field(span(10), 6, 4), field(span(20), 6, 4))
    assert set(found) == {"edges[1]", "edges[3]"}
    for check in found.values():
        assert check.combination == "case 1"
        assert check.demand == pytest.approx(0.28, rel=1e-4)  # 20 (3 - 0.2) / 200
        assert check.resistance == pytest.approx(0.5919, rel=1e-4)  # 0.24 (0.5 * 30)^(1/3)
        assert values(check)["b"] == pytest.approx(800, rel=1e-4)


def test_a_solved_slab_has_the_shear_of_its_strip():
    live = {"case": "live", "kind": "pressure", "value": 3}
    slab = lo.Slab(**STRIP, thickness=220, cover=25, fck=30, bottom="12@150", loads=[live])
    check = next(check for check in lo.solve(slab, n=2).records if check.name == "shear")
    load = 1.35 * 25 * 0.22 + 1.5 * 3
    # The section is at the mean depth, 183 mm, and the outer bars are at 189 mm.
    assert check.demand == pytest.approx(load * (3 - 0.183) / 189, rel=1e-3)
    assert check.resistance == pytest.approx(0.24 * (754 / 1890 * 30) ** (1 / 3), rel=1e-3)


def test_the_steel_is_that_in_tension_across_the_section(floor, field, section):
    def ratio(moments, **keys):
        return values(by_place(floor(**STRIP, **keys), field(moments, 6, 4))["edges[1]"])["ρl"]

    bars = section(bottom=(1000, 400), top=(3000, 400))
    assert ratio(span(20, fixed=60), section=bars) == pytest.approx(0.015)
    skew = section(bottom=(1600, 1600), angles=(60, 90))
    assert ratio(span(20), section=skew) == pytest.approx(0.008 / 16)
    weak = Zone("weak", [(5, 1), (6, 1), (6, 2), (5, 2)], section(bottom=(500, 500)))
    assert ratio(span(20), zones=[weak]) == pytest.approx(0.0025)


def test_a_wall_is_checked_on_its_worse_side(floor, field):
    def moments(x, y):  # Q = 100 - 10 x
        return 100 * x - 5 * x**2, 0, 0

    (check,) = by_place(floor(walls=[[(4, 0), (4, 20)]]), field(moments)).values()
    assert (check.place, check.at[0]) == ("walls[0]", pytest.approx(3.8))
    assert check.demand == pytest.approx(62 / 200, rel=1e-4)


def test_the_ends_and_corners_of_walls_punch(floor, field):
    slab = floor(walls=[[(0, 10), (10, 10), (10, 15)]])
    found = by_place(slab, field(lambda x, y: (0, 50 * y, 0)), name="punching")  # Qy = 50
    end, corner = (
        found.pop("end of walls[0] at (10, 15)"),
        found.pop("corner of walls[0] at (10, 10)"),
    )
    assert not found  # the end at the free edge has no slab round it
    assert values(end)["u1"] == pytest.approx(600 + 400 * pi, rel=1e-3)
    assert values(corner)["u1"] == pytest.approx(600 + 200 * pi, rel=1e-3)
    # A uniform shear times the perimeter's width across it.
    assert (values(end)["VEd"], values(end)["β"]) == (pytest.approx(50 * 0.8, rel=1e-3), 1.4)
    assert (values(corner)["VEd"], values(corner)["β"]) == (pytest.approx(50 * 0.7, rel=1e-3), 1.2)


def test_crushing_at_a_support_by_hand(floor, field):
    found = by_place(floor(**STRIP), field(span(330), 6, 4), crushing=True)
    assert set(found) == {"edges[1]", "edges[3]"}
    for check in found.values():
        assert check.demand == pytest.approx(330 * (3 - 0.02) / 200, rel=1e-4)
        # Equation 6.9: 0.9 d x 0.6 (1 - 30/250) x 20 / (cot 45 + tan 45), over d.
        assert check.resistance == pytest.approx(4.752)
        assert (check.verdict, check.face) == ("fail", None)


def test_crushing_is_checked_beside_a_wall_too_short_for_one_way_shear(floor, field):
    slab, moments = floor(walls=[[(9.7, 10), (10.3, 10)]]), field(lambda x, y: (0, 50 * y, 0))
    assert not by_place(slab, moments)
    (check,) = by_place(slab, moments, crushing=True).values()
    # A uniform shear times the width across it, which is at most the wall and 0.1d at each end.
    assert 50 * 0.6 <= values(check)["VEd"] <= 50 * 0.64 * (1 + 1e-6)
