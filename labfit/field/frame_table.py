"""A dry frame whose moduli are tabulated against effective pressure or against porosity."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..physics.elastic import Moduli
from ..physics.types import Real
from ..quantities import units
from ..reading.cells.sources import grids_of
from ..reading.columns.one_table import read_table, warn_of_leftovers
from ..reading.layout.roles import Role
from ..reading.yaml.document import Document
from .roles import K_DRY, MU_DRY, POROSITY

_ROUNDING = 1e-9  # relative; a change of unit must not put a value at the table's end outside it
_ROLES = (
    replace(K_DRY, required=True),
    replace(MU_DRY, required=True),
    Role("effective_pressure", units.PRESSURE, "effectivepressure peff pe differentialpressure", required=True),
    replace(POROSITY, instead_of="effective_pressure"),
)


@dataclass(frozen=True)
class FrameTable:
    """The dry moduli at each of several values of one variable."""

    variable: Role  # effective pressure or porosity
    nodes: Real  # its values, in rising order
    k_dry: Real
    mu_dry: Real

    @property
    def follows_porosity(self) -> bool:
        return self.variable.key == "porosity"

    def moduli_at(self, wanted: Real, place: str) -> Moduli:
        """Interpolate linearly. A value outside the table raises an InputError that begins with `place`."""
        first, last = self.nodes[0], self.nodes[-1]
        values = np.atleast_1d(wanted)
        outside = values[(values < first * (1 - _ROUNDING)) | (values > last * (1 + _ROUNDING))]
        if len(outside):
            show = self.variable.quantity.show
            raise InputError(
                f"{place}: {self.variable.key.replace('_', ' ')} {show(outside[0])} is outside the frame's table, "
                f"{show(first)} to {show(last)}. Extend the table; it is not extrapolated."
            )
        return Moduli(np.interp(wanted, self.nodes, self.k_dry), np.interp(wanted, self.nodes, self.mu_dry))


def read_frame_table(source: object, document: Document, place: str) -> FrameTable:
    """Read the table under a rock's `frame:`. If it is not in order, raise an InputError that begins with `place`."""
    table = read_table(grids_of(source, document, "frame", None), _ROLES, None, document.findings)
    document.findings.stop_on_problems()
    warn_of_leftovers(table, document.findings)

    variable = table.columns.get("porosity") or table.columns["effective_pressure"]
    nodes, k_dry, mu_dry = variable.values, table.get("k_dry"), table.get("mu_dry")
    has_gaps = np.isnan([nodes, k_dry, mu_dry]).any()
    has_repeats = len(set(nodes)) < len(nodes)
    if len(nodes) < 2 or has_gaps or has_repeats:
        raise InputError(f"{place}: needs two or more full rows, each at its own pressure or porosity.")
    order = np.argsort(nodes)
    return FrameTable(variable.role, nodes[order], k_dry[order], mu_dry[order])
