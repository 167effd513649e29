/* What inverse kinematics reaches, and what holds it back. */
#include "animate/evaluate.h"
#include "animate/ik.h"
#include "support/random_vector.h"
#include "support/rigs.h"

#define HINGE(low, high) "'limits': {'x': [0, 0], 'y': [0, 0], 'z': [" #low ", " #high "]},"

static const char *const SOLVERS[] = {"automatic", "damped", "gradient"};

/* Bones of length 2, 1 and 0.5 along X. */
static Pose *arm(const char *upper, const char *fore, const char *goal)
{
    return rig_posed(scene_from("{'objects': {'rig': {'armature': {'ik': [{%s}],"
                                " 'bones': {'upper': {%s 'tail': [2, 0, 0]},"
                                "'fore': {%s 'parent': 'upper', 'tail': [3, 0, 0]},"
                                " 'hand': {'parent': 'fore', 'tail': [3.5, 0, 0]}}}}}}",
                                goal, upper, fore));
}

static IkError error_of(const Pose *pose, int goal)
{
    return ik_error(pose, &pose->parts.ik_goals.items[goal]);
}

/* Replaces the pose with one whose first goal has this target, at full influence. */
static void aim(Pose **pose, Vec3 target)
{
    Scene *scene = (Scene *)(*pose)->scene;
    scene->parts.ik_goals.items[0].target.point = target;
    scene->parts.ik_goals.items[0].influence = 1;
    pose_destroy(*pose);
    *pose = rig_posed(scene);
}

TEST(two_bones_obey_the_law_of_cosines_and_bend_towards_the_pole)
{
    Pose *pose = arm("", "", "'bone': 'fore', 'target': [0, 0, 2], 'pole': [0, -7, 1]");
    assert_near3(rig_head(pose, "rig/fore"), vec3(0, -sqrtf(4 - 1.75f * 1.75f), 1.75f), 1e-5);
    assert_near3(rig_tail(pose, "rig/fore"), vec3(0, 0, 2), 1e-5);
    rig_release(pose);
}

TEST(the_keyed_bend_picks_the_elbow_when_there_is_no_pole)
{
    Pose *pose = arm("", "'rotation': [0, 20, 0],", "'bone': 'fore', 'target': [2, 0, 0]");
    assert_near3(rig_head(pose, "rig/fore"), vec3(1.75f, 0, sqrtf(4 - 1.75f * 1.75f)), 1e-5);
    rig_release(pose);
}

TEST(a_goal_that_is_met_already_leaves_the_keyed_pose)
{
    Pose *pose = arm("'rotation': [30, 0, 90],", "'rotation': [0, 0, 50],",
                     "'bone': 'hand', 'target': [0, 0, 0], 'influence': 0");
    Affine keyed = pose->world_from_node[node_named(pose->scene, "rig/fore")];
    aim(&pose, rig_tail(pose, "rig/hand"));
    assert_near3(rig_head(pose, "rig/fore"), keyed.origin, 1e-5);
    assert_near3(pose->world_from_node[node_named(pose->scene, "rig/fore")].y, keyed.y, 1e-5);
    rig_release(pose);
}

TEST(influence_blends_the_joints_rotations)
{
    Pose *pose = arm("", "", "'bone': 'fore', 'target': [0, 9, 0], 'influence': '1/3'");
    assert_near3(rig_tail(pose, "rig/fore"), vec3(3 * sqrtf(0.75f), 1.5f, 0), 1e-5);
    rig_release(pose);
}

TEST(softness_holds_the_tail_back_by_its_formula)
{
    Pose *pose = arm("", "", "'bone': 'fore', 'target': [3, 0, 0], 'softness': 0.1");
    assert_near(error_of(pose, 0).distance, 0.3 * exp(-1), 1e-5);
    rig_release(pose);
}

TEST(a_straight_hinge_bends_the_way_that_it_may)
{
    Pose *up = arm("", HINGE(0, 150), "'bone': 'fore', 'target': [2, 0, 0]");
    Pose *down = arm("", HINGE(-150, 0), "'bone': 'fore', 'target': [2, 0, 0]");
    assert_near3(rig_head(up, "rig/fore"), vec3(1.75f, -sqrtf(4 - 1.75f * 1.75f), 0), 1e-5);
    assert_near3(rig_head(down, "rig/fore"), vec3(1.75f, sqrtf(4 - 1.75f * 1.75f), 0), 1e-5);
    rig_release(up);
    rig_release(down);
}

TEST(a_hinge_stops_at_its_limit_and_the_error_says_by_how_much)
{
    Pose *pose = arm("", HINGE(0, 90), "'bone': 'fore', 'target': [0, 1.5, 0]");
    assert_near3(rig_tail(pose, "rig/fore"), vec3(0, sqrtf(5), 0), 1e-4);
    assert_near(error_of(pose, 0).distance, sqrt(5) - 1.5, 1e-4);
    rig_release(pose);
}

TEST(a_saddle_stays_within_both_ranges_and_never_twists)
{
    Pose *pose = arm("'limits': {'x': [0, 0], 'y': [-20, 30], 'z': [-10, 45]},", "",
                     "'bone': 'upper', 'target': [1, 0, 0]");
    for (uint64_t trial = 0; trial < 100; trial++) {
        Vec3 angles = vec3_mul(random_vec3(4, trial, 60), vec3(0, 1, 1));
        Vec3 target = quat_rotate(quat_from_euler(angles, EULER_XYZ), vec3(2, 0, 0));
        aim(&pose, target);
        Vec3 found =
            quat_to_euler(pose->parent_from_node[node_named(pose->scene, "rig/upper")].rotation, EULER_XYZ);
        float heading = clamp_float(angles.z, -10, 45);
        float pitch =
            degrees(atan2f(-target.z, target.x * cosf(radians(heading)) + target.y * sinf(radians(heading))));
        assert_near3(found, vec3(0, clamp_float(pitch, -20, 30), heading), 0.01);
    }
    rig_release(pose);
}

TEST(a_sliding_joint_extends_as_far_as_it_may)
{
    Pose *pose = arm("", HINGE(0, 0) "'slide': {'x': [-1, 2]},", "'bone': 'fore', 'target': [0, 4, 0]");
    assert_near3(rig_head(pose, "rig/fore"), vec3(0, 3, 0), 1e-4);
    aim(&pose, vec3(0, 0, 9));
    assert_near3(rig_tail(pose, "rig/fore"), vec3(0, 0, 5), 1e-3);
    rig_release(pose);
}

TEST(an_orientation_is_met_together_with_the_position)
{
    Pose *pose = arm("", "", "'bone': 'hand', 'target': [2, 1, 0], 'orientation': [0, 90, 0]");
    assert_near3(rig_head(pose, "rig/hand"), vec3(2, 1, 0.5f), 1e-5);
    assert_near3(pose->world_from_node[node_named(pose->scene, "rig/hand")].y, vec3(0, 1, 0), 1e-5);
    assert_near(error_of(pose, 0).angle, 0, 1e-3);
    rig_release(pose);
}

TEST(every_solver_comes_as_near_as_the_chain_can_at_any_scale_and_under_a_mirror)
{
    static const float SIZES[] = {0.001f, 1, 1000};
    for (size_t i = 0; i < COUNT_OF(SOLVERS) * COUNT_OF(SIZES); i++) {
        float size = SIZES[i / COUNT_OF(SOLVERS)];
        Pose *pose = rig_posed(
            scene_from("{'objects': {'rig': {'scale': [-1, 1, 1], 'rotation': [10, 20, 30],"
                       " 'armature': {'bones': {'a': {'tail': [0, %g, 0]},"
                       "'b': {'parent': 'a', 'tail': [0, %g, 0]}, 'c': {'parent': 'b', 'tail': [0, %g, 0]},"
                       " 'd': {'parent': 'c', 'tail': [0, %g, 0]}},"
                       "'ik': [{'bone': 'd', 'target': [0, 0, 0], 'solver': '%s'}]}}}}",
                       size, 2 * size, 3 * size, 4 * size, SOLVERS[i % COUNT_OF(SOLVERS)]));
        for (uint64_t trial = 0; trial < 60; trial++) {
            Vec3 target = random_vec3(5, trial, 4 * size);
            aim(&pose, target);
            assert_near(error_of(pose, 0).distance / size, fmax(0, vec3_length(target) / size - 4), 1e-3);
        }
        rig_release(pose);
    }
}

/* Each target is where some pose within the limits puts the tail. */
TEST(a_limited_arm_finds_targets_that_its_limits_allow)
{
    Pose *pose = arm("'limits': {'x': [-60, 60], 'y': [-70, 70], 'z': [-80, 80]},", HINGE(0, 140),
                     "'bone': 'fore', 'target': [0, 0, 0]");
    for (uint64_t trial = 0; trial < 200; trial++) {
        float elbow = radians(70 + random_vec3(6, trial, 70).x);
        Vec3 shoulder = vec3_mul(random_vec3(7, trial, 1), vec3(60, 70, 80));
        aim(&pose, quat_rotate(quat_from_euler(shoulder, EULER_XYZ), vec3(2 + cosf(elbow), sinf(elbow), 0)));
        assert_near(error_of(pose, 0).distance, 0, 1e-3);
    }
    rig_release(pose);
}

TEST(a_bone_with_uneven_scale_still_reaches)
{
    Pose *pose = arm("'scale': [1.2, 0.6, 1],", "", "'bone': 'fore', 'target': [1, 2, 1]");
    assert_near(error_of(pose, 0).distance, 0, 1e-4);
    rig_release(pose);
}

static Pose *two_arms(const char *right_goal)
{
    return rig_posed(scene_from(
        "{'objects': {'rig': {'armature': {'bones': {'spine': {}, 'chest': {'parent': 'spine'},"
        "'l1': {'parent': 'chest', 'tail': [1, 2, 0]}, 'l2': {'parent': 'l1', 'tail': [2, 2, 0]},"
        "'r1': {'parent': 'chest', 'tail': [-1, 2, 0]}, 'r2': {'parent': 'r1', 'tail': [-2, 2, 0]}},"
        "'ik': [{'bone': 'l2', 'target': [1, 1, 2.5]}, %s]}}}}",
        right_goal));
}

TEST(two_hands_share_a_spine_that_must_lean_for_both)
{
    Pose *pose = two_arms("{'bone': 'r2', 'target': [-1, 1.5, 2.8]}");
    assert_near(error_of(pose, 0).distance, 0, 1e-4);
    assert_near(error_of(pose, 1).distance, 0, 1e-4);
    rig_release(pose);
}

TEST(a_goal_fades_out_with_no_jump_and_no_trace)
{
    Pose *alone = two_arms("");
    Pose *faint = two_arms("{'bone': 'r2', 'target': [-1, 1.5, 2.8], 'influence': 0.001}");
    assert_near3(rig_head(faint, "rig/l2"), rig_head(alone, "rig/l2"), 0.01);
    assert_near3(rig_tail(faint, "rig/r2"), rig_tail(alone, "rig/r2"), 0.01);
    rig_release(alone);
    rig_release(faint);
}

TEST(bones_of_no_length_and_targets_on_the_root_give_numbers)
{
    Pose *pose =
        rig_posed(scene_from("{'objects': {'rig': {'armature': {'bones': {'a': {'tail': [0, 0, 0]},"
                             " 'b': {'parent': 'a', 'tail': [0, 0, 0]},'c': {}, 'd': {'parent': 'c'},"
                             " 'e': {'scale': 0}, 'f': {'parent': 'e'}},"
                             "'ik': [{'bone': 'b', 'target': [1, 0, 0]},"
                             " {'bone': 'd', 'target': [0, 0, 0], 'pole': [0, 0, 0]},"
                             "{'bone': 'f', 'target': [0, 0, 1]}]}}}}"));
    assert_near(error_of(pose, 0).distance, 1, 1e-6);
    assert_near(error_of(pose, 1).distance, 0, 1e-3);
    assert_near(error_of(pose, 2).distance, 1, 1e-6);
    rig_release(pose);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_bones_obey_the_law_of_cosines_and_bend_towards_the_pole),
        cmocka_unit_test(the_keyed_bend_picks_the_elbow_when_there_is_no_pole),
        cmocka_unit_test(a_goal_that_is_met_already_leaves_the_keyed_pose),
        cmocka_unit_test(influence_blends_the_joints_rotations),
        cmocka_unit_test(softness_holds_the_tail_back_by_its_formula),
        cmocka_unit_test(a_straight_hinge_bends_the_way_that_it_may),
        cmocka_unit_test(a_hinge_stops_at_its_limit_and_the_error_says_by_how_much),
        cmocka_unit_test(a_saddle_stays_within_both_ranges_and_never_twists),
        cmocka_unit_test(a_sliding_joint_extends_as_far_as_it_may),
        cmocka_unit_test(an_orientation_is_met_together_with_the_position),
        cmocka_unit_test(every_solver_comes_as_near_as_the_chain_can_at_any_scale_and_under_a_mirror),
        cmocka_unit_test(a_limited_arm_finds_targets_that_its_limits_allow),
        cmocka_unit_test(a_bone_with_uneven_scale_still_reaches),
        cmocka_unit_test(two_hands_share_a_spine_that_must_lean_for_both),
        cmocka_unit_test(a_goal_fades_out_with_no_jump_and_no_trace),
        cmocka_unit_test(bones_of_no_length_and_targets_on_the_root_give_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
