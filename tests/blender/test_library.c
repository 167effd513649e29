/* Loading a .blend file through the public functions. tests/support/mock_blender.py stands in for Blender. */
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>

#include <tweenray/tweenray.h>

#include "base/file.h"
#include "base/folder.h"
#include "support/check.h"

typedef struct {
    Arena arena;
    const char *folder;
    const char *path;
    tw_blender_options blender;
    tw_load_options load;
} Studio;

static const char *write_file(Studio *studio, const char *name, const char *text)
{
    const char *path = arena_format(&studio->arena, "%s/%s", studio->folder, name);
    require(path && file_write(path, text, strlen(text), NULL));
    return path;
}

static void studio_open(Studio *studio)
{
    *studio = (Studio){0};
    studio->folder = folder_make_unique(&studio->arena, folder_temporary(), "tweenray-test-", NULL);
    require(studio->folder && setenv("XDG_CACHE_HOME", studio->folder, 1) == 0);
    write_file(studio, "paint", "0.5");
    studio->path = write_file(studio, "shot.blend", "BLENDER{}");
    const char *program =
        write_file(studio, "blender",
                   "#!/bin/sh\nexec /usr/bin/python3 -IS '" PROJECT_ROOT "/tests/support/mock_blender.py'");
    require(chmod(program, S_IRWXU) == 0);
    studio->blender = (tw_blender_options){.size = sizeof studio->blender, .program = program};
    studio->load = (tw_load_options){.size = sizeof studio->load, .blender = &studio->blender};
}

static void studio_close(Studio *studio)
{
    folder_discard(studio->folder);
    arena_free(&studio->arena);
}

/* Negative if the frame cannot be evaluated. */
static double ball_x(const tw_scene *scene, double frame)
{
    tw_evaluator *evaluator = tw_evaluator_create(scene, NULL, NULL);
    tw_node node = {.size = sizeof node};
    bool ok = evaluator && tw_evaluate(evaluator, frame, NULL) &&
              tw_evaluator_node(evaluator, tw_evaluator_find(evaluator, "Ball"), &node);
    tw_evaluator_free(evaluator);
    return ok ? node.matrix[0][3] : -1;
}

TEST(a_plain_load_has_the_whole_range_and_no_more)
{
    Studio studio;
    studio_open(&studio);
    tw_error error;
    tw_scene *scene = tw_scene_load(studio.path, &studio.load, &error);
    require_ok(scene, error);
    for (int frame = 1; frame <= 6; frame++) {
        assert_near(ball_x(scene, frame), frame / 8.0, 0);
    }
    require(ball_x(scene, 7) < 0 && !tw_scene_for_frames(scene, (tw_frames){0}, NULL));
    assert_string_equal(tw_scene_blender_output(scene)->format, "JPEG");
    tw_scene_free(scene);
    studio_close(&studio);
}

typedef struct {
    const tw_scene *settings;
    double frame;
    tw_scene *scene;
} FrameRequest;

static void *take_frame(void *argument)
{
    FrameRequest *request = argument;
    request->scene = tw_scene_for_frames(request->settings, (tw_frames){&request->frame, 1}, NULL);
    return NULL;
}

TEST(threads_take_frames_from_one_scene_on_demand_and_outlive_it)
{
    Studio studio;
    studio_open(&studio);
    studio.blender.on_demand = true;
    tw_error error;
    tw_scene *settings = tw_scene_load(studio.path, &studio.load, &error);
    require_ok(settings, error);
    require(ball_x(settings, 1) < 0);
    FrameRequest requests[] = {{settings, 2, NULL}, {settings, 5, NULL}, {settings, 40, NULL}};
    pthread_t threads[COUNT_OF(requests)];
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        require(pthread_create(&threads[i], NULL, take_frame, &requests[i]) == 0);
    }
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        pthread_join(threads[i], NULL);
    }
    tw_scene_free(settings);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        require(requests[i].scene);
        assert_near(ball_x(requests[i].scene, requests[i].frame), requests[i].frame / 8, 0);
        assert_near(tw_scene_frames(requests[i].scene).end, 6, 0);
        tw_scene_free(requests[i].scene);
    }
    studio_close(&studio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plain_load_has_the_whole_range_and_no_more),
        cmocka_unit_test(threads_take_frames_from_one_scene_on_demand_and_outlive_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
