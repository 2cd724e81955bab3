"""Each kind of control perimeter against a hand calculation to EN 1992-1-1:2004, 6.4.

Unless a test says otherwise: d = 200 mm, rho = 1%, C30, a column of 400 x 400 and 500 kN.
Then k = 2, and vRd,c = 0.12 * 2 * 30^(1/3) = 0.7457 MPa.
"""

from math import asin, atan, cos, pi, radians, sin, sqrt

import numpy as np
import pytest
import shapely

from limitopt import Slab
from limitopt.slab.checks.floor import Footprint, Loading, Zone
from limitopt.slab.checks.punching import column_utilisation, top_steel_needed
from limitopt.slab.checks.record import Check, verdict
from limitopt.slab.checks.run import at_column, run_checks

STRENGTH = 0.24 * 30 ** (1 / 3)


def box(x, y, width, height=None):
    dx, dy = width / 2, (height or width) / 2
    return [(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy)]


def column(x, y, width=0.4, height=None, name="A"):
    return Footprint(name, (x, y), box(x, y, width, height))


def values(check):
    return {term.symbol: term.value for term in check.terms}


def near(value):
    return pytest.approx(value, rel=3e-4)  # arcs are drawn as chords


@pytest.fixture
def punch(floor, field):
    """The punching checks of the place "A", by title."""

    def run(*columns, force=500, loads=(), moments=lambda x, y: (0, 0, 0), **keys):
        loading = Loading("ULS", field(moments), [force] * len(columns), loads)
        checks = run_checks(floor(columns=columns, **keys), [loading])
        return {check.title: check for check in checks if check.place == "A"}

    return run


def test_an_inner_column_in_full(punch):
    basic, face = punch(column(10, 10)).values()
    assert values(basic)["u1"] == near(4113.3)  # 4 * 400 + 2 pi * 400
    assert basic.demand == near(0.69896)  # 1.15 * 500e3 / (4113.3 * 200)
    assert basic.resistance == near(0.74574)
    assert (basic.utilisation, basic.verdict) == (near(0.93727), "pass")
    assert face.demand == near(1.7969)  # 1.15 * 500e3 / (1600 * 200)
    assert face.resistance == near(4.224)  # 0.4 * 0.6 (1 - 30/250) * 20
    assert Check.model_validate_json(basic.model_dump_json()) == basic
    assert punch(column(10, 10), force=540)["control perimeter"].verdict == "fail"


ROUND = Footprint("A", (10, 10), diameter=0.5)
PERIMETERS = {  # column, u1, beta, u0
    "oblong": (column(10, 10, 0.3, 0.8), 2200 + 800 * pi, 1.15, 2200),
    "round": (ROUND, 1300 * pi, 1.15, 500 * pi),
    "edge": (column(10, 0.2), 1200 + 400 * pi, 1.4, 400 + 600),
    "edge, shallow": (column(10, 0.1, 0.6, 0.2), 1000 + 400 * pi, 1.4, 600 + 400),
    "edge, set in": (column(10, 0.7), 400 + 2 * 900 + 400 * pi, 1.4, 1000),
    "edge, set far in": (column(10, 1.2), 1600 + 800 * pi, 1.15, 1600),
    "edge, half off": (column(10, 0), 800 + 400 * pi, 1.4, 800),
    "edge, round": (ROUND._replace(at=(10, 0.25)), 500 + 650 * pi, 1.4, 125 * pi + 600),
    "corner": (column(0.2, 0.2), 800 + 200 * pi, 1.5, 600),
    "corner, small": (column(0.1, 0.1, 0.2), 400 + 200 * pi, 1.5, 400),
    "corner, set in": (column(0.7, 0.5), 900 + 700 + 200 * pi, 1.5, 600),
}


@pytest.mark.parametrize("name", PERIMETERS)
def test_perimeters_of_figures_6_13_and_6_15(punch, name):
    one, u1, beta, u0 = PERIMETERS[name]
    basic, face = map(values, punch(one).values())
    assert (basic["u1"], basic["β"], face["u0"]) == (near(u1), beta, near(u0))


def test_a_strip_a_notch_and_a_line_of_symmetry(punch):
    def basic(*given, **keys):
        found = values(punch(*given, **keys)["control perimeter"])
        return found["u1"], found["β"]

    assert basic(column(10, 0.75), outline=box(10, 0.75, 20, 1.5)) == (near(3000), 1.5)
    ell = [(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)]
    assert basic(column(10, 10), outline=ell) == (near(1200 + 600 * pi), 1.4)
    mirrored = ["symmetry", "free", "free", "free"]
    assert basic(column(10, 0), edges=mirrored) == (near(800 + 400 * pi), 1.15)
    assert basic(column(0.2, 0), edges=mirrored) == (near(600 + 200 * pi), 1.4)


@pytest.mark.parametrize(
    ("hole", "hidden"),
    [  # round a circle of radius 650, the tangents hide an arc
        (box(11.2, 10, 0.4), 2 * atan(0.2 / 1.0)),
        (box(11.45, 10, 0.9, 0.4), 2 * atan(sqrt(0.9 * 0.4) / 2 / 1.0)),  # long: Figure 6.14
        (shapely.Point(10, 11).buffer(0.3, 64).exterior.coords, 2 * asin(0.3)),
        (box(11.66, 10, 0.4), 0),  # beyond 6d
    ],
)
def test_openings(punch, hole, hidden):
    found = values(punch(ROUND, holes=[hole])["control perimeter"])
    assert (found["u1"], found["β"]) == (near(650 * (2 * pi - hidden)), 1.15)


def test_a_large_opening_makes_an_edge_column(punch):
    found = values(punch(column(10, 10), holes=[box(10, 12.2, 4)])["control perimeter"])
    # The tangents rise 0.2 in 2, and so meet the sides of the perimeter 60 mm above the centre.
    assert (found["u1"], found["β"]) == (near(400 + 400 * pi + 2 * 260), 1.4)


def test_a_wall_hides_the_perimeter_behind_it(punch):
    found = values(punch(ROUND, walls=[[(10.5, 2), (10.5, 18)]])["control perimeter"])
    assert found["u1"] == near(650 * (pi + 2 * asin(500 / 650)))


def test_a_drop_panel_is_checked_inside_and_outside(punch, section):
    drop = Zone("drop", box(10, 10, 2.4, 3), section(400, top=(3500, 3500)))
    inside, face, outside = map(values, punch(column(10, 10), zones=[drop]).values())
    assert (inside["d"], inside["u1"], face["d"]) == (350, near(1600 + 1400 * pi), 350)
    assert (outside["d"], outside["u1"]) == (200, near(10800 + 800 * pi))
    assert (outside["ρl"], outside["vRd,c"]) == (near(0.01), near(STRENGTH))


def test_a_small_head_follows_equation_6_34(punch, section):
    head = Zone("head", box(10, 10, 0.8), section(400))
    *_, outside = punch(column(10, 10), zones=[head]).values()
    assert values(outside)["u1"] == near(2 * pi * (400 + 0.56 * 800))


def test_a_band_counts_only_to_its_nearest_step(punch, section):
    band = Zone("band", box(10, 10, 20, 1.2), section(400))
    *_, outside = punch(column(10, 10), zones=[band]).values()
    assert (values(outside)["d"], values(outside)["u1"]) == (200, near(4800 + 800 * pi))


def test_steel_is_averaged_over_3d_each_side(punch, section):
    def ratio(**keys):
        return values(punch(column(10, 10), **keys)["control perimeter"])["ρl"]

    half = Zone("extra", box(10, 10, 0.8, 5), section(top=(4000, 2000)))  # of a width of 1.6 m
    assert ratio(zones=[half]) == near(sqrt(0.015 * 0.01))
    assert ratio(section=section(angles=(10, 70))) == near(0.01 * sin(radians(60)))
    assert ratio(section=section(top=(5000, 5000))) == 0.02


def test_bare_concrete_keeps_vmin_and_uplift_turns_to_the_bottom(punch, section):
    bare = section(top=(0, 0))
    least = 0.035 * 2**1.5 * sqrt(30)
    assert punch(column(10, 10), section=bare)["control perimeter"].resistance == near(least)
    lifted = punch(column(10, 10), section=bare, force=-100)["control perimeter"]
    assert (lifted.face, lifted.resistance) == ("bottom", near(STRENGTH))


def test_close_columns_punch_together(punch):
    found = punch(column(10, 10), column(10.9, 10, name="B"))
    both = values(found["control perimeter of A and B together"])
    assert (both["VEd"], both["u1"]) == (1000, near(2 * 1300 + 800 + 800 * pi))
    assert at_column(found.values(), "A").verdict == "fail"
    assert len(punch(column(10, 10), column(12.1, 10, name="B"))) == 2


def test_a_wheel_punches_through_the_bottom_steel(punch, section):
    bars = section(top=(0, 0))
    found = values(punch(loads=[(column(5, 5), 200)], section=bars)["control perimeter"])
    assert found["vEd"] == near(200e3 / ((1600 + 800 * pi) * 200))
    assert found["vRd,c"] == near(STRENGTH)
    (point,) = punch(loads=[(Footprint("A", (5, 5)), 200)]).values()
    assert values(point)["u1"] == near(800 * pi)
    assert not punch(column(5, 5, name="B"), loads=[(column(5, 5), 200)])


def test_under_beams_only_the_slabs_own_shear_punches(punch):
    def moments(x, y):  # Q = -10 (x - 10), so 10 kN for each m2 inside the perimeter
        return -5 * (x - 10) ** 2, 0, 0

    found = punch(ROUND, beams=[[(0, 10), (20, 10)]], moments=moments)["control perimeter"]
    assert values(found)["VEd"] == pytest.approx(10 * pi * 0.65**2, rel=1e-3)


def test_a_column_without_size_cannot_pass(punch):
    assert verdict(punch(Footprint("A", (10, 10)), force=10).values()) == "undecided"


def test_the_steel_needed_uses_the_column_fully(floor):
    slab = floor(columns=[column(10, 10)])
    area = top_steel_needed(slab, 0, 500)
    assert area == pytest.approx(2000 * 0.93727**3, rel=1e-3)
    assert column_utilisation(slab, 0, 500, (area, area)) == pytest.approx(1)
    assert (top_steel_needed(slab, 0, 100), top_steel_needed(slab, 0, 700)) == (0, None)


@pytest.mark.parametrize("seed", range(6))
def test_turning_and_moving_the_plan_changes_nothing(floor, seed):
    random = np.random.default_rng(seed)
    x, y = random.choice([0.2, 0.5, 0.9, 10], 2)
    angle, shift = random.uniform(0, 2 * pi), random.uniform(-1e5, 1e5, 2)
    turn = np.array([(cos(angle), sin(angle)), (-sin(angle), cos(angle))])

    def used(move):
        one = Footprint("A", move([(x, y)])[0], move(box(x, y, 0.4)))
        slab = floor(
            outline=move(box(10, 10, 20)), holes=[move(box(x + 1, y + 0.3, 0.3))], columns=[one]
        )
        return column_utilisation(slab, 0, 300)

    assert used(lambda points: (np.array(points) @ turn + shift)[::-1]) == near(used(np.array))


def test_a_recess_counts_only_inside_the_perimeter(punch, section):
    def depths(x):
        recess = Zone("recess", box(x, 10, 1), section(200))
        return [values(check)["d"] for check in punch(column(10, 10), zones=[recess]).values()]

    assert (depths(10.8), depths(12)) == ([200, 200, 150], [200, 200])


def test_a_perimeter_does_not_run_to_an_edge_past_another_column(punch):
    found = punch(column(10, 0.9), column(10.2, 0.1, 0.2, name="B"))["control perimeter"]
    assert values(found)["u1"] == near(1600 + 800 * pi)


def test_a_recess_or_a_near_side_does_not_hide_the_slab_beyond_a_panel(punch, section):
    def outside(*zones):
        *_, last = map(values, punch(column(10, 10), zones=zones, outline=box(10, 10, 60)).values())
        return last["d"], last["u1"]

    panel = Zone("panel", box(10, 10, 3.4), section(400))
    recess = Zone("recess", box(11.25, 10, 0.6), section(350))
    assert outside(panel, recess) == (200, near(4 * 3400 + 800 * pi))
    off_centre = Zone("panel", box(11, 10, 4.4, 5), section(300))
    assert outside(off_centre) == (200, near(2 * (4400 + 5000) + 800 * pi))
    field = Zone("thicker half", box(1, 10, 20.4, 30), section(300))
    assert len(punch(column(10, 10), zones=[field])) == 2


def test_a_head_under_a_panel_is_checked_at_each_depth(punch, section):
    zones = [
        Zone("panel", box(10, 10, 3), section(300)),
        Zone("head", box(10, 10, 2), section(600)),
    ]
    _, _, beyond_head, beyond_panel = map(values, punch(column(10, 10), zones=zones).values())
    assert (beyond_head["d"], beyond_head["u1"]) == (250, near(8000 + 1000 * pi))
    assert (beyond_panel["d"], beyond_panel["u1"]) == (200, near(12000 + 800 * pi))


def test_a_load_hemmed_in_by_supports_cannot_punch(punch):
    balcony = {"outline": box(2, 0.5, 4, 1), "walls": [[(2, 0), (2, 1)]]}
    assert not punch(loads=[(column(3, 0.5, 2, 1), 20)], **balcony)
    lid = {"outline": box(0, 0, 1.6), "edges": ["simple"] * 4}
    assert not punch(loads=[(column(0, 0, 1), 100)], **lid)
    assert punch(loads=[(column(0, 0, 0.4), 100)], **lid)


@pytest.mark.parametrize(
    ("shape", "factor", "width"),
    [({"size": [400, 600]}, 1.8, 0.6), ({"diameter": 500}, 0.6 * pi, 0.5)],
)
def test_the_moment_that_an_inner_column_takes_raises_beta(shape, factor, width):
    """One column under 6 x 6 m, and 0.25 m from its centre along x: that is the eccentricity."""
    slab = Slab(
        outline=box(0, 0, 6),
        thickness=250,
        cover=25,
        fck=30,
        bottom="12@150",
        top="12@150",
        columns=[{"at": [0.25, 0], "moment": 200, **shape}],
        analysis={"n": 2},
    )
    found = values(at_column(slab.solve().records, "A1"))
    assert found["VEd"] == near(1.35 * 25 * 0.25 * 36)
    # The load on the slivers round a round column counts with its moment.
    beta = 1 + factor * 0.25 / (width + 4 * 0.213)
    assert found["β"] == pytest.approx(beta, rel=1e-3)


@pytest.mark.parametrize("top", [(0, 0), (2000, 0)])
def test_a_column_cannot_pass_on_vmin_without_top_bars_both_ways(punch, section, top):
    bare = section(top=top)
    light = punch(column(10, 10), force=100, section=bare)["control perimeter"]
    assert light.resistance == near(0.035 * 2**1.5 * 30**0.5)  # Equation 6.3N
    assert (light.verdict, "needs top bars" in light.note) == ("undecided", True)
    assert punch(column(10, 10), section=bare)["control perimeter"].verdict == "fail"


def test_bars_beside_a_column_are_not_bars_over_it(punch, section):
    def under(inner, outer):
        zones = [Zone("cap", box(10, 10, 0.6), section(top=inner))]
        found = punch(column(10, 10), force=100, section=section(top=outer), zones=zones)
        return found["control perimeter"].verdict

    assert (under((0, 0), (900, 900)), under((900, 900), (0, 0))) == ("undecided", "pass")
