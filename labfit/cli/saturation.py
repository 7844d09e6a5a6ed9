"""`labfit saturation`."""

import sys
from pathlib import Path
from typing import Any

from ..analysis.saturation import choose_fit, saturations
from ..errors import InputError
from ..inputs.velocities import given_velocities, velocities_in_table
from ..results.storage import read_results, to_json
from .terminal import say, tell


def show_saturations(
    results: Path,
    *,
    vp: str | None,
    vs: str | None,
    table: Path | None,
    sheet: str | None,
    sample: str | None,
    label: str | None,
    as_json: bool,
) -> None:
    if table and (vp or vs):
        raise InputError("Give either --table, or --vp and --vs.")
    remarks: list[str] = []
    velocities = velocities_in_table(table, sheet, remarks) if table else given_velocities(vp, vs, remarks)[0]
    run = read_results(results)
    fit, series = choose_fit(run, sample, label, str(results))
    answers = saturations(run, fit, series, velocities)
    tell([*remarks, *dict.fromkeys(note for answer in answers for note in answer["notes"])])
    if as_json:
        sys.stdout.write(to_json({"rows": answers} if table else answers[0]))
        return
    say(f"{run.samples[series.sample].name}, fit '{fit.label}', at 95 %:")
    for answer in answers:
        given = ", ".join(
            f"{name} {answer[wave]:.0f} m/s" for wave, name in (("vp", "Vp"), ("vs", "Vs")) if answer[wave]
        )
        ranges = " or ".join(map(_range_text, answer["ranges"]))
        estimates = "".join(
            f". By Berryman's {own['name']}, Sw {own['sw']:.2f}"
            for own in answer["model_free"].values()
            if own["sw"] is not None
        )
        say(
            f"{given or 'No velocity'}: "
            + (f"Sw {ranges}" if ranges else f"no saturation. {answer['reason'].rstrip('.')}")
            + estimates
            + ".",
            indent="  ",
        )
    for remark in dict.fromkeys(
        f"Berryman's {own['name']} estimate {own['remark']}."
        for answer in answers
        for own in answer["model_free"].values()
    ):
        say(remark)


def _range_text(ends: Any) -> str:
    places = next((places for places in (2, 3, 4) if ends[1] - ends[0] >= 3 * 10**-places), 5)
    return " to ".join(f"{end:.{places}f}" for end in ends)
