/* Renders and verifies frames on request, for a test that needs thousands and cannot afford a process for
 * each. A request is the line "render|verify FRAME OUTPUT JSON", and its answer the line "STATUS MESSAGE". */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <tweenray/tweenray.h>

static bool serve(char *request, tw_error *error)
{
    const char *verb = strsep(&request, " ");
    const char *frame = strsep(&request, " ");
    const char *output = strsep(&request, " ");
    if (!request) {
        *error = (tw_error){.status = TW_SYSTEM, .message = "a request has four parts"};
        return false;
    }
    const double number = strtod(frame, NULL);
    const tw_engine_options engine = {.size = sizeof engine, .threads = 1};
    const tw_sequence_options options = {
        .size = sizeof options,
        .output = output,
        .frames = {&number, 1},
        .mode = strcmp(verb, "verify") == 0 ? TW_SEQUENCE_VERIFY : TW_SEQUENCE_RENDER,
        .engine = &engine,
    };
    tw_scene *scene = tw_scene_load_memory(request, strlen(request), NULL, NULL, error);
    bool ok = scene && tw_render_sequence(scene, &options, error);
    tw_scene_free(scene);
    return ok;
}

int main(void)
{
    char *request = NULL;
    size_t room = 0;
    while (getline(&request, &room, stdin) > 0) {
        tw_error error = {0};
        bool ok = serve(request, &error);
        printf("%d %s\n", ok ? TW_OK : (int)error.status, ok ? "" : error.message);
        fflush(stdout);
    }
    free(request);
    return 0;
}
