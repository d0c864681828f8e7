"""Several fleets as one, with their shares; and a model's table as the constant biology of its own points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.ingest.raw import Records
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


def fleet_shares(
    f: Floats, catch_weight: Floats, landed: Floats | None = None, landings_weight: Floats | None = None
) -> Floats:
    """[(F, catch, landings), fleet, …, age], from the arrays that `pooled` takes.

    Where nothing is caught or landed, the shares are those of F, or else equal.
    """
    landing = catch_weight if landed is None or landings_weight is None else landed * landings_weight
    shares, otherwise = [], np.full(f.shape, 1 / len(f))
    for weight in (np.ones(f.shape), catch_weight, landing):
        # A fleet that lacks a weight has the others', as in the pooled table.
        amounts = np.nan_to_num(f * np.where(np.isfinite(weight), weight, weighted(weight, f)))
        total = amounts.sum(axis=0)
        shares.append(np.divide(amounts, total, out=otherwise.copy(), where=total > 0))
        otherwise = shares[0]
    return np.array(shares)


def with_fleets(table: Records, names: Sequence[str], shares: Floats) -> Records:
    """The `fleet_shares` of arrays [fleet, year, …, age], in the order of the table's rows.

    Fleets that the file does not name, each differently, are numbered from 1. One fleet needs no shares.
    """
    if (count := shares.shape[1]) < 2:
        return table
    named = len(set(names)) == len(names) == count and all(names)
    labels = tuple(names) if named else tuple(str(i + 1) for i in range(count))
    return replace(table, fleet_names=labels, fleet_shares=shares.reshape(3, count, -1))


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
    return AtAge(years=None, ages=ages, n=None, uncertainty=None, groups=(), fleet_names=(), **whole)
