"""This module splits a CSV, text or XLSX file into cells, whatever separator and encoding it was saved with."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import iterparse

from ghxlab.errors import InputError, quoted, suggestion
from ghxlab.size_limits import LARGEST_UNPACKED_WORKBOOK, MAX_CELLS, MAX_COLUMNS
from ghxlab.storage import check_file_size, decode

_ZIP_SIGNATURE = b"PK\3\4"  # an XLSX workbook is a ZIP archive
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_TOO_MANY_CELLS = f"the file has more than the {MAX_CELLS:,} cells that are allowed."
# Full-width brackets become ordinary ones, and zero-width spaces are dropped.
_LOOK_ALIKES = str.maketrans("\uff08\uff09", "()", "\u200b")
_SEPARATORS = ("\t", ";", ",", "|")
# Either several spaces separate the columns, or any space does unless a unit in brackets or a time of day follows.
_SPACE_SEPARATORS = (re.compile(r" {2,}"), re.compile(r" {2,}| (?![(\[]|\d\d?:\d\d|[AP]M\b)"))
TOTALS = {"total", "totals", "sum", "summe", "gesamt", "totalt", "totaal"}  # the first cell of a row of totals
_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')

# In these numbers, such as 0.5 or 1,234.5, the mark can only be the decimal mark.
_CLEAR_POINT = r"[-+−]?(?:(?:0?|\d{4,}|\d+(?:[, ']\d{3})+)\.\d+|\d+\.(?:\d\d?|\d{4,}))(?![\d.,])"
_CLEAR_COMMA = r"[-+−]?(?:(?:0?|\d{4,}|\d+(?:[. ']\d{3})+),\d+|\d+,(?:\d\d?|\d{4,}))(?![\d.,])"
_CLEAR_NUMBERS = {".": re.compile(_CLEAR_POINT), ",": re.compile(_CLEAR_COMMA)}
# In a number such as 1.250 or 1,250, it may also group the thousands.
_AMBIGUOUS_NUMBER = re.compile(r"([-+−]?[1-9]\d{0,2})([.,])(\d{3})(?![\d.,])(.*)")

Cell = str | float | None  # None is a blank cell
NumberedRow = tuple[int, list[Cell]]  # the row's number in the file, counted from 1, and its cells


class UncalculatedFormula(str):
    """This is a formula whose result the workbook does not hold. It must not pass for a blank or a name."""


@dataclass(frozen=True)
class Grid:
    """A grid is one way to read a file: a sheet of a workbook, or a text split at one separator."""

    rows: list[NumberedRow]  # without blank rows and comments
    sheet: str | None = None  # the name of the sheet; None for a text file
    separator: str | None = None  # the character between the cells; None for a workbook
    decimal: str | None = None  # "." or ",", if the user or the file's layout tells the decimal mark

    def unambiguous(self, cell: str, may_be_thousands: bool = False) -> str:
        """Rewrite a number such as 1,250 or 1.250 as 1.2500 or 1250, by the decimal mark of the file's other numbers.

        If those do not settle it, the number is refused. The exception is a point where nothing suggests a decimal
        comma or, by `may_be_thousands`, a large number. Any other cell is returned as it is.
        """
        ambiguous = _AMBIGUOUS_NUMBER.fullmatch(cell)
        if ambiguous is None:
            return cell
        whole, mark, rest, unit = ambiguous.groups()
        if len(self._decimal_marks) == 1:
            return f"{whole}.{rest}0{unit}" if mark in self._decimal_marks else f"{whole}{rest}{unit}"
        if mark == "," or self.separator == ";" or may_be_thousands or self._decimal_marks:
            raise InputError(f"this could mean {whole}.{rest}0 or {whole}{rest}. Write the one that you mean.")
        return cell

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """Return the decimal marks that the file's numbers clearly use."""
        if self.decimal:
            return {self.decimal}
        widest = max(len(cells) for _, cells in self.rows)
        # Titles and notes are shorter than the table's rows, and say nothing about its numbers.
        texts = {cell for _, cells in self.rows if 2 * len(cells) > widest for cell in cells if isinstance(cell, str)}
        return {mark for mark, pattern in _CLEAR_NUMBERS.items() if any(map(pattern.match, texts))}


def cell_text(cell: Cell) -> str:
    """Return a cell as text, with "" for a blank."""
    return "" if cell is None else str(cell)


def is_workbook(content: bytes) -> bool:
    """Tell whether a file starts as an XLSX workbook does."""
    return content.startswith(_ZIP_SIGNATURE)


def grids(content: bytes, sheet: str | None = None, max_rows: int = MAX_CELLS) -> list[Grid]:
    """Return every plausible way to read a file, each cut off after `max_rows` rows that are not blank.

    The caller keeps the one in which it finds its headings. If `sheet` is given, only that sheet is returned.
    """
    check_file_size(content)
    if content.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError("the file is an old or password-protected Excel file. Save it as .xlsx or .csv.")
    readings = _workbook_grids(content, max_rows) if is_workbook(content) else _text_grids(decode(content), max_rows)
    if sheet is None:
        return readings
    if named := [grid for grid in readings if (grid.sheet or "").lower() == str(sheet).lower()]:
        return named
    sheets = [grid.sheet for grid in readings if grid.sheet]
    hint = suggestion(str(sheet), sheets) if sheets else "only a workbook has sheets, so leave out the option sheet."
    raise InputError(f"the file has no sheet {quoted(sheet)}; {hint}")


def _text_grids(text: str, max_rows: int) -> list[Grid]:
    """Return a grid for each separator that the text may use. A first line such as `sep=;` declares it."""
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text)
    head = text[:100_000]
    separators = [declared[1]] if declared else [each for each in _SEPARATORS if each in head]
    if text.count("\n") + max(map(text.count, _SEPARATORS)) > MAX_CELLS:
        raise InputError(_TOO_MANY_CELLS)
    found = []
    for separator in separators:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            found.append(Grid(_tidy_rows(((reader.line_num, row) for row in reader), max_rows), separator=separator))
        except csv.Error:
            continue
    # The commas may be decimal marks between spaces, unless decimal points stand beside them.
    if not found or (separators == [","] and not re.search(r",.*\d\.\d|\d\.\d.*,", head[-2000:])):
        for gap in _SPACE_SEPARATORS:
            rows = enumerate((gap.split(line.strip()) for line in io.StringIO(text)), start=1)
            found.append(Grid(_tidy_rows(rows, max_rows), separator=" "))
    return found


def _workbook_grids(content: bytes, max_rows: int) -> list[Grid]:
    """Return a grid for each visible sheet."""
    # Imported here: most runs never read a workbook.
    from openpyxl import load_workbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
            raise InputError(
                f"the workbook unpacks to more than the {LARGEST_UNPACKED_WORKBOOK >> 20} MB that are allowed."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = load_workbook(io.BytesIO(content), read_only=True, data_only=False)
            sheets = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            rows = {
                sheet: _sheet_rows(sheet, formulas[sheet.title], _asks_to_be_calculated(archive)) for sheet in sheets
            }
            return [Grid(_tidy_rows(_unmerged(rows[sheet], sheet), max_rows), sheet=sheet.title) for sheet in sheets]
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever zip, XML and its own lookups raise
        raise InputError("the file is not an .xlsx workbook that can be read.") from None


def _asks_to_be_calculated(archive: zipfile.ZipFile) -> bool:
    """Tell whether the workbook's writer left its formulas for a spreadsheet program to calculate."""
    part = "xl/workbook.xml"
    return part in archive.namelist() and re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(part)) is not None


def _sheet_rows(values: Any, formulas: Any, asks_to_be_calculated: bool) -> list[tuple[int, Any]]:
    """Return the stored values of a sheet, with an `UncalculatedFormula` wherever a formula has none."""
    from openpyxl.utils import get_column_letter

    rows: list[tuple[int, Any]] = []
    formula_cells = []
    cell_count = 0
    # Some programs state a wrong size.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, (stored, written) in enumerate(zip(values.values, formulas.values, strict=True), start=1):
        cell_count += len(stored) + 1
        if cell_count > MAX_CELLS:
            raise InputError(_TOO_MANY_CELLS)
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
    """Return the addresses of the formulas whose result is "". openpyxl does not tell that from no result."""
    addresses = set()
    with sheet._get_source() as source:
        for _, element in iterparse(source):
            if element.get("t") == "str" and element.findtext("{*}v") == "":
                addresses.add(element.get("r"))
            elif element.tag.endswith("}row"):
                element.clear()
    return addresses


def _unmerged(rows: list[tuple[int, Any]], sheet: Any) -> list[tuple[int, Any]]:
    """Copy a cell that is merged downwards into each of its rows. One that is merged across is only a title."""
    from openpyxl.utils import column_index_from_string

    # openpyxl's quick mode does not list merged cells.
    with sheet._get_source() as source:
        merged = _MERGED_RANGE.findall(source.read())
    for letters, top, bottom in merged:
        column = column_index_from_string(letters.decode()) - 1
        spanned = [row for _, row in rows[int(top) - 1 : int(bottom)]]
        if spanned and column < len(spanned[0]):
            for row in spanned[1:]:
                row += [None] * (column + 1 - len(row))
                row[column] = spanned[0][column]
    return rows


def _tidy_rows(rows: Iterable[tuple[int, Any]], max_rows: int) -> list[NumberedRow]:
    """Drop blank rows, comments, the spaces around cells, and the blank cells at the end of each row."""
    tidy = []
    for number, row in rows:
        cells = [_tidy_cell(value) for value in row]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(f"row {number} has more than the {MAX_COLUMNS} columns that are allowed.")
        if cells and not str(cells[0]).startswith("# "):
            tidy.append((number, cells))
            if len(tidy) == max_rows:
                break
    return tidy


def _tidy_cell(value: Any) -> Cell:
    if value is None or (isinstance(value, int | float | UncalculatedFormula) and not isinstance(value, bool)):
        return value
    return " ".join(str(value).replace("\ufeff", "").translate(_LOOK_ALIKES).split()) or None
