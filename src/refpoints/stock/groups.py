"""Groups that share one recruitment, such as sexes, lie end to end on the axis of ages.

Each has the same ages, its share of the recruits and its own plus group. So two sexes of ages 0 to 2 have the
`ages` 0, 1, 2, 0, 1, 2, and a sum over that axis is over the whole stock.
"""

from dataclasses import dataclass

import numpy as np

from refpoints.arrays import Bools, Floats, Ints
from refpoints.text import Text


@dataclass(frozen=True)
class Group:
    """Its `share` of the recruits is positive, and those of a stock sum to 1."""

    name: Text
    share: float


class AgeAxis:
    """What depends on where each group begins and ends. With no `groups`, the stock is one.

    Numbers and other values are [..., age].
    """

    ages: Ints
    groups: tuple[Group, ...]

    @property
    def shares(self) -> Floats:
        """Of the recruits [group]."""
        return np.array([group.share for group in self.groups] or [1.0])

    @property
    def distinct_ages(self) -> Ints:
        return self.by_group(self.ages)[0]

    @property
    def youngest(self) -> Bools:
        """[age]: where recruits enter."""
        return self.ages == self.ages[0]

    @property
    def oldest(self) -> Bools:
        """[age]: where any plus groups are."""
        return self.ages == self.ages[-1]

    @property
    def group_share(self) -> Floats:
        """[age]: the share of the recruits that its group has."""
        return np.repeat(self.shares, self.distinct_ages.size)

    @property
    def group_names(self) -> list[Text]:
        """[age], or none for a stock of one group."""
        return [group.name for group in self.groups for _ in self.distinct_ages]

    def by_group(self, values: np.ndarray) -> np.ndarray:
        """The same values as [..., group, age]."""
        return values.reshape(*values.shape[:-1], len(self.groups) or 1, -1)

    def in_every_group(self, values: Floats | list[float] | float) -> Floats:
        """A list by age is repeated for each group. One number stays as it is."""
        given = np.asarray(values, dtype=np.float64)
        return np.tile(given, self.shares.size) if given.ndim else given

    def recruits_of(self, numbers: Floats) -> Floats:
        return numbers[..., self.youngest].sum(axis=-1)

    def with_recruits(self, numbers: Floats, recruits: Floats | float) -> Floats:
        """The `numbers`, with these `recruits` [...] shared among the groups' first ages."""
        return np.where(self.youngest, np.multiply.outer(recruits, self.group_share), numbers)

    def aged(self, survivors: Floats, recruits: Floats | float, plus_group: bool) -> Floats:
        """Next year's numbers: a year's `survivors`, one age older, and the new `recruits`."""
        older = np.roll(survivors, 1, axis=-1) + np.where(self.oldest & plus_group, survivors, 0)
        return self.with_recruits(older, recruits)

    def mean_over(self, values: Floats, counted: Bools) -> Floats:
        """The mean over the `counted` ages, as of F. Each group weighs as its share of the recruits."""
        weights = self.group_share[counted]
        return (values[..., counted] * weights).sum(axis=-1) / weights.sum()
