"""Several fleets as one, and a model's table as the constant biology of its own reference points."""

from collections.abc import Mapping

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.stock import AtAge


def pooled(
    f: Floats, catch_weight: Floats, landed: Floats | None = None, landings_weight: Floats | None = None
) -> dict[str, Floats]:
    """Columns from arrays [fleet, …, age]. Fleets catch in proportion to their F, so this is exact."""
    columns = {"f": f.sum(axis=0), "catch_weight": weighted(catch_weight, f)}
    if landed is None or landings_weight is None:
        return columns
    return columns | {
        "landed_fraction": weighted(landed, f),
        "landings_weight": weighted(landings_weight, f * np.nan_to_num(landed)),
    }


def weighted(values: Floats, f: Floats) -> Floats:
    """The mean over the fleets that have a value: by their F, or equally where none of them fishes."""
    known = np.isfinite(values)
    shares = np.where(known & (f > 0), f, 0)
    shares = np.where(shares.any(axis=0), shares, known)
    with np.errstate(invalid="ignore"):
        return (np.where(known, values, 0) * shares).sum(axis=0) / shares.sum(axis=0)


def constant_biology(ages: Ints, columns: Mapping[str, Floats], f_unit: float) -> AtAge | None:
    """From arrays [age], with F as a selectivity that is 1 at `f_unit`. None if something is unknown."""
    rows = {"landed_fraction": np.ones(len(ages)), "landings_weight": columns["catch_weight"], **columns}
    rows.pop("n", None)
    if "fecundity" in rows:
        rows |= {"body_weight": rows["stock_weight"], "stock_weight": rows.pop("fecundity")}
    if not (f_unit > 0 and all(np.isfinite(row).all() for row in rows.values())):
        return None
    rows["f"] = columns["f"] / f_unit
    whole = {name: np.full((1, len(ages)), row) for name, row in rows.items()}
    return AtAge(years=None, ages=ages, n=None, uncertainty=None, groups=(), **whole)
