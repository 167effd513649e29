"""Text, drawings and bevels."""
from support.exercises import stage
from support.fonts import collection, font, font_file

VALUES = {"mesh.text": ["A"], "mesh.font": ["other.ttf"], "mesh.features": [{"liga": False}], "mesh.language": ["sr"],
          "mesh.variations": [{"wght": 900}], "mesh.svg": ["wide.svg"], "mesh.bevel": [0.05], "mesh.width": [0.1],
          "mesh.fills": [False], "mesh.direction": ["right_to_left"]}
DRAWING = '<svg><rect width="{}" height="2" fill="red"/></svg>'


def scenes(tweenray):
    tweenray.write("pair.ttc", collection(font(), font(side=300)))
    tweenray.write("other.ttf", font_file(font(side=200)))
    tweenray.write("logo.svg", DRAWING.format(2))
    tweenray.write("wide.svg", DRAWING.format(3))
    yield stage({"title": {"mesh": {"text": "fi б!\nl"}},
                 "block": {"mesh": {"text": "A", "font": "pair.ttc", "variations": {"wght": 500}}},
                 "logo": {"mesh": {"svg": "logo.svg", "depth": 0.2, "bevel": 0.02}}})
