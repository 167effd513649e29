/* Fuzzes the pass that takes morphs out of a Collada file, and the one that fills in an OBJ's colours,
 * without Assimp. */
#include <string.h>

#include "load/assimp/collada_morphs.h"
#include "load/assimp/obj_colors.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    LoadedFile file = {.path = "fuzz.dae"};
    Import import = {.file = &file, .allowance = IMPORT_MOST_BASE_BYTES};
    uint8_t *ended = NEW(uint8_t, size + 1);
    if (ended) {
        const uint8_t *text = memcpy(ended, data, size);
        (void)obj_fill_colors(&import, &(const uint8_t *){text}, &(size_t){size});
        ColladaMorphs morphs = {0};
        collada_morphs_take(&import, &text, &size, &morphs);
    }
    arena_free(&import.scratch);
    free(ended);
    return 0;
}
