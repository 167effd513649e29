"""The part that measures how often `tweenray compare --noise` is wrong, on small mutations of our scenes."""
import itertools
import json
import math
import subprocess
from collections import defaultdict

from PIL import Image

from harness import PROGRAM, ROOT, Failure, output_of, print_table

# The mode's allowances were set on the first seven, and for denoised pictures also on twenty random scenes of
# the denoiser's training. So the others show how it does on what it has not seen.
TUNED_COUNT = 7
SCENES = (
    "cornell_box",
    "demo",
    "face",
    "lamp",
    "materials",
    "spinning_top",
    "twist",
    "walk",
    "splines",
    "mocap",
    "camera_path",
    "fountain",
    "sparks",
    "hail",
    "peg_board",
)
WIDTH = 160
SAMPLES = (4, 16, 64)
SEEDS = (0, 1, 2)
MUTANT_SEED = 9
DENOISE = {"render.denoise": True}
LEAST_PROP_PIXELS = 40

# A mutation counts if, with the seed kept, it changes this many pixels by over the threshold.
VISIBLE = ["--max-pixels", 15, "--threshold", 0.01]


def passes(first, second, *flags):
    done = subprocess.run(
        [PROGRAM, "compare", first, second, *map(str, flags)], capture_output=True, text=True
    )
    if done.returncode > 1:
        raise Failure(done.stderr)
    return done.returncode == 0


def numbers(text):
    return [float(word) for word in text.split()]


class Subject:
    """The middle frame of one scene."""

    def __init__(self, harness, path):
        self.path, self.folder = path, harness.folder / "noise" / path.stem
        self.info = json.loads(output_of(PROGRAM, "info", path, "--json"))
        self.frame = int(self.info["frames"]["start"] + self.info["frames"]["end"]) // 2
        self.height = round(WIDTH * self.info["render"]["height"] / self.info["render"]["width"])

    def flags(self, samples, seed, settings):
        usual = {
            "render.width": WIDTH,
            "render.height": self.height,
            "render.samples": samples,
            "render.seed": seed,
            "render.denoise": False,
        }
        return [f"--set={key}={json.dumps(value)}" for key, value in {**usual, **settings}.items()]

    def render(self, samples, seed, label="honest", frames_later=0, settings=()):
        frame = self.frame + frames_later
        pattern = f"{self.folder}/{label}_{samples}_{seed}_#.png"
        output_of(
            PROGRAM,
            "render",
            self.path,
            "-f",
            frame,
            "-o",
            pattern,
            "--resume",
            f"--checkpoints={self.folder}/checkpoints",
            *self.flags(samples, seed, dict(settings)),
        )
        return pattern.replace("#", str(frame))

    def survey(self):
        """The facts of a reference's summary by name, and the least of the objects that are well in view."""
        command = [
            PROGRAM,
            "golden",
            self.path.parent,
            "--filter",
            f"[{self.path.stem[0]}]{self.path.stem[1:]}",
            "--references",
            self.folder / "golden",
            f"--set=golden.frames=[{self.frame}]",
            "--update",
            "--json",
        ]
        output_of(*command, *self.flags(1, 0, {"render.exposure": -20}))
        report = json.loads(output_of(*command, *self.flags(1, 0, {})))
        with Image.open(next(self.folder.glob("golden/*/*.png"))) as image:
            lines = [line.split("\t") for line in image.text["tweenray.state"].splitlines()[1:]]
        facts = {(kind, name): dict(fact.split("=", 1) for fact in rest) for kind, name, *rest in lines}
        seen = [
            share["name"]
            for share in report["cases"][0]["frames"][0]["objects"]
            if share["pixels"] >= LEAST_PROP_PIXELS and share["name"] != "(background)"
        ]
        return facts, seen[-1]

    def mutations(self):
        """Each by name, as the arguments of render()."""
        facts, prop = self.survey()
        camera = self.info["render"]["camera"]
        material = facts["object", prop].get("material", "")
        values = facts.get(("material", material), {})
        x, y, z = numbers(facts["object", prop].get("position", "0 0 0"))
        distance = math.dist((x, y, z), numbers(facts["object", camera].get("position", "0 0 0")))
        changes = {
            "exposure up by 5%": {
                "render.exposure": float(facts["settings", "render"].get("exposure", 0)) + math.log2(1.05)
            },
            "no bounced light": {"render.bounces": 0},
            "view shifted by a pixel": {f"objects.{camera}.camera.shift": [1 / WIDTH, 0]},
            "object hidden": {f"objects.{prop}.visible": False},
            "object moved by 1% of the camera's distance": {
                f"objects.{prop}.translation": [x + distance / 100, y, z]
            },
        }
        if material:
            color = numbers(values.get("base_color", "0.8 0.8 0.8"))
            changes["material 20% darker"] = {
                f"materials.{material}.base_color": [0.8 * part for part in color]
            }
        for light in self.info["lights"][:1]:
            red, green, blue = numbers(facts["object", light["name"]].get("light.color", "1 1 1"))
            changes["light 10% less blue"] = {
                f"objects.{light['name']}.light.color": [red, green, 0.9 * blue]
            }
        mutations = {name: {"settings": settings} for name, settings in changes.items()}
        if self.info["frames"]["end"] > self.frame:
            mutations["one frame late"] = {"frames_later": 1}
        return mutations


def try_honest_pairs(subject, alarms):
    """Adds whether each pair failed, and returns one picture for each sample count."""
    pictures = {(samples, seed): subject.render(samples, seed) for samples in SAMPLES for seed in SEEDS}
    for first, second in itertools.combinations(pictures, 2):
        kind = "another seed" if first[0] == second[0] else "another sample count"
        alarms[kind].append(not passes(pictures[first], pictures[second], "--noise"))
    for samples in SAMPLES:
        denoised = [subject.render(samples, seed, "denoised", settings=DENOISE) for seed in SEEDS]
        alarms["another seed, denoised"] += [
            not passes(*pair, "--noise") for pair in itertools.combinations(denoised, 2)
        ]
    return {samples: pictures[samples, SEEDS[0]] for samples in SAMPLES}


def try_mutations(subject, originals, misses):
    for name, mutation in subject.mutations().items():
        label = name.replace(" ", "_")
        if passes(originals[SAMPLES[1]], subject.render(SAMPLES[1], SEEDS[0], label, **mutation), *VISIBLE):
            continue
        for samples in SAMPLES:
            mutant = subject.render(samples, MUTANT_SEED, label, **mutation)
            for row in (name, "all"):
                misses[row][samples].append(passes(originals[samples], mutant, "--noise"))
        original = subject.render(SAMPLES[1], SEEDS[0], "denoised", settings=DENOISE)
        denoised = {**mutation, "settings": {**mutation.get("settings", {}), **DENOISE}}
        mutant = subject.render(SAMPLES[1], MUTANT_SEED, f"{label}_denoised", **denoised)
        for row in (name, "all"):
            misses[row]["denoised"].append(passes(original, mutant, "--noise"))


def share(outcomes):
    return f"{sum(outcomes)} of {len(outcomes)}"


def noise(harness):
    """both error rates of the noise mode of compare; it runs only when it is named"""
    paths = [ROOT / f"scenes/{name}.json" for name in harness.size(SCENES, SCENES[:1])]
    tuned, unseen, misses = defaultdict(list), defaultdict(list), defaultdict(lambda: defaultdict(list))
    for index, path in enumerate(paths):
        subject = Subject(harness, path)
        try_mutations(subject, try_honest_pairs(subject, tuned if index < TUNED_COUNT else unseen), misses)
    misses["all"] = misses.pop("all")
    print_table(
        "Honest pairs that fail",
        f"The middle frames of {len(paths)} scenes, {WIDTH} pixels wide.",
        ["pair", "scenes that set the allowances", "other scenes"],
        [[kind, share(outcomes), share(unseen[kind])] for kind, outcomes in tuned.items()],
    )
    print_table(
        "Changes that pass",
        "The same frames, each mutant with another seed.",
        ["mutation", *(f"{samples} samples" for samples in SAMPLES), f"{SAMPLES[1]}, denoised"],
        [[name, *(share(row[column]) for column in (*SAMPLES, "denoised"))] for name, row in misses.items()],
    )
