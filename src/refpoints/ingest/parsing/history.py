"""Leave out the rows of a table that are not the stock's history: forecasts, and states before it began."""

import re
from dataclasses import replace

from refpoints.ingest.parsing.headings import is_known
from refpoints.ingest.parsing.table import TidyTable, Values, some
from refpoints.text import note

_AHEAD = r"fore(cast\w*)?|fcast|proj(ect\w*|et[eé]\w*)?|pr[eé]v(isions?|ue?s?)?|future?"
_FORECAST = re.compile(rf"\b({_AHEAD})\b", re.IGNORECASE)
_FLAG = re.compile(rf"(is_)?({_AHEAD})(_?(year|yr|flag))?")
_LABEL = re.compile(rf"\W*((short|medium)\W?term )?({_AHEAD})( years?| period)?\W*", re.IGNORECASE)
# Stock Synthesis calls its history TIME, except in its table of recruits.
_BEFORE = {"virg", "virgin", "init", "initial", "bench", "equil", "equilibrium", "unfished"}
_YES, _NO = {"1", "true", "t", "yes", "y", "oui"}, {"0", "false", "f", "no", "n", "non", ""}


def only_history(table: TidyTable) -> TidyTable:
    """A table that holds nothing else is left as it is."""
    if not {"year", "year_class"}.intersection(table.names) or table.fault:
        return table
    years = next(column for column in table.columns if column.name in ("year", "year_class")).texts
    marks = [_marks(column, years) for column in table.columns]
    dropped = {row for own in marks for row in own}
    if not 0 < len(dropped) < len(years):
        return table
    warning = note(
        "rows_not_history",
        "These years of {file} are marked as a forecast or an equilibrium, and were left out: {years}.",
        file=table.source,
        years=some(list(dict.fromkeys(years[row] for row in sorted(dropped)))),
    )
    kept = table.of_rows([row for row in range(len(years)) if row not in dropped])
    return replace(kept, notes=(*table.notes, warning))


def _marks(column: Values, years: list[str]) -> list[int]:
    """The rows that this column sets apart."""
    dated = column.name in ("year", "year_class")
    if is_known(column.name) and not dated:
        return []
    texts = {text.lower() for text in column.texts}
    if _FLAG.fullmatch(column.name) and texts <= _YES | _NO:
        marked = _YES
    else:
        marked = set(filter(_FORECAST.search if dated else _LABEL.fullmatch, texts))
        if column.name == "era":
            marked |= texts - {"time", ""} if "time" in texts else _BEFORE
    rows = [row for row, text in enumerate(column.texts) if text.lower() in marked] if marked else []
    # Published summaries end in one year that is called a forecast, whose SSB follows from the last catch.
    in_passing = dated or not column.heading
    return [] if in_passing and len({years[row] for row in rows}) == 1 else rows
