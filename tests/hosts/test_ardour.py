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


def test_automation_survives_reopening_and_lands_on_its_samples(tmp_path: Path) -> None:
    source, session = padded_noise(8), Session(tmp_path, bundle())
    short, long = grain_position(0.12), grain_position(0.9)
    # Ardour moves a point unless it is on a tick, as every 25th frame is. It draws a slope between
    # the points of all but a switch, so a jump takes two.
    lanes = {
        "Key D": [(0, 0), (25_000, 1)],
        "Source": [(0, 0), (49_975, 0), (50_000, 2)],
        "Step": [(0, 1), (74_975, 1), (75_000, 2), (299_975, 2), (300_000, 3)],
        "Grain": [(0, short), (100_000, short), (200_000, long), (384_000, long)],
    }
    session.save(source, RAW, lanes)
    first, second = session.reopen_and_export("first"), session.reopen_and_export("second")
    assert error_db(first, second) < -120

    changes = [(25_000, CMAJ9), (50_000, DM7), (75_000, G7)]
    before = crossfaded(convolved(source, CMAJ7), [(at, convolved(source, c)) for at, c in changes])
    assert error_db(first[:, :100_000], before[:, :100_000]) < -80
    after = crossfaded(convolved(source, G7, 0.9), [(300_000, convolved(source, CMAJ9, 0.9))])
    assert error_db(first[:, 205_000:], after[:, 205_000:]) < -80


def test_the_timeline_follows_ardours_bars(tmp_path: Path) -> None:
    source, session = padded_noise(9), Session(tmp_path, bundle())
    session.save(source, RAW | {"Source": 3}, {})
    changes = [(96_000, G7), (192_000, CMAJ9), (384_000, DM7)]
    expected = crossfaded(convolved(source, DM7), [(at, convolved(source, c)) for at, c in changes])
    assert error_db(session.reopen_and_export("export"), expected) < -80
