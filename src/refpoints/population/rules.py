"""Harvest rules as a projection takes them."""

import numpy as np

from refpoints.arrays import Floats
from refpoints.kernel.harvest import STRAIGHT

Values = float | Floats
_NO_LIMIT = 1e9


def rules(
    low: Values,
    high: Values,
    ssb_low: Values = 0,
    ssb_high: Values = 1,
    bend: Values = STRAIGHT,
    change_limit: Values = _NO_LIMIT,
    limited_above: Values = 0,
    closed_below: Values = 0,
    share: Values = 1,
) -> Floats:
    """[row, rule]. Each rises from `low` at `ssb_low` to `high` at `ssb_high`, as in `kernel.harvest.rule_f`.

    A quota may change by at most the share `change_limit` a year, while SSB is seen above `limited_above`.
    Only a production population takes a rule that is `closed_below` an SSB, or whose quota is a `share`
    of the catch at its F.
    """
    rows = (low, high, ssb_low, ssb_high, bend, np.minimum(change_limit, _NO_LIMIT), limited_above)
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, (*rows, closed_below, share))), dtype=np.float64)


def ramp(f_high: Floats, trigger: float = 0) -> Floats:
    """Rules that fish at `f_high`, cut in proportion to SSB below `trigger`."""
    return rules(0 if trigger else f_high, f_high, 0, trigger or 1)
