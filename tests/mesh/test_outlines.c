/* Filling and extruding random tangles, against winding numbers that are counted one point at a time. */
#include "math/random.h"
#include "mesh/numbering.h"
#include "mesh/outline/extrude.h"
#include "mesh/outline/regions.h"
#include "mesh/triangulate.h"
#include "support/check.h"

enum {
    TANGLES = 60
};

/* Points on a coarse grid make edges touch and coincide, and slight moves make them nearly do so. */
static Outline tangle(uint64_t seed)
{
    Outline outline = {0};
    double shake = seed % 3 == 0 ? 0 : seed % 3 == 1 ? 2e-6 : 1;
    for (uint64_t i = 0; i < 18; i++) {
        uint64_t key = random_key(seed, i);
        Point2 point = {(double)(random_key(key, 0) % 5) + shake * random_unit(key, 1),
                        (double)(random_key(key, 2) % 5) + shake * random_unit(key, 3)};
        (i % 6 == 0 ? outline_move : outline_line)(&outline, point);
    }
    return outline;
}

static int winding_at(const Outline *outline, Point2 point)
{
    int winding = 0;
    for (size_t i = 0; i < outline->contours.count; i++) {
        const Contour *contour = &outline->contours.items[i];
        for (uint32_t k = 0; k < contour->count; k++) {
            Point2 from = point2_sub(contour_point(outline, contour, k), point);
            Point2 to = point2_sub(contour_point(outline, contour, k + 1), point);
            winding += from.y <= 0 && to.y > 0 && point2_cross(from, to) > 0;
            winding -= from.y > 0 && to.y <= 0 && point2_cross(from, to) < 0;
        }
    }
    return winding;
}

static Outline borders_of(const Outline *outline)
{
    Outline borders = {0};
    tw_error error;
    require_ok(regions_find(outline, fill_rule_union(1), &borders, &error), error);
    return borders;
}

static ExtrudedFaces extruded(const Outline *borders, Extrusion extrusion)
{
    ExtrudedFaces faces = {0};
    tw_error error;
    extrusion.image = outline_bounds(borders, 0);
    require_ok(
        extrude_region(borders, borders->contours.items, borders->contours.count, &extrusion, &faces, &error),
        error);
    return faces;
}

TEST(borders_wind_once_round_all_that_a_tangle_winds_round_at_all)
{
    for (uint64_t seed = 0; seed < TANGLES; seed++) {
        Outline outline = tangle(seed);
        Outline borders = borders_of(&outline);
        for (uint64_t i = 0; i < 100; i++) {
            Point2 point = {5 * random_unit(~seed, 2 * i), 5 * random_unit(~seed, 2 * i + 1)};
            assert_int_equal(winding_at(&borders, point), winding_at(&outline, point) != 0);
        }
        outline_free(&outline);
        outline_free(&borders);
    }
}

/* Each edge is run along as often one way as the other. */
static void assert_closed(const ExtrudedFaces *solid)
{
    const Faces faces = {(uint32_t)solid->starts.count - 1, solid->starts.items, solid->corners.items};
    Arena arena = {0};
    Numbering edges;
    require(numbering_of_edges(&arena, &faces, &edges));
    int *balances = ARENA_NEW(&arena, int, edges.count);
    require(balances);
    for (uint32_t face = 0; face < faces.count; face++) {
        for (uint32_t corner = faces.starts[face]; corner < faces.starts[face + 1]; corner++) {
            balances[edges.numbers[corner]] +=
                faces.corners[corner] < faces.corners[faces_next_corner(&faces, face, corner)] ? 1 : -1;
            assert_near(vec3_length(solid->normals.items[corner]), 1, 1e-5);
        }
    }
    for (uint32_t edge = 0; edge < edges.count; edge++) {
        assert_int_equal(balances[edge], 0);
    }
    arena_free(&arena);
}

TEST(a_bevelled_tangle_is_closed_and_stays_within_its_depth)
{
    for (uint64_t seed = 0; seed < TANGLES; seed++) {
        Outline outline = tangle(seed);
        Outline borders = borders_of(&outline);
        ExtrudedFaces solid = extruded(&borders, (Extrusion){.depth = 0.6,
                                                             .bevel = 0.1 * (double)(seed % 4),
                                                             .bevel_segments = 3,
                                                             .longest_edge = seed % 5 == 0 ? 0.5 : 0});
        assert_closed(&solid);
        for (size_t i = 0; i < solid.points.count; i++) {
            require(fabsf(solid.points.items[i].z) <= 0.3f + 1e-6f);
        }
        extruded_free(&solid);
        outline_free(&outline);
        outline_free(&borders);
    }
}

/* By Pappus's theorem, each rim loses its corner's area times the way round of that area's centre. In a ring,
 * the two ways add up to those of the rims themselves. */
TEST(a_bevelled_ring_has_its_volume_and_the_normals_of_its_faces)
{
    Outline outline = {.tolerance = 1e-4};
    for (int radius = 1; radius <= 2; radius++) {
        outline_move(&outline, (Point2){radius, 0});
        outline_arc(&outline, &(Affine2){{radius, 0}, {0, radius}, {0, 0}}, 0,
                    radius == 1 ? 2 * PI : -2 * PI);
    }
    Outline borders = borders_of(&outline);
    ExtrudedFaces solid =
        extruded(&borders, (Extrusion){.depth = 1, .bevel = 0.3, .bevel_segments = 8, .longest_edge = 0.2});
    double volume = 0;
    for (size_t face = 0; face + 1 < solid.starts.count; face++) {
        uint32_t first = solid.starts.items[face];
        uint32_t count = solid.starts.items[face + 1] - first;
        Vec3 twice_area = polygon_area_vector(solid.points.items, solid.corners.items + first, count);
        volume += vec3_dot(twice_area, solid.points.items[solid.corners.items[first]]) / 6;
        for (uint32_t corner = first; corner < first + count; corner++) {
            assert_near3(solid.normals.items[corner], vec3_normalize(twice_area), 0.12);
            require(vec3_distance(solid.points.items[solid.corners.items[corner]],
                                  solid.points.items[solid.corners.items[first]]) < 0.35f);
        }
    }
    assert_near(volume, 3 * PI - 2 * (1 - PI / 4) * 0.09 * 6 * PI, 0.025);
    extruded_free(&solid);
    outline_free(&outline);
    outline_free(&borders);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(borders_wind_once_round_all_that_a_tangle_winds_round_at_all),
        cmocka_unit_test(a_bevelled_tangle_is_closed_and_stays_within_its_depth),
        cmocka_unit_test(a_bevelled_ring_has_its_volume_and_the_normals_of_its_faces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
