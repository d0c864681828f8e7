"""Sentences and silences that would lead a reader to the wrong conclusion."""

from dataclasses import replace

import numpy as np
import pytest

from refpoints.advice.fixed_scale import fixed_out_of_scale
from refpoints.report.frameworks.status import fishing
from refpoints.report.model.context import Dossier
from refpoints.report.sections.caveats import main_caveat
from refpoints.stages.running import analyse
from tests import helpers


def analysis(stock, **keys):
    settings = helpers.settings(**keys)
    return Dossier("cod", stock, settings, analyse(stock, settings))


@pytest.mark.parametrize(("f", "words"), [(0.25, "above Ftar."), (0.4, "above both Ftar and Flim.")])
def test_an_f_above_the_limit_is_said_to_be(f, words):
    stock = helpers.stock()
    stock = replace(stock, series=replace(stock.series, fbar=np.full(stock.series.year.size, f)))
    of = analysis(stock, methods=[], fixed={"Ftar": 0.2, "Flim": 0.3})
    assert str(fishing(of, "Ftar")).endswith(words)


@pytest.mark.parametrize("blim", [60, 6e7])
def test_a_fixed_biomass_in_another_unit_is_the_main_caveat(blim):
    of = analysis(helpers.stock(), methods=[], fixed={"Blim": blim})
    assert "Fixed biomass is in tonnes" in str(main_caveat(of))


def test_fixed_points_in_tonnes_pass():
    assert not fixed_out_of_scale(helpers.stock(), helpers.settings(fixed={"Blim": 6e4, "Flim": 0.3}))


def test_the_faults_of_hs50_are_not_laid_on_the_breakpoint():
    ssb = np.linspace(50_000, 300_000, 40)
    recruits = np.minimum(ssb, 80_000) * np.exp(0.03 * np.sin(np.arange(40) * 2.0))
    of = analysis(helpers.series_only(ssb, recruits), framework="ices", ices={"stock_type": 2})
    assert of.selection.point("Blim") > ssb.min()
    assert "HS50, which is not a credible limit: it is below the lowest" in str(main_caveat(of))
