"""One small stock, fished by two fleets, as each model would save it."""

from dataclasses import dataclass, replace

import numpy as np

from refpoints.stock import AtAge
from tests import helpers
from tests.ingest.r_files import R

TABLE = helpers.at_age(ages=6, years=8, spawning=0.25)
YEARS, AGES = TABLE.f.shape
SHARES = np.array([0.25, 0.75])
FLEET_F = SHARES[:, None, None] * TABLE.f
# Their mean by F is the table's.
FLEET_WEIGHTS = np.array([0.7, 1.1])[:, None, None] * TABLE.catch_weight
SD = np.linspace(0.1, 0.2, YEARS)


def ssb_of(table):
    return (table.n * np.exp(-0.25 * (table.f + table.m)) * table.maturity * table.stock_weight).sum(axis=1)


SSB = ssb_of(TABLE)


@dataclass(frozen=True)
class Fishery:
    """A `table` of ages 1 to 6 with its `ssb`, and its two fleets as arrays [fleet, year, age]."""

    table: AtAge
    ssb: np.ndarray
    f: np.ndarray
    catch_weight: np.ndarray
    landed_fraction: np.ndarray
    landings_weight: np.ndarray
    f_before_spawning: np.ndarray

    @property
    def sd(self):
        return np.linspace(SD[0], SD[-1], self.ssb.size)


USUAL = Fishery(
    TABLE, SSB, FLEET_F, FLEET_WEIGHTS, TABLE.landed_fraction, TABLE.landings_weight, TABLE.f_before_spawning
)


def first_years(count, table=TABLE):
    return replace(table, **{k: x[:count] for k, x in vars(table).items() if k != "ages" and x is not None})


def array(values, *dimnames):
    values = np.asarray(values, dtype=float)
    labels = {"dimnames": dimnames} if dimnames else {}
    return R(values.ravel(order="F"), {"dim": np.array(values.shape), **labels})


def numbers(*values):
    return np.array(values, dtype=float)


def named(**runs):
    names = [name for name, values in runs.items() for _ in values]
    return R(np.concatenate(list(runs.values())), {"names": names})


def sam(years=None, last_catch=None, conf=None, estimates=None, unit=1, of=USUAL):
    """A survey lies between the two fleets, and each fleet has one F state for each age."""
    years = years or of.ssb.size
    table = first_years(years, of.table)

    def by_fleet(values):
        return array(np.broadcast_to(values, of.f.shape)[:, :last_catch].transpose(1, 2, 0))

    seen = [(year, 1, 1) for year in table.years[:last_catch]] + [(table.years[-1], 2, 1)]
    data = {
        "years": table.years,
        "fleetTypes": numbers(0, 2, 0),
        "aux": array(seen, [], ["year", "fleet", "age"]),
        "logobs": np.ones(len(seen)),
        "natMor": array(table.m),
        "propMat": array(table.maturity),
        "stockMeanWeight": array(table.stock_weight),
        "propM": array(table.m_before_spawning),
        "propF": by_fleet(of.f_before_spawning),
        "catchMeanWeight": by_fleet(of.catch_weight),
        "landMeanWeight": by_fleet(of.landings_weight),
        "landFrac": by_fleet(of.landed_fraction),
    }
    states = [np.arange(AGES), np.full(AGES, -1), AGES + np.arange(AGES)]
    log_f = np.log(np.hstack(of.f[:, :years]).T)
    return {
        "data": data,
        "conf": {
            "minAge": numbers(1),
            "fbarRange": numbers(3, 5),
            "keyLogFsta": array(states),
            **(conf or {}),
        },
        "pl": {"logN": array(np.log(unit * table.n.T)), "logF": array(log_f), **(estimates or {})},
        "sdrep": {
            "value": named(
                logR=np.log(table.n[:, 0]), logssb=np.log(unit * of.ssb[:years]), logfbar=np.zeros(years)
            ),
            "sd": np.concatenate([k * of.sd[:years] for k in (2, 1, 3)]),
            "covY": array(0.04 * np.eye(3 * AGES)),
            "covSRpairs": array(np.diag(np.r_[of.sd[:years], 2 * of.sd[:years]] ** 2)),
        },
    }


def ccam(key="keySel", early_f=0.25):
    """Its SSB allows for `early_f` of the F before spawning, whatever its `propF` says."""
    selectivity, level = np.array([0.2, 0.5, 0.8, 1, 1, 1]), np.linspace(0.2, 0.5, YEARS)
    f, fit = np.outer(level, selectivity), sam()
    tables = {"propF": TABLE.f_before_spawning, "landFrac": np.ones_like(f)}
    tables |= dict.fromkeys(["catchMeanWeight", "landMeanWeight"], TABLE.catch_weight)
    data = {name: array(values) for name, values in tables.items()} | {
        "fleetTypes": numbers(3, 6),
        "aux": array([(year + 1, 2, 1) for year in range(YEARS)], [], ["year", "fleet", "age"]),
        "logobs": array(np.tile([1, np.nan], (YEARS, 1))),
    }
    ssb = (TABLE.n * np.exp(-early_f * f - 0.25 * TABLE.m) * TABLE.maturity * TABLE.stock_weight).sum(axis=1)
    last = {"lastLogN": np.log(TABLE.n[-1]), "lastLogF": np.log(f[-1]), "par.logitSel": np.zeros(3)}
    return f, {
        "data": fit["data"] | data,
        "conf": {
            "minAge": numbers(1),
            "fbarRange": numbers(3, 5),
            key: array(np.tile([0, 1, 2, 3, 3, 3], (YEARS if key == "keySel" else 2, 1))),
        },
        "pl": {
            "logN": fit["pl"]["logN"],
            "logFy": np.log(level),
            "logitSel": np.log(selectivity[:3] / (1 - selectivity[:3])),
        },
        "sdrep": {
            "value": named(logssb=np.log(ssb), **last),
            "sd": np.full(YEARS + 15, 0.1),
            "estY": named(**last),
            "covY": array(0.04 * np.eye(15)),
        },
    }


def wham(multi_stock, of=USUAL, **data):
    """With one projected year, which repeats the last."""
    years = of.ssb.size

    def projected(values):
        return np.concatenate([values, values[..., -1:, :]], axis=-2)

    def table(values, leading):
        return array(projected(values)[(None,) * leading * multi_stock])

    f, logs = projected(of.f), np.zeros(years + 1)
    value = named(log_FAA_tot=np.tile(logs, AGES), log_SSB=logs, log_NAA_rep=np.tile(logs, AGES))
    sd = np.r_[np.tile(logs + 0.3, AGES), of.sd, 9, np.repeat(np.arange(1, AGES + 1) / 10, years + 1)]
    inputs = {
        "waa": array([*of.catch_weight[::-1], of.table.stock_weight]),
        "waa_pointer_fleets": numbers(2, 1),
        "waa_pointer_ssb": numbers(3),
        "mature": table(of.table.maturity, 1),
        "fracyr_SSB": np.full(years, 0.25),
        "Fbar_ages": numbers(3, 4, 5),
        "agg_catch": array(np.full((years, 2), np.nan)),
        "avg_years_ind": numbers(0, 1),
        "which_F_age_static": numbers(4),
        "percentSPR": numbers(40),
        "XSPR_R_opt": numbers(2),
        "XSPR_R_avg_yrs": numbers(0, 1, 2),
    }
    report = {
        "NAA": table(of.table.n, 2),
        "MAA": table(of.table.m, 2),
        "FAA": array(f if multi_stock else f.transpose(1, 0, 2)),
        "SSB": np.r_[of.ssb, 1],
        **{f"log_{key}_static": np.log(numbers(0.3)) for key in ("FXSPR", "SSB_FXSPR", "Y_FXSPR")},
    }
    errors = {"value": value, "sd": sd, "cov": array(np.diag(sd**2))}
    return {"years": of.table.years, "input": {"data": inputs | data}, "rep": report, "sdrep": errors}


def source(value):
    """As R source text."""
    if isinstance(value, dict):
        return "list(" + ",\n".join(f"{name} = {source(part)}" for name, part in value.items()) + ")"
    if isinstance(value, str):
        return f'"{value}"'
    values = np.atleast_1d(value)
    listed = ", ".join(map(repr, values.ravel(order="F").tolist()))
    return f"structure(c({listed}), .Dim = c({', '.join(map(str, values.shape))}))"


def asap(of=USUAL, **options):
    table, unknown = of.table, np.full((1, of.ssb.size), np.nan)
    results = {
        "info": {"program": "ASAP3"},
        "parms": {"styr": 2010},
        "options": {"frac.yr.spawn": 0.25, "Freport.agemin": 3, "Freport.agemax": 5, **options},
        "WAA.mats": {
            "WAA.ssb": table.stock_weight,
            "WAA.catch.all": table.landings_weight,
            "WAA.discard.all": table.landings_weight / 2,
            **{f"WAA.catch.fleet{i}": table.landings_weight for i in (1, 2)},
            **{f"WAA.discard.fleet{i}": table.landings_weight / 2 for i in (1, 2)},
        },
        **{"N.age": table.n, "F.age": table.f, "M.age": table.m, "maturity": table.maturity},
        "SSB": of.ssb,
        "fecundity": table.maturity * table.stock_weight,
        "fleet.FAA": {
            f"FAA.{kind}.fleet{i}": f
            for kind, share in (("directed", of.landed_fraction), ("discarded", 1 - of.landed_fraction))
            for i, f in enumerate(of.f * share, 1)
        },
        **{"catch.obs": unknown, "discard.obs": unknown},
        "Fref": {"F40": 0.3, "Fmax": 40},
        "SR.parms": {"SR.steepness": 0.6, "SR.R0": 1e5, "SR.S0": 4e5},
    }
    return "### Written with ADMB2R\n" + source(results)


def correlations(ssb=SSB):
    """A .cor in which every pair has a correlation of a half."""
    rows = [("log_q", -1.0, 0.1)]
    rows += [("SSB", x, x * sd) for x, sd in zip(ssb, SD, strict=True)]
    rows += [("recruits", x, x * 0.3) for x in TABLE.n[:, 0]]
    lines = (
        f" {i + 1} {name} {x:.6e} {sd:.6e} {'0.5000 ' * i}1.0000" for i, (name, x, sd) in enumerate(rows)
    )
    return (
        " The logarithm of the determinant of the hessian = 1\n"
        f" index name value std dev {' '.join(str(i + 1) for i in range(len(rows)))}\n"
        + "\n".join(lines)
        + "\n"
    )
