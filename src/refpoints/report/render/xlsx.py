"""One workbook: a list of sheets, every table of the report, then the result tables at full precision.

The XML is written here because openpyxl and XlsxWriter keep 16 digits, and a float needs 17.
No cell is a formula.
"""

import math
import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from refpoints.report.model.content import Table, walk
from refpoints.report.render.cells import Number, values
from refpoints.report.render.edition import Edition
from refpoints.report.render.inline import printable
from refpoints.report.render.office import RELATIONSHIPS, SCHEMAS, Part, office_type, package
from refpoints.text import Text

Value = Number | str | bool
_MAIN = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
# The first two cell formats. Those of numbers follow.
_TEXT, _HEADER = 1, 2
_WIDEST, _LONGEST_NAME, _LONGEST_TEXT = 70, 31, 32_767


class Sheet(NamedTuple):
    """The first row is the header."""

    name: str
    description: str
    rows: Sequence[Sequence[Value]]


def render_xlsx(edition: Edition, results: Mapping[str, pd.DataFrame]) -> bytes:
    tables = [block for block in walk(edition.sections) if isinstance(block, Table)]
    sheets = [
        Sheet(edition.plain(edition.labels[table.key]), edition.plain(table.caption), values(table, edition))
        for table in tables
    ]
    sheets += [_result_sheet(name, table, edition) for name, table in results.items()]
    sheets.insert(0, _contents(sheets, edition))
    numbers = (value for sheet in sheets for row in sheet.rows for value in row if isinstance(value, Number))
    patterns = list(dict.fromkeys(number.pattern for number in numbers if number.pattern != "General"))
    styles = {"General": 0} | {pattern: _HEADER + 1 + index for index, pattern in enumerate(patterns)}
    kind = office_type("spreadsheetml.worksheet")
    parts = [
        Part(f"xl/worksheets/sheet{number}.xml", "worksheet", kind, _sheet(sheet, styles), f"sheet{number}")
        for number, sheet in enumerate(sheets, 1)
    ]
    parts.append(Part("xl/styles.xml", "styles", office_type("spreadsheetml.styles"), _styles(patterns)))
    main = Part("xl/workbook.xml", "officeDocument", office_type("spreadsheetml.sheet.main"), _book(sheets))
    return package(edition, main, parts)


def _result_sheet(name: str, table: pd.DataFrame, edition: Edition) -> Sheet:
    def value(item: Any) -> Value:
        item = item.item() if isinstance(item, np.generic) else item
        if isinstance(item, bool):
            return item
        if isinstance(item, int | float):
            return Number(repr(item)) if math.isfinite(item) else ""
        return printable(item.render(edition.language) if isinstance(item, Text) else str(item or ""))

    columns = [[str(column), *map(value, table[column])] for column in table.columns]
    description = Text("The results of {file}, at full precision.", file=f"{name}.csv")
    return Sheet(name, edition.plain(description), list(zip(*columns, strict=True)))


def _contents(sheets: Sequence[Sheet], edition: Edition) -> Sheet:
    name = edition.plain(edition.contents)
    rows: list[list[Value]] = [[name, edition.plain(edition.document.title)]]
    rows += [[sheet.name, sheet.description] for sheet in sheets]
    rows += [["", edition.plain(line)] for line in edition.document.imprint]
    return Sheet(name, "", rows)


def _book(sheets: Sequence[Sheet]) -> str:
    entries = "".join(
        f'<sheet name="{escape(sheet.name[:_LONGEST_NAME])}" sheetId="{number}" r:id="sheet{number}"/>'
        for number, sheet in enumerate(sheets, 1)
    )
    return f'<workbook {_MAIN} xmlns:r="{RELATIONSHIPS}"><sheets>{entries}</sheets></workbook>'


def _sheet(sheet: Sheet, styles: Mapping[str, int]) -> str:
    widths = [
        min(
            _WIDEST,
            4 + max(len(value.digits if isinstance(value, Number) else str(value)) for value in column),
        )
        for column in zip(*sheet.rows, strict=True)
    ]
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
        for number, width in enumerate(widths, 1)
    )
    rows = "".join(
        f'<row r="{number}">'
        + "".join(_cell(index, number, value, styles) for index, value in enumerate(row) if value != "")
        + "</row>"
        for number, row in enumerate(sheet.rows, 1)
    )
    return (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"{columns and f'<cols>{columns}</cols>'}<sheetData>{rows}</sheetData></worksheet>"
    )


def _cell(column: int, row: int, value: Value, styles: Mapping[str, int]) -> str:
    place = f"{_letters(column)}{row}"
    if isinstance(value, bool):
        return f'<c r="{place}" t="b"><v>{int(value)}</v></c>'
    if isinstance(value, Number):
        return (
            f'<c r="{place}" s="{_HEADER if row == 1 else styles[value.pattern]}"><v>{value.digits}</v></c>'
        )
    # Excel reads _x0041_ as the letter A.
    text = escape(re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value[:_LONGEST_TEXT]))
    style = _HEADER if row == 1 else _TEXT
    return f'<c r="{place}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _styles(patterns: Sequence[str]) -> str:
    """`quotePrefix` keeps a text that starts with = from becoming a formula when its cell is edited."""
    # Lower ids are Excel's own formats.
    ids = range(164, 164 + len(patterns))
    formats = "".join(
        f'<numFmt numFmtId="{number}" formatCode="{pattern}"/>'
        for number, pattern in zip(ids, patterns, strict=True)
    )
    cells = "".join(
        f'<xf numFmtId="{number}" fontId="{font}" fillId="0" borderId="0" xfId="0" quotePrefix="{text}" '
        f'applyNumberFormat="1" applyFont="1" applyAlignment="1">'
        f'<alignment vertical="top" wrapText="{text}"/></xf>'
        for number, font, text in [(0, 0, 0), (0, 0, 1), (0, 1, 1), *((number, 0, 0) for number in ids)]
    )
    font = '<sz val="10"/><name val="Arial"/>'
    return (
        f"<styleSheet {_MAIN}>{formats and f'<numFmts>{formats}</numFmts>'}"
        f"<fonts><font>{font}</font><font><b/>{font}</font></fonts>"
        '<fills><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill>'
        "</fills><borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>"
        '<cellStyleXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        f"<cellXfs>{cells}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )
