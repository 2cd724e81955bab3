"""Time, memory and accuracy of the beam analysis.

python benchmarks/beams.py            # time and memory at about 500 and 5,000 elements
python benchmarks/beams.py accuracy   # beam OA1 by mesh and step, and Ohtsuki's options
python benchmarks/beams.py slender    # slender beams against their tests
python benchmarks/beams.py code       # random slender beams against the fib Model Code 2010
"""

import math
import sys
from pathlib import Path

import numpy as np
from measure import in_new_process, report
from scipy.optimize import newton
from structuralcodes.codes import mc2010

import limitopt as lo
from limitopt.members.specimen import Specimen

MODELS = Path(__file__).parent.parent / "models"
OA1 = lo.load(MODELS / "beam-oa1.toml")
TONNE = 9.80665  # kN
SOLVE = """
from time import process_time
beam = lo.load({model!r})
with measuring() as figures:
    start = process_time()
    result = lo.solve(beam, size={size})
    figures.update(cpu=process_time() - start, load=result.load_factor)
    figures.update(elements=result.elements // 2, iterations=result.iterations)
"""

MEASURED_OA1 = 332  # kN
RANGES = [(200, 1200), (0.008, 0.03), (20, 80), (2.7, 5)]  # d, steel ratio, fc and a/d


def speed():
    print("size  elements solved  iterations  CPU s  ms/iteration  peak MB  peak kN")
    runs = []
    for size in (46, 15):
        run = in_new_process(SOLVE.format(model=str(MODELS / "beam-oa1.toml"), size=size))
        elements, iterations, seconds = run["elements"], run["iterations"], run["cpu"]
        runs.append((elements, seconds, seconds / iterations))
        print(
            f"{size:4}  {elements:15}  {iterations:10}  {seconds:5.1f}  "
            f"{1000 * seconds / iterations:12.1f}  {run['peak']:7.0f}  {run['load']:7.1f}"
        )
    small, large = runs
    exponent = math.log(large[2] / small[2]) / math.log(large[0] / small[0])
    report("smaller run, CPU seconds", small[1], at_most=10)
    report("power of the elements by which an iteration grows", exponent, at_most=1.5)


def slender():
    """The tables are recalled, and unchecked. Their stirrups keep only ratio x yield stress."""
    for name in ("calibration", "held-out"):
        study = lo.beams(Path(__file__).parent / "recalled" / f"slender-{name}.csv")
        ratios = [row.ratio for row in study.rows]
        print(f"{name}, from {min(ratios):.2f} to {max(ratios):.2f}\n{study.text()}\n")


def random_beam(rng, stirrups):
    """Its bars are strong enough for it to fail in shear."""
    depth, steel, strength, span = np.exp(rng.uniform(*np.log(RANGES).T))
    return Specimen(
        depth=25 + 1.06 * depth,
        effective_depth=depth,
        width=300,
        shear_span=span * depth,
        load_plate=depth / 4,
        support_plate=depth / 4,
        strength=strength,
        bar_area=steel * 300 * depth,
        yield_stress=900,
        stirrup_ratio=stirrups * rng.uniform(0.35, 1.5) / 500,
        stirrup_yield_stress=500,
    )


def model_code_shear(beam):
    """In kN, at the finest level of approximation, with mean strengths and no safety factors."""
    arm, stirrups = 0.9 * beam.effective_depth, beam.stirrup_ratio * beam.stirrup_yield_stress
    section = (beam.strength, arm, beam.width, beam.aggregate_size, 200_000, beam.bar_area)

    def reserve(shear):
        loads = mc2010.create_load_dict(shear * (beam.shear_span - arm), shear, 0, 0)
        angle = np.radians(20 + 10_000 * mc2010.epsilon_x(200_000, beam.bar_area, arm, loads))
        concrete = mc2010.v_rdc(3 if stirrups else 2, *section, loads, 90, gamma_c=1)
        return concrete + stirrups * beam.width * arm / np.tan(angle) - shear

    return newton(reserve, beam.width * arm) / 1000


def model_code():
    rng = np.random.default_rng(0)
    for stirrups in (False, True):
        beams = [random_beam(rng, stirrups) for _ in range(20)]
        ratios = np.array([model_code_shear(x) / lo.solve(x.beam()).load_factor for x in beams])
        print(
            f"stirrups {stirrups}: code/simulation {ratios.mean():.2f}, CoV "
            f"{ratios.std(ddof=1) / ratios.mean():.2f}, {ratios.min():.2f} to {ratios.max():.2f}"
        )


def accuracy():
    peaks = []
    for size in (64, 46, 32, 23, 15):
        result = lo.solve(OA1, size=size)
        peaks.append(result.load_factor)
        print(
            f"OA1, size {size}: {result.load_factor:.1f} kN at {result.displacement:.1f} mm, "
            f"{result.load_factor / MEASURED_OA1:.2f} of the test"
        )
    report("highest peak over the lowest", max(peaks) / min(peaks), at_most=1.08)
    for size in (64, 46, 32, 23, 15):
        loads = lo.solve(OA1, size=size, drop=0.5, max_displacement=9.2).load_factors
        print(f"OA1, size {size}, past its diagonal crack to 9.2 mm: {loads.max():.1f} kN")
    for step in (0.2, 0.1, 0.05):
        print(f"OA1, step {step}: {lo.solve(OA1, step=step).load_factor:.1f} kN")
    print(f"OA1, whole beam: {lo.solve(OA1, symmetry=False).load_factor:.1f} kN")
    print(lo.compare(OA1).text())

    ohno = lo.load(MODELS / "beam-ohno.toml")
    curved = ohno.replace(bond={"law": "curved"})
    cases = {f"size {size}": ohno.with_analysis(size=size) for size in (60, 30, 15)}
    cases["tresca"] = ohno.with_analysis(envelope="tresca")
    cases["e-function"] = ohno.with_analysis(compression="e-function")
    cases["e-function, curved bond"] = curved.with_analysis(compression="e-function")
    cases["crack band"] = ohno.with_analysis(model="crack-band")
    for label, beam in cases.items():
        result = lo.solve(beam)
        cracking, peak = result.cracking_load_factor / TONNE, result.load_factor / TONNE
        print(f"Ohno, {label}: first crack {cracking:.2f} t, peak {peak:.2f} t")
    for size in (100, 50):
        result = lo.solve(lo.load(MODELS / "frame-ohtsuki.toml"), size=size)
        print(f"Frame M5, size {size}: beam shear {result.beam_shear / 1000 / TONNE:.2f} t")


if __name__ == "__main__":
    parts = {"accuracy": accuracy, "slender": slender, "code": model_code, "": speed}
    parts["".join(sys.argv[1:])]()
