"""The report on a field study."""

from ..field.study import StudyRecord
from ..inputs import units
from ..results.records import Material
from ..results.storage import versions
from .capillary_pages import add_capillary
from .document import Cell, Report
from .methods import add_provenance
from .sample_pages import material_rows
from .three_phase_pages import add_three_phase
from .time_lapse_pages import add_time_lapse
from .well_log_pages import add_well_log


def field_report(study: StudyRecord) -> Report:
    report = Report(study.name, f"A {study.kind} study, by labfit {versions()['labfit']}")
    report.text(study.conclusion, "lead")
    if study.notes:
        report.text(study.notes[:3000])
    report.bullets(study.warnings[:20])
    {
        "capillary": add_capillary,
        "three-phase": add_three_phase,
        "well-log": add_well_log,
        "time-lapse": add_time_lapse,
    }[study.kind](report, study)
    report.heading("What was read", 2)
    if study.rocks:
        rows: list[list[Cell]] = [
            ["Rock", "Porosity", "Dry bulk modulus", "Dry shear modulus", "Mineral modulus", "Mineral density"]
        ]
        for name, rock in study.rocks.items():
            frame = [
                "from its table" if rock.frame else units.MODULUS.show(modulus) for modulus in (rock.k_dry, rock.mu_dry)
            ]
            rows.append(
                [
                    name,
                    f"{100 * rock.porosity:.4g} %",
                    *frame,
                    units.MODULUS.show(rock.mineral.bulk_modulus),
                    units.DENSITY.show(rock.mineral.density).replace("cm3", "cm³"),
                ]
            )
        report.table(rows, "wr")
    materials = {name: Material(**vars(material)) for name, material in study.materials.items()}
    report.table(
        material_rows(materials, []),
        "wr",
        " ".join([f"Source: {study.source.rstrip('.')}."] * bool(study.source) + study.readings)
        if study.source
        else " ".join(study.readings),
    )
    add_provenance(report, versions(), [(path.name, checksum) for path, checksum in study.checksums.items()])
    return report
