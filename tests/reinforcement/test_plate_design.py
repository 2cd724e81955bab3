"""The least strengths of plates, against closed forms and against plain analyses."""

import csv

import numpy as np
import pyomo.environ as pyo
import pytest

import limitopt as lo
from limitopt.limit import refinement
from limitopt.reinforcement.elastic import wood_armer
from limitopt.reinforcement.options import DesignOptions
from limitopt.reinforcement.plates import PlateDesigner
from limitopt.reinforcement.search import Search

ANY = lo.Johansen(sagging=1, hogging=1)
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def plate(edges="simple", outline=SQUARE, **keys):
    keys = {"section": ANY, "loads": [lo.Pressure(value=1)]} | keys
    return lo.Plate(outline=outline, edges=edges, **keys)


def strip(ends, width=0.25, **keys):
    outline = [[0, 0], [1, 0], [1, width], [0, width]]
    return plate(["symmetry", ends[1], "symmetry", ends[0]], outline, **keys)


def bracket(problem, cells=None, **analysis):
    """The two costs on one mesh, with no fresh solve."""
    problem = problem.with_analysis(**analysis)
    designer = PlateDesigner(problem, DesignOptions(cells=cells))
    search = Search(designer.layers, designer.meshes())
    search.run(0.01, problem.analysis, designer.method(np.inf))
    return search.least, search.cost


def test_a_simple_strip_needs_its_largest_moment_in_each_cell():
    """Statics alone: m = q x (L - x)/2, at the inner end of each cell."""
    design = lo.design(strip(["simple", "simple"]), cells=(4, 1))
    exact = 0.25 * (3 / 32 + 1 / 8) / 2
    assert design.least <= exact <= design.cost <= 1.01 * design.least
    assert [zone.sagging[0] for zone in design.zones] == pytest.approx(
        [3 / 32, 1 / 8, 1 / 8, 3 / 32], rel=0.01
    )
    assert design.elastic == pytest.approx(exact, rel=1e-3)
    assert design.check.lower >= 1


@pytest.mark.parametrize(
    ("ends", "limit", "bow"), [("simple", 1 / 12, 1 / 12), ("clamped", 1 / 32, 0)]
)
def test_strips_tend_to_the_integral_of_the_best_moment_diagram(ends, limit, bow):
    """Cells of width h add h/2 times the variation of |m|, less the trapezoidal rule's error."""
    for n in (4, 16):
        costs = np.multiply(bracket(strip([ends] * 2, 1 / n), (n, 1), n=n), n)
        assert costs == pytest.approx(limit + 1 / (8 * n) - bow / n**2, rel=1e-3)


@pytest.mark.parametrize(
    ("edge", "cells", "low", "high"),
    [
        ("simple", 1, 0.09208, 0.09400),
        ("clamped", 1, 0.09208, 0.09362),
        ("simple", 2, 0.07631, 0.07663),
        ("clamped", 2, 0.04236, 0.04288),
    ],
)
def test_a_quarter_of_a_square_overlaps_an_independent_bracket(edge, cells, low, high):
    """From a separate implementation of both programmes, with 256 quadratic triangles."""
    quarter = plate([edge, "symmetry", "symmetry", edge], np.multiply(SQUARE, 0.5))
    least, cost = (4 * value for value in bracket(quarter, cells, n=4, degree=3))
    assert max(least, low) <= min(cost, high)
    assert cost < 1.04 * least


def test_two_load_cases_each_get_their_steel():
    """A cantilever under 1 down, and then 3 up: hogging 1/2 and sagging 1."""
    loads = [lo.Pressure(value=1, fixed=True), lo.Pressure(value=-3)]
    (zone,) = lo.design(strip(["clamped", "free"], loads=loads), n=2).zones
    assert (zone.sagging[0], zone.hogging[0]) == pytest.approx((1, 0.5), rel=0.012)


def test_skew_bars_cost_as_the_square_ones_do_on_the_sheared_plate():
    """An affine map keeps equilibrium, the criterion along the bars, and the cost for each area."""
    cos, sin = 0.5, 0.75**0.5
    outline = [[0, 0], [1, 0], [1 + cos, sin], [cos, sin]]
    least, cost = bracket(
        plate(outline=outline, section=ANY.replace(angles=(0, 60))), n=4, degree=3
    )
    assert least / sin <= 4 / 42.851 <= cost / sin < 1.15 * least / sin  # Fox's clamped square


def test_what_a_beam_carries_needs_no_steel():
    """A strip on supports that only push: the beam takes 0.01 of q b L^2 / 8."""
    beam = lo.PlateBeam(path=[[0, 0.125], [1, 0.125]], sagging=0.001, hogging=0)
    least, cost = bracket(strip(["simple"] * 2, beams=[beam], hold_down=False), n=4, degree=3)
    assert 0.25 / 8 - 0.001 - 1e-6 <= least <= cost < 0.25 / 8 - 0.0005


@pytest.mark.parametrize("seed", range(2))
def test_least_is_below_cost_finer_zones_cost_no_more_and_the_written_model_passes(seed, tmp_path):
    random = np.random.default_rng(seed)
    size, load = 10.0 ** random.integers(-1, 4, 2)
    problem = plate(
        ["clamped", *random.choice(["simple", "clamped", "free"], 3)],
        size * (SQUARE + random.uniform(-0.15, 0.15, (4, 2))),
        loads=[lo.Pressure(value=load)],
    )
    coarse, fine = (lo.design(problem, cells=cells, n=2) for cells in (1, 2))
    assert 0 < coarse.least <= coarse.cost
    assert 0 < fine.least <= fine.cost <= coarse.cost
    fine.save(tmp_path / "designed.toml")
    written = lo.load(tmp_path / "designed.toml")
    assert written == fine.model
    assert lo.solve(written).lower >= 1
    total = sum(zone.area * (sum(zone.sagging) + sum(zone.hogging)) for zone in fine.zones)
    assert total == pytest.approx(fine.cost)


def test_the_block_solver_and_clarabel_agree():
    problem = plate(["clamped", "free", "simple", "simple"])
    ours, theirs = (bracket(problem, 2, n=2, solver=name) for name in ("schur", "clarabel"))
    assert ours == pytest.approx(theirs, rel=1e-4)


def test_woods_rule_is_safe_and_none_is_lighter():
    moments = np.random.default_rng(0).normal(size=(200, 3))
    x, y = wood_armer(moments).T
    (mx, my, mxy), trial = moments.T, np.geomspace(1e-5, 10, 4000)[:, None]
    assert ((x - mx) * (y - my) >= mxy**2 - 1e-12).all()
    other_x = mx.clip(0) + trial
    assert x + y == pytest.approx(
        (other_x + (my + mxy**2 / (other_x - mx)).clip(0)).min(0), abs=1e-3
    )


def test_a_rule_and_a_price_added_in_pyomo_are_kept():
    """A clamped strip needs sagging + hogging = q L^2 / 8, however that is shared."""
    model = lo.formulate(strip(["clamped"] * 2), "design", n=2)
    model.rule = pyo.Constraint(expr=model.strength["section", "hogging_x"] <= 0.1)
    model.objective.expr += model.cost["section", "sagging_x"]
    with pytest.raises(lo.InputError, match=r"give it to lo\.design"):
        lo.solve(model)
    design = lo.design(model)
    (zone,) = design.zones
    assert (zone.sagging[0], zone.hogging[0]) == pytest.approx((0.025, 0.1), rel=1e-3)
    assert (design.least, design.gap) == (None, None)
    model.worse = pyo.Constraint(expr=model.strength["section", "sagging_x"] <= 0.02)
    with pytest.raises(lo.SolveError, match="no design meets the model's rules"):
        lo.design(model)


def test_a_gap_that_is_not_met_is_said_and_the_design_is_still_safe():
    design = lo.design(plate("clamped"), max_elements=65)
    assert design.status == "stopped"
    assert "max_elements (65) was reached" in design.warnings[0]
    # Four equal strengths, from Fox's exact load of a clamped square.
    assert design.least <= 4 / 42.851 <= design.cost
    assert design.check.lower >= 1


MODEL = """kind = "plate"
outline = [[0, 0], [4, 0], [4, 1], [0, 1]]
edges = ["free", "free", "free", "clamped"]
section = { criterion = "johansen", sagging = 1, hogging = 1 }
loads = [{ kind = "pressure", value = 1 }]
"""


def test_the_command_writes_a_model_a_schedule_a_drawing_and_a_report(limitopt_command, tmp_path):
    (path := tmp_path / "model.toml").write_text(MODEL)
    names = {"output": "out.toml", "schedule": "bars.csv", "plot": "plan.png", "report": "a.html"}
    flags = [word for flag, name in names.items() for word in (f"--{flag}", tmp_path / name)]
    status, found, _ = limitopt_command(
        "design", path, "--cells", "2,1", "--n", 2, "--json", *flags
    )
    assert status == 0
    # Statics of the cantilever: moments of 8 and 2, each over a cell of area 2.
    assert found["least"] <= 2 * (8 + 2) <= found["cost"] < 1.001 * found["least"]
    assert found["zones"][1]["outline"] == [[2, 0], [4, 0], [4, 1], [2, 1]]
    assert limitopt_command("solve", tmp_path / "out.toml", "--json")[1]["lower"] >= 1
    rows = list(csv.DictReader((tmp_path / "bars.csv").read_text().splitlines()))
    assert [float(row["hogging_x"]) for row in rows] == pytest.approx([8, 2], rel=1e-3)
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert all(x in page for x in ("<h2>Design</h2>", "crack widths", "<h2>Work equation</h2>"))
    assert (tmp_path / "plan.png").stat().st_size


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--cells", "0,2"], "command line: cells[0]: must be at least 1"),
        (["--cells", "1,2,3"], "must be two whole numbers"),
        (["--cells", "100,100"], "at most 1000 in all"),
        (["--diameters", "12"], "diameters: is for a slab"),
        (["--output", "out.json"], "must end in .toml"),
        (["--schedule", "out.txt"], "must end in .csv"),
    ],
)
def test_a_bad_flag_is_refused_before_any_work(limitopt_command, tmp_path, flags, message):
    (path := tmp_path / "model.toml").write_text(MODEL)
    status, _, errors = limitopt_command("design", path, *flags)
    assert status == 2
    assert message in errors


def test_only_johansen_plates_and_slabs_are_designed(disc):
    with pytest.raises(lo.InputError, match="section: is mises, but only"):
        lo.design(plate(section=lo.Mises(thickness=1, yield_stress=1)))
    with pytest.raises(lo.InputError, match="cannot design a circular-plate"):
        lo.design(disc())


def test_there_is_no_elastic_design_where_it_would_overload_a_beam():
    """A stiff beam draws most of q b L^2 / 8 = 0.031."""
    for strength, exists in (0.001, False), (0.04, True):
        beam = lo.PlateBeam(path=[[0, 0.125], [1, 0.125]], sagging=strength, hogging=0)
        design = lo.design(strip(["simple"] * 2, beams=[beam]), n=2)
        assert (design.elastic is not None) == exists
        assert any("beams[0] exceed its strength" in x for x in design.warnings) != exists


def test_live_loads_that_cancel_the_fixed_ones_leave_those_to_design_for():
    """A cantilever hogs by q L^2 / 2."""
    loads = [lo.Pressure(value=1, fixed=True), lo.Pressure(value=-1)]
    design = lo.design(strip(["clamped", "free"], loads=loads), n=2)
    assert design.least <= 0.25 / 2 <= design.cost <= 1.02 * design.least
    on_support = lo.LineLoad(path=[[0, 0], [0, 0.25]], value=1)
    with pytest.raises(lo.InputError, match="stand on the supports"):
        lo.design(strip(["clamped", "free"], loads=[loads[0], on_support]), n=2)


def test_ctrl_c_in_the_fresh_solve_ends_the_design(monkeypatch):
    """The strengths are too low, so that this solve must refine, and another would follow."""

    def interrupt_once(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return solve_sides(*arguments)

    calls, solve_sides = [], refinement._solve_sides
    monkeypatch.setattr(refinement, "_solve_sides", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        PlateDesigner(plate("clamped"), DesignOptions()).finish(np.full(4, 1 / 45))
    assert len(calls) == 2
