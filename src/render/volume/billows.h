/* A repeating block of lumpy noise, like a cauliflower, that breaks up puffs. */
#ifndef RENDER_VOLUME_BILLOWS_H
#define RENDER_VOLUME_BILLOWS_H

#include "base/pool.h"
#include "base/retained.h"
#include "math/vector.h"

enum {
    BILLOW_PERIOD = 64,
    BILLOW_LUMP = 16 /* the size of its largest lumps */
};

/* 0 in the middle of a lump, and near 1 between lumps. The last values along each axis repeat the first. */
typedef struct {
    float values[BILLOW_PERIOD + 1][BILLOW_PERIOD + 1][BILLOW_PERIOD + 1];
} Billows;

/* Made once and then kept. NULL when memory runs out. */
const Billows *billows_get(RetainedSet *kept, Pool *pool);

/* No coordinate is negative. */
static inline float billows_at(const Billows *billows, Vec3 point)
{
    int x = (int)point.x;
    int y = (int)point.y;
    int z = (int)point.z;
    float rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const float *row =
            billows->values[(z & (BILLOW_PERIOD - 1)) + (i >> 1)][(y & (BILLOW_PERIOD - 1)) + (i & 1)];
        rows[i] =
            lerp_float(row[x & (BILLOW_PERIOD - 1)], row[(x & (BILLOW_PERIOD - 1)) + 1], point.x - (float)x);
    }
    return lerp_float(lerp_float(rows[0], rows[1], point.y - (float)y),
                      lerp_float(rows[2], rows[3], point.y - (float)y), point.z - (float)z);
}

#endif
