"""The long-term SSB in ICES's table: Bmsy at the adopted Fmsy, and B0."""

import math
from dataclasses import replace

import numpy as np

from refpoints.advice.frameworks.base import fixed_or, msy_point, scaled, undefined, with_draws
from refpoints.advice.msy import Findings
from refpoints.advice.proxies import chosen_or
from refpoints.arrays import Floats
from refpoints.methods.proxies import stored_proxy
from refpoints.tables import Point, Result
from refpoints.tables.lookup import curve_of
from refpoints.tables.result import SSB
from refpoints.text import Text


def long_term_points(findings: Findings, fmsy: Point) -> list[Point]:
    """Bmsy and B0, from the source of Fmsy. A proxy's B0 comes first, so that Blim is its stated share."""
    settings, limits = findings.settings, findings.upstream["limits"]
    rows = findings.screened.select(method="eqsim", name="Fmsy")
    if rows and (rows[0].credible or not rows[0].exists) and not settings.proxies.Fmsy:
        bmsy, b0 = _of_eqsim(findings, fmsy)
    else:
        bmsy, b0 = _of_choice(findings, fmsy)
    if settings.proxies.need_biology:
        b0 = stored_proxy(limits, "B0")
    return [chosen_or(settings, limits, bmsy), fixed_or(settings, b0)]


def _of_eqsim(findings: Findings, fmsy: Point) -> tuple[Point, Point]:
    eqsim = findings.upstream["eqsim"]
    b0 = _median_ssb("B0", eqsim, 0, None, Text("Median SSB in EqSim without fishing"))
    basis = Text("Median SSB in EqSim at Fmsy, with advice error and no trigger")
    if not fmsy.exists:
        return undefined("Bmsy", Text("it needs {other}", other="Fmsy")), b0
    bmsy = _median_ssb("Bmsy", eqsim, fmsy.value, fmsy.draws, basis)
    own, uncapped = findings.screened.select(method="eqsim", name="Bmsy"), eqsim.one(name="Fmsy")
    if not own or fmsy.value != uncapped.value:
        return bmsy, b0
    point = scaled("Bmsy", own[0], 1, basis)

    def at_own_f(free: Floats, held: Floats) -> Floats:
        """A draw that its own Fpa caps has the SSB of that F."""
        return np.where(fmsy.draws == uncapped.draws, free, held)

    return with_draws(point, at_own_f, point, bmsy), b0


def _median_ssb(name: str, eqsim: Result, f: float, f_draws: Floats | None, basis: Text) -> Point:
    """Each draw is its own curve's SSB at its own draw of `f`."""
    table = eqsim.tables.get("ssb_draws")
    value = float(np.interp(f, *curve_of(eqsim.tables["curves"], "error", "ssb_p50"), right=math.nan))
    if math.isnan(value):
        return undefined(name, Text("EqSim tried no F so high"))
    if table is None:
        return Point(name, value, SSB, basis)
    steps, each = table.columns.to_numpy(float), np.full(len(table), f) if f_draws is None else f_draws
    draws = np.array([np.interp(own, steps, row) for own, row in zip(each, table.to_numpy(), strict=True)])
    return Point(name, value, SSB, basis, draws=draws)


def _of_choice(findings: Findings, fmsy: Point) -> tuple[Point, Point]:
    choice = findings.choose_msy()
    bmsy, row = msy_point("Bmsy", choice.bmsy, choice), choice.fmsy
    if row is None:
        return bmsy, undefined("B0", choice.source)
    if bmsy.exists and fmsy.value != row.value:
        basis = Text("{basis}, at F = {f} and not at the adopted Fmsy", basis=bmsy.basis, f=row.value)
        bmsy = replace(bmsy, basis=basis)
    unfished = findings.screened.select(method=row.method, scenario=row.scenario, model=row.model, name="B0")
    return bmsy, msy_point("B0", unfished[0], choice) if unfished else undefined("B0", Text("it needs EqSim"))
