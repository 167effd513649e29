/* Renders a frame for training, and writes 32-bit floats to standard output, pixel by pixel: the colour and,
 * if the scene denoises, the pixel's ExposedLayers and its features.
 *
 *   export_film SCENE FRAME [PATH=VALUE]... */
#include <stdio.h>
#include <tweenray/scene.h>

#include "base/integer.h"
#include "denoise/features.h"
#include "develop/develop.h"
#include "math/elementary.h"
#include "render/renderer.h"

static void write_features(const PixelEvidence *evidence, Region region, int x, int y)
{
    EvidenceRows around = {.width = region.width};
    for (int i = 0; i < FEATURE_WINDOW; i++) {
        int row = clamp_int(y - FEATURE_REACH + i, 0, region.height - 1);
        around.rows[i] = evidence + (ptrdiff_t)row * region.width;
    }
    float features[FEATURE_COUNT];
    float noise = 0;
    features_of(&around, x, 1, features, &noise);
    fwrite(features, sizeof features, 1, stdout);
}

static bool write_pixels(const Film *film, float gain, tw_error *error)
{
    Region region = film->region;
    int count = region.width * region.height;
    PixelEvidence *evidence = NEW(PixelEvidence, (size_t)count);
    if (!evidence) {
        return fail_memory(error);
    }
    for (int i = 0; film->layers && i < count; i++) {
        ExposedLayers pixel = features_expose(&film->layers[i], gain);
        features_describe(&film->layers[i], &pixel, film->depth[i], gain, &evidence[i]);
    }
    for (int i = 0; i < count; i++) {
        Vec4 color = film->color[i];
        fwrite(&(Vec4){color.x * gain, color.y * gain, color.z * gain, color.w}, sizeof color, 1, stdout);
        if (film->layers) {
            ExposedLayers pixel = features_expose(&film->layers[i], gain);
            fwrite(&pixel, sizeof pixel, 1, stdout);
            write_features(evidence, region, i % region.width, i / region.width);
        }
    }
    free(evidence);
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
