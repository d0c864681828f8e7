"""Small stocks whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd

from refpoints.config import StockSettings
from refpoints.recruitment.curves import Curves
from refpoints.registry.populations import kind_of
from refpoints.registry.stages import STAGES, Tier, stages_of
from refpoints.stages.running import analyse, run_stage
from refpoints.stock import AtAge, Group, Series, Stock
from refpoints.stock.biology import select_biology
from refpoints.tables import Result
from refpoints.text import Text


def settings(**keys):
    recruitment = {"draws": 100} | keys.pop("recruitment", {})
    return StockSettings.model_validate({"data": "unused.csv", "recruitment": recruitment, **keys})


def series(ssb, recruits, lag=0, first_year=1980):
    """`ssb` and `recruits` are paired; the recruits are put `lag` years later."""
    ssb, recruits = np.asarray(ssb, float), np.asarray(recruits, float)
    size = ssb.size + lag
    return Series(
        year=first_year + np.arange(size),
        ssb=np.concatenate([ssb, np.full(lag, ssb[-1])]),
        recruits=np.concatenate([np.full(lag, recruits[0]), recruits]),
        fbar=np.full(size, 0.4),
        catch=np.full(size, 33_000.0),
        landings=np.full(size, 30_000.0),
        lag=lag,
    )


def hockey_pairs(n=40, sigma=0.3, seed=1, a=1.5, b=80_000):
    random = np.random.default_rng(seed)
    ssb = random.permutation(np.linspace(15_000, 220_000, n))
    return ssb, a * np.minimum(ssb, b) * np.exp(sigma * random.standard_normal(n))


def at_age(first_age=1, ages=10, years=10, m=0.2, spawning=0.0, noise=0.1, growth=0.25, discards=True):
    """A cod-like table, with year-to-year `noise` in weights, M and selectivity."""
    random = np.random.default_rng(2)
    step = np.arange(ages)

    def yearly(values, noise=noise):
        return values * np.exp(noise * random.standard_normal((years, ages)))

    weight = yearly(6 * (1 - np.exp(-growth * (step + 1))) ** 3)
    return AtAge(
        years=2010 + np.arange(years),
        ages=first_age + step,
        n=yearly(100_000 * np.exp(-0.5 * step)),
        f=yearly(0.4 / (1 + np.exp(-2 * (step - 2)))),
        m=yearly(np.full(ages, m)),
        maturity=yearly(np.clip((step - 1) / 3, 0, 1), 0),
        stock_weight=weight,
        catch_weight=1.1 * weight,
        landings_weight=(1.2 if discards else 1.1) * weight,
        landed_fraction=yearly(np.clip(step / 3, 0, 0.9) if discards else np.ones(ages), 0),
        f_before_spawning=yearly(np.full(ages, spawning), 0),
        m_before_spawning=yearly(np.full(ages, spawning), 0),
    )


def end_to_end(females, males, share):
    """Two tables as the groups of one stock, with this `share` of females among the recruits."""
    columns = {
        name: np.concatenate([values, getattr(males, name)], axis=-1)
        for name, values in vars(females).items()
        if isinstance(values, np.ndarray) and name != "years"
    }
    columns["n"] = np.hstack([share * females.n, (1 - share) * males.n])
    return replace(
        females, groups=(Group(Text("females"), share), Group(Text("males"), 1 - share)), **columns
    )


def stock(pairs=None, plus_group=True, fbar_weighting="equal", males=None, **table):
    """A whole stock. `table` goes to `at_age`, and any `males` differ from it by those keys."""
    data = at_age(**table)
    if males is not None:
        data = end_to_end(data, at_age(**table | males), 0.6)
    age = int(data.ages[0])
    return Stock(
        series=series(*(pairs or hockey_pairs()), lag=age),
        at_age=data,
        recruitment_age=age,
        fbar_ages=(age + 2, age + 4),
        fbar_weighting=fbar_weighting,
        plus_group=plus_group,
    )


def series_only(ssb, recruits):
    return Stock(series=series(ssb, recruits))


def biology(**keys):
    return select_biology(stock(**keys), settings())


def curves(*rows, sigma=0.0, rho=0.0, cap=np.nan, copies=1):
    """From rows of (model, a, b)."""
    table = pd.DataFrame(list(rows) * copies, columns=["model", "a", "b"])
    return Curves.from_table(table.assign(c=np.nan, sigma=sigma, rho=rho, cap=cap))


def with_at_age(the_stock, **columns):
    return replace(the_stock, at_age=replace(the_stock.at_age, **columns))


def results(the_stock=None, **keys):
    """The results of all stages."""
    return analyse(the_stock or stock(), settings(**keys))


def selection(the_stock=None, **keys):
    return results(the_stock, **keys)["selection"]


def unchecked(the_stock, the_settings):
    """The results without the decision table and the test for a shift, which are slow and move no point."""
    found, the_settings = {}, the_settings.for_population(kind_of(the_stock))
    for name in stages_of(the_settings):
        upstream = {need: found[need] for need in STAGES[name].needs(the_settings)}
        is_check = STAGES[name].tier == Tier.CHECK
        found[name] = Result() if is_check else run_stage(name, the_stock, the_settings, upstream)
    return found


def adopted(the_stock, the_settings):
    return unchecked(the_stock, the_settings)["selection"]


def quick_results(the_stock=None, **keys):
    return unchecked(the_stock or stock(), settings(**keys))


def quick_selection(the_stock=None, **keys):
    return quick_results(the_stock, **keys)["selection"]
