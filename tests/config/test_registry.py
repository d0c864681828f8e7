import re
import subprocess
import sys
from dataclasses import replace
from pkgutil import resolve_name

import pytest

from refpoints.measures import PER_YEAR, SSB, unit_in
from refpoints.registry.frameworks import FRAMEWORKS, LIMITS, POINTS, Role
from refpoints.report.locale.audit import templates
from tests import helpers


def test_the_records_import_none_of_the_code_that_they_name():
    modules = ", ".join(f"refpoints.registry.{name}" for name in ("curves", "frameworks", "stages"))
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "refpoints.advice", "refpoints.report", "refpoints.kernel"} & set(loaded.split())


@pytest.mark.parametrize("name", FRAMEWORKS)
def test_a_framework_adopts_the_points_that_its_record_declares(name):
    record, points = FRAMEWORKS[name], helpers.selection(framework=name, methods=[]).points
    declared = {name: unit_in(point.unit, "t") for name, point in record.points.items()}
    assert {point.name: point.unit for point in points} == declared
    assert callable(resolve_name(record.chapter))


@pytest.mark.parametrize("record", FRAMEWORKS.values(), ids=FRAMEWORKS)
def test_each_main_role_is_played_by_one_point_of_the_right_unit(record):
    units = dict.fromkeys((Role.LIMIT, Role.TRIGGER, Role.TARGET_BIOMASS), SSB)
    for role, unit in (units | dict.fromkeys((Role.LIMIT_F, Role.TARGET_F), PER_YEAR)).items():
        assert [record.points[name].unit for name in record.names(role)] == [unit]
    assert {word for order in record.order for word in order.split()} <= {*record.points, "<", "<="}
    assert set(record.compared_with) <= FRAMEWORKS.keys()


@pytest.mark.parametrize("record", FRAMEWORKS.values(), ids=FRAMEWORKS)
def test_a_name_has_one_unit_and_is_a_limit_in_all_frameworks_or_none(record):
    for name, point in record.points.items():
        assert point.unit == POINTS[name].unit
        assert (name in LIMITS) == (name == record.limit)


@pytest.mark.parametrize("name", FRAMEWORKS)
def test_a_proxy_sets_the_limit_of_every_framework(name):
    results = [
        helpers.selection(framework=name, methods=[], proxies={"Blim": f"{share} B0"}) for share in (0.1, 0.2)
    ]
    low, high = (result.point(FRAMEWORKS[name].limit) for result in results)
    assert high == pytest.approx(2 * low)


@pytest.mark.parametrize("name", FRAMEWORKS)
def test_every_declared_point_but_b0_can_be_fixed(name):
    record = FRAMEWORKS[name]
    fixed = {name: 1e4 if point.unit == SSB else 0.2 for name, point in record.points.items() if name != "B0"}
    adopted = helpers.selection(framework=name, methods=[], fixed=fixed)
    assert {name: adopted.point(name) for name in fixed} == fixed


def test_a_stock_pays_only_for_the_simulations_of_the_frameworks_that_it_is_compared_with(monkeypatch):
    keys = {"framework": "dfo", "methods": ["limits", "eqsim"], "recruitment": {"draws": 20}}
    beside = helpers.quick_results(**keys)
    monkeypatch.setitem(FRAMEWORKS, "dfo", replace(FRAMEWORKS["dfo"], compared_with=()))
    alone = helpers.quick_results(**keys)
    assert beside["eqsim"].tables["as_ices"].value.notna().any()
    assert "as_ices" not in alone["eqsim"].tables
    assert set(alone["selection"].tables["frameworks"].framework) == {"dfo"}
    assert [p.value for p in alone["selection"].points] == [p.value for p in beside["selection"].points]


def test_no_sentence_outside_the_frameworks_calls_a_limit_by_one_frameworks_name():
    """ICES's stock types and its point F50_Blim are its own, wherever they are described."""
    named = {
        str(path): template
        for template, path in templates().items()
        if re.search(r"\b[BF]lim\b", template) and not template.startswith("F50 with")
    }
    own = rf"frameworks.(py|{'|'.join(FRAMEWORKS)})|stock_type"
    assert {path: template for path, template in named.items() if not re.search(own, path)} == {}
