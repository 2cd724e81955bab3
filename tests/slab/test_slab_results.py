"""Whole slabs against hand calculations. Every bar is 12@150, in C30/37, 169 mm deep in x."""

import math

import pytest

import limitopt as lo

M = 52.7146  # kNm/m: 327.82 kN/m on a lever arm of 169 - 8.195 mm
ONE_WAY = {
    "outline": [[0, 0], [5, 0], [5, 1], [0, 1]],
    "edges": ["free", "simple", "free", "simple"],
    "thickness": 200,
    "cover": 25,
    "concrete": "C30/37",
    "bottom": "12@150",
    "top": "12@150",
    "loads": [
        {"case": "dead", "kind": "pressure", "value": 1.5},
        {"case": "live", "kind": "pressure", "value": 5},
    ],
}
ULS = 1.35 * (5 + 1.5) + 1.5 * 5  # kN/m2
TWO_SPANS = {"outline": [[0, 0], [10, 0], [10, 1], [0, 1]], "walls": [[[5, 0], [5, 1]]]}


def slab(**keys):
    return lo.Slab(**ONE_WAY | keys)


def assert_brackets(result, exact, gap=0.0101):
    assert result.lower * (1 - 1e-5) <= exact <= result.upper * (1 + 1e-5)
    assert result.upper <= result.lower * (1 + gap)


@pytest.fixture(scope="module")
def one_way():
    return lo.solve(slab())


@pytest.fixture(scope="module")
def on_columns():
    return lo.solve(
        slab(
            title="$<b>",
            outline=[[0, 0], [8, 0], [8, 4], [0, 4]],
            edges="free",
            columns=[{"grid": [[0.2, 4, 7.8], [0.2, 3.8]], "size": 400}],
        ),
        n=4,
    )


def test_a_one_way_slab(one_way):
    """Beam theory: the factor is 8 m/(q L^2)."""
    assert_brackets(one_way, 8 * M / (ULS * 5**2))
    assert (one_way.verdict, one_way.status, one_way.warnings) == ("pass", "optimal", ())
    assert [x.force for x in one_way.reactions] == pytest.approx([ULS * 2.5] * 2, rel=1e-4)
    assert one_way.at_load.field.at(2.5, 0.5)[0] == pytest.approx(ULS * 5**2 / 8, rel=1e-3)


def test_the_economies_of_a_huge_slab_keep_its_bracket_and_forces(monkeypatch):
    monkeypatch.setattr("limitopt.slab.analysis.trial.LARGE", 0)
    monkeypatch.setattr("limitopt.slab.analysis.trial._HUGE", 0)
    # An end span collapses under (6 + 4 sqrt 2) m / L^2; the wall of two takes 1.25 q L.
    result = lo.solve(slab(**TWO_SPANS, loads=[]))
    assert len(result.history) > 1
    assert_brackets(result, (6 + 32**0.5) * M / (6.75 * 25))
    assert result.reactions[-1].force == pytest.approx(1.25 * 6.75 * 5, rel=1e-3)


def test_the_same_slab_in_other_units():
    keys = {
        "outline": [[0, 0], ["5000 mm", 0], ["500 cm", 1], [0, 1]],
        "thickness": "0.2 m",
        "loads": [ONE_WAY["loads"][0], {"case": "live", "kind": "pressure", "value": "5000 Pa"}],
    }
    assert slab(**keys) == slab()


def test_a_slab_that_fails_is_a_result(tmp_path, limitopt_command):
    (tmp_path / "weak.py").write_text(
        f"import limitopt as lo\nproblem = lo.Slab(**{ONE_WAY | {'bottom': '12@300'}})"
    )
    status, summary, _ = limitopt_command("solve", tmp_path / "weak.py", "--json")
    assert (status, summary["verdict"], summary["checks"]["bending"]) == (0, "fail", "fail")
    assert summary["checks"]["ductility"] == "pass"
    assert sum(x["force"] for x in summary["reactions"]) == pytest.approx(ULS * 5)
    assert "scaled up" in summary["warnings"][0]


def test_a_bracket_that_holds_one_is_undecided():
    # An end span collapses under (6 + 4 sqrt 2) m / L^2. A coarse mesh misses its hinge.
    load = [{"case": "dead", "kind": "pressure", "value": (6 + 32**0.5) * M / 25 / 1.35}]
    result = lo.solve(slab(**TWO_SPANS, loads=load, self_weight=False), n=2)
    assert result.lower < 1 < result.upper
    assert result.verdict == result.verdicts["bending"] == "undecided"


def test_live_load_on_one_of_two_spans():
    # With nothing to weigh it down the other span lifts, and the loaded one is simply supported.
    two_spans = slab(**TWO_SPANS, loads=ONE_WAY["loads"][1:], self_weight=False)
    study = lo.compare(two_spans, n=4)
    assert study.labels == ("as given", "no patterns", "every support held down")
    for row, coefficient in zip(study.rows, (8, 6 + 32**0.5, 6 + 32**0.5), strict=True):
        assert_brackets(row, coefficient * M / (7.5 * 5**2), gap=0.06)
    pushing, _, held = (row.combinations for row in study.rows)
    assert [row.load for row in pushing] == pytest.approx([75, 37.5, 37.5])
    assert min(x.force for row in pushing for x in row.reactions) > -1e-6
    # Three moments: the far support of the unloaded span pulls with q L / 16.
    assert min(x.force for x in held[1].reactions) == pytest.approx(-37.5 / 16, rel=1e-3)


def test_a_mechanism_finds_the_pattern_that_the_bays_miss():
    # Live load on an overhang too short to be a bay relieves the span. With it absent, the span
    # is simply supported.
    keys = {
        "outline": [[0, 0], [2.55, 0], [2.55, 1], [0, 1]],
        "edges": ["free", "free", "free", "simple"],
        "walls": [[[2, 0], [2, 1]]],
    }
    result = lo.solve(slab(**keys, loads=ONE_WAY["loads"][1:], self_weight=False))
    assert result.combination == "ULS, live where mechanism 1 moves down"
    assert_brackets(result, 8 * M / (7.5 * 2**2))


def test_two_axles_find_their_worst_place():
    # The largest moment under two loads P, a apart, is P (2L - a)^2 / (8L), with one of them
    # a/4 from midspan; a contact length c takes P c r (1 - r)/2 off it, where r = 1 - a/(2L).
    vehicle = {
        "case": "live",
        "kind": "vehicle",
        "path": [[0, 0.5], [5, 0.5]],
        "wheels": [[0, 0, 10], [1.6, 0, 10]],
        "contact": [200, 1000],
        "step": 5,
    }
    result = lo.solve(slab(loads=[vehicle], self_weight=False), n=3)
    assert_brackets(result, M / (15 * (8.4**2 / 40 - 0.1 * 0.84 * 0.16)), gap=0.02)


def test_edge_beams_on_corner_columns():
    # A hinge across the middle of a square: q L^3 / 8 = m L + 2 B, with m that of the inner bars.
    corners = [[0, 0], [5, 0], [5, 5], [0, 5]]
    beams = [{"path": [*corners, corners[0]], "sagging": 60, "hogging": 60}]
    columns = [{"grid": [[0, 5], [0, 5]], "size": 300}]
    result = lo.solve(slab(outline=corners, edges="free", beams=beams, columns=columns), n=4)
    assert_brackets(result, 8 * (48.7808 * 5 + 120) / (ULS * 5**3))
    assert [x.force for x in result.columns] == pytest.approx([ULS * 25 / 4] * 4, rel=1e-4)


def test_dead_load_that_helps_is_warned_of():
    # Uplift of 1.5 x 12 against a weight of 5: the factor is 8 m / (q L^2) on what is left.
    loads = [{"case": "live", "kind": "pressure", "value": -12}]
    result = lo.solve(slab(loads=loads, hold_down=True), n=2)
    assert_brackets(result, 8 * M / ((18 - 1.35 * 5) * 25))
    assert f"falls to about {8 * M / ((18 - 5) * 25):.3g}" in result.warnings[0]


def test_a_slab_that_tips_over_fails_and_one_that_nearly_does_is_warned_of():
    # About the wall, the span's weight holds 4.5 g against the overhang's 2 (g + q).
    keys = {"edges": ["free", "free", "free", "simple"], "walls": [[[3, 0], [3, 1]]]}
    tipping, nearly = (
        lo.solve(slab(**keys, loads=[{"case": "live", "kind": "pressure", "value": q}]), n=2)
        for q in (6, 5)
    )
    assert (tipping.verdict, tipping.lower, tipping.upper) == (
        "fail",
        0,
        pytest.approx(0, abs=1e-6),
    )
    assert tipping.mechanism.velocity(5, 0.5) > 0 > tipping.mechanism.velocity(0, 0.5)
    assert tipping.verdicts["shear"] == "undecided"
    assert nearly.lower > 1
    assert "with dead = 1.0 the slab lifts off" in nearly.warnings[-1]


def test_upward_live_load_may_be_absent():
    loads = [ONE_WAY["loads"][0], {"case": "live", "kind": "pressure", "value": -2}]
    result = lo.solve(slab(loads=loads), n=2)
    assert result.combination == "ULS, live only where downward"
    assert_brackets(result, 8 * M / (1.35 * 6.5 * 25))


def test_columns_take_the_largest_force_and_none_pulls(on_columns):
    live = [32, 16, 16]
    loads = [1.35 * 6.5 * 32 + 1.5 * 5 * area for area in live]
    assert [row.load for row in on_columns.combinations] == pytest.approx(loads)
    for index, column in enumerate(on_columns.columns):
        forces = [row.reactions[index].force for row in on_columns.combinations]
        assert min(forces) > 0
        assert column.force == max(forces)
        assert math.isfinite(column.punching)
    assert "live on odd bays" in on_columns.columns[0].combination


def test_a_result_is_saved_printed_and_drawn(on_columns, tmp_path):
    on_columns.save(tmp_path / "result.json")
    loaded = lo.load_result(tmp_path / "result.json")
    assert loaded.summary() == on_columns.summary()
    assert loaded.plates[0].problem == on_columns.plates[0].problem
    assert f"{loaded.columns[0].force:.1f} kN" in str(loaded)
    assert "Not checked: deflection, cracking" in str(loaded)
    assert "<b>" not in loaded._repr_html_()
    assert loaded.plot(view="columns").axes


def test_a_sweep_varies_bars_and_numbers_with_units():
    vary = {"bottom": ["12@150", "12@300"], "thickness": ["20 cm"]}
    rows = lo.sweep(slab(), vary=vary, workers=1, n=1).rows
    assert [row.verdict for row in rows] == ["pass", "fail"]


def test_missing_top_bars_leave_a_column_undecided_and_warn_at_the_end_of_a_wall():
    keys = {"outline": [[0, 0], [4, 0], [4, 4], [0, 4]], "top": "none", "loads": []}
    flat = lo.solve(slab(**keys, edges="symmetry", columns=[{"at": [2, 2], "size": 300}]), n=2)
    assert (flat.verdict, flat.verdicts["bending"]) == ("undecided", "pass")
    assert any("undecided at A1: The code's formula needs top bars" in x for x in flat.warnings)
    walled = lo.solve(slab(**keys, edges="simple", walls=[[[0, 2], [2, 2]]]), n=2)
    assert walled.verdict == "pass"
    assert any("may be worse than shown at end of walls[0]" in x for x in walled.warnings)


def test_shear_that_passes_with_nothing_to_check_says_so(on_columns):
    # The sections at d = 463 mm from the ends of a span of 800 mm would cross.
    deep = lo.solve(slab(outline=[[0, 0], [0.8, 0], [0.8, 1], [0, 1]], thickness=500), n=2)
    for result, reason in (on_columns, "there is no wall"), (deep, "the supports leave no section"):
        summary = result.summary()
        assert summary["checks"]["shear"] == "pass"
        assert any(f"shear was not checked, since {reason}" in x for x in summary["warnings"])
