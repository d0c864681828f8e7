import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from refpoints.config.proxies import Proxies
from refpoints.errors import InputError
from tests import helpers

MEAN_RECRUITS = helpers.hockey_pairs()[1].mean()


def ssb_per_recruit(f):
    return helpers.biology().per_recruit(np.array([f]))[0][0, 0]


@pytest.mark.parametrize(
    ("framework", "trigger", "bmsy"),
    [("dfo", "Busr", "Btar"), ("nafo", "Btrigger", "Bmsy"), ("ices", "MSYBtrigger", "Bmsy")],
)
def test_recipes_serve_a_stock_by_age_under_any_framework(framework, trigger, bmsy):
    proxies = {"Blim": "min", "Busr": "mean", "Bmsy": "0.9 max"}
    result = helpers.selection(framework=framework, methods=[], proxies=proxies)
    ssb = pd.Series(helpers.stock().series.ssb)
    found = [result.point(name) for name in ("Blim", trigger, bmsy)]
    assert found == pytest.approx([ssb.min(), ssb.mean(), 0.9 * ssb.max()])


@pytest.mark.parametrize(
    ("framework", "fmsy", "bmsy"),
    [("dfo", "Flim", "Btar"), ("nafo", "Flim", "Bmsy"), ("ices", "Fmsy", "Bmsy")],
)
def test_any_framework_adopts_an_spr_proxy_with_its_biomass_and_a_share_of_b0(framework, fmsy, bmsy):
    result = helpers.quick_selection(
        framework=framework, methods=[], proxies={"Fmsy": "F45%", "Blim": "20% B0"}
    )
    b0 = ssb_per_recruit(0) * MEAN_RECRUITS
    assert ssb_per_recruit(result.point(fmsy)) == pytest.approx(0.45 * ssb_per_recruit(0), rel=1e-4)
    assert result.point(bmsy) == pytest.approx(0.45 * b0, rel=1e-4)
    assert result.point("Blim") == pytest.approx(0.2 * b0)
    blim = next(point for point in result.points if point.name == "Blim")
    assert blim.lower < blim.value < blim.upper


@pytest.mark.slow
def test_a_limit_can_be_a_share_of_an_estimated_bmsy():
    result = helpers.quick_selection(methods=["limits", "equilibrium"], proxies={"Blim": "0.5 Bmsy"})
    assert result.point("Blim") == pytest.approx(0.5 * result.point("Btar"))


def test_a_proxy_has_the_preferred_scenarios_biology():
    scenarios = {"usual": {}, "high_m": {"natural_mortality": 0.4}}
    result = helpers.quick_selection(
        methods=["equilibrium"], proxies={"Fmsy": "F0.1"}, scenarios=scenarios, preferred_scenario="high_m"
    )
    assert result.point("Flim") == result.one(method="per_recruit", scenario="high_m", name="F0.1").value


def test_proxies_are_offered_only_where_no_fmsy_is_credible():
    def offered(**keys):
        warnings = helpers.quick_selection(methods=["equilibrium"], **keys).warnings
        return any(warning.code == "proxy_offered" for warning in warnings)

    assert offered(credibility={"max_fmsy": 0.001})
    assert not offered()


def test_a_proxy_without_an_at_age_table_is_refused():
    with pytest.raises(InputError, match="at-age table"):
        helpers.quick_selection(helpers.series_only(*helpers.hockey_pairs()), proxies={"Blim": "0.2 B0"})


@pytest.mark.parametrize("keys", [{"Fmsy": "F100%"}, {"Fmsy": "Fmax"}, {"Blim": "20 B0"}, {"Blim": 0.2}])
def test_a_proxy_that_cannot_be_read_is_refused_with_an_example(keys):
    with pytest.raises(ValidationError, match="such as"):
        Proxies(**keys)
