"""Every [first, last] in the config keeps both of its ends, and nothing beyond them.

Each case gives the values that a window selected, as years or ages, so that a right label on the wrong rows
does not pass.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import refpoints
from refpoints.config import StockSettings
from refpoints.limits.year_classes import limit_pairs
from refpoints.methods.index_rules.advice import advise
from refpoints.population.by_age.history import recent_recruits
from refpoints.stages.robustness.cases import cases
from refpoints.stages.running import run_stage
from refpoints.stock import Survey
from refpoints.stock.biology import select_biology
from tests import helpers

YEARS, AGES = np.arange(2000, 2020), np.arange(1, 11)
# M tells the year, and so does the landed fraction. Each age's F is its own power of 2.
TABLE = pd.DataFrame(
    [
        (year, age, 1e5 / 2**age, 2.0**age / 2048, year / 1e4, 0.5, 1.0, 1.0, year / 1e4)
        for year in YEARS
        for age in AGES
    ],
    columns=["year", "age", "n", "f", "m", "maturity", "stock_weight", "catch_weight", "landed_fraction"],
)


def read(**keys):
    return refpoints.read_stock(at_age=TABLE, **{"fbar_ages": [3, 5], **keys})._stock


def in_sum_of_powers(total, labels):
    """The `labels` whose places in the binary `total` are set."""
    assert total == pytest.approx(round(total))
    return [label for place, label in enumerate(labels) if round(total) >> place & 1]


def assessment_years(window):
    stock = read(years=window)
    assert stock.series.year.tolist() == stock.at_age.years.tolist()
    return stock.at_age.m[:, 0] * 1e4


def fbar_ages(window):
    stock, count = read(fbar_ages=window), window[1] - window[0] + 1
    fbar, selectivity = stock.series.fbar[0], select_biology(stock, helpers.settings()).selectivity
    assert selectivity[0] == pytest.approx(stock.at_age.f[0] / fbar)
    return in_sum_of_powers(fbar * count * 1024, AGES)


def changed(key, labels, axis):
    def selected(window):
        table = read(at_age_changes=[{"quantity": "catch_weight", "value": 2, key: window}]).at_age
        return labels[(table.catch_weight == 2).all(axis=axis)]

    return selected


def biology(key, place, **keys):
    column = {"biology_years": "m", "selectivity_years": "landed_fraction"}[key]

    def selected(window):
        settings = helpers.settings(**place(key, window))
        chosen = select_biology(read(), settings, next(iter(settings.scenarios), None), **keys)
        assert getattr(chosen, column)[:, 0] * 1e4 == pytest.approx(getattr(chosen, key))
        return getattr(chosen, key)

    return selected


def rising():
    """The SSB of each year class is its year, and its recruits come two years later."""
    stock = helpers.series_only(YEARS, YEARS)
    return replace(stock, series=helpers.series(YEARS, helpers.hockey_pairs(20)[1], 2, YEARS[0]))


def fitted_year_classes(window):
    settings = helpers.settings(recruitment={"year_classes": window, "models": ["ricker"], "draws": 20})
    pairs = run_stage("recruitment", rising(), settings, {}).tables["pairs"]
    return pairs.ssb[pairs.used]


def year_classes_of_limits(window):
    return limit_pairs(rising(), helpers.settings(limits={"year_classes": window})).ssb


def fproxy_years(window):
    """The target is the catch over the index, and the advice is that times the last index."""
    unknown, count = np.full(YEARS.size, np.nan), window[1] - window[0] + 1
    survey = Survey(YEARS, np.ones(YEARS.size), 2.0 ** np.arange(YEARS.size), unknown, unknown)
    options = helpers.settings(index_rules={"fproxy_years": window, "smooth": []}).index_rules
    return in_sum_of_powers(advise(survey, options).one(model="fproxy").value * count, YEARS)


def recruit_years(window):
    stock = read()
    stock = helpers.with_at_age(stock, n=stock.at_age.n * 0 + YEARS[:, None])
    return recent_recruits(stock, select_biology(stock, helpers.settings()), tuple(window))


def robustness_windows(window):
    stock = replace(read(), series=rising().series)
    tried = cases(stock, helpers.settings(robustness={"windows": [window]}))
    (case,) = (case for case in tried if case.kind == "biology_years")
    return select_biology(case.stock, case.settings).m[:, 0] * 1e4


PLACES = {
    "": (lambda key, window: {key: window}, {}),
    "catch_options.": (lambda key, window: {"catch_options": {key: window}}, {"recent": True}),
    "scenarios.": (lambda key, window: {"scenarios": {"one": {key: window}}}, {}),
    "scenario_grid.": (lambda key, window: {"scenario_grid": {key: [window]}}, {}),
}
SELECTED_BY = {
    "years": assessment_years,
    "fbar_ages": fbar_ages,
    "at_age_changes.years": changed("years", YEARS, 1),
    "at_age_changes.ages": changed("ages", AGES, 0),
    "recruitment.year_classes": fitted_year_classes,
    "limits.year_classes": year_classes_of_limits,
    "index_rules.fproxy_years": fproxy_years,
    "catch_options.recruit_years": recruit_years,
    "robustness.windows": robustness_windows,
    **{
        prefix + key: biology(key, place, **keys)
        for prefix, (place, keys) in PLACES.items()
        for key in ("biology_years", "selectivity_years")
    },
}


@pytest.mark.parametrize("key", SELECTED_BY)
@pytest.mark.parametrize("margin", [0, 3])
def test_a_window_keeps_both_of_its_ends_and_no_more(key, margin):
    labels = AGES if key.endswith("ages") else YEARS
    first, last = int(labels[0]) + margin, int(labels[-1]) - margin
    assert list(SELECTED_BY[key]([first, last])) == pytest.approx(list(range(first, last + 1)))


def keys_with_two_whole_numbers(part, definitions, path=()):
    if isinstance(part, list):
        for item in part:
            yield from keys_with_two_whole_numbers(item, definitions, path)
    elif isinstance(part, dict):
        if [item.get("type") for item in part.get("prefixItems", [])] == ["integer"] * 2:
            yield ".".join(path)
        for name, inner in part.get("properties", {}).items():
            yield from keys_with_two_whole_numbers(inner, definitions, (*path, name))
        inner = [part.get(word) for word in ("anyOf", "items", "additionalProperties")]
        inner.append(definitions.get(part.get("$ref", "").rpartition("/")[2]))
        yield from keys_with_two_whole_numbers(inner, definitions, path)


def test_every_window_of_the_config_has_a_case_here():
    schema = StockSettings.model_json_schema()
    assert set(keys_with_two_whole_numbers(schema, schema["$defs"])) == set(SELECTED_BY)
