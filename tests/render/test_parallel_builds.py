"""What is built on several threads gives the picture that one thread gives."""
from support.sequences import bouncing_shot


def test_a_large_hierarchy_of_lights_and_several_instanced_meshes_do_not_depend_on_the_threads(tweenray):
    shot = bouncing_shot(2, 24, 16)
    shot["materials"]["glow"] = {"emission": [1, 0.6, 0.2], "emission_strength": 5}
    shot["objects"]["hail"].update(material="glow")
    shot["objects"]["hail"]["emitter"].update(count=9000, start=0, end=0, size=[3, 1, 3], radius=0.005)
    shot["objects"]["lamp"] = {"light": {"type": "point", "power": 20}, "translation": [0.3, 1, 0.5]}
    for kind, segments in enumerate((100, 102)):
        shot["objects"][f"beads{kind}"] = {"mesh": {"shape": "sphere", "radius": 0.2, "segments": segments},
                                           "copies": {"count": 20, "step": [0.25, 0, 0]},
                                           "translation": [-2, 1.5 * kind, -1], "collide": False}
    alone, shared = (tweenray.picture(shot, "-t", threads) for threads in (1, 5))
    assert (alone == shared).all() and (alone != tweenray.picture(bouncing_shot(2, 24, 16))).any()
