/* What the fuzzers of asset formats share. */
#ifndef FUZZ_ASSET_H
#define FUZZ_ASSET_H

#include <stdint.h>
#include <stdlib.h>

#include <tweenray/scene.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A bare asset is posed in order to frame it, so whatever is imported is used too. A refusal must say why. */
static inline void fuzz_asset(const uint8_t *data, size_t size, const char *path)
{
    tw_load_options options = {
        .size = sizeof options, .root = PROJECT_ROOT "/tests/load/files", .allow_missing_textures = true};
    tw_error error = {0};
    tw_scene *scene = tw_scene_load_memory(data, size, path, &options, &error);
    if (!scene && (error.status == TW_OK || !error.message[0])) {
        abort();
    }
    tw_scene_free(scene);
}

#endif
