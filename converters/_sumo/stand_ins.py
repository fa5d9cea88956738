"""Copies that SUMO loads in place of input files that it could not open, or that would spoil a measurement.

A file spoils one if it names outputs, which would replace the user's own, or if a `<param>` in it takes the
measuring devices from some vehicles. No option of SUMO's overrides either.
"""

import os
import re
import shutil
from pathlib import Path
from threading import RLock
from xml.parsers import expat
from xml.sax.saxutils import XMLGenerator
from xml.sax.xmlreader import AttributesImpl

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.text import text_blocks
from sumo_stochnode.converters._sumo.configuration import DEVICE_FILES, NOWHERE, located

LONGEST_PATH = 259  # characters, on Windows
_MISREAD = re.compile(r"[,%]|\$\{")  # in a path: as a list, an escape or a variable
_MEASURING = re.compile(r"(has|device)\.(fcd|tripinfo)\.")
_FILE_ATTRIBUTES = ("file", "dest", "output", "href", "edgesFile")
INPUTS = {  # any other file that an element names is an output
    ("include", "href"),
    ("rerouter", "file"),
    ("variableSpeedSign", "file"),
    ("calibrator", "file"),
    ("edgeData", "edgesFile"),
    ("laneData", "edgesFile"),
}
_SUSPECT = re.compile(
    rf"""\s({"|".join(_FILE_ATTRIBUTES)})\s*=|["'](file["']|(has|device)\.(fcd|tripinfo|ssm|toc)\.)"""
)
_OVERLAP = 256  # characters, so that a match across two blocks is found


class StandIns:
    """Makes each copy once, for runs whose working folders lie beside `folder`. Threads may share it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[Path, str] = {}
        self._lock = RLock()
        folder.mkdir()

    def name_for(self, path: Path, *, is_xml: bool = True) -> str:
        """What to call the file before SUMO. Copies have relative names, which hold no drive or comma."""
        path = path.absolute()
        with self._lock:
            if path not in self._names:
                copy = self._folder / f"{len(self._names)}-{re.sub(r'[^A-Za-z0-9.]', '_', path.name)[-60:]}"
                if is_xml and _is_suspect(path):
                    copy = copy.with_name(copy.name.removesuffix(".gz"))
                    self._names[path] = self._relative(copy)  # first, in case the file includes itself
                    self._rewrite(path, copy)
                elif _MISREAD.search(str(path)) or len(str(path)) > LONGEST_PATH:
                    self._names[path] = self._relative(copy)
                    _copy(path, copy)
                else:
                    self._names[path] = str(path)
            return self._names[path]

    def _relative(self, copy: Path) -> str:
        return f"../{self._folder.name}/{copy.name}"

    def _rewrite(self, path: Path, copy: Path) -> None:
        with copy.open("w", encoding="utf-8") as file:
            writer, parser = (
                XMLGenerator(file, "utf-8", short_empty_elements=True),
                expat.ParserCreate("utf-8"),
            )

            def start(tag: str, attributes: dict[str, str]) -> None:
                writer.startElement(tag, AttributesImpl(self._harmless(tag, attributes, path.parent)))

            parser.StartElementHandler, parser.EndElementHandler = start, writer.endElement
            parser.CharacterDataHandler = writer.characters
            try:
                for number, block in enumerate(text_blocks(path)):
                    parser.Parse((block if number else block.lstrip()).encode())
                parser.Parse(b"", True)
            except expat.ExpatError as error:
                raise InputError(f"{path}: this is not valid XML: {error}.") from None

    def _harmless(self, tag: str, attributes: dict[str, str], folder: Path) -> dict[str, str]:
        if tag == "param":
            key = attributes.get("key", "")
            if _MEASURING.match(key):
                attributes["key"] = f"unused.{key}"
            elif key in ("file", *DEVICE_FILES):  # "file" is for the detectors of an actuated signal
                attributes["value"] = NOWHERE
        for name in _FILE_ATTRIBUTES:
            if not attributes.get(name):
                continue
            if (tag, name) in INPUTS:
                source = located(attributes[name], folder)
                attributes[name] = self.name_for(source, is_xml=name != "edgesFile")
            elif name != "dest" or tag == "timedEvent":
                attributes[name] = NOWHERE
        return attributes


def _is_suspect(path: Path) -> bool:
    tail = ""
    for block in text_blocks(path):
        if _SUSPECT.search(tail + block):
            return True
        tail = block[-_OVERLAP:]
    return False


def _copy(path: Path, copy: Path) -> None:
    try:
        if path.is_dir():
            shutil.copytree(path, copy)
        else:
            shutil.copyfile(path, copy)
    except OSError as error:
        raise InputError(f"{path}: cannot be copied for SUMO: {error.strerror or error}.") from error


def listable(path: str | Path, folder: Path) -> str:
    """A path for a list that a user gives SUMO in `folder`: a relative one, if that avoids a comma."""
    if "," in str(path):
        try:
            return os.path.relpath(path, folder)
        except ValueError:  # on another drive
            pass
    return str(path)
