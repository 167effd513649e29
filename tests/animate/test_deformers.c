/* Deformers and tubes against their formulas. */
#include <stdio.h>

#include "mesh/triangulate.h"
#include "support/rigs.h"

typedef struct {
    const char *deformers;
    Vec3 from;
    Vec3 to;
} Move;

#define ARC_RADIUS ((float)(4 / PI))

/* The mesh reaches from -2 to 2 along each axis. */
static const Move MOVES[] = {
    {"{'type': 'twist', 'angle': 180}", {1, 2, 0}, {0, 2, -1}},
    {"{'type': 'twist', 'angle': 90, 'axis': '-z', 'range': [0, 1], 'center': [1, 0, 0]}",
     {2, 0, 2},
     {1, 1, 2}},
    {"{'type': 'bend', 'angle': 180}", {0.5f, 2, 1}, {ARC_RADIUS, ARC_RADIUS - 0.5f, 1}},
    {"{'type': 'bend', 'angle': 90, 'axis': 'x', 'toward': '-z', 'range': [-1, 1], 'center': [-2, 0, 0]}",
     {2, 1, 0},
     {ARC_RADIUS - 1, 1, -ARC_RADIUS - 1}},
    {"{'type': 'taper', 'scale': 0}", {2, 1, -1}, {0.5f, 1, -0.25f}},
    {"{'type': 'taper', 'scale': 3, 'axis': '-y', 'influence': 0.5}", {1, -2, 1}, {2, -2, 2}},
    {"{'type': 'wave', 'amplitude': 2, 'wavelength': 6, 'phase': 0.25}", {0.5f, 0, 1}, {0.5f, 1, 1}},
    {"{'type': 'wave', 'amplitude': 1, 'wavelength': 2, 'radial': true}", {0.6f, 1, 0.8f}, {0.6f, 0, 0.8f}},
    {"{'type': 'lattice', 'resolution': [3, 2, 1], 'offsets': [[0, 0, 0], [0, 0, 8], [0, 0, 0], [0, 0, 0], "
     "[0, 0, 0], [16, 0, 0]]}",
     {0, 1, 0},
     {3, 1, 1}},
    {"{'type': 'taper', 'scale': 0}, {'type': 'wave', 'amplitude': 1, 'wavelength': 2}",
     {2, 0, 0},
     {1, -1, 0}},
};

/* Keyed deformers are applied in each pose, and the others as the scene loads. */
static Pose *deformed(const char *mesh, const char *deformers, bool is_keyed)
{
    return rig_posed(scene_from(
        "{'objects': {'it': {'mesh': {%s}, 'deformers': [%s, {'type': 'twist'}]}}, 'tracks': [%s]}", mesh,
        deformers,
        is_keyed ? "{'object': 'it', 'property': 'deformers.0.center', 'modifiers': [{'type': 'noise', "
                   "'amplitude': 0}]}"
                 : ""));
}

TEST(each_deformer_moves_a_point_as_its_formula_says)
{
    for (size_t i = 0; i < 2 * COUNT_OF(MOVES); i++) {
        const Move *move = &MOVES[i / 2];
        char mesh[200];
        (void)snprintf(mesh, sizeof mesh,
                       "'vertices': [[%g, %g, %g], [-2, -2, -2], [2, 2, 2]], 'faces': [[0, 1, 2]]",
                       move->from.x, move->from.y, move->from.z);
        Pose *pose = deformed(mesh, move->deformers, i % 2);
        assert_near3(rig_vertex(rig_surface(pose, "it"), 0), move->to, 1e-5);
        assert_int_equal(rig_surface(pose, "it")->motion, i % 2 ? SURFACE_DEFORMING : SURFACE_STILL);
        rig_release(pose);
    }
}

/* Returns its volume. */
static double assert_normals_follow_faces(const Surface *surface, double tolerance)
{
    double volume = 0;
    for (uint32_t i = 0; i < surface->mesh->triangle_count; i++) {
        const uint32_t *corners = surface->mesh->triangles + 3 * (size_t)i;
        Vec3 twice_area = polygon_area_vector(surface->positions, corners, 3);
        volume += vec3_dot(twice_area, surface->positions[corners[0]]) / 6;
        for (int k = 0; k < 3 && vec3_length(twice_area) > 1e-6f; k++) {
            assert_near3(surface->normals[corners[k]], vec3_normalize(twice_area), tolerance);
        }
    }
    return volume;
}

TEST(given_and_derived_normals_follow_the_deformed_faces_up_to_the_very_ends)
{
    static const char *const MESHES[] = {
        "'shape': 'cylinder', 'radius': 0.3", "'shape': 'box', 'size': [0.6, 2, 0.6], 'segments': [8, 32, 8]",
        "'shape': 'box', 'size': [0.6, 2, 0.6], 'segments': 2, 'subdivisions': 4"};
    for (size_t i = 0; i < 2 * COUNT_OF(MESHES); i++) {
        Pose *pose = deformed(
            MESHES[i / 2],
            "{'type': 'taper', 'scale': 2}, {'type': 'twist', 'angle': 90}, {'type': 'bend', 'angle': 60},"
            "{'type': 'noise', 'amplitude': 0.1, 'wavelength': 4}",
            i % 2);
        require(assert_normals_follow_faces(rig_surface(pose, "it"), 0.2) > 0);
        rig_release(pose);
    }
}

TEST(a_wave_travels_at_its_speed_and_bends_all_letters_as_one)
{
    Pose *pose = rig_posed(
        scene_from("{'objects': {'it': {'mesh': {'text': 'II', 'edge_length': 0}, 'letters': {'scale': 2},"
                   " 'deformers': [{'type': 'wave', 'toward': 'z', 'wavelength': 3, 'speed': 0.5}]}}}"));
    rig_seek(pose, 13);
    for (size_t i = 0; i < 8; i++) {
        Vec3 point = rig_vertex(&pose->surfaces[i / 4], i % 4);
        assert_near(point.z, 0.1 * cos(2 * PI * (point.x / 3 - 0.25)), 1e-6);
    }
    rig_release(pose);
}

static Pose *tube_with(const char *keys)
{
    return rig_posed(scene_from(
        "{'objects': {'it': {'tube': {'radius': 0.1, 'segments': 64, %s}}}, 'tracks': [{'object': 'it',"
        " 'property': 'tube.end', 'interpolation': 'linear', 'keys': [[0, 0], [4, 1]]}]}",
        keys));
}

TEST(a_tube_has_the_volume_of_the_stretch_that_it_shows)
{
    static const struct {
        const char *keys;
        double length;
        double caps; /* in balls */
    } TUBES[] = {
        {"'points': [[0, 0, 0], [1, 2, 2]], 'caps': 'round'", 3, 1},
        {"'points': [[0, 0, 0], [2, 0, 0], [2, 1, 0], [2, 1, 3]], 'interpolation': 'linear'", 6, 0},
        {"'points': [[0, 0, 0], [3, 0, 0], [3, 4, 0], [0, 4, 3]], 'interpolation': 'linear', 'closed': "
         "true, 'rings': 9",
         16.2426, 0},
        {"'points': [[1, 0, 0], [1, 0.5523, 0], [0.5523, 1, 0], [0, 1, 0]], 'interpolation': 'bezier'",
         PI / 2, 0},
    };
    for (size_t i = 0; i < COUNT_OF(TUBES); i++) {
        Pose *pose = tube_with(TUBES[i].keys);
        for (int frame = 0; frame <= 4; frame++) {
            rig_seek(pose, frame);
            double volume =
                PI * 0.01 * TUBES[i].length * frame / 4 + (frame > 0) * TUBES[i].caps * 4 * PI / 3000;
            assert_near(assert_normals_follow_faces(rig_surface(pose, "it"), 0.2), volume, 0.006 * volume);
        }
        rig_release(pose);
    }
}

TEST(a_tube_takes_another_objects_path_and_starts_where_it_is_told)
{
    Pose *pose = rig_posed(scene_from("{'objects': {'a': {'path': [[0, 0, 0], [0, 8, 0]]}, 'it': {'tube': "
                                      "{'along': 'a', 'start': 0.25}}}}"));
    const Surface *surface = rig_surface(pose, "it");
    assert_int_equal(surface->motion, SURFACE_STILL);
    assert_near3(rig_vertex(surface, 0), vec3(0, 2, 0), 1e-4);
    assert_near3(rig_vertex(surface, surface->mesh->vertex_count - 1), vec3(0, 8, 0), 1e-4);
    rig_release(pose);
}

TEST(what_cannot_work_is_refused_or_warned_of)
{
    assert_refused("{'objects': {'it': {'deformers': [{'type': 'bend'}]}}}", "has no mesh");
    assert_refused(
        "{'objects': {'it': {'mesh': {'shape': 'box'}, 'deformers': [{'type': 'bend', 'toward': '-y'}]}}}",
        "across the axis");
    assert_refused(
        "{'objects': {'it': {'mesh': {'shape': 'box'}, 'deformers': [{'type': 'lattice', 'offsets': []}]}}}",
        "has 8 points");
    assert_warned("{'objects': {'it': {'mesh': {'shape': 'plane'}, 'deformers': [{'type': 'twist'}]}}}",
                  "no length along y");
    assert_refused("{'objects': {'it': {'tube': [[0, 0, 0], [0, 0, 0]]}}}", "different points");
    assert_refused("{'objects': {'it': {'mesh': {'shape': 'box'}, 'letters': {}}}}", "has a \"text\"");
    assert_refused("{'objects': {'it': {'mesh': {'shape': 'box', 'size': [1, 2, 3], 'bevel': 0.6}}}}",
                   "at most 0.5");
    assert_refused(
        "{'objects': {'it': {'mesh': {'shape': 'box'}, 'copies': {'layout': 'grid', 'count': 600}}}}",
        "the limit is 250000");
    assert_refused(
        "{'objects': {'it': {'mesh': {'shape': 'box'}, 'copies': {'layout': 'scatter', 'count': 1}}}}",
        "need a \"surface\"");
    assert_refused("{'objects': {'it': {'mesh': {'shape': 'plane'}, 'cloth': {}, 'copies': {'count': 2}}}}",
                   "is cloth");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_deformer_moves_a_point_as_its_formula_says),
        cmocka_unit_test(given_and_derived_normals_follow_the_deformed_faces_up_to_the_very_ends),
        cmocka_unit_test(a_wave_travels_at_its_speed_and_bends_all_letters_as_one),
        cmocka_unit_test(a_tube_has_the_volume_of_the_stretch_that_it_shows),
        cmocka_unit_test(a_tube_takes_another_objects_path_and_starts_where_it_is_told),
        cmocka_unit_test(what_cannot_work_is_refused_or_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
