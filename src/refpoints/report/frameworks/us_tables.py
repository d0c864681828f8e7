"""The table of each US council's executive summaries. There is none without a forecast."""

from collections.abc import Iterable

import pandas as pd

from refpoints.advice.frameworks.us_northeast import p_star
from refpoints.report.chapters.estimate_tables import by_columns
from refpoints.report.model.content import Column, Table, sentences
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import MISSING, literal, rounded, whole
from refpoints.tables.result import PER_YEAR
from refpoints.text import Text

KEY = "table-specifications"
_Column = tuple[Column, list[Text]]


def _by_year(analysis: Dossier) -> pd.DataFrame | None:
    """The catch and the F of each limit, and the SSB under the ACL, after any years of `assumed` catch."""
    tables = analysis.results["catch_options"].tables if analysis.ran("catch_options") else {}
    if "advice" not in tables or "ACL" not in set(tables["advice"].option):
        return None
    own = {name: rows.set_index("year") for name, rows in tables["advice"].groupby("option")}
    years = own["ACL"][["ssb", "ssb_seen", "f"]].assign(
        **{name: rows.catch for name, rows in own.items()}, f_ofl=own["OFL"].f, f_abc=own["ABC"].f
    )
    if "intermediate" not in tables:
        return years.assign(assumed=float("nan"))
    before = tables["intermediate"].set_index("year").rename(columns={"catch": "assumed"})
    return pd.concat([before[["ssb", "f", "assumed"]], years])


def _amounts(header: Text, values: Iterable[float], unit: str = "") -> _Column:
    return Column(header, numeric=True), [MISSING if pd.isna(x) else rounded(x, unit) for x in values]


def _shares(header: Text, values: Iterable[float]) -> _Column:
    cells = [MISSING if pd.isna(x) else Text("{share:.3f}", share=x) for x in values]
    return Column(header, numeric=True), cells


def _limit(name: str, years: pd.DataFrame) -> _Column:
    return _amounts(Text("{name} ({unit})", name=name, unit="t"), years[name])


def _projection(analysis: Dossier, years: pd.DataFrame, base: str, note: Text, *steps: _Column) -> Table:
    """Any `steps` lead to the ABC, and then to the ACL. SSB is also given as a share of `base`."""
    columns = [
        (Column(Text("Year")), [whole(year) for year in years.index]),
        _amounts(Text("Assumed catch (t)"), years.assumed),
        _limit("OFL", years),
        *steps[:1],
        _limit("ABC", years),
        *steps[1:],
        _limit("ACL", years),
        _amounts(Text("F"), years.f, PER_YEAR),
        _amounts(Text("SSB ({ssb_unit})"), years.ssb),
        _shares(Text("SSB/{base}", base=base), years.ssb / analysis.selection.point(base)),
    ]
    return by_columns(KEY, sentences(Text("Projected OFL, ABC and ACL."), note), columns, keep=1)


def pacific(analysis: Dossier) -> Table | None:
    if (years := _by_year(analysis)) is None:
        return None
    note = Text("The buffer is ABC/OFL, and the ramp is ACL/ABC.")
    steps = _shares(Text("Buffer"), years.ABC / years.OFL), _shares(Text("Ramp"), years.ACL / years.ABC)
    return _projection(analysis, years, "B0", note, *steps)


def new_england(analysis: Dossier) -> Table | None:
    years = _by_year(analysis)
    return None if years is None else _projection(analysis, years, "Bmsy", Text("F is that of the catch."))


def mid_atlantic(analysis: Dossier) -> Table | None:
    if (years := _by_year(analysis)) is None:
        return None
    risks = [p_star(analysis.settings, ssb / analysis.selection.point("Bmsy")) for ssb in years.ssb_seen]
    note = Text("Where fish are caught before they spawn, P* follows the SSB that was foreseen for the year.")
    return _projection(analysis, years, "Bmsy", note, _shares(literal("P*"), risks))


def north_pacific(analysis: Dossier) -> Table | None:
    """As in a SAFE report, the first two years are the columns."""
    if (years := _by_year(analysis)) is None:
        return None
    years, point = years.dropna(subset="OFL").iloc[:2], analysis.selection.point
    b0 = point("B0")
    biomass = {
        f"B{100 * point(name) / b0:.3g}%" if b0 > 0 else name: point(name) for name in ("B0", "B40", "Bmsy")
    }
    rows = [
        [Text("Tier"), *(literal("3b" if ssb < point("B40") else "3a") for ssb in years.ssb)],
        [Text("SSB ({ssb_unit})"), *map(rounded, years.ssb)],
        *(
            [
                Text("{name} ({unit})", name=name, unit=Text("{ssb_unit}")),
                *[rounded(value)] * len(years),
            ]
            for name, value in biomass.items()
        ),
        [Text("F of the OFL"), *(rounded(f, PER_YEAR) for f in years.f_ofl)],
        [Text("Highest F of the ABC"), *(rounded(f, PER_YEAR) for f in years.f_abc)],
        *(
            [column.header, *cells]
            for column, cells in (_limit(name, years) for name in ("OFL", "ABC", "ACL"))
        ),
    ]
    columns = [Column(Text("Quantity")), *(Column(whole(year), numeric=True) for year in years.index)]
    return Table(KEY, Text("Projected OFL, ABC and ACL."), columns, rows)
