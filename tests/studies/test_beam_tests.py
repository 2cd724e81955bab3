"""Tables of beam tests. The tests in them are made up."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import limitopt as lo
from limitopt.members.specimen import Specimen
from limitopt.studies.beams.reading import HEADINGS, beam_test
from limitopt.studies.laboratory.reading import read_tests

HEADER = (
    "series,specimen,h_mm,d_mm,b_mm,a_mm,load_plate_mm,support_plate_mm,As_mm2,rho_l_fraction,"
    "fy_MPa,rho_v_fraction,fyv_MPa,fc_MPa,V_test_kN\n"
)
TIED = "X,tied,400,350,150,350,100,100,1050,0.02,500,0.003,400,35,310\n"
PLAIN = "X,plain,300,250,100,375,80,80,500,0.02,450,0,0,30,90\n"


@pytest.fixture
def table(tmp_path):
    def write(*lines):
        (path := tmp_path / "beams.csv").write_text("".join(lines), encoding="utf-8")
        return path

    return write


def study(path, **options):
    with ThreadPoolExecutor(1) as executor:
        return lo.beams(path, executor=executor, **options)


def read(path):
    return read_tests(path, HEADINGS, beam_test)[0]


def test_each_row_is_its_own_beam(table):
    outcome = study(table(HEADER, TIED, PLAIN, PLAIN.replace(",90", ",90000")), n=4)
    sizes = {"depth": 300, "effective_depth": 250, "width": 100, "shear_span": 375}
    strengths = {"strength": 30, "bar_area": 500, "yield_stress": 450}
    alone = lo.solve(Specimen(**sizes, **strengths, load_plate=80, support_plate=80).beam(), n=4)
    _, plain, newtons = outcome.rows
    assert (plain.label, plain.line, plain.span_ratio) == ("X plain", 3, 1.5)
    assert plain.ratio == pytest.approx(90 / alone.load_factor)
    assert plain.nielsen_ratio == pytest.approx(90 / alone.formulas["nielsen"])
    assert (outcome.status, newtons.error.partition(":")[0]) == ("partial", "failure_load")
    counts = [each["model"].tests for each in outcome.statistics.values()]
    assert counts == [2, 1, 1, 0, 1, 1]
    assert outcome.statistics["without stirrups"]["nielsen"].mean == plain.nielsen_ratio


@pytest.mark.parametrize(
    "text",
    [
        "Beam;h [cm];d [cm];bw [cm];a [m];Load plate;Support plate;rho (%);fy;rho_w (%);fyw;"
        "f'c (N/mm²);Vu (MN)\ntied;40;35;15;0,35;100;100;2;500;0,3%;400;35;0,31\n",
        "depth,effective depth,width,shear span,load plate,support plate,bar area,yield stress,"
        "stirrup ratio,stirrup yield stress,strength,V_test_N,V_t,a_d\n"
        "0.4 m,350,150,350,100,100,10.5 cm2,500,0.003,400,35,310000,1,1\n",
    ],
)
def test_other_names_and_units_give_the_same_test(table, text):
    (clean,), (other,) = read(table(HEADER, TIED)), read(table(text))
    assert other.test.model_dump() == pytest.approx(clean.test.model_dump())


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("0.003", "0.16", "stirrup_ratio: must be at most 0.05, not 0.16; give it as a fraction"),
        (",35,", ",5000,", "strength: must be at most 250"),
        ("1050", "10.5", "bar_area: means a steel ratio of 0.020%"),
        (",400,35,", ",,35,", "stirrup_yield_stress: is needed"),
        (",150,", ",wide,", "width: must be a number in mm"),
    ],
)
def test_a_doubtful_row_names_its_column(table, old, new, error):
    assert read(table(HEADER, TIED.replace(old, new)))[0].error.startswith(error)


def test_a_wrong_unit_or_a_missing_column_stops_the_study(table):
    with pytest.raises(lo.InputError, match=r"h \(kN\): kN cannot be converted to mm"):
        study(table(HEADER.replace("h_mm", "h (kN)"), TIED))
    with pytest.raises(lo.InputError, match=r"no column named shear_span \(or a\)"):
        study(table(HEADER.replace("a_mm", "x"), TIED))


def test_the_seed_fixes_the_sample(table):
    path = table(HEADER, *[PLAIN.replace(",90", ",")] * 30)  # none needs a solve

    def lines(**options):
        return [row.line for row in study(path, sample=5, **options).rows]

    assert len(set(lines())) == 5
    assert lines() == lines(seed=0) != lines(seed=1)
    with pytest.raises(lo.InputError, match="table's 30 rows, not 31"):
        study(path, sample=31)


def test_the_command(table, tmp_path, limitopt_command):
    flags = "--sample", 1, "--n", 4, "--workers", 1, "--report", tmp_path / "report.html"
    status, summary, _ = limitopt_command("beams", table(HEADER, PLAIN, PLAIN), "--json", *flags)
    assert (status, summary["kind"], len(summary["rows"])) == (0, "beams", 1)
    assert summary["statistics"]["all"]["model"]["mean"] == summary["rows"][0]["ratio"]
    assert "Nielsen" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_aggregate_size_may_be_given(table):
    given = table(HEADER.replace("\n", ",dg (in)\n"), PLAIN.replace("\n", ",0.375\n"))
    assert read(given)[0].test.beam().concrete.aggregate_size == pytest.approx(9.525)
    assert read(table(HEADER, PLAIN))[0].test.beam().concrete.aggregate_size == 16
