"""Seismic traces from layers, built in the frequency domain so that no layer is rounded to a sample."""

import numpy as np

from .types import Complex, Real

_SPECTRUM_FLOOR = 4e-5  # keeps the logarithm of the wavelet's spectrum finite at high frequency


def wavelet_spectrum(samples: int, step: float, frequency: float, *, minimum_phase: bool) -> Complex:
    """Compute the spectrum of a Ricker wavelet, or of its minimum-phase twin.

    Parameters
    ----------
    samples : int
        Length of the trace.
    step : float
        Time between samples, in s.
    frequency : float
        Frequency at which the spectrum peaks, in Hz.
    minimum_phase : bool
        Whether the wavelet begins at time zero. Otherwise it is centred there.

    Returns
    -------
    array
        The spectrum as `numpy.fft.rfft` orders it, scaled so that the wavelet's largest sample is 1.
    """
    relative_frequency = np.fft.rfftfreq(samples, step) / frequency
    if minimum_phase:
        spectrum = _minimum_phase_ricker(relative_frequency, samples)
    else:
        spectrum = relative_frequency**2 * np.exp(-(relative_frequency**2))
    wavelet = np.fft.irfft(spectrum, samples)
    return spectrum / wavelet[np.argmax(np.abs(wavelet))]


def _minimum_phase_ricker(relative_frequency: Real, samples: int) -> Complex:
    """The causal spectrum that has the amplitudes of a Ricker wavelet.

    The double zero at 0 Hz has no logarithm, so it is taken out as a second difference, which is causal already. The
    rest is made causal by folding its cepstrum onto positive times.
    """
    cycles_per_sample = np.fft.rfftfreq(samples)
    second_difference = (1 - np.exp(-2j * np.pi * cycles_per_sample)) ** 2
    floor = _SPECTRUM_FLOOR / np.maximum(relative_frequency, 1) ** 2
    rest = (np.exp(-(relative_frequency**2)) + floor) / np.sinc(cycles_per_sample) ** 2
    cepstrum = np.fft.irfft(np.log(rest), samples)
    cepstrum[1 : (samples + 1) // 2] *= 2
    cepstrum[samples // 2 + 1 :] = 0
    return np.exp(np.fft.rfft(cepstrum)) * second_difference


def layered_response(impedance: Real, two_way_time: Real, frequencies: Real) -> Complex:
    """Compute what a stack of layers reflects at normal incidence, with transmission loss and all internal multiples.

    From the bottom up, an interface of coefficient r turns the response R from below it into (r + R)/(1 + r R), which
    the layer above then delays. There is no free surface.

    Parameters
    ----------
    impedance : array
        Impedance of each layer, from the top down. The last layer continues for ever.
    two_way_time : array
        Time down and up through each layer but the last, in s. Time zero is at the top of the first.
    frequencies : array
        Frequencies, in Hz.

    Returns
    -------
    array
        The complex reflection coefficient at each frequency.
    """
    response = np.zeros(len(frequencies), complex)
    for i in reversed(range(len(impedance) - 1)):
        r = (impedance[i + 1] - impedance[i]) / (impedance[i + 1] + impedance[i])
        response = (r + response) / (1 + r * response) * np.exp(-2j * np.pi * frequencies * two_way_time[i])
    return response


def primary_response(coefficients: Real, times: Real, frequencies: Real) -> Complex:
    """Compute the spectrum, at frequencies in Hz, of single reflections that arrive at the given times in s.

    The interfaces run along the last axis of `coefficients`.
    """
    return coefficients @ np.exp(-2j * np.pi * np.outer(times, frequencies))
