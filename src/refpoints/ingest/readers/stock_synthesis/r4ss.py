"""The list that r4ss's `SS_output` makes of a run. Its data frames are the report's tables, so they are
set out as the report again, and one reader serves both."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from refpoints.errors import InputError
from refpoints.ingest.parsing.r_data import RValue, is_frame
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers.stock_synthesis.report import Report, label
from refpoints.ingest.readers.stock_synthesis.uncertainty import FEWEST_DRAWS, Errors, by_labels

# Each table of the report, and where the versions of r4ss keep it.
_FRAMES = {
    "PARAMETERS": ("parameters",),
    "AGE_SELEX": ("ageselex",),
    "NUMBERS_AT_AGE": ("natage",),
    "CATCH_AT_AGE": ("catage",),
    "MOVEMENT": ("movement",),
    "Natural_Mortality": ("Natural_Mortality", "Natural_Mortality_endyr"),
    "Natural_Mortality_Bmark": ("Natural_Mortality_Bmark",),
    "RECRUITMENT_DIST_Bmark": ("recruitment_dist$recruit_dist_Bmark",),
    "Z_AT_AGE_Annual_1": ("M_at_age",),
}
_CORRELATED = re.compile(r"(SSB|SPB|Recr|SR)_")
_BYCATCH = 2
_Columns = list[tuple[str, list[str]]]


def from_list(path: Path, name: str, output: RValue) -> Assessment:
    # Imported here so that other R data are read without loading Numba.
    from refpoints.ingest.readers.stock_synthesis.assessment import assessment
    from refpoints.ingest.readers.stock_synthesis.structure import Run

    if not any(is_frame(output.get(part)) for part in _FRAMES["Natural_Mortality"]):
        raise InputError(
            f"{path}, {name}",
            "this list of r4ss lacks the run's table of natural mortality, as those of old versions do",
            "Name the run's folder instead.",
        )
    report = Report(path, "".join(f"\n{section}\n\n" for section in _sections(output)))
    report.if_no_table = "Save all that `SS_output` returns for a detailed report, or name the run's folder."
    chain = {label(heading): cells for heading, cells in _columns(output.get("mcmc"))}
    posterior = chain if len(chain.get("iter", ())) >= FEWEST_DRAWS else {}
    return assessment(Run(report), "", Errors(report, _correlations(output.get("CoVar")), posterior), [])


def _sections(output: RValue) -> Iterator[str]:
    def words(part: str) -> str:
        return " ".join(output.get(part).strings())

    yield (
        f"DEFINITIONS\nSeason_Durations: {words('seasdurations')}\n"
        f"Spawn_timing_in_season: {_spawning_delay(output)}\n"
        f"Fleet_names: {' '.join('_'.join(name.split()) for name in output.get('FleetNames').strings())}\n"
        f"Empirical_wt_at_age(0,1): {words('wtatage_switch')}"
    )
    # The bases of SPR and F, and the target, which the model itself prints in Forecast-report.sso.
    bases = _table(_columns(output.get("managementratiolabels"))).split("\n")[1:]
    target = output.get("sprtarg").number()
    title = "DERIVED_QUANTITIES" + f" SPR_{100 * target:.0f}%" * (0 < target < 1)
    yield "\n".join([title, *bases, _table(_columns(output.get("derived_quants")))])
    bycatch = _BYCATCH in output.get("fleet_type").numbers()
    yield f"EXPLOITATION\nF_Method:={words('F_method')}" + "\nFleetType: Bycatch" * bycatch
    yield f"TIME_SERIES BioSmry_age:_{words('summary_age')}\n{_table(_columns(output.get('timeseries')))}"
    recruits = {heading.lower(): cells for heading, cells in _columns(output.get("recruit"))}
    years = zip(recruits.get("yr", recruits.get("year", [])), recruits.get("era", []), strict=False)
    main = [year for year, era in years if era == "Main"]
    span = f"\nmain_recdev:start_end: {main[0]} {main[-1]}" if main else ""
    yield f"SPAWN_RECRUIT Function: {words('SRRtype')}{span}"
    yield f"MEAN_BODY_WT(Begin)\n{_table(_weights(output))}"
    for title, parts in _FRAMES.items():
        for frame in [frame for frame in map(output.get, parts) if is_frame(frame)][:1]:
            yield f"{title}\n{_table(_columns(frame))}"


def _columns(frame: RValue) -> _Columns:
    """Ages are headed by their number alone, as in the report."""
    if not is_frame(frame):
        return []
    headings = (re.sub(r"^(age|X)(?=\d+$)", "", heading) for heading in frame.labels("names"))
    return [(heading, column.strings()) for heading, column in zip(headings, frame.value, strict=True)]


def _table(columns: _Columns) -> str:
    words = (["_".join(cell.split()) or "_" for cell in (heading, *cells)] for heading, cells in columns)
    return "\n".join(map(" ".join, zip(*words, strict=True)))


def _spawning_delay(output: RValue) -> float:
    """In years from the start of the spawning season."""
    if np.isfinite(printed := output.get("Spawn_timing_in_season").number()):
        return printed
    before = output.get("seasdurations").numbers()[: int(output.get("spawnseas").number(1)) - 1].sum()
    return max((output.get("Spawn_month").number(1) - 1) / 12 - before, 0)


def _weights(output: RValue) -> _Columns:
    """At the start of each season. A list without the report's table has them as biomass over numbers."""
    if own := _columns(output.get("mean_body_wt")):
        return own
    import pandas as pd

    def totals(part: str) -> pd.DataFrame:
        frame = pd.DataFrame(dict(_columns(output.get(part)))).rename(columns={"Year": "Yr"})
        ages = [heading for heading in frame if str(heading).isdecimal()]
        frame = frame[frame["Beg/Mid"] == "B"][["Morph", "Yr", "Seas", *ages]]
        return frame.apply(pd.to_numeric).groupby(["Morph", "Yr", "Seas"]).sum()

    if not is_frame(output.get("batage")):
        return []
    weights = (totals("batage") / totals("natage")).dropna(how="all")
    # An age without fish weighs what it did in the nearest year that has some.
    weights = weights.groupby(["Morph", "Seas"]).transform(lambda x: x.ffill().bfill()).fillna(0)
    return [(str(heading), list(map(str, cells))) for heading, cells in weights.reset_index().items()]


def _correlations(frame: RValue) -> dict[tuple[str, str], float]:
    first, second = (frame.get(f"label.{side}").strings() for side in "ij")
    pairs = zip(first, second, frame.get("corr").numbers().tolist(), strict=True)
    return by_labels([(a, b, str(x)) for a, b, x in pairs if _CORRELATED.match(a) and _CORRELATED.match(b)])
