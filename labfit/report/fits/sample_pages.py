"""What was read and assumed of a sample, and its data."""

from ...inputs import units
from ...results.records import SampleRecord, SeriesRecord
from ...results.tables import notes_of
from ...results.wording import WAVE_NAMES, decimals, hertz
from ..document import Cell, Report
from ..materials import material_rows

MOST_ROWS = 120
_MOST_NOTES = 20


def add_properties(report: Report, sample: SampleRecord) -> None:
    report.heading("The sample", 2)
    dry = [
        f"{WAVE_NAMES[key]} {value:.0f} m/s" if key in WAVE_NAMES else f"Poisson's ratio {value:g}"
        for key, value in sample.dry.items()
    ]
    facts = {
        "porosity": f"Porosity {100 * sample.porosity:.4g} %",
        "permeability": sample.permeability and f"permeability {units.PERMEABILITY.show(sample.permeability)}",
        "frequency": sample.frequency and f"frequency {hertz(sample.frequency, 4)}",
        "effective_pressure": sample.effective_pressure is not None
        and f"effective pressure {units.PRESSURE.show(sample.effective_pressure)}",
        "method": sample.method and f"method: {sample.method}",
        "dry": dry and "dry " + " and ".join(dry),
        "errors": sample.errors
        and "errors stated for " + ", ".join(WAVE_NAMES.get(key, "Sw") for key in sample.errors),
    }
    assumed = {key.split(".")[0] for key in sample.assumed}
    listing = "; ".join(f"{text}{' (assumed)' * (key in assumed)}" for key, text in facts.items() if text)
    report.text(f"{listing}." + (f" Source: {sample.source.strip().rstrip('.')}." if sample.source else ""), "intro")
    materials = {"mineral": sample.mineral, "liquid": sample.liquid, "gas": sample.gas}
    report.table(material_rows(materials, sample.assumed), "wr", sample.notes or "")
    notes = notes_of(sample)
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"... and {len(notes) - _MOST_NOTES} more, in the results file."]
    report.bullets(notes)


def add_data(report: Report, sample: SampleRecord, series: SeriesRecord, label: str) -> None:
    waves = [wave for wave in series.predicted if any(value is not None for value in getattr(sample, wave))]
    header: list[Cell] = ["Row", "Sw", *(name for wave in waves for name in (WAVE_NAMES[wave], "fit"))]
    rows: list[list[Cell]] = []
    for i in range(min(len(sample.sw), MOST_ROWS)):
        row: list[Cell] = [
            f"{i + 1}{'*' * (i + 1 in series.excluded)}",
            f"{sample.sw[i]:.4g}" + _error(sample, "sw", i),
        ]
        for wave in waves:
            value = getattr(sample, wave)[i]
            row += [
                "–" if value is None else f"{value:.5g}" + _error(sample, wave, i),
                decimals(series.predicted[wave][i], 0),
            ]
        rows.append(row)
    # Short rows stand side by side, so that the table is as wide as the page and no longer than need be.
    abreast = 1 if len(rows) < 4 else 2 if sample.errors or len(rows) < 9 else 3
    depth = -(-len(rows) // abreast)
    rows += [[""] * len(header)] * (abreast * depth - len(rows))
    note = f"Velocities in m/s, as read, each beside the value of '{label}'. " + "* Excluded from the fit. " * bool(
        series.excluded
    )
    if len(sample.sw) > MOST_ROWS:
        note += (
            f"These are the first {MOST_ROWS} of {len(sample.sw):,} rows; "
            "the results file has them all, and the plots an even selection. "
        )
    table = [header * abreast, *([cell for part in rows[i::depth] for cell in part] for i in range(depth))]
    report.table(
        table,
        ("e" + "r" * (len(header) - 1)) * abreast if sample.errors else "e",
        note + "Read as: " + " ".join(sample.readings),
    )


def _error(sample: SampleRecord, key: str, row: int) -> str:
    error = sample.errors[key][row] if key in sample.errors else None
    return "" if error is None else f"\u00a0±\u00a0{float(f'{error:.2g}'):g}"
