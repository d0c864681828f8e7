"""What a column's heading means: its name among ours, and any unit or ages that it gives.

A heading is a name and then a note. It is understood only if every word of the note is, so that
`SSB low`, `F/Fmsy` and `Catch (numbers)` are never taken for the quantities that they start with.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from refpoints.measures import SsbMeasure

# Spaces, case, accents and punctuation do not count.
_NAMES = {
    "year": "years, yr, an, annee, annees",
    "year_class": "year classes, yc, cohort, cohorte, classe d'age, classe annuelle",
    "age": "ages, age group, groupe d'age",
    "ssb": "spawning stock biomass, spawning biomass, spawner biomass, spawn bio, bsr, biomasse feconde, "
    "biomasse du stock reproducteur, biomasse reproductrice, biomasse des reproducteurs, "
    "biomasse de reproducteurs, biomasse des geniteurs, biomasse de geniteurs",
    "recruits": "r, rec, recs, recr, recruit, recruitment, recrues, recrutement, number of recruits, "
    "nombre de recrues",
    "fbar": "mean f, f mean, average f, f avg, avg f, f moyen, f moyenne, f moy, mean fishing mortality, "
    "mortalite par peche moyenne",
    "catch": "catches, total catch, total catches, capture, captures, prises, "
    "captures totales, prises totales",
    "landings": "total landings, debarquement, debarquements",
    "n": "number, numbers, stock n, stock numbers, naa, abundance, abondance, effectif, effectifs, nombre",
    "f": "fishing mortality, faa, harvest, mortalite par peche, mortalite par la peche, "
    "mortalite due a la peche",
    "selectivity": "sel, selection, partial recruitment, selectivite, recrutement partiel",
    "m": "natural mortality, nat mor, nat mort, nm, mortalite naturelle",
    "maturity": "mat, mo, prop mat, prop mature, proportion mature, maturity ogive, maturite, "
    "ogive de maturite",
    "stock_weight": "stock weights, stock wt, stock mean weight, sw, swt, west, w stock, weight in stock, "
    "weight in the stock, poids stock, poids du stock, poids dans le stock, poids moyen du stock",
    "catch_weight": "catch weights, catch wt, catch mean weight, cw, cwt, weca, w catch, weight in catch, "
    "weight in the catch, poids capture, poids captures, poids des captures, poids dans les captures, "
    "poids des prises, poids moyen des captures",
    "landings_weight": "landings weights, landing weight, landings wt, land mean weight, lw, lwt, "
    "w landings, poids debarquements, poids des debarquements",
    "landed_fraction": "land frac, lf, fraction landed, proportion landed, fraction debarquee, "
    "proportion debarquee",
    "f_before_spawning": "harvest spwn, f spwn, prop f, f prop, pf, f avant le frai, f avant la ponte",
    "m_before_spawning": "m spwn, prop m, m prop, pm, m avant le frai, m avant la ponte",
    "fecundity": "fec, fecondite",
    "catch_n": "catch numbers",
    "landings_n": "landings numbers",
    "model": "modele",
    "index": "survey, survey index, biomass index, abundance index, cpue, indice, indice de biomasse, "
    "indice d'abondance, indice du releve",
    "cv": "index cv, cv index, survey cv",
    "low": "lower, index low, index lower, lower bound, borne inferieure",
    "high": "upper, index high, index upper, upper bound, borne superieure",
    "mean_length": "lmean, lbar, longueur moyenne, taille moyenne",
}
KINDS = {
    **dict.fromkeys(("year", "year_class", "age"), "time"),
    **dict.fromkeys(("ssb", "catch", "landings"), "biomass"),
    **dict.fromkeys(("recruits", "n"), "numbers"),
    **dict.fromkeys(("stock_weight", "catch_weight", "landings_weight"), "weight"),
    **dict.fromkeys(("f", "fbar", "m"), "rate"),
    **dict.fromkeys(("maturity", "landed_fraction", "f_before_spawning", "m_before_spawning"), "share"),
    **dict.fromkeys(("index", "low", "high"), "index"),
    "cv": "share",
    "mean_length": "length",
}
_FILLER = re.compile(r"\b(at age(?! \d)|a l age(?! \d)|(in|en|of|de|d|x)(?= )|estimated?|mediane?)\b")
_MULTIPLES = (
    (r"(1 )?000 000( s)?|1000000|10 6|(1 |n)e 0?6|millions?", 1e6),
    (r"(1 ?)?000( s)?|10 3|(1 |n)e 0?3|thousands?|milliers?", 1e3),
    (r"10 9|(1 |n)e 0?9|billions?|milliards?", 1e9),
)
_KILOGRAMS = {"kg|kilos?|kilogram(me)?s?": 1.0}
# Factors to tonnes, thousands, kilograms and proportions.
_UNITS = {
    "biomass": {
        "t|mt|(metric )?(tonnes?|tons?)|tonnes metriques": 1.0,
        "kt|kilo ?(tonnes?|tons?)": 1e3,
        **dict.fromkeys(_KILOGRAMS, 1e-3),
    },
    "numbers": {"((numbers?|nombre) )?(individuals|individus|ind|fish|poissons)( fisheries)?": 1e-3},
    "weight": {**_KILOGRAMS, "g|gram(me)?s?": 1e-3},
    "share": {"%|percent|pct|pourcentage": 0.01},
}
# Notes that are true of the kind, and give no factor.
_NEUTRAL = {
    "time": "years?|yrs?|y|yyyy|ans?|annees?",
    "rate": "(per |par |1 )?(year|yr|an|annee)( 1)?|y 1",
    "share": "proportion|prop|fraction|0 1",
    "numbers": "n|numbers?|nombre",
    "index": "(1?000 )?(kg|k?t|tonnes|n|numbers?|nombre)( (per |par )?(tow|haul|trait|hour|heure|hr?|km 2))?",
    "length": "cm|mm",
}
FEMALE = re.compile(r"\b(females?|femelles?)( only| seulement)?\b")
_EGGS = "(eggs?|egg production|(oe|œ)ufs|production (oe|œ)ufs)"
_SPAWNERS = "(spawners|spawner numbers|numbers? spawners|(nombre )?(geniteurs|reproducteurs))"
_THOUSAND = "(thousands?|milliers?|(1 ?)?000( s)?|10 3|1 e 0?3)"
_MILLION = "(millions?|10 6|1 e 0?6)"
# The French billion is the English trillion, so beside French words neither is understood.
_BILLION = "((?<!ufs )billions?(?!.*ufs)|milliards?|10 9|1 e 0?9)"
_TRILLION = "((?<!ufs )trillions?(?!.*ufs)|10 12|1 e 12)"
_PATTERNS: dict[SsbMeasure, tuple[str, str]] = {
    "eggs": ("", _EGGS),
    "thousand_eggs": (_THOUSAND, _EGGS),
    "million_eggs": (_MILLION, _EGGS),
    "billion_eggs": (_BILLION, _EGGS),
    "trillion_eggs": (_TRILLION, _EGGS),
    "spawners": ("", _SPAWNERS),
    "thousand_spawners": (_THOUSAND, _SPAWNERS),
    "million_spawners": (_MILLION, _SPAWNERS),
    "spawning_output": ("", "((spawning|reproductive) output|output units|production reproductive)"),
    "relative": ("", "(relative( units| scale)?|rel|relatif|(unites|echelle) relatives?)"),
}


class Column(NamedTuple):
    """`scale` turns it into t, thousands, kg or a proportion. `ages` are those of recruits or of mean F.

    `measure` is what an SSB is in, if not tonnes.
    """

    name: str
    scale: float | None = None
    ages: tuple[int, int] | None = None
    measure: SsbMeasure | None = None


def plain(heading: str) -> str:
    """In lower case and without accents, with underscores between the words."""
    return re.sub(r"[\s.-]+", "_", _unaccented(heading).lower())


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def words(text: str) -> list[str]:
    # Mt could be megatonnes or metric tons, so it must match neither.
    text = re.sub(r"(?<![A-Za-z])Mt\b", "megatonnes", re.sub("(?=[³⁶⁹])", " ", text))
    return re.findall(r"[^\W\d_]+|\d+|[%+]", _unaccented(text).lower())


_ALIASES = {
    "".join(words(alias)): name for name, aliases in _NAMES.items() for alias in (name, *aliases.split(", "))
}


@lru_cache(maxsize=4096)
def understand(heading: str) -> Column:
    """A heading that is not understood keeps its `plain` name."""
    parts = words(heading) if len(heading) < 120 else []
    # F0.1 is a reference point, not the mean of ages 0 and 1.
    if not re.fullmatch(r"f[\s_]?0[._,]1", heading.lower()):
        for end in range(len(parts), 0, -1):
            name = _ALIASES.get("".join(parts[:end]))
            if name and (column := _annotated(name, parts[end:])):
                return column
    # The measure can come first, as in "Female SSB", or stand alone, as in "Spawning output".
    if len(parts) > 1 and parts[0] in ("female", "relative") and parts[1] not in ("female", "relative"):
        column = understand(f"{heading.lower().partition(parts[0])[2]} {parts[0]}")
        if column.measure:
            return column
    if parts[:2] == ["spawning", "output"] and (column := _annotated("ssb", parts[2:] or parts)):
        return column
    return Column(plain(heading))


def _annotated(name: str, parts: list[str]) -> Column | None:
    note, ages = " ".join(parts), None
    # A heading can repeat its name, as in "Spawning biomass (SSB)".
    if parts and len(parts[0]) <= 4 and _ALIASES.get(parts[0]) == name:
        note = " ".join(parts[1:])
    if name == "recruits" and (match := re.search(r"\b(at |a l |a |d )?age (\d\d?)\b( ans?\b)?", note)):
        note, ages = note.replace(match[0], ""), (int(match[2]), int(match[2]))
    if name in ("f", "fbar") and (match := re.match(r"(ages? )?(\d\d?) (\+|(?:to |a )?(\d\d?)\b)", note)):
        name, note = "fbar", note.replace(match[0], "")
        ages = (int(match[2]), int(match[4])) if match[4] else None
    kind, note = KINDS.get(name, ""), " ".join(_FILLER.sub("", note).split())
    measure = counted_measure(note) if name == "ssb" else None
    if measure:
        return Column(name, measure=measure)
    if name == "ssb" and FEMALE.search(note):
        measure, note = "female_t", " ".join(FEMALE.sub("", note).split())
    if re.fullmatch(f"({_NEUTRAL.get(kind, '')})?", note):
        return Column(name, None, ages, measure)
    scale = unit_scale(kind, note)
    return None if scale is None else Column(name, scale, ages, measure)


def unit_scale(kind: str, unit: str) -> float | None:
    """The factor from a unit such as `'000 t` or `millions`, or None if it is not a unit of that kind."""
    unit = " ".join(_FILLER.sub("", " ".join(words(unit))).split())
    multiple = 1.0
    for pattern, factor in _MULTIPLES:
        # SAG says it twice: "thousands (x1000)".
        rest, count = re.subn(rf"\b({pattern})\b", "", unit)
        if count and (count == 1 or kind == "numbers"):
            unit, multiple = " ".join(rest.split()), factor
            break
    if kind == "numbers" and multiple > 1 and re.fullmatch(f"({_NEUTRAL[kind]})?", unit):
        return multiple / 1e3
    for pattern, factor in _UNITS.get(kind, {}).items():
        if re.fullmatch(pattern, unit):
            return multiple * factor
    return None


def counted_measure(note: str) -> SsbMeasure | None:
    """The measure that is no weight, from a heading's plain words without `in` and `of`."""
    for measure, (multiple, thing) in _PATTERNS.items():
        if re.fullmatch(f"{multiple} {thing}|{thing} {multiple}" if multiple else thing, note):
            return measure
    return None
