/* Light from the sky and the suns. */
#include "render/kernels/distant_light.h"

#include "render/kernels/sampler.h"
#include "render/kernels/warp.h"

/* A place in the sky's picture, from 0 to 1, and the sine of its angle from the zenith. */
typedef struct {
    Float u;
    Float v;
    Float sine;
} SkyPlace;

LANE_INLINE Float3 into_sky(const Sky *sky, Float3 direction)
{
    Axes axes = splat_axes(&sky->world_from_sky);
    return to_axes(&axes, direction);
}

LANE_INLINE SkyPlace place_of(Float3 direction)
{
    Float sine = square_root(square(direction.x) + square(direction.z));
    return (SkyPlace){clamp(0.5f + angle_of(direction.z, direction.x) * (1 / (2 * PI_F)), 0, ALMOST_ONE),
                      clamp(angle_of(sine, direction.y) * (1 / PI_F), 0, ALMOST_ONE), sine};
}

LANE_INLINE Float3 pixel_at(const Image *image, Int x, Int y)
{
    Rows rows = rows_of(image->pixels, sizeof(Vec3), y * image->width + x);
    return load4(&rows, 0).xyz;
}

static Float3 image_radiance(const Sky *sky, const SkyPlace *place)
{
    const Image *image = &sky->map->image;
    Float x = place->u * (float)image->width - 0.5f;
    Float y = place->v * (float)image->height - 0.5f;
    Int column = to_int(round_down(x));
    Int row = to_int(round_down(y));
    Int zero = splat_int(0);
    Int left = choose_int(less_int(column, zero), splat_int(image->width - 1), column);
    Int right = choose_int(less_int(column, splat_int(image->width - 1)), column + 1, zero);
    Int top = clamp_int(row, zero, splat_int(image->height - 1));
    Int bottom = clamp_int(row + 1, zero, splat_int(image->height - 1));
    Float3 upper = lerp3(pixel_at(image, left, top), pixel_at(image, right, top), x - to_float(column));
    Float3 lower = lerp3(pixel_at(image, left, bottom), pixel_at(image, right, bottom), x - to_float(column));
    return mul(lerp3(upper, lower, y - to_float(row)), splat3(sky->color));
}

/* The horizon's colour gives way quickly, and the more so downwards. */
static Float3 gradient_radiance(const Sky *sky, Float height)
{
    Float rest = 1 - at_most(absolute(height), 1);
    Float3 above = lerp3(splat3(sky->gradient.zenith), splat3(sky->gradient.horizon), square(rest) * rest);
    Float3 below =
        lerp3(splat3(sky->gradient.ground), splat3(sky->gradient.horizon), square(square(square(rest))));
    return mul(choose3(negative(height), below, above), splat3(sky->color));
}

Float3 sky_radiance(const Sky *sky, Float3 direction)
{
    if (sky->map->image.pixels) {
        SkyPlace place = place_of(into_sky(sky, direction));
        return image_radiance(sky, &place);
    }
    return sky->gradient.is_set ? gradient_radiance(sky, into_sky(sky, direction).y) : splat3(sky->color);
}

/* The receiver, as the guesses need it. */
typedef struct {
    Float3 normal;
    Float3 sky_normal;
    Float bonus;
    Float sky_total;
    Float total; /* of the guesses for all suns and sectors */
} Guesser;

LANE_INLINE Float sun_guess(const Sun *sun, const Guesser *guesser)
{
    Float cosine = dot(guesser->normal, splat3(sun->direction)) + guesser->bonus;
    return sun->brightness * clamp(cosine + sqrtf(2 * sun->cap), 0, 1);
}

LANE_INLINE Float sector_guess(const Sky *sky, int i, const Guesser *guesser)
{
    const SkySectors *sectors = &sky->map->sectors;
    Float cosine = dot(guesser->sky_normal, splat3(vec3(sectors->x[i], sectors->y[i], sectors->z[i])));
    return sky->color.x * sectors->light[i] * clamp(cosine + guesser->bonus + sectors->spread[i], 0, 1);
}

LANE_INLINE Guesser guesser_for(const Shot *shot, const Receiver *receiver)
{
    Guesser guesser = {.normal = receiver->normal, .bonus = two_sided_bonus(receiver)};
    if (shot->sky.is_sampled) {
        guesser.sky_normal = into_sky(&shot->sky, receiver->normal);
        for (int i = 0; i < SKY_SECTORS; i++) {
            guesser.total += sector_guess(&shot->sky, i, &guesser);
        }
    }
    guesser.sky_total = guesser.total;
    for (size_t i = 0; i < shot->lights.sun_count; i++) {
        guesser.total += sun_guess(&shot->lights.suns[i], &guesser);
    }
    return guesser;
}

/* The density of a light sample at a place whose cell holds `light`. */
LANE_INLINE Float sky_density(const Sky *sky, const Guesser *guesser, Int sector, Float light, Float sine)
{
    const SkySectors *sectors = &sky->map->sectors;
    Float3 mean = {look_up_16(sectors->x, sector), look_up_16(sectors->y, sector),
                   look_up_16(sectors->z, sector)};
    Float cosine =
        clamp(dot(guesser->sky_normal, mean) + guesser->bonus + look_up_16(sectors->spread, sector), 0, 1);
    float cells_per_angle = (float)(sky->map->side * sky->map->side) / (2 * PI_F * PI_F);
    return sky->color.x * cells_per_angle * light * cosine / at_least(guesser->total * sine, TINY);
}

/* Splits a number between two weights. True for the second; the number is stretched to be used again. */
LANE_INLINE Mask pick_second(Float *number, Float first, Float second)
{
    Float place = *number * (first + second);
    Mask is_second = less_or_equal(first, place) & positive(second);
    *number = reuse(place, keep(is_second, first), choose(is_second, second, first));
    return is_second;
}

/* Walks down a sector's quadtree, which keeps the numbers evenly spread (Clarberg et al. 2005). */
static LightSample sample_sky(const Sky *sky, const Guesser *guesser, Float2 numbers)
{
    const SkyMap *map = sky->map;
    Float place = numbers.x * guesser->total;
    Float below = {0};
    Float start = {0};
    Float width = splat(1);
    Int sector = {0};
    for (int i = 0; i < SKY_SECTORS; i++) {
        Float guess = sector_guess(sky, i, guesser);
        Mask is_reached = less_or_equal(below, place) & positive(guess);
        sector = choose_int(is_reached, splat_int(i), sector);
        start = choose(is_reached, below, start);
        width = choose(is_reached, guess, width);
        below += guess;
    }
    numbers.x = reuse(place, start, width);
    Int x = sector & 3;
    Int y = sector >> 2;
    Int node = sector;
    Float light = look_up_16(map->sectors.light, sector);
    const Vec4 *quads = map->quads;
    for (int level = 0; level < map->levels; quads += SKY_SECTORS << 2 * level++) {
        Rows rows = rows_of(quads, sizeof *quads, node);
        Float4 four = load4(&rows, 0);
        Mask is_lower = pick_second(&numbers.y, four.xyz.x + four.xyz.y, four.xyz.z + four.w);
        Float left = choose(is_lower, four.xyz.z, four.xyz.x);
        Float right = choose(is_lower, four.w, four.xyz.y);
        Mask is_right = pick_second(&numbers.x, left, right);
        light = choose(is_right, right, left);
        x = choose_int(is_right, 2 * x + 1, 2 * x);
        y = choose_int(is_lower, 2 * y + 1, 2 * y);
        node = 4 * node + 2 * (y & 1) + (x & 1);
    }
    SkyPlace at = {.u = at_most((to_float(x) + numbers.x) / (float)map->side, ALMOST_ONE),
                   .v = at_most((to_float(y) + numbers.y) / (float)map->side, ALMOST_ONE)};
    Float2 polar = on_circle(at.v / 2);
    Float2 around = on_circle(at.u - 0.5f);
    Axes axes = splat_axes(&sky->world_from_sky);
    LightSample sample = {.direction =
                              from_axes(&axes, (Float3){polar.y * around.x, polar.x, polar.y * around.y}),
                          .density = sky_density(sky, guesser, sector, light, polar.y)};
    sample.light = keep3(positive(sample.density), scale(image_radiance(sky, &at), 1 / sample.density));
    return sample;
}

static LightSample sample_suns(const Lights *lights, const Guesser *guesser, Float2 numbers)
{
    Float place = numbers.x * guesser->total;
    Float below = guesser->sky_total;
    Float start = {0};
    Float width = {0};
    Float cap = {0};
    Float3 toward = grey(splat(1));
    Float3 color = {0};
    for (size_t i = 0; i < lights->sun_count; i++) {
        const Sun *sun = &lights->suns[i];
        Float guess = sun_guess(sun, guesser);
        Mask is_reached = less_or_equal(below, place) & positive(guess);
        start = choose(is_reached, below, start);
        width = choose(is_reached, guess, width);
        cap = choose(is_reached, splat(sun->cap), cap);
        toward = choose3(is_reached, splat3(sun->direction), toward);
        color = choose3(is_reached, splat3(sun->color), color);
        below += guess;
    }
    numbers.x = reuse(place, start, width);
    Float chance = width / guesser->total;
    Axes axes = axes_around(toward);
    return (LightSample){.direction = from_axes(&axes, warp_to_cap(numbers, cap)),
                         .light = keep3(positive(width), scale(color, 1 / chance)),
                         .density = choose(positive(cap), chance / (2 * PI_F * cap), splat(SINGULAR))};
}

LightSample distant_light_sample(const Shot *shot, const Receiver *receiver, Float2 numbers)
{
    Guesser guesser = guesser_for(shot, receiver);
    if (shot->lights.sun_count == 0) {
        return sample_sky(&shot->sky, &guesser, numbers);
    }
    LightSample sample = sample_suns(&shot->lights, &guesser, numbers);
    Mask is_sky = less(numbers.x * guesser.total, guesser.sky_total);
    if (any(is_sky)) {
        LightSample sky = sample_sky(&shot->sky, &guesser, numbers);
        sample.direction = choose3(is_sky, sky.direction, sample.direction);
        sample.light = choose3(is_sky, sky.light, sample.light);
        sample.density = choose(is_sky, sky.density, sample.density);
    }
    return sample;
}

static Float3 sampled_sky_found(const Shot *shot, const Receiver *receiver, Float3 direction, Float density)
{
    const Sky *sky = &shot->sky;
    Guesser guesser = guesser_for(shot, receiver);
    SkyPlace place = place_of(into_sky(sky, direction));
    Int x = to_int(place.u * (float)sky->map->side);
    Int y = to_int(place.v * (float)sky->map->side);
    Int sector = 4 * (y >> sky->map->levels) + (x >> sky->map->levels);
    Float light = gather(sky->map->cells, y * sky->map->side + x);
    return scale(image_radiance(sky, &place),
                 technique_weight(density, sky_density(sky, &guesser, sector, light, place.sine)));
}

Float3 distant_light_found(const Shot *shot, const Receiver *receiver, Float3 direction, Float density)
{
    Float3 total = shot->sky.is_sampled ? sampled_sky_found(shot, receiver, direction, density)
                                        : sky_radiance(&shot->sky, direction);
    for (size_t i = 0; i < shot->lights.sun_count; i++) {
        const Sun *sun = &shot->lights.suns[i];
        Mask is_hit = less(squared_length(sub(direction, splat3(sun->direction))), splat(2 * sun->cap));
        if (any(is_hit)) {
            Guesser guesser = guesser_for(shot, receiver);
            float per_angle = 1 / (2 * PI_F * sun->cap);
            Float weight = technique_weight(density, sun_guess(sun, &guesser) /
                                                         at_least(guesser.total, TINY) * per_angle);
            total = add(total, keep3(is_hit, scale(splat3(sun->color), weight * per_angle)));
        }
    }
    return total;
}
