"""An invented Stock Synthesis run, simulated in plain NumPy and printed in the model's layout.

It has two sexes and two fleets. The second discards young fish, of which half die.
"""

from dataclasses import dataclass

import numpy as np

from tests.ingest.r_files import frame

AGES, YEARS = np.arange(9), np.arange(2001, 2021)
R0, STEEPNESS, SIGMA, SPAWNING = 5000.0, 0.7, 0.5, 0.25
WEIGHT = 0.05 + 3 * (1 - np.exp(-0.3 * AGES)) ** 3
SELECTED = np.array([1 / (1 + np.exp(-2 * (AGES - 3))), np.exp(-0.3 * (AGES - 2) ** 2)])
KEPT = np.array([np.ones(9), np.clip(AGES / 3, 0, 1)])
DYING = SELECTED * (KEPT + (1 - KEPT) / 2)
CAUGHT_WEIGHT = np.array([1.2 * WEIGHT, 1.1 * WEIGHT])
BENCHMARK_SHARES = np.array([0.7, 0.3])


def _row(*parts):
    return " ".join(
        f"{x:.8g}" if isinstance(x, float) else str(x) for part in parts for x in np.ravel(part).tolist()
    )


@dataclass
class Run:
    function: int = 3
    male_m: float = 0.25
    male_selectivity: float = 1.0
    eggs: float = 1.0
    popes: bool = False
    msy_at: float | str = 1.0
    extra_parameter: str = "FracFemale_GP_1"

    def __post_init__(self):
        self.m = np.array([[0.25], [self.male_m]]) + 0 * AGES
        self.by_sex = np.array([[1], [self.male_selectivity]])
        self.output = self.eggs * WEIGHT * np.clip((AGES - 1) / 3, 0, 1)
        self.b0 = R0 * self.per_recruit(0)[0]
        random = np.random.default_rng(1)
        self.f = np.outer(np.linspace(0.1, 0.5, YEARS.size), [0.4, 0.6])
        self.numbers, self.ssb = [R0 * self.survivors(self.m)], []
        for f in self.f:
            n, z = self.numbers[-1], self.z(f)
            self.ssb.append(self.spawners(n, z))
            n[:, 0] = (
                self.recruits(self.ssb[-1]) * np.exp(SIGMA * random.standard_normal() - SIGMA**2 / 2) / 2
            )
            left = n * np.exp(-z)
            self.numbers.append(np.column_stack([[R0 / 2] * 2, left[:, :-2], left[:, -2:].sum(axis=1)]))

    def recruits(self, ssb):
        x, h = ssb / self.b0, STEEPNESS
        if self.function == 2:
            return R0 * x * np.exp(h * (1 - x))
        if self.function == 9:
            return R0 * np.minimum(x, 1) * (5 * h) ** ((np.maximum(1 - x, 0) / 0.8) ** 1.5)
        return 4 * h * R0 * x / (1 - h + (5 * h - 1) * x)

    def z(self, f):
        fishing = f @ DYING * self.by_sex
        return self.m - np.log1p(-fishing) if self.popes else self.m + fishing

    def survivors(self, z):
        n = 0.5 * np.exp(-np.cumsum(z, axis=1) + z)
        n[:, -1] /= 1 - np.exp(-z[:, -1])
        return n

    def spawners(self, n, z):
        return float((n * np.exp(-SPAWNING * z))[0] @ self.output)

    def killed(self, n, f):
        """[fleet, sex, age]"""
        z = self.z(f)
        exposed = np.exp(-self.m / 2) if self.popes else (1 - np.exp(-z)) / z
        return (f[:, None] * DYING)[:, None] * self.by_sex * n * exposed

    def per_recruit(self, level):
        f = level * BENCHMARK_SHARES
        n = self.survivors(z := self.z(f))
        return self.spawners(n, z), float((self.killed(n, f) * CAUGHT_WEIGHT[:, None]).sum())

    def point(self, level):
        """F, SSB and dead catch."""
        spr, ypr = self.per_recruit(level)
        ssb = np.linspace(1e-4, 1.001, 4000) * self.b0
        found = np.interp(spr, ssb / self.recruits(ssb), ssb, left=0)
        return level, float(found), float(found / spr * ypr)

    def points(self):
        levels = np.linspace(0, 1, 201)
        spr = np.array([self.per_recruit(level)[0] for level in levels])
        target = self.point(float(np.interp(-0.4, -spr / spr[0], levels)))
        best = max(levels.tolist(), key=lambda level: self.point(level)[2])
        best = max(
            np.linspace(best - 0.005, best + 0.005, 21).tolist(), key=lambda level: self.point(level)[2]
        )
        return {"SPR": target, "MSY": target if self.msy_at == "SPR" else self.point(best * self.msy_at)}

    def derived(self):
        rows = {"SSB_Virgin": self.b0, "Recr_Virgin": R0, "SSB_unfished": self.b0, "Recr_unfished": R0}
        for year, ssb, n in zip(YEARS, self.ssb, self.numbers, strict=False):
            rows |= {f"SSB_{year}": ssb, f"Recr_{year}": float(n[:, 0].sum())}
        for name, values in self.points().items():
            rows |= dict(zip([f"annF_{name}", f"SSB_{name}", f"Dead_Catch_{name}"], values, strict=True))
        return rows

    def report(self):
        ages, years, sexes, fleets = _row(AGES), YEARS.tolist(), (1, 2), (1, 2)
        states = [(1999, "VIRG", R0 * self.survivors(self.m))]
        states += zip([*years, 2021], ["TIME"] * len(years) + ["FORE"], self.numbers, strict=True)
        killed = [self.killed(n, f) for n, f in zip(self.numbers, self.f, strict=False)]
        parameters = {"Eggs/kg_inter_Fem_GP_1": self.eggs, self.extra_parameter: 0.5, "SR_LN(R0)": np.log(R0)}
        parameters |= {"SR_steep": STEEPNESS} | ({"SR_gamma": 1.5} if self.function == 9 else {})
        parameters |= {"SR_sigmaR": SIGMA, "SR_regime": 0.0}
        selex, names = [], ["Fleet fleet_type Fleet_name", "1 1 Lines", "2 1 Trawl"]
        for year, f in [(1998, 0.3 * BENCHMARK_SHARES), *zip(years, self.f, strict=True)]:
            selex.append(_row("Fecund NA", year, "1 1 1 x", self.output))
            rows = {"Asel2": SELECTED, "F": f[:, None] * SELECTED, "bodywt": CAUGHT_WEIGHT}
            if year == years[-1]:
                rows |= {"sel_nums": SELECTED, "dead_nums": DYING, "sel*wt": SELECTED * CAUGHT_WEIGHT}
                rows |= {"dead*wt": DYING * CAUGHT_WEIGHT, "sel*ret*wt": SELECTED * KEPT * CAUGHT_WEIGHT}
            selex += [
                _row(
                    name,
                    fleet,
                    year,
                    1,
                    sex,
                    sex,
                    "x",
                    values[fleet - 1] * (1 if name == "bodywt" else self.by_sex[sex - 1]),
                )
                for name, values in rows.items()
                for fleet in fleets
                for sex in sexes
            ]
        sections = [
            ["#V3.30.16.00;_safe", "Y DERIVED_QUANTITIES report:6", "Y NUMBERS_AT_AGE report:35"],
            [" DEFINITIONS report:1", "Season_Durations:  1", f"Spawn_timing_in_season: {SPAWNING}", *names],
            ["PARAMETERS", "Num Label Value Parm_StDev"]
            + [_row(1, name, float(value), "_") for name, value in parameters.items()],
            ["DERIVED_QUANTITIES", "SPR_report_basis: (1-SPR)/(1-SPR_40%)"]
            + ["F_report_basis: _abs_F;_with_F=sum(full_Fs)", "Label Value StdDev"]
            + [_row(name, value, value / 10) for name, value in self.derived().items()],
            ["TIME_SERIES BioSmry_age:_1", "Area Yr Era Seas dead(B):_1 dead(B):_2"]
            + [
                _row(1, year, "TIME 1", (catch * CAUGHT_WEIGHT[:, None]).sum(axis=(1, 2)))
                for year, catch in zip(years, killed, strict=True)
            ],
            ["EXPLOITATION", f"F_Method:={1 if self.popes else 3}"],
            [f"SPAWN_RECRUIT Function: {self.function} _"],
            ["AGE_SELEX", f"Factor Fleet Yr Seas Sex Morph Label {ages}", *selex],
            ["NUMBERS_AT_AGE", f"Area Bio_Pattern Sex Settlement Morph Yr Seas Beg/Mid Era {ages}"]
            + [_row("1 1", s, 1, s, year, "1 B", era, n[s - 1]) for year, era, n in states for s in sexes],
            ["CATCH_AT_AGE", f"Area Fleet Sex Type Morph Yr Seas Era {ages}"]
            + [
                _row(1, fleet, sex, "dead", sex, year, "1 TIME", catch[fleet - 1, sex - 1])
                for year, catch in zip(years, killed, strict=True)
                for fleet in fleets
                for sex in sexes
            ],
            ["Natural_Mortality Method:_0", f"Bio_Pattern Sex Settlement Seas {ages}"]
            + [_row(1, sex, "1 1", self.m[sex - 1]) for sex in sexes],
            ["MEAN_BODY_WT(Begin)", f"Morph Yr Seas {ages}"] + [_row(s, years[0], 1, WEIGHT) for s in sexes],
        ]
        return "\n\n".join("\n".join(lines) for lines in sections) + "\n\n"

    def side_files(self):
        pairs = ["1 0 1 1 Der  Std SSB_2001 _ " + _row(self.ssb[0] / 10), "2 0 2 2 Der  Std Recr_2002 _ 9"]
        pairs += ["2 1 2 1 Der  Der Recr_2002 SSB_2001 0.5"]
        draws = range(1, 31)
        files = {
            "covar.sso": ["#V3.30.16.00", "0 2", "active-i active-j all-i all-j Par?-i Par?-j", *pairs],
            "posteriors.sso": [
                "Iter SR_LN(R0) SR_steep End",
                *(f"{i} 8.5 {0.6 + i / 200} 0" for i in draws),
            ],
            "derived_posteriors.sso": ["Iter SSB_2001 SSB_unfished Last"]
            + [_row(i, np.array([self.ssb[0], self.b0]) * (0.85 + i / 100), 0) for i in draws],
            "Forecast-report.sso": ["#V3.30.16.00", "SPR_target 0.4", *["Biomass_Smry 9"] * 3],
        }
        return {name: "\n".join(lines) + "\n" for name, lines in files.items()}

    def r4ss(self):
        """As `SS_output` returns it, in a version that keeps biomass at age and not the weights."""
        sections = {part.split()[0]: part.split("\n") for part in self.report().strip().split("\n\n")}

        def columns(title, skip=1):
            header, *rows = (line.split() for line in sections[title][skip:])
            return {name: list(cells) for name, cells in zip(header, zip(*rows, strict=True), strict=True)}

        numbers = columns("NUMBERS_AT_AGE")
        biomass = {str(age): np.array(numbers[str(age)], float) * WEIGHT[age] for age in AGES}
        bases = dict(line.split() for line in sections["DERIVED_QUANTITIES"][1:3])
        titles = {"parameters": "PARAMETERS", "timeseries": "TIME_SERIES", "ageselex": "AGE_SELEX"}
        titles |= {"catage": "CATCH_AT_AGE", "Natural_Mortality": "Natural_Mortality"}
        scalars = {"SRRtype": self.function, "seasdurations": 1, "Spawn_month": 1 + 12 * SPAWNING}
        return {
            "SS_version": ["3.30.16.00"],
            **{name: np.array([value]) for name, value in (scalars | {"summary_age": 1}).items()},
            **{name: frame(columns(title)) for name, title in titles.items()},
            "derived_quants": frame(columns("DERIVED_QUANTITIES", 3)),
            "managementratiolabels": frame({"Ratio": list(bases), "Label": list(bases.values())}),
            "natage": frame(numbers),
            "batage": frame(numbers | biomass),
            "CoVar": frame({"label.i": ["Recr_2002"], "label.j": ["SSB_2001"], "corr": np.array([0.5])}),
        }

    def write(self, folder):
        (folder / "Report.sso").write_text(self.report())
        return folder
