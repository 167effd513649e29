"""Deformers, letters, copies and tubes."""
from support.exercises import stage

BLOCK = {"shape": "box", "size": 0.8, "segments": 2}
NO_EFFECT = {"deformer.name": "only tracks read it",
             "lattice_offset.value": "an offset is written as a list, which deformer.offsets edits"}
VALUES = {"deformer.resolution": [[2, 1, 1]], "tube.along": ["other"], "copies.surface": ["floor"]}
LINE = [[-1, 0, 0], [0, 1, 0], [1, 0, 0]]


def scenes(tweenray):
    deformers = [{"type": "bend", "angle": 40}, {"type": "taper"}, {"type": "wave"}, {"type": "noise"},
                 {"type": "lattice", "resolution": [1, 2, 1], "offsets": [[0, 0, 0], [0.3, 0, 0]]}]
    yield stage({"bent": {"mesh": BLOCK, "deformers": deformers}})
    each = {"stagger": 1, "variation": {"scale": 0.2}}
    yield stage({"title": {"mesh": {"text": "IL I"}, "letters": {**each, "scale": 2}},
                 "line": {"mesh": BLOCK, "copies": {**each, "count": 2}},
                 "grid": {"mesh": BLOCK, "copies": {"layout": "grid", "count": 2}},
                 "ring": {"mesh": BLOCK, "copies": {"layout": "ring", "count": 2}},
                 "ground": {"mesh": BLOCK, "rotation": [30, 0, 0]},
                 "strewn": {"mesh": BLOCK, "copies": {"layout": "scatter", "count": 1, "surface": "ground"}}},
                tracks=[{"object": name, "property": f"{key}.translation.y", "keys": [[1, 0], [6, 1]]}
                        for name, key in [("title", "letters"), ("line", "copies")]])
    yield stage({"tube": {"tube": {"points": LINE, "segments": 3, "rings": 4}}, "path": {"path": LINE},
                 "other": {"path": LINE[:2]}, "trail": {"tube": {"along": "path", "segments": 3, "rings": 4}}})
