/* Swept spheres against triangles: closed forms, and dense sampling of random motions. */
#include "collide/still_triangles.h"
#include "support/check.h"
#include "support/random_vector.h"

static const MovingTriangle FLAT = {.corners = {{0, 0, 0}, {0, 0, 4}, {4, 0, 0}}};

static double drop_time(double x, double z)
{
    Sweep sweep = {{x, 2, z}, DVEC3_ZERO, {0, -2, 0}, .duration = 9, .radius = 0.5, .tolerance = 1e-9};
    return triangle_sweep(&FLAT, &sweep, sweep.duration);
}

TEST(a_falling_sphere_meets_a_face_an_edge_and_a_corner_on_time)
{
    assert_near(drop_time(1, 1), sqrt(2 - 0.5), 1e-8);
    assert_near(drop_time(-0.3, 1), sqrt(2 - 0.4), 1e-8);
    assert_near(drop_time(-0.24, -0.32), sqrt(2 - 0.3), 1e-8);
    require(drop_time(-0.501, 1) > 9);
}

TEST(a_triangle_without_area_is_a_line)
{
    MovingTriangle line = {.corners = {{0, 0, 0}, {1, 0, 0}, {3, 0, 0}}};
    NearestPoint nearest = triangle_nearest(&line, (DVec3){2, 3, 4});
    assert_near(nearest.distance, 5, 1e-12);
    assert_near3(dvec3_round(nearest.normal), vec3(0, 0.6f, 0.8f), 1e-6);
}

static double distance_at(MovingTriangle triangle, const Sweep *sweep, double time)
{
    for (int i = 0; i < 3; i++) {
        triangle.corners[i] = dvec3_add_scaled(triangle.corners[i], triangle.velocities[i], time);
    }
    DVec3 center = dvec3_add_scaled(sweep->position, sweep->velocity, time);
    return triangle_nearest(&triangle, dvec3_add_scaled(center, sweep->acceleration, time * time / 2))
        .distance;
}

TEST(a_sweep_ends_at_a_touch_and_passes_none)
{
    uint64_t draws = 1;
    int touches = 0;
    for (int trial = 0; trial < 1500; trial++) {
        MovingTriangle triangle = {.moves = trial % 4 != 0};
        for (int i = 0; i < 3; i++) {
            triangle.corners[i] = random_vector(&draws, 1);
            triangle.velocities[i] = random_vector(&draws, triangle.moves ? 1 : 0);
        }
        Sweep sweep = {.duration = 1, .radius = trial % 3 * 0.1 + 1e-6, .tolerance = 1e-7};
        sweep.position = random_vector(&draws, 1);
        sweep.velocity = random_vector(&draws, 2);
        sweep.acceleration = random_vector(&draws, 5);
        double time = triangle_sweep(&triangle, &sweep, 1);
        for (int sample = 1; time > 0 && sample <= 100; sample++) {
            require(distance_at(triangle, &sweep, min_double(time, 1) * sample / 100) >=
                    sweep.radius - 1e-12);
        }
        if (time > 0 && time <= 1) {
            assert_near(distance_at(triangle, &sweep, time), sweep.radius, 1.1e-7);
            touches++;
        }
    }
    require(touches > 50);
}

TEST(the_quick_test_passes_most_misses_and_no_touch)
{
    uint64_t draws = 2;
    int misses = 0;
    int passes = 0;
    for (int trial = 0; trial < 20000; trial++) {
        const MovingTriangle triangle = {
            .corners = {random_vector(&draws, 1), random_vector(&draws, 1), random_vector(&draws, 1)}};
        const DVec3 *corners = triangle.corners;
        StillTriangle still = {.corners = {corners[0], corners[1], corners[2]},
                               .normal = dvec3_normalize(dvec3_cross(dvec3_sub(corners[1], corners[0]),
                                                                     dvec3_sub(corners[2], corners[0])))};
        Sweep sweep = {.duration = 1, .radius = trial % 3 * 0.05 + 1e-6, .tolerance = 1e-7};
        sweep.position = random_vector(&draws, 1);
        sweep.velocity = random_vector(&draws, 2);
        sweep.acceleration = random_vector(&draws, trial % 2 ? 5 : 0.2);
        bool is_missed = triangle_sweep(&triangle, &sweep, 1) > 1;
        bool is_passed = still_triangle_is_passed(&still, &sweep, 1);
        require(is_missed || !is_passed);
        misses += is_missed;
        passes += is_passed;
    }
    require(passes > misses * 3 / 4 && misses < 19500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_falling_sphere_meets_a_face_an_edge_and_a_corner_on_time),
        cmocka_unit_test(a_triangle_without_area_is_a_line),
        cmocka_unit_test(a_sweep_ends_at_a_touch_and_passes_none),
        cmocka_unit_test(the_quick_test_passes_most_misses_and_no_touch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
