"""A folder of scenes under `tweenray golden`, and a small scene to put in it."""
import json


def still_life(**more):
    """A crate with a lid, and a skinned arm, on a floor under the sun."""
    bones = {
        "upper": {"head": [0, 0, 0], "tail": [0, 0.8, 0], "radius": 0.6},
        "fore": {"parent": "upper", "tail": [0, 1.6, 0], "radius": 0.6},
    }
    corners = [[x, y, 0] for y in (0, 0.8, 1.6) for x in (-0.2, 0.2)]
    return {
        "frames": {"start": 1, "end": 9},
        "render": {"width": 64, "height": 48, "samples": 8, "bounces": 1},
        "golden": {"frames": [1]},
        "world": {"color": [0.3, 0.4, 0.6]},
        "materials": {"clay": {"base_color": [0.6, 0.2, 0.1]}, "spare": {}},
        "objects": {
            "camera": {"camera": {"fov": 40}, "translation": [0, 2, 6], "look_at": [0, 1, 0]},
            "sun": {"light": {"type": "sun", "strength": 2, "angle": 10}, "rotation": [-50, 30, 0]},
            "floor": {"mesh": {"shape": "plane", "size": 8}},
            "crate": {"mesh": {"shape": "box", "size": 1}, "translation": [-1, 0.5, 0], "material": "clay"},
            "lid": {"mesh": {"shape": "box", "size": 0.3}, "parent": "crate", "translation": [0.1, 0.65, 0]},
            "arm": {"armature": {"bones": bones}, "translation": [1.2, 0, 0]},
            "sleeve": {
                "mesh": {"vertices": corners, "faces": [[0, 1, 3, 2], [2, 3, 5, 4]]},
                "skin": {"armature": "arm"},
            },
        },
        **more,
    }


class Suite:
    def __init__(self, tweenray):
        self.tweenray = tweenray
        self.folder = tweenray.folder / "suite"

    def write(self, name, scene):
        return self.tweenray.write(f"suite/{name}.json", scene)

    def run(self, *flags, expect=0):
        """The cases by name."""
        report = json.loads(self.tweenray.run("golden", "suite", "--json", *flags, expect=expect).stdout)
        assert report["passed"] == (expect == 0)
        return {case["name"]: case for case in report["cases"]}

    def accept(self, scene):
        """Makes it the scene "shot", with its references."""
        self.write("shot", scene)
        self.run("--update")
