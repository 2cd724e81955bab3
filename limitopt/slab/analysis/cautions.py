"""What a reader of a slab's result must be warned of."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from limitopt.core.errors import listed
from limitopt.core.spec import match
from limitopt.limit.refinement import INTERRUPTED
from limitopt.limit.result import describe_bracket
from limitopt.slab.analysis.arrangements import patterned_cases
from limitopt.slab.analysis.design_load import NEAR_COLLAPSE, DesignLoad
from limitopt.slab.analysis.overturning import tips_over
from limitopt.slab.analysis.search import Search
from limitopt.slab.analysis.vehicles import vehicles
from limitopt.slab.analysis.worst import Influence
from limitopt.slab.checks.control import lacks_bars
from limitopt.slab.checks.record import Check
from limitopt.slab.input.factored import factored_loads
from limitopt.slab.input.floor import Floor
from limitopt.slab.input.loads import Vehicle
from limitopt.slab.input.slab import DEAD

_LISTED = 8
_SLIGHT = 0.02


def about_floor(floor: Floor) -> Iterator[str]:
    if floor.slab.drawing and floor.slab.drawing.found:
        yield from floor.slab.drawing.found.notes
    if floor.missed_columns:
        yield (
            f"the grid has no column at {_listed(floor.missed_columns)}, where there is no slab; "
            "list them under `omit` if that is meant"
        )
    if pinned := [x.name for x in floor.columns if x.moment and floor.beams_on(x)]:
        yield f"the moment of {_listed(pinned)} is not used: a column carries a beam at a point"
    moves = (patterned_cases(floor, x) or vehicles(floor, x) for x in floor.slab.combinations)
    if "symmetry" in floor.edges and any(moves):
        yield (
            f"every pattern and vehicle is mirrored about edges[{floor.edges.index('symmetry')}]; "
            "model the whole slab, which may be weaker under load on one side alone"
        )
    for index, load in enumerate(floor.slab.loads):
        if (
            isinstance(load, Vehicle)
            and (missing := np.flatnonzero(~load.reaches(floor.shape))).size
        ):
            wheels = _listed([f"wheels[{number}]" for number in missing])
            yield f"loads[{index}] never brings {wheels} onto the slab; check its path"


def about_search(search: Search) -> Iterator[str]:
    bracket = describe_bracket(search.lower, search.upper)
    for trial in search.unfinished[:1]:
        cause = trial.bracket.cause or INTERRUPTED
        yield (
            f"refining stopped early under {trial.arrangement.name}, since {cause}. "
            f"The bracket still holds: {bracket}"
        )
    if search.lower < 1 <= search.upper:
        cure = "raise n, or leave it out" if search.floor.slab.analysis.n else "ask for a finer gap"
        yield f"the bracket holds 1, so bending is undecided; add a little steel, or {cure}"
    loss = max(section.overstatement for _, section in search.floor.areas)
    if loss > _SLIGHT or search.lower * (1 - loss) < 1 <= search.lower:
        yield (
            "skew layers of bars press on the same concrete, which their strengths ignore: these "
            f"may be up to {math.ceil(1000 * loss) / 10:g}% too high"
        )
    if search.governing.is_unstable:
        yield (
            f"under {search.governing.arrangement.name} the slab tips over or folds at once; hold "
            "a support down, add one, or add bars where its mechanism bends"
        )
    else:
        yield from islice(_helpful_dead_load(search), 1)


def about_forces(states: Sequence[DesignLoad | None]) -> Iterator[str]:
    if scaled := [state.arrangement.name for state in states if state and not state.is_safe]:
        more = f" and {len(scaled) - 1} more" if len(scaled) > 1 else ""
        yield (
            f"no safe field was found at the design load of {scaled[0]}{more}. Forces and shears "
            f"there are those at {NEAR_COLLAPSE:.0%} of the lower bound, scaled up to that load"
        )


def about_checks(records: Sequence[Check]) -> Iterator[str]:
    places = [x.place for x in records if x.name == "minimum steel" and x.verdict == "fail"]
    if places:
        yield (
            f"the rules for minimum steel are broken ({_listed(list(dict.fromkeys(places)))}); "
            "they are no part of the verdict"
        )
    undecided = [x for x in records if x.verdict == "undecided" and x.name != "bending"]
    for name, note in dict.fromkeys((check.name, check.note) for check in undecided):
        places = [x.place for x in undecided if (x.name, x.note) == (name, note)]
        yield f"{name} is undecided at {_listed(list(dict.fromkeys(places)))}: {note}"
    shear = [check for check in records if check.name == "shear"]
    if not any(check.face or check.verdict == "undecided" for check in shear):
        reason = "there is no wall, beam or supported edge to check it along"
        if shear:
            reason = "the supports leave no section at d from them; only crushing was"
        yield f"one-way shear was not checked, since {reason}"
    bare = [x for x in records if lacks_bars(x) and x.verdict != "undecided"]
    for note in dict.fromkeys(check.note for check in bare):
        places = [x.place for x in bare if x.note == note]
        yield f"punching may be worse than shown at {_listed(list(dict.fromkeys(places)))}: {note}"


def _helpful_dead_load(search: Search) -> Iterator[str]:
    """Signs that the slab is weaker with dead load at its least (EN 1990, Table A1.2(B))."""
    floor = search.floor
    for trial in sorted(search.trials, key=lambda trial: trial.upper):
        combination = trial.arrangement.combination
        key = match(DEAD, combination.factors)
        if key is None or combination.factors[key] <= 1 or not match(DEAD, floor.slab.cases):
            continue
        least = combination.replace(factors=combination.factors | {key: 1.0})
        lighter = trial.arrangement._replace(combination=least)
        warning = f"dead load helps under {trial.arrangement.name}: with dead = 1.0 the"
        if tips_over(floor, factored_loads(floor, lighter)):
            yield f"{warning} slab lifts off its supports; add that combination"
        influence = Influence(floor, trial.mechanism)
        before, after = influence.work(trial.arrangement), influence.work(lighter)
        if 0 < trial.upper * before < 0.99 * search.upper * after:
            factor = trial.upper * before / after
            yield f"{warning} load factor falls to about {factor:.3g} or less; add that combination"


def _listed(names: Sequence[str]) -> str:
    return listed(names, _LISTED)
