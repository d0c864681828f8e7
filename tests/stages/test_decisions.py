from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import yaml

from refpoints.report.model.context import Dossier
from refpoints.report.plotting.point_labels import label_places
from refpoints.report.sections import decisions
from refpoints.stock import AssessmentError
from tests import helpers

SHORT = {"eqsim": {"years": 60, "kept_years": 20}}
CASES = {
    "ices": {"framework": "ices", "ices": {"trigger": "Bpa"}},
    "ices with the percentile": {"framework": "ices", "ices": {"trigger": "percentile"}},
    "ices at Blim": {"framework": "ices", "recruitment": {"breakpoint": "Blim"}},
    "dfo": {"framework": "dfo"},
    "dfo at Blim": {
        "framework": "dfo",
        "methods": ["limits", "equilibrium"],
        "recruitment": {"breakpoint": "Blim"},
    },
    "nafo": {"framework": "nafo", "methods": ["limits", "equilibrium"]},
}
# A run adds values of F about its own Blim's risk points, and interpolates between them.
INTERPOLATED = {"Bmsy", "Btar", "Flower"}


@cache
def stock():
    plain = helpers.stock()
    return replace(plain, error=AssessmentError(series_covariance=0.09 * np.eye(2 * plain.series.year.size)))


@cache
def results(case):
    return helpers.results(stock(), **SHORT, **CASES[case])


def table(case):
    return results(case)["selection"].tables["decision_table"]


@pytest.mark.parametrize("case", ["ices", "dfo", "nafo"])
@pytest.mark.slow
def test_the_adopted_row_is_the_reference_points_and_the_status(case):
    selection = results(case)["selection"]
    ((_, row),) = table(case).query("adopted").iterrows()
    np.testing.assert_equal(
        {p.name: row[p.name] for p in selection.points}, {p.name: p.value for p in selection.points}
    )
    status = selection.tables["status"].iloc[0]
    assert (row.zone, row.p_below_blim) == (status.zone, status.p_below_blim)


@pytest.mark.parametrize(
    ("case", "name"),
    [
        *(("ices", name) for name in ("type 5", "type 3", "0.2 B0", "HS50")),
        ("ices with the percentile", "type 2"),
        ("ices at Blim", "type 2"),
        ("dfo", "0.4 Bmsy"),
        ("dfo", "type 2"),
        ("dfo at Blim", "0.4 Bmsy"),
        ("nafo", "0.2 B0"),
    ],
)
@pytest.mark.slow
def test_a_row_is_what_a_run_with_its_line_gives(case, name):
    rows = table(case)
    ((_, row),) = rows[rows.candidate.str.contains(name)].iterrows()
    ((block, keys),) = yaml.safe_load(row.config).items()
    with_line = CASES[case] | {block: CASES[case].get(block, {}) | keys}
    run = helpers.adopted(stock(), helpers.settings(**SHORT, **with_line))
    for point in run.points:
        loose = point.name in INTERPOLATED or "percentile" in case or (case, name) == ("dfo", "0.4 Bmsy")
        assert row[point.name] == pytest.approx(point.value, rel=5e-3 if loose else 1e-9, nan_ok=True), (
            point.name
        )
    status = run.tables["status"].iloc[0]
    # Against a fixed Blim, the error of scale does not cancel.
    same_draws = status.p_basis == results(case)["selection"].tables["status"].p_basis[0]
    assert row.zone == status.zone
    assert row.p_below_blim == pytest.approx(status.p_below_blim, abs=0 if same_draws else 0.03)


@pytest.mark.parametrize("case", ["dfo", "ices"])
def test_the_risk_never_falls_as_blim_rises(case):
    risk = table(case).p_below_blim.dropna()
    assert len(risk) > 3 and risk.is_monotonic_increasing


def test_equal_candidates_share_a_row_and_a_share_of_b0_is_that_share():
    rows = table("ices").set_index("candidate")
    assert rows.index[rows.adopted][0].startswith("auto, empirical")
    assert (np.diff(rows.Blim) > 0).all()
    # Its line gives it to six figures.
    assert rows.share_of_b0["0.2 B0"] == pytest.approx(0.2, rel=5e-6)


def test_the_decision_table_has_the_b0_of_the_reference_points():
    rows, b0 = table("ices").set_index("candidate"), results("ices")["selection"].point("B0")
    assert {*rows.unfished_ssb, *rows.B0} == {b0}
    assert rows.Blim["0.2 B0"] == pytest.approx(0.2 * b0, rel=5e-6)


def test_a_line_that_the_config_would_refuse_has_a_reason_and_no_points():
    keys = {"methods": ["limits"], "fixed": {"Blim": 41_000, "Busr": 60_000}}
    rows = helpers.selection(**keys).tables["decision_table"]
    assert list(rows.candidate[rows.adopted]) == ["adopted"]
    assert "not below the fixed Busr" in str(rows.reason.iloc[-1])
    assert np.isnan(rows.Busr.iloc[-1])


def test_rows_that_cannot_be_worked_out_do_not_make_a_fixed_point_move():
    keys = {"framework": "ices", "methods": ["limits"], "fixed": {"Blim": 41_000, "Bpa": 60_000}}
    analysis = Dossier("cod", stock(), helpers.settings(**keys), helpers.results(stock(), **keys))
    assert analysis.selection.tables["decision_table"].Bpa.isna().any()
    lead = str(decisions.blocks(analysis)[0].text)
    assert "Blim is not below the fixed Bpa" in lead
    assert "does not move Bpa" in lead


def test_biology_that_no_method_uses_costs_only_the_shares_of_b0():
    rows = helpers.selection(methods=["limits"], biology_years=[1900, 1905]).tables["decision_table"]
    assert rows.share_of_b0.isna().all()


def test_the_lines_of_config_are_in_the_appendix_and_each_row_has_its_line_on_the_figures():
    analysis = Dossier("cod", stock(), helpers.settings(**CASES["ices"]), results("ices"))
    _, body, _ = decisions.blocks(analysis)
    assert [line.ssb for line in body.ssb_lines] == list(table("ices").Blim)
    assert "{" not in "".join(str(cell) for row in body.rows for cell in row)
    assert "ices: {stock_type: 2}" in [str(row[-1]) for row in decisions.details(analysis)[0].rows]


def test_no_label_of_a_crowd_of_year_classes_covers_another_or_a_point():
    points, half = np.random.default_rng(1).lognormal(-1.5, 0.6, (90, 2)), np.array([0.06, 0.04])
    places = label_places(points, half, np.array([5.7, 3.3]))
    assert (places >= half).all()
    assert (np.abs(places[:, None] - places) < 2 * half).all(axis=2).sum() == len(points)
    assert not (np.abs(places[:, None] - points) < half).all(axis=2).any()


def test_a_rows_zone_rests_on_the_same_years_as_the_status():
    ssb, recruits = helpers.hockey_pairs()
    ssb[-3:] = 2e5, 2e5, 2e4
    result = helpers.selection(
        replace(helpers.series_only(ssb, recruits), status_years=3), methods=["limits"]
    )
    rows, status = result.tables["decision_table"], result.tables["status"].iloc[0]
    assert status.ssb == pytest.approx(1.4e5)
    assert list(rows.zone.map(str) == "critical") == list(rows.Blim > status.ssb)
