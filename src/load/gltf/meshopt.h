/* What KHR_meshopt_compression adds to EXT_meshopt_compression. Debian's meshoptimizer is too old for it. */
#ifndef LOAD_GLTF_MESHOPT_H
#define LOAD_GLTF_MESHOPT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MESHOPT_MOST_STRIDE = 256,
    MESHOPT_VERSION_1 = 0xa1 /* the first byte of such attributes */
};

/* `stride` is a multiple of 4, up to the most. False if the data is damaged. */
bool decode_meshopt_version_1(uint8_t *elements, size_t count, size_t stride, const uint8_t *data,
                              size_t size);

/* From YCoCg to RGBA, in place. `stride` is 4 or 8. */
void decode_meshopt_colors(void *elements, size_t count, size_t stride);

#endif
