import pytest

from refpoints.pipeline import resources as demands
from refpoints.pipeline.plan import Plan
from refpoints.pipeline.request import read_request
from refpoints.pipeline.resources import demand, groups
from refpoints.registry.stages import STAGES
from tests.workflow.commands import cod_analysis


@pytest.fixture
def planned(tmp_path):
    def stock(*settings):
        plan = Plan(read_request(cod_analysis(tmp_path, *settings) / "config.yaml"))
        return plan["cod"], plan.request.stocks["cod"]

    return stock


def test_an_ordinary_stock_is_one_submission(planned):
    jobs, settings = planned()
    assert groups(jobs, settings) == dict.fromkeys(jobs.recipes.keys() - {"ingest"}, "cod-1")


def test_parts_go_alone_between_two_groups(planned):
    assert groups(*planned("methods: [eqsim]", "recruitment: {draws: 4000}", "eqsim: {jobs: 2}")) == {
        **dict.fromkeys(["recruitment", "limits"], "cod-1"),
        **dict.fromkeys(["eqsim", "decisions", "productivity", "selection", "report"], "cod-2"),
    }


@pytest.mark.parametrize("long", ["recruitment", "limits", "equilibrium", "eqsim", "selection"])
def test_no_path_leaves_a_group_and_comes_back(planned, monkeypatch, long):
    jobs, settings = planned("methods: [limits, equilibrium, eqsim, steepness]")
    monkeypatch.setattr(demands, "_size", lambda stage, settings: 9 if stage == long else 1)
    found = groups(jobs, settings)

    def before(stage):
        return {earlier for need in jobs.recipes[stage].upstream for earlier in (need, *before(need))}

    assert long not in found
    earlier = {found[stage] for stage in before(long) - {"ingest"}}
    assert not earlier & {group for stage, group in found.items() if long in before(stage)}


def test_a_demand_follows_the_settings_and_grows_with_each_attempt(planned):
    small = planned("methods: [eqsim]")[1]
    large = planned("methods: [eqsim]", "recruitment: {draws: 50000}")[1]
    usual, first, second = demand("eqsim", small), demand("eqsim", large), demand("eqsim", large, 2)
    assert usual.threads == 1 < first.threads < second.threads <= STAGES["eqsim"].threads
    assert usual.mem_mb < first.mem_mb == second.mem_mb / 2
    assert usual.runtime < first.runtime == second.runtime / 4


def test_a_part_of_a_split_eqsim_asks_for_less_time(planned):
    whole, split = (planned("recruitment: {draws: 100000}", f"eqsim: {{jobs: {n}}}")[1] for n in (1, 20))
    assert demand("eqsim-part1", split).runtime < demand("eqsim", whole).runtime / 4
