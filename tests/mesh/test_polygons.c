/* Inline polygons: triangulation, seams and shading. */
#include "math/random.h"
#include "mesh/triangulate.h"
#include "support/random_vector.h"
#include "support/rigs.h"

enum {
    MOST_CORNERS = 40
};

/* Two quads whose faces meet at 53.13 degrees along the ridge from vertex 0 to vertex 1. */
#define ROOF                                                                                                 \
    "'vertices': [[0, 1, 0], [0, 1, 1], [2, 0, 1], [2, 0, 0], [-2, 0, 0], [-2, 0, 1]],"                      \
    "'faces': [[0, 1, 2, 3], [1, 0, 4, 5]]"

/* Triangles that overlap or stick out would add to the sum of the areas. */
static void assert_tiled(const Vec3 *points, uint32_t count, double area)
{
    uint32_t corners[MOST_CORNERS] = {0};
    uint32_t triangles[3 * MOST_CORNERS];
    for (uint32_t i = 0; i < count; i++) {
        corners[i] = i;
    }
    polygon_triangulate(points, corners, count, triangles);
    double sum = 0;
    for (uint32_t i = 0; i < count - 2; i++) {
        sum += vec3_length(polygon_area_vector(points, triangles + 3 * i, 3)) / 2;
    }
    assert_near(sum, area, 1e-4);
}

TEST(jagged_polygons_in_any_plane_are_tiled_exactly)
{
    for (uint64_t trial = 0; trial < 500; trial++) {
        uint32_t count = 3 + (uint32_t)(trial % (MOST_CORNERS - 2));
        Quat tilt = quat_from_vector(random_vec3(trial, 0, 3));
        float step = 2 * PI_F / (float)count;
        Vec3 points[MOST_CORNERS];
        double area = 0;
        for (uint32_t i = 0; i < count; i++) {
            float radius = 0.1f + random_unit(trial, i);
            points[i] =
                quat_rotate(tilt, vec3(radius * cosf(step * (float)i), radius * sinf(step * (float)i), 0));
            area += radius * (0.1f + random_unit(trial, (i + 1) % count)) * sinf(step) / 2;
        }
        assert_tiled(points, count, area);
    }
}

TEST(outlines_with_corners_in_a_row_or_a_bridge_to_a_hole_are_tiled_exactly)
{
    const Vec3 letter[] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {2, 1, 0},
                           {1, 1, 0}, {1, 2, 0}, {0, 2, 0}, {0, 1, 0}};
    const Vec3 frame[] = {{0, 0, 0}, {3, 0, 0}, {3, 3, 0}, {0, 3, 0}, {0, 0, 0},
                          {1, 1, 0}, {1, 2, 0}, {2, 2, 0}, {2, 1, 0}, {1, 1, 0}};
    const Vec3 line[] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {1, 0, 0}, {0, 0, 0}};
    assert_tiled(letter, COUNT_OF(letter), 3);
    assert_tiled(frame, COUNT_OF(frame), 8);
    assert_tiled(line, COUNT_OF(line), 0);
}

TEST(an_edge_is_sharp_only_where_its_faces_meet_at_more_than_the_angle)
{
    Scene *scene = scene_from("{'objects': {'flat': {'mesh': {" ROOF
                              "}}, 'sharp': {'mesh': {'smooth_angle': 53, " ROOF "}},"
                              "'round': {'mesh': {'smooth_angle': 54, " ROOF "}}}}");
    const Mesh *meshes = scene->meshes.items;
    assert_null(meshes[0].normals);
    assert_int_equal(meshes[1].vertex_count, 8);
    assert_near3(meshes[1].normals[0], vec3_normalize(vec3(1, 2, 0)), 1e-6);
    assert_int_equal(meshes[2].vertex_count, 6);
    assert_near3(meshes[2].normals[0], vec3(0, 1, 0), 1e-6);
    scene_destroy(scene);
}

TEST(smooth_normals_cross_uv_seams_and_ignore_the_sizes_of_faces)
{
    Scene *scene = scene_from(
        "{'objects': {'it': {'mesh': {'shape': 'box', 'size': [2, 4, 18], 'shading': 'smooth'}}}}");
    const Mesh *mesh = &scene->meshes.items[0];
    assert_int_equal(mesh->listed_count, 8);
    require(mesh->vertex_count > 8);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        assert_near3(mesh->normals[i], vec3_normalize(vec3_mul(mesh->positions[i], vec3(18, 9, 2))), 1e-6);
    }
    scene_destroy(scene);
}

TEST(values_for_vertices_corners_and_faces_reach_their_triangles)
{
    Scene *scene = scene_from(
        "{'materials': {'a': {}, 'b': {}}, 'objects': {'it': {'mesh': {" ROOF ","
        "'uvs': [[0, 0], [0, 1], [0, 2], [0, 3], [1, 1], [1, 0], [1, 4], [1, 5]], 'materials': ['b', 'a'],"
        "'normals': [[0, 2, 0], [0, 2, 0], [0, 2, 0], [0, 2, 0], [0, 2, 0], [0, 2, 0]],"
        "'colors': [0, 0.125, 0.25, 0.375, 0.5, 0.625]}}}}");
    const Mesh *mesh = &scene->meshes.items[0];
    for (uint32_t corner = 0; corner < 3 * mesh->triangle_count; corner++) {
        uint32_t vertex = mesh->triangles[corner];
        uint32_t listed = mesh_listed_vertex(mesh, vertex);
        bool is_second_face = corner >= 6;
        assert_near3(vec3(mesh->uvs[0][vertex].x, mesh->uvs[0][vertex].y, 8 * mesh->colors[vertex].x),
                     vec3(is_second_face, (float)listed, (float)listed), 0);
        assert_near3(mesh->normals[vertex], vec3(0, 1, 0), 0);
        assert_int_equal(mesh->triangle_materials[corner / 3],
                         name_map_get(&scene->material_names, is_second_face ? "a" : "b"));
    }
    scene_destroy(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jagged_polygons_in_any_plane_are_tiled_exactly),
        cmocka_unit_test(outlines_with_corners_in_a_row_or_a_bridge_to_a_hole_are_tiled_exactly),
        cmocka_unit_test(an_edge_is_sharp_only_where_its_faces_meet_at_more_than_the_angle),
        cmocka_unit_test(smooth_normals_cross_uv_seams_and_ignore_the_sizes_of_faces),
        cmocka_unit_test(values_for_vertices_corners_and_faces_reach_their_triangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
