"""The part that renders heavy procedural materials."""
from harness import BLENDER, HERE, PROGRAM, output_of, print_table
from rendering import samples_to_match
from shots import Shot, rms


class ProceduralShot(Shot):
    """It is built in Blender and exported, so both programs have the same node trees."""

    def __init__(self, harness, width, height, samples, frame_count):
        self.harness, self.name, self.samples, self.settings = harness, "procedural", samples, []
        self.width, self.height, self.first, self.last = width, height, 1, frame_count
        self.folder = harness.folder / self.name
        self.folder.mkdir()
        self.blend = self.folder / "shot.blend"
        output_of(*BLENDER, "--python", HERE / "blender/build_procedural.py", "--", self.blend, width, height, samples,
                  frame_count)
        output_of(PROGRAM, "export", self.blend, self.folder / "exported")
        self.scene = next((self.folder / "exported").glob("*.json"))


def procedural(harness):
    """heavy procedural materials beside Cycles at equal noise"""
    shot = ProceduralShot(harness, *harness.size((640, 360, 16, 2), (96, 54, 8, 1)))
    theirs = harness.measure(*shot.cycles("cycles"))
    output_of(*shot.cycles("reseeded", last=shot.first, seed=1))
    samples = samples_to_match(shot, rms(shot.picture("cycles") - shot.picture("reseeded")))
    ours = harness.measure(*shot.ours("ours", samples=samples), repeats=3)
    narrow = harness.measure(*shot.ours("ours", "--isa", "avx2", samples=samples))
    print_table(
        "Procedural materials",
        f"Whole processes, {shot.last} frames of {shot.width}x{shot.height}, at equal noise. Every surface is wood, "
        "stone, marble or worn metal, of many layers of noise, with a bump. Tweenray renders the exported scene.",
        ["Cycles", "Tweenray", "samples", "speed", "with AVX2 alone", "difference"],
        [[f"{theirs.seconds:.1f} s", f"{ours.seconds:.2f} s", f"{shot.samples} : {samples}",
          *(f"{theirs.seconds / cost.seconds:.1f}×" for cost in (ours, narrow)),
          f"{shot.disagreement('ours', 'cycles'):.3f}"]],
    )
