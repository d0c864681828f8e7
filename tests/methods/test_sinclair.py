"""The southern Gulf example against the figures that Sinclair printed."""

from functools import cache
from pathlib import Path

import pytest

from refpoints.config.load import load_config
from refpoints.ingest.reading import read_stock
from tests import helpers

CONFIG = Path(__file__).parents[2] / "resources" / "southern_gulf_cod" / "config.yaml"


@cache
def results():
    settings = load_config(CONFIG).stocks["southern_gulf_cod"]
    settings = settings.model_copy(update={"methods": ["equilibrium", "masking"]})
    return helpers.unchecked(read_stock(settings), settings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("period", "printed"),
    [("1975-79", (0.40, 3.60, 0.93)), ("1980-84", (0.30, 3.59, 0.69)), ("1990-95", (0.23, 2.58, 0.38))],
)
def test_fmsy_and_its_per_recruit_values_are_those_of_table_3(period, printed):
    points = results()["equilibrium"].tables["points"].set_index(["scenario", "model", "name"])
    assert tuple(points.loc[period, "ricker", "Fmsy"].round(2)) == printed


@pytest.mark.slow
def test_a_knife_edge_at_4_collapses_the_stock_above_0_3_and_one_at_8_never_does():
    def fcrash(scenario):
        return results()["equilibrium"].one(scenario=scenario, model="ricker", name="Fcrash")

    assert round(fcrash("age4").value, 1) == 0.3
    assert not fcrash("age8").exists


def test_simulated_yield_falls_with_f_and_rises_with_process_error():
    def mean_yield(f, sigma):
        return results()["masking"].one(scenario=f"F{f}_sigma{sigma}", name="mean_yield").value

    assert round(mean_yield(0.2, 0.1), -4) == 30_000
    assert mean_yield(1, 0.1) < mean_yield(0.6, 0.1) < mean_yield(0.2, 0.1) < mean_yield(0.2, 0.5)
