/* Fuzzes the scene reader, with all of its phases. What follows the first "\f" is an override. */
#include <string.h>

#include "fuzz/use_scene.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *mark = memchr(data, '\f', size);
    size_t scene_size = mark ? (size_t)(mark - data) : size;
    char *override = mark ? strndup((const char *)mark + 1, size - scene_size - 1) : NULL;
    const char *overrides[] = {override};
    tw_load_options options = {.size = sizeof options,
                               .overrides = overrides,
                               .override_count = override != NULL,
                               .root = FUZZ_FILES};
    tw_error error = {0};
    use_scene(tw_scene_load_memory(data, scene_size, FUZZ_FILES "/fuzz.json", &options, &error), &error);
    free(override);
    return 0;
}
