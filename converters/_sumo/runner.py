"""Running the real SUMO on a scenario, in a scratch folder, so that the user's files stay untouched."""

import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import NamedTuple, TypeVar

import networkx as nx
from loky import cpu_count

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.janitor import Janitor, scratch_folder
from sumo_stochnode._support.progress import notify, progress_bar
from sumo_stochnode._support.wording import seconds_text, warning_lines
from sumo_stochnode.converters._sumo.configuration import Option, kept_options
from sumo_stochnode.converters._sumo.program import (
    environment_for,
    failure,
    find_program,
    not_started,
    usable_release,
)
from sumo_stochnode.converters._sumo.stand_ins import StandIns
from sumo_stochnode.converters._write.nodes import dump, node

Measured = TypeVar("Measured")

_CONFIG, _LOG = "stochnode.sumocfg", "stochnode.log"


class Scenario(NamedTuple):
    """What SUMO is to load. Derive a variant with `_replace`."""

    config: str | None
    net: str
    routes: tuple[str, ...]
    additional: tuple[str, ...]
    begin: float
    end: float
    scale: float
    options: tuple[str, ...] = ()  # further words for the command line

    def arguments(self) -> list[str]:
        """SUMO's command line, without the program."""
        values = {
            "-c": self.config,
            "-n": self.net,
            "-r": ",".join(self.routes),
            "-a": ",".join(self.additional),
            "-b": seconds_text(self.begin),
            "-e": seconds_text(self.end),
            "--scale": repr(self.scale),
        }
        return [
            *(word for option, value in values.items() if value for word in (option, value)),
            *self.options,
        ]


class Job(NamedTuple):
    scenario: Scenario
    seed: int


def scenario_of(graph: nx.DiGraph) -> Scenario:
    """The SUMO files that a graph was read from. They know nothing of later edits to the graph."""
    origin = graph.graph.get("sumo") or {}
    if not origin.get("net"):
        raise InputError("SUMO cannot run this graph, because it was not read from SUMO files.")
    if "journeys" not in graph.graph:
        raise InputError("SUMO cannot run demand given as turning ratios. Make routes of it with jtrrouter.")
    return Scenario(
        config=origin.get("config"),
        net=origin["net"],
        routes=tuple(origin.get("routes") or ()),
        additional=tuple(origin.get("additional") or ()),
        begin=float(graph.graph.get("begin", 0)),
        end=float(graph.graph["end"]),
        scale=float(origin.get("scale", 1)),
    )


def check_runnable(graph: nx.DiGraph) -> None:
    """Before long work, not after it: refuse if SUMO or the files are missing, and warn of an old SUMO."""
    scenario_of(graph)
    for line in warning_lines(usable_release().warnings()):
        notify(line)


def run_jobs(
    jobs: Sequence[Job],
    prepare: Callable[[Job, Path], Scenario],
    collect: Callable[[Path], Measured],
    *,
    workers: int | None = None,
    progress: bool = False,
) -> list[Measured]:
    """Run the jobs in parallel, each in a scratch folder of its own, and return what `collect` read there.

    `prepare` returns the job's scenario with the outputs to measure. It names them without a folder, in the
    options or in files that it puts into the scratch folder. The scenario's own outputs are switched off.
    The first failure stops all runs.
    """
    title = f"Running SUMO {usable_release()}"
    with (
        scratch_folder() as (root, janitor),
        progress_bar(title, len(jobs), unit="run", shown=progress) as advance,
        ThreadPoolExecutor(workers or cpu_count()) as pool,
    ):
        batch = _Batch(root, janitor, {job.scenario.config for job in jobs})

        def run(job: Job) -> Measured:
            with TemporaryDirectory(dir=root) as name:
                batch.simulate(prepare(job, Path(name)), job.seed, Path(name))
                return collect(Path(name))

        try:
            futures = [pool.submit(run, job) for job in jobs]
            for future in as_completed(futures):
                future.result()
                advance(1)
        finally:
            batch.stop.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]


class _Batch:
    """What the runs of one call share."""

    def __init__(self, root: Path, janitor: Janitor, configs: set[str | None]) -> None:
        self.stop = Event()
        self._program, self._janitor = find_program(), janitor
        self._stand_ins = StandIns(root / "inputs")
        self._options = {config: kept_options(config) if config else [] for config in configs}

    def simulate(self, scenario: Scenario, seed: int, folder: Path) -> None:
        def name_for(file: str) -> str:
            return Path(file).name if Path(file).parent == folder else self._stand_ins.name_for(Path(file))

        options = [
            node(option.name, {"value": self._value(option)}) for option in self._options[scenario.config]
        ]
        dump(node("configuration", {}, options), folder / _CONFIG)
        scenario = scenario._replace(
            config=_CONFIG if options else None,
            net=name_for(scenario.net),
            routes=tuple(map(name_for, scenario.routes)),
            additional=tuple(map(name_for, scenario.additional)),
        )
        quiet = ("--no-step-log", "--no-warnings")
        self._call([*scenario.arguments(), "--seed", str(seed), "--random", "false", *quiet], folder, seed)

    def _value(self, option: Option) -> str:
        has_vehicles = option.name == "load-state" and ".xml" in option.value
        names = [self._stand_ins.name_for(file, is_xml=has_vehicles) for file in option.files]
        return ",".join(names) or option.value

    def _call(self, arguments: list[str], folder: Path, seed: int) -> None:
        with (folder / _LOG).open("w+", encoding="utf-8", errors="replace") as log:
            try:
                process = subprocess.Popen(
                    [self._program, *arguments],
                    cwd=folder,
                    env=environment_for(self._program),
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                )
            except OSError as error:
                raise not_started(self._program, error) from error
            with self._janitor.watching(process.pid):
                while process.poll() is None:
                    if self.stop.wait(0.02):
                        process.kill()
                        process.wait()
            if process.returncode:
                log.seek(0)
                raise failure(f"with seed {seed}", process.returncode, log)
