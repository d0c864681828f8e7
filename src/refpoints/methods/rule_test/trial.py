"""Today's stock under a rule that sees it through an assessment.

With `fbar_weighting: numbers`, the rule is exact at both ends of its ramp, and linear in the multiplier of
selectivity between them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refpoints.arrays import Floats, Singles
from refpoints.config.rule_test import RuleTestSettings
from refpoints.methods.simulation.futures import Futures
from refpoints.methods.simulation.noise import lognormal_ar1
from refpoints.methods.simulation.rules import State


@dataclass(frozen=True, eq=False)
class Trial:
    futures: Futures
    settings: RuleTestSettings

    def project(self, rules: Floats, control: int) -> dict[str, Singles]:
        """The engine's quantities [rule, replicate, year].

        The assessment is the stock as it is seen in the first year, and each replicate has its own truth.
        """
        truth, seen = self._truth
        return self.futures.project(rules, control, truth, self.futures.years, seen)

    @cached_property
    def _truth(self) -> tuple[State, Singles]:
        """The true stock, and the factors [replicate, year] by which it is seen.

        The AR(1) series goes on from the error of today's stock.
        """
        settings, start, shape = self.settings, self.futures.start, self.futures.shape
        seen = lognormal_ar1(
            settings.assessment_sd, settings.assessment_rho, shape, self.futures.random("assessment")
        )
        # A quota is set from the stock as it is seen, so it has no error of scale besides.
        truth = replace(self.futures.truth, scale=1.0)
        first = start.spawning_biomass(start.state) / start.spawning_biomass(truth)
        memory = settings.assessment_rho ** np.arange(shape[1])
        return truth, (seen * (first[:, None] / seen[:, :1]) ** memory).astype(np.float32)
