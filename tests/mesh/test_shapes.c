/* The built-in shapes against the formulas of solid geometry. */
#include "mesh/numbering.h"
#include "mesh/shapes.h"
#include "mesh/triangulate.h"
#include "support/rigs.h"

typedef struct {
    const char *json;
    double volume;
    double area;
} Solid;

static const Solid SOLIDS[] = {
    {"'shape': 'box', 'size': [1, 2, 3], 'segments': [2, 3, 1]", 6, 22},
    {"'shape': 'box', 'size': [1, 2, 3], 'bevel': 0.25, 'bevel_segments': 12",
     1.875 + 2.875 + 0.28125 * PI + PI / 48, 11.5 + 2.5 * PI},
    {"'shape': 'box', 'size': [2, 2, 5], 'bevel': 1, 'bevel_segments': 24", 13 * PI / 3, 10 * PI},
    {"'shape': 'cylinder', 'radius': 2, 'height': 4, 'bevel': 1, 'bevel_segments': 12", 34 * PI / 3 + PI *PI,
     14 * PI + 2 * PI *PI},
    {"'shape': 'cylinder', 'bevel': 1, 'bevel_segments': 16", 4 * PI / 3, 4 * PI},
    {"'shape': 'sphere', 'radius': 2", 32 * PI / 3, 16 * PI},
    {"'shape': 'cylinder', 'radius': 2, 'height': 3, 'rings': 4", 12 * PI, 20 * PI},
    {"'shape': 'cone', 'radius': 3, 'height': 4, 'rings': 2", 12 * PI, 24 * PI},
    {"'shape': 'capsule', 'height': 5, 'rings': 63", 13 * PI / 3, 10 * PI},
    {"'shape': 'capsule', 'height': 2", 4 * PI / 3, 4 * PI},
    {"'shape': 'torus', 'radius': 2, 'tube_radius': 0.5", PI *PI, 4 * PI *PI},
    {"'shape': 'lathe', 'profile': [[0, 0], [4, 0], [1, 4], [0, 4]]", 28 * PI, 42 * PI},
};

static Scene *scene_with_mesh(const char *json)
{
    return scene_from("{'objects': {'it': {'mesh': {%s}}}}", json);
}

TEST(each_solid_has_its_volume_and_area_and_faces_outwards)
{
    for (const Solid *solid = SOLIDS; solid < SOLIDS + COUNT_OF(SOLIDS); solid++) {
        Scene *scene = scene_with_mesh(solid->json);
        const Mesh *mesh = &scene->meshes.items[0];
        double volume = 0;
        double area = 0;
        for (const uint32_t *corners = mesh->triangles; corners < mesh->triangles + 3 * mesh->triangle_count;
             corners += 3) {
            Vec3 twice_area = polygon_area_vector(mesh->positions, corners, 3);
            volume += vec3_dot(twice_area, mesh->positions[corners[0]]) / 6;
            area += vec3_length(twice_area) / 2;
            for (int i = 0; mesh->normals && i < 3; i++) {
                assert_near3(mesh->normals[corners[i]], vec3_normalize(twice_area), 0.2);
                assert_near(vec3_length(mesh->normals[corners[i]]), 1, 1e-6);
            }
        }
        assert_near(volume / solid->volume, 1, 0.01);
        assert_near(area / solid->area, 1, 0.01);
        scene_destroy(scene);
    }
}

TEST(each_solid_is_closed_and_its_texture_is_nowhere_mirrored)
{
    for (const Solid *solid = SOLIDS; solid < SOLIDS + COUNT_OF(SOLIDS); solid++) {
        Scene *scene = scene_with_mesh(solid->json);
        const Mesh *mesh = &scene->meshes.items[0];
        uint32_t corner_count = faces_corner_count(&mesh->faces);
        uint32_t *points = ARENA_NEW(&scene->arena, uint32_t, corner_count);
        require(points);
        for (uint32_t corner = 0; corner < corner_count; corner++) {
            points[corner] = mesh_listed_vertex(mesh, mesh->faces.corners[corner]);
        }
        Numbering edges;
        require(numbering_of_edges(&scene->arena, &(Faces){mesh->faces.count, mesh->faces.starts, points},
                                   &edges));
        assert_int_equal(2 * edges.count, corner_count);

        /* V runs downwards, so what is anticlockwise from outside has a negative area in UV. */
        for (const uint32_t *corners = mesh->triangles; corners < mesh->triangles + 3 * mesh->triangle_count;
             corners += 3) {
            Vec2 a = mesh->uvs[0][corners[0]];
            Vec2 b = mesh->uvs[0][corners[1]];
            Vec2 c = mesh->uvs[0][corners[2]];
            require((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x) < 0);
            require(a.x >= 0 && a.x <= 1 && a.y >= 0 && a.y <= 1);
        }
        scene_destroy(scene);
    }
}

TEST(a_plane_faces_up_and_shows_an_image_with_its_top_at_the_back)
{
    Scene *scene = scene_with_mesh("'shape': 'plane', 'size': [4, 2], 'segments': [4, 2]");
    const Mesh *mesh = &scene->meshes.items[0];
    assert_int_equal(mesh->vertex_count, 15);
    assert_null(mesh->normals);
    assert_near3(polygon_area_vector(mesh->positions, mesh->triangles, 3), vec3(0, 1, 0), 1e-6);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        assert_near3(mesh->positions[i], vec3(4 * mesh->uvs[0][i].x - 2, 0, 2 * mesh->uvs[0][i].y - 1), 1e-6);
    }
    scene_destroy(scene);
}

TEST(the_default_sphere_has_64_segments_of_32_rings_and_exact_normals)
{
    Scene *scene = scene_with_mesh("'shape': 'sphere'");
    const Mesh *mesh = &scene->meshes.items[0];
    assert_int_equal(mesh->listed_count, 64 * 31 + 2);
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        assert_near3(mesh->normals[i], mesh->positions[i], 1e-6);
    }
    scene_destroy(scene);
}

TEST(equal_descriptions_share_a_mesh_and_others_do_not)
{
    Scene *scene =
        scene_from("{'objects': {'a': {'mesh': {'shape': 'cone'}}, 'b': {'mesh': {'shape': 'cone'}},"
                   "'c': {'mesh': {'shape': 'cone', 'caps': false}}}}");
    assert_int_equal(scene->meshes.count, 2);
    assert_int_equal(scene->parts.nodes.items[0].mesh, scene->parts.nodes.items[1].mesh);
    assert_int_equal(scene->meshes.items[1].triangle_count, 64);
    scene_destroy(scene);
}

TEST(a_limb_keeps_its_radius_from_the_line_to_its_tail)
{
    Arena arena = {0};
    Mesh mesh;
    Vec3 tail = {1, -2, 2};
    require(shape_limb(&arena, tail, 0.25f, &mesh));
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        Vec3 nearest = vec3_scale(tail, clamp_float(vec3_dot(mesh.positions[i], tail) / 9, 0, 1));
        assert_near3(mesh.positions[i], vec3_add_scaled(nearest, mesh.normals[i], 0.25f), 1e-5);
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_solid_has_its_volume_and_area_and_faces_outwards),
        cmocka_unit_test(each_solid_is_closed_and_its_texture_is_nowhere_mirrored),
        cmocka_unit_test(a_plane_faces_up_and_shows_an_image_with_its_top_at_the_back),
        cmocka_unit_test(the_default_sphere_has_64_segments_of_32_rings_and_exact_normals),
        cmocka_unit_test(equal_descriptions_share_a_mesh_and_others_do_not),
        cmocka_unit_test(a_limb_keeps_its_radius_from_the_line_to_its_tail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
