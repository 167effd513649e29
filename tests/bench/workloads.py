"""Scenes whose size is a number, for what the project's own scenes cannot show."""
import math


def crowd(figures, frames, bones=20, sides=24, rings=100):
    """Swaying stalks, each with its own keys, and a skin whose vertices follow four bones."""
    length = 0.1
    skeleton = {
        f"bone{i}": {
            "head": [0, length * i, 0],
            "tail": [0, length * (i + 1), 0],
            **({"parent": f"bone{i - 1}"} if i else {}),
        }
        for i in range(bones)
    }
    vertices, weights = [], []
    for ring in range(rings):
        along = ring / (rings - 1) * bones
        nearest = sorted(range(bones), key=lambda bone: abs(bone + 0.5 - along))[:4]
        pulls = {f"bone{bone}": 1 / (1 + (bone + 0.5 - along) ** 2) for bone in nearest}
        for side in range(sides):
            angle = 2 * math.pi * side / sides
            vertices.append([0.1 * math.cos(angle), length * along, -0.1 * math.sin(angle)])
            weights.append({bone: pull / sum(pulls.values()) for bone, pull in pulls.items()})
    faces = [
        [row + side, row + (side + 1) % sides, row + sides + (side + 1) % sides, row + sides + side]
        for row in range(0, sides * (rings - 1), sides)
        for side in range(sides)
    ]
    objects, tracks = {}, []
    for figure in range(figures):
        objects[f"figure{figure}"] = {
            "armature": {"bones": skeleton},
            "translation": [figure % 10, 0, figure // 10],
        }
        objects[f"skin{figure}"] = {
            "mesh": {"vertices": vertices, "faces": faces, "shading": "smooth"},
            "skin": {"armature": f"figure{figure}", "weights": weights},
        }
        tracks += [
            {
                "object": f"figure{figure}/bone{bone}",
                "property": "rotation",
                "interpolation": "linear",
                "keys": [
                    {
                        "frame": frame,
                        "value": [8 * math.sin(frame + figure + bone / 3), 0, 8 * math.cos(frame + bone / 2)],
                    }
                    for frame in range(0, frames + 5, 5)
                ],
            }
            for bone in range(bones)
        ]
    return {"frames": {"start": 1, "end": frames}, "objects": objects, "tracks": tracks}


def shower(particles, frames):
    """Particles that all start at once, and bounce off a ring and a floor."""
    return {
        "frames": {"start": 1, "end": frames, "fps": 24},
        "objects": {
            "floor": {"mesh": {"shape": "plane", "size": 60}},
            "ring": {
                "mesh": {"shape": "torus", "radius": 1, "tube_radius": 0.4, "segments": 64, "rings": 32},
                "translation": [0, 0.6, 0],
            },
            "cloud": {
                "emitter": {
                    "count": particles,
                    "end": 1,
                    "shape": "box",
                    "size": [3, 0, 3],
                    "radius": 0.01,
                    "steps_per_frame": 1,
                },
                "translation": [0, 2.5, 0],
            },
        },
    }


def yard(triangles, pixels, lights, particles, frames):
    """A turning ring in a shower, under lamps whose total power stays the same."""
    scene = shower(particles, frames)
    rings, height = round(math.sqrt(triangles / 4)), round(math.sqrt(pixels * 9 / 16))
    scene["objects"]["ring"]["mesh"].update(segments=2 * rings, rings=rings)
    scene["objects"]["camera"] = {"camera": {"fov": 35}, "translation": [0, 3, 6], "look_at": [0, 1, 0]}
    for lamp in range(lights):
        angle, distance = 2.4 * lamp, 5 * math.sqrt((lamp + 0.5) / lights)
        scene["objects"][f"lamp{lamp}"] = {
            "light": {"type": "point", "power": 600 / lights, "radius": 0.1},
            "translation": [distance * math.cos(angle), 4, distance * math.sin(angle)],
        }
    scene["tracks"] = [
        {
            "object": "ring",
            "property": "rotation.y",
            "interpolation": "linear",
            "extrapolation": "linear",
            "keys": [{"frame": 1, "value": 0}, {"frame": 2, "value": 3}],
        }
    ]
    scene["render"] = {"width": round(pixels / height), "height": height, "samples": 16, "bounces": 4}
    scene["world"] = {"color": [0.1, 0.12, 0.16]}
    return scene
