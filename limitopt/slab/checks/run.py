"""All the checks of a floor."""

from collections.abc import Iterable, Iterator, Sequence

from limitopt.slab.checks.floor import Floor, Loading
from limitopt.slab.checks.one_way import one_way_checks
from limitopt.slab.checks.plan import Plan
from limitopt.slab.checks.punching import column_checks, load_checks
from limitopt.slab.checks.record import Check, severity
from limitopt.slab.checks.steel import steel_checks
from limitopt.slab.checks.wall_ends import wall_end_checks, wall_ends

NOT_CHECKED = (
    "The checks follow EN 1992-1-1:2004 with its recommended values, and no national annex.",
    "There is no shear reinforcement. Every bar is fully anchored, and of ductility class B or C.",
    "Punching takes β from Figure 6.21N, or from an inner column's moment where that gives more. "
    "The floor must be braced, and neighbouring spans must differ by no more than 25%.",
    "Not checked: one-way shear away from walls, beams and supported edges, or, but for "
    "crushing, under a load within d of them; the shear and ductility of beams.",
    "Not checked: punching under long line loads, or under a pressure on 4 m² or more.",
    "Not checked: the ratio of support to span moments (5.6.2), the closer spacing of bars at the "
    "largest moments (9.3.1.1), and the detailing of flat slabs (9.4).",
)


def run_checks(floor: Floor, loadings: Sequence[Loading]) -> tuple[Check, ...]:
    """Each rule at each place, under the loading that is worst for it.

    Without loadings there are only the checks of ductility and minimum steel.
    """
    plan = Plan(floor)
    worst: dict[tuple[str, ...], Check] = {}
    for check in _shear_checks(plan, loadings) if loadings else ():
        key = check.name, check.place, check.title
        worst[key] = max(worst.get(key, check), check, key=severity)
    return (*worst.values(), *steel_checks(plan, loadings))


def at_column(checks: Iterable[Check], name: str) -> Check | None:
    """The worst punching check of a column."""
    own = (check for check in checks if check.name == "punching" and check.place == name)
    return max(own, key=severity, default=None)


def _shear_checks(plan: Plan, loadings: Sequence[Loading]) -> Iterator[Check]:
    yield from column_checks(plan, loadings)
    ends = wall_ends(plan)
    for end in ends:
        yield from wall_end_checks(plan, end, loadings)
    for loading in loadings:
        yield from load_checks(plan, loading)
    yield from one_way_checks(plan, loadings, [end.inside for end in ends])
