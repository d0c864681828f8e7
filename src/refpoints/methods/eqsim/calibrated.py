"""EqSim's points for each calibrated draw, as if that draw were the truth, and the risk over all of them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats, Singles
from refpoints.kernel.engine import Future
from refpoints.methods.crossing import first_zero
from refpoints.methods.eqsim.points import RANGE_SHARE, RISKS, peak_of_each, yield_kinds
from refpoints.methods.eqsim.runs import Run
from refpoints.methods.eqsim.scan import Drawn, Eqsim
from refpoints.methods.per_recruit import HIGHEST_F
from refpoints.population.noise import constant, even_ar1
from refpoints.recruitment.curves import Curves
from refpoints.seeds import stream

# A draw's distribution is taken over this many years, if the projection is long enough to settle first.
_YEARS, _SETTLING = 120, 0.4
# Logs of multiples of a run's own point, closest together near it. With F = 0, they fill two passes of
# the engine for the yield; and with two adoptable values of F, one pass for a risk.
_WIDE, _NARROW = (
    near * (steps := np.linspace(-1, 1, count)) + far * steps**3
    for near, far, count in ((0.9, 1.4, 31), (0.6, 0.9, 13))
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Of one run: each point's `draws`, percentiles of SSB [F, draw], and the `risk` [F] of SSB below Blim.

    Biomass is in the assessment's scale. Blim and the trigger are the run's own in every draw.
    """

    f: Floats
    draws: dict[str, Floats]
    ssb_p05: Floats
    ssb_p50: Floats
    risk: Floats

    def low_ssb_at(self, f: float) -> Floats:
        return _at(np.full(self.ssb_p05.shape[1], f), self.f, self.ssb_p05)


@dataclass(frozen=True)
class _Even(Eqsim):
    """Recruitment has exactly its mean and variance over the kept years. A replicate's own luck would
    otherwise pass for uncertainty about its point.
    """

    def future(self, block: slice) -> Future:
        settings, curves = self.settings, self.curves.subset(block)
        plain = Eqsim.future(
            replace(self, settings=settings.model_copy(update={"process_error": False})), block
        )
        sigma = curves.sigma * settings.process_error
        random = stream(self.seed, "eqsim", "even recruits", block.start)
        noise = even_ar1(sigma, curves.rho, settings.years, self.period, random, settings.clip_range())
        return plain._replace(recruitment=noise * curves.median_share(sigma)[:, None])

    @property
    def period(self) -> int:
        return max(self.settings.kept_years, min(_YEARS, int((1 - _SETTLING) * self.settings.years)))


def outcomes(
    runs: Mapping[str, Run], curves: Mapping[str, Curves], adoptable: list[float]
) -> dict[str, Outcome]:
    """Repeat each run with its calibrated `curves`. `adoptable` are values of F that each should hold."""
    futures: dict[int, Drawn] = {}
    found, held = {}, [f for f in adoptable if math.isfinite(f)]
    for key, run in runs.items():
        eqsim, drawn = _Even(**vars(replace(run.eqsim, curves=curves[key]))), futures.get(id(curves[key]), {})
        if eqsim.error:
            futures[id(curves[key])] = drawn
        else:
            drawn = {first: _exact(future) for first, future in drawn.items()}
        f = np.union1d(_around(run, "F05" if eqsim.error else "F50", _NARROW), held)
        by_f = _simulated(eqsim, f, drawn, "ssb")
        draws = {name: _falls_to(f, by_f[low], eqsim.blim) for name, low in RISKS.items() if eqsim.blim > 0}
        if run.for_yield:
            wide = _around(run, "Fmsy", _WIDE)
            yields = _simulated(eqsim, wide, drawn, eqsim.last_of_yield)
            draws |= _yield_points(wide, yields, eqsim.settings.maximise)
        found[key] = Outcome(f, draws, by_f["ssb_p05"], by_f["ssb_p50"], by_f["risk"])
    return found


def _exact(future: Future) -> Future:
    one = constant(1, future.curve.shape)
    return future._replace(f_error=one, ssb_error=one)


def _around(run: Run, name: str, offsets: Floats) -> Floats:
    """Zero, and values of F about one of the run's points, or about the middle of its scan."""
    centre = run.points.get(name, math.nan)
    centre = centre if 0 < centre < math.inf else run.tally.f[-1] / 2
    return np.unique([0, *np.minimum(centre * np.exp(offsets), max(HIGHEST_F, centre))])


def _simulated(eqsim: _Even, f: Floats, drawn: Drawn, last: str) -> dict[str, Floats]:
    """`risk` [F], and each draw's curves [F, draw] such as `ssb_p05`."""
    parts: list[dict[str, Floats]] = []
    for record in eqsim.project(f, slice(0, len(eqsim.curves)), eqsim.period, last, drawn):
        below = record["ssb"][..., -eqsim.settings.kept_years :] < np.float32(eqsim.blim)
        parts.append(
            {
                "risk": np.array(
                    [np.count_nonzero(row) / row.size if eqsim.blim > 0 else math.nan for row in below]
                )
            }
        )
        for name, values in record.items():
            parts[-1] |= {f"{name}_{key}": value for key, value in _over_years(values).items()}
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _over_years(values: Singles) -> dict[str, Floats]:
    """[F, draw], from `values` [F, draw, year], which it sorts. The median is the mean of the middle third,
    which is smooth in F.
    """
    values.sort(axis=2)
    years = values.shape[2]
    found = {
        "p05": values[..., int(0.05 * years)],
        "p10": values[..., int(0.1 * years)],
        "p50": np.einsum("fdy->fd", values[..., years // 3 : years - years // 3]) / (years - years // 3 * 2),
        "mean": np.einsum("fdy->fd", values) / years,
    }
    return {name: part.astype(np.float64) for name, part in found.items()}


def _yield_points(f: Floats, curves: dict[str, Floats], maximise: str) -> dict[str, Floats]:
    """As `Reader.msy_points`, for each draw. Where no catch was recorded, all of it is landed."""
    curves = {name.replace("landings", "catch"): values for name, values in curves.items()} | curves
    points: dict[str, Floats] = {}
    for suffix, measure, average in yield_kinds(maximise):
        yields = curves[f"{measure}_{average}"]
        fmsy, level = peak_of_each(f, yields), RANGE_SHARE * yields.max(axis=0)
        found = {
            "Fmsy": fmsy,
            "Flower": first_zero((level - yields).T, f),
            "Fupper": _falls_to(f, _from_peak(yields), level),
            "MSY": _at(fmsy, f, yields if suffix == "_catch" else curves[f"landings_{average}"]),
            "Bmsy": _at(fmsy, f, curves["ssb_p50"]),
        }
        points |= {name + suffix: values for name, values in found.items()}
    return points


def _from_peak(curves: Floats) -> Floats:
    """[F, draw], held at its maximum up to there."""
    return np.where(np.arange(len(curves))[:, None] < curves.argmax(axis=0), curves.max(axis=0), curves)


def _falls_to(f: Floats, curves: Floats, level: Floats | float) -> Floats:
    return first_zero((curves - level).T, f)


def _at(each: Floats, f: Floats, curves: Floats) -> Floats:
    """Each draw's curve [F, draw] at its own F, or at the last F if that lies beyond."""
    position = np.interp(each, f, np.arange(f.size))
    before, columns = np.minimum(position.astype(int), f.size - 2), np.arange(each.size)
    low, high = curves[before, columns], curves[before + 1, columns]
    return low + (position - before) * (high - low)


def risk_table(found: Mapping[str, Outcome]) -> pd.DataFrame:
    """run, f and risk_blim, for the runs that have a Blim."""
    parts = [pd.DataFrame({"run": key, "f": one.f, "risk_blim": one.risk}) for key, one in found.items()]
    return pd.concat(parts, ignore_index=True).dropna()


def risk_at(table: pd.DataFrame, run: str, f: float) -> float:
    """From a `risk_table`; NaN beyond its F. A small risk grows about exponentially with F."""
    own = table[table.run == run]
    if own.empty or math.isnan(f):
        return math.nan
    least = 1e-4
    risk = math.exp(np.interp(f, own.f, np.log(own.risk_blim + least), right=math.nan)) - least
    # Adding zero clears the sign of what rounds to it.
    return round(risk, 6) + 0.0
