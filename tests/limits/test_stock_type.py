import numpy as np
import pytest

from tests import helpers
from tests.caveats import warned

SSB = np.random.default_rng(0).permutation(np.linspace(20_000, 200_000, 40))
NOISE = np.exp(0.2 * np.sin(7 * np.arange(40)))
BOOMS = np.where(np.arange(40) % 10 == 3, 20, 1)
PAIRS = {
    1: (SSB, 1e4 * NOISE * BOOMS),
    2: (SSB, np.minimum(SSB, 80_000) * NOISE),
    3: (SSB, SSB * (SSB / 1e5) ** 0.2 * NOISE),
    4: (SSB, 1e5 * np.exp(-SSB / 1e5) * NOISE),
    5: (SSB, 1e4 * NOISE),
    6: (1e5 + SSB / 4, 1e4 * NOISE),
}


def results(kind, **keys):
    return helpers.quick_results(
        helpers.series_only(*PAIRS[kind]), framework="ices", methods=["limits"], **keys
    )


@pytest.mark.parametrize(
    ("kind", "blim"),
    [
        (1, pytest.approx(SSB[BOOMS > 1].min())),
        (2, pytest.approx(80_000, rel=0.15)),
        (3, 200_000),
        (4, pytest.approx(np.nan, nan_ok=True)),
        (5, 20_000),
        (6, pytest.approx(np.nan, nan_ok=True)),
    ],
)
@pytest.mark.slow
def test_each_type_is_recognised_and_gives_its_blim(kind, blim):
    stages = results(kind, ices={"blim": "by_type"})
    assert stages["limits"].tables["stock_type"].suggested[0] == kind
    assert stages["selection"].point("Blim") == blim


def test_the_analysts_type_and_sigma_set_blim_and_bpa():
    selection = results(2, ices={"stock_type": 5, "sigma": 0.3})["selection"]
    assert selection.point("Blim") == 20_000
    assert selection.point("Bpa") == selection.point("MSYBtrigger") == pytest.approx(32_761, abs=1)
    assert warned(selection, "stock_type_overridden", type=2)


def test_the_empirical_blim_is_the_mean_of_the_three_lowest_ssbs_with_good_recruitment():
    stock = helpers.series_only([10, 20, 30, 40, 50, 60, 70, 80], [1, 9, 2, 8, 3, 4, 7, 6])
    selection = helpers.quick_selection(
        stock, framework="ices", methods=["limits"], ices={"blim": "empirical"}
    )
    assert selection.point("Blim") == pytest.approx((20 + 40 + 70) / 3)


def test_a_breakpoint_that_the_analyst_rejected_is_not_blim():
    stages = results(2, ices={"blim": "by_type"}, credibility={"reject": {"HS50": "a regime shift"}})
    assert np.isnan(stages["selection"].point("Blim"))
