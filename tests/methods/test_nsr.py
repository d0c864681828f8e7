import html
import re

import numpy as np
import pytest
from scipy import signal

from refpoints.config.report import ReportSettings
from refpoints.methods.nsr import NAMES, spline_points, tabulate
from refpoints.recruitment.monotone import fit_monotone
from refpoints.recruitment.samples import Samples
from refpoints.report.build import write_report
from tests import helpers
from tests.caveats import warned

KEYS = {"methods": ["nsr"], "nsr": {"draws": 100}}
SSB = np.random.default_rng(0).permutation(np.linspace(20_000, 200_000, 40))


def ricker_stock(noise=0.0, ssb=SSB):
    return helpers.stock(pairs=(ssb, 0.8 * ssb * np.exp(-8e-6 * ssb + noise)))


def straight_stock():
    return helpers.stock(pairs=(SSB, SSB * (SSB / 1e5) ** 0.3))


def test_ricker_data_give_rickers_points_and_a_framework_can_adopt_them():
    results = helpers.quick_results(ricker_stock(), **KEYS)
    parametric = results["nsr"].tables["parametric"].set_index(["model", "name"]).value
    for name in NAMES:
        assert results["selection"].one(method="nsr", name=name).value == pytest.approx(
            parametric["ricker", name], rel=1e-3
        )
    assert results["selection"].point("Flim") == results["nsr"].one(name="Fmsy").value


@pytest.mark.slow
def test_an_fmsy_that_depends_on_the_smoothing_gives_a_warning():
    def depends(stock):
        return warned(helpers.quick_results(stock, **KEYS)["nsr"], "nsr_depends_on_smoothing")

    assert depends(helpers.stock(pairs=(SSB, 1.5 * np.minimum(SSB, 4e4))))
    assert not depends(ricker_stock())


def test_tabulated_resamples_give_the_points_of_the_splines_themselves():
    biology, cap = helpers.biology(), 2e6
    recruits = 1.5 * np.minimum(SSB, 8e4) * np.random.default_rng(0).lognormal(0, 0.6, (100, 40))
    splines = fit_monotone(Samples.of(SSB, recruits), 20)
    found = spline_points(tabulate(splines, biology, cap, 2000), biology, 500)
    f, ssb = np.linspace(0, 3, 6001), np.geomspace(100, 1e9, 20_000)
    spr, ypr, _ = biology.per_recruit(f)[0]
    for i, log_survival in enumerate(splines.log_survival(ssb)):
        equilibrium = np.interp(np.log(spr), np.maximum.accumulate(-log_survival), ssb, left=0)
        landings = np.minimum(equilibrium / spr, cap) * ypr
        assert found["MSY"][i] == pytest.approx(landings.max(), rel=0.005)
        assert found["Fmsy"][i] == pytest.approx(f[landings.argmax()], rel=0.02)


@pytest.mark.slow
def test_only_the_stationary_bootstrap_keeps_runs_and_it_widens_the_intervals():
    # Runs of residuals add to the uncertainty of a curve only where SSB also changes slowly.
    noise = signal.lfilter([0.2], [1, -0.7], np.random.default_rng(0).standard_normal(150))
    stock = ricker_stock(noise, 110_000 + 90_000 * np.sin(np.arange(150) / 10))
    result = helpers.quick_results(stock, methods=["nsr"])["nsr"]
    first_lag = result.tables["acf"].iloc[0]
    assert abs(first_lag.plain) < 0.1
    assert first_lag.stationary > 0.7 * first_lag.rho > 0.4
    fmsy = result.tables["intervals"].set_index(["name", "bootstrap"]).loc["Fmsy"]
    assert (fmsy.upper - fmsy.lower)["stationary"] > (fmsy.upper - fmsy.lower)["plain"]
    assert (result.one(name="Fmsy").lower, result.one(name="Fmsy").upper) == (
        fmsy.lower.plain,
        fmsy.upper.plain,
    )
    assert (fmsy.lower_mc_error > 0).all()
    assert warned(result, "nsr_autocorrelated")


@pytest.mark.parametrize(
    ("stock", "words"),
    [(helpers.series_only(*helpers.hockey_pairs()), "no weights"), (straight_stock(), "cap on recruitment")],
)
def test_without_msy_points_the_fit_is_still_reported(stock, words):
    result = helpers.quick_results(stock, **KEYS)["nsr"]
    assert [row.name for row in result.estimates if row.exists] == ["MSE", "df", "GCV"]
    assert all(words in str(result.one(name=name).reason) for name in NAMES)


@pytest.mark.slow
@pytest.mark.parametrize(
    "stock",
    [helpers.stock(), helpers.stock(m=3), straight_stock(), helpers.series_only(*helpers.hockey_pairs())],
)
def test_any_stock_gets_a_chapter_with_no_nan(stock, tmp_path):
    provenance = {"version": "abc", "seed": 1, "packages": {}, "inputs": {}}
    results, report = helpers.results(stock, **KEYS), ReportSettings(formats=["html"])
    write_report("cod", stock, helpers.settings(**KEYS), results, report, provenance, tmp_path)
    page = (tmp_path / "report.en.html").read_text(encoding="utf-8")
    words = html.unescape(re.sub(r"<style>.*</style>|<script.*</script>|<[^>]+>", "", page, flags=re.DOTALL))
    assert "The NSR curve" in words
    assert not re.search(r"\b(nan|inf|None)\b", words)
