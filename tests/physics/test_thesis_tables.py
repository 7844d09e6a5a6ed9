"""The computed tables of Aljarrah (2009), from the inputs that its spreadsheet used."""

import numpy as np
import pandas as pd
import pytest
from support import DATA, bundled

import labfit

THIN_GAS = {"gas": {"bulk_modulus": 1e3, "density": 0.088}}
# Sample, Kdry and mu in GPa, liquid modulus, connected porosity, and other changes.
INPUTS = {
    "ottawa": ("ottawa-sand", 1.100, 1.143, 2.5e9, None, {}),
    "beads": ("glass-beads-flow", 1.057, 0.895, 2.5e9, None, {}),
    "boise": ("boise-sandstone", 8.26, 7.751, 2.222e9, None, {}),
    "spirit": ("spirit-river", 6.25, 12, 2.222e9, 0.023, THIN_GAS),
    "granite": (
        "sierra-white-granite",
        23.25,
        19.736,
        2.222e9,
        0.0035,
        THIN_GAS | {"mineral": {"bulk_modulus": 59.1e9}},
    ),
}
ERRATA = {
    ("table-15-beads-vp", "vp_patchy"): "the column is Ottawa sand's",
    ("table-09-ottawa-vs", "rho_bulk"): "the column does not follow from the table's inputs",
}
WRONG_CELLS = {"table-17-beads-vs": [(0, "vs_kappa_1"), (0, "vs_kappa_1.5"), (0, "vs_kappa_3"), (0.999, "vs_kappa_3")]}


def cases():
    for path in sorted((DATA / "thesis").glob("*.csv")):
        table = pd.read_csv(path)
        for column in table.columns[1:]:
            reason = ERRATA.get((path.stem, column))
            marks = [pytest.mark.skip(reason=f"erratum: {reason}")] if reason else []
            yield pytest.param(path.stem, column, table[table.columns], id=f"{path.stem}-{column}", marks=marks)
        for sw, column in WRONG_CELLS.get(path.stem, []):
            skip = pytest.mark.skip(reason="erratum: this cell is misprinted")
            yield pytest.param(path.stem, column, table[table.sw == sw], id=f"{path.stem}-{column}-{sw}", marks=skip)


@pytest.mark.parametrize(("name", "column", "table"), list(cases()))
def test_computed_table(name, column, table):
    _, _, rock, kind = name.split("-")
    sample_name, k_dry, mu_dry, k_liquid, connected, changes = INPUTS[rock]
    sample = bundled(sample_name)
    for part, values in (changes | {"liquid": {"bulk_modulus": k_liquid}}).items():
        sample[part] |= values
    sample = labfit.load_sample(sample)
    table = table[~table.sw.isin([sw for sw, wrong in WRONG_CELLS.get(name, []) if wrong == column])]
    sw = table.sw.to_numpy()
    rho_fluid = labfit.physics.voigt([sw, 1 - sw], [sample.liquid.density, sample.gas.density])
    rho_bulk = labfit.physics.bulk_density(sample.porosity, sample.mineral.density, rho_fluid)
    settings = {"theory": "geertsma-smit", "solid": "mineral"}

    if column.startswith("rho"):
        found, tolerance = (rho_fluid if column == "rho_fluid" else rho_bulk) / 1e3, 0.002
    elif kind == "vs":
        parameters = {"kappa": float(column.split("_")[-1]), "connected_fraction": 1} | (
            {"mu_dry": 12e9} if rock == "spirit" else {}
        )
        found, tolerance = (
            labfit.predict(sample, sw, model="uniform", parameters=parameters, **settings)[1] / 1e3,
            0.004,
        )
    else:
        connected = connected or sample.porosity
        parameters = {"kappa": 1, "connected_porosity": connected, "k_dry": k_dry * 1e9, "mu_dry": mu_dry * 1e9}
        vp, _ = labfit.predict(sample, sw, model=column.split("_")[1], parameters=parameters, **settings)
        modulus = (rho_bulk - connected * rho_fluid) * vp**2 / 1e9 - 4 / 3 * mu_dry
        found, tolerance = (vp / 1e3, 0.004) if kind == "vp" else (modulus, 0.025)
    np.testing.assert_allclose(found, table[column], atol=tolerance, rtol=0)
