"""The points that an assessment printed, each beside the same point computed from its own inputs."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.kernel.history import fates
from refpoints.methods.per_recruit import F_GRID, per_recruit_points, zoomed_zero
from refpoints.methods.production import production_curve, production_points
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.own import with_own_curve
from refpoints.registry.curves import OWN
from refpoints.registry.frameworks import PRINTED_COLUMNS
from refpoints.stock import Benchmark, PrintedPoint, Stock
from refpoints.stock.biology import benchmark_biology
from refpoints.tables import Estimate, Result
from refpoints.tables.result import PER_YEAR, SSB, TONNES
from refpoints.text import Caveat, Text, caution, grave

# Shares by which a printed point may differ from ours and still lie on our curve, agree, and be of use.
_ON_CURVE, _AGREES, _USABLE = 0.005, 0.03, 0.1
_UNITS = (PER_YEAR, SSB, TONNES)


class _State(NamedTuple):
    f: float
    ssb: float
    catch: float


class _Model:
    """The benchmark's equilibria, by the multiplier of its F at age."""

    def __init__(self, benchmark: Benchmark, plus_group: bool) -> None:
        self.benchmark, self.biology = benchmark, benchmark_biology(benchmark, plus_group)
        self.curve = None
        if benchmark.curve:
            row = pd.DataFrame({"model": [OWN]}).assign(**dict.fromkeys(["a", "b", "c", "cap"], np.nan))
            self.curve = Curves.from_table(with_own_curve(row.assign(sigma=0.0, rho=0.0), benchmark.curve))

    def ssb(self, multiplier: Floats) -> Floats:
        assert self.curve is not None
        return production_curve(self.biology, self.curve, multiplier).ssb.to_numpy()

    def multiplier(self, point: PrintedPoint) -> float:
        """That at which the point's rule holds; not finite if there is none."""
        share = (point.percent or 0) / 100
        if point.rule == "unfished":
            return 0.0
        if point.rule == "spr":
            return _falls_to(lambda f: self.biology.per_recruit(f)[0][0], share)
        if point.rule in ("F0.1", "Fmax"):
            return per_recruit_points(self.biology)[point.rule]
        if self.curve is None:
            return math.nan
        if point.rule == "biomass":
            return _falls_to(self.ssb, share)
        return float(production_points(self.biology, self.curve)["Fmsy"][0])

    def state(self, multiplier: float, recruits: float | None = None) -> _State:
        if not math.isfinite(multiplier):
            return _State(math.nan, math.nan, math.nan)
        at = np.array([multiplier])
        sums, numbers = self.biology.per_recruit(at)
        if recruits is None:
            curve = self.curve
            recruits = math.nan if curve is None else production_curve(self.biology, curve, at).recruits[0]
        return _State(
            self._f(multiplier, numbers[0], sums[2, 0]), recruits * sums[0, 0], recruits * sums[1, 0]
        )

    def _f(self, multiplier: float, numbers: Floats, catch: float) -> float:
        """In the assessment's own measure, from the `numbers` and `catch` per recruit."""
        benchmark, table = self.benchmark, self.benchmark.biology
        if benchmark.f_measure == "multiplier":
            return multiplier
        first, last = benchmark.f_ages or table.ages[[0, -1]]
        counted = numbers * ((table.ages >= first) & (table.ages <= last))
        fished = fates(multiplier * table.f[0], table.m[0])
        if benchmark.f_measure in ("survivors", "mean"):
            left = counted * [fates(0 * table.f[0], table.m[0]).surviving, fished.surviving]
            by_age = table.by_group(left).sum(axis=1)[:, table.by_group(counted).any(axis=0)]
            natural, real = by_age if benchmark.f_measure == "mean" else by_age.sum(axis=1, keepdims=True)
            return float(np.log(natural / real).mean())
        if benchmark.f_measure == "numbers":
            return float(numbers @ fished.caught / counted.sum())
        return float(catch / (counted @ table.weight_in_kg[0]))


def _falls_to(falling: Callable[[Floats], Floats], share: float) -> float:
    target = share * falling(F_GRID[:1])[0]
    return zoomed_zero(lambda f: falling(f) - target, F_GRID)


def printed_points(stock: Stock) -> Result:
    """Rows of the method `assessment`, and a table of that name with ours beside them.

    Ours are always from the benchmark's own biology and curve, whatever the settings.
    """
    benchmark = stock.benchmark
    if benchmark is None or not benchmark.points:
        return Result()
    model, rows, estimates = _Model(benchmark, stock.plus_group), [], []
    for point in benchmark.points:
        ours = model.state(model.multiplier(point), point.recruits)
        point = replace(point, doubt=point.doubt or _short_of_maximum(model, point, ours))
        printed = (point.f, point.ssb, point.catch)
        for name, unit, theirs, own in zip(_names(point), _UNITS, printed, ours, strict=True):
            if theirs is not None and math.isfinite(theirs) and theirs > 0:
                rows.append((name, unit, theirs, own, own / theirs - 1, point.doubt))
                measure = Text("F is {measure}", measure=benchmark.f_words) if unit == PER_YEAR else None
                estimates.append(Estimate(OWN, name, theirs, unit, reason=point.doubt or measure))
    table = pd.DataFrame(rows, columns=list(PRINTED_COLUMNS))
    return Result(estimates, tables={"assessment": table}, warnings=_warnings(benchmark, table))


def _names(point: PrintedPoint) -> tuple[str, str, str]:
    """Of its F, SSB and yield."""
    if point.rule == "msy":
        return "Fmsy", "Bmsy", "MSY"
    if point.rule == "unfished":
        return "F0", "B0", "Y0"
    if point.rule == "biomass":
        name = f"B{point.percent:g}%"
        return f"F_{name}", name, f"Y_{name}"
    name = f"F{point.percent:g}%" if point.rule == "spr" else point.rule
    return name, f"B_{name}", f"Y_{name}"


def _short_of_maximum(model: _Model, point: PrintedPoint, ours: _State) -> Text | None:
    """A printed MSY that lies on the yield curve, but away from its top, is where a search stopped."""
    if point.rule != "msy" or not (model.curve and model.benchmark.exact):
        return None
    if not (point.f and point.ssb and point.catch):
        return None
    there = model.state(_falls_to(model.ssb, point.ssb / model.ssb(F_GRID[:1])[0]))
    on_curve = max(abs(there.f / point.f - 1), abs(there.catch / point.catch - 1)) < _ON_CURVE
    if not on_curve or not abs(ours.f / point.f - 1) > _AGREES:
        return None
    return Text(
        "it lies on the yield curve but not at its top, as when a search does not converge; the maximum is "
        "at an F that differs by {change:+.1%}",
        change=ours.f / point.f - 1,
    )


def _warnings(benchmark: Benchmark, table: pd.DataFrame) -> list[Caveat]:
    warnings = [
        caution(
            "printed_point_doubtful",
            "The {name} that the assessment printed is not what its name says: {why}.",
            name=row.name,
            why=row.doubt,
        )
        for row in table[table.doubt.notna()].drop_duplicates("doubt").itertuples()
    ]
    sizes = table.difference[table.doubt.isna()].abs()
    if sizes.max() > _AGREES:
        worst = table.loc[sizes.idxmax()]
        text = Text(
            "Computed from the assessment's own inputs, {name} differs by {difference:+.1%} from the "
            "value that {program} printed, so the stock as it was read is not quite the assessment's.",
            name=worst["name"],
            difference=worst.difference,
            program=benchmark.program,
        )
        warnings.append(
            grave("printed_points_contradicted", "{text}", text=text)
            if sizes.max() > _USABLE
            else caution("printed_points_differ", "{text}", text=text)
        )
    return warnings
