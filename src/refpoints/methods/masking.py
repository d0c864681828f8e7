"""Fish a stock that truly follows a curve at constant F, and fit the curve again to each series.

Sinclair judged ten replicates by eye, so the refits and the test of detection are additions. His F is fully
recruited F, where ours is Fbar. There is no bias correction, so mean yield rises with sigma.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from refpoints.arrays import Floats
from refpoints.config.methods import MaskingSettings
from refpoints.errors import UnsupportedError
from refpoints.kernel.engine import Future
from refpoints.methods.per_recruit import HIGHEST_F, per_recruit_points
from refpoints.methods.production import production_points
from refpoints.population.by_age.engine import Simulation, for_engine, future_of
from refpoints.population.noise import lognormal_ar1
from refpoints.population.rules import ramp
from refpoints.recruitment.bootstrap import aicc
from refpoints.recruitment.curves import Curves
from refpoints.recruitment.models import MODELS
from refpoints.recruitment.samples import Samples
from refpoints.seeds import stream
from refpoints.stock.biology import Biology
from refpoints.summaries import interval, percentile
from refpoints.tables import Estimate
from refpoints.tables.result import PER_YEAR, TONNES, Result
from refpoints.text import Text

# A series shows the relation if the curve's AICc is this far below that of constant recruitment.
CLEAR_AICC = 2
YIELD_YEARS = 10
# Arrays [replicate, year] of the engine's quantities, at one level of F and of process error.
Outcome = dict[str, Floats]


@dataclass(frozen=True)
class Experiment:
    """A stock whose recruits follow `truth`, a curve of `model`, and enter `lag` years after spawning."""

    biology: Biology
    model: str
    truth: Curves
    lag: int
    start_ssb: float
    options: MaskingSettings
    seed: int

    def simulate(self, f: Floats, sigma: float) -> list[Outcome]:
        """An outcome for each F. All start alike, from the age structure of the lowest F."""
        multiplier = self.biology.multiplier(f)
        sums, numbers = self.biology.per_recruit(np.full(f.size, multiplier.min()))
        start = numbers * self.start_ssb / sums[0, 0], np.full(f.size, self.start_ssb)
        simulation = Simulation(
            for_engine(self.biology, self.truth, self.lag),
            lambda block: self._future(block, sigma),
            self.options.replicates,
            self.options.years,
        )
        return [
            {name: values[rule].astype(np.float64) for name, values in part.items()}
            for part in simulation.run(ramp(multiplier), *start, "recruits")
            for rule in range(len(part["ssb"]))
        ]

    def _future(self, block: slice, sigma: float) -> Future:
        """As in the paper, every level of F and of process error meets the same normal variates."""
        shape = (block.stop - block.start, self.options.years)
        deviations = lognormal_ar1(sigma, 0, shape, stream(self.seed, "masking", block.start))
        return future_of(shape, recruitment=deviations)

    def pairs(self, outcome: Outcome) -> tuple[Floats, Floats]:
        """SSB and its recruits [replicate, pair]. The first year's recruits are not drawn, and stay out."""
        first = max(self.lag, 1)
        return outcome["ssb"][:, first - self.lag : self.options.years - self.lag], outcome["recruits"][
            :, first:
        ]


def f_levels(biology: Biology, options: MaskingSettings) -> Floats:
    """Sinclair's 0.2, 0.6 and 1.0 are one, three and five times his stock's F0.1."""
    if options.f is not None:
        return np.unique(options.f)
    f01 = per_recruit_points(biology)["F0.1"]
    if math.isinf(f01):
        raise UnsupportedError(Text("there is no F0.1 from which to choose levels of F"), "Set `masking.f`.")
    return np.unique(np.minimum([float(f"{times * f01:.2g}") for times in (1, 3, 5)], HIGHEST_F))


def refit(model: str, ssb: Floats, recruits: Floats) -> tuple[Curves, Floats]:
    """The curve of each series [replicate, pair], and how far its AICc is below that of constant recruits."""
    # A fit takes many samples only at one set of SSB values, and here each series has its own.
    fits = [MODELS[model].fit(Samples.of(*series)) for series in zip(ssb, recruits, strict=True)]
    table = pd.DataFrame(np.concatenate([fit.parameters for fit in fits]), columns=["a", "b", "c"])
    squares, n = np.concatenate([fit.squares for fit in fits]), ssb.shape[1]
    gain = aicc(n * np.log(recruits).var(axis=1), n, 1) - aicc(squares, n, 2)
    return Curves.from_table(table.assign(model=model, sigma=0, rho=0, cap=np.nan)), gain


def summarise(experiment: Experiment, outcome: Outcome, f: float, sigma: float) -> Result:
    ssb, recruits = experiment.pairs(outcome)
    curves, gain = refit(experiment.model, ssb, recruits)
    points = production_points(experiment.biology, curves)
    # A straight line, or a stock that cannot replace itself, has no Fmsy.
    has_fmsy = np.isfinite(points["B0"]) & (points["B0"] > 0) & np.isfinite(points["Fmsy"])
    yields = outcome["landings"][:, -YIELD_YEARS:].mean(axis=1)
    level = f"F{f:g}_sigma{sigma:g}"

    def row(name: str, value: float, unit: str = "", each: Floats | None = None) -> Estimate:
        low, high = (math.nan, math.nan) if each is None else interval(each)
        reason = Text("no refitted curve has an Fmsy") if math.isnan(value) else None
        found = Estimate("masking", name, value, unit, level, experiment.model, reason=reason)
        return replace(found, replicate_p05=low, replicate_p95=high)

    contrast, fmsy = ssb.max(axis=1) / ssb.min(axis=1), points["Fmsy"][has_fmsy]
    rows = [
        row("detected", float((gain > CLEAR_AICC).mean())),
        row("SSB_range", percentile(contrast, 0.5), each=contrast),
        row("mean_yield", float(yields.mean()), TONNES, yields),
        row("refit_Fmsy", percentile(fmsy, 0.5), PER_YEAR, fmsy),
        row("no_Fmsy", float(1 - has_fmsy.mean())),
    ]
    labels = {"f": f, "sigma": sigma}
    series = {name: outcome[name][0] for name in ("recruits", "ssb", "landings")}
    tables = {
        "levels": pd.DataFrame([{"scenario": level, **labels}]),
        "series": pd.DataFrame({**labels, "year": 1 + np.arange(experiment.options.years), **series}),
        "pairs": pd.DataFrame({**labels, "ssb": ssb[0], "recruits": recruits[0]}),
    }
    return Result(rows, tables=tables)
