"""A bare asset gets a camera of ours, so one of its own must be pointed out."""
import re

ASSET = {"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"name": "Main Camera", "camera": 0}],
         "cameras": [{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}]}


def test_a_bare_asset_says_how_to_look_through_its_camera(tweenray):
    tweenray.write("set.gltf", ASSET)
    override = re.search(r"note: .*--set '(.*)' looks", tweenray.run("info", "set.gltf", "--strict").stderr)[1]
    followed = tweenray.run("info", "set.gltf", "--json", "--set", override)
    assert followed.stderr == "" and '"camera": "set/Main Camera"' in followed.stdout
    tweenray.write("set.gltf", {**ASSET, "nodes": [{"name": "empty"}]})
    assert tweenray.run("info", "set.gltf").stderr == ""
