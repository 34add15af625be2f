"""What the plugin should sound like at 48 kHz with Level at Raw, from the paper's formula."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]

RATE = 48_000
FADE = 960
CMAJ7, DM7, G7, CMAJ9 = (0, 4, 7, 11), (2, 5, 9, 0), (7, 11, 2, 5), (0, 4, 7, 11, 2)


def bundle() -> Path:
    """The VST3 bundle, which `cargo xtask hosts` builds and names."""
    return Path(os.environ["CHORD_CONVOLVER_VST3"])


def noise(seconds: float) -> Signal:
    """Two channels that single precision holds exactly."""
    samples = np.random.default_rng(1).uniform(-0.1, 0.1, (2, int(seconds * RATE)))
    return samples.astype(np.float32).astype(np.float64)


def sustained(notes: Sequence[int], seconds: float) -> Signal:
    """MIDI notes with four harmonics each, on two channels."""
    time = np.arange(int(seconds * RATE)) / RATE
    partials = [(440 * 2 ** ((note - 69) / 12) * n, n) for note in notes for n in range(1, 5)]
    sound = sum((0.05 / n * np.sin(2 * np.pi * hz * time) for hz, n in partials), 0 * time)
    return np.array([sound, sound])


def grain_position(seconds: float) -> float:
    """Where a length lies on the Grain parameter, from 0 to 1."""
    return float(np.log(seconds / 0.01) / np.log(150))


def a_weighting(hz: float) -> float:
    low, second, third, high = np.hypot(hz, [20.6, 107.7, 737.9, 12194.0])
    return float(hz**4 / (low**2 * second * third * high**2))


def convolved(source: Signal, chord: Sequence[int], grain: float = 0.12) -> Signal:
    """The source under one chord, with all else at its default."""
    classes = {note % 12 for note in chord}
    pitches = [440 * 2 ** ((note - 69) / 12) for note in range(128) if note % 12 in classes]
    lengths = {hz: grain * min(1, 440 / hz) for hz in pitches if hz >= 100}
    time = np.arange(round(grain * RATE)) / RATE
    response = np.zeros_like(time)
    for hz, length in lengths.items():
        weight = min(a_weighting(1000) / a_weighting(max(hz, 150)), 10**0.3)
        gain = 0.1 / len(lengths) * weight * np.sqrt(np.mean(list(lengths.values())) / length)
        window = np.cos(np.pi / 2 * np.minimum(time / length, 1)) ** 2
        response += gain * window * np.sin(2 * np.pi * hz * time)
    response[0] += 0.6
    size = 1 << (source.shape[1] + len(response)).bit_length()
    product = np.fft.rfft(source, size) * np.fft.rfft(response / np.linalg.norm(response), size)
    return np.fft.irfft(product, size)[:, : source.shape[1]]


def crossfaded(first: Signal, changes: Sequence[tuple[int, Signal]]) -> Signal:
    """Each sound fades in from its frame. The fades must not overlap."""
    frames = np.arange(first.shape[1])
    for start, sound in changes:
        share = 0.5 - 0.5 * np.cos(np.pi * np.clip((frames - start) / FADE, 0, 1))
        first = first + share * (sound - first)
    return first


def error_db(actual: Signal, expected: Signal) -> float:
    """The largest error against the largest expected sample."""
    assert actual.shape == expected.shape
    error = float(20 * np.log10(np.abs(actual - expected).max() / np.abs(expected).max() + 1e-15))
    print(f"[{error:.0f} dB]", end=" ")
    return error
