/* What a pose promises to those who evaluate it again and again. */
#include <string.h>

#include "animate/evaluate.h"
#include "base/text.h"
#include "support/check.h"
#include "support/scenes.h"

static const char HAND_AND_CUP[] =
    "{'objects': {'cup': {'translation': [1, 0, 0],"
    " 'constraints': [{'type': 'child_of', 'target': 'hand', 'start': 5, 'end': 9}]},"
    "  'eye': {'look_at': 'cup', 'translation': [0, 0, 4]}, 'hand': {}, 'table': {},"
    " 'leg': {'parent': 'table'}, 'lamp': {'light': {'type': 'point'}}},"
    " 'tracks': [{'object': 'hand', 'property': 'rotation.z', 'keys': [[1, 0], [12, 200]]},"
    "  {'object': 'table', 'property': 'visible', 'keys': [[1, true], [6, false]]},"
    "  {'object': 'lamp', 'property': 'light.color.g', 'modifiers': ['noise']}]}";

static Pose *pose_of(const Scene *scene)
{
    tw_error error;
    Pose *pose = pose_create(scene, &error);
    require_ok(pose, error);
    return pose;
}

static void evaluate(Pose *pose, double frame, Pool *pool)
{
    tw_error error;
    require_ok(pose_evaluate(pose, frame, POSE_ALL, pool, &error), error);
}

static void assert_same_transforms(const Pose *a, const Pose *b)
{
    assert_memory_equal(a->world_from_node, b->world_from_node, a->parts.nodes.count * sizeof(Affine));
}

TEST(a_frame_has_the_same_bits_whatever_came_before_it)
{
    Scene *scene = scene_from("%s", HAND_AND_CUP);
    Pose *travelled = pose_of(scene);
    for (int i = 0; i < 30; i++) {
        double frame = i * 7 % 15 + 0.25 * (i % 2);
        Pose *fresh = pose_of(scene);
        evaluate(fresh, frame, NULL);
        evaluate(travelled, frame, NULL);
        assert_same_transforms(travelled, fresh);
        pose_destroy(fresh);
    }
    pose_destroy(travelled);
    scene_destroy(scene);
}

TEST(a_pose_made_like_another_outlives_it)
{
    Scene *scene = scene_from("%s", HAND_AND_CUP);
    Pose *model = pose_of(scene);
    tw_error error;
    evaluate(model, 11, NULL);
    Pose *copy = pose_create_like(model, &error);
    require_ok(copy, error);
    pose_destroy(model);
    Pose *fresh = pose_of(scene);
    evaluate(copy, 7, NULL);
    evaluate(fresh, 7, NULL);
    assert_same_transforms(copy, fresh);
    pose_destroy(copy);
    pose_destroy(fresh);
    scene_destroy(scene);
}

TEST(only_what_keys_can_reach_is_said_to_change)
{
    Scene *scene = scene_from("%s", HAND_AND_CUP);
    Pose *pose = pose_of(scene);
    assert_true(pose->moves[node_named(scene, "eye")]);
    assert_false(pose->moves[node_named(scene, "table")]);
    assert_false(pose->moves[node_named(scene, "lamp")]);
    assert_true(pose_may_change(pose, PART_LIGHT, 0, offsetof(Light, color.y), sizeof(float)));
    assert_true(pose_may_change(pose, PART_LIGHT, 0, 0, sizeof(Light)));
    assert_false(pose_may_change(pose, PART_LIGHT, 0, offsetof(Light, power), sizeof(float)));
    assert_false(pose_may_change(pose, PART_NODE, node_named(scene, "hand"), offsetof(Node, visible), 1));
    pose_destroy(pose);
    scene_destroy(scene);
}

TEST(a_keyed_boolean_steps_and_hides_descendants)
{
    Scene *scene = scene_from("%s", HAND_AND_CUP);
    Pose *pose = pose_of(scene);
    evaluate(pose, 6, NULL);
    assert_false(pose->visible[node_named(scene, "leg")]);
    evaluate(pose, 5.9, NULL);
    assert_true(pose->visible[node_named(scene, "leg")]);
    pose_destroy(pose);
    scene_destroy(scene);
}

TEST(materials_lights_the_world_and_the_camera_in_use_can_be_keyed)
{
    Scene *scene = scene_from(
        "{'materials': {'clay': {}}, 'objects': {'a': {'camera': {}}, 'lamp': {'light': {'type': 'point'}},"
        "  'b': {'camera': {}}}, 'tracks': ["
        " {'material': 'clay', 'property': 'base_color', 'keys': [[0, '#ff0000'], [10, [0, 0, 1]]]},"
        " {'object': 'lamp', 'property': 'light.power', 'keys': [[0, 10], [10, 30]]},"
        " {'property': 'world.strength', 'keys': [[0, 1], [10, 2]]},"
        " {'property': 'render.camera', 'interpolation': 'linear', 'keys': [[0, 'b'], [10, 'a']]}]}");
    Pose *pose = pose_of(scene);
    evaluate(pose, 5, NULL);
    assert_near3(pose->parts.materials.items[1].base_color, vec3(0.5f, 0, 0.5f), 1e-6);
    assert_near(pose->parts.lights.items[0].power, 20, 1e-5);
    assert_near(pose->parts.settings.world.strength, 1.5, 1e-6);
    assert_int_equal(pose->parts.settings.render.camera, node_named(scene, "b"));
    evaluate(pose, 10, NULL);
    assert_int_equal(pose->parts.settings.render.camera, node_named(scene, "a"));
    pose_destroy(pose);
    scene_destroy(scene);
}

TEST(a_curve_that_overshoots_is_held_to_its_range)
{
    Scene *scene =
        scene_from("{'materials': {'clay': {}}, 'tracks': [{'material': 'clay', 'property': 'roughness',"
                   " 'interpolation': 'back_in_out', 'keys': [[0, 0], [10, 1]]}]}");
    Pose *pose = pose_of(scene);
    evaluate(pose, 2, NULL);
    assert_near(pose->parts.materials.items[1].roughness, 0, 0);
    evaluate(pose, 8, NULL);
    assert_near(pose->parts.materials.items[1].roughness, 1, 0);
    pose_destroy(pose);
    scene_destroy(scene);
}

TEST(threads_change_no_bit)
{
    enum {
        COUPLES = 1500
    };
    Text objects = {0};
    for (int i = 0; i < COUPLES; i++) {
        text_format(&objects, "'a%d': {'look_at': 'b%d'}, 'b%d': {'clips': [{'name': 'go', 'start': %d}]},",
                    i, i, i, -i);
    }
    Scene *scene = scene_from(
        "{'objects': {%s}, 'actions': {'go': [{'property': 'translation', 'modifiers': ['noise']}]}}",
        objects.data);
    tw_error error;
    Pool *pool = pool_create(3, &error);
    require_ok(pool, error);
    Pose *alone = pose_of(scene);
    Pose *shared = pose_of(scene);
    evaluate(alone, 9, NULL);
    evaluate(shared, 9, pool);
    assert_same_transforms(alone, shared);
    pose_destroy(alone);
    pose_destroy(shared);
    pool_destroy(pool);
    scene_destroy(scene);
    free(objects.data);
}

TEST(ten_thousand_constraints_in_a_row_are_ordered_though_written_backwards)
{
    enum {
        DEPTH = 10000
    };
    Text objects = {0};
    for (int i = 0; i < DEPTH; i++) {
        text_format(
            &objects,
            "'n%d': {'translation': [1, 0, 0], 'constraints': [{'type': 'copy_location', 'target': 'n%d',"
            " 'add': true}]},",
            i, i + 1);
    }
    Scene *scene = scene_from("{'objects': {%s 'n%d': {}}}", objects.data, DEPTH);
    Pose *pose = pose_of(scene);
    evaluate(pose, 1, NULL);
    assert_near3(pose->world_from_node[node_named(scene, "n0")].origin, vec3(DEPTH, 0, 0), 0);
    pose_destroy(pose);
    scene_destroy(scene);
    free(objects.data);
}

TEST(a_cycle_is_refused_with_its_members)
{
    assert_refused("{'objects': {'a': {'look_at': 'c'}, 'b': {'parent': 'a'},"
                   " 'c': {'constraints': [{'type': 'copy_scale', 'target': 'b'}]}}}",
                   "\"a\" depends on \"c\", which depends on \"b\", which depends on \"a\"");
    assert_refused("{'objects': {'rig': {'armature': {'bones': {'arm': {'tail': [1, 0, 0]}},"
                   " 'ik': [{'bone': 'arm', 'target': 'ball'}]}}, 'ball': {'parent': 'rig/arm'}}}",
                   "the IK of \"rig/arm\"");
    assert_refused(
        "{'objects': {'a': {'controls': {'p': 0, 'q': 0}}}, 'drivers': ["
        " {'object': 'a', 'property': 'controls.p', 'drives': [{'object': 'a', 'property': 'controls.q',"
        "  'from': 0, 'to': 1}]},"
        " {'object': 'a', 'property': 'controls.q', 'drives': [{'object': 'a', 'property': 'controls.p',"
        "  'from': 0, 'to': 1}]}]}",
        "\"a.controls.p\" depends on \"a.controls.q\"");
}

TEST(a_transform_that_overflows_is_an_error)
{
    assert_refused("{'objects': {'a': {'scale': 1e9}, 'b': {'parent': 'a', 'scale': 1e9},"
                   " 'c': {'parent': 'b', 'scale': 1e9}, 'd': {'parent': 'c', 'scale': 1e9},"
                   " 'e': {'parent': 'd', 'scale': 1e9}}}",
                   "\"e\" is too large");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_has_the_same_bits_whatever_came_before_it),
        cmocka_unit_test(a_pose_made_like_another_outlives_it),
        cmocka_unit_test(only_what_keys_can_reach_is_said_to_change),
        cmocka_unit_test(a_keyed_boolean_steps_and_hides_descendants),
        cmocka_unit_test(materials_lights_the_world_and_the_camera_in_use_can_be_keyed),
        cmocka_unit_test(a_curve_that_overshoots_is_held_to_its_range),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(ten_thousand_constraints_in_a_row_are_ordered_though_written_backwards),
        cmocka_unit_test(a_cycle_is_refused_with_its_members),
        cmocka_unit_test(a_transform_that_overflows_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
