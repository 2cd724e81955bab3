"""Beams with `bifurcation = true`."""

import json
import pickle

import numpy as np
import pytest

import limitopt as lo
from limitopt.members.analysis.branching import modes, switching
from limitopt.members.analysis.branching import symmetry as blocks
from limitopt.members.analysis.load_curve import LoadCurve

LOAD = {"at": 500, "force": 1000, "plate": False}


@pytest.fixture(scope="module")
def spans(shipped):
    return shipped("beam-two-spans").with_analysis(n=6)


@pytest.fixture(scope="module")
def switched(spans):
    return lo.solve(spans)


@pytest.fixture(scope="module")
def prism(beam):
    """Symmetry makes the crack under its load two elements wide."""
    return beam(bars=[], length=1000, supports=[{"at": 50}, {"at": 950}], loads=[LOAD])


@pytest.fixture(scope="module")
def unwatched(prism):
    return lo.solve(prism)


def widest_by_side(snapshot):
    left = snapshot.centres[:, 0] < snapshot.nodes[:, 0].max() / 2
    return sorted(snapshot.crack_width[side].max() for side in (left, ~left))


def test_a_symmetric_beam_fails_in_one_span_at_a_lower_load(switched):
    (fork,) = (p for p in switched.critical_points if p["switched"] and p["branch"] == 0)
    assert (fork["type"], fork["class"]) == ("bifurcation", "structural")
    assert (fork["symmetry"], fork["attempts"][-1]["outcome"]) == ("antisymmetric", "accepted")
    assert fork["eigenvalue"] < 0
    assert fork["attempts"][-1]["energy_change"] < 0
    symmetric, branch = switched.branches[:2]
    assert fork["load_factor"] < switched.load_factor < 0.98 * symmetric.load_factor
    shared = slice(fork["step"] + 1)
    assert np.array_equal(branch.load_factors[shared], symmetric.load_factors[shared])
    narrow, wide = widest_by_side(switched.snapshot("last"))
    assert narrow < wide / 20
    narrow, wide = widest_by_side(switched.snapshot("last", branch=0))
    assert narrow == wide


def test_the_switched_peak_is_that_of_a_slightly_imperfect_beam(spans, switched):
    imperfect = spans.with_values({"loads[1].force": 500.5})
    assert lo.solve(imperfect, bifurcation=False).load_factor == pytest.approx(
        switched.load_factor, rel=0.015
    )


def test_the_mode_of_the_switch_is_antisymmetric(switched):
    number = next(n for n, point in enumerate(switched.critical_points) if point["switched"])
    (x, y), mode = switched.snapshot().nodes.T, switched.modes[number]
    order, mirror = np.lexsort([y, x.round(6)]), np.lexsort([y, -x.round(6)])
    assert mode[order] == pytest.approx(mode[mirror] * [1, -1])
    assert abs(mode).max() == 1


def test_the_peak_of_each_branch_is_a_limit_point(switched):
    for number, peak in enumerate(switched.branch_load_factors):
        points = [p for p in switched.critical_points if p["branch"] == number]
        assert any((p["type"], p["load_factor"]) == ("limit", peak) for p in points)


def test_a_tree_saves_pickles_prints_and_draws(switched, tmp_path):
    again = type(switched)(**json.loads(switched.model_dump_json()))
    assert again == switched == pickle.loads(pickle.dumps(switched))
    for point in json.loads(json.dumps(again.summary()))["critical_points"]:
        assert {"load_factor", "displacement", "type", "class", "switched"} <= set(point)
    assert "this is the result" in str(again)
    assert len(again.plot().axes) == 1 + len(again.branches)
    assert len(again.plot_modes(tmp_path / "modes.png", points=[0, 1]).axes) == 2
    with pytest.raises(lo.InputError, match="points: must be a whole number from 0"):
        again.plot_modes(points=[99])
    with pytest.raises(lo.InputError, match='step: of branch 0 must be "peak" or "last"'):
        again.snapshot(3, branch=0)


def test_watching_leaves_the_path_alone_and_warns_of_what_it_did_not_follow(spans, switched):
    watched = lo.solve(spans, branches=1)
    plain = lo.solve(spans, bifurcation=False)
    assert np.array_equal(watched.load_factors, plain.load_factors)
    assert np.array_equal(switched.branches[0].load_factors, plain.load_factors)
    assert not any(point["attempts"] or point["switched"] for point in watched.critical_points)
    assert any("was not followed" in warning for warning in watched.warnings)
    with pytest.raises(lo.InputError, match="bifurcation = true"):
        plain.plot_modes()


@pytest.mark.parametrize("symmetry", [True, False])
def test_a_local_mode_that_sets_the_peak_is_followed(prism, unwatched, symmetry):
    result = lo.solve(prism, bifurcation=True, symmetry=symmetry)
    fork = next(point for point in result.critical_points if point["switched"])
    assert (fork["class"], fork["reach"] < modes.WIDE_REACH) == ("structural", True)
    assert result.load_factor < 0.98 * unwatched.load_factor
    imperfect = lo.solve(prism.with_values({"loads[0].at": 502}))
    assert result.load_factor == pytest.approx(imperfect.load_factor, rel=0.02)


def test_a_sudden_shear_failure_takes_one_span(shipped):
    result = lo.solve(shipped("beam-oa1"), n=7, cracks="rotating", bifurcation=True)
    fork = next(point for point in result.critical_points if point["switched"])
    assert fork["symmetry"] == "antisymmetric"
    assert result.load_factor <= result.branches[0].load_factor
    narrow, wide = widest_by_side(result.snapshot("last", branch=1))
    assert narrow < wide / 2


def test_an_unsymmetric_beam_is_watched_too(prism):
    skew = prism.with_values({"loads[0].at": 400})
    result = lo.solve(skew, bifurcation=True)
    assert result.load_factor == lo.solve(skew).load_factor
    peak = next(point for point in result.critical_points if point["type"] == "limit")
    assert (peak["load_factor"], peak["symmetry"]) == (result.load_factor, None)


@pytest.mark.parametrize("fault", ["unsymmetric", "factorised", "modes could not be found"])
def test_a_failed_count_or_mode_is_reported_and_loses_no_step(prism, unwatched, monkeypatch, fault):
    def fail(*_, **__):
        raise lo.SolveError(f"injected: {fault}")

    count = blocks.count_negative
    if fault == "unsymmetric":
        monkeypatch.setattr(blocks, "count_negative", lambda k: count(np.triu(k.toarray())))
    elif fault == "factorised":
        monkeypatch.setattr(blocks, "count_negative", fail)
    else:
        monkeypatch.setattr(modes, "lowest_modes", fail)
    result = lo.solve(prism, bifurcation=True)
    assert np.array_equal(result.branches[0].load_factors, unwatched.load_factors)
    (warning,) = (text for text in result.warnings if "branch 0 could not be examined" in text)
    assert fault.removeprefix("un") in warning
    assert (result.branches[0].negative == -1).any() == ("modes" not in fault)


def test_a_failed_switch_is_reported_and_loses_no_step(prism, unwatched, monkeypatch):
    monkeypatch.setattr(switching.BranchSwitch, "_solve", lambda *_: None)
    result = lo.solve(prism, bifurcation=True)
    assert np.array_equal(result.load_factors, unwatched.load_factors)
    assert any("did not converge, so a weaker branch" in text for text in result.warnings)


def test_a_run_that_stops_keeps_both_branches_and_claims_no_peak(spans):
    result = lo.solve(spans, max_displacement=0.6)
    assert (result.status, result.branch_load_factors) == ("stopped", (None, None))
    assert [branch.displacements[-1] for branch in result.branches] == pytest.approx([0.6, 0.6])


def test_the_option_is_refused_where_it_cannot_apply(prism, shipped):
    with pytest.raises(lo.InputError, match=r"analysis\.bifurcation: needs a tangent"):
        lo.solve(prism, bifurcation=True, model="ohtsuki")
    with pytest.raises(lo.InputError, match="bifurcation: unknown key"):
        lo.solve(shipped("frame-ohtsuki"), bifurcation=True)
    watched = prism.with_analysis(bifurcation=True)
    rows = [watched.with_values(changes).analysis for changes in watched.alternatives().values()]
    assert all(row.bifurcation == (row.model == "crack-band") for row in rows)


def test_a_peak_is_not_extrapolated(prism):
    study = lo.converge(prism, n=[4, 5, 6])
    assert (study.order, study.extrapolated) == (None, None)
    assert "no limit" in study.reason


def test_a_load_that_climbs_out_of_a_dip_is_no_plateau():
    def levelled(loads):
        path = LoadCurve(cracking_displacement=0.1, drop=0.5, reinforced=False)
        for place, load in enumerate(loads):
            path.add(place, load, {})
        return path.has_levelled()

    assert levelled([0, 100, 99, 99, 99])
    assert not levelled([0, 100, 80, 88, 96])
