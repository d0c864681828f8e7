"""reports/index.html: the stocks' status side by side, and every version, newest first.

It imports no numerical library, as it is written after every report.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from refpoints.registry.frameworks import FRAMEWORKS, POINTS, Role
from refpoints.report.headlines import chance, until
from refpoints.report.locale import load_language
from refpoints.report.render.inline import runs
from refpoints.report.render.templating import environment
from refpoints.tables.result import PER_YEAR, rounded
from refpoints.text import IN_TONNES, Text

# Each language's name in that language.
_LANGUAGES = {"en": "English", "fr": "Français"}
_WORDS = {
    "title": Text("Reference point reports"),
    "failed": Text("Failed"),
    "on_failed": Text(
        "The last run did not finish these stocks. Any report of theirs below is from earlier inputs or "
        "settings."
    ),
    "status": Text("Status"),
    "on_status": Text(
        "Each stock in the last year of its assessment, by its current report. The trigger is the SSB below "
        "which its framework cuts F. A probability needs the assessment's own error, and that of F is for "
        "the last year that has an F."
    ),
    "stock": Text("Stock"),
    "framework": Text("Framework"),
    "year": Text("Year"),
    "ssb": Text("SSB"),
    "zone": Text("Zone"),
    "advice": Text("Catch advice"),
    "rule": Text("Rule"),
    "catch": Text("Advised catch (t)"),
    "versions": Text("Versions"),
    "no_report": Text("No report has been built yet."),
    "version": Text("Version"),
    "built": Text("Built"),
    "points": Text("Reference points"),
    "files": Text("Files"),
    "outdated": Text("(out of date)"),
    "current": Text("(current)"),
    "damaged": Text("Its manifest cannot be read."),
    "no_points": Text("None is defined."),
}
# The heads of a version's `ratios` and `risks`.
_MEASURES = (
    Text("SSB / limit"),
    Text("SSB / trigger"),
    Text("F / target"),
    Text("P(SSB < limit)"),
    Text("P(SSB < trigger)"),
    Text("P(F > limit)"),
)


@dataclass(frozen=True)
class Version:
    """It is `current` if results/ holds its analysis. `points` is None where its manifest cannot be read.

    `status` has the last year with its ssb, fbar and zone; `advice` has a rule, year and catch.
    `names` has the stock's name by language.
    """

    stock: str
    version: str
    built: datetime
    files: Sequence[str]
    current: bool
    name: str
    framework: str = ""
    points: Mapping[str, float] | None = None
    status: Mapping[str, Any] | None = None
    advice: Mapping[str, Any] | None = None
    ssb_unit: Text = IN_TONNES["ssb_unit"]
    names: Mapping[str, str] = field(default_factory=dict)

    def page(self, code: str) -> str:
        """The file that the stock's name leads to: in that language if it can be, and HTML if it can be."""
        return min(self.files, key=lambda name: (f".{code}." not in name, not name.endswith(".html")))

    @property
    def framework_title(self) -> Text:
        record = FRAMEWORKS.get(self.framework)
        return record.title if record else Text("{value}", value=self.framework.upper() or None)

    @property
    def stated_points(self) -> list[Text]:
        """Rounded as in the report."""
        return [
            Text("{name} = {value}", name=name, value=rounded(value, PER_YEAR))
            if name in POINTS and POINTS[name].unit == PER_YEAR
            else Text("{name} = {value} {unit}", name=name, value=rounded(value), unit=self.ssb_unit)
            for name, value in (self.points or {}).items()
        ]

    @property
    def stated_advice(self) -> Text | None:
        if not self.advice or self.advice["catch"] is None:
            return None
        year, catch = self.advice["year"], rounded(self.advice["catch"])
        if last := until(self.advice):
            year = Text("each of {first} and {last}", first=year, last=last)
        return Text("Advised catch for {year}: {catch} t.", year=year, catch=catch)

    @property
    def role_names(self) -> tuple[str, ...]:
        """Its limit, trigger, target F and limit F. Blank for a framework that this release lacks."""
        record, roles = (
            FRAMEWORKS.get(self.framework),
            (Role.LIMIT, Role.TRIGGER, Role.TARGET_F, Role.LIMIT_F),
        )
        return tuple(record.names(role)[0] if record else "" for role in roles)

    @property
    def ratios(self) -> list[float]:
        """SSB over the limit and over the trigger, and F over its target. NaN where unknown."""
        now = [(self.status or {}).get(name) for name in ("ssb", "ssb", "fbar")]
        points = [(self.points or {}).get(name) for name in self.role_names[:3]]
        return [math.nan if a is None or not b else a / b for a, b in zip(now, points, strict=True)]

    @property
    def risks(self) -> list[Text]:
        """The probabilities of SSB below the limit and the trigger, and of F above its limit."""
        limit, trigger, _, limit_f = self.role_names
        columns = (f"p_below_{limit}", f"p_below_{trigger}", f"p_above_{limit_f}")
        return [chance((self.status or {}).get(column.lower())) for column in columns]

    @property
    def level(self) -> str:
        """How the zone is coloured. A run that states none gets no colour."""
        if not (self.status or {}).get("zone"):
            return ""
        limit, trigger, _ = self.ratios
        return (
            "low" if limit < 1 else "high" if trigger >= 1 else "middle" if limit >= 1 and trigger < 1 else ""
        )


def pages(versions: Sequence[Version]) -> dict[str, str]:
    """The index's file in each language that some report has. English is index.html, if any is in it."""
    files = [name for version in versions for name in version.files]
    first, *others = [code for code in _LANGUAGES if any(f".{code}." in name for name in files)] or ["en"]
    return {first: "index.html"} | {code: f"index.{code}.html" for code in others}


def render_index(versions: Sequence[Version], failures: Mapping[str, Sequence[str]], code: str) -> str:
    """`failures` are the causes, by stock, for which a stock's last run did not finish."""
    stocks: dict[str, list[Version]] = {}
    for version in sorted(versions, key=lambda item: (item.built, item.stock, item.version), reverse=True):
        stocks.setdefault(version.stock, []).append(version)
    shown = [next((item for item in own if item.current), own[0]) for _, own in sorted(stocks.items())]
    language = load_language(code)
    template = environment(html=True).get_template("index.html.jinja")
    return template.render(
        stocks=stocks,
        shown=shown,
        failures=failures,
        language=language,
        others={_LANGUAGES[other]: (other, name) for other, name in pages(versions).items() if other != code},
        say=_WORDS,
        measures=_MEASURES,
        runs=lambda text: runs(text, language, {}),
        # A manifest holds a zone as the template of its `Text`.
        zone=lambda template: Text("{value}", value=language.template(template) if template else None),
    )
