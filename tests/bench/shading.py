"""The parts that render shots which are built in Blender: heavy procedural materials, and fur."""
from harness import BLENDER, HERE, PROGRAM, output_of, print_table
from rendering import samples_to_match
from shots import Shot, rms


class BuiltShot(Shot):
    """blender/build_NAME.py builds it, and it is exported, so both programs have the same node trees."""

    def __init__(self, harness, name, width, height, samples, frame_count):
        self.harness, self.name, self.samples, self.settings = harness, name, samples, []
        self.width, self.height, self.first, self.last = width, height, 1, frame_count
        self.folder = harness.folder / self.name
        self.folder.mkdir()
        self.blend = self.folder / "shot.blend"
        output_of(*BLENDER, "--python", HERE / f"blender/build_{name}.py", "--", self.blend, width, height, samples,
                  frame_count)
        self.export_seconds = harness.measure(PROGRAM, "export", self.blend, self.folder / "exported").seconds
        self.scene = next((self.folder / "exported").glob("*.json"))


def race_built(shot, title, subject):
    harness = shot.harness
    theirs = harness.measure(*shot.cycles("cycles"))
    output_of(*shot.cycles("reseeded", last=shot.first, seed=1))
    samples = samples_to_match(shot, rms(shot.picture("cycles") - shot.picture("reseeded")))
    ours = harness.measure(*shot.ours("ours", samples=samples), repeats=3)
    narrow = harness.measure(*shot.ours("ours", "--isa", "avx2", samples=samples))
    print_table(
        title,
        f"Whole processes, {shot.last} frames of {shot.width}x{shot.height}, at equal noise. {subject} "
        f"Tweenray renders the exported scene; the export took {shot.export_seconds:.1f} s.",
        ["Cycles", "Tweenray", "samples", "speed", "with AVX2 alone", "difference"],
        [[f"{theirs.seconds:.1f} s", f"{ours.seconds:.2f} s", f"{shot.samples} : {samples}",
          *(f"{theirs.seconds / cost.seconds:.1f}×" for cost in (ours, narrow)),
          f"{shot.disagreement('ours', 'cycles'):.3f}"]],
    )


def procedural(harness):
    """heavy procedural materials beside Cycles at equal noise"""
    race_built(BuiltShot(harness, "procedural", *harness.size((640, 360, 16, 2), (96, 54, 8, 1))),
               "Procedural materials",
               "Every surface is wood, stone, marble or worn metal, of many layers of noise, with a bump.")


def fur(harness):
    """a furry ball beside Cycles at equal noise"""
    race_built(BuiltShot(harness, "fur", *harness.size((640, 360, 16, 2), (96, 54, 8, 1))), "Fur",
               "A ball has 50,000 strands of particle hair with the Principled Hair shader, at 12 bounces.")


def cloud(harness):
    """a cloud beside Cycles at equal noise"""
    race_built(BuiltShot(harness, "cloud", *harness.size((480, 270, 16, 2), (96, 54, 8, 1))), "A cloud",
               "Its density is a noise of five octaves in a box, the sun and the sky light it, and light scatters up "
               "to 9 times in it. Cycles marches it at its default step.")
