"""Views and their look-up tables."""
from support.exercises import stage

VALUES = {"look_up_table.file": ["dark.cube"]}


def scenes(tweenray):
    for name, white in (("plain.cube", "1 1 1"), ("dark.cube", "0.5 0.5 0.5")):
        tweenray.write(name, f"LUT_1D_SIZE 2\n0 0 0\n{white}\n")
    table = {"file": "plain.cube", "input": "log2"}
    yield stage({}, render={"view": "agx", "view_curves": table, "view_table": {**table, "input": "display"}})
