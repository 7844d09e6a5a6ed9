"""The synthetic traces of a time-lapse study. Time zero is the top of the shallowest cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..physics import synthetics
from ..physics.reflection import Layer
from ..physics.types import Real
from .section import Section
from .time_lapse_form import TimeLapseForm

# A period is that of the wavelet's peak frequency.
_SAMPLES_PER_PERIOD = 40
_LEAD_SAMPLES = 3 * _SAMPLES_PER_PERIOD // 2  # before time zero, for the first half of a Ricker wavelet
_TAIL_SAMPLES = 3 * _SAMPLES_PER_PERIOD  # after the last primary, for its wavelet to die away
_PADDING = 6  # the transform is at least this many traces long, so that late multiples do not wrap round
_BANDWIDTH = 5  # in peak frequencies; the wavelet has nothing above


class Stack(NamedTuple):
    """One column of cells between its two half-spaces, from the top down."""

    layers: Layer
    times: Real  # two-way, in each layer but the last; the first is from time zero to the top of this column


class Gather(NamedTuple):
    """The reflections from one stack, with a row for each angle."""

    traces: Real
    coefficients: Real  # with a column for each interface; complex beyond a critical angle


@dataclass(frozen=True)
class Recording:
    """The wavelet and the sampling that all the traces share."""

    step: float  # in s
    trace_length: int  # in samples
    transform_length: int
    frequencies: Real  # those of the transform that the wavelet holds
    spectrum: Real  # of the wavelet, at those frequencies

    @property
    def lead(self) -> float:
        """How long before time zero the traces begin."""
        return _LEAD_SAMPLES * self.step

    @property
    def time(self) -> Real:
        """The time of each sample of a trace."""
        return np.arange(self.trace_length) * self.step - self.lead

    def trace(self, response: Real) -> Real:
        """Convolve the wavelet with a response that is given at `frequencies`."""
        return np.fft.irfft(response * self.spectrum, self.transform_length)[..., : self.trace_length]


def make_stacks(section: Section, layers: Layer, form: TimeLapseForm) -> list[Stack]:
    """Make a stack of each column of the section. `layers` holds the velocities and density of every cell."""
    above = form.above
    below = form.below or form.above
    cell_tops = section.depth - section.thickness / 2
    shallowest = cell_tops.min()
    stacks = []
    for cells in section.columns:
        column = Layer(
            np.r_[above.vp, layers.vp[cells], below.vp],
            np.r_[above.vs, layers.vs[cells], below.vs],
            np.r_[above.density, layers.rho[cells], below.density],
        )
        thickness = np.r_[cell_tops[cells[0]] - shallowest, section.thickness[cells]]
        stacks.append(Stack(column, 2 * thickness / column.vp[:-1]))
    return stacks


def base_times(stacks: Sequence[Stack]) -> Real:
    """The two-way time to the base of each stack's cells."""
    return np.array([stack.times.sum() for stack in stacks])


def make_recording(latest_primary: float, form: TimeLapseForm) -> Recording:
    """Sample the study's wavelet, for traces that are long enough to show a primary at this two-way time."""
    step = 1 / (_SAMPLES_PER_PERIOD * form.frequency)
    trace_length = _LEAD_SAMPLES + int(latest_primary / step) + _TAIL_SAMPLES
    transform_length = 2 ** int(np.ceil(np.log2(_PADDING * trace_length)))
    frequencies = np.fft.rfftfreq(transform_length, step)
    spectrum = synthetics.wavelet_spectrum(
        transform_length, step, form.frequency, minimum_phase=form.wavelet == "minimum-phase"
    )
    in_band = frequencies < _BANDWIDTH * form.frequency
    return Recording(step, trace_length, transform_length, frequencies[in_band], spectrum[in_band])


def normal_incidence_traces(stacks: Sequence[Stack], recording: Recording) -> Real:
    """A trace for each stack, with transmission loss and all internal multiples."""
    traces = []
    for layers, times in stacks:
        delayed_times = np.r_[times[0] + recording.lead, times[1:]]
        response = synthetics.layered_response(layers.vp * layers.rho, delayed_times, recording.frequencies)
        traces.append(recording.trace(response))
    return np.array(traces)


def angle_gather(
    stack: Stack, angles: Real, coefficient: Callable[[Layer, Layer, Real], Real], recording: Recording
) -> Gather:
    """A trace for each angle, of primaries only, with every interface met at that angle.

    `coefficient` is one of the reflection coefficients of `physics.reflection`.
    """
    upper = Layer(*(values[:-1] for values in stack.layers))
    lower = Layer(*(values[1:] for values in stack.layers))
    # The conjugate, because numpy's transform has the opposite sign of time to the coefficient's.
    coefficients = np.conj(coefficient(upper, lower, angles[:, None]))
    arrivals = np.cumsum(stack.times) + recording.lead
    response = synthetics.primary_response(coefficients, arrivals, recording.frequencies)
    return Gather(recording.trace(response), coefficients)
