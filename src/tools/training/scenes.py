"""Random scenes for the denoiser to learn from: close-ups, heaps, swarms and rooms, in every kind of light."""
from typing import Any, Sequence

import numpy as np

import stock
from stock import Array, Random, colour, log_uniform

Json = dict[str, Any]

SIDE = 128
SHAPES = [{"shape": "sphere"}, {"shape": "box", "size": 1.4}, {"shape": "box", "size": [2, 0.15, 1.2]},
          {"shape": "torus"}, {"shape": "cylinder", "radius": 0.5}, {"shape": "cone"},
          {"shape": "capsule", "radius": 0.3}, {"shape": "cylinder", "radius": 0.04, "height": 4}]


def tint(random: Random) -> Array:
    shade = 1 - random.random(3) * random.choice([0.1, 0.4, 0.9])
    return shade / shade.max()


def image(random: Random, kind: str, count: int, scale: float) -> Json:
    return {"image": f"{kind}{random.integers(count)}.png", "scale": scale * log_uniform(random, 0.4, 4)}


def pattern(random: Random, scale: float) -> Json:
    if random.random() < 0.8:
        return image(random, "texture", stock.TEXTURES, scale)
    return {"type": random.choice(["checker", "noise"]), "scale": scale * log_uniform(random, 3, 40),
            "color_a": colour(random), "color_b": colour(random)}


def surface_kind(random: Random, is_ground: bool) -> Json:
    kind = random.choice(["matt", "plastic", "metal", "coat", "cloth", "glass", "glow", "sheer"],
                         p=[0.45, 0.49, 0.03, 0.03, 0, 0, 0, 0] if is_ground else
                         [0.16, 0.56, 0.13, 0.04, 0.02, 0.045, 0.02, 0.025])
    roughness = random.choice([0, log_uniform(random, 0.04, 0.4), random.uniform(0.25, 1)], p=[0.05, 0.17, 0.78])
    kinds: dict[str, Json] = {
        "matt": {"specular": 0}, "plastic": {}, "metal": {"metallic": 1, "roughness": roughness * 0.7},
        "coat": {"clearcoat": 1, "metallic": random.random()}, "cloth": {"sheen_color": colour(random)},
        "glass": {"transmission": 1, "roughness": random.choice([0, 0, 0.1, 0.3]), "base_color": tint(random),
                  "thin_walled": bool(random.random() < 0.3)},
        "glow": {"emission": tint(random), "emission_strength": log_uniform(random, 0.3, 15)},
        "sheer": {"alpha": random.uniform(0.2, 0.9)}}
    return {"roughness": roughness, **kinds[kind]}


def material(random: Random, is_ground: bool = False, scale: float = 1) -> Json:
    result = {"base_color": colour(random), "textures": {}, **surface_kind(random, is_ground)}
    if random.random() < (0.3 if is_ground else 0.55) and "transmission" not in result:
        result["base_color"] = 1
        result["textures"]["base_color"] = pattern(random, scale)
    if random.random() < (0.12 if is_ground else 0.3):
        result["textures"]["normal"] = image(random, "relief", stock.RELIEFS, scale)
    if random.random() < 0.12:
        result["textures"][random.choice(["roughness", "metallic"])] = image(random, "texture", stock.TEXTURES, scale)
    return result


def add_things(random: Random, scene: Json, count: int, spread: float) -> Array:
    """Returns their places. Each is about two metres across."""
    looks = [random.integers(stock.MESHES + 30) for _ in range(min(count, random.integers(2, 9)))]
    paints = min(count, random.integers(1, 9))
    scene["materials"].update({f"paint{i}": material(random) for i in range(paints)})
    places = random.uniform([-spread, 0.3, -spread], [spread, 1.6, spread], (count, 3))
    for i, place in enumerate(places):
        look = random.choice(looks)
        shape = {"asset": f"mesh{look}.obj"} if look < stock.MESHES else {"mesh": SHAPES[look % len(SHAPES)]}
        scene["objects"][f"thing{i}"] = {**shape, "material": f"paint{i % paints}", "translation": place,
                                         "rotation": random.uniform(0, 360, 3), "scale": random.uniform(0.6, 1.3)}
    return places


def add_room(random: Random, scene: Json, half: float) -> None:
    for i, (place, turn) in enumerate([([0, half, 0], [180, 0, 0]), ([-half, 0, 0], [0, 0, 90]),
                                       ([half, 0, 0], [0, 0, 90]), ([0, 0, -half], [90, 0, 0])]):
        scene["materials"][f"wall{i}"] = material(random, True, 2)
        scene["objects"][f"wall{i}"] = {"mesh": {"shape": "plane", "size": 2 * half}, "material": f"wall{i}",
                                        "translation": place, "rotation": turn}


def add_lamps(random: Random, scene: Json, count: int, spread: float, height: float,
              odds: Sequence[float] = (0.4, 0.12, 0.3, 0.18)) -> None:
    kind = random.choice(["point", "spot", "area", "panel"], p=odds)
    size = log_uniform(random, 0.1, 0.5) * height
    for i in range(count):
        place = random.uniform([-spread, 0.6 * height, -spread], [spread, height, spread])
        power = (spread ** 2 / count + height ** 2 / count ** 0.5) * log_uniform(random, 4, 20)
        lamp: Json = {"translation": place, "look_at": place * [0.5, 0, 0.5] + 0.01}
        light = {"type": kind, "power": power, "color": tint(random)}
        if kind == "panel":
            scene["materials"][f"lamp{i}"] = {"base_color": 0, "emission": light["color"],
                                              "emission_strength": power / (np.pi * size ** 2)}
            lamp = {"translation": place, "material": f"lamp{i}", "mesh": {"shape": "plane", "size": size}}
        elif kind == "area":
            lamp["light"] = {**light, "size": size}
        else:
            beam = {"cone": random.uniform(30, 120), "blend": random.random() ** 2} if kind == "spot" else {}
            lamp["light"] = {**light, **beam, "power": 3 * power, "radius": 0 if size < 0.25 * height else size / 6}
        scene["objects"][f"lamp{i}"] = lamp


def add_light(random: Random, scene: Json, kind: str, spread: float, height: float) -> None:
    if kind == "image":
        scene["world"] = {"image": f"sky{random.integers(stock.SKIES)}.hdr", "rotation": random.uniform(0, 360)}
        return
    sky = {"color": tint(random)} if random.random() < 0.6 else {"gradient": {"zenith": tint(random)}}
    scene["world"] = {**sky, "strength": log_uniform(random, *((0.005, 0.2) if kind == "lamps" else (0.1, 1)))}
    if kind in ("sun", "both"):
        scene["objects"]["sun"] = {
            "light": {"type": "sun", "strength": random.uniform(1, 5), "color": tint(random),
                      "angle": random.choice([0, log_uniform(random, 0.5, 20)], p=[0.2, 0.8])},
            "translation": random.uniform([-1, 0.2, -1], [1, 1.5, 1]), "look_at": [0, 0, 0]}
    if kind in ("lamps", "both"):
        add_lamps(random, scene, int(log_uniform(random, 1, 40 if spread > 6 else 6)), spread, height)


def add_sparks(random: Random, scene: Json, place: Array) -> None:
    glow = {"emission": tint(random), "emission_strength": log_uniform(random, 1, 30)}
    scene["materials"]["spark"] = glow if random.random() < 0.6 else material(random)
    scene["objects"]["sparks"] = {"material": "spark", "translation": place + [0, 1, 0], "emitter": {
        "count": int(log_uniform(random, 100, 3000)), "start": -12, "end": 1, "shape": "box", "size": 2,
        "velocity": [0, 4, 0], "spread": 70, "radius": log_uniform(random, 0.003, 0.05), "steps_per_frame": 1}}


def add_motion(random: Random, scene: Json, count: int) -> None:
    scene["render"]["shutter"] = 0.5
    for name in [f"thing{i}" for i in range(min(count, 6))] + ["camera"] * (random.random() < 0.3):
        place, step = scene["objects"][name]["translation"], random.normal(0, log_uniform(random, 0.03, 0.6), 3)
        scene["tracks"].append({"object": name, "property": "translation", "interpolation": "linear",
                                "keys": [{"frame": 0, "value": place - step}, {"frame": 2, "value": place + step}]})


def add_camera(random: Random, scene: Json, target: Array, distance: float, view: float) -> None:
    """`view` is the width of the picture at the target, in metres."""
    turn, rise = random.uniform(-0.7, 0.7), random.uniform(0.03, 0.65)
    way = np.array([np.sin(turn) * np.cos(rise), np.sin(rise), np.cos(turn) * np.cos(rise)])
    camera = {"fov": np.degrees(2 * np.arctan(view / 2 / distance))}
    if random.random() < 0.13:
        lens = view * log_uniform(random, 0.03, 0.4)
        camera.update(f_stop=0.036 * distance / view / lens, focus_distance=distance * random.uniform(0.8, 1.1))
    scene["objects"]["camera"] = {"camera": camera, "translation": target + way * distance, "look_at": target}


def stage(random: Random, spread: float) -> Json:
    """A scene with only its ground."""
    return {"frames": {"start": 1, "end": 1}, "tracks": [], "materials": {"ground": material(random, True, 30)},
            "render": {"width": SIDE, "height": SIDE, "bounces": int(random.choice([1, 2, 2, 3, 4])),
                       "filter": random.choice(["box", "blackman_harris"]),
                       "transparent": bool(random.random() < 0.08)},
            "objects": {"ground": {"mesh": {"shape": "plane", "size": (spread + 3) * log_uniform(random, 2, 12)},
                                   "material": "ground", "shadow_catcher": bool(random.random() < 0.03)}}}


def throng(seed: int) -> Json:
    """Many small things that shade and light each other: the hardest case, and rare in random_scene()."""
    random = np.random.default_rng([4, seed])
    count = int(log_uniform(random, 30, 200))
    spread = count ** 0.5 * random.uniform(0.4, 0.8)
    scene = stage(random, spread)
    add_things(random, scene, count, spread)
    for name, thing in scene["objects"].items():
        if name != "ground":
            thing.update(rotation=thing["rotation"] * [0.1, 1, 0.1], scale=thing["scale"] * np.array([0.6, 1.2, 0.6]))
    for paint in scene["materials"].values():
        if random.random() < 0.6:
            paint["base_color"] = np.sqrt(paint["base_color"])
            paint["textures"].pop("normal", None)
    if random.random() < 0.75:
        scene["world"] = {"color": tint(random), "strength": log_uniform(random, 0.01, 0.15)}
        add_lamps(random, scene, int(log_uniform(random, 4, 30)), spread, random.uniform(4, 7), (0.8, 0.1, 0.1, 0))
    else:
        add_light(random, scene, "image", spread, 0)
    view = log_uniform(random, 3, 2.2 * spread)
    add_camera(random, scene, random.normal([0, 0.8, 0], [spread / 4, 0, spread / 4]), 3 * spread + view, view)
    return scene


def random_scene(seed: int) -> Json:
    random = np.random.default_rng([1, seed])
    is_room = random.random() < 0.13
    count = int(log_uniform(random, 1, 12 if is_room else 160))
    spread = count ** 0.5 * random.uniform(0.5, 1.2)
    scene = stage(random, spread)
    if scene["render"]["transparent"]:
        scene["objects"]["ground"]["shadow_catcher"] = bool(random.random() < 0.5)
    target = random.choice(add_things(random, scene, count, spread)) + random.normal(0, 0.4, 3) * [1, 0.3, 1]
    if is_room:
        half = spread + random.uniform(2, 4)
        add_room(random, scene, half)
        add_light(random, scene, random.choice(["lamps", "both"], p=[0.85, 0.15]), 0.7 * half, 0.99 * half)
        add_camera(random, scene, target, 1.3 * half, log_uniform(random, 2, 2.5 * half))
    else:
        kind = random.choice(["image", "sun", "lamps", "both", "sky"], p=[0.32, 0.24, 0.33, 0.07, 0.04])
        add_light(random, scene, kind, spread + 2, random.uniform(3.5, 7))
        view = log_uniform(random, 1 + spread / 4, 4 + 1.5 * spread)
        add_camera(random, scene, target, max(view * random.uniform(1.5, 6), spread + 3), view)
    has_sparks = random.random() < 0.08
    if has_sparks:
        add_sparks(random, scene, target)
    if random.random() < (0.6 if has_sparks else 0.1):
        add_motion(random, scene, count)
    return scene


def bare(seed: int) -> Json:
    """A scene under a black sky, with little or no bounced light."""
    random = np.random.default_rng([5, seed])
    scene = random_scene(seed)
    if not {"sun", "lamp0"} & scene["objects"].keys():
        add_lamps(random, scene, random.integers(1, 5), 5, 6)
    scene["world"], scene["render"]["bounces"] = {}, int(random.random() < 0.25)
    return scene
