/* The public API, as another program uses it. */
#include <fenv.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include <tweenray/tweenray.h>

#include "support/check.h"
#include "support/scenes.h"

enum {
    WIDTH = 40,
    HEIGHT = 24,
    RGBA = 4,
    ROW_SIZE = WIDTH * RGBA,
    SIZE = HEIGHT * ROW_SIZE
};

static tw_scene *falling_shot(double sky)
{
    return scene_from(
        "{'frames': {'end': 9}, 'render': {'width': %d, 'height': %d, 'samples': 4, 'shutter': 0.5},"
        " 'world': {'color': [%g, 0.5, 1]}, 'objects': {"
        "  'camera': {'camera': {}, 'translation': [0, 0, 9]},"
        "  'slab': {'mesh': {'vertices': [[-1, 0, 1], [1, 0, 1], [0, -1, -1]], 'faces': [[0, 1, 2]]},"
        "           'translation': [0, -1, 0]},"
        "  'drop': {'emitter': {'count': 3, 'end': 1, 'radius': 0.2}, 'translation': [0, 1, 0]}}}",
        WIDTH, HEIGHT, sky);
}

typedef struct {
    tw_scene *scene;
    bool ok;
    uint8_t pixels[SIZE];
} Viewer;

static void *view(void *argument)
{
    Viewer *viewer = argument;
    const tw_engine_options engine = {.size = sizeof engine, .threads = 2};
    tw_renderer *renderer = tw_renderer_create(viewer->scene, &engine, NULL);
    viewer->ok = renderer != NULL;
    for (int frame = 7; viewer->ok && frame <= 9; frame++) {
        viewer->ok = tw_render(renderer, frame, viewer->pixels, SIZE, NULL, NULL);
    }
    tw_renderer_free(renderer);
    return NULL;
}

TEST(renders_of_two_scenes_at_once_equal_those_made_alone)
{
    Viewer alone[] = {{.scene = falling_shot(0)}, {.scene = falling_shot(1)}};
    Viewer together[] = {alone[0], alone[1], alone[0]};
    pthread_t threads[COUNT_OF(together)];
    for (size_t i = 0; i < COUNT_OF(together); i++) {
        require(pthread_create(&threads[i], NULL, view, &together[i]) == 0);
    }
    for (size_t i = 0; i < COUNT_OF(together); i++) {
        pthread_join(threads[i], NULL);
        view(&alone[i % 2]);
        require(together[i].ok && alone[i % 2].ok);
        assert_memory_equal(together[i].pixels, alone[i % 2].pixels, SIZE);
    }
    assert_memory_not_equal(alone[0].pixels, alone[1].pixels, SIZE);
    tw_scene_free(alone[0].scene);
    tw_scene_free(alone[1].scene);
}

typedef struct {
    tw_scene *scene;
    tw_renderer *renderer;
    atomic_bool is_cancelled;
} Fixture;

static bool is_cancelled(void *user)
{
    return atomic_load(&((Fixture *)user)->is_cancelled);
}

static int set_up(void **state)
{
    Fixture *fixture = *state = NEW(Fixture, 1);
    require(fixture);
    const tw_engine_options engine = {.size = sizeof engine, .is_cancelled = is_cancelled, .user = fixture};
    fixture->scene = falling_shot(0.25);
    fixture->renderer = tw_renderer_create(fixture->scene, &engine, NULL);
    return fixture->renderer == NULL;
}

static int tear_down(void **state)
{
    Fixture *fixture = *state;
    tw_renderer_free(fixture->renderer);
    tw_scene_free(fixture->scene);
    free(fixture);
    return 0;
}

TEST(the_sky_comes_as_srgb_bytes_or_as_linear_floats)
{
    const Fixture *fixture = *state;
    uint8_t bytes[SIZE];
    float floats[SIZE];
    const tw_render_options linear = {.size = sizeof linear, .format = TW_PIXELS_LINEAR_FLOAT};
    require(tw_render(fixture->renderer, 1, bytes, sizeof bytes, NULL, NULL));
    require(tw_render(fixture->renderer, 1, floats, sizeof floats, &linear, NULL));
    assert_memory_equal(bytes, ((uint8_t[]){137, 188, 255, 255}), RGBA);
    assert_near3(((Vec3){floats[0], floats[1], floats[2]}), ((Vec3){0.25f, 0.5f, 1}), 1e-5);
    assert_near(floats[3], 1, 0);
}

TEST(parts_fill_one_buffer_as_the_whole_does_whatever_the_rounding_mode)
{
    const Fixture *fixture = *state;
    uint8_t whole[SIZE];
    uint8_t halves[SIZE];
    require(tw_render(fixture->renderer, 4.5, whole, SIZE, NULL, NULL));
    fesetround(FE_UPWARD);
    for (int x = 0; x < WIDTH; x += WIDTH / 2) {
        const tw_render_options half = {
            .size = sizeof half, .row_size = ROW_SIZE, .x = x, .width = WIDTH / 2, .height = HEIGHT};
        require(tw_render(fixture->renderer, 4.5, halves + x * RGBA, (size_t)(SIZE - x * RGBA), &half, NULL));
    }
    volatile float tiny = 1e-20f;
    volatile bool still_rounds_up = 1 + tiny > 1;
    fesetround(FE_TONEAREST);
    assert_true(still_rounds_up);
    assert_memory_equal(halves, whole, SIZE);
}

static bool refuse(void *user, double share)
{
    *(double *)user = share;
    return false;
}

TEST(a_cancelled_render_leaves_the_buffer_and_the_renderer_as_they_were)
{
    Fixture *fixture = *state;
    uint8_t before[SIZE];
    uint8_t pixels[SIZE] = {0};
    double share = -1;
    const tw_render_options refusing = {.size = sizeof refusing, .on_progress = refuse, .user = &share};
    tw_error error;
    require(tw_render(fixture->renderer, 5, before, SIZE, NULL, NULL));
    require(!tw_render(fixture->renderer, 6, pixels, SIZE, &refusing, &error) &&
            error.status == TW_CANCELLED);
    assert_true(share >= 0 && share <= 1);
    atomic_store(&fixture->is_cancelled, true);
    require(!tw_render(fixture->renderer, 7, pixels, SIZE, NULL, &error) && error.status == TW_CANCELLED);
    assert_memory_equal(pixels, (uint8_t[SIZE]){0}, SIZE);
    atomic_store(&fixture->is_cancelled, false);
    require(tw_render(fixture->renderer, 5, pixels, SIZE, NULL, NULL));
    assert_memory_equal(pixels, before, SIZE);
}

TEST(a_small_buffer_a_part_outside_and_a_wild_frame_are_refused)
{
    const Fixture *fixture = *state;
    uint8_t pixels[SIZE];
    const tw_render_options outside = {.size = sizeof outside, .x = 1, .width = WIDTH, .height = 1};
    tw_error error;
    require(!tw_render(fixture->renderer, 1, pixels, SIZE - 1, NULL, &error) &&
            strstr(error.message, "too small"));
    require(!tw_render(fixture->renderer, 1, pixels, SIZE, &outside, &error) &&
            strstr(error.message, "not inside"));
    require(!tw_render(fixture->renderer, NAN, pixels, SIZE, NULL, &error) && error.status == TW_BAD_INPUT);
}

TEST(options_from_older_and_newer_headers_are_read_safely)
{
    const Fixture *fixture = *state;
    uint8_t pixels[SIZE];
    const tw_render_options older = {.size = offsetof(tw_render_options, x), .x = -1, .width = -1};
    struct {
        tw_render_options known;
        size_t added;
    } newer = {.known.size = sizeof newer};
    assert_true(tw_render(fixture->renderer, 1, pixels, SIZE, &older, NULL));
    assert_true(tw_render(fixture->renderer, 1, pixels, SIZE, &newer.known, NULL));
    newer.added = 1;
    assert_false(tw_render(fixture->renderer, 1, pixels, SIZE, &newer.known, NULL));
    assert_false(tw_render(fixture->renderer, 1, pixels, SIZE, &(tw_render_options){0}, NULL));
}

TEST(an_evaluator_gives_vertices_and_particles_in_world_space)
{
    const Fixture *fixture = *state;
    tw_evaluator *evaluator = tw_evaluator_create(fixture->scene, NULL, NULL);
    require(evaluator);
    int slab = tw_evaluator_find(evaluator, "slab");
    tw_node node = {.size = sizeof node};
    assert_false(tw_evaluator_node(evaluator, slab, &node));
    require(tw_evaluate(evaluator, 7, NULL) && tw_evaluator_node(evaluator, slab, &node));
    require(node.matrix[1][3] == -1 && node.vertex_count == 3 && !node.is_emitter);
    assert_false(tw_evaluator_node(evaluator, tw_evaluator_find(evaluator, "nobody"), &node));

    float vertices[3 * 3];
    assert_int_equal(tw_evaluator_vertices(evaluator, slab, 2, 3, vertices), 1);
    assert_near3(((Vec3){vertices[0], vertices[1], vertices[2]}), ((Vec3){0, -2, -1}), 0);
    tw_particle drops[4];
    assert_int_equal(tw_evaluator_particles(evaluator, tw_evaluator_find(evaluator, "drop"), 0, 4, drops), 3);
    assert_near(drops[2].position[1], 1 - 9.81 / 2 * 0.25 * 0.25, 1e-5);
    assert_near(drops[2].velocity[1], -9.81 * 0.25, 1e-5);
    tw_evaluator_free(evaluator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(renders_of_two_scenes_at_once_equal_those_made_alone),
        cmocka_unit_test(the_sky_comes_as_srgb_bytes_or_as_linear_floats),
        cmocka_unit_test(parts_fill_one_buffer_as_the_whole_does_whatever_the_rounding_mode),
        cmocka_unit_test(a_cancelled_render_leaves_the_buffer_and_the_renderer_as_they_were),
        cmocka_unit_test(a_small_buffer_a_part_outside_and_a_wild_frame_are_refused),
        cmocka_unit_test(options_from_older_and_newer_headers_are_read_safely),
        cmocka_unit_test(an_evaluator_gives_vertices_and_particles_in_world_space),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
