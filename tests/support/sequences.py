"""Small shots for the tests of the frame loop and of farms."""


def bouncing_shot(frames=6, width=48, height=32, samples=2):
    """A ball that crosses a floor under falling particles, so that every stage has work."""
    return {
        "frames": {"start": 1, "end": frames, "fps": 24},
        "render": {"width": width, "height": height, "samples": samples},
        "world": {"color": [0.2, 0.3, 0.5]},
        "materials": {"clay": {"base_color": "#c8643c"}},
        "objects": {
            "camera": {"camera": {"fov": 35}, "translation": [0, 1.5, 5], "look_at": [0, 0.5, 0]},
            "sun": {"light": {"type": "sun", "strength": 3, "angle": 5}, "rotation": [-50, 30, 0]},
            "floor": {"mesh": {"shape": "plane", "size": 20}},
            "ball": {"mesh": {"shape": "sphere", "radius": 0.5}, "material": "clay",
                     "translation": [0, 0.5, 0]},
            "hail": {"translation": [0, 1.2, 0],
                     "emitter": {"count": 200, "shape": "box", "size": [1, 0, 1], "velocity": [0, -3, 0],
                                 "radius": 0.03, "restitution": 0.7}},
        },
        "tracks": [{"object": "ball", "property": "translation.x", "interpolation": "linear",
                    "keys": [{"frame": 1, "value": -0.5}, {"frame": frames + 1, "value": 0.5}]}],
    }


def contents(folder):
    """Every file of a folder, hidden ones too, by name."""
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}
