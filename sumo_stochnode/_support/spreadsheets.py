"""Tables as CSV files and workbooks that are safe to open in a spreadsheet."""

import re
from collections.abc import Iterator, Mapping
from itertools import count, islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._support.lines import Field, lines
from sumo_stochnode._support.wording import xml_safe

Table: TypeAlias = Mapping[str, Any]  # columns by name; a pandas DataFrame serves as well

_DECIMALS = 6
_BLOCK_ROWS = 20_000
_SHEET_ROWS = 1_048_575  # the format's limit, less the header
_NEW_ROW = "\r\n"
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_PLAIN = re.compile(r"[\w#.:/\[\]-]*")  # such text is neither quoted nor defused
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")
# Without brackets, quotes, | or ! a spreadsheet can call nothing, so ids of this form may stay exact.
_ORDINARY_ID = re.compile(r"-[\w#.:/\[\]-]*")


def defused(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would run it. Ids such as `-123#0` stay exact."""
    return "'" + text if _FORMULA.match(text) and not _ORDINARY_ID.fullmatch(text) else text


def dump_csv(table: Table, path: Path) -> None:
    """In the dialect of the module `csv`."""
    fields = [_field("," if number else "", np.asarray(table[name])) for number, name in enumerate(table)]
    with path.open("wb") as file:
        file.write((",".join(map(_csv_text, table)) + _NEW_ROW).encode(errors="replace"))
        file.writelines(lines(fields, _NEW_ROW, trimmed=True))


def dump_workbook(tables: Mapping[str, Table], path: Path) -> None:
    """One sheet a table, or several for a long one. Text is stored as text, and so stays exact."""
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    for name, table in tables.items():
        rows = _rows(table)
        row_count = len(np.asarray(table[next(iter(table))]))
        for part in range(max(1, -(-row_count // _SHEET_ROWS))):
            sheet = workbook.create_sheet(f"{name} {part + 1}" if part else name)
            sheet.freeze_panes = "A2"
            sheet.append([_text_cell(sheet, heading) for heading in table])
            for row in islice(rows, _SHEET_ROWS):
                sheet.append([_text_cell(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    workbook.save(path)


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, xml_safe(text))
    cell.data_type, cell.number_format = "s", "@"
    return cell


def _rows(table: Table) -> Iterator[tuple[Any, ...]]:
    columns = [np.asarray(table[name]) for name in table]
    for first in range(0, len(columns[0]), _BLOCK_ROWS):
        yield from zip(*(_cells(column[first : first + _BLOCK_ROWS]) for column in columns), strict=True)


def _field(before: str, column: NDArray[Any]) -> Field:
    if column.dtype.kind == "f":
        return Field(before, column, _DECIMALS)
    if column.dtype.kind in "iu":
        return Field(before, column)
    distinct = dict.fromkeys(cells := column.tolist())
    if set(map(type, distinct)) != {str}:  # most columns hold only text, which needs no converting
        distinct = dict.fromkeys(cells := _cells(column))
    place, texts = dict(zip(distinct, count())), list(map(str, distinct))
    if not _PLAIN.fullmatch("".join(texts)):
        texts = [text if _PLAIN.fullmatch(text) else _csv_text(text) for text in texts]
    return Field(before, np.fromiter(map(place.__getitem__, cells), np.int64, len(cells)), texts=texts)


def _csv_text(text: str) -> str:
    text = defused(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _cells(column: NDArray[Any]) -> list[Any]:
    """Plain Python values, with None where a value is missing."""
    if column.dtype.kind == "f":
        return list(np.where(np.isfinite(column), np.round(column, _DECIMALS) + 0.0, np.array(None)).tolist())
    if column.dtype.kind in "iub":
        return list(column.tolist())
    return ["" if cell is None or cell != cell else str(cell) for cell in column.tolist()]
