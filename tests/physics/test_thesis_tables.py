"""The computed tables of Aljarrah (2009), from the inputs that its spreadsheet used."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from support import DATA, bundled

import labfit


class Inputs(NamedTuple):
    """What the spreadsheet used for one rock, in SI."""

    sample: str
    k_dry: float
    mu_dry: float
    k_liquid: float
    connected_porosity: float | None = None  # None where all pores are connected
    changes: dict = {}  # to the bundled sample's other materials


THIN_GAS = {"gas": {"bulk_modulus": 1e3, "density": 0.088}}
STIFFER_MINERAL = {"mineral": {"bulk_modulus": 59.1e9}}
INPUTS = {
    "ottawa": Inputs("ottawa-sand", 1.100e9, 1.143e9, 2.5e9),
    "beads": Inputs("glass-beads-flow", 1.057e9, 0.895e9, 2.5e9),
    "boise": Inputs("boise-sandstone", 8.26e9, 7.751e9, 2.222e9),
    "spirit": Inputs("spirit-river", 6.25e9, 12e9, 2.222e9, 0.023, THIN_GAS),
    "granite": Inputs("sierra-white-granite", 23.25e9, 19.736e9, 2.222e9, 0.0035, THIN_GAS | STIFFER_MINERAL),
}
SETTINGS = {"theory": "geertsma-smit", "solid": "mineral"}
TOLERANCES = {"density": 0.002, "vp": 0.004, "vs": 0.004, "moduli": 0.025}  # in g/cm³, km/s and GPa, as the tables are
ERRATA = {
    ("table-15-beads-vp", "vp_patchy"): "the column is Ottawa sand's",
    ("table-09-ottawa-vs", "rho_bulk"): "the column does not follow from the table's inputs",
}
WRONG_CELLS = {"table-17-beads-vs": [(0, "vs_kappa_1"), (0, "vs_kappa_1.5"), (0, "vs_kappa_3"), (0.999, "vs_kappa_3")]}


def cases():
    for path in sorted((DATA / "thesis").glob("*.csv")):
        table = pd.read_csv(path)
        for column in table.columns[1:]:
            marks = []
            if (path.stem, column) in ERRATA:
                marks.append(pytest.mark.skip(reason=f"erratum: {ERRATA[path.stem, column]}"))
            yield pytest.param(path.stem, column, table, id=f"{path.stem}-{column}", marks=marks)
        for sw, column in WRONG_CELLS.get(path.stem, []):
            skip = pytest.mark.skip(reason="erratum: this cell is misprinted")
            yield pytest.param(path.stem, column, table[table.sw == sw], id=f"{path.stem}-{column}-{sw}", marks=skip)


def sample_with(inputs):
    sample = bundled(inputs.sample)
    sample["liquid"]["bulk_modulus"] = inputs.k_liquid
    for material, values in inputs.changes.items():
        sample[material] |= values
    return labfit.load_sample(sample)


def computed_column(rock, kind, column, sw):
    """labfit's values for a column such as 'rho_bulk', 'vs_kappa_1.5' or 'vp_patchy', in the table's unit."""
    inputs = INPUTS[rock]
    sample = sample_with(inputs)
    rho_fluid = labfit.physics.voigt([sw, 1 - sw], [sample.liquid.density, sample.gas.density])
    rho_bulk = labfit.physics.bulk_density(sample.porosity, sample.mineral.density, rho_fluid)
    if column == "rho_fluid":
        return rho_fluid / 1e3
    if kind == "density":
        return rho_bulk / 1e3

    if kind == "vs":
        parameters = {"kappa": float(column.split("_")[-1]), "connected_fraction": 1}
        if rock == "spirit":  # the other rocks' Vs tables take it from the dry point
            parameters["mu_dry"] = inputs.mu_dry
        _, vs = labfit.predict(sample, sw, model="uniform", parameters=parameters, **SETTINGS)
        return vs / 1e3

    connected = inputs.connected_porosity or sample.porosity
    parameters = {"kappa": 1, "connected_porosity": connected, "k_dry": inputs.k_dry, "mu_dry": inputs.mu_dry}
    vp, _ = labfit.predict(sample, sw, model=column.split("_")[1], parameters=parameters, **SETTINGS)
    if kind == "vp":
        return vp / 1e3
    p_modulus = (rho_bulk - connected * rho_fluid) * vp**2
    return (p_modulus - 4 / 3 * inputs.mu_dry) / 1e9


@pytest.mark.parametrize(("name", "column", "table"), list(cases()))
def test_computed_table(name, column, table):
    _, _, rock, kind = name.split("-")
    if column.startswith("rho"):
        kind = "density"
    misprinted_sw = [sw for sw, wrong_column in WRONG_CELLS.get(name, []) if wrong_column == column]
    table = table[~table.sw.isin(misprinted_sw)]
    computed = computed_column(rock, kind, column, table.sw.to_numpy())
    np.testing.assert_allclose(computed, table[column], atol=TOLERANCES[kind], rtol=0)
