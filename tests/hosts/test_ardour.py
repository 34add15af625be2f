from pathlib import Path

import numpy as np

from ardour import Session
from expected import (
    CMAJ7,
    CMAJ9,
    DM7,
    G7,
    bundle,
    convolved,
    crossfaded,
    error_db,
    grain_position,
    noise,
)

RAW = {"Level": 2, "Limiter": 0}


def padded_noise(seconds: float) -> np.ndarray:
    """Ardour fades the ends of a region, so they are left silent."""
    source = noise(seconds)
    source[:, :2000] = source[:, -2000:] = 0
    return source


def jumps(value: float, changes: dict[int, float]) -> list[tuple[int, float]]:
    """A lane of level stretches. Ardour draws a slope between points, so a jump takes two.

    It reads a slope once a block, and its blocks do not fall alike in every export.
    """
    points = [(0, value)]
    for frame, target in changes.items():
        points += [(frame - 25, points[-1][1]), (frame, target)]
    return points


def test_automation_survives_reopening_and_lands_on_its_samples(tmp_path: Path) -> None:
    source, session = padded_noise(5), Session(tmp_path, bundle())
    # Each is on one of Ardour's ticks, which are 12.5 frames, and far from the ends of its blocks.
    at = [24_400 + 25_600 * index for index in range(7)]
    lanes = {
        "Key D": [(0, 0.0), (at[0], 1.0)],
        "Source": jumps(0, {at[1]: 2}),
        "Step": jumps(1, {at[2]: 2, at[5]: 3}),
        "Grain": jumps(
            grain_position(0.12),
            {at[3]: grain_position(0.9), at[4]: grain_position(0.03), at[6]: grain_position(0.4)},
        ),
    }
    session.save(source, RAW, lanes)
    first, second = session.reopen_and_export("first"), session.reopen_and_export("second")
    assert error_db(first, second) < -120

    chords = [CMAJ9, DM7, G7, G7, G7, CMAJ9, CMAJ9]
    grains = [0.12, 0.12, 0.12, 0.9, 0.03, 0.03, 0.4]
    sounds = [convolved(source, *setting) for setting in zip(chords, grains, strict=True)]
    expected = crossfaded(convolved(source, CMAJ7), list(zip(at, sounds, strict=True)))
    assert error_db(first, expected) < -80


def test_the_timeline_follows_ardours_bars(tmp_path: Path) -> None:
    source, session = padded_noise(9), Session(tmp_path, bundle())
    session.save(source, RAW | {"Source": 3}, {})
    changes = [(96_000, G7), (192_000, CMAJ9), (384_000, DM7)]
    expected = crossfaded(convolved(source, DM7), [(at, convolved(source, c)) for at, c in changes])
    assert error_db(session.reopen_and_export("export"), expected) < -80
