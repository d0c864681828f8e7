"""Analyses that the tests of the report share. Each is computed once."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from refpoints.report.document import compose
from refpoints.report.model.content import Paragraph, walk
from refpoints.report.model.context import Dossier
from refpoints.stages.running import analyse
from tests import helpers

PROVENANCE = {"version": "abc123", "seed": 1, "packages": {"numpy": "2.0"}, "inputs": {"cod.csv": "0" * 64}}
AWKWARD = "_<script> #x $\\y$ @z {{ 1 }}"
FIXED = {"Blim": 40_000, "Bpa": 60_000, "Fmsy": 0.3}


def straight_line():
    ssb = np.linspace(20_000, 200_000, 30)
    return helpers.stock(pairs=(ssb, 0.5 * ssb * (ssb / 1e5) ** 0.3 * np.exp(0.1 * np.sin(ssb))))


CASES = {
    "whole": (helpers.stock, {}),
    "series only": (lambda: helpers.series_only(*helpers.hockey_pairs()), {}),
    "at-age only": (lambda: replace(helpers.stock(), series=None), {}),
    "no methods": (helpers.stock, {"methods": []}),
    "ices": (helpers.stock, {"framework": "ices", "fixed": FIXED, "methods": ["eqsim"]}),
    "given curve alone": (
        lambda: replace(helpers.stock(), series=None),
        {
            "recruitment": {"given": {"shepherd": {"a": 2, "b": 1e-5, "c": 2}}},
            "scenarios": {"one": {"start_ssb": 1e5}},
        },
    ),
    "projections": (
        helpers.stock,
        {
            "notes": [AWKWARD],
            "methods": ["projection"],
            "recruitment": {"models": ["spline", "shepherd"]},
            "scenario_grid": {
                "recruitment_model": ["resample", ["spline", "shepherd"]],
                "natural_mortality": [0.2, 3],
            },
        },
    ),
    "eqsim options": (
        helpers.stock,
        {
            "eqsim": {
                "years": 120,
                "kept_years": 30,
                "process_error": False,
                "maximise": "catch",
                "trim": [0.1, 0.9],
            }
        },
    ),
    "nafo": (helpers.stock, {"framework": "nafo", "methods": ["steepness"], "biology_years": 3}),
    "stochsim": (helpers.stock, {"methods": ["limits", "stochsim"], "stochsim": {"years": 60}}),
    "nothing credible": (straight_line, {}),
    "scenarios": (
        lambda: helpers.stock(fbar_weighting="numbers", plus_group=False),
        {
            "name": AWKWARD,
            "methods": ["equilibrium"],
            "recruitment": {"models": ["ricker"], "year_classes": [1985, 2015]},
            "scenarios": {AWKWARD: {"natural_mortality": 0.3}, "dying": {"natural_mortality": 3}},
        },
    ),
}


@cache
def analysis(case):
    make, keys = CASES[case]
    stock, settings = make(), helpers.settings(**keys)
    return Dossier("cod", stock, settings, analyse(stock, settings))


# The quick tier analyses only the cases that its other tests need too.
EVERY_CASE = [
    pytest.param(case, marks=() if case in ("whole", "series only", "no methods") else pytest.mark.slow)
    for case in CASES
]


def everything(of):
    document = compose(of, PROVENANCE)
    return list(walk([*document.sections, *document.appendices]))


def part(of, key):
    return next((block for block in everything(of) if getattr(block, "key", "") == key), None)


def said(of, key):
    return " ".join(str(block.text) for block in walk([part(of, key)]) if isinstance(block, Paragraph))


def with_selection(of, **fields):
    return replace(of, results={**of.results, "selection": replace(of.selection, **fields)})
