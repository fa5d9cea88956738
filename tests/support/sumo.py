"""Finding SUMO, writing its inputs and reading its edge statistics."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr


def sumo_home():
    """The eclipse-sumo package's folder, with bin/, data/ and tools/. Tests fail without it."""
    try:
        import sumo
    except ImportError as error:
        raise RuntimeError("The tests need SUMO: install the `test` extra, which brings it.") from error
    return Path(sumo.SUMO_HOME)


def binary(name):
    found = shutil.which(name, path=sumo_home() / "bin")
    if not found:
        raise RuntimeError(f"{sumo_home()} has no program {name}.")
    return found


def run_tool(name, *arguments, cwd=None, check=True):
    """Run one of SUMO's programs. A failure shows what it printed."""
    done = subprocess.run(
        [binary(name), *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "SUMO_HOME": str(sumo_home())},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=300,
    )
    assert not (check and done.returncode), f"{name} failed:\n{done.stderr}"
    return done


def write_xml(path, root, body):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"<{root}>\n{body}\n</{root}>\n", encoding="utf-8")
    return path


def write_scenario(folder, net, routes, *, additional="", begin=0, end=600, **options):
    """Write scenario.sumocfg and its files from XML fragments, and return its path.

    Further options are SUMO's, with `_` for `-`. One that is None, such as `end=None`, is left out.
    """
    folder = Path(folder)
    write_xml(folder / "demand.rou.xml", "routes", routes)
    files = {"net_file": os.path.relpath(net, folder), "route_files": "demand.rou.xml"}
    if additional:
        files["additional_files"] = write_xml(folder / "extra.add.xml", "additional", additional).name
    lines = [
        f"<{name.replace('_', '-')} value={quoteattr(str(value))}/>"
        for name, value in {**files, "begin": begin, "end": end, **options}.items()
        if value is not None
    ]
    return write_xml(folder / "scenario.sumocfg", "configuration", "\n".join(lines))


def run_sumo(config, *options, seed=1):
    """Simulate, and return `{edge: {attribute: number}}` for the whole run. Unused edges are absent."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "edgedata.xml")
        run_tool("sumo", "-c", config, "--seed", seed, "--no-step-log", "--edgedata-output", output, *options)
        return next(iter(read_edgedata(output).values()), {})


def read_edgedata(path):
    """`{(begin, end): {edge: {attribute: number}}}` from an edgeData file."""
    return {
        (float(interval.get("begin")), float(interval.get("end"))): {
            edge.get("id"): {name: float(value) for name, value in edge.items() if name != "id"}
            for edge in interval.iter("edge")
        }
        for interval in ElementTree.parse(path).iter("interval")
    }
