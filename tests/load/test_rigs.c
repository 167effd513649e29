/* How meshes, armatures and skins are read, and how bad ones are refused. */
#include "base/text.h"
#include "support/rigs.h"

#define MESH(keys) "{'objects': {'it': {'mesh': {" keys "}}}}"
#define TRIANGLE "'vertices': [[0, 0, 0], [1, 0, 0], [0, 1, 0]], 'faces': [[0, 1, 2]]"
#define ARMATURE(keys) "{'objects': {'other': {}, 'rig': {'armature': {" keys "}}}}"
#define SKINNED(keys)                                                                                        \
    "{'objects': {'other': {}, 'rig': {'armature': {'bones': {'arm': {}}}}, 'it': {'mesh': {" TRIANGLE       \
    "}, " keys "}}}"

TEST(a_bad_shape_is_refused_with_its_cause)
{
    assert_refused(MESH(""), "needs a \"shape\"");
    assert_refused(MESH("'shape': 'spere'"), "sphere");
    assert_refused(MESH("'shape': 'box', 'size': [1, 2]"), "[x, y, z]");
    assert_refused(MESH("'shape': 'box', 'size': -1"), "size");
    assert_refused(MESH("'shape': 'sphere', 'segments': 2"), "segments");
    assert_refused(MESH("'shape': 'torus', 'rings': 2"), "at least 3");
    assert_refused(MESH("'shape': 'capsule', 'height': 1"), "twice the radius");
    assert_refused(MESH("'shape': 'lathe', 'profile': [[1, 0], [0, 1], [1, 2]]"), "radius must be above 0");
    assert_refused(MESH("'shape': 'plane', 'segments': 60000"), "3600000000 faces");
    assert_refused(MESH("'shape': 'sphere', 'subdivisions': 6"), "the most is 4194304");
}

TEST(bad_polygons_are_refused_with_their_cause)
{
    assert_refused(MESH("'vertices': [[0, 0, 0]], 'faces': [[0, 0, 9]]"), "no vertex 9");
    assert_refused(MESH("'vertices': [[0, 0, 0]], 'faces': [[0, 0]]"), "not 2");
    assert_refused(MESH("'vertices': [[0, 0, 0]], 'faces': []"), "not 0");
    assert_refused(MESH(TRIANGLE ", 'uvs': [[0, 0]]"), "3 vertices");
    assert_refused(MESH(TRIANGLE ", 'materials': []"), "1 faces");
    assert_refused(MESH(TRIANGLE ", 'shapes': {'a': [[0, 0, 0]]}"), "has 1 positions");
    assert_refused(MESH(TRIANGLE ", 'shapes': {'a': {'3': [0, 0, 0]}}"), "from 0 to 2");
    assert_refused(MESH(TRIANGLE ", 'shapes': {'a': {}, 'a': {}}"), "duplicate");
    assert_refused("{'objects': {'it': {'shape_weights': {'smlie': 1}, 'mesh': {" TRIANGLE
                   ", 'shapes': {'smile': {}}}}}}",
                   "did you mean \"smile\"");
}

TEST(a_bad_armature_is_refused_with_its_cause)
{
    assert_refused(ARMATURE(""), "bones");
    assert_refused(ARMATURE("'bones': {'arm': {}, 'arm': {}}"), "duplicate");
    assert_refused(ARMATURE("'bones': {'upper': {}, 'fore': {'parent': 'uper'}}"), "upper");
    assert_refused(ARMATURE("'bones': {'arm': {'parent': 'other'}}"), "no bone of this armature");
    assert_refused(ARMATURE("'bones': {'a': {'parent': 'b'}, 'b': {'parent': 'a'}}"), "cycle");
    assert_refused(ARMATURE("'bones': {'arm': {'limits': {'x': [9, 1]}}}"), "[least, most]");
    assert_refused(ARMATURE("'bones': {'arm': {}}, 'ik': [{'bone': 'arm'}]"), "target");
    assert_warned(ARMATURE("'bones': {'arm': {}}, 'ik': [{'bone': 'arm', 'target': 'other', 'chain': 2}]"),
                  "only 1 bones");
}

TEST(a_bad_skin_is_refused_with_its_cause)
{
    assert_refused(SKINNED("'skin': 'other'"), "no armature");
    assert_refused(SKINNED("'skin': {'method': 'linear'}"), "needs an \"armature\"");
    assert_refused(SKINNED("'skin': 'rig', 'parent': 'other'"), "cannot have another");
    assert_refused(SKINNED("'skin': {'armature': 'rig', 'weights': [{}]}"), "the mesh has 3");
    assert_refused(SKINNED("'skin': {'armature': 'rig', 'weights': [{}, {}, {'arm': -1}]}"), "arm");
    assert_refused(SKINNED("'skin': {'armature': 'rig', 'weights': [{}, {}, {'other': 1}]}"),
                   "no bone of \"rig\"");
    assert_warned(SKINNED("'skin': 'rig', 'translation': [9, 0, 0]"), "will not bend");
}

TEST(bones_may_come_in_any_order_and_start_at_their_parents_tails)
{
    Pose *pose = rig_posed(
        scene_from(ARMATURE("'bones': {'c': {'parent': 'b', 'head': [5, 5, 5]}, 'b': {'parent': 'a'},"
                            "'a': {'head': [1, 0, 0], 'tail': [1, 0, 2]}}")));
    assert_near3(rig_head(pose, "rig/b"), vec3(1, 0, 2), 0);
    assert_near3(rig_tail(pose, "rig/b"), vec3(1, 1, 2), 0);
    assert_near3(rig_tail(pose, "rig/c"), vec3(5, 6, 5), 0);
    rig_release(pose);
}

TEST(a_skeleton_ten_thousand_bones_deep_is_read_and_skinned)
{
    Text bones = {0};
    for (int i = 9999; i > 0; i--) {
        text_format(&bones, "'b%d': {'parent': 'b%d'},", i, i - 1);
    }
    Pose *pose = rig_posed(
        scene_from("{'objects': {'rig': {'armature': {'bones': {%s 'b0': {'translation': [0, 0, 1]}}}},"
                   "'it': {'skin': 'rig', 'translation': [0, 5000, 0], 'mesh': {'shape': 'cylinder',"
                   "'radius': 0.1, 'height': 10000, 'segments': 3, 'rings': 10000}}}}",
                   bones.data));
    const Surface *surface = rig_surface(pose, "it");
    assert_near3(rig_vertex(surface, surface->mesh->listed_count - 1), vec3(0, 10000, 1), 0.01);
    free(bones.data);
    rig_release(pose);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_shape_is_refused_with_its_cause),
        cmocka_unit_test(bad_polygons_are_refused_with_their_cause),
        cmocka_unit_test(a_bad_armature_is_refused_with_its_cause),
        cmocka_unit_test(a_bad_skin_is_refused_with_its_cause),
        cmocka_unit_test(bones_may_come_in_any_order_and_start_at_their_parents_tails),
        cmocka_unit_test(a_skeleton_ten_thousand_bones_deep_is_read_and_skinned),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
