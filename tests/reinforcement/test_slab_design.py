"""The bars of slabs, against hand calculations for one-way slabs and against their own solves."""

import csv

import numpy as np
import pyomo.environ as pyo
import pytest

import limitopt as lo
from limitopt.limit import refinement
from limitopt.reinforcement.kinds import designer_for
from limitopt.reinforcement.options import DesignOptions
from limitopt.reinforcement.slabs import designer
from limitopt.reinforcement.slabs.steel import LAYERS
from limitopt.reinforcement.slabs.zoning import BASE, Mat, Zoning
from limitopt.slab.input.bars import Bars
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.parts import Zone

FYD, FCD, KG = 500 / 1.15, 20, 7850e-6  # B500 and C30 by EN 1992-1-1; kg for each mm2 m of steel


def strip(span=5, live=5, **keys):
    """One metre of a simply supported slab, 200 thick, with no top steel to choose."""
    loads = [{"case": "live", "kind": "pressure", "value": live}]
    return lo.Slab(
        **{
            "outline": [[0, 0], [span, 0], [span, 1], [0, 1]],
            "edges": ["symmetry", "simple", "symmetry", "simple"],
            "thickness": 200,
            "cover": 25,
            "concrete": "C30/37",
            "loads": loads,
        }
        | keys
    )


def band(start, end, **keys):
    return {"outline": [[start, 0], [end, 0], [end, 1], [start, 1]], **keys}


def area_for(moment, depth):
    """The rectangular stress block, solved for the area in mm2/m."""
    return 1000 * FCD / FYD * (depth - (depth**2 - 2000 * moment / FCD) ** 0.5)


def minimum(depth):
    """EN 1992-1-1, 9.1N, with fctm = 0.3 fck^(2/3)."""
    return 0.26 * 0.3 * 30 ** (2 / 3) / 500 * 1000 * depth


def test_a_one_way_slab_gets_the_bars_of_the_hand_calculation(tmp_path):
    """M = (1.35 x 5 + 1.5 x 5) 5^2 / 8 = 44.5 kNm/m needs 632 mm2/m at d = 169 mm."""
    design = lo.design(strip(), fix="top", diameters=[12], spacings=[100, 150, 175, 250, 300], n=2)
    needed = 5 * KG * (area_for(14.25 * 25 / 8, 169) + minimum(157))
    assert design.least <= needed * (1 + 1e-6)
    assert (design.least, design.unrounded) == pytest.approx((needed, needed), rel=1e-3)
    assert (design.model.bottom, design.model.top) == (("12@175", "12@250"), ("none", "none"))
    assert design.cost == pytest.approx(5 * KG * 1000 * np.pi * 36 * (1 / 175 + 1 / 250))
    assert sum(row["mass_kg"] for row in design.schedule) == pytest.approx(design.cost, abs=0.1)
    design.save(tmp_path / "designed.toml")
    assert lo.load(tmp_path / "designed.toml") == design.model
    assert design.check.verdict == design.check.verdicts["minimum steel"] == "pass"


def test_finer_zones_need_no_more_and_extra_bars_lie_on_one_mesh():
    whole, cells = (lo.design(strip(6), fix="top", cells=(n, 1), n=2) for n in (1, 5))
    assert whole.least <= whole.unrounded <= whole.cost
    assert cells.least <= cells.unrounded <= cells.cost <= whole.cost
    assert cells.unrounded < 0.95 * whole.unrounded
    mesh = cells.model.bottom[0]
    assert all(zone.bottom[0].startswith(mesh) for zone in cells.zones)
    assert {zone.top for zone in cells.zones} == {("none", "none")}
    assert "+" in cells.zones[2].bottom[0]
    assert cells.check.verdict == "pass"


TWO_SPANS = {"span": 10, "walls": [[[5, 0], [5, 1]]], "hold_down": True}


def test_patterns_of_live_load_and_the_limit_on_redistribution():
    """With no redistribution the support has q L^2 / 8, less a little for averaging its peak."""
    slab = strip(**TWO_SPANS, zones=[band(3, 7, top="10@200")], analysis={"n": 4})
    free, held = lo.design(slab), lo.design(slab, redistribution=0)
    assert len(free.check.combinations) >= 3
    assert free.least < held.least <= held.cost
    assert held.unrounded == pytest.approx(held.elastic, rel=0.08)
    assert held.zones[1].hogging[0] >= 0.8 * 14.25 * 25 / 8
    for zone in (design.zones[1] for design in (free, held)):
        assert zone.sagging[0] >= (14.25 * 25 - 2 * zone.hogging[0]) ** 2 / (8 * 14.25 * 25)


def test_zones_inherit_share_and_keep_their_bars():
    zones = [band(0, 1, top="8@200"), band(4, 5, top="8@200"), band(2, 3, thickness=250)]
    slab = strip(bottom=["12@100", "10@200"], zones=zones)
    found = designer_for(slab, {"alike": ["zones[0]", "zones[1]"], "fix": ["bottom[1]"]})
    names = set(found.layers.names)
    assert {zone for zone, layer in names if layer == "top_x"} == {"slab", "zones[0]", "zones[2]"}
    assert {zone for zone, layer in names if layer == "bottom_x"} == {"slab", "zones[2]"}
    assert {mat: bars.text for mat, bars in found.zoning.fixed.items()} == {
        Mat(BASE, "bottom", 1): "10@200"
    }


def test_a_slab_that_is_too_thin_says_where():
    """x/d = 0.25 gives 0.18 fcd d^2 = 104 kNm/m. Midspan needs 114, and the ends only 86."""
    slab = strip(8, zones=[band(2, 6, bottom="10@200", name="midspan")])
    with pytest.raises(
        lo.SolveError, match=r"no design exists.*, midspan needs a thicker"
    ) as error:
        lo.design(slab, n=2)
    assert error.value.status == "infeasible"
    with pytest.raises(lo.SolveError, match=r"slab needs more than its fixed bars \(bottom x\)"):
        lo.design(strip(bottom="8@300"), fix="bottom", n=2)


def on_a_column(live):
    """A bay of an endless flat slab, under one arrangement of load."""
    return strip(
        live=live,
        outline=[[0, 0], [4, 0], [4, 4], [0, 4]],
        edges="symmetry",
        columns=[{"at": [2, 2], "size": 300}],
        combinations=[{"name": "ULS", "factors": {"dead": 1.35, "live": 1.5}}],
        analysis={"n": 2},
    )


def test_punching_gets_top_steel_round_its_column():
    """V = 312 kN; at d = 160, vEd = 1.15 V / (u1 d) = 0.70 MPa, which needs a ratio of 0.8%."""
    design = lo.design(on_a_column(8))
    (zone,) = design.model.zones
    assert zone.name == "punching at A1"
    assert np.ptp(zone.outline, axis=0).min() >= 0.3 + 6 * 0.16
    assert 0.9 < design.check.columns[0].punching <= 1
    assert 0 < design.punching_steel < design.cost - design.unrounded


def test_punching_that_no_bars_cure_is_refused_unless_there_are_to_be_links():
    with pytest.raises(lo.SolveError, match=r"punching fails at A1.*thicker slab"):
        lo.design(on_a_column(15))
    design = lo.design(on_a_column(15), links=True)
    assert design.check.verdicts["bending"] == "pass"
    assert "shear reinforcement is needed, and is not designed here, at A1" in design.warnings


def test_a_rule_added_in_pyomo_reaches_the_bars():
    model = lo.formulate(strip(), "design", fix="top", n=2)
    model.rule = pyo.Constraint(expr=model.strength["slab", "bottom_y"] >= 40)
    (zone,) = lo.design(model).zones
    assert 40 <= zone.sagging[1] < 46
    assert 14.25 * 25 / 8 <= zone.sagging[0] < 50


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fix": "zones[3].top"}, r"fix: there is no zone 'zones\[3\]'"),
        ({"fix": "zones[0].bottom"}, "has no bottom bars of its own"),
        ({"alike": ["zones[0]"]}, "needs two or more zones"),
        ({"redistribution": 30}, "redistribution: must be between 0 and 1"),
        ({"spacings": [0.15]}, r"spacings\[0\]: must be at least 40.*give it in mm"),
        ({"diameters": [20], "spacings": [100], "n": 2}, "diameters: with these spacings, none"),
    ],
)
def test_a_bad_option_names_its_fix(options, message):
    with pytest.raises(lo.InputError, match=message):
        lo.design(strip(zones=[band(0, 1, top="10@200")]), **options)


def test_the_command_gives_kilograms_and_a_schedule(limitopt_command, tmp_path):
    path, schedule = tmp_path / "slab.toml", tmp_path / "bars.csv"
    lo.design(strip(), n=2).save(path)
    flags = "--diameters", "10,12", "--fix", "top", "--schedule", schedule, "--json"
    status, found, _ = limitopt_command("design", path, *flags)
    assert (status, found["check"]["verdict"]) == (0, "pass")
    rows = list(csv.DictReader(schedule.read_text().splitlines()))
    assert sum(float(row["mass_kg"]) for row in rows) == pytest.approx(found["cost"], abs=0.2)
    path.write_text(path.read_text().replace("value = 5.0", "value = 50.0"))
    status, found, errors = limitopt_command("design", path, "--json")
    assert (status, found["status"], found["cost"]) == (1, "infeasible", None)
    assert "needs a thicker slab" in errors


def test_one_way_shear_gets_more_bars_and_the_other_layer_its_share():
    """At d from the support V = 140 kN/m, which the steel for bending does not resist."""
    design = lo.design(strip(2.5, 85, thickness=250), fix="top", n=2)
    assert design.check.lower > 1.2
    assert set(design.check.verdicts.values()) == {"pass"}


def test_a_slab_that_tips_over_has_no_design():
    walls = [[[0.5, 0], [0.5, 1]], [[2, 0], [2, 1]]]
    with pytest.raises(lo.SolveError, match="tip it off supports that only push"):
        lo.design(strip(edges="free", walls=walls), n=2)


def test_a_load_case_that_the_fresh_solve_finds_too_heavy_joins_the_design(monkeypatch):
    monkeypatch.setattr(designer, "_AT_FIRST", 1)
    combinations = [{"name": str(x), "factors": {"dead": 1, "live": x}} for x in (0.5, 2)]
    design = lo.design(strip(combinations=combinations), fix="top", n=2)
    assert 646 < area_for(15 * 25 / 8, 169) < 754  # 12@175, and the next heavier mesh
    assert design.model.bottom[0] == "12@150"
    assert design.least > 5 * KG * area_for(15 * 25 / 8, 171)


def test_bars_too_light_for_a_limit_or_a_rule_are_refused_though_they_carry_the_load():
    """8@100 gives 36 kNm/m. That is above q L^2/11.66 = 31, but the elastic moment is 39."""
    light = {"diameters": [8], "n": 4}
    assert lo.design(strip(**TWO_SPANS), **light).check.verdict == "pass"
    with pytest.raises(lo.SolveError, match=r"none of the listed bars .* slab \(top x\)"):
        lo.design(strip(**TWO_SPANS), redistribution=0, **light)
    model = lo.formulate(strip(3), "design", fix="top", **light)
    model.rule = pyo.Constraint(expr=model.strength["slab", "bottom_y"] >= 40)
    with pytest.raises(lo.SolveError, match=r"none of the listed bars .* slab \(bottom y\)"):
        lo.design(model)


def test_a_slab_that_is_thick_enough_for_heavier_bars_blames_the_bars():
    with pytest.raises(lo.SolveError, match=r"\(bottom x\); add diameters or spacings"):
        lo.design(strip(6), diameters=[8], n=2)
    slab = strip(2.5, 85, thickness=250, bottom=["16@150", "12@200"])
    with pytest.raises(lo.SolveError, match=r"shear fails .* the fixed bars allow"):
        lo.design(slab, fix=["bottom", "top"], n=2)


def test_redistribution_is_counted_from_the_moment_with_adjacent_spans_loaded():
    """Three equal spans: 0.100 q L^2 with all loaded, but 7/60 with only two (three moments).

    Averaging lowers that peak, but not as far as 0.100.
    """
    walls = [[[x, 0], [x, 1]] for x in (5, 10)]
    loads = {"live": 6, "self_weight": False, "thickness": 160, "cover": 15}
    design = lo.design(strip(15, walls=walls, hold_down=True, **loads), redistribution=0, n=12)
    designer = designer_for(design.problem, {"redistribution": 0})
    top = designer.required[designer.layers.names.index(("slab", "top_x"))]
    assert 0.1 < top / (1.5 * 6 * 5**2) < 7 / 60
    assert design.zones[0].hogging[0] >= top


def test_the_elastic_design_has_the_steel_that_fixed_bars_lack():
    """With no top bars the spans are simple, but elastic moments hog by over 0.1 q L^2."""
    design = lo.design(strip(**TWO_SPANS), fix="top", n=4)
    needed = area_for(0.07 * 14.25 * 25, 171) + area_for(0.1 * 14.25 * 25, 171) + minimum(163)
    assert design.elastic > 10 * KG * needed


def test_a_slab_that_minimum_steel_carries_has_that_for_its_least():
    """The loads then do no work in the dual. The shallowest bars listed lie at 249 and 237 mm."""
    outline = [[0, 0], [4.1, 0], [4.1, 4.8], [0, 4.8]]
    slab = strip(live=3, outline=outline, edges="simple", thickness=280)
    design = lo.design(slab, fix="top", diameters=[8, 10, 12])
    assert design.least == pytest.approx(4.1 * 4.8 * KG * (minimum(249) + minimum(237)))
    assert (design.status, design.warnings) == ("optimal", ())


def test_steel_for_punching_is_added_to_the_fixed_bars_of_a_zone():
    """16@200 is a ratio of 0.63%, where 0.8% is needed."""
    slab = on_a_column(8).replace(zones=[{"around_columns": 2, "top": "16@200", "name": "cap"}])
    design = lo.design(slab, fix="cap")
    assert [zone.name for zone in design.zones] == ["slab", "cap", "punching at A1"]
    assert all(text.startswith("16@200") for zone in design.zones[1:] for text in zone.top)
    assert 0.9 < design.check.columns[0].punching <= 1
    assert sum(row["mass_kg"] for row in design.schedule) == pytest.approx(design.cost, abs=0.3)


def test_a_name_stands_for_every_zone_that_has_it():
    slab = strip(zones=[band(x, x + 1, bottom="12@125", name="end") for x in (0, 4)])
    design = lo.design(slab, fix="end", n=2)
    assert [zone.bottom for zone in design.model.zones] == [("12@125", "12@125")] * 2
    assert list(lo.formulate(slab, "design", n=2).zones) == ["slab", "zones[0]", "zones[1]"]


def test_a_fixed_area_may_be_less_than_any_bars_give():
    assert lo.design(strip(top=50), fix="top", n=2).model.top == ("50 mm2/m", "50 mm2/m")


def test_a_pattern_whose_loads_all_stand_on_supports_plays_no_part():
    """With the live load absent, only that on the support is left. Else M = P L / 4."""
    loads = [
        {"case": "dead", "kind": "line", "path": [[0, 0], [0, 1]], "value": 5},
        {"case": "live", "kind": "line", "path": [[2.5, 0], [2.5, 1]], "value": 20},
    ]
    design = lo.design(strip(self_weight=False, loads=loads), fix="top", n=2)
    needed = 5 * KG * (area_for(1.5 * 20 * 5 / 4, 171) + minimum(163))
    assert design.unrounded == pytest.approx(needed, rel=1e-3)


def test_an_error_speaks_of_the_slab_and_not_of_its_plate():
    with pytest.raises(lo.InputError, match="cannot hold the slab"):
        lo.design(strip(edges="free"), n=2)
    with pytest.raises(lo.InputError, match="bottom: neither face has any bars"):
        lo.design(strip(), fix=["top", "bottom"], n=2)


def test_the_schedule_and_the_plans_give_the_angle_of_skew_bars():
    slab = strip(3, angles=[0, 60], zones=[band(0, 1, angles=[0, 90], bottom="8@200")])
    design = lo.design(slab, fix="top", n=2)
    assert {row["layer"] for row in design.schedule} == {"bottom x", "bottom y at 60°", "bottom y"}
    assert design.sheets[1].title.startswith("bottom y at 60°: mesh of")
    assert design.sheets[1].parts[1][2].endswith("at 90°")


def test_a_margin_that_is_lost_in_the_rounding_is_raised_until_the_bars_change():
    """On so coarse a mesh the first bars are proven for only 0.97, and 4% more gives the same."""
    edges = ["clamped", "simple", "simple", "free"]
    slab = strip(live=13, outline=[[0, 0], [6, 0], [6, 5], [0, 5]], edges=edges, thickness=220)
    assert lo.design(slab, fix="top", links=True, n=2).check.lower >= 1


@pytest.mark.parametrize(("live", "links"), [(1, False), (15, True)])
def test_a_column_gets_top_bars_though_vmin_or_links_resist_its_shear(live, links):
    design = lo.design(on_a_column(live), fix="top", links=links)
    (zone,) = design.model.zones
    assert zone.name == "punching at A1"
    assert all(0 < Bars.read(text).area < 1.2 * minimum(171) for text in zone.top)
    assert design.check.verdicts["punching"] == ("fail" if links else "pass")


@pytest.mark.parametrize(
    ("live", "top", "options"),
    [
        (1, "none", {}),
        (1, ["16@140", "none"], {}),
        (7, "none", {"diameters": [12, 20], "spacings": [100, 250, 300, 400]}),
        (7.2, "none", {"diameters": [16, 20], "spacings": [150, 250, 300, 400]}),
    ],
)
def test_bars_for_punching_keep_the_rules_of_other_zones(live, top, options):
    """9.3.1.1: at most 250 mm apart, a fifth of the other layer, and minimum steel."""
    design = lo.design(on_a_column(live).replace(top=top), fix="top", **options)
    (zone,) = design.model.zones
    outer, inner = map(Bars.read, zone.top)
    assert max(outer.spacing, inner.spacing) <= 250
    assert 0.2 <= outer.area / inner.area <= 5
    assert outer.area >= minimum(175 - outer.diameter / 2)
    assert inner.area >= minimum(175 - outer.diameter - inner.diameter / 2)


def under_lines(span, places, value, ends):
    loads = [
        {"case": "live", "kind": "line", "path": [[x, 0], [x, 3]], "value": value} for x in places
    ]
    outline = [[0, 0], [span, 0], [span, 3], [0, 3]]
    return strip(outline=outline, edges=["symmetry", ends] * 2, thickness=250, loads=loads)


def test_links_cannot_keep_a_support_from_crushing():
    """VRd,max = 0.45 x 0.528 x 20 x 220 = 1045 kN/m, against 1.5 x 600 or 1.5 x 750."""
    light, heavy = (under_lines(0.7, (0.25, 0.45), value, "clamped") for value in (600, 750))
    assert "shear reinforcement is needed" in lo.design(light, links=True, n=2).warnings[-1]
    with pytest.raises(lo.SolveError, match=r"whatever its bars or links \(crushing at the supp"):
        lo.design(heavy, links=True, n=2)
    with pytest.raises(lo.SolveError, match=r"shear fails .* needs a thicker slab there$"):
        lo.design(heavy, n=2)


def test_a_load_within_d_of_a_support_may_crush_it():
    """The support takes 1.5 x 800 x 0.95 = 1140 kN/m, none of which crosses the section at d."""
    with pytest.raises(lo.SolveError, match=r"shear fails at edges\[3\].*crushing"):
        lo.design(under_lines(2, [0.1], 800, "simple"), fix="top", n=2)


def test_links_under_a_point_load_come_with_a_warning_of_crushing():
    loads = [{"case": "live", "kind": "point", "at": [1, 1], "force": 220}]
    slab = strip(outline=[[0, 0], [2, 0], [2, 2], [0, 2]], edges="simple", loads=loads)
    design = lo.design(slab, links=True, n=2)
    assert any("links may not be enough at loads[0]" in text for text in design.warnings)


def test_ctrl_c_in_the_fresh_solve_ends_a_design_but_leaves_a_solve_its_bracket(monkeypatch):
    def interrupt_on_a_finer_mesh(mesh, *arguments):
        if first.setdefault("elements", mesh.elements) < mesh.elements:
            raise KeyboardInterrupt
        return solve_sides(mesh, *arguments)

    first, solve_sides = {}, refinement._solve_sides
    monkeypatch.setattr(refinement, "_solve_sides", interrupt_on_a_finer_mesh)
    slab = strip(**TWO_SPANS, combinations=[{"name": "U", "factors": {"dead": 1.35, "live": 1.5}}])
    with pytest.raises(KeyboardInterrupt):
        lo.design(slab)
    assert lo.solve(slab.replace(bottom="12@150", top="12@150")).status == "stopped"


def test_the_most_cells_leave_room_for_punching_zones_and_an_excess_names_its_fix(monkeypatch):
    """The zone covers 14 x 9 of the cells, and cuts the 42 round the rim of that block in two."""
    zoning = Zoning(on_a_column(8), DesignOptions(cells=(40, 25)))
    bars = {Mat(BASE, *layer): Bars.read("12@150") for layer in LAYERS}
    zone = Zone(outline=[[1.33, 1.33], [2.67, 1.33], [2.67, 2.67], [1.33, 2.67]], top="16@100")
    floor = Floor(zoning.model(bars, [zone]))
    assert len(floor.plate([lo.Pressure(value=1)]).regions) == 1000 + 42
    monkeypatch.setattr("limitopt.reinforcement.slabs.zoning.MAX_REGIONS", 1020)
    with pytest.raises(lo.InputError, match=r"cells: .* punching, .* over 1020 parts; use fewer"):
        zoning.model(bars, [zone])
    monkeypatch.setattr("limitopt.slab.input.floor.MAX_REGIONS", 1020)
    with pytest.raises(lo.InputError, match="zones: cut the slab into 1042 parts"):
        floor.plate([lo.Pressure(value=1)])
