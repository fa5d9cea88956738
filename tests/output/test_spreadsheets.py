"""Tables that join with SUMO's files, and that a spreadsheet cannot be made to run."""

import csv

import numpy as np
import openpyxl
import pytest

from sumo_stochnode._support import spreadsheets
from sumo_stochnode._support.spreadsheets import dump_csv, dump_workbook

ORDINARY = ["-123#0", "-E1", "--5#2", "-gneE3.25", "-12#0-AddedOnRampEdge", "007", "Straße, 1", 'a"b\nc']
FORMULAS = ["=1+1", "+1", "@SUM(A1)", "-2+3", "-SUM(A1:A9)", "-cmd|' /c x'!A0", " =1", "\t=1", "\r=1"]


def through_csv(tmp_path, table):
    dump_csv(table, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def test_ordinary_ids_stay_exact_and_formulas_are_defused(tmp_path):
    rows = through_csv(tmp_path, {"edge": np.array(ORDINARY + FORMULAS, object)})
    assert [text for (text,) in rows] == ORDINARY + ["'" + text for text in FORMULAS]


def test_negative_numbers_stay_numbers_and_missing_ones_are_empty(tmp_path):
    rows = through_csv(tmp_path, {"rank": [1, 2, 3], "change": [-1.5, np.nan, -1e-12]})
    assert rows == [["1", "-1.5"], ["2", ""], ["3", "0.0"]]


@pytest.mark.parametrize("sheet_rows", [1000, 5])
def test_workbook_holds_every_id_as_text(tmp_path, monkeypatch, sheet_rows):
    monkeypatch.setattr(spreadsheets, "_SHEET_ROWS", sheet_rows)
    ids = [*ORDINARY, *FORMULAS[:-1], "#N/A"]
    dump_workbook(
        {"edges": {"edge": np.array(ids, object), "flow": np.arange(len(ids)) / 2}}, tmp_path / "t.xlsx"
    )
    rows = [
        row for sheet in openpyxl.load_workbook(tmp_path / "t.xlsx") for row in sheet.iter_rows(min_row=2)
    ]
    assert [(edge.value, edge.data_type) for edge, _ in rows] == [(text, "s") for text in ids]
    assert [flow.value for _, flow in rows] == [index / 2 for index in range(len(ids))]
