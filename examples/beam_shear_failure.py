"""A beam without stirrups: from its first crack to its diagonal crack."""

import limitopt as lo
from limitopt.members import Bar, Concrete, Load, Support

beam = lo.Beam(
    length=4100,
    depth=552,
    width=305,
    concrete=Concrete(strength=22.6),
    bars=[
        Bar(height=64, area=1400, count=2, yield_stress=440),
        Bar(height=128, area=1000, count=2, yield_stress=440),
    ],
    supports=[Support(at=220, width=150), Support(at=3880, width=150)],
    loads=[Load(at=2050, width=150, force=1000)],
)
result = lo.solve(beam)
print(result)

peak = result.snapshot("peak")
print(f"At the peak the bars carry up to {peak.steel_stress.max():.0f} MPa", end=" ")
print(f"and slip by up to {abs(peak.slip).max():.2f} mm.")

result.plot("beam_shear_failure.png")
result.plot_step("beam_bars_at_peak.png", step="peak")
result.to_vtk("beam_at_failure.vtu", step="peak")
