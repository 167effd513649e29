/* Measuring a sky that is a graph, so that its bright parts can be sampled. */
#include "render/light/kernels/distant_light.h"
#include "render/light/kernels/emission.h"
#include "render/sampling/kernels/warp.h"

void KERNEL(sky_bake_row)(const Sky *sky, const Image *image, int row)
{
    const LightReceiver receiver = {0};
    const Sun disc = {.direction = sky->disc_in_sky, .cap = sky->disc.cap};
    Vec3 *texels = (Vec3 *)image->pixels + (ptrdiff_t)row * image->width;
    Float2 polar = on_circle(splat(((float)row + 0.5f) * (0.5f / (float)image->height)));
    for (int first = 0; first < image->width; first += LANES) {
        Float2 around = on_circle((to_float(lane_index() + first) + 0.5f) / (float)image->width - 0.5f);
        Float3 direction = {polar.y * around.x, polar.x, polar.y * around.y};
        Mask active = mask_not(meets_sun(&disc, direction));
        Float3 radiance = world_factor(sky->graph, &receiver, direction, active);
        for (int lane = 0; lane < LANES; lane++) {
            texels[first + lane] = lane_of(radiance, lane);
        }
    }
}

float KERNEL(sky_disc_radiance)(const Sky *sky)
{
    enum {
        SIDE = 8
    };
    const LightReceiver receiver = {0};
    Axes axes = axes_around(splat3(sky->disc.direction));
    float total = 0;
    for (int first = 0; first < SIDE * SIDE; first += LANES) {
        Int index = lane_index() + first;
        Float2 numbers = {(to_float(index % SIDE) + 0.5f) / SIDE, (to_float(index / SIDE) + 0.5f) / SIDE};
        Float3 direction = from_axes(&axes, warp_to_cap(numbers, splat(sky->disc.cap)));
        Float radiance = sum(sky_radiance(sky, &receiver, direction, first_lanes(LANES)));
        for (int lane = 0; lane < LANES; lane++) {
            total += radiance[lane];
        }
    }
    return total / (3 * SIDE * SIDE);
}
