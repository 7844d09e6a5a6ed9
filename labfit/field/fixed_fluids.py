"""Warns of a fluid that does not follow the conditions that a study changes."""

from collections.abc import Sequence

from ..reading.yaml.document import Document
from ..reading.yaml.materials import LiquidForm
from ..words import listed


def warn_if_fluid_is_fixed(phase: str, fluid: LiquidForm, changed: Sequence[str], document: Document) -> None:
    """Warn if what the fluid says of itself overrides the `changed` keys: "pore_pressure", "temperature" or both."""
    if not changed:
        return
    conditions = listed([key.replace("_", " ") for key in changed])
    if not fluid.material:
        document.findings.warnings.append(
            f"The {phase} is given by its values, so it does not follow the {conditions}."
        )
        return
    overriding = [key for key in (*changed, "bulk_modulus", "density") if getattr(fluid, key)]
    if overriding:
        document.findings.warnings.append(
            f"The {phase} keeps its own {listed(overriding)} in every state. "
            f"Remove that from '{phase}:' to let it follow the {conditions}."
        )
