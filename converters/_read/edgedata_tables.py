"""edgeData and laneData in SUMO's CSV and Parquet formats, as the elements that its XML would have."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from pathlib import Path

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.text import text_blocks
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._xml import Element, read_elements

_TAGS = ("interval", "edge", "lane")
_MEASURES = "sampledSeconds traveltime overlapTraveltime waitingTime timeLoss departed arrived entered left"
_SPELLING = {name.lower(): name for name in (*_MEASURES.split(), "teleported")}
_SEPARATOR = re.compile(  # the mark after the heading, or before it if it is the last
    r"""(?<!\w)(?:interval_)?begin["']? *([^\w"' ])|([^\w"' ]) *["']?(?:interval_)?begin["']? *$""",
    re.IGNORECASE,
)
_BLANKS = re.compile(r"(?<!\w)(?:interval_)?begin( )")
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")
_LINES_BEFORE_HEADER = 20
_LONGEST_LINE = 1 << 20

Row = tuple[int, Sequence[str]]  # a line number and its cells
Columns = dict[str, dict[str, int]]  # tag -> attribute -> position


def edgedata_elements(path: FilePath) -> Iterator[Element]:
    """The root, and then each interval followed by its edges. The content tells the format."""
    if _is_parquet(path):
        return _elements(_parquet_rows(path), str(path))
    if next(text_blocks(path), "").lstrip()[:1] in ("<", ""):
        return read_elements(path, containers=("interval",))
    return _elements(_csv_rows(path), str(path))


def opening_text(path: FilePath) -> str:
    """The start of the file, where SUMO's XML names the release that wrote it."""
    return "" if _is_parquet(path) else next(text_blocks(path), "")[:1000]


def _is_parquet(path: FilePath) -> bool:
    try:
        with Path(path).open("rb") as file:
            return file.read(4) == b"PAR1"
    except OSError:
        return False  # the reader of text says what is wrong


def _parquet_rows(path: FilePath) -> Iterator[Row]:
    try:
        import pyarrow.parquet
    except ImportError:
        advice = 'Install it with: pip install "sumo-stochnode[parquet]"'
        raise InputError(f"{path}: reading Parquet needs pyarrow. {advice}") from None
    try:
        with pyarrow.parquet.ParquetFile(path) as table:
            yield 0, table.schema_arrow.names
            for batch in table.iter_batches():
                for cells in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                    yield 0, ["" if cell is None or cell != cell else str(cell) for cell in cells]
    except (OSError, pyarrow.ArrowException) as error:
        raise InputError(f"{path}: the Parquet data is damaged or cut short ({error}).") from error


def _csv_rows(path: FilePath) -> Iterator[Row]:
    """From the header on, which shows the separator."""
    lines = _lines(path)
    for skipped, line in zip(range(_LINES_BEFORE_HEADER), lines, strict=False):
        if found := _SEPARATOR.search(line) or _BLANKS.search(line):
            separator = found[1] or found[2]
            reader = csv.reader(chain([line], lines), delimiter=separator, skipinitialspace=True)
            try:
                yield from ((skipped + reader.line_num, [cell.strip() for cell in row]) for row in reader)
            except csv.Error as error:
                raise InputError(f"{path}, line {skipped + reader.line_num}: {error}.") from None
            return
    raise _no_header(str(path))


def _lines(path: FilePath) -> Iterator[str]:
    rest = ""
    for block in text_blocks(path):
        *lines, rest = re.split(r"\r*\n|\r(?=[^\r\n])", rest + block)
        if len(rest) > _LONGEST_LINE:
            raise _no_header(str(path))
        yield from lines
    yield rest


def _no_header(file: str) -> InputError:
    return InputError(
        f"{file}: this is not edgeData or laneData: it is neither XML, nor a table with a header that has "
        "interval_begin, interval_end and edge_id."
    )


def _columns(header: Sequence[str], file: str) -> Columns:
    """SUMO's headers have the form tag_attribute, or leave the tag out, so that `id` comes several times."""
    columns: Columns = {tag: {} for tag in (*_TAGS, "measures")}
    names = [name.lower() for name in header]
    # Of plain ids, the interval's may stand before or after its times, but always before the edge's.
    owners = [tag for tag in _TAGS if f"{tag}_id" not in names]
    for position, heading in enumerate(names):
        tag, _, name = heading.rpartition("_")
        if name == "id":
            tag = tag or (owners.pop(0) if owners else "")
        elif name in ("begin", "end"):
            tag = "interval"
        elif name in _SPELLING:
            tag, name = "measures", _SPELLING[name]
        else:
            continue
        if tag in columns and columns[tag].setdefault(name, position) != position:
            raise InputError(
                f'{file}: two columns hold "{name}". Keep one, or give each output its own file.'
            )
    if not ({"begin", "end"} <= columns["interval"].keys() and columns["edge"]):
        raise _no_header(file)
    return columns


def _elements(rows: Iterator[Row], file: str) -> Iterator[Element]:
    _, header = next(rows)
    columns, root = _columns(header, file), Element("table", {}, file)
    yield root
    # A table that was sorted by edge comes back to an interval, and the reader adds to it.
    for times, members in groupby(_parts(rows, columns, header, root), lambda part: part[0].attributes):
        for position, (edge, parts) in enumerate(groupby(members, lambda part: part[1].attributes.get("id"))):
            first, *others = parts
            if not position:
                yield Element("interval", times, file, first[0].line, root)
            if edge is not None:  # an interval with no traffic has a row with no edge
                if others and not columns["lane"]:
                    raise others[0][1].error("comes twice in one interval")
                first[1].children += [lane for _, other in others for lane in other.children]
                yield first[1]


def _parts(
    rows: Iterable[Row], columns: Columns, header: Sequence[str], root: Element
) -> Iterator[tuple[Element, Element]]:
    """Each row's interval, and its edge, with any lane inside."""
    for line, cells in rows:
        if not any(cells) or cells == header:
            continue
        values = {
            tag: {name: cells[at] for name, at in positions.items() if at < len(cells) and cells[at]}
            for tag, positions in columns.items()
        }
        if any(cells[len(header) :]) or (values["edge"] and len(cells) < len(header)):
            counts = f"{len(cells)} cells, and the header {len(header)}"
            raise InputError(f"{root.file}, line {line}: the row has {counts}. Is the file cut short?")
        measures = _with_points(values["measures"])
        times = values["interval"] | _with_points({k: v for k, v in values["interval"].items() if k != "id"})
        interval = Element("interval", times, root.file, line, root)
        edge = Element("edge", values["edge"], root.file, line, interval)
        if measures and not values["edge"]:
            raise edge.error("has measures but no id")
        if values["lane"]:
            edge.children.append(Element("lane", values["lane"] | measures, root.file, line, interval))
        else:
            edge.attributes |= measures
        yield interval, edge


def _with_points(numbers: dict[str, str]) -> dict[str, str]:
    """Undo a spreadsheet's decimal commas. One before three digits may mark thousands, and stays an error."""
    return {
        name: text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) and text[-4:-3] != "," else text
        for name, text in numbers.items()
    }
