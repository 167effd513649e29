/* Reading settings, objects, materials, lights and cameras. */

#include <tweenray/scene.h>

#include "support/check.h"
#include "support/scenes.h"

TEST(an_empty_scene_has_the_documented_defaults)
{
    Scene *scene = scene_from("{}");
    const Settings *settings = &scene->parts.settings;
    assert_int_equal(tw_scene_width(scene), 960);
    assert_int_equal(tw_scene_height(scene), 540);
    assert_int_equal(settings->render.samples, 32);
    assert_int_equal(settings->render.bounces, 6);
    tw_frame_range frames = tw_scene_frames(scene);
    assert_true(frames.start == 1 && frames.end == 1 && frames.fps == 24);
    assert_near3(settings->gravity, vec3(0, -9.81f, 0), 0);
    assert_near3(scene->parts.materials.items[DEFAULT_MATERIAL].base_color, vec3(0.8f, 0.8f, 0.8f), 0);
    scene_destroy(scene);
}

TEST(the_formats_words_go_in_any_case_and_names_do_not)
{
    Scene *scene = scene_from(
        "{'Frames': {'FPS': '30000/1001'}, 'RENDER': {'Filter': 'Blackman-Harris', 'denoise': 'True'},"
        " 'objects': {'a': {'Scale': ' 2 '}, 'A': {'Light': {'type': 'SUN'}}}}");
    assert_near(scene->parts.settings.frames.fps, 30000.0 / 1001, 0);
    assert_true(scene->parts.settings.render.denoise);
    assert_near3(node_of(scene, "a")->scale, vec3(2, 2, 2), 0);
    assert_int_equal(scene->parts.lights.items[node_of(scene, "A")->light].type, LIGHT_SUN);
    scene_destroy(scene);
    assert_refused("{'objects': {'a': {'scale': 1, 'Scale': 2}}}", "objects.a: duplicate key \"scale\"");
}

TEST(hex_colours_are_srgb_and_one_number_is_a_grey)
{
    Scene *scene =
        scene_from("{'materials': {'m': {'base_color': '#FF8000', 'emission': 3, 'sheen_color': '#f80'}}}");
    const Material *material = &scene->parts.materials.items[1];
    assert_near3(material->base_color, vec3(1, (float)pow((128.0 / 255 + 0.055) / 1.055, 2.4), 0), 1e-6);
    assert_near(material->sheen_color.y, pow((136.0 / 255 + 0.055) / 1.055, 2.4), 1e-6);
    assert_near3(material->emission, vec3(3, 3, 3), 0);
    scene_destroy(scene);
}

TEST(every_form_of_a_quarter_turn_agrees)
{
    const char *forms[] = {"[0, 90, 0]", "{'quaternion': [3, 0, 3, 0]}",
                           "{'axis': [0, 1e-30, 0], 'angle': 90}"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Scene *scene =
            scene_from("{'world': {'rotation': 90}, 'objects': {'a': {'rotation': %s}}}", forms[i]);
        Quat turn = rotation_quaternion(&node_of(scene, "a")->rotation, EULER_XYZ);
        assert_near3(quat_rotate(turn, vec3(0, 0, 1)), vec3(1, 0, 0), 1e-6);
        assert_near3(scene->parts.settings.world.rotation.euler, vec3(0, 90, 0), 0);
        scene_destroy(scene);
    }
}

TEST(a_name_may_be_used_above_its_definition_and_hold_a_slash)
{
    Scene *scene =
        scene_from("{'objects': {'a': {'parent': 'props/b', 'material': 'm', 'extras': {'x': 1, 'x': 2}},"
                   " 'props/b': {}}, 'materials': {'m': {}, 'extras': 7}, '$schema': 'any'}");
    assert_int_equal(node_of(scene, "a")->parent, node_named(scene, "props/b"));
    assert_string_equal(scene->parts.materials.items[node_of(scene, "a")->material].name, "m");
    scene_destroy(scene);
}

TEST(an_entry_named_after_a_bone_adds_to_that_bone)
{
    Scene *scene = scene_from("{'objects': {'rig/arm': {'scale': 2},"
                              " 'rig': {'armature': {'bones': {'arm': {'tail': [1, 0, 0], 'scale': 5}}}}}}");
    assert_near3(node_of(scene, "rig/arm")->scale, vec3(2, 2, 2), 0);
    assert_near3(scene->parts.bones.items[node_of(scene, "rig/arm")->bone].tail, vec3(1, 0, 0), 0);
    scene_destroy(scene);
    assert_refused("{'objects': {'rig/arn': {}, 'rig': {'armature': {'bones': {'arm': {}}}}}}",
                   "did you mean \"rig/arm\"?");
}

TEST(a_texture_shows_as_it_is_unless_its_value_is_given)
{
    Scene *scene =
        scene_from("{'materials': {'m': {'roughness': 0.3, 'textures': {'base_color': {'type': 'checker'},"
                   " 'roughness': {'type': 'noise', 'scale': [2, 3]}, 'emission': {'type': 'gradient'}}}}}");
    const Material *material = &scene->parts.materials.items[1];
    assert_near3(material->base_color, vec3(1, 1, 1), 0);
    assert_near3(material->emission, vec3(1, 1, 1), 0);
    assert_near(material->roughness, 0.3f, 0);
    assert_near3(scene->parts.textures.items[material->textures[SLOT_ROUGHNESS]].scale, vec3(2, 3, 1), 0);
    assert_int_equal(material->textures[SLOT_NORMAL], NONE);
    scene_destroy(scene);
}

TEST(the_default_end_is_the_last_key_rounded_up)
{
    Scene *scene = scene_from("{'objects': {'a': {}}, 'tracks': [{'object': 'a', 'property': 'scale.x',"
                              " 'keys': [{'frame': 2, 'value': 1}, {'frame': 30.5, 'value': 2}]}]}");
    assert_near(tw_scene_frames(scene).end, 31, 0);
    scene_destroy(scene);
}

TEST(a_preset_gives_way_to_keys_beside_it_and_the_percentage_scales_the_picture)
{
    Scene *scene =
        scene_from("{'render': {'quality': 'draft', 'bounces': 9, 'percentage': 25, 'height': 2}}");
    const RenderSettings *render = &scene->parts.settings.render;
    assert_int_equal(render->samples, 4);
    assert_int_equal(render->bounces, 9);
    assert_int_equal(render->width, 240);
    assert_int_equal(render->height, 1);
    scene_destroy(scene);
}

TEST(a_wrong_value_is_refused_with_its_path_and_its_cause)
{
    assert_refused("{'objects': {'ball': {'translaton': [0, 0, 0]}}}",
                   "objects.ball: unknown key \"translaton\"; did you mean \"translation\"?");
    assert_refused("{'objects': {'a': {'light': {}, 'power': 5}}}", "it belongs inside \"light\"");
    assert_refused("{'objects': {'a': {'translation': [1,5, 2, 3]}}}", "decimal comma");
    assert_refused("{'objects': {'a': {'location': [0, 0, 0]}}}", "did you mean \"translation\"?");
    assert_refused("{'objects': {'a': {'rotation': [1, 0, 0, 0]}}}", "quaternion");
    assert_refused("{'materials': {'m': {'base_color': [1, 0, 0, 1]}}}", "no alpha");
    assert_refused("{'objects': {'a': {'scale': '1,5'}}}", "decimal comma");
    assert_refused("{'objects': {'a': {'translation': [0, 'x', 0]}}}",
                   "objects.a.translation.1: expected a number");
    assert_refused("{'objects': {'a': {'translation': [1e30, 0, 0]}}}", "at most");
    assert_refused("{'objects': {'a': {'rotation': {'quaternion': [0, 0, 0, 0]}}}}", "all zeros");
    assert_refused("{'objects': {'a': {'rotation': {'axis': [0, 1, 0]}}}}", "\"angle\"");
    assert_refused("{'objects': {'a': {'light': {'type': 'spto'}}}}", "did you mean \"spot\"?");
    assert_refused("{'objects': {'a': {'light': {}, 'camera': {}}}}", "both \"light\" and \"camera\"");
    assert_refused("{'objects': {'a': {'camera': {'fov': 1e-60}}}}", "too close to 0");
    assert_refused("{'objects': {'a': {'parent': 'a'}}}", "cycle: \"a\" -> \"a\"");
    assert_refused("{'objects': {'a': {'material': 'cly'}}, 'materials': {'clay': {}}}", "\"clay\"");
    assert_refused("{'objects': {'a': {}}, 'render': {'camera': 'a'}}", "not a camera");
    assert_refused("{'objects': {'': {}}}", "a name must have");
    assert_refused("{'objects': []}", "expected an object, but found a list");
    assert_refused("{'materials': {'m': {'base_color': [255, 0, 0]}}}", "at most 1");
    assert_refused("{'materials': {'m': {'base_color': 'red'}}}", "#rrggbb");
    assert_refused("{'materials': {'m': {'textures': {'normal': {}}}}}", "needs an \"image\"");
    assert_refused("{'render': {'samples': 2.5}}", "whole number");
    assert_refused("{'render': {'width': 32768, 'height': 32768}}", "past the limit");
    assert_refused("{'render': {'border': [0.5, 0, 0.5, 1]}}", "empty");
    assert_refused("{'frames': {'start': 5, 'end': 4}}", "before the start");
    assert_refused("{'version': 2, 'from_the_future': 1}", "newer Tweenray");
    assert_refused("[]", "a scene is an object");
}

TEST(a_key_that_does_nothing_gets_a_warning)
{
    assert_warned("{'objects': {'a': {'light': {'type': 'sun', 'power': 5}}}}", "power: has no effect");
    assert_warned("{'objects': {'extras': {'mesh': {'shape': 'box'}}}}", "another name");
}

TEST(a_message_stays_one_line_whatever_a_name_holds)
{
    assert_refused("{'objects': {'a\\n\\u001b[2J': {'x': 1}}}", "objects.a??[2J: unknown key");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_scene_has_the_documented_defaults),
        cmocka_unit_test(the_formats_words_go_in_any_case_and_names_do_not),
        cmocka_unit_test(hex_colours_are_srgb_and_one_number_is_a_grey),
        cmocka_unit_test(every_form_of_a_quarter_turn_agrees),
        cmocka_unit_test(a_name_may_be_used_above_its_definition_and_hold_a_slash),
        cmocka_unit_test(an_entry_named_after_a_bone_adds_to_that_bone),
        cmocka_unit_test(a_texture_shows_as_it_is_unless_its_value_is_given),
        cmocka_unit_test(the_default_end_is_the_last_key_rounded_up),
        cmocka_unit_test(a_preset_gives_way_to_keys_beside_it_and_the_percentage_scales_the_picture),
        cmocka_unit_test(a_wrong_value_is_refused_with_its_path_and_its_cause),
        cmocka_unit_test(a_key_that_does_nothing_gets_a_warning),
        cmocka_unit_test(a_message_stays_one_line_whatever_a_name_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
