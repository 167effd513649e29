/* A picture of where, and by how much, a pair differs. */
#include "golden/measure/heat_map.h"

#include "base/memory.h"

#define BACKDROP_BRIGHTNESS 0.3f
#define TOLERATED_OPACITY 0.3f
#define HATCH_BRIGHTNESS 0.35f

enum {
    SCALE_OCTAVES = 8,
    HATCH_PERIOD = 6
};

/* Evenly spaced and rising in lightness, so that the scale also reads in grey. */
static const Vec3 SCALE[] = {{0.16f, 0.35f, 1.00f},
                             {0.66f, 0.25f, 0.90f},
                             {1.00f, 0.28f, 0.35f},
                             {1.00f, 0.65f, 0.15f},
                             {1.00f, 1.00f, 0.70f}};

static Vec3 color_of(float difference)
{
    /* The logarithm, straight within each octave. */
    int exponent = 0;
    float octaves = 2 * frexpf(max_float(difference, 0x1p-8f), &exponent) - 2;
    size_t last = COUNT_OF(SCALE) - 1;
    float position = clamp_float(1 + (octaves + (float)exponent) / SCALE_OCTAVES, 0, 1) * (float)last;
    size_t stop = position < (float)last ? (size_t)position : last - 1;
    return vec3_lerp(SCALE[stop], SCALE[stop + 1], position - (float)stop);
}

static Vec3 heat_at(const ImagePair *pair, size_t pixel, bool differs)
{
    Vec4 expected = pair_display(pair, SIDE_EXPECTED, pixel);
    float grey = BACKDROP_BRIGHTNESS * luminance(vec3(expected.x, expected.y, expected.z));
    size_t diagonal = pixel % (size_t)pair->width + pixel / (size_t)pair->width;
    if (pair_ignores(pair, pixel) && diagonal % HATCH_PERIOD == 0) {
        grey = HATCH_BRIGHTNESS;
    }
    float difference = pair_largest_difference(pair, pixel);
    float opacity = differs ? 1 : difference > 0 ? TOLERATED_OPACITY : 0;
    return vec3_lerp(vec3(grey, grey, grey), color_of(difference), opacity);
}

bool heat_map_draw(const ImagePair *pair, const bool *differs, Image *map, tw_error *error)
{
    if (!image_create(map, pair->width, pair->height, 3, PIXEL_U8, error)) {
        return false;
    }
    uint8_t *next = map->pixels;
    for (size_t pixel = 0; pixel < pair_size(pair); pixel++) {
        Vec3 color = heat_at(pair, pixel, differs[pixel]);
        for (int channel = 0; channel < 3; channel++) {
            *next++ = (uint8_t)rintf(vec3_at(color, channel) * UINT8_MAX);
        }
    }
    return true;
}
