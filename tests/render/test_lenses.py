"""Clipping, the shape of the aperture, pixels that are not square, the filter's width and parts of a panorama."""
import math

import numpy
import pytest

from support.shots import front_view, radiance, shot


def dot_at(place, radius):
    return {"mesh": {"shape": "sphere", "radius": radius}, "material": "luminous", "translation": place}


def spread(light):
    """The centre of the light in pixels, right and down, and its variance along each."""
    weights = light[..., 0] / light[..., 0].sum()
    places = numpy.indices(weights.shape)[::-1] + 0.5
    centre = (places * weights).sum(axis=(1, 2))
    return centre, ((places - centre[:, None, None]) ** 2 * weights).sum(axis=(1, 2))


@pytest.mark.parametrize("clipping, seen", [({}, 0), ({"clip_start": 0.95}, 0), ({"clip_start": 1.05}, 0.5),
                                            ({"clip_start": 1.05, "clip_end": 2.05}, 0.5),
                                            ({"clip_start": 1.05, "clip_end": 1.95}, 1)])
def test_clipping_is_by_planes_and_leaves_the_sky(tweenray, clipping, seen):
    wall = {"mesh": {"shape": "plane", "size": 50}, "rotation": [90, 0, 0]}
    objects = {"camera": {"camera": {"fov": 90, **clipping}},
               "near": {**wall, "translation": [0, 0, -1], "material": "black"},
               "far": {**wall, "translation": [0, 0, -2], "material": "grey"}}
    light = radiance(tweenray, shot(objects, {"grey": {"unlit": True, "base_color": 0.5}}, {"color": 1}, samples=1))
    assert light == pytest.approx(numpy.full_like(light, seen), abs=0.005)


@pytest.mark.parametrize("aperture, variances", [
    ({}, [1 / 4, 1 / 4]),
    ({"aperture_ratio": 2}, [1 / 16, 1 / 4]),
    ({"aperture_blades": 3}, [1 / 8, 1 / 8]),  # a regular polygon's is (2 + cos(2π/n)) / 12
    ({"aperture_blades": 4, "aperture_rotation": 20}, [1 / 6, 1 / 6]),
])
def test_a_blurred_point_has_the_shape_of_the_aperture(tweenray, aperture, variances):
    def variance(focus):
        camera = front_view(2)
        camera["camera"].update(aperture_radius=0.5, focus_distance=focus, **aperture)
        return spread(radiance(tweenray, shot({"camera": camera, "dot": dot_at([0, 0, 0], 0.2)}, samples=256)))[1]
    assert variance(2.5) - variance(5) == pytest.approx(numpy.array(variances) * (0.5 * 16) ** 2, rel=0.08)


def test_wide_pixels_see_more_across(tweenray):
    scene = shot({"camera": front_view(2), "dot": dot_at([1, 0.5, 0], 0.2)}, pixel_aspect=2)
    assert spread(radiance(tweenray, scene))[0] == pytest.approx([16 + 8, 16 - 8], abs=0.1)


def test_the_variance_of_the_filter_grows_with_the_square_of_its_width(tweenray):
    objects = {"camera": front_view(2), "dot": dot_at([0, 0, 0], 0.2)}
    narrow, usual, wide = (spread(radiance(tweenray, shot(objects, filter="blackman_harris", filter_width=width,
                                                          samples=256)))[1].mean() for width in (1.5, 3, 6))
    assert (wide - usual) / (usual - narrow) == pytest.approx(4, rel=0.05)


def test_a_panorama_spans_its_longitudes_and_latitudes(tweenray):
    camera = {"camera": {"type": "equirectangular", "longitude": [0, 90], "latitude": [-10, 30]}}
    light = radiance(tweenray, shot({"camera": camera, "dot": dot_at([1, 0, -math.sqrt(3)], 0.1)}))
    assert spread(light)[0] == pytest.approx([32 * 30 / 90, 32 * 30 / 40], abs=0.1)
