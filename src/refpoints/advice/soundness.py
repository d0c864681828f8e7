"""Whether a framework's default points can be used at all."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from refpoints.advice.msy import Findings
from refpoints.methods.proxies import HIGHEST, stored_proxy
from refpoints.registry.frameworks import FRAMEWORKS, Role
from refpoints.registry.populations import Ability, kind_of
from refpoints.tables.lookup import curve_of
from refpoints.text import Caveat, Text, grave

NO_SOUND_POINTS = "no_sound_points"
# A customary target. A limit above it is none.
_TARGET_SHARE = 0.4
_RISING = (Role.LIMIT, Role.PRECAUTIONARY_BIOMASS, Role.TRIGGER, Role.UNFISHED)


def unsound(findings: Findings, point: Mapping[str, float]) -> Caveat | None:
    """Why no zone and no catch may be stated. Whoever chooses the limit answers for it."""
    settings, framework = findings.settings, FRAMEWORKS[findings.settings.framework]
    chosen = [getattr(getattr(settings, key), "chooses_limit", False) for key in framework.keys]
    if framework.by_policy or settings.fixed.value(framework.limit) or settings.proxies.Blim or any(chosen):
        return None
    if (fault := next(_faults(findings, point), None)) is None:
        return None
    return grave(
        "no_sound_points",
        "The default rules give no sound set of reference points for this stock, so no zone and no catch are "
        "stated: {why}. Experts must choose the points.",
        why=fault,
        hint=Text("Choose the limit from the decision table, or set the points under fixed."),
    )


def _faults(findings: Findings, point: Mapping[str, float]) -> Iterator[Text]:
    settings, framework = findings.settings, FRAMEWORKS[findings.settings.framework]
    limit, today = point[framework.limit], todays_b0(findings)
    if limit >= today:
        yield Text(
            "even unfished, today's productivity holds SSB at {b0} {ssb_unit}, below {limit}",
            b0=today,
            limit=framework.limit,
        )
    rising = [name for name in framework.names(*_RISING) if getattr(settings.fixed, name, None) is None]
    for low, high in itertools.combinations(rising, 2):
        if point[low] > point[high]:
            yield Text("{low} is above {high}", low=low, high=high)
    highest = stored_proxy(findings.upstream["limits"], HIGHEST).value
    for name in framework.names(Role.UNFISHED):
        if (share := limit / np.maximum(point[name], highest)) > _TARGET_SHARE:
            yield Text(
                "{limit} is {share:.0%} of the unfished SSB, as high as a target",
                limit=framework.limit,
                share=share,
            )
    # A whole rule is to be expected of EqSim, and of the usual methods where there are ages and a history.
    usual = settings.wants_usual() and Ability.AGES in kind_of(findings.stock).abilities and highest > 0
    if usual or findings.screened.select(method="eqsim", name="Fmsy"):
        for name in (framework.target, *(framework.limit, framework.trigger) * usual):
            if math.isnan(point[name]):
                yield Text("no value is found for {name}", name=name)


def todays_b0(findings: Findings) -> float:
    """The unfished SSB under the biology in use: from EqSim, or else from mean recruitment."""
    eqsim = findings.upstream.get("eqsim")
    if eqsim and "curves" in eqsim.tables:
        return float(curve_of(eqsim.tables["curves"], "error", "ssb_p50")[1][0])
    return stored_proxy(findings.upstream["limits"], "B0").value
