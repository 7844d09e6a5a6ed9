"""The report on a field study."""

import math
from collections.abc import Mapping
from typing import Any

from ...field.study import StudyRecord
from ...inputs import units
from ...inputs.files import by_file_name
from ...results.records import Material
from ...results.storage import versions
from ..document import Report
from ..materials import material_rows
from ..methods import add_provenance
from .capillary_pages import add_capillary
from .three_phase_pages import add_three_phase
from .time_lapse_pages import add_time_lapse
from .well_log_pages import add_well_log


def field_report(study: StudyRecord) -> Report:
    report = Report(study.name, f"A {study.kind} study, by labfit {versions()['labfit']}")
    report.text(study.conclusion, "lead")
    if study.notes:
        report.text(study.notes)
    report.bullets(study.warnings[:20])
    {
        "capillary": add_capillary,
        "three-phase": add_three_phase,
        "well-log": add_well_log,
        "time-lapse": add_time_lapse,
    }[study.kind](report, study)
    report.heading("What was read", 2)
    if study.rocks:
        report.table(_rock_rows(study.rocks), "wr")
    materials = {name: Material(**vars(material)) for name, material in study.materials.items()}
    remarks = [f"Source: {study.source.rstrip('.')}."] if study.source else []
    for side in ("above", "below") if study.kind == "time-lapse" else ():
        remarks.append(
            "{}: Vp {vp:.0f} m/s, Vs {vs:.0f} m/s, {density:.0f} kg/m³.".format(
                side.capitalize(), **study.details[side]
            )
        )
    report.table(material_rows(materials, []), "wr", " ".join(remarks + study.readings))
    add_provenance(report, versions(), by_file_name(study.checksums).items())
    return report


def _rock_rows(rocks: Mapping[str, Any]) -> list[list[str]]:
    rows = [["Rock", "Porosity", "Permeability", "k_dry", "mu_dry", "Mineral modulus", "Mineral density"]]
    for name, rock in rocks.items():
        frame = [
            "by table" if rock.frame or math.isnan(own) else units.MODULUS.show(own)
            for own in (rock.k_dry, rock.mu_dry)
        ]
        porosity = "by table" if math.isnan(rock.porosity) else f"{100 * rock.porosity:.4g} %"
        permeability = units.PERMEABILITY.show(rock.permeability) if rock.permeability else "–"
        mineral = [units.MODULUS.show(rock.mineral.bulk_modulus), units.DENSITY.show(rock.mineral.density)]
        rows.append([name, porosity, permeability, *frame, *mineral])
    return rows
