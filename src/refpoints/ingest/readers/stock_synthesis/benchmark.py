"""The reference points that a run printed, and the biology and fishing pattern behind them."""

import math
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.readers.stock_synthesis.approximation import matched
from refpoints.ingest.readers.stock_synthesis.groups import groups_of, places_of, settlers
from refpoints.ingest.readers.stock_synthesis.pooling import Rates, by_group, share
from refpoints.ingest.readers.stock_synthesis.report import Report, numbers
from refpoints.ingest.readers.stock_synthesis.structure import Run
from refpoints.stock import AtAge, Benchmark, OwnCurve, PrintedPoint
from refpoints.text import Caveat, Text, caution, note

_SAME_POINT = 2e-4


class PrintedF(NamedTuple):
    """What the run means by F. `ages` are those that it averages over, if it does."""

    measure: str
    words: Text
    ages: tuple[int, int] | None = None
    yearly_is_rate: bool = False


def printed_f(run: Run) -> PrintedF:
    found = re.search(r"F_\w*basis: *(.*)", run.report.preamble("DERIVED_QUANTITIES"))
    basis = found[1] if found else ""
    if ages := re.search(r"for_ages_(unweighted_)?(\d+)_(\d+)", basis):
        first, last = (int(np.clip(int(age), run.ages[0], run.ages[-1])) for age in ages.groups()[1:])
        rate = basis.startswith("_abs_F") and not re.search(";log|;multi", basis)
        if ages[1]:
            words = Text("the mean over ages {first}–{last}", first=first, last=last)
            return PrintedF("mean", words, (first, last), rate)
        words = Text("the mean over ages {first}–{last}, weighted by numbers", first=first, last=last)
        return PrintedF("survivors", words, (first, last), rate)
    if "Exploit(bio)" in basis:
        return PrintedF("biomass", Text("dead catch over the biomass from age {age}", age=_summary_age(run)))
    if "Exploit(num)" in basis:
        return PrintedF("numbers", Text("fish killed over the numbers from age {age}", age=_summary_age(run)))
    return PrintedF("fleets" if "full_Fs" in basis else "", Text("the sum of the fleets' fully selected F"))


def _summary_age(run: Run) -> int:
    found = re.search(r"BioSmry_age:_(\d+)", run.report.preamble("TIME_SERIES", 3))
    return max(int(found[1]) if found else 0, run.entry)


def benchmark(
    run: Run, forecast: str, curve: OwnCurve | Text, in_tonnes: bool, warnings: list[Caveat]
) -> Benchmark | None:
    """None for a stock that is not fished. `forecast` is the text of Forecast-report.sso."""
    report, meaning = run.report, printed_f(run)
    rates = _rates(run, forecast, warnings)
    if not rates.f.any():
        return None
    spr = report.value("spr_msy")
    level = _level(rates, spr if 0.1 < spr < 0.7 else 0.4)
    fished = rates.continuous(level)
    grouped = by_group(fished, fished.equilibrium(1), np.ones(1), places_of(run), in_tonnes)
    columns: dict[str, Any] = {name: values.reshape(1, -1) for name, values in grouped.items()}
    columns |= {"body_weight": columns["stock_weight"], "stock_weight": columns.pop("fecundity")}
    columns |= {"n": None, "landings_weight": columns["catch_weight"]}
    table = AtAge(None, np.tile(run.ages, grouped["f"].shape[1]), groups=groups_of(run), **columns)
    first, last = meaning.ages or (_summary_age(run), int(run.ages[-1]))
    mean = float(table.mean_over(table.f[0], (table.ages >= first) & (table.ages <= last)))
    unit = mean if meaning.measure == "mean" and mean > 0 else level
    found = Benchmark(
        "Stock Synthesis",
        replace(table, f=table.f / unit),
        tuple(_points(report, forecast, has_f=bool(meaning.measure))),
        meaning.words,
        "multiplier" if meaning.measure in ("fleets", "") else meaning.measure,
        (first, last),
        dead_yield=True,
        curve=curve if isinstance(curve, OwnCurve) else None,
        no_curve=curve if isinstance(curve, Text) else None,
    )
    warnings += _bycatch_warnings(report)
    doubted = any(warning.code in ("bycatch_scaled", "fleet_shares_assumed") for warning in warnings)
    return matched(run, replace(rates, f=level * rates.f), replace(found, exact=not doubted), unit, warnings)


def _rates(run: Run, forecast: str, warnings: list[Caveat]) -> Rates:
    """One year, in which the fleets' fully selected F sum to 1."""
    axes = ("seas", "fleet", "morph")
    by_year = np.nan_to_num(run.selex("Asel2", "yr", *axes))
    # A run that computed no reference points has no averages, and its last year stands in.
    row = -1 if by_year[-1].any() and run.report.value("ssb_unfished") > 0 else run.last - run.first
    popes = bool(re.search(r"F_Method:[= ]+1", run.report.preamble("EXPLOITATION")))
    # An F is per year, but a harvest rate is for its season.
    effort = _fleet_shares(run, by_year[row], row, forecast, warnings) * (
        1 if popes else run.durations[:, None]
    )
    dying = share(run.selex("dead_nums", *axes), run.selex("sel_nums", *axes), 1)
    f = share(effort, effort.sum())[..., None, None] * by_year[row] * dying
    dead, landed = (kg[row] for kg in run.catch_weights())
    f, dead, landed = (
        np.einsum("sfga,fp->spga", x, run.fleet_in_area)[None] for x in (f, f * dead, f * landed)
    )
    own = {name: getattr(run.rates, name)[[row]] for name in ("m", "weight", "output")}
    return Rates(
        replace(run.rates.calendar, popes=popes),
        **own,
        f=f,
        dead_weight=share(dead, f),
        landed_weight=share(landed, f),
        settlers=settlers(run),
    )


def _fleet_shares(run: Run, selectivity: Floats, row: int, forecast: str, warnings: list[Caveat]) -> Floats:
    """Relative yearly F [season, fleet]."""
    fishing = run.fleet_in_area.any(axis=1)
    f = np.nan_to_num(run.selex("F", "yr", "seas", "fleet", "morph")[row])
    if (found := share(f.sum(axis=(2, 3)), selectivity.sum(axis=(2, 3)))).any():
        return found
    lines = forecast.partition("Bmark_relF(by_fleet_&seas)")[2].split("\n")[1 : run.durations.size + 1]
    rows = [line.split() for line in lines]
    if len(rows) == run.durations.size and {len(row) for row in rows} in ({run.fleets}, {fishing.sum()}):
        found[:, fishing if len(rows[0]) < run.fleets else slice(None)] = np.nan_to_num(numbers(rows))
        if found.any():
            return found * fishing
    yearly = np.nan_to_num(run.by_fleet("f", "hrate")[..., 0, 0]) * fishing
    last = int(np.flatnonzero(yearly.any(axis=(1, 2))).max(initial=0))
    if np.count_nonzero(yearly.any(axis=0)) > 1:
        warnings.append(
            note(
                "fleet_shares_assumed",
                "The files do not give the fleets' shares of F behind the assessment's own reference points, "
                "which are in Forecast-report.sso, so those of {year} were used.",
                year=run.first + last,
            )
        )
    return yearly[last]


def _level(rates: Rates, ratio: float) -> float:
    """The multiplier that leaves about this `ratio` of unfished spawning output per recruit."""
    target, low, high = ratio * rates.per_recruit(0)[0], 1e-3 / rates.f.max(), 20 / rates.f.max()
    for _ in range(10):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if rates.per_recruit(middle)[0] > target else (low, middle)
    return math.sqrt(low * high)


def _bycatch_warnings(report: Report) -> list[Caveat]:
    warning = caution(
        "bycatch_scaled",
        "The assessment has a bycatch fleet. Here its F rises and falls with that of the other "
        "fleets, where the assessment may hold it fixed.",
    )
    return [warning] if re.search(r"FleetType:.*Bycatch", report.preamble("EXPLOITATION"), re.I) else []


def _points(report: Report, forecast: str, has_f: bool) -> list[PrintedPoint]:
    def printed(name: str) -> float | None:
        return value if (value := report.value(name)) > 0 else None

    def point(rule: str, name: str, percent: float | None = None) -> PrintedPoint:
        f = printed(f"annf_{name}") if has_f else None
        return PrintedPoint(rule, percent, f, printed(f"ssb_{name}"), printed(f"dead_catch_{name}"))

    unfished, msy = point("unfished", "unfished"), point("msy", "msy")
    if unfished.ssb is None:
        return []
    points = [unfished, replace(msy, doubt=_doubt(report, forecast)), point("F0.1", "f01")]
    if target := printed("ssb_btgt"):
        points.append(point("biomass", "btgt", round(100 * target / unfished.ssb, 1)))
    if percent := _spr_target(report, forecast):
        points.append(point("spr", "spr", percent))
    return [point for point in points if point.ssb]


def _spr_target(report: Report, forecast: str) -> float | None:
    """In percent. The report states it only where it is the basis of another quantity."""
    if found := re.search(r"SPR_target +([\d.]+)", forecast):
        return round(100 * float(found[1]), 1)
    found = re.search(r"SPR_(\d+)%|F(\d+)%SPR", report.preamble("DERIVED_QUANTITIES", 4))
    return float(found[1] or found[2]) if found else None


def _doubt(report: Report, forecast: str) -> Text | None:
    ssb = report.value("ssb_msy")
    if abs(ssb - report.value("ssb_spr")) < _SAME_POINT * ssb or "set_Fmsy=Fspr" in forecast:
        return Text("the assessment set it equal to its SPR target, so it is no maximum of yield")
    if abs(ssb - report.value("ssb_btgt")) < _SAME_POINT * ssb:
        return Text("the assessment set it equal to its biomass target, so it is no maximum of yield")
    if re.search(r"set_Fmsy|calculate_FMEY", forecast):
        return Text("the assessment set it by another rule, so it is no maximum of yield")
    return None
