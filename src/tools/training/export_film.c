/* Renders a frame for training, and writes 32-bit floats to standard output, pixel by pixel: the colour and,
 * if the scene denoises, the pixel's ExposedLayers and its features.
 *
 *   export_film SCENE FRAME [PATH=VALUE]... */
#include <stdio.h>
#include <tweenray/scene.h>

#include "denoise/features.h"
#include "develop/develop.h"
#include "math/elementary.h"
#include "render/renderer.h"

static bool write_pixels(const Film *film, float gain, tw_error *error)
{
    Region region = film->region;
    FilmWindow window = {film, region, gain,
                         NEW(float, (size_t)region.width *(size_t)region.height *FEATURE_LEVELS)};
    if (!window.levels) {
        return fail_memory(error);
    }
    for (int y = 0; film->layers && y < region.height; y++) {
        features_prepare_row(&window, y);
    }
    for (int i = 0; i < region.width * region.height; i++) {
        Vec4 color = film->color[i];
        fwrite(&(Vec4){color.x * gain, color.y * gain, color.z * gain, color.w}, sizeof color, 1, stdout);
        if (film->layers) {
            ExposedLayers pixel = features_exposed(&window, i % region.width, i / region.width);
            float features[FEATURE_COUNT];
            (void)features_of(&window, i % region.width, i / region.width, features);
            fwrite(&pixel, sizeof pixel, 1, stdout);
            fwrite(features, sizeof features, 1, stdout);
        }
    }
    free(window.levels);
    return (fflush(stdout) == 0 && !ferror(stdout)) || fail_with(error, TW_SYSTEM, "cannot write the film");
}

static bool export_frame(const Scene *scene, double frame, tw_error *error)
{
    const RenderSettings *settings = &scene->parts.settings.render;
    Isa isa = isa_choose(ISA_AVX512);
    Film film = {0};
    Evaluator *evaluator = evaluator_create(scene, &(EvaluatorOptions){.isa = isa}, NULL, error);
    Snapshot *snapshot = evaluator ? snapshot_take(evaluator, frame, SNAPSHOT_SHUTTER, error) : NULL;
    Renderer *renderer = snapshot ? renderer_create(scene, isa, NULL, error) : NULL;
    bool ok = renderer &&
              film_create(&film, develop_whole(settings), develop_passes(settings, FORMAT_PNG), error) &&
              renderer_draw(renderer, snapshot, &film, NULL, NULL, error) &&
              write_pixels(&film, (float)portable_pow(2, settings->output.exposure), error);
    film_free(&film);
    renderer_destroy(renderer);
    snapshot_destroy(snapshot);
    evaluator_destroy(evaluator);
    return ok;
}

int main(int count, char **arguments)
{
    if (count < 3) {
        fputs("usage: export_film SCENE FRAME [PATH=VALUE]...\n", stderr);
        return 2;
    }
    (void)float_mode_enter();
    tw_error error;
    tw_load_options options = {.size = sizeof options,
                               .overrides = (const char *const *)arguments + 3,
                               .override_count = (size_t)count - 3};
    Scene *scene = tw_scene_load(arguments[1], &options, &error);
    bool ok = scene && export_frame(scene, strtod(arguments[2], NULL), &error);
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    tw_scene_free(scene);
    return ok ? 0 : 2;
}
