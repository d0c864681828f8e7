"""Test recruitment for a shift in productivity, and where there is one, give each regime's points."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from refpoints.advice.adoption import adopt
from refpoints.config import StockSettings
from refpoints.methods.eqsim.scan import CHUNK
from refpoints.recruitment.pairs import FEWEST_PAIRS
from refpoints.recruitment.shift import shift_in
from refpoints.registry.curves import OWN
from refpoints.stages.reruns import Base, Case, attempt, changed, zone_under
from refpoints.stock import Stock
from refpoints.tables.result import Estimate, Point, Result, Upstream
from refpoints.text import Caveat, Text, caution

_REGIME = ["regime", "first", "last", "pairs", "zone", "reason", "config"]
_NO_CURVE = Text("no adopted point rests on a fitted curve")
_POINT = ["regime", "name", "value", "unit", "mc_error", "basis"]


def run(stock: Stock, settings: StockSettings, upstream: Upstream, threads: int) -> Result:
    """Tables: `shift`; and with a shift, `regimes` (`all`, `earlier` and `recent`) and their `points`."""
    recruitment = upstream["recruitment"]
    if "residuals" not in recruitment.tables:
        return Result()
    warnings, found = list(_pairing_warnings(stock, settings)), shift_in(recruitment, settings)
    if isinstance(found, Text):
        return Result([Estimate("productivity", "p", math.nan, reason=found)], warnings=warnings)
    shift, tables = found.iloc[0], {"shift": found}
    estimates = [
        Estimate("productivity", name, float(shift[name]), model=shift.model)
        for name in ("p", "year_class", "ratio")
    ]
    if shift.significant:
        tables |= _regimes(Base(stock, settings, upstream), int(shift.year_class), threads)
        warnings.append(
            caution(
                "productivity_shift",
                "Recruitment productivity shifted: from year class {year} on, a given SSB has produced "
                "{ratio:sig2} times as many recruits as before (p {p:p}). The fitted year classes span both "
                "periods.",
                year=int(shift.year_class),
                ratio=float(shift.ratio),
                p=float(shift.p),
            )
        )
    return Result(estimates, tables=tables, warnings=warnings)


def _regimes(base: Base, shift: int, threads: int) -> dict[str, pd.DataFrame]:
    """As benchmark groups do, the curves come from one regime while the limits keep the long series."""
    pairs = base.results["recruitment"].tables["pairs"]
    years = pairs.year_class[pairs.used].to_numpy()
    _, adopted, rule = adopt(base.stock, base.settings, base.results)
    whole = int(years[0]), int(years[-1])
    regimes: list[tuple[object, ...]] = [("all", *whole, years.size, zone_under(rule, base.stock), None, "")]
    points: dict[str, list[Point]] = {"all": adopted.points}
    for name, own in (("earlier", years[years < shift]), ("recent", years[years >= shift])):
        span = int(own[0]), int(own[-1])
        outcome = _obstacle(base, own.size) or attempt(_case(base, name, span, whole), base, threads)
        if isinstance(outcome, tuple):
            points[name], zone = outcome[0], zone_under(outcome[1], base.stock)
            regimes.append((name, *span, own.size, zone, None, _config(base.settings, span, whole)))
        else:
            regimes.append((name, *span, own.size, None, outcome or _NO_CURVE, ""))
    rows = [(name, p.name, p.value, p.unit, p.mc_error, p.basis) for name in points for p in points[name]]
    return {"regimes": pd.DataFrame(regimes, columns=_REGIME), "points": pd.DataFrame(rows, columns=_POINT)}


def _obstacle(base: Base, pairs: int) -> Text | None:
    options = base.settings.recruitment
    fitted = set(options.models) - {OWN, *options.given}
    if not fitted or not (base.stock.at_age or base.stock.scenario_at_age):
        return _NO_CURVE
    if options.draws_file and "eqsim" in base.settings.chosen_methods():
        return Text("the draws of EqSim come from a file")
    if pairs < FEWEST_PAIRS:
        return Text("fewer than {n} stock–recruit pairs are left", n=FEWEST_PAIRS)
    return None


def _case(base: Base, name: str, span: tuple[int, int], whole: tuple[int, int]) -> Case:
    """This stage runs unasked and as one job, so it takes no more than one chunk of replicates."""
    options = base.settings.recruitment
    options = changed(options, year_classes=span, draws=min(options.draws, CHUNK))
    limits = changed(base.settings.limits, year_classes=base.settings.limits.year_classes or whole)
    label = Text("{first}–{last}", first=span[0], last=span[1])
    return Case("regime", name, label, base.stock, changed(base.settings, recruitment=options, limits=limits))


def _config(settings: StockSettings, span: tuple[int, int], whole: tuple[int, int]) -> str:
    """The keys that give a run these points."""
    line = f"recruitment: {{year_classes: {list(span)}}}"
    if settings.limits.year_classes is not None:
        return line
    return f"{line}, limits: {{year_classes: {list(whole)}}}"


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
