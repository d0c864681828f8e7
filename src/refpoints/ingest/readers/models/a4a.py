"""A fit of a4a (Jardim et al. 2015), which holds N and F, with the FLStock that holds its biology."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from refpoints.ingest.parsing.r_data import RValue
from refpoints.ingest.raw import Assessment
from refpoints.ingest.readers import flstock
from refpoints.ingest.readers.models import iterations
from refpoints.ingest.readers.models.quants import with_values
from refpoints.ingest.readers.models.reported import convergence


def assessment(path: Path, name: str, fit: RValue, stock: RValue) -> Assessment:
    """The FLStock with the fit's results. N is in the unit of the catch that it was fitted to.

    The errors of its coefficients mean nothing without R's design matrices, so only iterations give errors.
    """
    n, summary = fit.attributes["stock.n"], fit.attributes["fitSumm"]
    slots = stock.attributes | {
        "stock.n": with_values(n, n.array(), units=stock.attributes["catch.n"].attributes["units"]),
        "harvest": fit.attributes["harvest"],
    }
    raw = (iterations if iterations.count(slots) > 1 else flstock).assessment(path, name, slots)
    code = dict(zip(summary.dimnames(0), summary.numbers(), strict=False)).get("convergence", np.nan)
    return replace(raw, model="a4a", warnings=(*raw.warnings, *convergence(path, "a4a", code, np.nan)))
