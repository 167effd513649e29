/* Overrides, which the command line gives as --set. */
#include <string.h>

#include <tweenray/scene.h>

#include "support/check.h"
#include "support/scenes.h"

static const char SCENE[] = "{\"render\": {\"samples\": 64, \"bounces\": 1},"
                            " \"materials\": {\"clay\": {\"base_color\": \"#ff0000\"}, \"7\": {}},"
                            " \"objects\": {\"ball\": {\"scale\": 2, \"controls\": {\"grip\": 1}},"
                            " \"ball.001\": {\"visible\": false}},"
                            " \"tracks\": [{\"object\": \"ball\", \"property\": \"translation.x\","
                            " \"keys\": [{\"frame\": 9, \"value\": 1}]}]}";

static Scene *load_with(const char *const *overrides, tw_error *error)
{
    tw_load_options options = {.size = sizeof options, .overrides = overrides};
    while (overrides[options.override_count]) {
        options.override_count++;
    }
    return tw_scene_load_memory(SCENE, strlen(SCENE), NULL, &options, error);
}

static Scene *scene_with(const char *const *overrides)
{
    tw_error error;
    Scene *scene = load_with(overrides, &error);
    require_ok(scene, error);
    return scene;
}
#define SCENE_WITH(...) scene_with((const char *const[]){__VA_ARGS__, NULL})

static void assert_override_refused(const char *override, const char *words)
{
    tw_error error;
    require(!load_with((const char *const[]){override, NULL}, &error));
    if (strcmp(error.file, "--set") != 0 || !strstr(error.message, words)) {
        check_failed(__FILE__, __LINE__, "%s gave %s: %s", override, error.file, error.message);
    }
}

TEST(an_override_replaces_a_value_or_makes_it_and_the_last_one_wins)
{
    Scene *scene =
        SCENE_WITH("Render.Samples=2", "render.samples = 8", "world.color=#ffffff", "render.filter=box",
                   "objects.ball.light.power=5", "objects.ball.material=7", "tracks.0.keys.0.frame=12");
    const Settings *settings = &scene->parts.settings;
    assert_int_equal(settings->render.samples, 8);
    assert_int_equal(settings->render.filter, FILTER_BOX);
    assert_near3(settings->world.color, vec3(1, 1, 1), 1e-6);
    assert_near(scene->parts.lights.items[node_of(scene, "ball")->light].power, 5, 0);
    assert_string_equal(scene->parts.materials.items[node_of(scene, "ball")->material].name, "7");
    assert_near(settings->frames.end, 12, 0);
    scene_destroy(scene);
}

TEST(one_component_is_set_whatever_form_the_vector_had)
{
    Scene *scene = SCENE_WITH("objects.ball.scale.y=3", "gravity.x=1", "materials.clay.base_color.b=0.5",
                              "objects.ball.rotation.2=90");
    assert_near3(node_of(scene, "ball")->scale, vec3(2, 3, 2), 0);
    assert_near3(node_of(scene, "ball")->rotation.euler, vec3(0, 0, 90), 0);
    assert_near3(scene->parts.settings.gravity, vec3(1, -9.81f, 0), 0);
    assert_near3(scene->parts.materials.items[1].base_color, vec3(1, 0, 0.5f), 1e-6);
    scene_destroy(scene);
}

TEST(names_may_hold_dots)
{
    Scene *scene = SCENE_WITH("objects.ball.001.scale=4", "objects.my.new.lamp.light.type=sun");
    assert_near(node_of(scene, "ball.001")->scale.x, 4, 0);
    assert_near(node_of(scene, "ball")->scale.x, 2, 0);
    assert_int_not_equal(node_of(scene, "my.new.lamp")->light, NONE);
    scene_destroy(scene);
}

TEST(null_removes_a_key_and_a_short_form_is_spelled_out)
{
    Scene *scene =
        SCENE_WITH("objects.ball.001=null", "render.samples=null", "objects.ball.controls.grip.value=3");
    assert_int_equal(name_map_get(&scene->node_names, "ball.001"), NONE);
    assert_int_equal(scene->parts.settings.render.samples, 32);
    assert_near(scene->parts.controls.items[0].value, 3, 0);
    scene_destroy(scene);
}

TEST(a_preset_beats_the_file_but_not_another_override_and_a_draft_never_asks_for_more)
{
    Scene *draft = SCENE_WITH("render.quality=draft");
    assert_int_equal(draft->parts.settings.render.samples, 4);
    assert_int_equal(draft->parts.settings.render.bounces, 1);
    Scene *own = SCENE_WITH("render.samples=9", "render.quality=final");
    assert_int_equal(own->parts.settings.render.samples, 9);
    assert_int_equal(own->parts.settings.render.bounces, 12);
    scene_destroy(draft);
    scene_destroy(own);
}

TEST(a_wrong_override_is_refused_as_such)
{
    assert_override_refused("render.samples", "PATH=VALUE");
    assert_override_refused("render.sample=8", "did you mean \"samples\"?");
    assert_override_refused("render.samples=many", "expected a number");
    assert_override_refused("render.samples.x=1", "has no part");
    assert_override_refused("objects.bal.scale=2", "did you mean \"ball\"?");
    assert_override_refused("tracks.5.object=ball", "no item of a list of 1");
    assert_override_refused("gravity=[0, 1", "of the value");
    assert_override_refused("version=2", "newer");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_override_replaces_a_value_or_makes_it_and_the_last_one_wins),
        cmocka_unit_test(one_component_is_set_whatever_form_the_vector_had),
        cmocka_unit_test(names_may_hold_dots),
        cmocka_unit_test(null_removes_a_key_and_a_short_form_is_spelled_out),
        cmocka_unit_test(a_preset_beats_the_file_but_not_another_override_and_a_draft_never_asks_for_more),
        cmocka_unit_test(a_wrong_override_is_refused_as_such),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
