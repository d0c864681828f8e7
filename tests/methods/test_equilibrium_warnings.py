from refpoints.methods.equilibrium.warnings import overfishing_warnings
from refpoints.tables import Estimate
from tests import helpers
from tests.caveats import warned


def rows(scenario, f01, fmax, fmsy, fcrash):
    return [
        Estimate("per_recruit", "F0.1", f01, scenario=scenario),
        Estimate("per_recruit", "Fmax", fmax, scenario=scenario),
        Estimate("equilibrium", "Fmsy", fmsy, scenario=scenario, model="ricker"),
        Estimate("equilibrium", "Fcrash", fcrash, scenario=scenario, model="ricker"),
    ]


def test_an_fmsy_that_is_fmax_gives_no_warning():
    assert list(overfishing_warnings(rows("base", 0.2, 0.3, 0.29999, 1.0))) == []


def test_many_scenarios_share_two_warnings_that_give_the_worst_case():
    many = [row for i in range(20) for row in rows(f"s{i}", 0.2, 0.4, 0.3, 1.0)]
    crash, fmsy = overfishing_warnings(many + rows("poor", 0.2, 0.9, 0.15, 0.8))
    assert (crash.code, fmsy.code) == ("per_recruit_collapse", "per_recruit_above_fmsy")
    crash, fmsy = str(crash), str(fmsy)
    assert "Fmax exceeds Fcrash in 1 of 21 scenarios (at worst 0.900 against 0.800" in crash
    assert "F0.1" not in crash
    assert "Fmax exceeds Fmsy in 21 of 21" in fmsy
    assert "F0.1 exceeds Fmsy in 1 of 21 scenarios (at worst 0.200 against 0.150" in fmsy


def test_the_cap_is_named_only_where_it_sets_a_percentile():
    def capped(pairs):
        results = helpers.quick_results(
            helpers.stock(pairs), methods=["equilibrium"], recruitment={"models": ["beverton_holt"], "cap": 2}
        )
        return warned(results["equilibrium"], "equilibrium_capped")

    assert capped(helpers.hockey_pairs(b=190_000, sigma=0.6))
    assert not capped(helpers.hockey_pairs(b=40_000, sigma=0.1))
