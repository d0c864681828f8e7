"""From an invented file of each model to its reference points.

The true points are worked out here, fleet by fleet, with none of the library's equations. The fleets differ
in all that a file can tell apart, so a quantity that is pooled by the wrong F moves a point.
"""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import refpoints
from refpoints.stock import AtAge
from tests.ingest import model_files as files
from tests.ingest import stock_synthesis_runs as ss
from tests.ingest.r_files import flstock, rds

AGES, YEARS, FBAR_AGES = np.arange(1, 7), np.arange(2010, 2026), (3, 5)
M = np.array([0.5, 0.35, 0.3, 0.25, 0.2, 0.2])
MATURITY = np.array([0, 0.2, 0.6, 0.9, 1, 1])
WEIGHT = np.array([0.1, 0.5, 1.2, 2.0, 2.8, 3.8])
# [fleet, age]: a trawl that discards small fish, and a line that takes large ones and keeps nearly all.
SELECTED = np.array([[0.3, 0.7, 0.8, 0.6, 0.4, 0.3], [0.01, 0.1, 0.3, 0.6, 0.8, 0.9]])
KEPT = np.array([[0.1, 0.3, 0.5, 0.6, 0.7, 0.8], [0.8, 0.9, 1, 1, 1, 1]])
LANDINGS_WEIGHT = np.outer([0.9, 1.5], WEIGHT)
DISCARDS_WEIGHT = LANDINGS_WEIGHT / 2


@dataclass
class Truth:
    """Arrays [age] or [fleet, age]. `landed` is kg for each fish killed, and `output` a fish's SSB."""

    ages: np.ndarray
    m: np.ndarray
    output: np.ndarray
    selected: np.ndarray
    landed: np.ndarray
    f_before_spawning: np.ndarray | float = 0.25

    def year(self, fbar):
        """For one fish of each age: its survival, its SSB, and the numbers that each fleet kills."""
        first, last = np.searchsorted(self.ages, FBAR_AGES)
        f = fbar * self.selected / self.selected.sum(axis=0)[first : last + 1].mean()
        z = self.m + f.sum(axis=0)
        spawning = np.exp(-0.25 * self.m - (self.f_before_spawning * f).sum(axis=0))
        return np.exp(-z), spawning * self.output, f / z * (1 - np.exp(-z))

    def per_recruit(self, fbar):
        """SSB and landings. The plus group is followed for 300 years."""
        surviving, ssb, killed = self.year(fbar)
        age = np.minimum(np.arange(300), self.ages.size - 1)
        alive = np.cumprod([1, *surviving[age[:-1]]])
        return alive @ ssb[age], alive @ (killed * self.landed).sum(axis=0)[age]

    def points(self, ssb, recruits):
        """Ricker's curve is a straight line through log(R/S)."""
        slope, log_a = np.polyfit(ssb, np.log(recruits / ssb), 1)
        spr0 = self.per_recruit(0)[0]

        def equilibrium(f):
            spr, ypr = self.per_recruit(f)
            size = (log_a + np.log(spr)) / -slope
            return size, size / spr * ypr

        def gain(f):
            return self.per_recruit(f + 1e-6)[1] - self.per_recruit(f - 1e-6)[1]

        fcrash = brentq(lambda f: equilibrium(f)[0], 0, 5)
        fmsy = minimize_scalar(lambda f: -equilibrium(f)[1], bounds=(0, fcrash), method="bounded").x
        f40 = brentq(lambda f: self.per_recruit(f)[0] - 0.4 * spr0, 0, 5)
        estimates = {
            "SPR0": spr0,
            "F0.1": brentq(lambda f: gain(f) - 0.1 * gain(0), 0, 1),
            "F40%": f40,
            "Fmsy": fmsy,
            "Fcrash": fcrash,
            "B0": equilibrium(0)[0],
            **dict(zip(("Bmsy", "MSY"), equilibrium(fmsy), strict=True)),
        }
        bmsy = 0.4 * spr0 * recruits.mean()
        return estimates, {"Flim": f40, "Bmsy": bmsy, "Blim": 0.3 * bmsy}


def fished(kept=KEPT, f_before_spawning=(0.25, 0.25)):
    """The truth, its pairs and last SSB, and the history that a model would estimate without error."""
    early = np.array(f_before_spawning)[:, None]
    truth = Truth(AGES, M, MATURITY * WEIGHT, SELECTED, kept * LANDINGS_WEIGHT, early)
    fbar, luck = np.linspace(0.1, 0.7, YEARS.size), np.exp(0.3 * np.sin(2.0 * YEARS))
    numbers, ssb = [50_000 * np.exp(-0.3 * AGES)], []
    for f, factor in zip(fbar, luck, strict=True):
        surviving, spawning, _ = truth.year(f)
        ssb.append(numbers[-1] @ spawning)
        left = numbers[-1] * surviving
        numbers.append(np.r_[1.5 * ssb[-1] * np.exp(-ssb[-1] / 1e5) * factor, left[:-2], left[-2:].sum()])
    n, ssb = np.array(numbers[:-1]), np.array(ssb)
    f = SELECTED[:, None] * fbar[:, None] / SELECTED.sum(axis=0)[2:5].mean()
    killed, catch_weight = truth.year(1)[2], kept * LANDINGS_WEIGHT + (1 - kept) * DISCARDS_WEIGHT

    def yearly(values):
        return np.broadcast_to(values[..., None, :], (*values.shape[:-1], *n.shape)).copy()

    def mean(values, fish):
        return yearly((values * fish).sum(axis=0) / fish.sum(axis=0))

    table = AtAge(
        years=YEARS,
        ages=AGES,
        n=n,
        f=f.sum(axis=0),
        m=yearly(M),
        maturity=yearly(MATURITY),
        stock_weight=yearly(WEIGHT),
        catch_weight=mean(catch_weight, killed),
        landings_weight=mean(LANDINGS_WEIGHT, killed * kept),
        landed_fraction=mean(kept, killed),
        f_before_spawning=mean(early, killed),
        m_before_spawning=np.full_like(n, 0.25),
    )
    by_fleet = map(yearly, (catch_weight, kept, LANDINGS_WEIGHT, early))
    return truth, (ssb[:-1], n[1:, 0]), files.Fishery(table, ssb, f, *by_fleet)


def sam(write):
    truth, pairs, fishery = fished(f_before_spawning=(0.8, 0.1))
    return write(rds(files.sam(of=fishery)), "fit.rds"), truth, pairs


def flr(write):
    truth, pairs, fishery = fished(f_before_spawning=(0.8, 0.1))
    return write(rds(flstock(fishery.table)), "stock.rds"), truth, pairs


def asap(write):
    truth, pairs, fishery = fished()
    return write(files.asap(fishery), "run.rdat"), truth, pairs


def wham(write, multi_stock=False, **data):
    truth, pairs, fishery = fished(kept=np.ones_like(KEPT))
    return write(rds(files.wham(multi_stock, fishery, **data)), "fit.rds"), truth, pairs


def wham_with_seasons(write):
    """It spawns 0.15 years into its second season, which starts at 0.1."""
    seasons = {"fracyr_seasons": files.numbers(0.1, 0.9), "spawn_seasons": files.numbers(2)}
    return wham(write, True, fracyr_SSB=np.full(YEARS.size, 0.15), **seasons)


def stock_synthesis(write):
    """Half of the fish are female. The sexes are otherwise alike, and the fleets' shares of F are fixed."""
    run = ss.Run(function=2)
    landed = ss.SELECTED * ss.KEPT / ss.DYING * ss.CAUGHT_WEIGHT
    truth = Truth(ss.AGES, run.m[0], run.output / 2, run.f[0][:, None] * ss.DYING, landed, ss.SPAWNING)
    recruits = np.array([n[:, 0].sum() for n in run.numbers[:-1]])
    return write(run.report(), "Report.sso"), truth, (np.array(run.ssb), recruits)


@pytest.mark.parametrize("model", [sam, flr, asap, wham, wham_with_seasons, stock_synthesis])
def test_a_models_file_gives_the_points_of_the_stock_that_it_describes(write, model):
    path, truth, pairs = model(write)
    keys = {"fbar_ages": FBAR_AGES} if model is stock_synthesis else {}
    run = refpoints.analyse(
        refpoints.read_stock(path, **keys),
        framework="nafo",
        methods=["equilibrium"],
        recruitment={"models": ["ricker"], "draws": 20},
        proxies={"Fmsy": "F40%"},
    )
    estimated = run.estimates.query("method in ('per_recruit', 'equilibrium')")
    for table, expected in zip((estimated, run.reference_points), truth.points(*pairs), strict=True):
        found = table.set_index("name").value[list(expected)].to_dict()
        assert found == pytest.approx(expected, rel=2e-4)
