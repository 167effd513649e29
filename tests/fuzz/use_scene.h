/* Puts a fuzzed scene to use, since a value that a reader lets through does its harm later. */
#ifndef FUZZ_USE_SCENE_H
#define FUZZ_USE_SCENE_H

#include <stdint.h>
#include <stdlib.h>

#include <tweenray/render.h>

#include "scene/scene.h"

#define FUZZ_FILES PROJECT_ROOT "/tests/load/files"

enum {
    FUZZ_PICTURE_SIDE = 4,
    FUZZ_MOST_PARTICLES = 20,
    FUZZ_MOST_TRIANGLES = 20000,
    FUZZ_PATIENCE = 100 /* times that the work may ask whether to go on */
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require_a_cause(const tw_error *error)
{
    if (error->status == TW_OK || !error->message[0]) {
        abort();
    }
}

static inline bool has_lost_patience(void *asked)
{
    return ++*(int *)asked > FUZZ_PATIENCE;
}

static inline int32_t few(int32_t count)
{
    return count < FUZZ_MOST_PARTICLES ? count : FUZZ_MOST_PARTICLES;
}

/* A large scene is no fault, but it would take the fuzzer's time. False if this one stays large. */
static inline bool make_small(Scene *scene)
{
    RenderSettings *render = &scene->parts.settings.render;
    render->width = FUZZ_PICTURE_SIDE;
    render->height = FUZZ_PICTURE_SIDE;
    render->samples = 1;
    for (size_t i = 0; i < scene->parts.emitters.count; i++) {
        Emitter *emitter = &scene->parts.emitters.items[i];
        emitter->count = few(emitter->count);
        emitter->rate = fminf(emitter->rate, FUZZ_MOST_PARTICLES);
        emitter->spawn.count = few(emitter->spawn.count);
        for (size_t burst = 0; burst < emitter->bursts.count; burst++) {
            if (emitter->bursts.items[burst].count > FUZZ_MOST_PARTICLES) {
                return false;
            }
        }
    }
    size_t triangles = 0;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        triangles += scene->meshes.items[i].triangle_count;
    }
    return triangles <= FUZZ_MOST_TRIANGLES;
}

/* Poses, simulates and renders a frame near the start, and frees the scene. `scene` is NULL if it was
 * refused. */
static inline void use_scene(Scene *scene, tw_error *error)
{
    if (!scene) {
        require_a_cause(error);
    } else if (make_small(scene)) {
        int asked = 0;
        tw_engine_options engine = {
            .size = sizeof engine, .threads = 1, .is_cancelled = has_lost_patience, .user = &asked};
        uint8_t pixels[FUZZ_PICTURE_SIDE][FUZZ_PICTURE_SIDE][4];
        double frame = scene->parts.settings.frames.start + 2;
        tw_renderer *renderer = tw_renderer_create(scene, &engine, error);
        if (!renderer || !tw_render(renderer, frame, pixels, sizeof pixels, NULL, error)) {
            require_a_cause(error);
        }
        tw_renderer_free(renderer);
    }
    tw_scene_free(scene);
}

/* The ending of `path` chooses the reader. */
static inline void use_asset(const uint8_t *data, size_t size, const char *path)
{
    tw_load_options options = {.size = sizeof options, .root = FUZZ_FILES, .allow_missing_textures = true};
    tw_error error = {0};
    use_scene(tw_scene_load_memory(data, size, path, &options, &error), &error);
}

#endif
