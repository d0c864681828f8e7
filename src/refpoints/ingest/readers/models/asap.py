"""The results of ASAP 3, the Age Structured Assessment Program (Legault and Restrepo 1998)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.ingest.from_arrays import records
from refpoints.ingest.parsing.damage import left_out
from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import SPAWNING, Assessment, Records
from refpoints.ingest.readers.models.fleets import constant_biology, fleet_shares, pooled, with_fleets
from refpoints.ingest.readers.models.reported import Reported, read_estimates
from refpoints.stock import AssessmentError, Benchmark, OwnCurve, PrintedPoint
from refpoints.stock.own_curve import by_steepness
from refpoints.text import Caveat, Text, note

_PARTS = {
    "n": "N.age",
    "f": "F.age",
    "m": "M.age",
    "maturity": "maturity",
    "stock_weight": "WAA.mats$WAA.ssb",
    "fecundity": "fecundity",
    "catch_weight": "WAA.mats$WAA.catch.all",
    "landings_weight": "WAA.mats$WAA.catch.all",
    "landed_fraction": "fleet.FAA",
    **dict.fromkeys(SPAWNING, "options$frac.yr.spawn"),
}
_SERIES = {"ssb": "SSB", "recruits": "recruits", "fbar": "Freport"}
_MSY = ("Fmsy_report", "SSBmsy_report", "MSY")
# Each point of `Fref`: its rule, its percentage, and the bound of its search, as the highest landed F at age.
_POINTS = {"F01": ("F0.1", None, 5), "Fmax": ("Fmax", None, 10), "F30": ("spr", 30, 5), "F40": ("spr", 40, 5)}
_HIGHEST_FMSY = 3


def assessment(path: Path, name: str, run: RValue, beside: Sequence[Path] = ()) -> Assessment:
    """`name` is empty unless the results are an object in R data. `beside` are the .std and .cor."""
    columns, prefix = _table(run), f"{name}$" * bool(name)
    count, width = columns["n"].shape
    years, ages = int(run.get("parms$styr").number()) + np.arange(count), 1 + np.arange(width)
    first, last = (int(run.get(f"options$Freport.age{end}").number()) for end in ("min", "max"))
    ssb, warnings = run.get("SSB").numbers(), list[Caveat]()
    values, reported = _estimates(beside, ssb, warnings)
    rows = {total: reported.rows(label) for total, label in _SERIES.items()}
    if run.get("options$Freport.wtopt").number(1) != 1:
        del rows["fbar"]
        warnings.append(
            note(
                "weighted_f_not_used",
                "ASAP reports an F that is weighted by numbers or biomass; here F is derived from F at age, "
                "so the two differ.",
            )
        )
    landings, discards = (run.get(f"{kind}.obs").array().sum(axis=0) for kind in ("catch", "discard"))
    totals = {
        "ssb": (f"{prefix}SSB", ssb),
        "catch": (f"{prefix}catch.obs", landings + discards),
        "landings": (f"{prefix}catch.obs", landings),
    }
    msy = [float(values[reported.rows(label)[0]]) for label in _MSY if label in reported.names]
    table = records(path, years, ages, {key: (prefix + _PARTS[key], x) for key, x in columns.items()})
    return Assessment(
        series=records(path, years, None, totals | reported.log_sds(count, **rows)),
        at_age=_with_fleets(table, run),
        recruitment_age=1,
        fbar_ages=(first, last),
        plus_group=True,
        warnings=tuple(warnings),
        error=AssessmentError(series_covariance=reported.joint(count, rows["ssb"], rows["recruits"])),
        model="ASAP",
        benchmark=_benchmark(run, ages, {key: x[-1] for key, x in columns.items()}, (first, last), msy),
        ssb_measure="spawning_output" if _counts_eggs(run) else None,
    )


def _counts_eggs(run: RValue) -> bool:
    return run.get("options$isfecund").number() == 1


def _table(run: RValue) -> dict[str, Floats]:
    """ASAP's "catch" is the landings. Its discard F is that of the fish that die."""
    columns = {key: run.get(_PARTS[key]).array() for key in ("n", "f", "m", "maturity", "stock_weight")}
    f = columns["f"]
    parts = run.get("fleet.FAA").elements().items()
    discarded = sum((x.array() for key, x in parts if key.startswith("FAA.discarded")), np.zeros_like(f))
    kept, lost = (run.get(f"WAA.mats$WAA.{kind}.all").array() for kind in ("catch", "discard"))
    weights = np.stack([kept, np.where(lost > 0, lost, kept)])
    landed = np.stack([np.ones_like(f), np.zeros_like(f)])
    columns |= pooled(np.stack([np.maximum(f - discarded, 0), discarded]), weights, landed, weights)
    columns["landings_weight"] = kept
    columns["landed_fraction"][f == 0] = 1
    if _counts_eggs(run):
        # Its `maturity` then holds the fecundity too, and its SSB needs no weights, so they may be zeros.
        fecundity, weight = run.get("fecundity").array(), columns["stock_weight"]
        columns |= {"maturity": (fecundity > 0).astype(float), "fecundity": fecundity}
        columns["stock_weight"] = weight if (weight > 0).any() else kept
    return columns | dict.fromkeys(SPAWNING, np.full_like(f, run.get("options$frac.yr.spawn").number()))


def _with_fleets(table: Records, run: RValue) -> Records:
    """Each fleet has an F and weights for its landings, and others for its dead discards."""
    count = sum(key.startswith("FAA.directed") for key in run.get("fleet.FAA").elements())
    parts = [
        [run.get(f"{part}.fleet{fleet + 1}") for fleet in range(count)]
        for part in (
            "fleet.FAA$FAA.directed",
            "fleet.FAA$FAA.discarded",
            "WAA.mats$WAA.catch",
            "WAA.mats$WAA.discard",
        )
    ]
    if count < 2 or not all(map(all, parts)):
        return table
    landing, discarding, kept, lost = (np.array([fleet.array() for fleet in part]) for part in parts)
    each = pooled(np.array([landing, discarding]), np.array([kept, np.where(lost > 0, lost, kept)]))
    landed = np.divide(landing, each["f"], out=np.ones_like(landing), where=each["f"] > 0)
    shares = fleet_shares(each["f"], each["catch_weight"], landed, kept)
    return with_fleets(table, run.get("fleet.names").strings(), shares)


def _estimates(beside: Sequence[Path], ssb: Floats, warnings: list[Caveat]) -> tuple[Floats, Reported]:
    """The .cor holds all that the .std does. A run that fails leaves those of the run before it."""
    for path in sorted(beside, key=lambda path: path.suffix.lower()):
        try:
            values, reported = read_estimates(path, (*_SERIES.values(), *_MSY))
        except (ValueError, LookupError):
            warnings.append(left_out(path, Text("the errors that it holds")))
            continue
        own = values[reported.rows("SSB")]
        if own.shape == ssb.shape and np.allclose(own, ssb, rtol=1e-3):
            return values, reported
        warnings.append(
            note(
                "errors_of_another_run",
                "{file} does not hold the SSB of this run, so its standard deviations were not used.",
                file=path.name,
            )
        )
    return np.empty(0), Reported([], np.empty(0))


def _benchmark(
    run: RValue, ages: Ints, last_year: dict[str, Floats], fbar_ages: tuple[int, int], msy: list[float]
) -> Benchmark | None:
    """ASAP's points rest on its last year, and count only the landings."""
    fbar = last_year["f"][fbar_ages[0] - 1 : fbar_ages[1]].mean()
    if (biology := constant_biology(ages, last_year, fbar)) is None:
        return None
    peak = (biology.f * biology.landed_fraction).max()

    def doubt(f: float, bound: float) -> Text | None:
        if (run.get("control.parms$directed.fleet").numbers() == 0).any():
            return Text("ASAP holds the F of its bycatch fleets fixed, and here all fleets change together")
        if run.get("options$Freport.wtopt").number(1) != 1:
            return Text("ASAP weights this F by numbers or biomass")
        return Text("the search ended at its upper bound") if f * peak > 0.999 * bound else None

    points = [
        PrintedPoint(rule, percent, f, doubt=doubt(f, bound))
        for key, (rule, percent, bound) in _POINTS.items()
        if (f := run.get(f"Fref${key}").number()) > 0
    ]
    if len(msy) == len(_MSY):
        points.append(PrintedPoint("msy", None, msy[0], msy[1], msy[2], doubt=doubt(msy[0], _HIGHEST_FMSY)))
    steepness, r0, b0 = (run.get(f"SR.parms$SR.{key}").number() for key in ("steepness", "R0", "S0"))
    curve = None
    if steepness > 0.2 and r0 > 0 and b0 > 0:
        curve = OwnCurve("beverton_holt", by_steepness("beverton_holt", steepness, r0, b0))
        points.insert(0, PrintedPoint("unfished", ssb=b0))
    words = Text("the mean over ages {first}–{last}", first=fbar_ages[0], last=fbar_ages[1])
    return Benchmark("ASAP", biology, tuple(points), words, curve=curve)
