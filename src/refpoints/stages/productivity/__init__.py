"""How productivity has changed, and what that does to the points."""

import math
from collections.abc import Iterator

import numpy as np

from refpoints.advice.adoption import adopt
from refpoints.config import StockSettings
from refpoints.recruitment.shift import shift_in
from refpoints.registry.populations import Ability, kind_of
from refpoints.stages.productivity.by_year import yearly_tables
from refpoints.stages.productivity.windows import choice_of_years
from refpoints.stages.reruns import Base
from refpoints.stock import Stock
from refpoints.tables.lookup import undrawn
from refpoints.tables.result import Estimate, Result, Upstream, combine
from refpoints.text import Caveat, Text, caution


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `shift`, and those of `yearly_tables` and `choice_of_years`."""
    recruitment, base = upstream["recruitment"], Base(stock, settings, upstream)
    _, adopted, rule = adopt(stock, settings, {name: undrawn(one) for name, one in upstream.items()})
    has_ages = Ability.AGES in kind_of(stock).abilities
    tables = yearly_tables(base, adopted.points) if has_ages else {}
    if "residuals" not in recruitment.tables and not tables:
        return Result()
    test = _test_for_shift(recruitment, settings)
    shift = int(test.one(name="year_class").value) if test.warnings else None
    pairing = list(_pairing_warnings(stock, settings)) if "residuals" in recruitment.tables else []
    years = choice_of_years(base, (adopted.points, rule), shift, threads)
    return combine([Result(tables=tables, warnings=pairing), test, years])


def _test_for_shift(recruitment: Result, settings: StockSettings) -> Result:
    """It has a warning only if it finds one."""
    found = shift_in(recruitment, settings)
    if isinstance(found, Text):
        return Result([Estimate("productivity", "p", math.nan, reason=found)])
    shift = found.iloc[0]
    estimates = [
        Estimate("productivity", name, float(shift[name]), model=shift.model)
        for name in ("p", "year_class", "ratio")
    ]
    warning = caution(
        "productivity_shift",
        "Recruitment productivity shifted: from year class {year} on, a given SSB has produced "
        "{ratio:sig2} times as many recruits as before (p {p:p}). The fitted year classes span both "
        "periods.",
        year=int(shift.year_class),
        ratio=float(shift.ratio),
        p=float(shift.p),
    )
    return Result(estimates, tables={"shift": found}, warnings=[warning] if shift.significant else [])


def _pairing_warnings(stock: Stock, settings: StockSettings) -> Iterator[Caveat]:
    table, options = stock.at_age, settings.recruitment
    if table is None or stock.recruitment_age != 0 or options.extra_lag or options.already_paired:
        return
    before = table.f * table.f_before_spawning + table.m * table.m_before_spawning
    mature, whole = table.maturity > 0, table.f + table.m
    if mature.any() and (share := float(np.sum(before[mature]) / np.sum(whole[mature]))) > 0.5 + 1e-6:
        yield caution(
            "recruits_before_spawning",
            "Recruits are paired with the SSB of their own year, although {share:.0%} of that "
            "year's mortality comes before spawning. They may have been spawned the autumn "
            "before, as are herring aged by winter rings.",
            share=share,
            hint=Text("If so, set recruitment.extra_lag to 1. If not, set recruitment.already_paired."),
        )
