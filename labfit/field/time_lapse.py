"""What two seismic surveys would show of a change in saturation and pressure (Packwood, 1997, chapters 3 and 4)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..errors import InputError
from ..inputs import units
from ..inputs.document import Document
from ..inputs.forms import Form, as_list, measured, one_of, shorthand, validate
from ..inputs.materials import GasEntry, LiquidEntry, PorePressure, Temperature
from ..inputs.sample_file import Velocity
from ..inputs.tables.table import TableForm
from ..physics import reflection, synthetics
from ..physics.elastic import LEAST_VP_OVER_VS
from ..physics.reflection import Layer
from ..physics.types import Real
from ..results.wording import decimals
from .rocks import VaryingRockForm, make_rock
from .section import STATES, Section, elastic_states, read_section
from .study import PATTERNS, Outcome, StudyForm
from .three_phase import Pressure

_SAMPLES_PER_PERIOD = 40
_MOST_VALUES = 5_000_000  # in one synthetic section
Angle = Annotated[float, measured(units.ANGLE)]


class HalfSpaceForm(Form):
    vp: Velocity
    vs: Velocity
    density: Annotated[float, measured(units.DENSITY)]


class TimeLapseForm(TableForm, VaryingRockForm, StudyForm):
    """A labfit study of a column or section in a base and a monitor state."""

    cells: Any = Field(description="a table of layers or cells, pasted or by its path")
    above: HalfSpaceForm = Field(description="the rock above, as {vp: 2.3 km/s, vs: 1.1 km/s, density: 2.2 g/cm3}")
    below: HalfSpaceForm | None = Field(None, description="by default like the rock above")
    water: LiquidEntry
    oil: LiquidEntry | None = None
    gas: GasEntry
    pore_pressure: PorePressure | None = None
    temperature: Temperature | None = None
    overburden_pressure: Pressure | None = None
    patches: Annotated[str, one_of("kind of patches", ("oil-and-gas", "every-phase"))] | None = None
    wavelet: Annotated[str, one_of("wavelet", ("minimum-phase", "ricker"))] = "minimum-phase"
    frequency: Annotated[float, measured(units.FREQUENCY.within(2, 990))] = 25.0
    angles: Annotated[list[Angle], Field(min_length=1, max_length=61), shorthand(as_list, list[float | str])] = Field(
        np.radians(np.arange(0, 31, 5)).tolist()
    )
    gather_at: Annotated[float, measured(units.LENGTH)] | None = Field(
        None, description="an x; by default where the change is largest"
    )
    signal_to_noise: Annotated[float, measured(units.NUMBER.within(0.01, 1e6))] = 10.0


@dataclass(frozen=True)
class _Recording:
    """Time zero is the top of the shallowest cell, and the traces begin `lead` before it."""

    step: float
    lead: float
    kept: int
    samples: int  # far more than are kept, so that late multiples do not wrap round
    frequencies: Real
    spectrum: Real

    @property
    def time(self) -> Real:
        return np.arange(self.kept) * self.step - self.lead

    def trace(self, response: Real) -> Real:
        return np.fft.irfft(response * self.spectrum, self.samples)[..., : self.kept]


def compute(document: Document) -> Outcome:
    form = validate(TimeLapseForm, document)
    rock = make_rock(form, document, [], complete=False)
    section = read_section(document, form)
    layers, materials = elastic_states(section, rock, form, document)
    for key in ("above", "below"):
        if (own := getattr(form, key)) and own.vp <= LEAST_VP_OVER_VS * own.vs:
            raise InputError(
                f"{document.place(key)}: this Vp and Vs would make the bulk modulus negative. They may be swapped."
            )
    defaults = [
        f"{key} {value}"
        for key, value in (("wavelet", "minimum-phase"), ("frequency", "25 Hz"), ("signal_to_noise", "10"))
        if key not in document.data
    ]
    document.findings.warnings += [f"Assumed, since the study does not say: {', '.join(defaults)}."] * bool(defaults)

    top = (section.depth - section.thickness / 2).min()
    stacks = {key: [_stack(section, cells, own, form, top) for cells in section.columns] for key, own in layers.items()}
    recording = _recording(max(times.sum() for own in stacks.values() for _, times in own), form)
    if recording.samples * len(section.columns) > 8 * _MOST_VALUES:
        raise InputError(
            f"{document.place('cells')}: the synthetics would exceed the limit of {_MOST_VALUES:,} "
            "values. Lower the frequency, or thin the section."
        )
    traces = {
        key: np.array(
            [
                recording.trace(
                    synthetics.layered_response(
                        stack.vp * stack.rho, np.r_[times[0] + recording.lead, times[1:]], recording.frequencies
                    )
                )
                for stack, times in own
            ]
        )
        for key, own in stacks.items()
    }

    x = section.x[[cells[0] for cells in section.columns]]
    summary = {pattern: _detection(traces, stacks, pattern, recording, form) for pattern in PATTERNS}
    at = int(
        summary["uniform"]["difference_over_noise"].argmax()
        if form.gather_at is None
        else np.abs(x - form.gather_at).argmin()
    )
    details = {
        **{key: getattr(form, key) for key in ("wavelet", "frequency", "signal_to_noise")},
        "above": vars(form.above),
        "below": vars(form.below or form.above),
        "x": x,
        "time": recording.time,
        **{
            pattern: summary[pattern]
            | {state: traces[state, pattern].round(9) for state in STATES}
            | {"difference": (traces["monitor", pattern] - traces["base", pattern]).round(9)}
            for pattern in PATTERNS
        },
        "gathers": _gathers({key: own[at] for key, own in stacks.items()}, recording, form, document) | {"x": x[at]},
    }
    table = _table(section, layers)
    return Outcome(_conclusion(table, summary, form.signal_to_noise), table, details, materials, {"reservoir": rock})


def _stack(section: Section, cells: Real, layers: Layer, form: TimeLapseForm, top: float) -> tuple[Layer, Real]:
    """One column between its half-spaces, and the two-way time in each layer but the last."""
    above, below = ((own.vp, own.vs, own.density) for own in (form.above, form.below or form.above))
    stack = Layer(
        *(np.r_[first, column[cells], last] for first, column, last in zip(above, layers, below, strict=True))
    )
    thickness = np.r_[section.depth[cells[0]] - section.thickness[cells[0]] / 2 - top, section.thickness[cells]]
    return stack, 2 * thickness / stack.vp[:-1]


def _recording(longest: float, form: TimeLapseForm) -> _Recording:
    step = 1 / (_SAMPLES_PER_PERIOD * form.frequency)
    lead = 3 * _SAMPLES_PER_PERIOD // 2
    kept = lead + int(longest / step) + 3 * _SAMPLES_PER_PERIOD
    samples = 2 ** int(np.ceil(np.log2(6 * kept)))
    frequencies = np.fft.rfftfreq(samples, step)
    spectrum = synthetics.wavelet_spectrum(samples, step, form.frequency, minimum_phase=form.wavelet == "minimum-phase")
    band = frequencies < 5 * form.frequency  # the wavelet has nothing above
    return _Recording(step, lead * step, kept, samples, frequencies[band], spectrum[band])


def _detection(
    traces: Mapping[Any, Real], stacks: Mapping[Any, Any], pattern: str, recording: _Recording, form: TimeLapseForm
) -> dict[str, Any]:
    """Each survey has noise of its own, so their difference has √2 times as much."""
    base, monitor = (traces[state, pattern] for state in STATES)
    arrivals = {state: np.array([times.sum() for _, times in stacks[state, pattern]]) for state in STATES}
    tops = np.array([times[0] for _, times in stacks["base", pattern]])
    delay = (0.75 if form.wavelet == "minimum-phase" else 0.0) / form.frequency
    window = (recording.time > (tops + delay - 0.75 / form.frequency)[:, None]) & (
        recording.time < (arrivals["base"] + delay + 0.75 / form.frequency)[:, None]
    )
    noise = np.sqrt(2 * np.mean(base[window] ** 2)) / form.signal_to_noise
    ratio = np.sqrt((((monitor - base) * window) ** 2).sum(axis=1) / window.sum(axis=1)) / max(noise, 1e-12)
    return {
        "time_shift": arrivals["monitor"] - arrivals["base"],
        "noise": noise,
        "difference_over_noise": ratio,
        "detectable": bool(ratio.max() > 1),
    }


def _gathers(
    stacks: Mapping[Any, tuple[Layer, Real]], recording: _Recording, form: TimeLapseForm, document: Document
) -> dict[str, Any]:
    """Primaries only, each interface met at the gather's angle."""
    angles = np.array(sorted(form.angles))
    gathers: dict[str, Any] = {"angles": angles}
    for (state, pattern), (stack, times) in stacks.items():
        upper, lower = Layer(*(column[:-1] for column in stack)), Layer(*(column[1:] for column in stack))
        for method in (reflection.zoeppritz, reflection.shuey):
            # The conjugate, because numpy's transform has the opposite sign of time to the coefficient's.
            coefficients = np.conj(method(upper, lower, angles[:, None]))
            if np.abs(coefficients.imag).max() > 1e-9:
                document.findings.warnings.append(
                    "The gather passes a critical angle. Beyond it the phase turns, and Shuey's form does not hold."
                )
            traces = recording.trace(
                synthetics.primary_response(coefficients, np.cumsum(times) + recording.lead, recording.frequencies)
            )
            gathers.setdefault(pattern, {}).setdefault(state, {})[method.__name__] = {
                "traces": traces.round(9),
                "top": coefficients[:, 0].real,
            }
    return gathers


def _table(section: Section, layers: Mapping[Any, Layer]) -> dict[str, Any]:
    table = {"x": section.x, "depth": section.depth, "thickness": section.thickness}
    for state in STATES:
        table |= {f"density_{state}": layers[state, "uniform"].rho, f"vs_{state}": layers[state, "uniform"].vs}
    for pattern in PATTERNS:
        base, monitor = (layers[state, pattern] for state in STATES)
        for key, before, after in (("vp", base.vp, monitor.vp), ("ip", base.vp * base.rho, monitor.vp * monitor.rho)):
            table |= {
                f"{key}_{pattern}_base": before,
                f"{key}_{pattern}_monitor": after,
                f"{key}_{pattern}_change": after / before - 1,
            }
    return table


def _conclusion(table: Mapping[str, Any], summary: Mapping[str, Any], signal_to_noise: float) -> str:
    def largest(values: Real) -> float:
        return float(values[np.abs(values).argmax()])

    sentences = []
    for pattern, own in summary.items():
        verdict = "stands above" if own["detectable"] else "is lost in"
        sentences.append(
            f"If {pattern}, impedance changes by up to "
            f"{decimals(100 * largest(table[f'ip_{pattern}_change']), 1)} %, the base shifts by up to "
            f"{decimals(1e3 * largest(own['time_shift']), 2)} ms, "
            f"and the difference {verdict} the noise ({own['difference_over_noise'].max():.1f} times its level)."
        )
    return " ".join(sentences) + f" The signal-to-noise ratio is {signal_to_noise:g}."
