from unittest.mock import Mock

import pandas as pd
import pytest
import yaml

from refpoints.cli.check import check_stocks
from refpoints.cli.draft import MUST_SUPPLY
from refpoints.cli.init import start_analysis
from refpoints.config.load import load_config
from refpoints.errors import InputError
from refpoints.ingest.parsing import tidy
from refpoints.ingest.readers.models import catalogue
from refpoints.registry.populations import POPULATIONS, Ability, Kind
from tests import helpers
from tests.ingest.r_files import flstock, quant, workspace
from tests.workflow.commands import ROOT

COD = ROOT / "resources/north_sea_cod/cod.sen"


def draft(tmp_path, data, framework=None):
    start_analysis(tmp_path / "new analysis", None, data, framework)
    return tmp_path / "new analysis/config.yaml"


def test_complete_data_give_a_config_that_works_as_it_is(tmp_path):
    config = draft(tmp_path, COD)
    assert MUST_SUPPLY not in config.read_text()
    check_stocks(config, ["cod"])


def test_every_offered_choice_can_be_set(tmp_path):
    config = draft(tmp_path, COD)
    head, choices = config.read_text().split("# Your choices:")
    config.write_text(head + choices.replace("    # ", "    "))
    check_stocks(config, [])
    assert load_config(config).stocks["cod"].name == "My stock"


@pytest.mark.parametrize("data", [COD, None])
@pytest.mark.parametrize(("given", "chosen"), [(None, "dfo"), ("ICES", "ices")])
def test_the_framework_is_always_written_and_said(tmp_path, capsys, data, given, chosen):
    config = draft(tmp_path, data, given)
    assert [stock["framework"] for stock in yaml.safe_load(config.read_bytes())["stocks"].values()] == [
        chosen
    ]
    assert f"The framework is {chosen}" in capsys.readouterr().out


def test_an_unknown_framework_is_refused_before_the_data_are_read(tmp_path):
    with pytest.raises(InputError, match="Did you mean `ices`"):
        draft(tmp_path, tmp_path / "missing.csv", "icse")


def test_the_draft_adds_the_forecast_and_rebuilding_to_the_frameworks_own_methods(tmp_path):
    chosen = load_config(draft(tmp_path, COD, "nafo")).stocks["cod"].chosen_methods()
    assert chosen == [*helpers.settings(framework="nafo").chosen_methods(), "catch_options", "rebuilding"]


def test_the_draft_offers_the_frameworks_own_limit_and_years(tmp_path):
    text = draft(tmp_path, COD, "us_new_england").read_text()
    assert "# fixed: {MSST: " in text
    assert "# biology_years: 5 " in text


def series_file(path, stocks):
    ssb, recruits = helpers.hockey_pairs(n=12)
    one = pd.DataFrame({"year": range(2000, 2012), "ssb": ssb, "recruits": recruits})
    pd.concat([one.assign(stock=name) for name in stocks]).to_csv(path, index=False)
    return path


def test_a_kind_of_population_is_drafted_the_methods_that_it_can_serve(tmp_path, monkeypatch):
    data = series_file(tmp_path / "cod.csv", ["cod"])
    assert "catch_options" not in draft(tmp_path / "series", data).read_text()
    monkeypatch.setitem(POPULATIONS, "series", Kind(lambda stock: True, (Ability.POINTS, Ability.PROJECTION)))
    assert "[usual, catch_options, rebuilding]" in draft(tmp_path / "projectable", data).read_text()


def test_the_usual_methods_in_a_list_give_way_to_the_data_as_they_do_by_default():
    series = helpers.series_only(*helpers.hockey_pairs(n=12))
    unset, usual = (
        helpers.adopted(series, helpers.settings(methods=methods)) for methods in (None, ["usual"])
    )
    assert usual.warnings == unset.warnings
    with pytest.raises(InputError, match="`eqsim` cannot run"):
        helpers.adopted(series, helpers.settings(methods=["usual", "eqsim"]))


@pytest.mark.parametrize("name", ["all.csv", "all.RData"])
def test_a_file_is_parsed_once_for_all_its_stocks_and_each_is_announced(tmp_path, monkeypatch, capsys, name):
    data, stocks = tmp_path / name, ["cod", "sole", "hake"]
    if name == "all.csv":
        series_file(data, stocks)
        module, step = tidy, "read_lines"
    else:
        data.write_bytes(workspace(stocks=dict.fromkeys(stocks, flstock(helpers.at_age()))))
        module, step = catalogue, "catalogue"
    monkeypatch.setattr(module, step, counted := Mock(wraps=getattr(module, step)))
    assert list(load_config(draft(tmp_path, data)).stocks) == stocks
    assert counted.call_count == 1
    assert "2 of 3, sole: read" in capsys.readouterr().out


def test_all_that_is_missing_is_marked_and_nothing_is_guessed(tmp_path):
    data = tmp_path / "morue: #1 é.csv"
    pd.read_csv(ROOT / "resources/southern_gulf_cod/1990-95.csv").drop(columns="m").to_csv(data, index=False)
    config = draft(tmp_path, data)
    text = config.read_text()
    assert text.count(MUST_SUPPLY) == 2
    with pytest.raises(InputError):
        check_stocks(config, [])
    config.write_text(
        text.replace("# fbar_ages: [FIRST, LAST]", "fbar_ages: [7, 12]").replace(
            "# natural_mortality: M", "natural_mortality: 0.2"
        )
    )
    check_stocks(config, [])


def test_a_list_of_stocks_gives_an_entry_for_each_that_can_be_read(tmp_path):
    table = helpers.at_age()
    stocks = {
        "cod 4": flstock(table),
        "COD_4": flstock(table),
        "bad": flstock(table, harvest=quant(table.f, table, "hr")),
    }
    (tmp_path / "all.RData").write_bytes(workspace(stocks=stocks))
    config = draft(tmp_path, tmp_path / "all.RData")
    assert [stock.data.object for stock in load_config(config).stocks.values()] == ["cod 4", "COD_4"]
    assert '"bad" cannot be read' in config.read_text()


def test_data_that_cannot_be_read_leave_no_folder(tmp_path):
    (tmp_path / "notes.pdf").write_bytes(b"%PDF-1.4")
    with pytest.raises(InputError):
        draft(tmp_path, tmp_path / "notes.pdf")
    assert not (tmp_path / "new analysis").exists()
