"""The cells of a CSV, text or XLSX file, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any
from xml.etree.ElementTree import iterparse

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.size_limits import LARGEST_UNPACKED_WORKBOOK, MAX_CELLS, MAX_COLUMNS
from ghxlab.storage import check_file_size, decode

_LOOK_ALIKES = str.maketrans("\uff08\uff09", "()", "\u200b")
_SEPARATORS = ("\t", ";", ",", "|")
# Aligned columns, and single spaces but for those before a unit in brackets or a time of day.
_GAPS = (re.compile(r" {2,}"), re.compile(r" {2,}| (?![(\[]|\d\d?:\d\d|[AP]M\b)"))
TOTALS = {"total", "totals", "sum", "summe", "gesamt", "totalt", "totaal"}
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')

# Numbers that can only have a decimal comma or point, and those in which either mark may group thousands.
_SURE_WITH_POINT = r"[-+−]?(?:(?:0?|\d{4,}|\d+(?:[, ']\d{3})+)\.\d+|\d+\.(?:\d\d?|\d{4,}))(?![\d.,])"
_SURE_WITH_COMMA = r"[-+−]?(?:(?:0?|\d{4,}|\d+(?:[. ']\d{3})+),\d+|\d+,(?:\d\d?|\d{4,}))(?![\d.,])"
_SURE = {".": re.compile(_SURE_WITH_POINT), ",": re.compile(_SURE_WITH_COMMA)}
_EITHER = re.compile(r"([-+−]?[1-9]\d{0,2})([.,])(\d{3})(?![\d.,])(.*)")

Cell = str | float | None


class UncalculatedFormula(str):
    """The text of a formula whose result the workbook does not hold. It must not pass for a blank or a name."""


@dataclass(frozen=True)
class Grid:
    """One reading of a file: a sheet, or the text split at one separator. Rows keep their numbers from 1."""

    rows: list[tuple[int, list[Cell]]]
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None  # the mark, where the user has told it

    def unambiguous(self, cell: str, may_be_thousands: bool = False) -> str:
        """A number such as 1,250 or 1.250, settled by the decimal mark of the file's other numbers."""
        either = _EITHER.fullmatch(cell)
        if either is None:
            return cell
        whole, mark, rest, unit = either.groups()
        if len(self._decimal_marks) == 1:
            return f"{whole}.{rest}0{unit}" if mark in self._decimal_marks else f"{whole}{rest}{unit}"
        if mark == "," or self.separator == ";" or may_be_thousands or self._decimal_marks:
            raise InputError(f"could mean {whole}.{rest}0 or {whole}{rest}; write one of these")
        return cell

    @cached_property
    def _decimal_marks(self) -> set[str]:
        if self.decimal:
            return {self.decimal}
        widest = max(len(cells) for _, cells in self.rows)
        # Titles and notes are shorter than the table's rows, and say nothing about its numbers.
        texts = {cell for _, cells in self.rows if 2 * len(cells) > widest for cell in cells if isinstance(cell, str)}
        return {mark for mark, pattern in _SURE.items() if any(map(pattern.match, texts))}


def grids(content: bytes, sheet: str | None = None, first_rows: int = MAX_CELLS) -> list[Grid]:
    """Every plausible reading, of so many rows that are not blank. The caller keeps the one with its headings."""
    check_file_size(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or password-protected Excel file; save it as .xlsx or .csv")
    readings = _sheets(content, first_rows) if content.startswith(b"PK\3\4") else _splits(decode(content), first_rows)
    if sheet is None:
        return readings
    if named := [grid for grid in readings if (grid.sheet or "").lower() == str(sheet).lower()]:
        return named
    raise InputError(f"has no sheet {quoted(sheet)}; {suggestion(str(sheet), [g.sheet for g in readings if g.sheet])}")


def _splits(text: str, first_rows: int) -> list[Grid]:
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text)
    head = text[:100_000]
    separators = [declared[1]] if declared else [each for each in _SEPARATORS if each in head]
    if text.count("\n") + max(map(text.count, _SEPARATORS)) > MAX_CELLS:
        raise InputError(f"has more than the {MAX_CELLS:,} cells that are allowed")
    found = []
    for separator in separators:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            found.append(Grid(_tidy(((reader.line_num, row) for row in reader), first_rows), separator=separator))
        except csv.Error:
            continue
    # A comma may be only the decimal mark.
    if not found or (separators == [","] and not re.search(r",.*\d\.\d|\d\.\d.*,", head[-2000:])):
        for gap in _GAPS:
            rows = enumerate((gap.split(line.strip()) for line in io.StringIO(text)), start=1)
            found.append(Grid(_tidy(rows, first_rows), separator=" "))
    return found


def _sheets(content: bytes, first_rows: int) -> list[Grid]:
    # Imported here: most runs never read a workbook.
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
            raise InputError(f"unpacks to more than the {LARGEST_UNPACKED_WORKBOOK >> 20} MB that are allowed")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            values, formulas = (load_workbook(io.BytesIO(content), read_only=True, data_only=d) for d in (True, False))
            sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            rows = {sheet: _rows(sheet, formulas[sheet.title], _asks_to_be_calculated(archive)) for sheet in sheets}
            return [Grid(_tidy(_unmerged(rows[sheet], sheet), first_rows), sheet=sheet.title) for sheet in sheets]
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever zip, XML and its own lookups raise
        raise InputError("is not an .xlsx workbook that can be read") from None


def _asks_to_be_calculated(archive: zipfile.ZipFile) -> bool:
    """Whether the program that wrote the workbook left its formulas for a spreadsheet program to calculate."""
    part = "xl/workbook.xml"
    return part in archive.namelist() and re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(part)) is not None


def _rows(values: Any, formulas: Any, asks_to_be_calculated: bool) -> list[tuple[int, Any]]:
    """The stored values of a sheet, with an `UncalculatedFormula` wherever a formula has none."""
    from openpyxl.utils import get_column_letter

    rows: list[tuple[int, Any]] = []
    formula_cells, cells = [], 0
    # Some programs state a wrong size.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, (stored, written) in enumerate(zip(values.values, formulas.values, strict=True), start=1):
        cells += len(stored) + 1
        if cells > MAX_CELLS:
            raise InputError(f"has more than the {MAX_CELLS:,} cells that are allowed")
        row = list(stored)
        rows.append((number, row))
        formula_cells += [(number, row, column, text) for column, text in enumerate(written) if text != row[column]]
    results = {row[column] for _, row, column, _ in formula_cells}
    # XlsxWriter, which pandas uses, stores 0 for every formula.
    only_placeholders = asks_to_be_calculated and results <= {0, None}
    empty_texts = _cells_with_empty_text(values) if None in results else set()
    for number, row, column, formula in formula_cells:
        has_no_result = row[column] is None or only_placeholders
        if has_no_result and f"{get_column_letter(column + 1)}{number}" not in empty_texts:
            row[column] = UncalculatedFormula(getattr(formula, "text", formula))  # an array formula is an object
    return rows


def _cells_with_empty_text(sheet: Any) -> set[str | None]:
    """The addresses of the formulas whose stored result is "". openpyxl does not tell that from no result."""
    addresses = set()
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            if element.get("t") == "str" and element.findtext("{*}v") == "":
                addresses.add(element.get("r"))
            elif element.tag.endswith("}row"):
                element.clear()
    return addresses


def _unmerged(rows: list[tuple[int, Any]], sheet: Any) -> list[tuple[int, Any]]:
    """A cell that is merged downwards holds for each of its rows; across, it is a title or a heading."""
    # openpyxl's quick mode does not list merged cells.
    with sheet._get_source() as source:
        merged = _MERGED.findall(source.read())
    for letters, top, bottom in merged:
        column = reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0) - 1
        run = [row for _, row in rows[int(top) - 1 : int(bottom)]]
        for row in run[1:] if run and column < len(run[0]) else ():
            row += [None] * (column + 1 - len(row))
            row[column] = run[0][column]
    return rows


def _tidy(rows: Iterable[tuple[int, Any]], first_rows: int) -> list[tuple[int, list[Cell]]]:
    """Without blank rows, comments, spaces around cells and blanks at a row's end."""
    tidy = []
    for number, row in rows:
        cells = [_cell(value) for value in row]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"row {number} has more than the {MAX_COLUMNS} columns that are allowed")
        if cells and not str(cells[0]).startswith("# "):
            tidy.append((number, cells))
            if len(tidy) == first_rows:
                break
    return tidy


def _cell(value: Any) -> Cell:
    if value is None or (isinstance(value, int | float | UncalculatedFormula) and not isinstance(value, bool)):
        return value
    return " ".join(str(value).replace("\ufeff", "").translate(_LOOK_ALIKES).split()) or None
