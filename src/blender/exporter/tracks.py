"""Joins frames into one scene. What differs between them becomes a track, which gives each frame its own values."""
import copy
import itertools
from collections.abc import Iterator
from typing import Any, Optional

from .context import Json
from .frame import Entry, Frame

Path = tuple[str, ...]
Variants = list[Optional[str]]  # for each frame, the name in the scene; None where the frame lacks it

RESTING: Json = {"translation": [0, 0, 0], "rotation": {"quaternion": [1, 0, 0, 0]}, "scale": [1, 1, 1],
                 "shear": [0, 0, 0]}


def is_keyable(value: Any) -> bool:
    if isinstance(value, dict):
        return "quaternion" in value
    if isinstance(value, list):
        return 1 < len(value) <= 4 and all(isinstance(item, (int, float)) for item in value)
    return isinstance(value, (int, float))


def leaves(record: Json, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and not is_keyable(value):
            yield from leaves(value, (*path, key))
        elif key == "stops" and isinstance(value, list):
            yield from leaves({str(index): stop for index, stop in enumerate(value)}, (*path, key))
        else:
            yield (*path, key), value


def outline(record: Json) -> str:
    """All that tracks cannot change about a record. Of flags, they can change only which rays see an object."""
    return repr([path if is_keyable(value) and (not isinstance(value, bool) or path[0] == "visible_to")
                 else (path, value) for path, value in leaves(record)])


def variants(name: str, records: list[Optional[Json]]) -> Variants:
    """The name of the record that stands for it in each frame: a new one wherever the outline differs."""
    names: dict[str, str] = {}
    by_identity: dict[int, str] = {}
    for record in records:
        if record is not None and id(record) not in by_identity:
            by_identity[id(record)] = names.setdefault(outline(record), f"{name} ({len(names) + 1})" if names else name)
    return [None if record is None else by_identity[id(record)] for record in records]


def put(record: Json, path: Path, value: Any) -> None:
    for key in path[:-1]:
        record = record.setdefault(key, {})
    record[path[-1]] = value


class Tracks:
    def __init__(self, frames: list[Frame]) -> None:
        self.frames = frames
        self.tracks: list[Json] = []
        # A frame's values hold from half-way to the frame before, so they are the same all across its shutter.
        numbers = [frame.number for frame in frames]
        self.starts = [max(number - 0.5, (number + before) / 2) for before, number in zip([-1e9, *numbers], numbers)]

    def _add(self, owner: Json, path: Path, keys: list[Any]) -> None:
        self.tracks.append({**owner, "property": ".".join(path), "interpolation": "step", "keys": keys})

    def key(self, owner: Json, path: Path, values: list[Any]) -> Any:
        """Adds a track if the values differ, and returns the first. None stands for any value."""
        keys: list[Any] = []
        for start, value in zip(self.starts, values):
            if value is not None and (not keys or keys[-1][1] != value):
                keys.append([start, value])
        if len(keys) > 1:
            self._add(owner, path, keys)
        return keys[0][1]

    def merge(self, owner: Json, records: list[Optional[Json]], path: Path = ()) -> Json:
        """The records have one outline."""
        first = next(record for record in records if record is not None)
        if any(record is not None and record is not first and record != first for record in records):
            flat = [dict(leaves(record or {}, path)) for record in records]
            for leaf, value in leaves(first, path):
                if is_keyable(value):
                    self.key(owner, leaf, [each.get(leaf) for each in flat])
        return copy.deepcopy(first)

    def _key_motion(self, owner: Json, path: Path, motions: list[list[Any]]) -> Any:
        """Each frame has its values across the shutter, or none."""
        if all(step == steps[0] for steps in motions for step in steps):
            return self.key(owner, path, [steps[0] if steps else None for steps in motions])
        keys: list[Any] = []
        for frame, start, steps in zip(self.frames, self.starts, motions):
            if steps and (not keys or keys[-1][1] != steps[0]):
                keys.append([start, steps[0]])
            if any(step != steps[0] for step in steps):
                times = [frame.number + frame.span * (index / (len(steps) - 1) - 0.5) for index in range(len(steps))]
                keys.extend({"frame": time, "value": step, "interpolation": "linear"}
                            for time, step in zip(times, steps))
                keys[-1] = [times[-1], steps[-1]]
        self._add(owner, path, keys)
        return keys[0][1]

    def _cache(self, entries: list[Optional[Entry]], materials: dict[str, Variants]) -> list[Json]:
        runs: list[tuple[float, list[Json]]] = []
        for index, (frame, entry) in enumerate(zip(self.frames, entries)):
            pieces = [{**piece, "materials": [materials[name][index] for name in piece["materials"]]}
                      for piece in (entry.cache if entry else [])]
            if pieces and (not runs or runs[-1][1] != pieces):
                runs.append((frame.number, pieces))
        return [{"frame": number, **piece} if len(runs) > 1 else piece for number, pieces in runs for piece in pieces]

    def merge_object(self, name: str, entries: list[Optional[Entry]], materials: dict[str, Variants]) -> Json:
        owner = {"object": name}
        record: Json = {}
        moved = {id(entry): [dict(leaves(step)) for step in entry.motion] for entry in entries if entry}
        for path in dict.fromkeys(path for steps in moved.values() for step in steps for path in step):
            resting = RESTING.get(path[0])
            motions = [[step[path] for step in moved[id(entry)]] or [resting] if entry else [] for entry in entries]
            value = self._key_motion(owner, path, motions)
            if value != resting:
                put(record, path, value)
        for path, value in leaves(self.merge(owner, [entry.values if entry else None for entry in entries])):
            put(record, path, value)
        if not self.key(owner, ("visible",), [entry is not None for entry in entries]):
            record["visible"] = False
        cache = self._cache(entries, materials)
        return {**record, "cache": cache} if cache else record


def names_in(maps: list[dict[str, Any]]) -> list[str]:
    """Sorted, so that the objects of a frame have the same order whichever other frames the scene has."""
    return sorted(set(itertools.chain.from_iterable(maps)))


def join_frames(frames: list[Frame]) -> Json:
    """The frames are in order, and there is at least one."""
    tracks = Tracks(frames)
    scene: Json = {"render": tracks.merge({}, [frame.render for frame in frames], ("render",)),
                   "world": tracks.merge({}, [frame.world for frame in frames], ("world",)),
                   "materials": {}, "objects": {}}
    materials: dict[str, Variants] = {}
    for name in names_in([frame.materials for frame in frames]):
        records = [frame.materials.get(name) for frame in frames]
        materials[name] = variants(name, records)
        for variant in dict.fromkeys(filter(None, materials[name])):
            own = [record if each == variant else None for record, each in zip(records, materials[name])]
            scene["materials"][variant] = tracks.merge({"material": variant}, own)
    cameras: list[Optional[str]] = [None] * len(frames)
    for name in names_in([frame.objects for frame in frames]):
        entries = [frame.objects.get(name) for frame in frames]
        names = variants(name, [entry.values if entry else None for entry in entries])
        cameras = [each if frame.camera == name else camera for frame, each, camera in zip(frames, names, cameras)]
        for variant in dict.fromkeys(filter(None, names)):
            shown = [entry if each == variant else None for entry, each in zip(entries, names)]
            scene["objects"][variant] = tracks.merge_object(variant, shown, materials)
    scene["render"]["camera"] = tracks.key({}, ("render", "camera"), cameras)
    return {**scene, "tracks": tracks.tracks} if tracks.tracks else scene
