"""Refine until the two bounds are as close as was asked."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from limitopt.core.errors import SolveError
from limitopt.core.machine import has_second_core
from limitopt.core.progress import log
from limitopt.limit.bound import Bound, Method
from limitopt.limit.bracket import Bracket
from limitopt.limit.discretisation import Discretisation, solve_side
from limitopt.limit.options import LimitAnalysis
from limitopt.limit.programme import Side
from limitopt.limit.result import Round, describe_bracket, relative_gap

_FAILURES = 3  # meshes in a row on which a bound may fail before the search ends
GRACE = 3.0  # seconds that a first mesh always gets, so that there is a bracket to return
INTERRUPTED = "the run was interrupted"


MeshT = TypeVar("MeshT", bound=Discretisation)


def _solve_sides(
    mesh: Discretisation, method: Method
) -> tuple[dict[Side, Bound], SolveError | None]:
    """The bounds that passed their checks, and why any other did not."""
    cancel = threading.Event()

    def attempt(side: Side) -> Bound | SolveError:
        try:
            return solve_side(mesh, side, method._replace(cancelled=cancel.is_set)).bound
        except SolveError as error:
            return error

    # Neither Ipopt nor HiGHS is safe in two threads at once.
    conic = mesh.sections.are_conic and method.solver not in ("ipopt", "highs")
    if mesh.is_costly and conic and has_second_core():
        with ThreadPoolExecutor(1) as pool:
            try:
                second = pool.submit(attempt, mesh.sides[1])
                outcomes = [attempt(mesh.sides[0]), second.result()]
            finally:
                cancel.set()
    else:
        outcomes = list(map(attempt, mesh.sides))
    bounds = {s: x for s, x in zip(mesh.sides, outcomes, strict=True) if isinstance(x, Bound)}
    return bounds, next((x for x in outcomes if isinstance(x, SolveError)), None)


def _tolerance(mesh: Discretisation, analysis: LimitAnalysis, gap: float | None) -> float:
    """A looser solve only loosens a bound, since the check comes after."""
    if analysis.n is not None or not mesh.is_costly or mesh.is_capped:
        return Method().tolerance
    return min(2e-3, max(analysis.gap / 25, min(gap or 0.0, 1.0) / 60))


def _only_tolerance_is_left(mesh: Discretisation, gap: float, tolerance: float) -> bool:
    """A small mesh that is exact, or nearly, gives all its digits cheaply."""
    return tolerance > max(Method().tolerance, gap / 3) and mesh.elements < 300


def refine_to_gap(
    mesh: MeshT,
    analysis: LimitAnalysis,
    method: Method,
    enough: Callable[[Bracket], bool] = lambda _: False,
) -> tuple[Bracket, MeshT]:
    """Solve both programmes, and unless `n` is fixed refine; also return the last mesh.

    With no upper bound, the gap is the rise of the lower one. Once there is a bracket, no failure
    loses it.
    """
    bracket, gap, failures = Bracket(), None, 0
    first = max(method.deadline, time.perf_counter() + GRACE)
    log.info("solving a first mesh of %d elements", mesh.elements)
    try:
        while True:
            deadline = method.deadline if bracket.history else first
            now = method._replace(deadline=deadline, tolerance=_tolerance(mesh, analysis, gap))
            bounds, failure = _solve_sides(mesh, now)
            gap = bracket.record(mesh, bounds)
            if gap is not None and _only_tolerance_is_left(mesh, gap, now.tolerance):
                exact, _ = _solve_sides(mesh, method._replace(deadline=deadline))
                gap = bracket.record(mesh, exact, again=True)
            log.info(
                "%d elements: %s (target %g%%)",
                *(mesh.elements, describe_bracket(*bracket.loads), 100 * analysis.gap),
            )
            failures = failures + 1 if failure else 0
            if failure and (analysis.n or failures == _FAILURES or failure.status == "stopped"):
                raise failure
            if analysis.n is not None:
                judged = [b for b in bounds.values() if "upper" in bounds or not b.converged]
                bracket.require_best(*judged)
                break
            if bracket.history and (enough(bracket) or (gap is not None and gap <= analysis.gap)):
                break
            if time.perf_counter() > (method.deadline if bracket.history else first):
                raise SolveError("out of time")
            if _stalled(bracket.history, mesh.patience if (gap or 0.0) < 0.5 else 2):
                cure = "raise facets" if analysis.facets else "ask for a wider gap"
                _fall_short(bracket, analysis, "inaccurate", f"refining no longer helps; {cure}")
                break
            finer = mesh.refined(bounds, analysis, now)
            if finer is mesh or finer.elements > analysis.max_elements:
                if failure:
                    raise failure
                cause = f"max_elements ({analysis.max_elements}) was reached"
                _fall_short(bracket, analysis, "stopped", cause)
                break
            mesh = finer
    except (SolveError, KeyboardInterrupt, MemoryError) as error:
        late = isinstance(error, SolveError) and time.perf_counter() > method.deadline
        cause = "time_limit was reached" if late else INTERRUPTED
        if isinstance(error, MemoryError):
            cause = f"the memory ran short ({str(error) or 'none is left'})"
        failed = isinstance(error, SolveError) and not (late and error.status == "stopped")
        # Half a bracket is no result.
        if bracket.history and not analysis.n and (bracket.upper or "upper" not in mesh.sides):
            cause = f"on a finer mesh {error}" if failed else cause
            _fall_short(bracket, analysis, "inaccurate" if failed else "stopped", cause)
        elif failed or isinstance(error, KeyboardInterrupt):
            raise
        else:
            raise SolveError(
                f"{cause} before the first mesh, of {mesh.elements:,} elements, was solved; "
                f"{'raise it' if late else 'free some'}, lower n, or simplify the model"
            ) from None
    return bracket, mesh


def _stalled(history: list[Round], patience: int) -> bool:
    """Whether `patience` times as many elements have closed less than a fifth of the gap."""
    earlier = [old for old in history if patience * old.elements <= history[-1].elements]
    if not earlier:
        return False
    before, now = (relative_gap(old.lower, old.upper) for old in (earlier[-1], history[-1]))
    return before is not None and now is not None and now > 0.8 * before


def _fall_short(bracket: Bracket, analysis: LimitAnalysis, status: str, cause: str) -> None:
    bracket.cause = cause
    bracket.end(
        status,
        f"the gap of {analysis.gap:g} was not met, since {cause}. "
        f"The bracket reached still holds: {describe_bracket(*bracket.loads)}",
    )
