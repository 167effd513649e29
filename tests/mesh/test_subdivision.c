/* Catmull-Clark subdivision against its published rules. */
#include "mesh/subdivide.h"
#include "support/rigs.h"

static Vec3 magnitudes(Vec3 v)
{
    return vec3(fabsf(v.x), fabsf(v.y), fabsf(v.z));
}

/* Corners go to 5/9, the middles of edges to (3/4, 3/4, 0), and the middles of faces stay. */
TEST(one_round_on_a_cube_gives_the_textbook_points)
{
    Pose *pose = rig_posed(scene_from("{'objects': {'it': {'mesh': {'shape': 'box', 'subdivisions': 1}}}}"));
    const Surface *surface = rig_surface(pose, "it");
    assert_int_equal(surface->mesh->listed_count, 8 + 12 + 6);
    assert_int_equal(surface->motion, SURFACE_STILL);
    for (uint32_t i = 0; i < surface->mesh->listed_count; i++) {
        Vec3 point = magnitudes(surface->positions[i]);
        assert_near(vec3_largest(point), i < 8 ? 5.0 / 9 : i < 20 ? 0.75 : 1, 1e-6);
        assert_near(point.x + point.y + point.z, i < 8 ? 15.0 / 9 : i < 20 ? 1.5 : 1, 1e-6);
        assert_near3(surface->normals[i], vec3_normalize(surface->positions[i]), 1e-6);
    }
    rig_release(pose);
}

TEST(a_raised_vertex_of_a_grid_becomes_the_bicubic_b_spline)
{
    Pose *pose =
        rig_posed(scene_from("{'objects': {'it': {'shape_weights': {'peak': 1}, 'mesh': {'subdivisions': 5,"
                             "'vertices': [[-1, 0, -1], [0, 0, -1], [1, 0, -1], [-1, 0, 0], [0, 0, 0], [1, "
                             "0, 0], [-1, 0, 1], [0, 0, 1], [1, 0, 1]],"
                             "'faces': [[0, 3, 4, 1], [1, 4, 5, 2], [3, 6, 7, 4], [4, 7, 8, 5]], 'shapes': "
                             "{'peak': {'4': [0, 1, 0]}}}}}}"));
    const Surface *surface = rig_surface(pose, "it");
    assert_near3(surface->positions[4], vec3(0, 4.0f / 9, 0), 1e-3);
    assert_near3(surface->positions[0], vec3(-1, 0, -1), 0);
    assert_near3(surface->positions[1], vec3(0, 0, -1), 0);
    rig_release(pose);
}

TEST(uvs_of_a_flat_grid_stay_where_they_were)
{
    Pose *pose = rig_posed(
        scene_from("{'objects': {'it': {'mesh': {'shape': 'plane', 'segments': 3, 'subdivisions': 2}}}}"));
    const Mesh *mesh = rig_surface(pose, "it")->mesh;
    assert_int_equal(mesh->vertex_count, 13 * 13);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        assert_near3(mesh->positions[i], vec3(2 * mesh->uvs[0][i].x - 1, 0, 2 * mesh->uvs[0][i].y - 1), 1e-6);
    }
    rig_release(pose);
}

TEST(skinning_comes_first_and_seams_stay_closed)
{
    Pose *pose =
        rig_posed(scene_from("{'objects': {'rig': {'armature': {'bones': {'lid': {'head': [0, 1, -1], "
                             "'tail': [0, 1, 1], 'radius': 1.5, 'translation': [0, 4, 0]}}}},"
                             "'skinned': {'mesh': {'shape': 'box', 'subdivisions': 2}, 'skin': 'rig'},"
                             "'tall': {'mesh': {'shape': 'box', 'size': [2, 6, 2], 'subdivisions': 2}, "
                             "'translation': [0, 2, 0]}}}"));
    const Surface *skinned = rig_surface(pose, "skinned");
    const Surface *tall = rig_surface(pose, "tall");
    require(tall->mesh->vertex_count > tall->mesh->listed_count);
    for (uint32_t i = 0; i < tall->mesh->vertex_count; i++) {
        assert_near3(rig_vertex(skinned, i), rig_vertex(tall, i), 1e-5);
        assert_near3(rig_normal(skinned, i), rig_normal(tall, i), 0.1);
    }
    rig_release(pose);
}

TEST(loose_triangles_are_joined_where_they_touch_and_keep_their_materials)
{
    const Vec3 corners[] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    const uint32_t faces[] = {0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2};
    Vec3 positions[12];
    uint32_t triangles[12];
    for (uint32_t i = 0; i < 12; i++) {
        positions[i] = corners[faces[i]];
        triangles[i] = i;
    }
    Mesh mesh = {.vertex_count = 12,
                 .listed_count = 12,
                 .triangle_count = 4,
                 .triangles = triangles,
                 .positions = positions,
                 .triangle_materials = (const int32_t[]){5, 6, 7, 8}};
    Arena arena = {0};
    require(mesh_subdivide(&arena, &mesh, 1, SHADE_SMOOTH));
    const Mesh *smooth = &mesh.subdivision->mesh;
    assert_int_equal(smooth->vertex_count, 4 + 6 + 4);
    /* (F + 2R + 0·P) / 3, with F = P/9 and R = P/3. */
    assert_near3(smooth->positions[0], vec3_scale(corners[0], 7.0f / 27), 1e-6);
    for (uint32_t i = 0; i < smooth->triangle_count; i++) {
        assert_int_equal(smooth->triangle_materials[i], 5 + i / 6);
    }
    arena_free(&arena);
}

TEST(fins_repeated_corners_and_unused_vertices_stay_within_the_cage)
{
    Pose *pose = rig_posed(
        scene_from("{'objects': {'it': {'mesh': {'subdivisions': 2,"
                   "'vertices': [[5, 5, 5], [5, 6, 5], [6, 5, 5], [5, 5, 6], [6, 6, 6], [6, 5, 6]],"
                   "'faces': [[0, 1, 2], [0, 1, 3], [0, 1, 4], [2, 2, 3], [4, 4, 4], [1, 0, 2]]}}}}"));
    const Surface *surface = rig_surface(pose, "it");
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        assert_near(vec3_largest(magnitudes(vec3_sub(surface->positions[i], vec3(5.5f, 5.5f, 5.5f)))), 0,
                    0.5001);
    }
    rig_release(pose);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_round_on_a_cube_gives_the_textbook_points),
        cmocka_unit_test(a_raised_vertex_of_a_grid_becomes_the_bicubic_b_spline),
        cmocka_unit_test(uvs_of_a_flat_grid_stay_where_they_were),
        cmocka_unit_test(skinning_comes_first_and_seams_stay_closed),
        cmocka_unit_test(loose_triangles_are_joined_where_they_touch_and_keep_their_materials),
        cmocka_unit_test(fins_repeated_corners_and_unused_vertices_stay_within_the_cage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
