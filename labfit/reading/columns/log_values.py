"""The allowances that are made for a well log, whose nulls and units are often not those that it declares."""

import numpy as np
from numpy.typing import NDArray

from ...quantities.findings import Findings
from ...quantities.units import Quantity
from ...words import counted
from ..cells.numbers import Digits, to_si
from ..layout.table import Column

_LOG_NULLS = (999.25, 9999.0, 9999.25, 9999.99, 99999.0, -99.0, -99.99, -1.0)  # besides those of any table
_LARGEST_VALUE = 1e20  # some programs write 1e30 or the like for a null


def without_log_nulls(digits: Digits, quantity: Quantity) -> Digits:
    """The numbers, with NaN for whatever loggers write for a missing value."""

    def cleaned(numbers: NDArray[np.float64] | None) -> NDArray[np.float64] | None:
        if numbers is None:
            return None
        is_null = np.isin(numbers, _LOG_NULLS) | (np.abs(numbers) > _LARGEST_VALUE)
        if quantity.low > 0:
            is_null |= numbers <= 0
        return np.where(is_null, np.nan, numbers)

    return digits._replace(point=cleaned(digits.point), comma=cleaned(digits.comma))


def unit_that_fits(digits: Digits, quantity: Quantity, column: Column, findings: Findings) -> str | None:
    """The column's stated unit, unless most of its values are impossible in that and possible in just one other."""

    def unit_if_readable(stated_unit: str | None) -> str | None:
        try:  # wrong cells are refused later, when the column is converted
            return to_si(digits, quantity, stated_unit, table_has_commas=False, refuse=lambda row, reason: None).unit
        except ValueError:
            return None

    if column.unit is None or not quantity.knows(column.unit) or unit_if_readable(column.unit) is not None:
        return column.unit
    only_possible = unit_if_readable(None)
    if only_possible is None:
        return column.unit
    findings.warnings.append(
        f"The {column.name} is said to be in {column.unit}, but its values are impossible in that unit. "
        f"It is read in {only_possible or 'fractions'}, the only one that fits."
    )
    return only_possible


def warn_of_percentages_among_fractions(
    column: Column, values: NDArray[np.float64], quantity: Quantity, findings: Findings
) -> None:
    """Warn of values that only a percentage could have. They are flagged later, but the small ones may be in % too."""
    count = int(np.count_nonzero((values > quantity.high) & (values <= 100)))
    if count:
        findings.warnings.append(
            f"The {column.name} is read as fractions, yet it has {counted(count, 'value')} that only a percentage "
            f"could have. If the whole curve is in %, add {column.unit_setting('percent')}."
        )
