"""ICES's Flim, Fpa, and Fmsy with its range, before and after the precautionary cap."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refpoints.advice.frameworks.base import (
    fixed_or,
    msy_point,
    scaled,
    share_of,
    stored_draws,
    undefined,
    with_draws,
)
from refpoints.advice.frameworks.ices_biomass import margin_of, sigma_of
from refpoints.advice.frameworks.ices_risk import real_risks
from refpoints.advice.msy import Findings
from refpoints.tables import Estimate, Point, Result
from refpoints.tables.lookup import curve_of, row_with
from refpoints.tables.result import PER_YEAR, rounded
from refpoints.text import Caveat, Text, caution, grave

_RANGE_SHARE = 0.95
_NO_EQSIM = Text("it needs EqSim")


@dataclass(frozen=True)
class _Uncapped:
    """Fmsy and its range by name. Those in `beyond` lie above all F that EqSim tried.

    `f05` is PlotMSY's, where Fmsy is PlotMSY's too. It stands in for a missing Fpa as the cap.
    """

    points: dict[str, Point]
    beyond: tuple[str, ...] = ()
    warnings: tuple[Caveat, ...] = ()
    f05: Estimate | None = None


def fishing_points(findings: Findings) -> Result:
    """Flim, Fpa, Fmsy, Flower and Fupper, and the table `fmsy_range`: name, uncapped, cap and adopted."""
    settings, eqsim = findings.settings, findings.upstream.get("eqsim", Result())
    flim = _risk_point(
        "Flim",
        eqsim,
        "F50_Blim",
        Text("The F that gives a 50% chance of SSB below Blim, with the hockey stick's breakpoint at Blim"),
    )
    fp05 = _risk_point(
        "Fpa",
        eqsim,
        "Fp05",
        Text("Fp05: the F that gives a 5% chance of SSB below Blim, with advice error and the advice rule"),
    )
    flim, landings = fixed_or(settings, flim), _landings(eqsim)
    older = settings.ices.fpa == "from_Flim"
    fpa = fixed_or(settings, _older_fpa(findings, flim) if older else fp05)
    # Beside the older Fpa, Fp05 is a cap of its own.
    ceiling = replace(fp05, name="Fp05") if older and (fp05.value < fpa.value or not fpa.exists) else fpa
    too_risky = "as_ices" in eqsim.tables and bool(_as_ices(eqsim, "Fp05").too_risky)
    uncapped = _uncapped(findings, landings)
    if too_risky and settings.fixed.Fpa is None:
        why = Text("no F keeps the chance of SSB below Blim within 5%")
        capped = {name: undefined(name, why) for name in uncapped.points}
    else:
        capped = _capped(findings, uncapped, ceiling, landings)
    adopted = [fixed_or(settings, point) for point in capped.values()]
    cap = uncapped.f05.value if uncapped.f05 and not (ceiling.exists or too_risky) else ceiling.value
    table = pd.DataFrame(
        {
            "name": list(capped),
            "uncapped": [point.value for point in uncapped.points.values()],
            "cap": [math.nan if name == "Flower" else cap for name in capped],
            "adopted": [point.value for point in adopted],
        }
    )
    warnings = _risk_warnings(too_risky, fp05, adopted[0])
    if settings.fixed.Fmsy is None:
        warnings += [*uncapped.warnings, *_cap_warnings(uncapped, capped["Fmsy"], ceiling)]
    # Even beside a fixed Fmsy, or a scenario's, Flim and Fpa are EqSim's.
    if settings.scenarios and eqsim.estimates and settings.scenario_of_eqsim() is None:
        warnings.append(
            caution(
                "eqsim_ignores_scenarios", "EqSim uses the stock's own biology, and none of the scenarios."
            )
        )
    points = [flim, fpa, *adopted]
    risks = real_risks(eqsim, [fpa, adopted[0]])
    return Result(risks.estimates, points, {"fmsy_range": table}, warnings + risks.warnings)


def _older_fpa(findings: Findings, flim: Point) -> Point:
    stock, settings = findings.stock, findings.settings
    basis = Text("Flim × exp(−1.645 × {sigma:g})", sigma=sigma_of(stock, settings))
    return share_of("Fpa", flim, 1 / margin_of(stock, settings), basis)


def _as_ices(eqsim: Result, name: str) -> pd.Series:
    return row_with(eqsim.tables["as_ices"], "name", name)


def _risk_point(name: str, eqsim: Result, source: str, basis: Text) -> Point:
    if "as_ices" not in eqsim.tables:
        return undefined(name, _NO_EQSIM)
    row = _as_ices(eqsim, source)
    if math.isnan(row.value):
        return undefined(name, row.reason)
    draws = stored_draws(eqsim, "as_ices_draws", source)
    return Point(name, float(row.value), PER_YEAR, basis, mc_error=float(row.mc_error), draws=draws)


def _landings(eqsim: Result) -> pd.Series:
    """Median landings by F, with advice error and no trigger. Empty where EqSim did not run."""
    if "curves" not in eqsim.tables:
        return pd.Series(dtype=float)
    f, landings = curve_of(eqsim.tables["curves"], "error", "landings_p50")
    return pd.Series(landings, f)


def _uncapped(findings: Findings, landings: pd.Series) -> _Uncapped:
    rows = {row.name: row for row in findings.screened.select(method="eqsim")}
    if findings.settings.proxies.Fmsy:
        return _without_eqsim(findings, Text("a proxy for Fmsy has no range"))
    if "Fmsy" not in rows:
        return _without_eqsim(findings, _NO_EQSIM)
    still_high = landings.iloc[-1] > _RANGE_SHARE * landings.max()
    if not rows["Fmsy"].credible and (rows["Fmsy"].exists or not still_high):
        return _without_eqsim(findings, Text("EqSim gives no credible Fmsy ({why})", why=rows["Fmsy"].reason))
    bases = {
        "Fmsy": Text("The F of highest median landings in EqSim, with advice error and no trigger"),
        "Flower": Text("The lower F that gives 95% of MSY"),
        "Fupper": Text("The higher F that gives 95% of MSY"),
    }
    points = {
        name: scaled(name, rows[name], 1, basis)
        if rows[name].exists
        else undefined(name, rows[name].reason or _NO_EQSIM)
        for name, basis in bases.items()
    }
    beyond = tuple(name for name in ("Fmsy", "Fupper") if still_high and not points[name].exists)
    return _Uncapped(points, beyond)


def _without_eqsim(findings: Findings, why: Text) -> _Uncapped:
    choice = findings.choose_msy()
    points = {"Fmsy": msy_point("Fmsy", choice.fmsy, choice)} | {
        n: undefined(n, why) for n in ("Flower", "Fupper")
    }
    of_plotmsy = choice.fmsy is not None and choice.fmsy.method == "plotmsy"
    return _Uncapped(points, warnings=choice.warnings, f05=_plotmsy_f05(findings) if of_plotmsy else None)


def _plotmsy_f05(findings: Findings) -> Estimate | None:
    """None if it does not exist, or if it refers to another framework's Blim."""
    f05 = next((row for row in findings.screened.select(method="plotmsy", name="F05") if row.exists), None)
    if f05 is None:
        return None
    blim = findings.upstream["plotmsy"].tables["design"].blim[0]
    return f05 if math.isclose(blim, findings.threshold("Blim").value) else None


def _capped(findings: Findings, uncapped: _Uncapped, fpa: Point, landings: pd.Series) -> dict[str, Point]:
    points = dict(uncapped.points)
    for name in ("Fmsy", "Fupper"):
        point = points[name]
        if point.value > fpa.value:
            capped = scaled(name, fpa, 1, Text("{basis}, capped at {cap}", basis=point.basis, cap=fpa.name))
            points[name] = with_draws(capped, np.minimum, point, fpa)
        elif point.draws is not None and fpa.exists:
            points[name] = with_draws(point, np.minimum, point, fpa)
        elif name in uncapped.beyond and fpa.value <= landings.index[-1]:
            points[name] = scaled(
                name,
                fpa,
                1,
                Text("Capped at {cap}; landings stay high at every higher F tried", cap=fpa.name),
            )
        elif point.exists and not fpa.exists and uncapped.f05:
            points[name] = _within_f05(point, uncapped.f05)
        elif point.exists and not fpa.exists:
            points[name] = replace(
                point, basis=Text("{basis}; uncapped, as there is no Fpa", basis=point.basis)
            )
    fmsy, flower = points["Fmsy"], points["Flower"]
    if "Fmsy" in uncapped.beyond and not fmsy.exists:
        points["Fmsy"] = _proxy(findings) or fmsy
    elif flower.value >= fmsy.value or ("Fmsy" in uncapped.beyond and not flower.exists):
        points["Flower"] = _lower_end(fmsy, landings)
    elif flower.draws is not None and fmsy.exists:
        # A draw's cap can lie below its whole range, too.
        points["Flower"] = with_draws(flower, np.minimum, flower, fmsy)
    return points


def _within_f05(fmsy: Point, f05: Estimate) -> Point:
    if fmsy.value <= f05.value:
        return fmsy
    return scaled(fmsy.name, f05, 1, Text("{basis}, capped at PlotMSY's F05", basis=fmsy.basis))


def _proxy(findings: Findings) -> Point | None:
    """F0.1 of the only or the preferred scenario, for a yield curve with neither a maximum nor a cap."""
    rows = findings.screened.select(method="per_recruit", name="F0.1")
    if len(rows) > 1:
        rows = [row for row in rows if row.scenario == findings.settings.preferred_scenario]
    if not rows or not rows[0].exists:
        return None
    return scaled("Fmsy", rows[0], 1, Text("F0.1 as a proxy, because landings have no maximum; uncapped"))


def _lower_end(fmsy: Point, landings: pd.Series) -> Point:
    """Flower for a cap that lies below the whole uncapped range."""
    f = np.append(landings.index[landings.index < fmsy.value], fmsy.value)
    rising = np.maximum.accumulate(np.interp(f, landings.index, landings))
    value = float(np.interp(_RANGE_SHARE * rising[-1], rising, f))
    flower = Point("Flower", value, PER_YEAR, Text("The F that gives 95% of the landings at the capped Fmsy"))
    return with_draws(flower, lambda draws: draws * value / fmsy.value, fmsy)


def _risk_warnings(too_risky: bool, fp05: Point, fmsy: Point) -> list[Caveat]:
    if too_risky:
        return [
            grave(
                "no_precautionary_f",
                "The chance of SSB below Blim exceeds 5% even without fishing, so no F is precautionary by "
                "ICES's rule. Review Blim and the recruitment model.",
            )
        ]
    if fmsy.value > fp05.value:
        return [
            grave(
                "fmsy_above_fp05",
                "Fmsy is above Fp05 ({f}), so it gives more than a 5% chance of SSB below Blim.",
                f=rounded(fp05.value, PER_YEAR),
            )
        ]
    return []


def _cap_warnings(uncapped: _Uncapped, fmsy: Point, fpa: Point) -> Iterator[Caveat]:
    if "Fmsy" in uncapped.beyond:
        yield caution(
            "landings_without_maximum",
            "Landings have no maximum in EqSim. Fmsy is set thus: {basis}.",
            basis=fmsy.basis,
        )
    if fmsy.exists and not fpa.exists and uncapped.f05:
        yield caution(
            "fmsy_held_to_f05",
            "With no Fpa, Fmsy is held to PlotMSY's F05 ({f}). That risk is of the equilibrium SSB, and "
            "leaves out yearly variation and advice error.",
            f=rounded(uncapped.f05.value, PER_YEAR),
        )
    elif fmsy.exists and not fpa.exists:
        yield caution(
            "fmsy_uncapped",
            "Fmsy is uncapped: with no Fpa, it has not been held to a 5% chance of SSB below Blim.",
        )
