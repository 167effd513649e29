/* Three octaves of Worley's noise: the distance to the nearest of some scattered points. */
#include "render/volume/billows.h"

#include "math/random.h"

/* Each cell has a point so near its middle that one of the eight nearest cells nearly always has the nearest.
 */
static float distance_to_points(Vec3 place, int cells)
{
    float nearest = 1;
    for (int corner = 0; corner < 8; corner++) {
        uint64_t name = 0;
        float at[3];
        for (int axis = 0; axis < 3; axis++) {
            int cell = (int)(vec3_at(place, axis) + 0.5f) - (corner >> axis & 1);
            name = name << 8 | (uint64_t)(cell & (cells - 1));
            at[axis] = (float)cell + 0.1f;
        }
        uint64_t bits = random_key((uint64_t)cells, name);
        Vec3 jitter = vec3((float)(bits & 255), (float)(bits >> 8 & 255), (float)(bits >> 16 & 255));
        Vec3 way = vec3_sub(vec3_add_scaled(vec3(at[0], at[1], at[2]), jitter, 0.8f / 255), place);
        nearest = min_float(nearest, vec3_dot(way, way));
    }
    return sqrtf(nearest);
}

static void fill_slice(void *context, size_t z, int worker)
{
    (void)worker;
    static const float WEIGHTS[] = {0.56f, 0.29f, 0.15f};
    Billows *billows = context;
    for (int y = 0; y <= BILLOW_PERIOD; y++) {
        for (int x = 0; x <= BILLOW_PERIOD; x++) {
            for (size_t octave = 0; octave < COUNT_OF(WEIGHTS); octave++) {
                int cells = BILLOW_PERIOD / BILLOW_LUMP << octave;
                Vec3 place = vec3_scale(vec3((float)x, (float)y, (float)z), (float)cells / BILLOW_PERIOD);
                billows->values[z][y][x] += WEIGHTS[octave] * distance_to_points(place, cells);
            }
        }
    }
}

const Billows *billows_get(RetainedSet *kept, Pool *pool)
{
    static const char NAME[] = "billows";
    Hash key = hash_bytes(NAME, sizeof NAME);
    Billows *billows = retained_find(kept, key);
    if (billows) {
        return billows;
    }
    billows = NEW(Billows, 1);
    if (!billows || !retained_add(kept, key, billows, free)) {
        return NULL;
    }
    pool_for(pool, BILLOW_PERIOD + 1, fill_slice, billows);
    return billows;
}
