"""The harvest rule and its table, for any framework."""

import math
from functools import partial

import numpy as np
import pandas as pd

from refpoints.report.frameworks.status import Landmarks, latest, leaf
from refpoints.report.frameworks.status_figures import draw_rule
from refpoints.report.model.content import Block, Column, Figure, Section, Table, cited, paragraph
from refpoints.report.model.context import Dossier
from refpoints.report.model.quantities import MISSING, rounded, with_unit
from refpoints.tables.result import PER_YEAR, TONNES
from refpoints.text import Text

_MOST_STEPS = 10


def harvest_rule(analysis: Dossier, rule: Text, needs: Text, landmarks: Landmarks) -> Section:
    """`rule` describes it, and `needs` says why there may be none."""
    table, now = analysis.selection.tables["harvest_rule"], latest(analysis)
    if table.empty:
        why = (
            Text("There is no harvest rule, because the points are not sound.") if analysis.unsound else needs
        )
        return Section(Text("Harvest rule"), [paragraph(why)], "harvest-rule")
    if analysis.ran("catch_options"):
        on_catch = _with_forecast()
    elif (analysis.kind.by_proxies or analysis.kind.by_model) and now is not None:
        on_catch = [*by_harvest_rate(analysis, now)]
    else:
        on_catch = _without_tac(now, table.reason.iloc[0]) if "reason" in table else _with_tac(now)
    blocks: list[Block] = [
        paragraph(cited(rule, "figure-rule", "table-tac"), *on_catch),
        Figure(
            "figure-rule",
            Text("The harvest rule.")
            if now is None
            else Text(
                "The harvest rule, with the stock of {year} on it. The diamond is the rule's F at that SSB.",
                year=now.period,
            ),
            Text("Line chart of F against SSB under the harvest rule, with the reference points."),
            partial(draw_rule, table, now, leaf(analysis), landmarks.marks(analysis)),
        ),
    ]
    return Section(Text("Harvest rule"), blocks, "harvest-rule")


def _with_forecast() -> list[Text | None]:
    """A share of SSB would be a second catch under the one rule."""
    return [cited(Text("Its catch comes from the forecast."), "table-catch-options")]


def by_harvest_rate(analysis: Dossier, now: pd.Series) -> list[Text]:
    """Where F is catch over the series. An index-based rule's advice is the run's one catch."""
    f = Text("At the SSB of {year}, the rule gives F = {f}.", year=now.period, f=rounded(now.f, PER_YEAR))
    if analysis.ran("index_rules"):
        return [f, Text("The advised catch comes from an index-based rule, which does not use these points.")]
    if not now.tac >= 0:
        return [f]
    tac = Text(
        "That share of SSB is {tac} t, which is a guide to the rule's scale, and no forecast.",
        tac=rounded(now.tac),
    )
    return [f, tac]


def _with_tac(now: pd.Series | None) -> list[Text | None]:
    return [
        None
        if now is None
        else Text(
            "At the SSB of {year}, the rule gives F = {f} and a TAC of {tac}.",
            year=now.period,
            f=rounded(now.f, PER_YEAR),
            tac=with_unit(now.tac, TONNES),
        ),
        Text(
            "This total allowable catch (TAC) is SSB × (1 − exp(−F)), a guide to the rule's scale; catch "
            "advice needs a forecast by age."
        ),
    ]


def _without_tac(now: pd.Series | None, reason: Text) -> list[Text | None]:
    return [
        None
        if now is None
        else Text(
            "At the SSB of {year}, the rule gives F = {f}.", year=now.period, f=rounded(now.f, PER_YEAR)
        ),
        Text(
            "No total allowable catch is given: {reason}. Catch advice needs a forecast by age.",
            reason=reason,
        ),
    ]


def _corners_and_steps(analysis: Dossier) -> pd.DataFrame:
    """The result table has up to 60 round steps. A reader needs only every fifth or tenth."""
    rule, selection = analysis.selection.tables["harvest_rule"], analysis.selection
    if rule.empty:
        return rule
    least = rule.ssb.max() / _MOST_STEPS
    power = 10.0 ** math.floor(math.log10(least))
    steps = rule.ssb / next(size * power for size in (1, 2, 5, 10) if size * power >= least)
    corners = [analysis.limit, selection.point(analysis.framework.trigger)]
    return rule[
        np.isclose(steps, steps.round()) | np.isclose(rule.ssb.to_numpy()[:, None], corners).any(axis=1)
    ]


def tac_table(analysis: Dossier) -> Table:
    """For the appendix. It has no rows where there is no rule."""
    rule = _corners_and_steps(analysis)
    headers = {"f": Text("F")}
    if "f_lower" in rule:
        headers = {"f_lower": Text("F, lower edge"), "f_upper": Text("F, upper edge"), "f": Text("F, midrib")}
    with_tac = "reason" not in rule and not analysis.ran("catch_options")
    with_rate = not (analysis.kind.by_proxies or analysis.kind.by_model)
    with_tac = with_tac and (with_rate or not analysis.ran("index_rules"))
    numbers = (
        Text("SSB ({ssb_unit})"),
        *headers.values(),
        *[Text("Exploitation rate")] * with_rate,
        *[Text("TAC (t)")] * with_tac,
    )
    return Table(
        "table-tac",
        Text("The harvest rule at round steps of SSB and at its corners.")
        if not with_rate
        else Text(
            "F and TAC under the harvest rule, at round steps of SSB and at the rule's corners. The "
            "exploitation rate is 1 − exp(−F)."
        )
        if with_tac
        else Text(
            "F under the harvest rule, at round steps of SSB and at the rule's corners. The exploitation "
            "rate is 1 − exp(−F)."
        ),
        [Column(Text("Zone")), *(Column(header, numeric=True) for header in numbers)],
        [
            [
                row.zone if isinstance(row.zone, Text) else MISSING,
                rounded(row.ssb),
                *(rounded(getattr(row, name), PER_YEAR) for name in headers),
                *[Text("{rate:.1%}", rate=row.exploitation_rate)] * with_rate,
                *[rounded(row.tac)] * with_tac,
            ]
            for row in rule.itertuples()
        ],
    )
