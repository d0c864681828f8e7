"""The errors of a run: standard deviations in its report, correlations in covar.sso, and MCMC draws."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from refpoints.arrays import Floats
from refpoints.ingest.parsing.damage import left_out
from refpoints.ingest.readers.stock_synthesis.report import Report, label, number, numbers, text_of
from refpoints.text import Caveat, Text, note

_PAIR = re.compile(r"Der +(?:Der|Par) +((?:SSB|SPB|Recr)_\w+) +((?:SSB|SPB|Recr|SR)_\S+) +(\S+)")
_DEVIATION = re.compile(r"Der +Std +((?:SSB|SPB)_\w+) +_ +(\S+)")
FEWEST_DRAWS = 20
_SAME = 0.01


@dataclass(frozen=True)
class Errors:
    """`correlations` are by pair of labels. `posterior` has each label's draws, as they were printed."""

    report: Report
    correlations: dict[tuple[str, str], float]
    posterior: dict[str, list[str]]

    def _printed(self, names: list[str]) -> Floats:
        known = self.report.derived | self.report.parameters
        return np.array([known.get(name, (np.nan, np.nan)) for name in names]).T

    def log_sd(self, names: list[str]) -> Floats:
        """NaN where unknown. The printed deviations are linear, so that of a logarithm is the CV."""
        value, deviation = self._printed(names)
        with np.errstate(all="ignore"):
            found = np.where((deviation > 0) & (value > 0), deviation / value, np.nan)
        drawn = self.log_deviations(names)
        return found if drawn is None else np.where(np.isnan(found), drawn.std(axis=0, ddof=1), found)

    def log_covariance(self, names: list[str]) -> Floats | None:
        """Zero for what is unknown. None without the correlations."""
        sd = np.nan_to_num(self.log_sd(names))
        if not sd.any() or (not self.correlations and np.count_nonzero(sd) > 1):
            return None
        pairs = self.correlations
        matrix = np.array(
            [[pairs.get((a, b), pairs.get((b, a), a == b)) for b in names] for a in names], float
        )
        # Rounding in the file leaves some eigenvalues just below zero.
        values, vectors = np.linalg.eigh(np.nan_to_num(matrix))
        return (vectors * np.maximum(values, 0)) @ vectors.T * np.outer(sd, sd)

    def log_deviations(self, names: list[str]) -> Floats | None:
        """[draw, name]: the posterior about the report's values, NaN where unknown."""
        if not self.posterior:
            return None
        unknown = ["_"] * len(self.posterior["iter"])
        draws = np.array([numbers(self.posterior.get(name, unknown)) for name in names]).T
        with np.errstate(all="ignore"):
            deviations = np.log(draws / self._printed(names)[0])
        return np.where(np.isfinite(deviations), deviations, np.nan)


def read_errors(report: Report, beside: dict[str, Path], warnings: list[Caveat]) -> Errors:
    correlations = _correlations(report, beside["covar"], warnings) if "covar" in beside else {}
    paths = {stem: beside[stem] for stem in ("derived_posteriors", "posteriors") if stem in beside}
    chains = [_draws(path, warnings) for path in paths.values()]
    # The two files have a row for each draw, so one that has lost its last rows is the shorter.
    iterations = [chain.get("iter", []) for chain in chains if chain is not None]
    longest = max(iterations, key=len, default=[])
    whole = {}
    for (stem, path), chain in zip(paths.items(), chains, strict=True):
        if chain is None or chain.get("iter", []) != longest:
            warnings.append(left_out(path, Text("its draws of the posterior, on which intervals would rest")))
        elif len(longest) >= FEWEST_DRAWS:
            whole[stem] = chain
        elif len(longest) > 1:
            warnings.append(_no_posterior(path))
    derived = whole.get("derived_posteriors", {})
    return Errors(report, correlations, derived and whole.get("posteriors", {}) | derived)


def _correlations(report: Report, path: Path, warnings: list[Caveat]) -> dict[tuple[str, str], float]:
    text = text_of(path)
    # A run without a Hessian has no errors, and leaves this file without rows.
    if any(sd > 0 for _, sd in report.derived.values()) and not _has_last_pair(text):
        warnings.append(left_out(path, Text("the correlations of the assessment's errors")))
        return {}
    own = [(number(sd), report.derived.get(label(name), (0, 0))[1]) for name, sd in _DEVIATION.findall(text)]
    if any(abs(here - there) > _SAME * here for here, there in own):
        warnings.append(
            note(
                "covariance_of_another_run",
                "{file} is of another run than {report}, so its correlations were left out.",
                file=path.name,
                report=report.path.name,
            )
        )
        return {}
    return by_labels(_PAIR.findall(text))


def by_labels(pairs: list[tuple[str, str, str]]) -> dict[tuple[str, str], float]:
    labels = {name: label(name) for name in {name for pair in pairs for name in pair[:2]}}
    return {(labels[first], labels[second]): number(value) for first, second, value in pairs}


def _has_last_pair(text: str) -> bool:
    """The line above the header of covar.sso counts the estimates. Each is paired with all before it."""
    count = re.search(r"(\d+) *\n *active-i", text)
    last = text[-2000:].rstrip().rpartition("\n")[2].split()
    if len(last) < 9 or not (last[0].isdecimal() and last[1].isdecimal()):
        return False
    return int(last[1]) == int(last[0]) - 1 and (count is None or int(count[1]) == int(last[0]))


def _draws(path: Path, warnings: list[Caveat]) -> dict[str, list[str]] | None:
    """By label. None if the file is damaged.

    Every run writes these files, and one without MCMC appends a header and a row whose `Iter` is 0.
    """
    text = text_of(path)
    header, *rows = [line.split() for line in text.split("\n") if line.strip()] or [["Iter"]]
    if header[0] != "Iter":
        return None
    if not all(number(row[0]) > 0 for row in rows):
        warnings += [_no_posterior(path)] * (len(rows) > 1)
        return {}
    if any(len(row) < len(header) for row in rows) or (text.strip() and not rows and "\n" not in text):
        return None
    return {label(name): list(column) for name, column in zip(header, zip(*rows, strict=False), strict=False)}


def _no_posterior(path: Path) -> Caveat:
    return note(
        "not_a_posterior",
        "{file} holds separate runs or too few draws, so it was not taken as a posterior.",
        file=path.name,
    )
