"""A run as one yearly stock, in its groups."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.from_arrays import records
from refpoints.ingest.parsing.damage import left_out
from refpoints.ingest.raw import Assessment, Records
from refpoints.ingest.readers.stock_synthesis.benchmark import benchmark, printed_f
from refpoints.ingest.readers.stock_synthesis.fleets import with_its_fleets
from refpoints.ingest.readers.stock_synthesis.groups import groups_of, places_of
from refpoints.ingest.readers.stock_synthesis.own_curve import own_curve
from refpoints.ingest.readers.stock_synthesis.pooling import by_group, share
from refpoints.ingest.readers.stock_synthesis.report import Report, text_of
from refpoints.ingest.readers.stock_synthesis.structure import Run
from refpoints.ingest.readers.stock_synthesis.uncertainty import Errors, read_errors
from refpoints.kernel.history import fates
from refpoints.measures import SsbMeasure
from refpoints.stock import AssessmentError, Group
from refpoints.text import Caveat, Text, caution, note

_TABLES = {"n": "NUMBERS_AT_AGE", "m": "Natural_Mortality", "stock_weight": "MEAN_BODY_WT"}
_TABLES |= {"f": "CATCH_AT_AGE", "landed_fraction": "TIME_SERIES"}
# The parameters with which spawning output is the weight of mature fish, by the form of fecundity.
_BY_WEIGHT = {"eggs/kg_inter": 1, "eggs/kg_slope": 0, "eggs_scalar": 1, "eggs_exp_wt": 1}
_BY_WEIGHT |= {"eggs_intercept": 0, "eggs_slope_wt": 1}
_RECENT_YEARS = 10
_SMALL_GAP = 0.02
# A year class whose error is this share of sigmaR is known no better than from the curve alone.
_UNINFORMED = 0.9


def from_files(path: Path, beside: dict[str, Path]) -> Assessment:
    """`beside` are the run's other files, by the stem of their names."""
    run, warnings = Run(Report(path)), list[Caveat]()
    forecast = _forecast(run.report, beside.get("forecast-report"), warnings)
    return assessment(run, forecast, read_errors(run.report, beside, warnings), warnings)


def _forecast(report: Report, path: Path | None, warnings: list[Caveat]) -> str:
    """All that is read comes before the summary biomass of the third reference point, or the forecast."""
    if path is None:
        return ""
    text = text_of(path)
    if not report.value("ssb_unfished") > 0 or text.count("Biomass_Smry") >= 3 or "THIS FORECAST" in text:
        return text
    warnings.append(left_out(path, Text("the settings of the assessment's own reference points")))
    return ""


def assessment(run: Run, forecast: str, errors: Errors, warnings: list[Caveat]) -> Assessment:
    """`forecast` is the text of Forecast-report.sso, if there is one."""
    path = run.report.path
    measure = _ssb_measure(run)
    in_tonnes = measure != "spawning_output"
    yearly = by_group(run.rates, run.numbers, run.recruits, places_of(run), in_tonnes)
    groups = groups_of(run)
    columns = {name: values[:-1] if groups else values[:-1, 0] for name, values in yearly.items()}
    if measure == "t":
        columns["stock_weight"] = columns.pop("fecundity")
    fbar_ages = _fbar_ages(run, warnings)
    columns["f"][run.years > run.last] = np.nan
    columns["landings_weight"] = columns["catch_weight"]
    parts = {name: (_TABLES.get(name, "AGE_SELEX"), values) for name, values in columns.items()}
    series, error = _series(run, errors)
    curve = own_curve(run, forecast, errors, warnings)
    own = benchmark(run, forecast, curve, in_tonnes, warnings)
    if run.thousands > 1:
        warnings.append(
            note(
                "run_in_grams",
                "The assessment's weights can only be grams, so its numbers were taken as millions.",
            )
        )
    if run.report.lost:
        warnings.append(
            caution(
                "report_ends_early",
                "{file} ends before its table {table}, so one year's natural mortality was taken for all.",
                hint=Text("Copy it again from the run."),
                file=path.name,
                table=min(run.report.lost),
            )
        )
    warnings += _recruits_from_curve(run) or _recruits_without_data(run, errors)
    return Assessment(
        series=_settled(series),
        at_age=with_its_fleets(_settled(records(path, run.years, run.ages, parts, groups=groups)), run),
        recruitment_age=run.entry,
        fbar_ages=fbar_ages,
        plus_group=True,
        benchmark=own,
        error=error,
        ssb_measure=measure,
        warnings=(*warnings, *_last_ssb_missed(run, yearly), *_f_of_groups(run, yearly, groups)),
    )


def _settled(found: Records) -> Records:
    """All is in tonnes, thousands of fish and kilograms by now."""
    return replace(found, scales=dict.fromkeys(found.columns, 1.0), settled=tuple(found.columns))


def _series(run: Run, errors: Errors) -> tuple[Records, AssessmentError | None]:
    """The year after the last catch has an SSB only if its fish spawn before any are caught."""
    calendar = run.rates.calendar
    early = calendar.spawning_season == 0 and calendar.delay < 1e-4
    years = run.years[run.years <= run.last + early]
    fished = years <= run.last
    names = {
        "ssb": [f"ssb_{year}" for year in years],
        "recruits": [f"recr_{year - run.entry}" if year <= run.last else "" for year in years],
        "fbar": [f"f_{year}" if year <= run.last and printed_f(run).yearly_is_rate else "" for year in years],
    }
    ssb = np.array([run.report.value(name) for name in names["ssb"]])
    # The report leaves out years that it was not asked to give errors for.
    rebuilt = run.rates.spawning_output(run.numbers).sum(axis=1)[: years.size]
    totals = {"ssb": np.where(np.isnan(ssb), rebuilt, ssb)}
    totals["recruits"] = np.where(fished, run.recruits[: years.size], np.nan)
    totals |= {f"{name}_log_sd": sd for name in names if np.isfinite(sd := errors.log_sd(names[name])).any()}
    parts = {name: ("DERIVED_QUANTITIES", values) for name, values in totals.items()}
    covariance = errors.log_covariance(names["ssb"] + names["recruits"]) if errors.correlations else None
    draws = errors.log_deviations([one for name in names for one in names[name]])
    error = AssessmentError(covariance, None if draws is None else draws.reshape(-1, 3, years.size))
    return records(run.report.path, years, None, parts), None if covariance is draws is None else error


def _ssb_measure(run: Run) -> SsbMeasure:
    """Tonnes only if fecundity is weight itself, and the oldest females' output is about their weight."""
    report, female = run.report, run.sex == 1
    weight = run.rates.weight[0, run.rates.calendar.spawning_season, 0, female]
    ratio = float(np.median(share(run.rates.output[0, 0, 0, female], weight)[:, -3:].max(axis=1)))
    fecundity = {name: value for name, (value, _) in report.parameters.items() if name.startswith("eggs")}
    by_weight = all(
        any(name.startswith(form) and value == wanted for form, wanted in _BY_WEIGHT.items())
        for name, value in fecundity.items()
    )
    given = report.setting(r"Empirical_wt_at_age\(0,1\)") == [1] or "from wtatage" in report.preamble(
        r"MEAN_BODY_WT\([Bb]egin\)", 1
    )
    if not (by_weight or given) or not 0.3 < ratio < 2:
        return "spawning_output"
    # A model of one sex can count half of its fish as females.
    return "female_t" if not female.all() or ratio < 0.6 else "t"


def _fbar_ages(run: Run, warnings: list[Caveat]) -> tuple[int, int]:
    """The run's own, or else the ages that give the middle of the recent catch in tonnes."""
    printed = printed_f(run)
    if printed.measure == "survivors":
        warnings.append(
            note(
                "printed_f_weighted",
                "In the assessment F is {measure}. Here it is by default their plain mean.",
                measure=printed.words,
            )
        )
    if printed.ages:
        return printed.ages
    caught = (run.numbers * run.rates.fates().caught * run.rates.dead_weight).sum(axis=(1, 2, 3))
    recent = caught[caught.any(axis=1)][-_RECENT_YEARS:].sum(axis=0).cumsum()
    first, last = run.ages[np.searchsorted(recent, [0.2 * recent[-1], 0.8 * recent[-1]])].tolist()
    warnings.append(
        note(
            "fbar_ages_chosen",
            "In the assessment F is {measure}. Here it is a mean over ages, by default {first}–{last}, which "
            "give most of the recent catch, so the two cannot be compared.",
            measure=printed.words,
            first=first,
            last=last,
        )
    )
    return first, last


def _last_ssb_missed(run: Run, table: dict[str, Floats]) -> list[Caveat]:
    """Fishing changes the mix of areas from the unfished one, by which they were pooled."""
    row = {name: values[run.last - run.first] for name, values in table.items()}
    spawning = fates(row["f"], row["m"], row["f_before_spawning"], row["m_before_spawning"]).spawning
    ssb = (row["n"] * spawning * row["maturity"] * row["fecundity"]).sum()
    gap = float(ssb / run.report.value(f"ssb_{run.last}") - 1)
    warning = caution(
        "pooled_ssb_differs",
        "The pooled numbers at age of {year}, from which projections start, give an SSB that differs by "
        "{gap:+.1%} from the assessment's.",
        year=run.last,
        gap=gap,
    )
    return [warning] if abs(gap) > _SMALL_GAP else []


def _f_of_groups(run: Run, table: dict[str, Floats], groups: tuple[Group, ...]) -> list[Caveat]:
    """The run's F at an age is the logarithm of unfished over fished survivors, of all groups together."""
    printed = printed_f(run)
    if not groups or printed.measure != "mean" or printed.ages is None:
        return []
    counted = (run.ages >= printed.ages[0]) & (run.ages <= printed.ages[1])
    n, f, m = (table[name][run.last - run.first][:, counted] for name in ("n", "f", "m"))
    natural, fished = ((n * fates(rate, m).surviving).sum(axis=0) for rate in (0 * f, f))
    ours = np.average(f.mean(axis=1), weights=[group.share for group in groups])
    gap = float(share(ours, np.log(share(natural, fished, 1)).mean(), 1) - 1)
    warning = caution(
        "f_of_groups_differs",
        "In the assessment each group's F counts by its numbers, and here by its share of the recruits. In "
        "{year} ours differs by {gap:+.0%}, so compare an F here only with the F reference points here.",
        year=run.last,
        gap=gap,
    )
    return [warning] if abs(gap) > _SMALL_GAP else []


def _recruits_from_curve(run: Run) -> list[Caveat]:
    heading = run.report.preamble("SPAWN_RECRUIT", 50)
    found = re.search(r"(\d+) +(\d+) +main_recdev:start_end|main_recdev:start_end: +(\d+) +(\d+)", heading)
    if not found:
        return []
    first, last = (int(year) for year in found.groups() if year)
    outside = sum(not first <= year <= last for year in range(run.first, run.last + 1))
    warning = caution(
        "recruits_from_curve",
        "The assessment estimates its main recruitment deviations for {first}–{last}. The other {n} year "
        "classes lean on its own curve, so they are weak evidence for a fitted curve or a biomass limit.",
        first=first,
        last=last,
        n=outside,
    )
    return [warning] if _many(outside, run) else []


def _recruits_without_data(run: Run, errors: Errors) -> list[Caveat]:
    """The main deviations can start long before the data do."""
    sigma = run.report.parameters.get("sr_sigmar", (np.nan,))[0]
    sds = errors.log_sd([f"recr_{year}" for year in range(run.first, run.last + 1)])
    count = int((sds >= _UNINFORMED * sigma).sum())
    warning = caution(
        "recruits_without_data",
        "The assessment's data say almost nothing about {n} of its {total} year classes. These lean on its "
        "own curve, so they are weak evidence for a fitted curve or a biomass limit.",
        n=count,
        total=sds.size,
    )
    return [warning] if sigma > 0 and _many(count, run) else []


def _many(year_classes: int, run: Run) -> bool:
    return year_classes > max(3, 0.1 * run.years.size)
