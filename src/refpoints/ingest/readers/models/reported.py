"""The errors that TMB and ADMB report: one long list in which a name recurs for each year or age."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats, Ints
from refpoints.ingest.parsing.bounds import read_bytes
from refpoints.ingest.parsing.encoding import decode
from refpoints.text import Caveat, grave


@dataclass(frozen=True)
class Reported:
    """Standard deviations of logarithms. `covariance` is over the same list, where the file has it."""

    names: list[str]
    sd: Floats
    covariance: Floats | None = None

    def rows(self, name: str) -> Ints:
        return np.flatnonzero(np.array(self.names, dtype=str) == name)

    def log_sds(self, count: int, **rows: Ints) -> dict[str, tuple[str, Floats]]:
        """Columns of the series, for those of `ssb`, `recruits` and `fbar` that cover `count` years."""
        return {
            f"{total}_log_sd": (self.names[found[0]], self.sd[found[:count]])
            for total, found in rows.items()
            if len(found) >= count > 0 and np.isfinite(self.sd[found[:count]]).any()
        }

    def joint(self, count: int, first: Ints, second: Ints) -> Floats | None:
        """The covariance of two runs of `count` rows each."""
        if self.covariance is None or self.covariance.shape != (len(self.names),) * 2:
            return None
        rows = np.r_[first[:count], second[:count]]
        return usable(self.covariance[np.ix_(rows, rows)], 2 * count)


def usable(covariance: Floats, size: int) -> Floats | None:
    """Without the slightly negative eigenvalues that rounding leaves. None if it is no covariance."""
    if covariance.shape != (size, size) or not size or not np.isfinite(covariance).all():
        return None
    variances, axes = np.linalg.eigh(covariance)
    if not variances[0] > -0.01 * variances[-1]:
        return None
    return covariance if variances[0] >= 0 else (axes * np.maximum(variances, 0)) @ axes.T


def of_numbers_and_f(covariance: Floats | None, states: Floats, f: Floats) -> Floats | None:
    """SAM's covariance of log N and its F states, as that of log N and log total F at age.

    `states` [fleet, age] count from 0, and are negative where unfished. `f` [fleet, age] weights the fleets.
    """
    count = states.shape[1]
    if covariance is None or usable(covariance, count + int(states.max()) + 1) is None:
        return None
    slopes = np.zeros((2 * count, len(covariance)))
    slopes[:count, :count] = np.eye(count)
    for fleet, age in np.argwhere((states >= 0) & (f > 0)):
        slopes[count + age, count + int(states[fleet, age])] += f[fleet, age] / f[:, age].sum()
    return slopes @ covariance @ slopes.T


def convergence(path: Path, model: str, code: float, positive_hessian: float) -> Iterator[Caveat]:
    """NaN stands for what the file does not say."""
    if code > 0 or positive_hessian == 0:
        yield grave(
            "assessment_not_converged",
            "The {model} fit in {file} does not report convergence, so its estimates and their errors may be "
            "wrong.",
            model=model,
            file=path.name,
        )


def _is_whole(lines: list[list[str]], wanted: Collection[str]) -> bool:
    """The header of a .cor ends in the last index. A .std has no such count, but must hold all the names."""
    header, last = next((line for line in lines if line[0] == "index"), lines[0]), lines[-1]
    if (count := header[-1].split()[-1]).isdecimal():
        return last[0] == count and len(last[-1].split()) == int(count)
    return len(last) == 4 and {line[1] for line in lines if len(line) == 4}.issuperset(wanted)


def read_estimates(path: Path, wanted: Collection[str]) -> tuple[Floats, Reported]:
    """The values, and the errors of their logarithms by the delta method. Damage raises `ValueError`.

    ADMB's .std and .cor have a row of index, name, value and standard deviation for each estimate. In a .cor,
    the row goes on with its correlations with all the rows up to itself.
    """
    lines = [line.split(None, 4) for line in decode(read_bytes(path)).splitlines() if line.strip()]
    rows = [row for row in lines if len(row) >= 4 and row[0].isdecimal() and row[1] in wanted]
    if not rows or not _is_whole(lines, wanted):
        raise ValueError("the file is cut short")
    values, sd = (np.array([float(row[column]) for row in rows]) for column in (2, 3))
    log_sd = np.divide(sd, values, out=np.full_like(sd, np.nan), where=values > 0)
    covariance = None
    if all(len(row) > 4 for row in rows):
        lower = np.zeros((len(rows), len(rows)))
        for i, row in enumerate(rows):
            if len(fields := row[4].split()) != int(row[0]):
                raise ValueError("a row of correlations is cut short")
            lower[i, :i] = [float(fields[int(earlier[0]) - 1]) for earlier in rows[:i]]
        covariance = (lower + lower.T + np.eye(len(rows))) * np.outer(log_sd, log_sd)
    return values, Reported([row[1] for row in rows], log_sd, covariance)
