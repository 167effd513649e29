"""Textures and normal maps whose files differ in form, and must not differ in the picture."""
import subprocess

import numpy
import pytest
from numpy.testing import assert_allclose

from support.gltf import Gltf
from support.shots import BLACK, front_view, radiance, shot

CARD = {"mesh": {"shape": "plane", "size": 4}, "rotation": [90, 0, 0], "material": "paint"}
HALF_CLEAR = "constant:color=0.4,0.4,0.4,0.5"  # 0.8 grey, premultiplied
CUT_OUT = "checker:width=1:height=1:color1=0.8,0.8,0.8,1:color2=0,0,0,0"


def light_of_card(tweenray, pattern, material):
    subprocess.run(["oiiotool", "--pattern", pattern, "256x256", "4", "-o", "paint.exr"],
                   cwd=tweenray.folder, check=True)
    return radiance(tweenray, shot({"camera": front_view(2), "card": CARD}, {"paint": material})).mean()


@pytest.mark.parametrize("pattern", [HALF_CLEAR, CUT_OUT])
@pytest.mark.parametrize("material", [
    {"unlit": True, "textures": {"base_color": "paint.exr"}},
    {**BLACK, "textures": {"emission": "paint.exr", "alpha": {"image": "paint.exr", "channel": "alpha"}}},
    {**BLACK, "textures": {"emission": "paint.exr"}},
    {"unlit": True, "alpha_mode": "opaque", "textures": {"base_color": "paint.exr"}},
], ids=["base_color", "emission and alpha", "emission", "opaque"])
def test_an_exr_texture_gets_its_alpha_once(tweenray, pattern, material):
    assert_allclose(light_of_card(tweenray, pattern, material), 0.4, atol=0.015)


def test_a_primitive_with_no_tangents_keeps_its_normal_map_beside_one_that_has_them(tweenray):
    gltf = Gltf()
    material = gltf.add("materials", normalTexture={"index": gltf.texture([[[218, 128, 218]]])},
                        pbrMetallicRoughness={"metallicFactor": 0},
                        extensions={"KHR_materials_specular": {"specularFactor": 0}})
    normals = gltf.accessor([[0, 0, 1]] * 4)
    halves = [gltf.square(POSITION=gltf.accessor([[left + x, y, 0] for x in (0, 1) for y in (1, -1)]), NORMAL=normals)
              for left in (-1, 0)]
    halves[0]["attributes"]["TANGENT"] = gltf.accessor([[1, 0, 0, 1]] * 4)
    gltf.add("nodes", mesh=gltf.add("meshes", primitives=[{**half, "material": material} for half in halves]))
    sun = {"light": {"type": "sun", "strength": 2}, "rotation": [0, 45, 0]}
    model = {"asset": str(tweenray.write("model.glb", gltf.glb()))}
    light = radiance(tweenray, shot({"camera": front_view(2), "sun": sun, "model": model}, samples=4, bounces=4))
    assert_allclose(light[16, 4:28, 0], 2 / numpy.pi, rtol=0.01)
