import re
from dataclasses import replace

import pytest

from refpoints.report.chapters import chapters_of
from refpoints.report.model.content import Figure, Paragraph, Table, walk
from refpoints.report.model.context import Dossier
from refpoints.report.plotting.canvas import draw_svg
from refpoints.stages.running import analyse
from refpoints.text import ENGLISH
from tests import helpers

GIVEN = {"given": {"hockey_stick": {"a": 1.5, "b": 80_000}}}


def chapter(stage="equilibrium", stock=None, **keys):
    """The analysis, and the chapter's prose, tables and figures, each of which is drawn."""
    stock, settings = stock or helpers.stock(), helpers.settings(methods=[stage], **keys)
    analysis = Dossier("cod", stock, settings, analyse(stock, settings))
    found = chapters_of(analysis)[stage]
    blocks = list(walk([*found.methods, *found.results, *found.details]))
    prose = " ".join(str(block.text) for block in blocks if isinstance(block, Paragraph))
    parts = {block.key: block for block in blocks if isinstance(block, Table | Figure)}
    assert all(key in prose for key in parts)
    assert all("<svg" in draw_svg(part.draw, ENGLISH) for part in parts.values() if isinstance(part, Figure))
    assert not re.search(r"\b(nan|inf|None)\b", prose)
    return analysis, prose, parts


@pytest.mark.slow
def test_twenty_five_scenarios_take_one_row_each_and_one_figure():
    grid = {"knife_edge_age": [1, 2, 3, 4, 5], "natural_mortality": [0.1, 0.2, 0.3, 0.5, 3]}
    analysis, _, parts = chapter(scenario_grid=grid)
    assert len(parts["table-scenario-points"].rows) == 25
    assert "Of 25 scenarios, 6 that span the range" in str(parts["figure-knife-edges"].caption)
    assert len(parts["table-equilibrium"].rows) == 3
    assert len(analysis.results["equilibrium"].warnings) <= 3


@pytest.mark.slow
def test_scenarios_that_differ_only_in_a_projection_are_not_compared():
    _, prose, parts = chapter(scenario_grid={"start_ssb": [1e4, 1e5]}, preferred_scenario="from100000")
    assert "table-scenario-points" not in parts
    assert [str(row[0]) for row in parts["table-scenarios"].rows] == ["from100000"]
    assert "Left out" in prose


def test_each_scenario_is_described_as_the_analysis_took_it():
    scenarios = {
        "random": {"natural_mortality": {"beta": [1, 9], "min": 0.2, "max": 2}},
        "by age": {"natural_mortality": [0.5] + [0.2] * 9},
        "edge": {"knife_edge_age": 4},
    }
    _, _, parts = chapter(stock=replace(helpers.stock(), series=None), scenarios=scenarios)
    random, by_age, edge = ([str(cell) for cell in row] for row in parts["table-scenarios"].rows)
    assert random[-1] == "random, taken at its mean of 0.300"
    assert by_age[-1] == "by age, between 0.2 and 0.5"
    assert edge[-3:] == ["–", "4", "as in the data"]


@pytest.mark.parametrize("series", [True, False])
@pytest.mark.slow
def test_a_given_curve_has_points_but_no_interval_or_risk_curve(series):
    stock = helpers.stock() if series else replace(helpers.stock(), series=None)
    analysis, prose, parts = chapter(stock=stock, recruitment={"models": ["ricker"], **GIVEN})
    rows = analysis.selection.select(method="equilibrium", model="hockey_stick")
    assert [row.name for row in rows if row.exists and not row.lower > 0] == [row.name for row in rows] != []
    assert "no interval and no risk curve" in prose
    assert ("figure-risk" in parts) == series


@pytest.mark.parametrize(("levels", "rows"), [({}, 9), ({"f": [4], "sigma": [1.5]}, 1)])
def test_the_masking_chapter_has_a_row_for_each_level(levels, rows):
    _, _, parts = chapter("masking", masking={"replicates": 10, **levels})
    assert len(parts["table-masking"].rows) == rows
