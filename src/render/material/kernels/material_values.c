/* A material at a point. */
#include "render/material/kernels/material_values.h"

#include "render/material/kernels/texture.h"

/* Reads the slots of the lanes' materials, and remembers the latest texels, which the next slot
 * often shares. */
typedef struct {
    const RenderFrame *frame;
    const SurfacePoint *point;
    Mask active;
    Rows materials;
    Float3 base_color;
    Int features;
    Int lookup;
    Int channel;
    Float4 texel;
} SlotReader;

LANE_INLINE void begin_reading(SlotReader *reader, const RenderFrame *frame, const SurfacePoint *point,
                               const PackedMaterial *own, Mask active)
{
    reader->frame = frame;
    reader->point = point;
    reader->active = active;
    if (own) {
        rows_point(&reader->materials, own, sizeof(PackedMaterial), lane_index(), false);
    } else {
        rows_of_few(&reader->materials, frame->material_table.materials, sizeof(PackedMaterial),
                    point->material);
    }
    Float4 first = load4(&reader->materials, offsetof(PackedMaterial, base_color));
    reader->base_color = first.xyz;
    reader->features = choose_int(active, (Int)first.w, splat_int(0));
    reader->lookup = reader->channel = splat_int(NONE);
    reader->texel = (Float4){0};
}

static void read_texels(SlotReader *reader, TextureSlot slot, Mask has_texture)
{
    Int word =
        (Int)load4(&reader->materials, offsetof(PackedMaterial, lookups) + (size_t)slot * sizeof(int32_t))
            .xyz.x;
    Mask is_new = has_texture & mask_not(equal_int(word >> 2, reader->lookup));
    reader->channel = word & 3;
    if (any(is_new)) {
        const RenderFrame *frame = reader->frame;
        Float4 texel =
            texture_read(&frame->material_table, frame->geometry, reader->point, word >> 2, is_new);
        reader->texel = choose4(is_new, texel, reader->texel);
        reader->lookup = choose_int(is_new, word >> 2, reader->lookup);
    }
}

/* The lanes that have a texture in the slot, whose texels are now in the reader. */
LANE_INLINE Mask read_slot(SlotReader *reader, TextureSlot slot)
{
    Mask has_texture = has_bits(reader->features, 1 << slot);
    if (any(has_texture)) {
        read_texels(reader, slot, has_texture);
    }
    return has_texture;
}

LANE_INLINE Float3 times_color(SlotReader *reader, TextureSlot slot, Float3 color)
{
    Mask has_texture = read_slot(reader, slot);
    return choose3(has_texture, mul(color, reader->texel.xyz), color);
}

LANE_INLINE Float times_number(SlotReader *reader, TextureSlot slot, Float number)
{
    Mask has_texture = read_slot(reader, slot);
    if (!any(has_texture)) {
        return number;
    }
    Mask is_odd = has_bits(reader->channel, 1);
    Float factor = choose(has_bits(reader->channel, 2), choose(is_odd, reader->texel.w, reader->texel.xyz.z),
                          choose(is_odd, reader->texel.xyz.y, reader->texel.xyz.x));
    return choose(has_texture, clamp(number * factor, 0, 1), number);
}

/* 1 where the lane is no particle. */
static Float4 particle_tint(const Geometry *geometry, const SurfacePoint *point, Float *glow)
{
    static const Vec4 WHITE = {1, 1, 1, 1};
    Rows tints;
    tints.is_shared = false;
    float glows[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const RenderObject *object = &geometry->objects.items[point->object[lane]];
        size_t particle = render_object_particle(object, (size_t)point->primitive[lane]);
        tints.of[lane] = (const float *)(object->point_cloud && object->point_cloud->tints
                                             ? &object->point_cloud->tints[particle]
                                             : &WHITE);
        glows[lane] =
            object->point_cloud && object->point_cloud->glows ? object->point_cloud->glows[particle] : 1;
    }
    *glow = load(glows);
    return load4(&tints, 0);
}

/* The base colour and the alpha that comes with it, but for a particle's tint. */
LANE_INLINE Float4 read_base(SlotReader *reader)
{
    const SurfacePoint *point = reader->point;
    Mask has_texture = read_slot(reader, SLOT_BASE_COLOR);
    Float4 base = {choose3(has_texture, mul(reader->base_color, reader->texel.xyz), reader->base_color),
                   choose(has_texture, reader->texel.w, splat(1))};
    Mask is_colored = reader->active & has_bits(point->flags, OBJECT_COLORED);
    if (any(is_colored)) {
        Float4 corners[3];
        surface_point_attribute(point, reader->frame->geometry, ATTRIBUTE_COLOR, is_colored, corners);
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

static void read_layers(MaterialValues *values, SlotReader *reader)
{
    Float4 layers = load4(&reader->materials, offsetof(PackedMaterial, transmission));
    values->transmission = times_number(reader, SLOT_TRANSMISSION, layers.xyz.x);
    values->clearcoat = times_number(reader, SLOT_CLEARCOAT, layers.xyz.y);
    values->clearcoat_roughness = times_number(reader, SLOT_CLEARCOAT_ROUGHNESS, layers.xyz.z);
    Float3 sheen = load4(&reader->materials, offsetof(PackedMaterial, sheen_color)).xyz;
    values->sheen_color = unit_color(times_color(reader, SLOT_SHEEN_COLOR, sheen));
    values->sheen_roughness = times_number(reader, SLOT_SHEEN_ROUGHNESS, layers.w);
}

/* As in KHR_materials_anisotropy. Without UVs the tangent runs round the vertical, as u does on a sphere. */
static void read_anisotropy(MaterialValues *values, SlotReader *reader, Mask active)
{
    const SurfacePoint *point = reader->point;
    Float3 given = load4(&reader->materials, offsetof(PackedMaterial, anisotropy)).xyz;
    Float2 turn = {given.y, given.z};
    Mask is_mapped = read_slot(reader, SLOT_ANISOTROPY);
    Float3 texel = choose3(is_mapped, reader->texel.xyz, splat3(vec3(1, 0.5f, 1)));
    Float2 own = {2 * texel.x - 1, 2 * texel.y - 1};
    values->anisotropy = clamp(given.x * texel.z, 0, 1);

    Axes axes = tangent_axes(reader->frame->geometry, point, active & mask_not(point->is_sphere));
    Mask has_uvs = positive(squared_length(axes.x)) & mask_not(point->is_sphere);
    Float3 level = normalize(cross(splat3(vec3(0, 1, 0)), axes.z));
    values->rougher_direction =
        add_scaled(scale(choose3(has_uvs, axes.x, level), turn.x * own.x - turn.y * own.y),
                   choose3(has_uvs, axes.y, cross(axes.z, level)), turn.y * own.x + turn.x * own.y);
}

void material_at_point(MaterialValues *values, const RenderFrame *frame, const SurfacePoint *point,
                       const PackedMaterial *own, Mask active)
{
    SlotReader reader;
    begin_reading(&reader, frame, point, own, active);
    values->features = reader.features;
    Float3 base = read_base(&reader).xyz;
    if (any(has_bits(point->flags, OBJECT_PARTICLE))) {
        Float glow;
        base = mul(base, particle_tint(frame->geometry, point, &glow).xyz);
    }
    values->base_color = unit_color(base);

    Float4 numbers = load4(&reader.materials, offsetof(PackedMaterial, metallic));
    Float4 dielectric = load4(&reader.materials, offsetof(PackedMaterial, reflectance));
    values->metallic = times_number(&reader, SLOT_METALLIC, numbers.xyz.x);
    values->roughness = times_number(&reader, SLOT_ROUGHNESS, numbers.xyz.y);
    values->specular = times_number(&reader, SLOT_SPECULAR, numbers.xyz.z);
    values->reflectance = unit_color(times_color(&reader, SLOT_SPECULAR_COLOR, dielectric.xyz));
    values->ior = dielectric.w;

    values->normal = point->smooth;
    Mask is_mapped =
        read_slot(&reader, SLOT_NORMAL) & mask_not(has_bits(point->flags, OBJECT_SPHERES | OBJECT_CURVES));
    if (any(is_mapped)) {
        Float3 mapped = normal_from_map(frame->geometry, point, reader.texel.xyz, numbers.w, is_mapped);
        values->normal = choose3(is_mapped, mapped, point->smooth);
    }
    if (any(has_bits(values->features, MATERIAL_LAYERED))) {
        read_layers(values, &reader);
    }
    Mask is_anisotropic = has_bits(values->features, MATERIAL_ANISOTROPIC);
    if (any(is_anisotropic)) {
        read_anisotropy(values, &reader, is_anisotropic);
    }
}

Float alpha_at_point(const RenderFrame *frame, const SurfacePoint *point, const PackedMaterial *own,
                     Mask active)
{
    SlotReader reader;
    begin_reading(&reader, frame, point, own, active);
    Float alpha = read_base(&reader).w * load4(&reader.materials, offsetof(PackedMaterial, sheen_color)).w;
    alpha = times_number(&reader, SLOT_ALPHA, alpha);
    Float cutoff = load4(&reader.materials, offsetof(PackedMaterial, absorption)).w;
    alpha = choose(negative(cutoff), alpha, keep(less_or_equal(cutoff, alpha), splat(1)));
    if (any(has_bits(point->flags, OBJECT_PARTICLE))) {
        Float glow;
        alpha *= particle_tint(frame->geometry, point, &glow).w;
    }
    return clamp(alpha, 0, 1);
}

Float3 emission_at_point(const RenderFrame *frame, const SurfacePoint *point, const PackedMaterial *own,
                         Mask active)
{
    SlotReader reader;
    begin_reading(&reader, frame, point, own, active);
    Mask is_unlit = has_bits(reader.features, MATERIAL_UNLIT);
    Float3 emission =
        times_color(&reader, SLOT_EMISSION, load4(&reader.materials, offsetof(PackedMaterial, emission)).xyz);
    if (any(is_unlit)) {
        emission = choose3(is_unlit, read_base(&reader).xyz, emission);
    }
    if (any(has_bits(point->flags, OBJECT_PARTICLE))) {
        Float glow;
        Float3 tint = particle_tint(frame->geometry, point, &glow).xyz;
        emission = mul(emission, scale(tint, glow));
    }
    return own ? emission : maximum3(emission, zero3());
}
