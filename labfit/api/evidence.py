"""What `Fit.test` returns."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..console import printable
from ..results.records import FitRecord, SampleRecord, TestRecord
from ..results.simpler_fits import cautions, describe_test

if TYPE_CHECKING:
    from pandas import DataFrame


class Evidence:
    """How far the data speak against a simpler fit. Print it for the answer as a sentence.

    Attributes
    ----------
    p_value : float
        The chance of gaining at least this much from the fuller fit, if the simpler one were true.
    p_interval : tuple of float
        The 95 % limits within which so few simulations pin that chance down.
    simulations : int
    text : str
        The answer.
    """

    def __init__(self, test: TestRecord, fit: FitRecord, samples: Mapping[str, SampleRecord]) -> None:
        self.p_value, self.p_interval, self.simulations = test.p_value, test.p_interval, test.simulations
        caution = cautions([fit.model_copy(update={"tests": {"": test}})])
        self.text = f"{describe_test(test, fit, samples)} {caution}".strip()
        self._differences = test.differences

    @property
    def differences(self) -> "DataFrame":
        """For each parameter that the test shares, how far each series' value lies above the first one's.

        Its columns are "parameter", "sample", "less" (the id of that first series), and in SI the "value" with the
        "low" and "high" ends of its 95 % interval.
        """
        import pandas

        rows = [(one.parameter, one.sample, one.less, one.value, *one.interval) for one in self._differences]
        return pandas.DataFrame(rows, columns=["parameter", "sample", "less", "value", "low", "high"])

    def __repr__(self) -> str:
        return printable(self.text)
