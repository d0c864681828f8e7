"""How much less a series says when good and poor year classes come in runs."""

# Beyond this, a series of ordinary length cannot be told from a random walk.
HIGHEST_RHO = 0.95
# The likelihood of a curve's two parameters and sigma is of no use with fewer pairs.
_FEWEST = 6


def unbiased(rho: float, n: int) -> float:
    """The lag-1 correlation of `n` residuals is too low by about (1 + 4ρ)/n (Marriott and Pope 1954).

    A negative one counts as zero, so that no test grows laxer.
    """
    return min(max(rho + (1 + 4 * rho) / n, 0.0), HIGHEST_RHO)


def variance_inflation(rho: float) -> float:
    """The variance of the mean of a long AR(1) series, over that of an independent one."""
    return (1 + rho) / (1 - rho)


def about_a_curve(r: float, n: int) -> float:
    """ρ, from the lag-1 correlation `r` of `n` residuals. A fitted shape takes up some of their runs, too."""
    return min(max((n * r + 2) / max(n - 4, 1), -HIGHEST_RHO), HIGHEST_RHO)


def effective_pairs(rho: float, n: int) -> float:
    """How many independent pairs say as much. They are never more than `n`."""
    return min(max(n / variance_inflation(rho), _FEWEST), n)
