"""A session in Ardour 7, with no display and a home folder of its own."""

import os
import shutil
import subprocess
import time
import xml.etree.ElementTree as ElementTree
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import soundfile

from expected import RATE, Signal

LIBRARIES = Path("/usr/lib/ardour7")


class Session:
    """One stereo track that plays a sound through the plugin."""

    def __init__(self, home: Path, bundle: Path) -> None:
        self.home = home
        self.folder = home / "song"
        installed = shutil.copytree(bundle, home / ".vst3" / bundle.name)
        # Ardour ignores a scan unless it is newer than the plugin, by whole seconds.
        time.sleep(1.1)
        self.run(LIBRARIES / "ardour-vst3-scanner", "-f", installed)

    def run(self, *command: str | Path) -> None:
        environment = {**os.environ, "HOME": str(self.home), "LD_LIBRARY_PATH": str(LIBRARIES)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=90)
        if done.returncode != 0:
            raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")

    def install_keyboard(self) -> None:
        """Has `save` put a script that plays MIDI before the plugin."""
        scripts = self.home / ".config/ardour7/scripts"
        scripts.mkdir(parents=True)
        shutil.copy(Path(__file__).with_name("keyboard.lua"), scripts)

    def save(
        self,
        source: Signal,
        settings: Mapping[str, float],
        lanes: Mapping[str, Sequence[tuple[int, float]]],
    ) -> None:
        """A lane is frames and values. A value is 0 to 1, a choice's index or a whole number."""
        edits = [f"{name}={value}" for name, value in settings.items()]
        edits += [f"{name}={value}@{at}" for name, lane in lanes.items() for at, value in lane]
        self.run("ardour7-lua", Path(__file__).with_name("ardour.lua"), self.folder, *edits)
        self.add_region("Track", source)

    def set_signatures(self, signatures: Sequence[tuple[int, int, int]]) -> None:
        """Each is a number of bars and their signature, at the session's 120 beats a minute."""
        path = self.folder / "song.ardour"
        document = ElementTree.parse(path)
        tempo_map = document.getroot().find("TempoMap")
        assert tempo_map is not None
        meters = tempo_map.find("Meters")
        assert meters is not None
        meters.clear()
        bar, quarters = 1, 0
        for bars, count, unit in signatures:
            clock = quarters * int(tempo_map.attrib["superclocks-per-second"]) // 2
            place = {"sclock": str(clock), "quarters": f"{quarters}:0", "bbt": f"{bar}|1|0"}
            signature = {"divisions-per-bar": str(count), "note-value": str(unit)}
            ElementTree.SubElement(meters, "Meter", place | signature)
            bar, quarters = bar + bars, quarters + bars * count * 4 // unit
        document.write(path, encoding="UTF-8", xml_declaration=True)

    def add_region(self, track: str, samples: Signal) -> None:
        """Headless Lua cannot import sound, so it goes straight into the session's file."""
        sound, frames = self.home / f"{track}.wav", samples.shape[1]
        soundfile.write(sound, samples.T, RATE, subtype="FLOAT")
        path = self.folder / "song.ardour"
        document = ElementTree.parse(path)

        def find(name: str) -> ElementTree.Element:
            element = document.getroot().find(name)
            assert element is not None, f"the session has no {name}"
            return element

        def add(parent: str, tag: str, attributes: dict[str, str]) -> str:
            number = find(".").attrib["id-counter"]
            find(".").set("id-counter", str(int(number) + 1))
            ElementTree.SubElement(find(parent), tag, attributes | {"id": number})
            return number

        end = f"a{frames * int(find('TempoMap').attrib['superclocks-per-second']) // RATE}"
        region = {"name": track, "type": "audio", "start": "a0", "length": f"{end}@a0"}
        for channel in "01":
            file = {"name": str(sound), "origin": str(sound), "type": "audio", "channel": channel}
            number = add("Sources", "Source", file | {"flags": "", "gain": "1"})
            region |= {f"source-{channel}": number, f"master-source-{channel}": number}
        route = find(f"Routes/Route[@name='{track}']")
        playlist = f"Playlists/Playlist[@id='{route.attrib['audio-playlist']}']"
        add(playlist, "Region", region | {"channels": "2", "opaque": "1"})
        whole = {"name": "session", "start": "a0", "end": end, "flags": "IsSessionRange"}
        if track == "Track":
            add("Locations", "Location", whole | {"locked": "0"})
        document.write(path, encoding="UTF-8", xml_declaration=True)

    def reopen_and_export(self, name: str) -> Signal:
        """Tries again after Ardour's own races, which show on a busy machine.

        It can deadlock before its first block, or shift the whole export by some frames. A plugin
        that hung or was late would fail every attempt.
        """
        path = self.home / f"{name}.wav"
        source_onset = onset(read(self.home / "Track.wav"))
        for _ in range(4):
            try:
                self.run("ardour7-export", "-b", "float", "-o", path, self.folder, "song")
            except subprocess.TimeoutExpired:
                print("[Ardour hung]", end=" ")
                continue
            export = read(path)
            if onset(export) == source_onset:
                return export
            print(f"[the export starts at {onset(export)}]", end=" ")
        raise RuntimeError("no export finished in line with its source")


def read(path: Path) -> Signal:
    return np.asarray(soundfile.read(path)[0].T)


def onset(sound: Signal) -> int:
    """The first frame that is not silent."""
    return int(np.argmax(np.abs(sound).max(axis=0) > 1e-4))
