/* Light from the sky and the suns. */
#include "render/light/kernels/distant_light.h"

#include "render/light/kernels/emission.h"
#include "render/light/kernels/sky_lookup.h"
#include "render/sampling/kernels/warp.h"
#include "render/sampling/kernels/weighted_pick.h"

enum {
    SHADED_SUN = LIGHT_GRAPH | LIGHT_SKY_DISC
};

Float3 sky_radiance(const Sky *sky, const LightReceiver *receiver, Float3 direction, Mask active)
{
    Float3 plain = plain_radiance(sky, direction);
    return sky->graph ? mul(plain, world_factor(sky->graph, receiver, into_sky(sky, direction), active))
                      : plain;
}

/* The part of the sky that is not sampled as a sun. `place` is the direction's, if the sky has an image. */
LANE_INLINE Float3 radiance_off_disc(const Sky *sky, const LightReceiver *receiver, const SkyPlace *place,
                                     Float3 direction)
{
    if (sky->graph) {
        return sky_radiance(sky, receiver, direction, mask_not(meets_sun(&sky->disc, direction)));
    }
    return place ? mul(color_at(place), splat3(sky->color)) : plain_radiance(sky, direction);
}

/* What multiplies the colour of a sun that has a graph, or that stands for the sky's disc. */
static Float3 sun_factor(const RenderFrame *frame, const Sun *sun, const LightReceiver *receiver,
                         Float3 direction, Mask active)
{
    return sun->graph ? lamp_factor(sun->graph, receiver, direction, splat(0), active)
                      : sky_radiance(&frame->sky, receiver, direction, active);
}

/* The receiver, as the estimates need it. */
typedef struct {
    Float3 normal;
    Float3 sky_normal;
    Float bonus;
    Float sky_total;
    Float total; /* of the estimates for all suns and sectors */
} ImportanceQuery;

LANE_INLINE Float sun_importance(const Sun *sun, const ImportanceQuery *query)
{
    Float cosine = dot(query->normal, splat3(sun->direction)) + query->bonus;
    return sun->brightness * clamp(cosine + sqrtf(2 * sun->cap), 0, 1);
}

LANE_INLINE Float sector_importance(const Sky *sky, int i, const ImportanceQuery *query)
{
    const SkySectors *sectors = &sky->map->sectors;
    Float cosine = dot(query->sky_normal, splat3(vec3(sectors->x[i], sectors->y[i], sectors->z[i])));
    return vec3_largest(sky->color) * sectors->light[i] *
           clamp(cosine + query->bonus + sectors->spread[i], 0, 1);
}

LANE_INLINE ImportanceQuery importance_query_for(const RenderFrame *frame, const LightReceiver *receiver)
{
    ImportanceQuery query = {.normal = receiver->normal, .bonus = two_sided_bonus(receiver)};
    if (frame->sky.is_sampled) {
        query.sky_normal = into_sky(&frame->sky, receiver->normal);
        for (int i = 0; i < SKY_SECTORS; i++) {
            query.total += sector_importance(&frame->sky, i, &query);
        }
    }
    query.sky_total = query.total;
    for (size_t i = 0; i < frame->lights.sun_count; i++) {
        query.total += sun_importance(&frame->lights.suns[i], &query);
    }
    return query;
}

/* The density of a light sample at a place whose cell holds `light`. Within a patch it follows the colour
 * exactly, so that a sun of a few texels gives no noise. */
LANE_INLINE Float sky_density(const Sky *sky, const ImportanceQuery *query, const SkyPlace *place, Int sector,
                              Float light)
{
    const float LEAST_SINE = 1e-6f;
    const SkyMap *map = sky->map;
    const SkySectors *sectors = &map->sectors;
    Float3 mean = {look_up_8(sectors->x, sector), look_up_8(sectors->y, sector),
                   look_up_8(sectors->z, sector)};
    Float cosine =
        clamp(dot(query->sky_normal, mean) + query->bonus + look_up_8(sectors->spread, sector), 0, 1);
    Float chance = vec3_largest(sky->color) * light * cosine / at_least(query->total, TINY);
    Float corners =
        sum(add(add(place->corners[0], place->corners[1]), add(place->corners[2], place->corners[3])));
    float cells = (float)map->image.width * (float)map->image.height / (float)(1 << 2 * map->cell_shift);
    return chance * (4 * sum(color_at(place)) / at_least(corners, TINY)) * (cells / (2 * PI_F * PI_F)) /
           at_least(place->sine, LEAST_SINE);
}

LANE_INLINE Int pick_sector(const Sky *sky, const ImportanceQuery *query, Float *number)
{
    WeightedPick pick = pick_begin(*number, query->total, splat(0));
    Int sector = {0};
    for (int i = 0; i < SKY_SECTORS; i++) {
        sector = choose_int(pick_offer(&pick, sector_importance(sky, i, query)), splat_int(i), sector);
    }
    *number = pick_leftover(&pick);
    return sector;
}

/* Walks down a sector's quadtree, which keeps the numbers evenly spread (Clarberg et al. 2005), and on to one
 * of the cell's patches. Returns the cell's light. */
LANE_INLINE Float pick_patch(SkyPlace *place, const SkyMap *map, Int sector, Float2 *numbers)
{
    Int x = sector % SECTORS_ACROSS;
    Int y = sector / SECTORS_ACROSS;
    Int node = sector;
    Float light = look_up_8(map->sectors.light, sector);
    const Vec4 *quads = map->quads;
    for (int level = 0; level < map->levels; level++) {
        Rows rows = rows_of(quads, sizeof *quads, node);
        Float4 four = load4(&rows, 0);
        Mask is_lower = pick_second(&numbers->y, four.xyz.x + four.xyz.y, four.xyz.z + four.w);
        Float left = choose(is_lower, four.xyz.z, four.xyz.x);
        Float right = choose(is_lower, four.w, four.xyz.y);
        Mask is_right = pick_second(&numbers->x, left, right);
        light = choose(is_right, right, left);
        x = choose_int(is_right, 2 * x + 1, 2 * x);
        y = choose_int(is_lower, 2 * y + 1, 2 * y);
        node = 4 * node + 2 * (y & 1) + (x & 1);
        quads += (size_t)SKY_SECTORS << 2 * level;
    }
    Float2 patches = {numbers->x * (float)(1 << map->cell_shift), numbers->y * (float)(1 << map->cell_shift)};
    place->column = (x << map->cell_shift) + to_int(patches.x);
    place->row = (y << map->cell_shift) + to_int(patches.y);
    *numbers = (Float2){patches.x - round_down(patches.x), patches.y - round_down(patches.y)};
    return light;
}

LANE_INLINE Mask is_in_picture(const SkyPlace *place, const Image *image)
{
    return less_int(place->column, splat_int(image->width)) & less_int(splat_int(-1), place->row) &
           less_int(place->row, splat_int(image->height - 1));
}

/* From 0 to 1, with a density that runs in a line between two weights. */
LANE_INLINE Float warp_to_ramp(Float number, Float first, Float last)
{
    Float root = square_root(at_least(lerp(square(first), square(last), number), 0));
    return clamp(number * (first + last) / at_least(first + root, TINY), 0, 1);
}

static LightSample sample_sky(const Sky *sky, const LightReceiver *receiver, const ImportanceQuery *query,
                              Float2 numbers)
{
    const Image *image = &sky->map->image;
    SkyPlace place;
    Int sector = pick_sector(sky, query, &numbers.x);
    Float light = pick_patch(&place, sky->map, sector, &numbers);
    fetch_corners(&place, image);
    const Float weights[4] = {sum(place.corners[0]), sum(place.corners[1]), sum(place.corners[2]),
                              sum(place.corners[3])};
    Float y = warp_to_ramp(numbers.y, weights[0] + weights[1], weights[2] + weights[3]);
    place.within = (Float2){
        warp_to_ramp(numbers.x, lerp(weights[0], weights[2], y), lerp(weights[1], weights[3], y)), y};

    Float2 polar = on_circle((to_float(place.row) + y + 0.5f) * (0.5f / (float)image->height));
    Float2 around =
        on_circle((to_float(place.column) + place.within.x + 0.5f) * (1 / (float)image->width) - 0.5f);
    place.sine = polar.y;
    Axes axes = splat_axes(&sky->world_from_sky);
    LightSample sample = {.direction =
                              from_axes(&axes, (Float3){polar.y * around.x, polar.x, polar.y * around.y}),
                          .density = sky_density(sky, query, &place, sector, light),
                          .flags = splat_int(sky->flags)};
    Float3 radiance = radiance_off_disc(sky, receiver, &place, sample.direction);
    sample.light =
        keep3(positive(sample.density) & is_in_picture(&place, image), scale(radiance, 1 / sample.density));
    return sample;
}

static LightSample sample_suns(const RenderFrame *frame, const LightReceiver *receiver,
                               const ImportanceQuery *query, Float2 numbers)
{
    const Lights *lights = &frame->lights;
    WeightedPick pick = pick_begin(numbers.x, query->total, query->sky_total);
    Float cap = {0};
    Float3 toward = grey(splat(1));
    Float3 color = {0};
    Int flags = {0};
    Int chosen = splat_int(NONE);
    for (size_t i = 0; i < lights->sun_count; i++) {
        const Sun *sun = &lights->suns[i];
        Mask is_reached = pick_offer(&pick, sun_importance(sun, query));
        cap = choose(is_reached, splat(sun->cap), cap);
        toward = choose3(is_reached, splat3(sun->direction), toward);
        color =
            choose3(is_reached, receiver->bounce > sun->max_bounces ? zero3() : splat3(sun->color), color);
        flags = choose_int(is_reached, splat_int(sun->flags), flags);
        chosen = choose_int(is_reached, splat_int((int32_t)i), chosen);
    }
    numbers.x = pick_leftover(&pick);
    Float chance = pick.weight / query->total;
    Axes axes = axes_around(toward);
    Float3 direction = from_axes(&axes, warp_to_cap(numbers, cap));
    for (size_t i = 0; lights->sun_flags & SHADED_SUN && i < lights->sun_count; i++) {
        Mask is_shaded = equal_int(chosen, splat_int((int32_t)i)) & has_bits(flags, SHADED_SUN);
        if (any(is_shaded)) {
            color = choose3(is_shaded,
                            mul(color, sun_factor(frame, &lights->suns[i], receiver, direction, is_shaded)),
                            color);
        }
    }
    return (LightSample){.direction = direction,
                         .light = keep3(positive(pick.weight), scale(color, 1 / chance)),
                         .density = choose(positive(cap), chance / (2 * PI_F * cap), splat(SINGULAR)),
                         .flags = flags};
}

LightSample distant_light_sample(const RenderFrame *frame, const LightReceiver *receiver, Float2 numbers)
{
    ImportanceQuery query = importance_query_for(frame, receiver);
    if (frame->lights.sun_count == 0) {
        return sample_sky(&frame->sky, receiver, &query, numbers);
    }
    LightSample sample = sample_suns(frame, receiver, &query, numbers);
    Mask is_sky = less(numbers.x * query.total, query.sky_total);
    if (any(is_sky)) {
        LightSample sky = sample_sky(&frame->sky, receiver, &query, numbers);
        sample.direction = choose3(is_sky, sky.direction, sample.direction);
        sample.light = choose3(is_sky, sky.light, sample.light);
        sample.density = choose(is_sky, sky.density, sample.density);
        sample.flags = choose_int(is_sky, sky.flags, sample.flags);
    }
    return sample;
}

static Float3 sampled_sky_found(const RenderFrame *frame, const LightReceiver *receiver, Float3 direction,
                                Float density)
{
    const Sky *sky = &frame->sky;
    ImportanceQuery query = importance_query_for(frame, receiver);
    const SkyMap *map = sky->map;
    SkyPlace place;
    find_place(&place, sky, direction);
    Mask is_inside = is_in_picture(&place, &map->image);
    Int x = choose_int(is_inside, place.column, splat_int(0)) >> map->cell_shift;
    Int y = choose_int(is_inside, place.row, splat_int(0)) >> map->cell_shift;
    Int sector = SECTORS_ACROSS * (y >> map->levels) + (x >> map->levels);
    Float light = keep(is_inside, gather(map->cells, y * (SECTORS_ACROSS << map->levels) + x));
    Float weight = technique_weight(density, sky_density(sky, &query, &place, sector, light));
    return scale(radiance_off_disc(sky, receiver, &place, direction), weight);
}

static Float3 with_suns_found(Float3 total, const RenderFrame *frame, const LightReceiver *receiver,
                              Float3 direction, Float density)
{
    for (size_t i = 0; i < frame->lights.sun_count; i++) {
        const Sun *sun = &frame->lights.suns[i];
        Mask is_hit = meets_sun(sun, direction);
        if (frame->lights.sun_flags) {
            is_hit &= light_shows(sun->flags, sun->max_bounces, receiver, density);
        }
        if (any(is_hit)) {
            ImportanceQuery query = importance_query_for(frame, receiver);
            float per_angle = 1 / (2 * PI_F * sun->cap);
            Float weight = technique_weight(density, sun_importance(sun, &query) /
                                                         at_least(query.total, TINY) * per_angle);
            Float3 light = scale(splat3(sun->color), weight * per_angle);
            if (sun->flags & SHADED_SUN) {
                light = mul(light, sun_factor(frame, sun, receiver, direction, is_hit));
            }
            total = add(total, keep3(is_hit, light));
        }
    }
    return total;
}

Float3 distant_light_found(const RenderFrame *frame, const LightReceiver *receiver, Float3 direction,
                           Float density)
{
    const Sky *sky = &frame->sky;
    Float3 total = sky->is_sampled ? sampled_sky_found(frame, receiver, direction, density)
                                   : radiance_off_disc(sky, receiver, NULL, direction);
    if (sky->flags & LIGHT_NO_LOBES) {
        total = keep3(light_shows(sky->flags, INT32_MAX, receiver, density), total);
    }
    return with_suns_found(total, frame, receiver, direction, density);
}

Float3 distant_light_seen(const RenderFrame *frame, Float3 direction)
{
    const Sky *sky = &frame->sky;
    LightReceiver camera; /* nothing that is far away reads its place */
    camera.bounce = RECEIVER_IS_CAMERA;
    camera.history = NULL;
    Float3 total = sky->has_backdrop ? splat3(sky->backdrop.constant)
                                     : sky_radiance(sky, &camera, direction, first_lanes(LANES));
    if (sky->backdrop.graph) {
        total = world_factor(sky->backdrop.graph, &camera, into_sky(sky, direction), first_lanes(LANES));
    }
    if (frame->lights.sun_flags & LIGHT_SEEN_BY_CAMERA) {
        camera.position = camera.normal = zero3();
        total = with_suns_found(total, frame, &camera, direction, splat(SINGULAR));
    }
    return total;
}
