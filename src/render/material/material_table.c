/* Packing one frame's materials and textures. */
#include "render/material/material_table.h"

#include "math/elementary.h"

static int32_t wrap_flags(TextureWrap wrap, TextureLookupFlag clamp, TextureLookupFlag mirror)
{
    return (int32_t)(wrap == WRAP_CLAMP ? clamp : wrap == WRAP_MIRROR ? mirror : 0);
}

static int32_t coordinate_flags(const Texture *texture)
{
    if (texture->coordinates == COORDINATES_UV) {
        return texture->uv_set > 0 ? LOOKUP_SECOND_UV : 0;
    }
    return texture->coordinates == COORDINATES_OBJECT ? LOOKUP_OBJECT : LOOKUP_WORLD;
}

static TextureLookup lookup_of(const Texture *texture, const Mipmaps *mipmaps, bool is_color)
{
    float cosine = texture->rotation == 0 ? 1 : (float)portable_cos(radians(texture->rotation));
    float sine = texture->rotation == 0 ? 0 : (float)portable_sin(radians(texture->rotation));
    TextureLookup lookup = {.u_row = {cosine * texture->scale.x, sine * texture->scale.y},
                            .v_row = {-sine * texture->scale.x, cosine * texture->scale.y},
                            .offset = {texture->offset.x, texture->offset.y},
                            .flags = coordinate_flags(texture),
                            .density = sqrtf(fabsf(texture->scale.x * texture->scale.y)),
                            .width = 1,
                            .height = 1,
                            .turn = {cosine, sine},
                            .texture = texture};
    if (texture->type != TEXTURE_IMAGE) {
        lookup.flags |= LOOKUP_PROCEDURAL;
        return lookup;
    }
    const Mipmap *mipmap =
        texture->image == NONE ? NULL : &mipmaps->items[mipmap_index(texture->image, is_color)];
    if (!mipmap || mipmap->level_count == 0) {
        return lookup;
    }
    lookup.flags |= mipmap->is_float ? LOOKUP_FLOAT : is_color ? LOOKUP_COLOR : 0;
    lookup.flags |= texture->nearest ? LOOKUP_NEAREST : 0;
    lookup.flags |= wrap_flags(texture->wrap_u, LOOKUP_CLAMP_U, LOOKUP_MIRROR_U);
    lookup.flags |= wrap_flags(texture->wrap_v, LOOKUP_CLAMP_V, LOOKUP_MIRROR_V);
    lookup.density *= sqrtf((float)mipmap->width * (float)mipmap->height);
    lookup.width = mipmap->width;
    lookup.height = mipmap->height;
    lookup.last_level = mipmap->level_count - 1;
    lookup.starts = (int32_t)(((const char *)mipmap->starts - (const char *)mipmaps->items) / 4);
    return lookup;
}

static bool is_same_pair(Vec2 a, Vec2 b)
{
    return a.x == b.x && a.y == b.y;
}

static bool reads_same_texels(const TextureLookup *a, const TextureLookup *b)
{
    return !(a->flags & LOOKUP_PROCEDURAL) && a->flags == b->flags && a->starts == b->starts &&
           is_same_pair(a->u_row, b->u_row) && is_same_pair(a->v_row, b->v_row) &&
           is_same_pair(a->offset, b->offset);
}

/* A slot that reads the same texels as the one before it, as roughness does after metallic in glTF, shares
 * its lookup, so that the kernel fetches them once. */
static void assign_lookups(PackedMaterial *packed, const Material *material, const Parts *parts,
                           const TextureLookup *lookups)
{
    int32_t previous = NONE;
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        int32_t used = material->textures[slot];
        const Texture *texture = used == NONE ? NULL : &parts->textures.items[used];
        if (!texture || (texture->type == TEXTURE_IMAGE && texture->image == NONE)) {
            continue;
        }
        int32_t index = 2 * used + slot_is_color((TextureSlot)slot);
        previous =
            previous != NONE && reads_same_texels(&lookups[previous], &lookups[index]) ? previous : index;
        packed->lookups[slot] = 4 * previous + (int32_t)texture->channel;
        packed->features |= 1 << slot;
    }
}

static int32_t slot_image(const Material *material, const Parts *parts, int slot)
{
    int32_t used = material->textures[slot];
    return used != NONE && parts->textures.items[used].type == TEXTURE_IMAGE
               ? parts->textures.items[used].image
               : NONE;
}

static bool takes_alpha_from(const Material *material, const Parts *parts, int32_t image)
{
    bool is_in_alpha_slot = slot_image(material, parts, SLOT_ALPHA) == image &&
                            parts->textures.items[material->textures[SLOT_ALPHA]].channel == CHANNEL_ALPHA;
    return material->alpha_mode != ALPHA_OPAQUE &&
           (slot_image(material, parts, SLOT_BASE_COLOR) == image || is_in_alpha_slot);
}

/* Float images are premultiplied. They are filtered so, and divided only afterwards, or edges would darken.
 */
static void mark_premultiplied(const MaterialTable *material_table, const Material *material,
                               const Parts *parts)
{
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        int32_t image = slot_is_color((TextureSlot)slot) ? slot_image(material, parts, slot) : NONE;
        const Mipmap *mipmap =
            image == NONE ? NULL : &material_table->mipmaps->items[mipmap_index(image, true)];
        if (mipmap && mipmap->is_float && mipmap->has_alpha && takes_alpha_from(material, parts, image)) {
            material_table->lookups[2 * material->textures[slot] + 1].flags |= LOOKUP_UNPREMULTIPLY;
        }
    }
}

/* NULL unless the slot holds an image. */
static const Mipmap *color_mipmap(const MaterialTable *material_table, const PackedMaterial *packed,
                                  TextureSlot slot)
{
    const Texture *texture =
        packed->features & 1 << slot ? material_table->lookups[packed->lookups[slot] / 4].texture : NULL;
    bool is_image = texture && texture->type == TEXTURE_IMAGE;
    return is_image ? &material_table->mipmaps->items[mipmap_index(texture->image, true)] : NULL;
}

static float mean_emission_of(const MaterialTable *material_table, const PackedMaterial *packed)
{
    const float DIMMEST_TEXTURE = 0.01f;
    const Mipmap *mipmap = color_mipmap(material_table, packed, SLOT_EMISSION);
    float share = mipmap ? max_float(vec3_largest(mipmap->mean), DIMMEST_TEXTURE) : 1;
    return share * (packed->emission.x + packed->emission.y + packed->emission.z) / 3;
}

static Vec3 absorption_of(const Material *material)
{
    const float DARKEST = 1e-6f;
    if (!(material->transmission > 0 && material->absorption_distance > 0) || material->thin_walled) {
        return vec3(0, 0, 0);
    }
    float halvings[3];
    for (int channel = 0; channel < 3; channel++) {
        float left = clamp_float(vec3_at(material->absorption_color, channel), DARKEST, 1);
        halvings[channel] = (float)(portable_log(left) / portable_log(0.5)) / material->absorption_distance;
    }
    return vec3(halvings[0], halvings[1], halvings[2]);
}

static Vec3 unit_color(Vec3 color)
{
    return vec3(clamp_float(color.x, 0, 1), clamp_float(color.y, 0, 1), clamp_float(color.z, 0, 1));
}

static PackedMaterial plain_material(const Material *material)
{
    /* At an index of exactly 1 the half vector of a refraction is undefined. */
    const float LEAST_IOR = 1.002f;
    float amplitude = (material->ior - 1) / (material->ior + 1);
    bool is_opaque = material->alpha_mode == ALPHA_OPAQUE;
    return (PackedMaterial){
        .base_color = material->unlit ? material->base_color : unit_color(material->base_color),
        .metallic = clamp_float(material->metallic, 0, 1),
        .roughness = clamp_float(material->roughness, 0, 1),
        .specular = clamp_float(material->specular, 0, 1),
        .normal_strength = material->normal_strength,
        .reflectance = unit_color(vec3_scale(material->specular_color, amplitude * amplitude)),
        .ior = max_float(material->ior, LEAST_IOR),
        .emission = vec3_max(vec3_scale(material->emission, material->emission_strength), vec3(0, 0, 0)),
        .transmission = clamp_float(material->transmission, 0, 1),
        .clearcoat = clamp_float(material->clearcoat, 0, 1),
        .clearcoat_roughness = clamp_float(material->clearcoat_roughness, 0, 1),
        .sheen_roughness = clamp_float(material->sheen_roughness, 0, 1),
        .sheen_color = unit_color(material->sheen_color),
        .alpha = is_opaque ? 1 : clamp_float(material->alpha, 0, 1),
        .absorption = absorption_of(material),
        .alpha_cutoff = is_opaque                            ? 0
                        : material->alpha_mode == ALPHA_MASK ? material->alpha_cutoff
                                                             : -1,
    };
}

static PackedMaterial pack_material(const MaterialTable *material_table, const Material *material,
                                    const Parts *parts)
{
    PackedMaterial packed = plain_material(material);
    mark_premultiplied(material_table, material, parts);
    assign_lookups(&packed, material, parts, material_table->lookups);
    const Mipmap *base = color_mipmap(material_table, &packed, SLOT_BASE_COLOR);
    bool has_alpha = packed.alpha < 1 || packed.features & 1 << SLOT_ALPHA || (base && base->has_alpha);
    bool has_layers = packed.transmission > 0 || packed.clearcoat > 0 || vec3_largest(packed.sheen_color) > 0;
    packed.mean_emission = material->unlit ? 0 : mean_emission_of(material_table, &packed);
    packed.features |= packed.mean_emission > 0 ? MATERIAL_EMITS : 0;
    packed.features |= has_alpha && packed.alpha_cutoff != 0 ? MATERIAL_TRANSPARENT : 0;
    packed.features |= has_layers ? MATERIAL_LAYERED : 0;
    if (material->anisotropy > 0) {
        double angle = radians(material->anisotropy_rotation);
        packed.anisotropy_turn = (Vec2){(float)portable_cos(angle), (float)portable_sin(angle)};
        packed.anisotropy = min_float(material->anisotropy, 1);
        packed.features |= MATERIAL_ANISOTROPIC;
    }
    packed.features |= material->subsurface > 0 ? MATERIAL_SUBSURFACE : 0;
    packed.features |= material->thin_walled ? MATERIAL_THIN : 0;
    packed.features |= material->unlit ? MATERIAL_UNLIT : 0;
    packed.features |= vec3_largest(packed.absorption) > 0 ? MATERIAL_ABSORBS : 0;
    return packed;
}

bool material_table_build(MaterialTable *material_table, const Parts *parts, const Mipmaps *mipmaps,
                          Arena *arena)
{
    *material_table = (MaterialTable){.mipmaps = mipmaps,
                                      .materials = ARENA_NEW(arena, PackedMaterial, parts->materials.count),
                                      .lookups = ARENA_NEW(arena, TextureLookup, 2 * parts->textures.count)};
    if (!material_table->materials || !material_table->lookups) {
        return false;
    }
    for (size_t i = 0; i < 2 * parts->textures.count; i++) {
        material_table->lookups[i] = lookup_of(&parts->textures.items[i / 2], mipmaps, i % 2);
    }
    for (size_t i = 0; i < parts->materials.count; i++) {
        material_table->materials[i] = pack_material(material_table, &parts->materials.items[i], parts);
        material_table->features |= material_table->materials[i].features;
    }
    return true;
}
