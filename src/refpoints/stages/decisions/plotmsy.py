"""PlotMSY's F05 for other choices of Blim. Its draws, and so its other points, do not depend on Blim."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.methods.plotmsy.averaging import WEIGHTED, mixture
from refpoints.methods.plotmsy.biology import draw_schedules, variation
from refpoints.methods.plotmsy.points import Lives, curves_of
from refpoints.methods.plotmsy.summary import f_at_risk
from refpoints.stages.reruns import Base
from refpoints.stock.biology import select_biology
from refpoints.tables import Result


def with_f05(base: Base, blims: Sequence[float]) -> list[Result]:
    """For each Blim, the stage's result with that Blim's F05, which has no Monte Carlo error."""
    stock, settings, result = base.stock, base.settings, base.results["plotmsy"]
    if "draws" not in result.tables:
        return [result] * len(blims)
    options, biology, draws = settings.plotmsy, select_biology(stock, settings), result.tables["draws"]
    cvs, _ = variation(biology, stock.at_age.uncertainty if stock.at_age else None, options)
    lives = Lives.of(biology, draw_schedules(biology, cvs, options.draws, settings.seed)[0])
    models = list(draws.model.unique())
    curves = [curves_of(model, draws[draws.model == model]) for model in models]
    suppliers = mixture(
        np.array([result.one(name="weight", model=one).value for one in models]), options.draws
    )

    def at(blim: float) -> Result:
        each = np.choose(suppliers, [lives.f_at_ssb(one, blim) for one in curves]) if blim > 0 else None
        f05 = f_at_risk(WEIGHTED, each, np.empty((0, options.draws)))
        rows = [f05 if row.name == f05.name else row for row in result.estimates]
        tables = {"evidence": result.tables["evidence"], "design": pd.DataFrame({"blim": [blim]})}
        return replace(result, estimates=rows, tables=tables)

    return [at(blim) for blim in blims]
