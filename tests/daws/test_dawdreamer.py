from collections.abc import Sequence

import dawdreamer
import numpy as np

from expected import CMAJ7, CMAJ9, DM7, G7, RATE, bundle, convolved, crossfaded, error_db, noise

BLOCK = 500
SECONDS = 5


class Track:
    def __init__(self, source: str) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, BLOCK)
        self.plugin = self.engine.make_plugin_processor("effect", str(bundle()))
        self.index = {p["name"]: p["index"] for p in self.plugin.get_parameters_description()}
        position = ["Keys", "MIDI", "Steps", "Timeline"].index(source) / 3
        for name, value in [("Level", 1.0), ("Limiter", 0.0), ("Source", position)]:
            self.plugin.set_parameter(self.index[name], value)

    def expect(self, first: Sequence[int], changes: Sequence[tuple[int, Sequence[int]]]) -> None:
        source = noise(SECONDS)
        player = self.engine.make_playback_processor("source", source.astype(np.float32))
        self.engine.load_graph([(player, []), (self.plugin, ["source"])])
        self.engine.render(SECONDS)
        sounds = [(frame, convolved(source, chord)) for frame, chord in changes]
        assert error_db(self.engine.get_audio(), crossfaded(convolved(source, first), sounds)) < -80


def test_a_midi_clip() -> None:
    track = Track("MIDI")
    # These times are exact in binary, and fall inside blocks.
    clip = [(0.5078125, (50, 65, 69, 72)), (2.2578125, (43, 59, 62, 77))]
    for start, chord in clip:
        for note in chord:
            track.plugin.add_midi_note(note, 100, start, 1.5)
    track.expect(CMAJ7, [(int(start * RATE), chord) for start, chord in clip])


def test_a_step_lane() -> None:
    track = Track("Steps")
    steps = np.arange(SECONDS * RATE) // RATE
    track.plugin.set_automation(track.index["Step"], (steps / 63).astype(np.float32))
    track.expect(DM7, [(RATE, G7), (2 * RATE, CMAJ9), (4 * RATE, DM7)])


def test_the_timeline() -> None:
    track = Track("Timeline")
    track.engine.set_bpm(256)
    track.expect(DM7, [(45_000, G7), (90_000, CMAJ9), (180_000, DM7), (225_000, G7)])
