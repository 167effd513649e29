/* Divides a denoised picture among the passes of its light. The denoiser cleans only their sum. Each pass is
 * averaged over the nearby pixels of the same surface, which gives their proportions with less noise. */
#include "develop/denoised_light.h"

#include "render/film/region.h"

enum {
    RADIUS = 3
};

static float likeness(const Film *film, ptrdiff_t a, ptrdiff_t b)
{
    const float TOLERANCE = 0.15f;
    Vec3 color = vec3_sub(film->albedo[a], film->albedo[b]);
    Vec3 normal = vec3_sub(film->normal[a], film->normal[b]);
    float falloff = 1 / (1 + (vec3_dot(color, color) + vec3_dot(normal, normal)) / (TOLERANCE * TOLERANCE));
    return falloff * falloff * falloff;
}

/* Only the proportions of the result mean anything. */
static PixelLight sum_nearby(const Film *film, ptrdiff_t index)
{
    int width = film->region.width;
    Region pixel = {(int)(index % width), (int)(index / width), 1, 1};
    Region near = region_overlap(region_grow(pixel, RADIUS), (Region){0, 0, width, film->region.height});
    PixelLight sum = {0};
    for (int y = near.y; y < near.y + near.height; y++) {
        for (int x = near.x; x < near.x + near.width; x++) {
            ptrdiff_t other = (ptrdiff_t)y * width + x;
            float weight = likeness(film, index, other);
            for (int pass = 0; pass < LIGHT_PASS_COUNT; pass++) {
                Vec3 light = vec3_max(film->light[other].of[pass], vec3(0, 0, 0));
                sum.of[pass] = vec3_add_scaled(sum.of[pass], light, weight);
            }
        }
    }
    return sum;
}

static double total_of(const PixelLight *light, int first, int end, int color)
{
    double total = 0;
    for (int pass = first; pass < end; pass++) {
        total += vec3_at(light->of[pass], color);
    }
    return total;
}

/* What the camera sees directly has next to no noise, so it stays, and the rest is shared out. */
static void divide_color(float all, const PixelLight *own, const PixelLight *near, int color,
                         float parts[LIGHT_PASS_COUNT])
{
    double near_lit = total_of(near, 0, LIGHT_PASS_EMISSION, color);
    double own_seen = total_of(own, LIGHT_PASS_EMISSION, LIGHT_PASS_COUNT, color);
    const PixelLight *seen_from = own_seen > 0 ? own : near;
    double seen_total = total_of(seen_from, LIGHT_PASS_EMISSION, LIGHT_PASS_COUNT, color);
    double seen = !(seen_total > 0) ? 0 : near_lit > 0 ? fmin(fmax(own_seen, 0), all) : all;
    for (int pass = 0; pass < LIGHT_PASS_EMISSION; pass++) {
        double share = near_lit > 0 ? vec3_at(near->of[pass], color) / near_lit
                                    : pass == light_pass_of(SCATTERING_DIFFUSE, false);
        parts[pass] = (float)((all - seen) * share);
    }
    for (int pass = LIGHT_PASS_EMISSION; pass < LIGHT_PASS_COUNT; pass++) {
        parts[pass] = seen_total > 0 ? (float)(seen * vec3_at(seen_from->of[pass], color) / seen_total) : 0;
    }
}

PixelLight denoised_light(const Film *film, Vec3 denoised, ptrdiff_t index)
{
    const PixelLight near = sum_nearby(film, index);
    float parts[3][LIGHT_PASS_COUNT];
    for (int color = 0; color < 3; color++) {
        divide_color(vec3_at(denoised, color), &film->light[index], &near, color, parts[color]);
    }
    PixelLight light;
    for (int pass = 0; pass < LIGHT_PASS_COUNT; pass++) {
        light.of[pass] = vec3(parts[0][pass], parts[1][pass], parts[2][pass]);
    }
    return light;
}
