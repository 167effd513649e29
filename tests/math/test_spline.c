/* Properties of each spline, on seeded random keys that are unevenly spaced. */
#include <string.h>

#include "math/random.h"
#include "math/spline.h"
#include "support/check.h"

enum {
    TRIALS = 20,
    KEYS = 12,
    MIDDLE_KEY = KEYS / 2,
    STEPS = 40 /* samples in a span */
};

/* Keys and the curve through them. */
typedef struct {
    SplineKey keys[KEYS];
    SplineSide sides[KEYS][2];
    Arena arena;
    Curve curve;
} Sample;

static const Interpolation CUBICS[] = {INTERPOLATION_HERMITE, INTERPOLATION_BEZIER, INTERPOLATION_CATMULL_ROM,
                                       INTERPOLATION_NATURAL, INTERPOLATION_BSPLINE};

static void build(Sample *sample, bool is_rotation)
{
    SplineKeys keys = {sample->keys, KEYS, is_rotation ? 4 : 1, is_rotation};
    require(spline_build(&sample->arena, keys, &sample->curve));
}

static void make_numbers(Sample *sample, uint64_t seed, Interpolation interpolation)
{
    *sample = (Sample){0};
    for (uint64_t i = 0; i < KEYS; i++) {
        uint64_t key = random_key(seed, i);
        double time = (i > 0 ? sample->keys[i - 1].time : 0) + 1 + 4 * random_unit(key, 0);
        sample->sides[i][0].tangent[0] = sample->sides[i][1].tangent[0] = random_unit(key, 2) - 0.5f;
        sample->keys[i] = (SplineKey){time, {2 * random_unit(key, 1) - 1}, interpolation, sample->sides[i]};
    }
    build(sample, false);
}

/* Each key turns on from the last, about a new axis or always about z by the key's number. */
static void make_rotations(Sample *sample, uint64_t seed, Interpolation interpolation, bool is_about_z)
{
    make_numbers(sample, seed, interpolation);
    Quat rotation = QUAT_IDENTITY;
    for (uint64_t i = 0; i < KEYS; i++) {
        float number = sample->keys[i].value[0];
        Vec3 turn = {number, random_unit(seed, i) - 0.5f, random_unit(seed, KEYS + i) - 0.5f};
        rotation = is_about_z ? quat_from_vector(vec3(0, 0, number))
                              : quat_multiply(rotation, quat_from_vector(turn));
        Quat written = i % 3 ? rotation : (Quat){-rotation.x, -rotation.y, -rotation.z, -rotation.w};
        memcpy(sample->keys[i].value, &written, sizeof written);
        for (int side = 0; side < 2 && is_about_z; side++) {
            sample->sides[i][side] = (SplineSide){.tangent = {0, 0, sample->sides[i][side].tangent[0]}};
        }
    }
    build(sample, true);
}

static double time_in(const Sample *sample, int span, double share)
{
    return sample->keys[span].time + share * (sample->keys[span + 1].time - sample->keys[span].time);
}

/* The value and first two derivatives at a key, from four samples of the span on one side. These differences
 * are exact for a cubic. */
static void derivatives(const Sample *sample, int key, int side, double result[3])
{
    double step = (sample->keys[key + side].time - sample->keys[key].time) / 5;
    double at[4];
    for (int i = 0; i < 4; i++) {
        at[i] = curve_number(&sample->curve, sample->keys[key].time + (i + 1) * step);
    }
    result[0] = 4 * at[0] - 6 * at[1] + 4 * at[2] - at[3];
    result[1] = (-26 * at[0] + 57 * at[1] - 42 * at[2] + 11 * at[3]) / (6 * step);
    result[2] = (3 * at[0] - 8 * at[1] + 7 * at[2] - 2 * at[3]) / (step * step);
}

TEST(every_cubic_has_one_slope_at_each_key_and_natural_and_bspline_one_curvature)
{
    for (uint64_t trial = 0; trial < TRIALS * COUNT_OF(CUBICS); trial++) {
        Interpolation interpolation = CUBICS[trial % COUNT_OF(CUBICS)];
        int smoothness =
            interpolation == INTERPOLATION_NATURAL || interpolation == INTERPOLATION_BSPLINE ? 2 : 1;
        Sample sample;
        make_numbers(&sample, trial, interpolation);
        for (int key = 1; key + 1 < KEYS; key++) {
            double before[3];
            double after[3];
            derivatives(&sample, key, -1, before);
            derivatives(&sample, key, 1, after);
            for (int order = 0; order <= smoothness; order++) {
                assert_near(before[order], after[order], 1e-4);
            }
        }
        arena_free(&sample.arena);
    }
}

TEST(a_natural_spline_is_straight_at_its_ends)
{
    Sample sample;
    double found[3];
    make_numbers(&sample, 1, INTERPOLATION_NATURAL);
    derivatives(&sample, 0, 1, found);
    assert_near(found[2], 0, 1e-4);
    derivatives(&sample, KEYS - 1, -1, found);
    assert_near(found[2], 0, 1e-4);
    arena_free(&sample.arena);
}

TEST(all_but_steps_and_bsplines_arrive_at_their_keys_without_a_jump)
{
    for (int interpolation = INTERPOLATION_LINEAR; interpolation < INTERPOLATION_COUNT; interpolation++) {
        Sample sample;
        make_numbers(&sample, (uint64_t)interpolation, (Interpolation)interpolation);
        for (int span = 0; span + 1 < KEYS && interpolation != INTERPOLATION_BSPLINE; span++) {
            assert_near(curve_number(&sample.curve, time_in(&sample, span, 1e-9)), sample.keys[span].value[0],
                        2e-4);
            assert_near(curve_number(&sample.curve, time_in(&sample, span, 1 - 1e-5)),
                        sample.keys[span + 1].value[0], interpolation < INTERPOLATION_EASED ? 2e-4 : 1e-2);
        }
        arena_free(&sample.arena);
    }
}

/* How many spans on each side of a key change when it moves. */
static int reach_of_a_key(Interpolation interpolation, uint64_t seed)
{
    Sample sample;
    make_numbers(&sample, seed, interpolation);
    Curve before = sample.curve;
    sample.keys[MIDDLE_KEY].value[0] += 3;
    build(&sample, false);
    int reach = 0;
    for (int span = 0; span + 1 < KEYS; span++) {
        int away = span < MIDDLE_KEY ? MIDDLE_KEY - span : span + 1 - MIDDLE_KEY;
        double time = time_in(&sample, span, 0.4);
        reach =
            curve_number(&before, time) != curve_number(&sample.curve, time) && away > reach ? away : reach;
    }
    arena_free(&sample.arena);
    return reach;
}

TEST(moving_a_key_changes_only_the_spans_in_its_support)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        assert_int_equal(reach_of_a_key(INTERPOLATION_STEP, seed), 1);
        assert_int_equal(reach_of_a_key(INTERPOLATION_LINEAR, seed), 1);
        assert_int_equal(reach_of_a_key(INTERPOLATION_HERMITE, seed), 1);
        assert_int_equal(reach_of_a_key(INTERPOLATION_EASED, seed), 1);
        assert_in_range(reach_of_a_key(INTERPOLATION_BEZIER, seed), 1, 2);
        assert_int_equal(reach_of_a_key(INTERPOLATION_CATMULL_ROM, seed), 2);
        assert_int_equal(reach_of_a_key(INTERPOLATION_BSPLINE, seed), 2);
        assert_true(reach_of_a_key(INTERPOLATION_NATURAL, seed) > 2);
    }
}

TEST(automatic_bezier_spans_never_turn_back)
{
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        Sample sample;
        make_numbers(&sample, seed, INTERPOLATION_BEZIER);
        for (int span = 0; span + 1 < KEYS; span++) {
            float rise = sample.keys[span + 1].value[0] - sample.keys[span].value[0];
            for (int step = 0; step < STEPS; step++) {
                float from = curve_number(&sample.curve, time_in(&sample, span, (double)step / STEPS));
                float to = curve_number(&sample.curve, time_in(&sample, span, (step + 1.0) / STEPS));
                assert_true((to - from) * rise > -1e-6f);
            }
        }
        arena_free(&sample.arena);
    }
}

/* The recursion of Cox and de Boor, for the basis function that starts at knot `first`. */
static double basis(const SplineKey *knots, int first, int degree, double time)
{
    if (degree == 0) {
        return time >= knots[first].time && time < knots[first + 1].time;
    }
    double rising = (time - knots[first].time) / (knots[first + degree].time - knots[first].time);
    double falling =
        (knots[first + degree + 1].time - time) / (knots[first + degree + 1].time - knots[first + 1].time);
    return rising * basis(knots, first, degree - 1, time) +
           falling * basis(knots, first + 1, degree - 1, time);
}

TEST(a_bspline_is_the_sum_of_its_basis_functions_and_ends_on_its_end_keys)
{
    Sample sample;
    make_numbers(&sample, 5, INTERPOLATION_BSPLINE);
    for (int span = 3; span + 4 < KEYS; span++) {
        double time = time_in(&sample, span, 0.3);
        double expected = 0;
        for (int key = span - 1; key <= span + 2; key++) {
            expected += sample.keys[key].value[0] * basis(sample.keys, key - 2, 3, time);
        }
        assert_near(curve_number(&sample.curve, time), expected, 1e-6);
    }
    assert_near(curve_number(&sample.curve, sample.keys[0].time), sample.keys[0].value[0], 1e-7);
    assert_near(curve_number(&sample.curve, sample.keys[KEYS - 1].time), sample.keys[KEYS - 1].value[0],
                1e-7);
    arena_free(&sample.arena);
}

TEST(rotations_about_one_axis_follow_the_spline_of_their_angles)
{
    for (size_t i = 0; i < COUNT_OF(CUBICS); i++) {
        Sample angles;
        Sample rotations;
        make_numbers(&angles, i, CUBICS[i]);
        make_rotations(&rotations, i, CUBICS[i], true);
        for (int span = 0; span + 1 < KEYS; span++) {
            double time = time_in(&angles, span, 0.6);
            assert_near3(quat_to_vector(curve_rotation(&rotations.curve, time)),
                         vec3(0, 0, curve_number(&angles.curve, time)), 1e-5);
        }
        arena_free(&angles.arena);
        arena_free(&rotations.arena);
    }
}

static Vec3 angular_velocity(const Curve *curve, double from, double to)
{
    Quat turn = quat_multiply(curve_rotation(curve, to), quat_conjugate(curve_rotation(curve, from)));
    return vec3_scale(quat_to_vector(turn), (float)(1 / (to - from)));
}

TEST(a_spline_of_rotations_keeps_its_angular_velocity_through_each_key)
{
    const double STEP = 1e-3;
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        Sample sample;
        make_rotations(&sample, trial, CUBICS[trial % COUNT_OF(CUBICS)], false);
        for (int key = 1; key + 1 < KEYS; key++) {
            double time = sample.keys[key].time;
            assert_near3(angular_velocity(&sample.curve, time - STEP, time),
                         angular_velocity(&sample.curve, time, time + STEP), 1e-2);
        }
        arena_free(&sample.arena);
    }
}

TEST(the_area_under_a_curve_is_the_sum_of_thin_strips_in_every_extrapolation)
{
    enum {
        STRIPS = 20000
    };
    const double FROM = -100;
    const double TO = 150;
    Sample sample;
    double areas[KEYS];
    make_numbers(&sample, 3, INTERPOLATION_CATMULL_ROM);
    curve_fill_areas(&sample.curve, areas);
    for (int mode = EXTRAPOLATION_HOLD; mode <= EXTRAPOLATION_MIRROR; mode++) {
        sample.curve.before = sample.curve.after = (Extrapolation)mode;
        double sum = 0;
        for (int i = 0; i < STRIPS; i++) {
            sum +=
                curve_number(&sample.curve, FROM + (TO - FROM) * (i + 0.5) / STRIPS) * (TO - FROM) / STRIPS;
        }
        assert_near(curve_area(&sample.curve, areas, TO) - curve_area(&sample.curve, areas, FROM), sum, 0.03);
    }
    arena_free(&sample.arena);
}

TEST(a_step_stored_as_a_float_comes_on_its_own_frame)
{
    for (int frame = 1; frame < 500; frame++) {
        const double times[] = {0, (float)(frame / 24.0)};
        const Curve curve = {.key_count = 2, .width = 1, .times = times, .values = (const float[]){0, 1}};
        assert_near(curve_number(&curve, frame / 24.0), 1, 0);
        assert_near(curve_number(&curve, (frame - 0.01) / 24), 0, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cubic_has_one_slope_at_each_key_and_natural_and_bspline_one_curvature),
        cmocka_unit_test(a_natural_spline_is_straight_at_its_ends),
        cmocka_unit_test(all_but_steps_and_bsplines_arrive_at_their_keys_without_a_jump),
        cmocka_unit_test(moving_a_key_changes_only_the_spans_in_its_support),
        cmocka_unit_test(automatic_bezier_spans_never_turn_back),
        cmocka_unit_test(a_bspline_is_the_sum_of_its_basis_functions_and_ends_on_its_end_keys),
        cmocka_unit_test(rotations_about_one_axis_follow_the_spline_of_their_angles),
        cmocka_unit_test(a_spline_of_rotations_keeps_its_angular_velocity_through_each_key),
        cmocka_unit_test(the_area_under_a_curve_is_the_sum_of_thin_strips_in_every_extrapolation),
        cmocka_unit_test(a_step_stored_as_a_float_comes_on_its_own_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
