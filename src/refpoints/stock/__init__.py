"""The frozen `Stock` that every reader returns and every method takes."""

from refpoints.stock.groups import Group
from refpoints.stock.model import (
    AssessmentError,
    AtAge,
    Benchmark,
    Fleet,
    LastNumbers,
    OwnCurve,
    PrintedPoint,
    Series,
    Stock,
    Survey,
    Uncertainty,
)

__all__ = [
    "AssessmentError",
    "AtAge",
    "Benchmark",
    "Fleet",
    "Group",
    "LastNumbers",
    "OwnCurve",
    "PrintedPoint",
    "Series",
    "Stock",
    "Survey",
    "Uncertainty",
]
