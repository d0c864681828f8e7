"""Hold refpoints to simulated stocks whose reference points are known: bias, coverage, risk and screening.

python -m benchmarks.calibration --stocks 60 --declines 60
python -m benchmarks.calibration --stocks 40 --declines 0 --methods equilibrium --curves hockey_stick
"""

import argparse
import json
import math
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from benchmarks import scores
from benchmarks.assessments import HISTORIES, Assessment, assessments, log_sd
from benchmarks.population import COMPENSATION, LIFE_HISTORIES
from refpoints.advice.adoption import adopt
from refpoints.advice.frameworks.base import rules_of
from refpoints.advice.thresholds import settings_under, thresholds_of
from refpoints.config.load import load_config
from refpoints.ingest.reading import read_stock
from refpoints.registry.stages import STAGES, Tier, stages_of
from refpoints.stages.running import run_stage
from refpoints.stock import AssessmentError
from refpoints.tables.result import Point, Result, Upstream

_LIMITS = ("BH50", "RK50", "HS50", "NP50", "Bloss")
# The least that DFO's default Blim can be, as a share of the highest SSB: 0.4 of half of it.
_DFO_FLOOR = 0.2


def analysed(case: Assessment, keys: Mapping[str, Any]) -> tuple[Upstream, dict[str, list[Point]]]:
    """The results of the stages that estimate, and the points that each framework adopts from them.

    `keys` are a stock's keys in the config.
    """
    own = {
        "data": {"series": "series.csv", "at_age": "at_age.csv"},
        "units": {"biomass": "t", "numbers": "thousands", "weight": "kg"},
        "recruitment_age": 1,
        "plus_group": True,
        "fbar_ages": list(case.population.life.fbar_ages),
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case.series.to_csv(folder / "series.csv", index=False)
        case.at_age().to_csv(folder / "at_age.csv", index=False)
        (folder / "config.yaml").write_text(json.dumps({"stocks": {"stock": own | dict(keys)}}))
        settings = load_config(folder / "config.yaml").stocks["stock"]
        stock = read_stock(settings)
    if case.covariance is not None:
        stated = {f"{total}_log_sd": log_sd(total) for total in ("ssb", "recruits", "fbar")}
        error = AssessmentError(series_covariance=case.covariance)
        stock = replace(stock, series=replace(stock.series, **stated), error=error)
    results: dict[str, Result] = {}
    for name in (
        name for name in stages_of(settings) if STAGES[name].tier not in (Tier.CHECK, Tier.SELECTION)
    ):
        upstream = {need: results[need] for need in STAGES[name].needs(settings)}
        results[name] = run_stage(name, stock, settings, upstream, threads=1)
    findings, adopted, _ = adopt(stock, settings, results)
    points = {settings.framework: adopted.points}
    for name in {"dfo", "ices", "nafo"} - set(points):
        upstream = results | {"limits": thresholds_of(name, stock, settings, results["limits"])}
        other = replace(findings, settings=settings_under(name, settings), upstream=upstream)
        points[name] = rules_of(name).adopt(other).points
    selection = Result([*findings.screened.estimates, *adopted.estimates], adopted.points)
    return results | {"selection": selection}, points


def beside_truth(case: Assessment, results: Upstream) -> Iterator[dict[str, Any]]:
    """A row for each estimate that has a true value, and one for the risk at each adopted F."""
    fish, selection = case.population, results["selection"]
    for row in selection.estimates:
        if row.name in fish.equilibrium_msy and row.method in ("equilibrium", "steepness", "nsr", "plotmsy"):
            truth = fish.equilibrium_msy[row.name]
        elif row.name in fish.equilibrium_msy and row.method == "eqsim":
            truth = fish.stochastic_msy[row.name]
        elif (row.method, row.name, row.model, fish.curve) == ("recruitment", "b", *["hockey_stick"] * 2):
            truth = fish.breakpoint
        elif row.method == "limits" and row.name in _LIMITS:
            truth = fish.half_recruitment_ssb
        else:
            continue
        names = ("method", "model", "name", "value", "lower", "upper", "credible")
        doubted = str(row.reason).startswith("poorly determined")
        found = {name: getattr(row, name) for name in names} | {"truth": truth, "doubted": doubted}
        if not row.name.startswith(("F", "MSY")):
            inside = case.true_ssb[:-1].min() <= truth <= case.true_ssb[:-1].max()
            found["place"] = "truth within the past SSB" if inside else "truth beyond it"
        yield found
    blim, trigger = selection.point("Blim"), selection.point("MSYBtrigger")
    for name in ("Fpa", "Fmsy"):
        if math.isfinite(selection.point(name) + blim + trigger):
            f = selection.point(name)
            stated = next((row.value for row in selection.select(name=f"risk_{name}")), math.nan)
            yield {"method": "risk", "name": name, "value": stated, "truth": fish.risk(f, blim, trigger)}


def adopted_beside_truth(
    case: Assessment, results: Upstream, points: Mapping[str, list[Point]]
) -> Iterator[dict[str, Any]]:
    """A row for each adopted point that has a true value. The others are multiples of these."""
    fish, limits, selection = case.population, results["limits"], results["selection"]
    msy, truths = fish.equilibrium_msy, {}
    if "steepness" in results:
        truths["nafo"] = {"Blim": 0.3 * msy["Bmsy"], "Flim": msy["Fmsy"]}
    # Bloss alone is an observed SSB, and no estimate of where recruitment halves.
    if any(row.credible and row.name != "Bloss" for row in limits.estimates):
        truths["dfo"] = {"Blim": max(fish.half_recruitment_ssb, _DFO_FLOOR * case.true_ssb.max())}
    blim, trigger, fpa = map(selection.point, ("Blim", "MSYBtrigger", "Fpa"))
    if limits.estimates:
        truths["ices"] = {}
        if blim == limits.tables["blim_by_type"].set_index("rule").value["empirical"]:
            truths["ices"]["Blim"] = case.empirical_blim()
        if math.isfinite(blim + trigger + fpa):
            fp05 = fish.fp05(fpa, blim, trigger)
            truths["ices"] |= {"Fpa": fp05, "Fmsy": min(fish.stochastic_msy["Fmsy"], fp05)}
    of_fits = [row.value for row in selection.select(method="steepness")]
    of_fits += [0.3 * value for value in of_fits]
    for framework, own in truths.items():
        for point in (point for point in points[framework] if point.name in own):
            found = {name: getattr(point, name) for name in ("name", "value", "lower", "upper")}
            method = framework.upper() + " proxy" * (framework == "nafo" and point.value not in of_fits)
            yield found | {"method": method, "model": "", "truth": own[point.name]}


def trial(cases: Iterable[Assessment], keys: Mapping[str, Any]) -> pd.DataFrame:
    rows = []
    for case in cases:
        results, points = analysed(case, keys)
        found = [*beside_truth(case, results), *adopted_beside_truth(case, results, points)]
        rows += [case.labels | row for row in found]
    return pd.DataFrame(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("--stocks", type=int, default=60, help="how many for each ρ")
    add("--declines", type=int, default=60, help="how many more in one-way decline, with smoothed recruits")
    add("--rho", type=float, nargs="+", default=[0, 0.6], help="lag-1 correlations of recruitment")
    add("--methods", nargs="+", default=["limits", "equilibrium", "eqsim", "steepness"])
    add("--draws", type=int, default=250, help="recruitment.draws")
    add("--keys", type=yaml.safe_load, default={}, help="more keys of a stock's config, as YAML")
    for name, known in (("lives", LIFE_HISTORIES), ("curves", COMPENSATION), ("histories", HISTORIES)):
        add(f"--{name}", nargs="+", choices=list(known), default=list(known))
    add("--seed", type=int, default=1)
    add("--save", type=Path, help="write each estimate beside its truth to this CSV file")
    add("--load", type=Path, nargs="+", help="score saved files, and simulate nothing")
    options = parser.parse_args()
    if options.load:
        rows = pd.concat(map(pd.read_csv, options.load), ignore_index=True)
    else:
        keys = {"framework": "ices", "methods": options.methods} | options.keys
        keys["recruitment"] = {"draws": options.draws} | keys.get("recruitment", {})
        design = options.seed, options.lives, options.curves
        kinds = (options.stocks, options.histories, False), (options.declines, ["decline"], True)
        cases = (
            case
            for count, *kind in kinds
            for rho in options.rho
            for case in assessments(count, rho, *design, *kind)
        )
        rows = trial(cases, keys)
    if options.save:
        rows.to_csv(options.save, index=False)
    print(scores.report(rows))


if __name__ == "__main__":
    main()
