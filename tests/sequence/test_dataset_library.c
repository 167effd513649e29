/* Passes, the camera and boxes through the public API. */
#include <stdlib.h>
#include <string.h>

#include <tweenray/tweenray.h>

#include "support/check.h"
#include "support/scenes.h"

enum {
    SIDE = 8,
    CHANNELS = 5
};

/* The card fills the right half of the picture, 5 m away. */
static tw_scene *card_shot(void)
{
    return scene_from(
        "{'render': {'width': %d, 'height': %d, 'samples': 2, 'denoise': true,"
        "            'passes': {'depth': true, 'object': true}}, 'world': {'color': 1}, 'objects': {"
        " 'eye': {'camera': {'fov': 90}, 'translation': [0, 0, 5]},"
        " 'card': {'mesh': {'shape': 'plane', 'size': 20}, 'rotation': [90, 0, 0],"
        "          'translation': [10, 0, 0]}}}",
        SIDE, SIDE);
}

TEST(one_render_gives_the_colour_and_its_passes)
{
    tw_error error;
    tw_scene *scene = card_shot();
    tw_renderer *renderer = tw_renderer_create(scene, NULL, &error);
    require_ok(renderer, error);
    assert_string_equal(tw_renderer_channel(renderer, CHANNELS - 1), "object.id");
    assert_null(tw_renderer_channel(renderer, CHANNELS));

    uint8_t alone[SIDE][SIDE][4];
    uint8_t beside[SIDE][SIDE][4];
    float channels[SIDE][SIDE][CHANNELS];
    tw_render_options options = {
        .size = sizeof options, .channels = &channels[0][0][0], .channels_size = sizeof channels - 1};
    assert_false(tw_render(renderer, 1, beside, sizeof beside, &options, &error));
    options.channels_size++;
    require_ok(tw_render(renderer, 1, beside, sizeof beside, &options, &error), error);
    require_ok(tw_render(renderer, 1, alone, sizeof alone, NULL, &error), error);
    assert_memory_equal(alone, beside, sizeof alone);
    assert_near(channels[3][6][3], 5, 1e-5);
    assert_near(channels[3][6][4] - channels[3][1][4], 2, 0);

    char *names = tw_scene_object_names(scene, &error);
    assert_string_equal(names, "{\"1\":\"eye\",\"2\":\"card\"}");
    free(names);
    tw_renderer_free(renderer);
    tw_scene_free(scene);
}

static bool note_boxes(void *has_boxes, const char *text, size_t size)
{
    *(bool *)has_boxes |= memmem(text, size, "\"box\"", strlen("\"box\"")) != NULL;
    return true;
}

TEST(boxes_come_only_on_request_whatever_an_older_programs_padding_holds)
{
    tw_error error;
    tw_scene *scene = card_shot();
    tw_evaluator *evaluator = tw_evaluator_create(scene, NULL, &error);
    require_ok(evaluator, error);
    tw_box boxes[2];
    tw_camera camera = {.size = sizeof camera};
    assert_false(tw_evaluator_camera(evaluator, &camera) || tw_evaluator_boxes(evaluator, boxes, 2, &error));
    require_ok(tw_evaluate(evaluator, 1, &error), error);
    assert_false(tw_evaluator_boxes(evaluator, boxes, 1, &error));
    require_ok(tw_evaluator_camera(evaluator, &camera) && tw_evaluator_boxes(evaluator, boxes, 2, &error),
               error);
    assert_near(camera.fx, SIDE / 2.0, 1e-5);
    assert_near(boxes[1].left, SIDE / 2.0, 1e-5);

    tw_json_options older;
    memset(&older, 1, sizeof older);
    older.size = 2 * sizeof(size_t);
    bool has_boxes = false;
    require_ok(tw_evaluator_write_json(evaluator, &older, note_boxes, &has_boxes, &error), error);
    assert_false(has_boxes);
    const tw_json_options newer = {.size = sizeof newer, .more = TW_JSON_BOXES};
    require_ok(tw_evaluator_write_json(evaluator, &newer, note_boxes, &has_boxes, &error), error);
    assert_true(has_boxes);
    tw_evaluator_free(evaluator);
    tw_scene_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_render_gives_the_colour_and_its_passes),
        cmocka_unit_test(boxes_come_only_on_request_whatever_an_older_programs_padding_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
