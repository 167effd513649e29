/* Checker, noise and gradient textures. Detail finer than the blur fades to its mean, so nothing shimmers. */
#include "math/lanes_elementary.h"
#include "render/material/kernels/texture.h"

/* Beyond it a float has too few digits for a pattern. */
#define FURTHEST 1e6f

/* The integral of a wave that is 1 from 0 to 1 and −1 from 1 to 2. */
LANE_INLINE Float square_WAVE_integral(Float at)
{
    return 1 - absolute(at - 2 * round_down(at / 2) - 1);
}

/* The mean of that wave over a width. */
LANE_INLINE Float wave(Float at, Float width)
{
    /* A face that lies exactly between two cells takes the upper, whatever the rounding. */
    const float NUDGE = 1e-3f;
    at = clamp(at + NUDGE, -FURTHEST, FURTHEST);
    at -= 2 * round_down(at / 2);
    width = clamp(width, NUDGE / 2, FURTHEST);
    return clamp((square_WAVE_integral(at + width / 2) - square_WAVE_integral(at - width / 2)) / width, -1,
                 1);
}

/* The offset's dot product with a random gradient of the lattice point. */
LANE_INLINE Float lattice_slope(Uint hash, Float3 offset)
{
    hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
    hash = (hash ^ hash >> 12) * 0x297a2d39u;
    Float3 gradient = {to_float((Int)hash >> 24), to_float((Int)(hash << 8) >> 24),
                       to_float((Int)(hash << 16) >> 24)};
    return dot(gradient, offset) * (1.0f / 128);
}

/* Gradient noise with Perlin's quintic fade (2002), from about −1 to 1. */
static Float noise(Float3 at, uint32_t seed)
{
    static const uint32_t STEPS[3] = {0x8da6b343u, 0xd8163841u, 0xcb1ab31fu};
    at = (Float3){clamp(at.x, -FURTHEST, FURTHEST), clamp(at.y, -FURTHEST, FURTHEST),
                  clamp(at.z, -FURTHEST, FURTHEST)};
    Float3 cell = {round_down(at.x), round_down(at.y), round_down(at.z)};
    Float3 t = sub(at, cell);
    Float3 fade =
        mul(mul(mul(t, t), t), add(mul(t, sub(scale(t, splat(6)), grey(splat(15)))), grey(splat(10))));
    Uint base = (Uint)to_int(cell.x) * STEPS[0] + (Uint)to_int(cell.y) * STEPS[1] +
                (Uint)to_int(cell.z) * STEPS[2] + seed;
    Float rows[4];
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t up = i & 1;
        uint32_t back = i >> 1;
        Uint hash = base + up * STEPS[1] + back * STEPS[2];
        Float3 offset = {t.x, t.y - (float)up, t.z - (float)back};
        rows[i] = lerp(lattice_slope(hash, offset),
                       lattice_slope(hash + STEPS[0], (Float3){t.x - 1, offset.y, offset.z}), fade.x);
    }
    return lerp(lerp(rows[0], rows[1], fade.y), lerp(rows[2], rows[3], fade.y), fade.z);
}

static Float fractal_noise(const Texture *texture, Float3 at, Float width)
{
    Float total = {0};
    float frequency = 1;
    for (int32_t octave = 0; octave < texture->octaves; octave++) {
        uint32_t seed = ((uint32_t)texture->seed * 16 + (uint32_t)octave) * 0x9e3779b9u;
        Float3 shifted = add(scale(at, splat(frequency)), grey(splat(0.37f * (float)octave)));
        total += noise(shifted, seed) * (1 - smooth_step(2 * width * frequency - 1)) / frequency;
        frequency *= 2;
    }
    return 0.5f + total;
}

Float3 pattern_read(const TextureLookup *lookup, const TextureQuery *coordinates)
{
    const Texture *texture = lookup->texture;
    Float3 scaled = mul(coordinates->at, splat3(texture->scale));
    Float3 width = mul(coordinates->blur, absolute3(splat3(texture->scale)));

    /* UVs turn in their plane, and points in space about Y. */
    bool is_flat = texture->coordinates == COORDINATES_UV;
    Float *second = is_flat ? &scaled.y : &scaled.z;
    Float2 turned = {lookup->turn.x * scaled.x + lookup->turn.y * *second,
                     lookup->turn.x * *second - lookup->turn.y * scaled.x};
    scaled.x = turned.x;
    *second = turned.y;
    Float3 at = add(scaled, splat3(texture->offset));

    Float share = at.y;
    if (texture->type == TEXTURE_CHECKER) {
        share = (1 - wave(at.x, width.x) * wave(at.y, width.y) * wave(at.z, width.z)) / 2;
    } else if (texture->type == TEXTURE_NOISE) {
        share = fractal_noise(texture, at, largest(width));
    }
    return lerp3(splat3(texture->color_a), splat3(texture->color_b), clamp(share, 0, 1));
}
