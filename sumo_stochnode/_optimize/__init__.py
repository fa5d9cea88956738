"""Signal plans that a model rates better than the present one. See docs/signals.md."""

import time
from collections.abc import Hashable, Iterable
from dataclasses import replace

import networkx as nx

from sumo_stochnode._graph.arguments import check_count, check_number
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._optimize.plan import Plan
from sumo_stochnode._optimize.rating import OBJECTIVES, RatingMethod
from sumo_stochnode._optimize.rounds import Effort, Planner
from sumo_stochnode._optimize.selection import Rules, known_signals
from sumo_stochnode._optimize.verification import check_verifiable, verify_plan
from sumo_stochnode._support.errors import InputError
from sumo_stochnode.converters._sumo.runner import check_runnable

__all__ = ["optimize"]


def optimize(
    graph: nx.DiGraph,
    signals: Iterable[Hashable] | None = None,
    *,
    objective: str = "delay",
    offsets: bool = False,
    fix_actuated: bool = False,
    min_green: float = 5.0,
    model: str = "slotted",
    step: float | None = None,
    reroute: bool = True,
    headroom: float = 0.0,
    random_starts: int = 0,
    seed: int = 1,
    time_limit: float = 480.0,
    workers: int | None = None,
    refine: int = 0,
    verify: int = 0,
    progress: bool = False,
) -> Plan:
    """Choose the green splits of the given signals, or of all, jointly. The graph stays as it is.

    Cycles, phase order, yellow, all-red and minimum greens are kept. If the model rates nothing that it
    finds better at the demand as given, the plan is the present one.

    Args:
        graph: The scenario.
        signals: The ids of the signals that may change (default: all).
        objective: "delay", the total with the wait to enter, or "queue", the mean of E[DQ] over links and
            time.
        offsets: Whether to optimise the offsets too.
        fix_actuated: Whether to make fixed-time plans of actuated signals, which are otherwise left alone.
        min_green: Seconds below which no green is cut.
        model: The model, as for `solve`.
        step: The model's time step in seconds, as for `solve`.
        reroute: Whether trips answer to each plan.
        headroom: Search at a demand raised by this share, such as 0.1.
        random_starts: Start from this many uniform random plans, and not from the present one.
        seed: The seed of the random starts.
        time_limit: Seconds after which the search ends at the latest.
        workers: Solves, and SUMO runs, at a time (default: all cores).
        refine: Run up to this many plans in SUMO. After each, the model is calibrated to all runs so far, and
            the search goes on near the best. The plan is then the one that SUMO rates best.
        verify: A number of seeds, at least 2, over which SUMO then runs both plans. 0 skips that.
        progress: Whether to show progress on standard error.
    """
    started = time.monotonic()
    if objective not in OBJECTIVES:
        raise InputError(f'There is no objective "{objective}". Choose one of: {", ".join(OBJECTIVES)}.')
    check_number("min_green", min_green, positive=True)
    check_number("time_limit", time_limit, positive=True)
    check_number("headroom", headroom)
    check_count("random_starts", random_starts, least=0)
    check_count("refine", refine, least=0)
    check_count("seed", seed, least=0, most=2**63)
    if workers is not None:
        check_count("workers", workers)
    validate(graph)
    chosen = known_signals(graph, signals)
    if refine and (model, objective, step) != ("slotted", "delay", None):
        raise InputError('Refining needs the model "slotted" with its own step, and the objective "delay".')
    if verify:
        check_verifiable(graph, verify)
    elif refine:
        check_runnable(graph)
    planner = Planner(
        graph,
        chosen,
        Rules(offsets, fix_actuated, min_green),
        RatingMethod(model, step, objective, reroute),
        Effort(headroom, random_starts, seed, started + time_limit, workers, progress),
    )
    if refine:
        from sumo_stochnode._optimize.refinement import refined_plan

        plan = refined_plan(planner, refine)
    else:
        plan = planner.plan(planner.improve(graph, planner.present, planner.effort.deadline))
    if verify and plan.programs:
        return replace(
            plan, verification=verify_plan(graph, plan, verify, workers=workers, progress=progress)
        )
    return plan
