/* Quaternions, Euler angles and the splitting of matrices. */
#include "math/affine.h"
#include "support/check.h"
#include "support/random_vector.h"

enum {
    TRIALS = 300
};

static void assert_same_rotation(Quat actual, Quat expected)
{
    assert_near3(quat_rotate(actual, vec3(1, 0, 0)), quat_rotate(expected, vec3(1, 0, 0)), 2e-5);
    assert_near3(quat_rotate(actual, vec3(0, 1, 0)), quat_rotate(expected, vec3(0, 1, 0)), 2e-5);
}

TEST(xyz_turns_about_x_first)
{
    assert_near3(quat_rotate(quat_from_euler(vec3(90, 0, 90), EULER_XYZ), vec3(0, 1, 0)), vec3(0, 0, 1),
                 1e-6);
    assert_near3(quat_rotate(quat_from_euler(vec3(90, 0, 90), EULER_ZYX), vec3(0, 1, 0)), vec3(-1, 0, 0),
                 1e-6);
}

TEST(euler_angles_round_trip_in_all_twelve_orders_and_in_gimbal_lock)
{
    for (int order = EULER_XYZ; order <= EULER_ZYZ; order++) {
        for (uint64_t trial = 0; trial < TRIALS; trial++) {
            Vec3 angles = random_vec3(trial, 0, 180);
            if (trial % 2) {
                Vec3 quarters = vec3(roundf(angles.x / 90), roundf(angles.y / 90), roundf(angles.z / 90));
                angles = vec3_scale(quarters, 90);
            }
            Quat q = quat_from_euler(angles, (EulerOrder)order);
            assert_same_rotation(quat_from_euler(quat_to_euler(q, (EulerOrder)order), (EulerOrder)order), q);
        }
    }
}

TEST(slerp_turns_at_an_even_rate_the_short_way)
{
    Vec3 axis = {1, 2, 3};
    Quat far = quat_from_axis_angle(axis, radians(280));
    assert_same_rotation(quat_slerp(QUAT_IDENTITY, far, 0.25f), quat_from_axis_angle(axis, radians(-20)));
    assert_same_rotation(quat_slerp(far, (Quat){-far.x, -far.y, -far.z, -far.w}, 0.5f), far);
}

TEST(the_turn_between_two_directions_joins_them_even_if_opposite)
{
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        Vec3 from = vec3_normalize(random_vec3(trial, 0, 1));
        Vec3 to = trial % 3 ? vec3_normalize(random_vec3(trial, 1, 1)) : vec3_scale(from, -1);
        assert_near3(quat_rotate(quat_between(from, to), from), to, 1e-5);
    }
}

TEST(a_split_matrix_joins_to_itself_even_if_mirrored_or_flat)
{
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        Trs trs = {random_vec3(trial, 0, 5), quat_from_vector(random_vec3(trial, 1, 2)),
                   random_vec3(trial, 2, 3)};
        trs.scale.y = trial % 5 ? trs.scale.y : 0;
        Affine matrix = affine_from_trs(trs);
        Affine joined = affine_from_trs(affine_to_trs(&matrix));
        assert_near3(affine_point(&joined, vec3(1, 2, 3)), affine_point(&matrix, vec3(1, 2, 3)), 1e-4);
    }
}

TEST(polar_decomposition_finds_the_rotation_before_a_symmetric_stretch)
{
    Quat turn = quat_from_vector(vec3(0.3f, -1, 0.5f));
    Affine rotation = affine_from_trs((Trs){.rotation = turn, .scale = {1, 1, 1}});
    Affine stretch = {{2, 0.5f, 0}, {0.5f, 1, 0.2f}, {0, 0.2f, 3}, {0, 0, 0}};
    Affine product = affine_multiply(&rotation, &stretch);
    assert_same_rotation(affine_to_trs(&product).rotation, turn);
    Affine inverse = affine_inverse(&product);
    assert_near3(affine_point(&inverse, affine_point(&product, vec3(1, 2, 3))), vec3(1, 2, 3), 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(xyz_turns_about_x_first),
        cmocka_unit_test(euler_angles_round_trip_in_all_twelve_orders_and_in_gimbal_lock),
        cmocka_unit_test(slerp_turns_at_an_even_rate_the_short_way),
        cmocka_unit_test(the_turn_between_two_directions_joins_them_even_if_opposite),
        cmocka_unit_test(a_split_matrix_joins_to_itself_even_if_mirrored_or_flat),
        cmocka_unit_test(polar_decomposition_finds_the_rotation_before_a_symmetric_stretch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
