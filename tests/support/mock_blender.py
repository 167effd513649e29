"""Stands in for Blender and our Python in it, and speaks as src/blender/session.h says.

Its .blend files are "BLENDER" and then JSON: a ball crosses the picture in the colour that the file `paint` holds.
It adds a line to the file `log` beside the .blend file for its start, and two for each request.
"""
import json
import os
import signal
import sys
import time

FOLDER = os.environ["TWEENRAY_EXPORT_FOLDER"]
FILE = os.environ["TWEENRAY_EXPORT_FILE"]
with open(FILE) as source:
    SHOT = json.loads(source.read().removeprefix("BLENDER"))
PARENT = os.getppid()
PAINT = os.path.join(os.path.dirname(FILE), "paint")


def log(*words):
    with open(os.path.join(os.path.dirname(FILE), "log"), "a") as file:
        file.write(json.dumps(words) + "\n")


def send(*fields):
    os.write(0, b"".join(field.encode() + b"\0" for field in fields))


def write(name, content):
    path = os.path.join(FOLDER, name)
    with open(f"{path}.{os.getpid()}.part", "w") as file:
        json.dump(content, file)
    os.replace(file.name, path)


def scene_of(frames, data):
    scene = {"frames": {"start": 1, "end": SHOT.get("end", 6)}, "render": {"width": 16, "height": 8, "samples": 1}}
    if not frames:
        return scene
    keys = [[frame - 0.5, [frame / 8, 0, -4]] for frame in frames]
    return {**scene, "include": data, "world": {"color": 1},
            "frames": {"start": frames[0], "end": frames[-1], "exported": ",".join(map(str, frames))},
            "objects": {"Camera": {"camera": {}},
                        "Ball": {"mesh": {"shape": "sphere"}, "material": "Paint", "translation": keys[0][1]}},
            "tracks": [{"object": "Ball", "property": "translation", "interpolation": "step", "keys": keys}]}


def misbehave(frames):
    if SHOT.get("crash") in frames:
        open(os.path.join(FOLDER, "half.part"), "w").close()
        os.kill(os.getpid(), signal.SIGSEGV)
    while SHOT.get("hang") in frames or SHOT.get("wait") in frames and not os.path.exists(SHOT["for"]):
        time.sleep(0.01)
    if os.getppid() != PARENT:
        sys.exit()


log("start", *sys.argv[1:])
send(f"started {time.time_ns()}", f"executable {sys.argv[0]}", "opened plain")
written = set()
for line in sys.stdin:
    name, *frames = line.split()
    frames = list(map(int, frames))
    log("export", *frames)
    misbehave(frames)
    with open(PAINT) as paint:
        color = paint.read()
    data = f"paint-{color}-{SHOT.get('variants', {}).get(str(frames[0]), 0)}.json" if frames else "unused.json"
    if data not in written:
        write(data, {"materials": {"Paint": {"base_color": float(color)}}})
        written.add(data)
    log("holds", *sorted(os.listdir(FOLDER)))
    write(name, scene_of(frames, data))
    send(f"data {name}", f"data {data}", f"read {PAINT}", "has objects.Ball", "lacks objects.Ball.001",
         *(f"warning {text}" for frame, text in SHOT.get("warnings", []) if frame in frames),
         *(f"note {text}" for text in SHOT.get("notes", [])), "output //frames/", "format JPEG", "container MPEG4",
         "extension 1", "overwrite 0", "step 2", f"done {name}")
