/* Fuzzes the reader of voxel files. */
#include <string.h>

#include "load/volume/grid_set.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *aligned = malloc(size + 1);
    if (!aligned) {
        return 0;
    }
    memcpy(aligned, data, size);
    const GridRequest request = {.names = {"density", "color"}, .count = 2};
    tw_error error;
    grid_set_free(grid_set_parse("fuzz", aligned, size, &request, &error));
    free(aligned);
    return 0;
}
