"""The US councils' frameworks: the status determination, and each council's rules in its own words."""

from collections.abc import Mapping

import pandas as pd

from refpoints.advice.frameworks import us, us_north_pacific, us_northeast, us_pacific
from refpoints.report.frameworks import us_tables
from refpoints.report.frameworks.harvest import harvest_rule, tac_table
from refpoints.report.frameworks.status import Landmarks, latest, standing, stock_status
from refpoints.report.model.content import Block, Section, Source, Table, cited, paragraph, sentences
from refpoints.report.model.context import Advice, Dossier
from refpoints.report.model.quantities import rounded, with_unit
from refpoints.tables.result import PER_YEAR, SSB
from refpoints.text import Text

NATIONAL_STANDARD = Source(
    ["NMFS"], 2016, "NMFS. 2016. National Standard 1: optimum yield. 50 CFR 600.310. 81 FR 71895."
)
_WETZEL = Source(
    ["Wetzel", "Hamel"],
    2023,
    "Wetzel, C.R., and Hamel, O.S. 2023. Applying a probability harvest control rule to account for "
    "increased uncertainty in setting precautionary harvest limits from past stock assessments. Fish. Res. "
    "262: 106659.",
)
_ROLES = {
    "B0": Text("Unfished SSB"),
    "B40": Text("F is cut below"),
    "Bmsy": Text("Target biomass"),
    "MSST": Text("Overfished threshold"),
    "Bcutoff": Text("No catch below"),
    "MFMT": Text("Overfishing threshold"),
    "Fabc": Text("Highest F of the ABC"),
    "Ftarget": Text("Target F"),
}


def pacific(analysis: Dossier) -> Advice:
    settings = analysis.settings
    rule = sentences(
        Text(
            "The OFL is the catch at MFMT. The ABC is the OFL times the buffer exp(σ·z), where z is the "
            "normal quantile of P*, the accepted chance of overfishing. P* is {p:g}, and σ starts at "
            "{sigma:sig3} and grows with the age of the assessment ({source}).",
            p=us_pacific.p_star(settings),
            sigma=us.log_sd(settings, us_pacific.SIGMA),
            source=_WETZEL,
        ),
        Text("The ACL equals the ABC from Bmsy upwards, and below it falls to zero at Bcutoff."),
    )
    name = Text("the Pacific Fishery Management Council's groundfish rules")
    return _advice(analysis, name, rule, us_tables.pacific(analysis))


def north_pacific(analysis: Dossier) -> Advice:
    rule = Text(
        "In Tier 3a, from B40 upwards, the OFL is the catch at MFMT and the highest permissible ABC that at "
        "Fabc. In Tier 3b, both values of F are multiplied by (SSB/B40 − {alpha:g})/{rest:g}. The ACL equals "
        "the ABC.",
        alpha=us_north_pacific.ALPHA,
        rest=1 - us_north_pacific.ALPHA,
    )
    name = Text("the North Pacific Fishery Management Council's Tier 3")
    roles = _ROLES | {"B0": Text("Unfished SSB, B100%")}
    return _advice(analysis, name, rule, us_tables.north_pacific(analysis), roles)


def new_england(analysis: Dossier) -> Advice:
    rule = Text(
        "The OFL is the catch at MFMT, and the ABC that at Fabc, at any SSB. The ACL shown equals the ABC, "
        "before any allowance for management uncertainty."
    )
    name = Text("the New England Fishery Management Council's groundfish rules")
    return _advice(analysis, name, rule, us_tables.new_england(analysis))


def mid_atlantic(analysis: Dossier) -> Advice:
    rule = Text(
        "The OFL is the catch at MFMT, and is taken to be lognormal with σ = {sigma:sig3}. The ABC exceeds "
        "it with the chance P*, which is zero up to a tenth of Bmsy, 0.45 at Bmsy, and 0.49 from 1.5 "
        "times Bmsy ({law}). The ACL shown equals the ABC.",
        law="50 CFR 648.21",
        sigma=us_northeast.mid_atlantic_sigma(analysis.settings),
    )
    name = Text("the Mid-Atlantic Fishery Management Council's risk policy")
    return _advice(analysis, name, rule, us_tables.mid_atlantic(analysis))


def _advice(
    analysis: Dossier, name: Text, rule: Text, table: Table | None, roles: Mapping[str, Text] = _ROLES
) -> Advice:
    introduction = Text(
        "Under National Standard 1 ({source}), a stock is overfished when its SSB is below the minimum stock "
        "size threshold (MSST). Overfishing occurs when F is above the maximum fishing mortality threshold "
        "(MFMT), whose catch is the overfishing limit (OFL). The acceptable biological catch (ABC) allows "
        "for scientific uncertainty and may not exceed the OFL. The annual catch limit (ACL) may not exceed "
        "the ABC. All three count dead discards.",
        source=NATIONAL_STANDARD,
    )
    framework, now = analysis.framework, latest(analysis)
    marks = Landmarks.of(analysis.settings.framework, (framework.limit_f, framework.bmsy))
    status = None if now is None else _status(analysis, now)
    assumed = Text("Each year's limits assume that the ACL was caught in full in the years before.")
    specifications: list[Block] = (
        [paragraph(rule, cited(assumed, table.key)), table] if table else [paragraph(rule)]
    )
    in_f = harvest_rule(
        analysis,
        Text("The rule can be drawn as the F that takes the ACL, or close to it."),
        Text("There is no harvest rule, because one of its points is not defined."),
        marks,
    )
    return Advice(
        name,
        [paragraph(introduction)],
        Text("Role"),
        roles,
        status,
        [
            Section(Text("Harvest specifications"), specifications, "specifications"),
            stock_status(analysis, status, marks),
            in_f,
        ],
        [tac_table(analysis)],
        trigger=marks.trigger,
        target=marks.target,
    )


def _status(analysis: Dossier, now: pd.Series) -> Text:
    base = "B0" if analysis.selection.point("B0") > 0 else "Bmsy"
    share = now.ssb / analysis.selection.point(base)

    def size(**values: object) -> Text:
        if pd.isna(share):
            return Text("In {year}, SSB was {ssb}.", year=values["year"], ssb=values["ssb"])
        return Text(
            "In {year}, SSB was {ssb}, or {share:.0%} of {base}.",
            year=values["year"],
            ssb=values["ssb"],
            share=share,
            base=base,
        )

    return sentences(_overfished(now), standing(analysis, size), _recovery(now), _overfishing(now))


def _overfished(now: pd.Series) -> Text:
    if pd.isna(now.overfished):
        return Text("Whether the stock is overfished is unknown.")
    return Text("The stock is overfished.") if now.overfished else Text("The stock is not overfished.")


def _recovery(now: pd.Series) -> Text | None:
    """The North Pacific's test of a stock between MSST and Bmsy."""
    if pd.isna(later := now.get("ssb_in_ten_years")):
        return None
    return Text(
        "It is between MSST and Bmsy, so it is overfished only if ten years at the F of the OFL leave it "
        "below Bmsy. They leave {ssb}.",
        ssb=with_unit(later, SSB),
    )


def _overfishing(now: pd.Series) -> Text:
    if pd.isna(now.overfishing):
        return Text("Whether overfishing is occurring is unknown.")
    values = {
        "year": int(now.f_year),
        "f": rounded(now.f_last, PER_YEAR),
        "limit": rounded(now.f_ofl, PER_YEAR),
    }
    if now.overfishing:
        return Text("Overfishing is occurring: F in {year} was {f}, above the OFL's {limit}.", **values)
    return Text("Overfishing is not occurring: F in {year} was {f}, and the OFL's was {limit}.", **values)
