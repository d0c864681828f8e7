"""What the report was built from: the settings that its methods could read, and the inputs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from refpoints.registry.curves import OWN
from refpoints.report.model.content import Block, Code, Column, See, Table, Verbatim, cited, paragraph
from refpoints.report.model.context import Dossier
from refpoints.text import Text, clauses

# The keys that a production model reads, of the blocks that also serve a stock by age.
_OF_MODELS = {
    "ices": ("catch_percentile", "biomass_percentile", "f_percentile", "below_blim"),
    "catch_options": (
        "intermediate_catch",
        "intermediate_f",
        "previous_advice",
        "catches",
        "f",
        "years",
        "stochastic",
    ),
}


def blocks(analysis: Dossier) -> list[Block]:
    origins = Text("Set"), Text("Default")
    table = Table(
        "table-settings",
        Text(
            "The settings, under their names in the config file. Those marked as set differ from the default."
        ),
        [Column(Text("Block")), Column(Text("Origin")), Column(Text("Values"), prose=True)],
        [
            [Code(name) if name else Text("The stock"), origin, _cell(values)]
            for name, parts in _groups(analysis).items()
            for origin, values in zip(origins, parts, strict=True)
            if values
        ],
    )
    lead = Text(
        "{table} gives the settings of the framework and of the methods that ran. Those left unset are not "
        "shown, and any scenarios are described with their methods.",
        table=See(table.key),
    )
    hints = Table(
        "table-hints",
        Text("The warnings on which the analyst can act, and how."),
        [Column(Text("Warning"), prose=True), Column(Text("What to change"), prose=True)],
        [[warning, warning.hint] for warning in analysis.selection.warnings if warning.hint],
    )
    advice = (
        cited(Text("Some warnings can be met by a change of setting."), hints.key) if hints.rows else None
    )
    return [paragraph(lead, advice), table, hints]


def _groups(analysis: Dossier) -> dict[str, tuple[dict[str, Any], dict[str, Any]]]:
    settings, stock = analysis.settings, analysis.stock
    ran = [stage for stage in analysis.results if stage != "selection" and analysis.ran(stage)]
    general = ["framework", "methods", "years", "natural_mortality", "preferred_scenario"]
    general += ["f_before_spawning", "m_before_spawning", "at_age_changes", "discards_landed_from"]
    if stock.at_age is not None and stock.at_age.years is not None and set(ran) - {"recruitment", "limits"}:
        general += [] if OWN in settings.recruitment.models else ["biology_years", "selectivity_years"]
    wanted = {"fixed", "proxies", *analysis.framework.keys, *ran, *(["credibility"] if ran else [])}
    general += ["status_years"] * (settings.status_years > 1)
    if analysis.kind.by_proxies or (analysis.kind.by_model and not settings.credibility.reject):
        wanted.discard("credibility")
    if not analysis.selection.points:
        general, wanted = ["methods", "years"], set(ran)
    parts = {name: getattr(settings, name) for name in type(settings).model_fields if name in wanted}
    defaults = {"risk_tolerance": analysis.framework.risk_tolerance}
    usual = analysis.framework.defaults
    return {"": _split(settings, general, usual)} | {
        name: _split(part, _keys(analysis, name, part), defaults | usual.get(name, {}))
        for name, part in parts.items()
        if isinstance(part, BaseModel)
    }


def _keys(analysis: Dossier, name: str, block: BaseModel) -> list[str]:
    """Those that bear on this kind of stock."""
    keys = list(type(block).model_fields)
    if analysis.kind.by_model:
        return [key for key in keys if key in _OF_MODELS.get(name, keys)]
    return [key for key in keys if name != "ices" or key not in _OF_MODELS[name]]


def _split(
    block: BaseModel, keys: list[str], defaults: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values that differ from their defaults, and those that do not. `defaults` are the framework's."""
    own: dict[str, Any] = {}
    usual: dict[str, Any] = {}
    for key in keys:
        value = getattr(block, key)
        if value != defaults.get(key, type(block).model_fields[key].default):
            own[key] = value
        elif value not in (None, [], {}):
            usual[key] = value
    return own, usual


def _cell(values: Mapping[str, Any]) -> Text:
    return clauses(Code(f"{key}: {_yaml(value)}") for key, value in values.items())


def _yaml(value: Any) -> str:
    """A value as it is typed in the config. A file goes by its name, so that its folder changes no byte."""
    match value:
        case BaseModel():
            return _yaml(value.model_dump(exclude_none=True))
        case dict():
            return "{" + ", ".join(f"{key}: {_yaml(item)}" for key, item in value.items()) + "}"
        case list() | tuple():
            return "[" + ", ".join(map(_yaml, value)) + "]"
        case Path():
            return value.name
        case bool() | None:
            return {True: "true", False: "false", None: "null"}[value]
        case float():
            return f"{value:.12g}"
    return str(value)


def provenance(record: Mapping[str, Any]) -> list[Block]:
    return [
        paragraph(
            Text(
                "The version, {version}, derives from the content of the inputs, the settings and the code.",
                version=Code(str(record["version"])),
            ),
            Text("The seed of all random numbers is {seed}.", seed=record["seed"]),
            Text("The report's folder holds the inputs, the settings and the results at full precision."),
            Text(
                "The software was {packages}.",
                packages=[Verbatim(f"{name} {version}") for name, version in record["packages"].items()],
            )
            if record["packages"]
            else None,
        ),
        Table(
            "table-inputs",
            Text("The input files."),
            [Column(Text("File"), prose=True), Column(Text("SHA-256"))],
            [[Verbatim(name), Code(digest)] for name, digest in record["inputs"].items()],
        ),
    ]
