/* Picking a glowing volume, one of its cells, and a point in that. */
#include "render/volume/kernels/volume_light.h"

#include "render/sampling/kernels/weighted_pick.h"
#include "render/volume/kernels/tracking.h"

LANE_INLINE Float importance(const MajorantGrid *grid, Float3 position)
{
    return grid->intensity / (squared_length(sub(position, splat3(grid->light_center))) +
                              grid->light_radius * grid->light_radius);
}

static Float total_importance(const Volumes *volumes, Float3 position)
{
    Float total = splat(TINY);
    for (int32_t i = 0; i < volumes->light_count; i++) {
        total += importance(&volumes->lights[i]->majorants, position);
    }
    return total;
}

/* For each cubic metre. */
LANE_INLINE Float point_density(const RenderFrame *frame, const MajorantGrid *grid, Float3 receiver, Int cell)
{
    Float share = gather(grid->emission_shares + 1, cell) - gather(grid->emission_shares, cell);
    return importance(grid, receiver) / total_importance(frame->volumes, receiver) * share *
           grid->cells_per_cubic_metre;
}

LANE_INLINE Float against_directions(const MajorantGrid *grid, Int cell, Float density, Float distance)
{
    return at_most(density * square(distance) / at_least(cell_rate(gather_int(grid->paths, cell)), 1e-9f),
                   1e15f);
}

Float volume_light_density(const RenderFrame *frame, const RenderVolume *volume, const Rays *rays,
                           Float distance, Mask active)
{
    const MajorantGrid *grid = &volume->majorants;
    Float3 point = add_scaled(rays->origin, rays->direction, distance);
    Float3 place =
        transform_points(&grid->cell_from_world, volume_rest_point(frame, volume, point, rays->time));
    Float3 size = splat3(vec3((float)grid->size[0], (float)grid->size[1], (float)grid->size[2]));
    active &= positive(smallest(place)) & negative(largest(sub(place, size)));
    place = keep3(active, place);
    Int cell = (to_int(place.z) * grid->size[1] + to_int(place.y)) * grid->size[0] + to_int(place.x);
    return keep(active,
                against_directions(grid, cell, point_density(frame, grid, rays->origin, cell), distance));
}

/* The last cell whose share of those before it is at most the number. */
static Int pick_cell(const MajorantGrid *grid, Float number)
{
    Int first = splat_int(0);
    for (int32_t count = grid->size[0] * grid->size[1] * grid->size[2]; count > 1; count -= count / 2) {
        Int middle = first + count / 2;
        first = choose_int(less_or_equal(gather(grid->emission_shares, middle), number), middle, first);
    }
    return first;
}

/* Exact for the numbers of cells. */
LANE_INLINE Int quotient(Int dividend, int32_t divisor)
{
    return to_int((to_float(dividend) + 0.5f) / (float)divisor);
}

static void sample_volume(LightSample *sample, const RenderFrame *frame, const RenderVolume *volume,
                          const LightReceiver *receiver, Float4 numbers, Mask active)
{
    const MajorantGrid *grid = &volume->majorants;
    Int cell = pick_cell(grid, numbers.w);
    Int row = quotient(cell, grid->size[0]);
    Int slice = quotient(row, grid->size[1]);
    Float3 corner = {to_float(cell - row * grid->size[0]), to_float(row - slice * grid->size[1]),
                     to_float(slice)};
    Float3 point = add_scaled(transform_points(&grid->world_from_cell, add(corner, numbers.xyz)),
                              splat3(volume->travel), receiver->time - frame->volumes->frame_time);
    Float3 way = sub(point, receiver->position);
    Float distance = length(way);
    const Rays rays = {point, normalize(way), splat(0), splat(FAR_AWAY), receiver->time};
    const PathHistory history = {splat_int(SCATTER_DIFFUSE), splat_int(0), splat(0)};
    const MediumQuery query = {frame, &rays, &history, receiver->bounce + 1, false, NULL, active};
    Float density = point_density(frame, grid, receiver->position, cell);
    VolumeTracker tracker;
    active = tracker_begin(&tracker, volume, &query, active & positive(density * distance));
    active &= less_or_equal(tracker.span.entry, splat(0));
    if (!any(active)) {
        return;
    }
    Medium medium = {0};
    medium_add(&medium, volume, &query, splat(0), active);
    sample->direction = choose3(active, rays.direction, sample->direction);
    sample->light = choose3(active, scale(medium.emission, 1 / (density * square(distance))), sample->light);
    sample->density = choose(active, against_directions(grid, cell, density, distance), sample->density);
    sample->end = choose3(active, point, sample->end);
}

LightSample volume_light_sample(const Wavefront *wavefront, const PathState *path,
                                const LightReceiver *receiver, Mask active)
{
    const Volumes *volumes = wavefront->frame->volumes;
    uint64_t key = random_key(wavefront->key, UINT32_MAX);
    Float2 first = sample_2d(path->sobol_index, key, DIMENSION_LOCAL_LIGHT);
    Float2 second = sample_2d(path->sobol_index, key, DIMENSION_LIGHT_POINT);
    WeightedPick pick = pick_begin(first.x, total_importance(volumes, receiver->position), splat(0));
    Int picked = splat_int(NONE);
    for (int32_t i = 0; i < volumes->light_count; i++) {
        Mask is_picked = pick_offer(&pick, importance(&volumes->lights[i]->majorants, receiver->position));
        picked = choose_int(is_picked, splat_int(i), picked);
    }
    const Float4 numbers = {{first.y, second.x, second.y}, pick_leftover(&pick)};
    LightSample sample = {.direction = splat3(vec3(0, 1, 0))};
    for (active &= less_int(splat_int(NONE), picked); any(active);) {
        int32_t light = picked[first_lane(active)];
        Mask lanes = active & equal_int(picked, splat_int(light));
        sample_volume(&sample, wavefront->frame, volumes->lights[light], receiver, numbers, lanes);
        active &= mask_not(lanes);
    }
    return sample;
}
