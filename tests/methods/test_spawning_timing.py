import pytest

from tests import helpers


def eqsim(spawning, timing):
    keys = {"methods": ["eqsim"], "framework": "ices", "fixed": {"Blim": 60_000, "MSYBtrigger": 150_000}}
    options = {"spawning_f": timing, "f_cv": 0.4, "years": 80}
    return helpers.quick_results(helpers.stock(spawning=spawning), eqsim=options, **keys)["eqsim"]


def caveats(result):
    return [warning for warning in result.warnings if warning.code == "spawning_f_matters"]


@pytest.mark.slow
def test_the_caveat_gives_the_change_that_the_other_timing_makes():
    current, previous = eqsim(0.9, "current"), eqsim(0.9, "previous")
    ratio = previous.one(name="Fp05").value / current.one(name="Fp05").value
    assert caveats(current)[0].values["change"] == pytest.approx(ratio - 1, abs=1e-3)
    assert caveats(previous)[0].values["change"] == pytest.approx(1 / ratio - 1, abs=1e-3)


@pytest.mark.slow
def test_the_timing_changes_nothing_for_a_stock_that_spawns_before_it_is_fished():
    current, previous = eqsim(0, "current"), eqsim(0, "previous")
    assert current.tables["curves"].equals(previous.tables["curves"])
    assert not caveats(current)
