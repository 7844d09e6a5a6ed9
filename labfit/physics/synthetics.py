"""Seismic traces from layers, built in the frequency domain so that no layer is rounded to a sample."""

import numpy as np

from .types import Real


def wavelet_spectrum(samples: int, step: float, frequency: float, *, minimum_phase: bool) -> Real:
    """The rfft of a Ricker wavelet peaking at `frequency`, or of its minimum-phase twin. The largest sample is 1."""
    ratio = np.fft.rfftfreq(samples, step) / frequency
    spectrum = ratio**2 * np.exp(-(ratio**2))
    if minimum_phase:
        # The double zero at 0 Hz is a second difference. The rest, with a floor to keep its logarithm finite, is
        # made causal by folding its cepstrum.
        cycles = np.fft.rfftfreq(samples)
        rest = (np.exp(-(ratio**2)) + 4e-5 / np.maximum(ratio, 1) ** 2) / np.sinc(cycles) ** 2
        cepstrum = np.fft.irfft(np.log(rest), samples)
        cepstrum[1 : (samples + 1) // 2] *= 2
        cepstrum[samples // 2 + 1 :] = 0
        spectrum = np.exp(np.fft.rfft(cepstrum)) * (1 - np.exp(-2j * np.pi * cycles)) ** 2
    wavelet = np.fft.irfft(spectrum, samples)
    return spectrum / wavelet[np.argmax(np.abs(wavelet))]


def layered_response(impedance: Real, two_way_time: Real, frequencies: Real) -> Real:
    """The spectrum reflected at normal incidence, with transmission loss and all internal multiples.

    Layers run from the top down; time zero is the top of the first, and the last continues for ever.
    From the bottom up, R ← (r + R)/(1 + r R), delayed by the layer above. There is no free surface.
    """
    response = np.zeros(len(frequencies), complex)
    for i in range(len(impedance) - 2, -1, -1):
        r = (impedance[i + 1] - impedance[i]) / (impedance[i + 1] + impedance[i])
        response = (r + response) / (1 + r * response) * np.exp(-2j * np.pi * frequencies * two_way_time[i])
    return response


def primary_response(coefficients: Real, times: Real, frequencies: Real) -> Real:
    """The spectrum of reflections at the given times. Interfaces run along the last axis of `coefficients`."""
    return coefficients @ np.exp(-2j * np.pi * np.outer(times, frequencies))
