"""The switches of lamps and of the world, and look-up tables."""
from support.exercises import stage

VALUES = {"look_up_table.file": ["other.cube"], "light.ies": ["other.ies"]}


def scenes(tweenray):
    for name, white in ("curve.cube", 1), ("other.cube", 0.5):
        tweenray.write(name, f"LUT_1D_SIZE 2\n0 0 0\n{white} {white} {white}\n")
    for name, edge in ("beam.ies", 0), ("other.ies", 1):
        tweenray.write(name, f"TILT=NONE\n1 1 1 2 1 1 2 0 0 0 1 1 1\n0 180\n0\n1 {edge}\n")
    lamps = {kind: {"light": {"type": kind, "power": 50, "ies": "beam.ies", "visible_to": {"camera": True}},
                    "translation": [0, 2, 2]} for kind in ("spot", "area")}
    yield stage(lamps, world={"color": 0.3, "backdrop": 0.5, "visible_to": {"glossy": False}},
                render={"view_curves": {"file": "curve.cube"}, "view_table": {"file": "curve.cube", "input": "log2"}})
