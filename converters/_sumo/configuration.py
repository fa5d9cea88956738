"""The options of a configuration that our runs of SUMO keep: all but those that say what to record."""

import os
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from sumo_stochnode._support.errors import SumoError
from sumo_stochnode.converters._sumo.program import describe, find_program, printed_by

NOWHERE = "NUL"  # SUMO's name, on every system, for an output that is thrown away
DEVICE_FILES = ("device.ssm.file", "device.toc.file")  # unset, they may mean a file for each vehicle

# Sections that do not change traffic: outputs, logs, the GUI and waiting for TraCI.
_IDLE_SECTIONS = ("configuration", "output", "report", "gui_only", "traci_server")
_RECORDING = re.compile(r"(person-)?device\.(fcd|tripinfo)\..*|.*[.-]output")
# The graph says which of these were read, and an empty list cannot be given on the command line.
_GIVEN_BY_GRAPH = ("net-file", "route-files", "additional-files")


class Option(NamedTuple):
    name: str  # the long one
    value: str
    files: tuple[Path, ...] = ()  # if the value names any, as absolute paths


def kept_options(config: str) -> list[Option]:
    """SUMO itself resolves the synonyms and sorts the options into sections."""
    program, path = find_program(), Path(config).absolute()
    # From within its folder, because SUMO would split that folder's name at a comma.
    arguments = ["-c", f"./{path.name}", "--save-configuration", "stdout"]
    saved = _sections(printed_by(program, arguments, path.parent, f"on {config}"))
    template = _sections(describe(program, "--save-template", "stdout"))
    naming_files = {option.tag for option in template.iterfind("*/*[@type='FILE']")}
    options = []
    for section in saved:
        for option in section:
            if _is_kept(option.tag, section.tag):
                value = NOWHERE if option.tag in DEVICE_FILES else option.attrib["value"]
                names = value.split(",") if option.tag in naming_files and value != NOWHERE else []
                files = tuple(located(name, path.parent) for name in names if name.strip())
                options.append(Option(option.tag, value, files))
    return options


def located(name: str, folder: Path) -> Path:
    """The file that SUMO would take a name for, in a file that lies in `folder`."""
    name = os.path.expanduser(os.path.expandvars(name.strip()))  # noqa: PTH111 (Path raises for ~nobody)
    return folder / name if (folder / name).exists() else folder / unquote(name)


def _is_kept(name: str, section: str) -> bool:
    if name.startswith("xml-validation"):  # among the logs, but it decides whether the files load
        return True
    return not (section in _IDLE_SECTIONS or name in _GIVEN_BY_GRAPH or _RECORDING.fullmatch(name))


def _sections(printed: str) -> ElementTree.Element:
    document = re.search(
        r"<(\w*[cC]onfiguration)\b.*</\1>", re.sub(r"(?s)<!--.*?-->", "", printed), re.DOTALL
    )
    if not document:
        raise SumoError(f"SUMO printed no configuration, but this: {printed.strip()[:200]}")
    return ElementTree.fromstring(document[0])
