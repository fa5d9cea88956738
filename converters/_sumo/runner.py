"""Running the real SUMO on a scenario, in a scratch folder, so that the user's files stay untouched."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.util import find_spec
from pathlib import Path
from threading import Event
from typing import NamedTuple, TypeVar
from xml.etree import ElementTree

import networkx as nx
from loky import cpu_count

from sumo_stochnode._support.errors import InputError, SumoError
from sumo_stochnode._support.progress import progress_bar
from sumo_stochnode._support.wording import seconds_text

Measured = TypeVar("Measured")

# Sections of a configuration that do not change traffic: outputs, logs, the GUI and waiting for TraCI.
_IDLE_SECTIONS = ("output", "report", "gui_only", "traci_server", "fcd_device")
_MAX_FOLDER_DEPTH = 40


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


def find_program(name: str = "sumo") -> Path:
    """One of SUMO's programs: from NAME_BINARY, SUMO_HOME, the eclipse-sumo package or the PATH."""
    variable = f"{name.upper()}_BINARY"
    if chosen := os.environ.get(variable):
        if found := shutil.which(chosen):
            return Path(found).absolute()
        raise SumoError(f"SUMO was not found: {variable} names {chosen}, which is not a program.")
    package = find_spec("sumo")
    homes = [os.environ.get("SUMO_HOME"), *((package and package.submodule_search_locations) or ())]
    for folders in [*(str(Path(home, "bin")) for home in homes if home), None]:
        if found := shutil.which(name, path=folders):
            return Path(found).absolute()
    raise SumoError(
        f"SUMO was not found, and this needs its program `{name}`. "
        "Install it with `pip install eclipse-sumo`, or set SUMO_HOME."
    )


def check_runnable(graph: nx.DiGraph) -> None:
    """Refuse before long work, not after it, if SUMO or the scenario's files are missing."""
    scenario_of(graph)
    find_program()


def run_jobs(
    jobs: Sequence[Job],
    prepare: Callable[[Job, Path], Scenario],
    collect: Callable[[Path], Measured],
    *,
    workers: int | None = None,
    progress: bool = False,
) -> list[Measured]:
    """Run the jobs in parallel, each in a scratch folder of its own, and return what `collect` read there.

    `prepare` returns the job's scenario with the outputs to measure. Whatever path an output is given, it
    lands in the scratch folder under its file name. The first failure stops all runs.
    """
    program, stop = find_program(), Event()

    def run(job: Job) -> Measured:
        with tempfile.TemporaryDirectory(prefix="stochnode-") as name:
            folder = Path(name).resolve()
            _simulate(program, prepare(job, folder), job.seed, folder, stop)
            return collect(folder)

    with (
        progress_bar("Running SUMO", len(jobs), unit="run", shown=progress) as advance,
        ThreadPoolExecutor(workers or cpu_count()) as pool,
    ):
        futures = [pool.submit(run, job) for job in jobs]
        try:
            for future in as_completed(futures):
                future.result()
                advance(1)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]


def _simulate(program: Path, scenario: Scenario, seed: int, folder: Path, stop: Event) -> None:
    # SUMO puts the prefix before the file name of every output, those of detectors in additional files
    # included. This one climbs from any folder to the root, and from there into the scratch folder.
    prefix = "../" * _MAX_FOLDER_DEPTH + folder.relative_to(folder.anchor).as_posix() + "/"
    if scenario.config:
        scenario = scenario._replace(config=_without_outputs(program, scenario.config, folder, stop))
    options = ["--seed", str(seed), "--random", "false", "--no-step-log", "--no-warnings"]
    command = [str(program), *scenario.arguments(), *options, "--output-prefix", prefix]
    _call(command, folder, stop, f"with seed {seed}")


def options_without_outputs(config: str) -> list[ElementTree.Element]:
    """The options of a configuration that shape traffic, under their full names and with absolute paths."""
    with tempfile.TemporaryDirectory(prefix="stochnode-") as scratch:
        copy = _without_outputs(find_program(), config, Path(scratch), Event())
        return [option for section in ElementTree.parse(copy).getroot() for option in section]


def _without_outputs(program: Path, config: str, folder: Path, stop: Event) -> str:
    """A copy of the configuration. SUMO writes it, and so resolves synonyms and paths and sorts options."""
    copy = folder / "stochnode.sumocfg"
    command = [str(program), "-c", config]
    _call([*command, "--save-configuration", str(copy)], folder, stop, f"on {config}")
    tree = ElementTree.parse(copy)
    tree.getroot()[:] = [section for section in tree.getroot() if section.tag not in _IDLE_SECTIONS]
    tree.getroot().attrib.clear()
    tree.write(copy, encoding="utf-8")
    return str(copy)


def _call(command: list[str], folder: Path, stop: Event, occasion: str) -> None:
    home = Path(command[0]).parent.parent
    environment = {"SUMO_HOME": str(home), **os.environ} if (home / "data").is_dir() else None
    with (folder / "stochnode.log").open("w+", encoding="utf-8", errors="replace") as log:
        try:
            process = subprocess.Popen(
                command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        except OSError as error:
            raise SumoError(f"SUMO could not be started as {command[0]}: {error.strerror}.") from error
        while process.poll() is None:
            if stop.wait(0.02):
                process.kill()
                process.wait()
        if process.returncode:
            log.seek(0)
            lines = [line.strip() for line in log if line.strip() and not line.startswith("Quitting")]
            failure = f"SUMO failed {occasion}, with exit status {process.returncode}:"
            raise SumoError("\n  ".join([failure, *(lines[-6:] or ["It printed nothing."])]))
