from dataclasses import replace

import pytest

from refpoints.advice.comparison import comparison_tables
from refpoints.advice.msy import Findings
from refpoints.report.model.context import Dossier
from refpoints.report.sections.comparison import disagreement
from refpoints.tables import Estimate, Result
from tests import helpers


@pytest.mark.slow
@pytest.mark.parametrize("other", ["ices", "nafo"])
def test_another_framework_gets_the_points_it_would_adopt_with_nothing_fixed(other):
    methods = ["limits", "equilibrium", "eqsim"]
    table = helpers.selection(methods=methods, fixed={"Blim": 12_345}).tables["frameworks"]
    own = helpers.selection(methods=methods, framework=other)
    rows = table[table.framework == other]
    assert rows.value.tolist() == pytest.approx([point.value for point in own.points])
    assert table[table.adopted].set_index("name").value["Blim"] == 12_345


def test_only_the_adopted_scenario_is_compared():
    scenarios = {"low": {"natural_mortality": 0.15}, "high": {"natural_mortality": 0.3}}
    result = helpers.selection(methods=["equilibrium"], scenarios=scenarios, preferred_scenario="high")
    table = result.tables["comparison"]
    assert table.scenario.tolist() == ["high"] * 3
    assert table.Bmsy.tolist() == [row.value for row in result.select(scenario="high", name="Bmsy")]


@pytest.mark.parametrize(
    ("fmsy", "credible", "wide"), [(0.4, True, False), (0.5, True, True), (0.5, False, False)]
)
def test_the_abstract_reports_more_than_a_twofold_spread_of_credible_estimates(fmsy, credible, wide):
    rows = [Estimate("nsr", "Fmsy", 0.2, credible=True), Estimate("plotmsy", "Fmsy", fmsy, credible=credible)]
    rows += [replace(row, name="Bmsy", value=1e5) for row in rows]
    stock, settings, stages = helpers.stock(), helpers.settings(methods=[]), helpers.results(methods=[])
    tables = comparison_tables(Findings(stock, settings, stages, Result(rows)), [])
    sentence = disagreement(
        Dossier("cod", stock, settings, {"selection": replace(stages["selection"], tables=tables)})
    )
    assert ("Fmsy runs from 0.20 to 0.50" in str(sentence)) if wide else sentence is None
