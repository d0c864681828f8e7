"""What qualifies EqSim's points, and the trajectories behind them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.methods.eqsim.risk_search import Search, finish_searches
from refpoints.methods.eqsim.runs import Run, explore, finest_steps, first_scan
from refpoints.methods.eqsim.scan import Eqsim
from refpoints.population.by_age.engine import BLOCK
from refpoints.text import Caveat, Text, caution, grave, note

# SSB has settled when a projection so many times as long moves it by less than this share.
_LONGER, _SETTLED = 4, 0.03
# The yield curve is flat when Fupper is this many times Flower.
_FLAT = 4
# Both timings meet the same random numbers, so a smaller change is real too, but is lost in rounding.
_MATTERS = 0.03
_TIMINGS = {"current": Text("the same year's F"), "previous": Text("the previous year's F")}


def unsettled(run: Run) -> list[Caveat]:
    """Without any noise, compare SSB in the kept years with SSB much later, at Flower and Fmsy."""
    f = np.array([run.points["Flower"], run.points["Fmsy"]])
    if not np.isfinite(f).all():
        return []
    eqsim, options = run.eqsim, run.eqsim.settings
    calm = replace(eqsim, biology=eqsim.biology.averaged(), error=False)

    def mean_ssb(years: int) -> np.ndarray:
        longer = replace(calm, settings=options.model_copy(update={"years": years, "process_error": False}))
        (outcome,) = longer.project(f, slice(0, min(BLOCK, len(eqsim.curves))), options.kept_years, "ssb")
        return outcome["ssb"].mean(axis=2)

    gap = np.median(np.abs(mean_ssb(_LONGER * options.years) / mean_ssb(options.years) - 1), axis=1).max()
    if gap < _SETTLED:
        return []
    return [
        caution(
            "eqsim_unsettled",
            "The stock has not reached equilibrium after {years} years: near Fmsy, a projection of "
            "{longer:,d} years moves SSB by {gap:.0%}. EqSim's points depend on its start.",
            years=options.years,
            longer=_LONGER * options.years,
            gap=gap,
            hint=Text("Raise eqsim.years."),
        )
    ]


def shape_warnings(run: Run) -> Iterator[Caveat]:
    points = run.points
    if points["Fmsy"] == math.inf:
        yield note(
            "eqsim_without_fmsy",
            "EqSim's median yield has no maximum below F = {f}, so it gives no Fmsy.",
            f=run.tally.f[-1],
        )
    elif points["Fupper"] > _FLAT * points["Flower"]:
        yield caution(
            "eqsim_flat_yield",
            "EqSim's yield curve is flat: it stays within 5% of its maximum from F = {low} to at least "
            "{high}, so Fmsy is poorly determined.",
            low=points["Flower"],
            high=min(points["Fupper"], run.tally.f[-1]),
        )
    if points.get("F05") == -math.inf:
        yield grave(
            "eqsim_risk_unfished",
            "Even without fishing, the long-term risk that SSB is below {limit_name} is {risk:.0%}, so no F "
            "meets the limit of 5%.",
            risk=run.tally.curves["risk_blim"][0],
        )


def trajectories(eqsim: Eqsim) -> pd.DataFrame:
    """A row for each F that the config asks for, replicate and year. The replicates are the run's own."""
    options = eqsim.settings
    f, count = (
        np.array(options.trajectories, dtype=float),
        min(options.trajectory_replicates, len(eqsim.curves)),
    )
    # Random numbers are drawn by whole blocks.
    chunk = slice(0, min(math.ceil(count / BLOCK) * BLOCK, len(eqsim.curves)))
    (outcome,) = eqsim.project(f, chunk, options.years, "f")
    levels = {"f": f, "replicate": np.arange(count) + 1, "year": np.arange(options.years) + 1}
    table = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(index=False)
    columns = {name: values[:, :count].ravel().astype(float) for name, values in outcome.items()}
    columns["realised_f"] = eqsim.biology.reported_f(columns.pop("f"))
    return table.assign(**columns)


def other_timing(runs: Mapping[str, Run]) -> tuple[str, float]:
    """The point that the timing bears on most, and the share by which the other timing changes it.

    `runs` are of the first chunk of replicates.
    """
    main = runs["error"].eqsim
    f = first_scan(main)

    def switched(run: Run) -> Eqsim:
        timing = "previous" if run.eqsim.settings.spawning_f == "current" else "current"
        settings = run.eqsim.settings.model_copy(update={"spawning_f": timing})
        return replace(run.eqsim, settings=settings)

    for key, name in (("error_and_trigger", "Fp05"), ("error", "F05")):
        if key in runs and 0 < (own := runs[key].points.get("F05", math.nan)) < math.inf:
            other = switched(runs[key])
            search = Search(finest_steps(main, f), other.blim, own, other.trigger)
            finish_searches(other, 5, [search])
            return name, search.point / own - 1
    if not 0 < (own := runs["error"].points["Fmsy"]) < math.inf:
        return "Fmsy", math.nan
    return "Fmsy", explore(switched(runs["error"]), f, for_yield=True).points["Fmsy"] / own - 1


def timing_warnings(runs: Mapping[str, Run]) -> list[Caveat]:
    eqsim = runs["error"].eqsim
    if not eqsim.biology.f_before_spawning.any():
        return []
    name, change = other_timing(runs)
    if not _MATTERS <= abs(change) < math.inf:
        return []
    timings = dict(_TIMINGS)
    return [
        caution(
            "spawning_f_matters",
            "EqSim took the fishing before spawning from {used}. With {other}, {name} would change by "
            "{change:+.0%}. The R package msy takes the previous year's.",
            used=timings.pop(eqsim.settings.spawning_f),
            other=timings.popitem()[1],
            name=name,
            change=change,
        )
    ]
