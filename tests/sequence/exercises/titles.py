"""Text, drawings and bevels."""
from support.exercises import stage
from support.fonts import collection, font

VALUES = {"mesh.text": ["A"], "mesh.font": ["default"], "mesh.features": [{"liga": False}], "mesh.language": ["ro"],
          "mesh.variations": [{"wght": 900}], "mesh.svg": ["wide.svg"], "mesh.bevel": [0.05], "mesh.width": [0.1],
          "mesh.direction": ["right_to_left"]}
DRAWING = '<svg><rect width="{}" height="2" fill="red"/></svg>'


def scenes(tweenray):
    tweenray.write("pair.ttc", collection(font(), font(side=300)))
    tweenray.write("logo.svg", DRAWING.format(2))
    tweenray.write("wide.svg", DRAWING.format(3))
    yield stage({"title": {"mesh": {"text": "fi \u015f!\nl"}},
                 "block": {"mesh": {"text": "A", "font": "pair.ttc", "variations": {"wght": 500}}},
                 "logo": {"mesh": {"svg": "logo.svg", "depth": 0.2, "bevel": 0.02}}})
