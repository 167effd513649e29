/* A material at a point. */
#include "render/kernels/look.h"

#include "render/kernels/texture.h"

/* Reads the slots of the lanes' finishes, and remembers the latest texels, which the next slot
 * often shares. */
typedef struct {
    const Shot *shot;
    const Point *point;
    Mask active;
    Rows finishes;
    Float3 base_color;
    Int features;
    Int lookup;
    Int channel;
    Float4 texel;
} Reading;

LANE_INLINE void begin_reading(Reading *reading, const Shot *shot, const Point *point, Mask active)
{
    reading->shot = shot;
    reading->point = point;
    reading->active = active;
    rows_of_few(&reading->finishes, shot->palette.finishes, sizeof(Finish), point->material);
    Float4 first = load4(&reading->finishes, offsetof(Finish, base_color));
    reading->base_color = first.xyz;
    reading->features = choose_int(active, (Int)first.w, splat_int(0));
    reading->lookup = reading->channel = splat_int(NONE);
    reading->texel = (Float4){0};
}

static void read_texels(Reading *reading, TextureSlot slot, Mask has_texture)
{
    Int word =
        (Int)load4(&reading->finishes, offsetof(Finish, lookups) + (size_t)slot * sizeof(int32_t)).xyz.x;
    Mask is_new = has_texture & mask_not(equal_int(word >> 2, reading->lookup));
    reading->channel = word & 3;
    if (any(is_new)) {
        const Shot *shot = reading->shot;
        Float4 texel = texture_read(&shot->palette, shot->geometry, reading->point, word >> 2, is_new);
        reading->texel = choose4(is_new, texel, reading->texel);
        reading->lookup = choose_int(is_new, word >> 2, reading->lookup);
    }
}

/* The lanes that have a texture in the slot, whose texels are now in the reading. */
LANE_INLINE Mask read_slot(Reading *reading, TextureSlot slot)
{
    Mask has_texture = has_bits(reading->features, 1 << slot);
    if (any(has_texture)) {
        read_texels(reading, slot, has_texture);
    }
    return has_texture;
}

LANE_INLINE Float3 times_color(Reading *reading, TextureSlot slot, Float3 color)
{
    Mask has_texture = read_slot(reading, slot);
    return choose3(has_texture, mul(color, reading->texel.xyz), color);
}

LANE_INLINE Float times_number(Reading *reading, TextureSlot slot, Float number)
{
    Mask has_texture = read_slot(reading, slot);
    if (!any(has_texture)) {
        return number;
    }
    Mask is_odd = has_bits(reading->channel, 1);
    Float factor =
        choose(has_bits(reading->channel, 2), choose(is_odd, reading->texel.w, reading->texel.xyz.z),
               choose(is_odd, reading->texel.xyz.y, reading->texel.xyz.x));
    return choose(has_texture, clamp(number * factor, 0, 1), number);
}

/* 1 where the lane is no particle. */
static Float4 particle_tint(const Geometry *geometry, const Point *point, Float *glow)
{
    static const Vec4 WHITE = {1, 1, 1, 1};
    Rows tints;
    tints.is_shared = false;
    float glows[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const Body *body = &geometry->bodies.items[point->body[lane]];
        size_t particle = body_particle(body, (size_t)point->primitive[lane]);
        tints.of[lane] =
            (const float *)(body->swarm && body->swarm->tints ? &body->swarm->tints[particle] : &WHITE);
        glows[lane] = body->swarm && body->swarm->glows ? body->swarm->glows[particle] : 1;
    }
    *glow = load(glows);
    return load4(&tints, 0);
}

/* The base colour and the alpha that comes with it, but for a particle's tint. */
LANE_INLINE Float4 read_base(Reading *reading)
{
    const Point *point = reading->point;
    Mask has_texture = read_slot(reading, SLOT_BASE_COLOR);
    Float4 base = {choose3(has_texture, mul(reading->base_color, reading->texel.xyz), reading->base_color),
                   choose(has_texture, reading->texel.w, splat(1))};
    Mask is_colored = reading->active & has_bits(point->flags, BODY_COLORED);
    if (any(is_colored)) {
        Float4 corners[3];
        point_attribute(point, reading->shot->geometry, ATTRIBUTE_COLOR, is_colored, corners);
        Float3 color = blend3(point->barycentric, corners[0].xyz, corners[1].xyz, corners[2].xyz);
        Float alpha = blend(point->barycentric, corners[0].w, corners[1].w, corners[2].w);
        base = choose4(is_colored, (Float4){mul(base.xyz, color), base.w * alpha}, base);
    }
    return base;
}

LANE_INLINE Float3 unit_color(Float3 color)
{
    return (Float3){clamp(color.x, 0, 1), clamp(color.y, 0, 1), clamp(color.z, 0, 1)};
}

static void read_layers(Look *look, Reading *reading)
{
    Float4 layers = load4(&reading->finishes, offsetof(Finish, transmission));
    look->transmission = times_number(reading, SLOT_TRANSMISSION, layers.xyz.x);
    look->clearcoat = times_number(reading, SLOT_CLEARCOAT, layers.xyz.y);
    look->clearcoat_roughness = times_number(reading, SLOT_CLEARCOAT_ROUGHNESS, layers.xyz.z);
    Float3 sheen = load4(&reading->finishes, offsetof(Finish, sheen_color)).xyz;
    look->sheen_color = unit_color(times_color(reading, SLOT_SHEEN_COLOR, sheen));
    look->sheen_roughness = times_number(reading, SLOT_SHEEN_ROUGHNESS, layers.w);
}

void look_at_point(Look *look, const Shot *shot, const Point *point, Mask active)
{
    Reading reading;
    begin_reading(&reading, shot, point, active);
    look->features = reading.features;
    Float3 base = read_base(&reading).xyz;
    if (any(has_bits(point->flags, BODY_PARTICLE))) {
        Float glow;
        base = mul(base, particle_tint(shot->geometry, point, &glow).xyz);
    }
    look->base_color = unit_color(base);

    Float4 numbers = load4(&reading.finishes, offsetof(Finish, metallic));
    Float4 dielectric = load4(&reading.finishes, offsetof(Finish, reflectance));
    look->metallic = times_number(&reading, SLOT_METALLIC, numbers.xyz.x);
    look->roughness = times_number(&reading, SLOT_ROUGHNESS, numbers.xyz.y);
    look->specular = times_number(&reading, SLOT_SPECULAR, numbers.xyz.z);
    look->reflectance = unit_color(times_color(&reading, SLOT_SPECULAR_COLOR, dielectric.xyz));
    look->ior = dielectric.w;

    look->normal = point->smooth;
    Mask is_mapped = read_slot(&reading, SLOT_NORMAL) & mask_not(point->is_sphere);
    if (any(is_mapped)) {
        Float3 mapped = normal_from_map(shot->geometry, point, reading.texel.xyz, numbers.w, is_mapped);
        look->normal = choose3(is_mapped, mapped, point->smooth);
    }
    if (any(has_bits(look->features, FINISH_LAYERED))) {
        read_layers(look, &reading);
    }
}

Float alpha_at_point(const Shot *shot, const Point *point, Mask active)
{
    Reading reading;
    begin_reading(&reading, shot, point, active);
    Float alpha = read_base(&reading).w * load4(&reading.finishes, offsetof(Finish, sheen_color)).w;
    alpha = times_number(&reading, SLOT_ALPHA, alpha);
    Float cutoff = load4(&reading.finishes, offsetof(Finish, absorption)).w;
    alpha = choose(negative(cutoff), alpha, keep(less_or_equal(cutoff, alpha), splat(1)));
    if (any(has_bits(point->flags, BODY_PARTICLE))) {
        Float glow;
        alpha *= particle_tint(shot->geometry, point, &glow).w;
    }
    return clamp(alpha, 0, 1);
}

Float3 emission_at_point(const Shot *shot, const Point *point, Mask active)
{
    Reading reading;
    begin_reading(&reading, shot, point, active);
    Mask is_unlit = has_bits(reading.features, FINISH_UNLIT);
    Float3 emission =
        times_color(&reading, SLOT_EMISSION, load4(&reading.finishes, offsetof(Finish, emission)).xyz);
    if (any(is_unlit)) {
        emission = choose3(is_unlit, read_base(&reading).xyz, emission);
    }
    if (any(has_bits(point->flags, BODY_PARTICLE))) {
        Float glow;
        Float3 tint = particle_tint(shot->geometry, point, &glow).xyz;
        emission = mul(emission, scale(tint, glow));
    }
    return maximum3(emission, zero3());
}
