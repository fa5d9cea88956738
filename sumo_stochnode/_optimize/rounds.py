"""The whole optimisation: search on fixed routes, let the trips answer, and search again."""

from collections.abc import Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np
from loky import cpu_count

from sumo_stochnode._models.prepared import Programs
from sumo_stochnode._optimize.plan import Plan, make_plan
from sumo_stochnode._optimize.rating import Rating, RatingMethod, pays_for_its_detours, rate, rater_for
from sumo_stochnode._optimize.search import Near, Search
from sumo_stochnode._optimize.selection import Rules, is_fixed_time, select
from sumo_stochnode._optimize.territories import Territories, used_roads
from sumo_stochnode._optimize.timing import Settings
from sumo_stochnode._optimize.trials import OutOfTimeError, Trials, programs_for
from sumo_stochnode._support.progress import notify, progress_bar, stage
from sumo_stochnode._support.wording import percent
from sumo_stochnode.edits import scale_demand

_ROUNDS = 3
_DETOURS = "A plan was passed over, because its trips lose more time on longer ways than they save in queues."
_FIRST_STRIDES, _LATER_STRIDES = (8.0, 4.0, 2.0, 1.0), (3.0, 1.0)  # seconds


class Effort(NamedTuple):
    """How to search."""

    headroom: float
    random_starts: int
    seed: int
    deadline: float  # on the monotonic clock
    workers: int | None
    progress: bool


class Found(NamedTuple):
    """A plan, and what the model says of it."""

    settings: Settings
    programs: Programs  # empty for the present plan
    rating: Rating


class Planner:
    """The signals that may change, and searches among their timings. It gathers their notes."""

    def __init__(
        self, graph: nx.DiGraph, signals: list[Hashable], rules: Rules, method: RatingMethod, effort: Effort
    ) -> None:
        self.graph, self.method, self.effort, self.solves = graph, method, effort, 0
        with stage("Rating the present plan", shown=effort.progress):
            rating = rate(graph, {}, method)
        self._used = used_roads(rating.solution)
        is_blind = rules.offsets and method.averages_cycles
        self.offsets = rules.offsets and not is_blind
        self.timings, self.notes = select(graph, signals, self._used, rules._replace(offsets=self.offsets))
        if is_blind:
            self._note(f'The offsets are kept, since the "{method.model}" model averages over the cycle.')
        self.present = Found(tuple(timing.present_setting() for timing in self.timings), {}, rating)

    @cached_property
    def territories(self) -> Territories:
        return Territories(self.graph, self._used, [timing.signal for timing in self.timings])

    def improve(self, graph: nx.DiGraph, best: Found, deadline: float, near: Near | None = None) -> Found:
        """The better of `best` and the plans that the rounds end with. `graph` may be calibrated anew."""
        if not self.timings:
            return best
        rounds = _Rounds(self, graph, deadline, near)
        for found in rounds.plans(best.rating):
            if found.rating.cost >= best.rating.cost:
                continue
            if not self.method.reroute or pays_for_its_detours(found.rating, best.rating):
                best = found
            else:
                self._note(_DETOURS)
        self.solves += rounds.solves
        if not (best.programs or near or all(is_fixed_time(timing.present) for timing in self.timings)):
            self._note("The actuated signals stay, as the model rates them above any fixed-time plan found.")
        if rounds.out_of_time:
            self._note("The time limit ended the search. More time may find a better plan.")
        return best

    def plan(self, best: Found) -> Plan:
        ratings = self.present.rating, best.rating
        return make_plan(self.graph, best.programs, *ratings, self.method.objective, self.notes, self.solves)

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


class _Rounds:
    def __init__(self, planner: Planner, graph: nx.DiGraph, deadline: float, near: Near | None) -> None:
        self._graph, self._timings, self._territories = graph, planner.timings, planner.territories
        self._offsets, self._method, self._near = planner.offsets, planner.method, near
        self._effort = planner.effort._replace(deadline=deadline)
        self.solves, self.out_of_time = 0, False

    def plans(self, present: Rating) -> Iterator[Found]:
        """The plan that each round of each start ends with."""
        for start, settings in enumerate([self._near.centre] if self._near else self._starts(), 1):
            rating, last = present, None
            for number in range(1, 1 + (_ROUNDS if self._method.reroute else 1)):
                is_one_of_many = self._effort.random_starts > 1 and not self._near
                title = f"Start {start}, round {number}" if is_one_of_many else f"Round {number}"
                settings = self._search(settings, rating, title, is_first=number == 1)
                if settings != last:
                    programs = programs_for(self._timings, settings)
                    rating = rate(self._graph, programs, self._method)
                    self._announce(title, rating, present)
                    yield Found(settings, programs, rating)
                if self.out_of_time:
                    return
                if settings == last:
                    break
                last = settings

    def _starts(self) -> Iterator[Settings]:
        if not self._effort.random_starts:
            yield tuple(timing.present_setting() for timing in self._timings)
        generator = np.random.default_rng(self._effort.seed)
        for _ in range(self._effort.random_starts):
            yield tuple(timing.random_setting(generator, offsets=self._offsets) for timing in self._timings)

    def _search(self, start: Settings, routes: Rating, title: str, *, is_first: bool) -> Settings:
        effort = self._effort
        rater = rater_for(scale_demand(routes.graph, 1 + effort.headroom), self._method)
        deadline = effort.deadline - routes.seconds  # the result has still to be rated
        with (
            progress_bar(title, 0, unit=" solves", shown=effort.progress) as advance,
            ThreadPoolExecutor(effort.workers or cpu_count()) as pool,
        ):
            trials = Trials(self._timings, rater, pool, deadline, lambda: advance(1))
            search = Search(trials, self._territories, start, self._near)
            try:
                self._run(search, is_first=is_first)
            except OutOfTimeError:
                self.out_of_time = True
        self.solves += trials.solves
        return search.settings

    def _run(self, search: Search, *, is_first: bool) -> None:
        strides = _FIRST_STRIDES if is_first else _LATER_STRIDES
        if is_first and self._method.averages_cycles:
            search.follow_gradient()
            strides = _LATER_STRIDES
        for seconds in strides:
            search.move_greens(seconds)
            if self._offsets and seconds == strides[0]:
                search.scan_offsets()
            elif self._offsets:
                search.move_offsets(seconds)

    def _announce(self, title: str, rating: Rating, present: Rating) -> None:
        if self._effort.progress and present.cost > 0:
            change = percent(rating.cost / present.cost - 1, sign="+")
            other = "best plan so far" if self._near else "present plan"
            notify(f"{title}: {self._method.objective} {change} against the {other}")
