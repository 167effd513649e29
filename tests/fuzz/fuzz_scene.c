/* Fuzzes the scene reader, with all of its phases. What follows the first "\f" is an override. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <tweenray/scene.h>

#define FILES PROJECT_ROOT "/tests/load/files"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *mark = memchr(data, '\f', size);
    size_t scene_size = mark ? (size_t)(mark - data) : size;
    char *override = mark ? strndup((const char *)mark + 1, size - scene_size - 1) : NULL;
    const char *overrides[] = {override};
    tw_load_options options = {
        .size = sizeof options, .overrides = overrides, .override_count = override != NULL, .root = FILES};
    tw_error error = {0};
    tw_scene *scene = tw_scene_load_memory(data, scene_size, FILES "/fuzz.json", &options, &error);
    if (!scene && (error.status == TW_OK || !error.message[0])) {
        abort();
    }
    tw_scene_free(scene);
    free(override);
    return 0;
}
