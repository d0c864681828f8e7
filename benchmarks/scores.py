"""Scores of estimates against their true values, from the rows of `benchmarks.calibration`."""

import numpy as np
import pandas as pd

# An estimate is bad if it is off by more than this factor, either way.
WRONG = 1.5
# A true Fmsy is known to one step of its grid. On a hockey stick's plateau, an end of the interval equals it.
_STEP = 1.001
_FACTORS = ("life", "curve", "history", "place")
_OWN_CURVE = {"BH50": "beverton_holt", "RK50": "ricker", "HS50": "hockey_stick"}


def with_intervals(rows: pd.DataFrame) -> pd.DataFrame:
    """The estimates whose intervals should hold: those of the true curve, and those that assume no one curve.

    An end that is missing is open, so it holds the truth and has no width.
    """
    model = rows.model.fillna("").where(rows.method != "limits", rows.name.map(_OWN_CURVE).fillna(""))
    fair = (model == rows.curve) | model.isin(["", "weighted"])
    rows = rows[fair & rows.value.notna() & (rows.lower.notna() | rows.upper.notna())]
    rows = rows[~rows.name.isin(["Bloss", "MSY"])]
    with np.errstate(divide="ignore", invalid="ignore"):
        return rows.assign(
            estimate=(rows.method + " " + rows.name).replace("recruitment b", "breakpoint"),
            held=~(rows.lower > rows.truth * _STEP) & ~(rows.upper < rows.truth / _STEP),
            log_error=np.log(rows.value / rows.truth),
            width=np.log(rows.upper / rows.lower).fillna(np.inf),
        )


def coverage(rows: pd.DataFrame) -> pd.DataFrame:
    """Medians of the bias and of log(upper/lower)."""
    rows, by = with_intervals(rows), ["recruits", "estimate", "rho"]
    groups = rows.groupby(by)
    return pd.DataFrame(
        {
            "stocks": groups.size(),
            "bias %": 100 * np.expm1(groups.log_error.median()),
            "coverage %": 100 * groups.held.mean(),
            "exact %": 100 * rows[~rows.error].groupby(by).held.mean(),
            "with error %": 100 * rows[rows.error].groupby(by).held.mean(),
            "open %": 100 * groups.width.agg(lambda width: np.isinf(width).mean()),
            "log width": groups.width.median(),
        }
    )


def coverage_by(rows: pd.DataFrame, factor: str) -> pd.DataFrame:
    return 100 * with_intervals(rows).pivot_table("held", "estimate", factor).add_suffix(" %")


def risk(rows: pd.DataFrame) -> pd.DataFrame:
    """The long-term chance of SSB below the adopted Blim, under ICES's rule with each adopted F."""
    groups = rows[rows.method == "risk"].groupby(["recruits", "name", "rho"])
    return pd.DataFrame(
        {
            "stocks": groups.size(),
            "stated, mean %": 100 * groups.value.mean(),
            "true, mean %": 100 * groups.truth.mean(),
            "true, median %": 100 * groups.truth.median(),
            "over twice the limit %": 100 * groups.truth.agg(lambda p: (p > 0.1).mean()),
        }
    )


def screening(rows: pd.DataFrame) -> pd.DataFrame:
    """The verdicts on the good and on the bad estimates. A Bloss is bad only if it is too low."""
    rows = rows[
        rows.credible.notna() & rows.value.notna() & ((rows.name == "Fmsy") | (rows.method == "limits"))
    ]
    ratio = rows.value / rows.truth
    bad = (ratio < 1 / WRONG) | ((ratio > WRONG) & (rows.name != "Bloss"))
    estimate, passed = (rows.method + " " + rows.name).rename("estimate"), rows.credible.astype(bool)
    doubted = rows.doubted.astype(bool)
    verdicts = {"rejected": ~passed, "poorly determined": passed & doubted, "passed": passed & ~doubted}
    counts = {
        f"{kind}: {verdict}": among & given
        for kind, among in (("good", ~bad), ("bad", bad))
        for verdict, given in verdicts.items()
    }
    return pd.DataFrame(counts).groupby(estimate).sum()


def markdown(table: pd.DataFrame) -> str:
    def cell(column: str, value: object) -> str:
        if not isinstance(value, float):
            return str(value)
        if not np.isfinite(value):
            return "open" if value > 0 else "–"
        return (
            f"{value:g}" if column == "rho" else f"{value:z.0f}" if column.endswith("%") else f"{value:.2f}"
        )

    flat = table.reset_index()
    lines = [list(flat), ["---"] + ["---:"] * (flat.shape[1] - 1)]
    lines += [list(map(cell, flat, row)) for row in flat.itertuples(index=False)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def report(rows: pd.DataFrame) -> str:
    tables = {
        "The 90% intervals": coverage(rows),
        **{f"Coverage by {factor}": coverage_by(rows, factor) for factor in _FACTORS},
        "The true risk": risk(rows),
        "The screening": screening(rows),
    }
    return "\n\n".join(f"{title}\n\n{markdown(table)}" for title, table in tables.items() if len(table))
