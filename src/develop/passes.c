/* The passes of an EXR picture: which the settings ask for, their channels, and their values. */
#include "develop/passes.h"

#include <stdio.h>
#include <string.h>

#include "develop/denoised_light.h"

/* In the order in which passes_copy() writes them. Each letter is a channel of the layer. */
static const struct {
    const char *layer;
    const char *letters;
    unsigned pass;
    bool needs_float;
} LAYERS[] = {
    {"", "Z", PASS_DEPTH, true},
    {"normal.", "XYZ", PASS_NORMAL, false},
    {"albedo.", "RGB", PASS_ALBEDO, false},
    {"motion.", "XY", PASS_MOTION, false},
    {"object.id", "", PASS_OBJECT, true},
    {"position.", "XYZ", PASS_POSITION, true},
    {"uv.", "UV", PASS_UV, true},
    {"diffuse_direct.", "RGB", PASS_LIGHT, false},
    {"diffuse_indirect.", "RGB", PASS_LIGHT, false},
    {"glossy_direct.", "RGB", PASS_LIGHT, false},
    {"glossy_indirect.", "RGB", PASS_LIGHT, false},
    {"transmission_direct.", "RGB", PASS_LIGHT, false},
    {"transmission_indirect.", "RGB", PASS_LIGHT, false},
    {"volume_direct.", "RGB", PASS_LIGHT, false},
    {"volume_indirect.", "RGB", PASS_LIGHT, false},
    {"emission.", "RGB", PASS_LIGHT, false},
    {"world.", "RGB", PASS_LIGHT, false},
};

unsigned passes_wanted(const OutputPasses *passes)
{
    unsigned mattes = (passes->crypto_object ? matte_pass(MATTE_OBJECT) : 0U) |
                      (passes->crypto_material ? matte_pass(MATTE_MATERIAL) : 0U) |
                      (passes->crypto_asset ? matte_pass(MATTE_ASSET) : 0U);
    unsigned layers = mattes ? ((unsigned)passes->crypto_levels + 1) / 2 : 0;
    return (passes->depth ? PASS_DEPTH : 0U) | (passes->normal ? PASS_NORMAL : 0U) |
           (passes->albedo ? PASS_ALBEDO : 0U) | (passes->motion ? PASS_MOTION : 0U) |
           (passes->object ? PASS_OBJECT : 0U) | (passes->position ? PASS_POSITION : 0U) |
           (passes->uv ? PASS_UV : 0U) | (passes->light ? PASS_LIGHT : 0U) | mattes |
           layers * PASS_MATTE_LAYER;
}

bool passes_are_valid(unsigned long passes)
{
    unsigned long known = PASS_MATTES;
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++) {
        known |= LAYERS[i].pass;
    }
    return passes / PASS_MATTE_LAYER <= MATTE_MOST_LEVELS / 2 && !(passes % PASS_MATTE_LAYER & ~known);
}

const char *passes_matte_name(MatteKind kind)
{
    static const char *const NAMES[MATTE_KINDS] = {"CryptoObject", "CryptoMaterial", "CryptoAsset"};
    return NAMES[kind];
}

/* A layer with no letters is one channel. */
static void add_layer(PictureChannels *channels, const char *layer, const char *letters, bool is_half)
{
    for (size_t i = 0; i == 0 || i < strlen(letters); i++) {
        char *name = channels->names[channels->count];
        snprintf(name, CHANNEL_NAME_SIZE, "%.30s%.1s", layer, letters + i);
        channels->items[channels->count++] = (ExrChannel){name, is_half};
    }
}

void passes_list_channels(unsigned passes, bool has_alpha, bool is_half, PictureChannels *channels)
{
    channels->count = 0;
    add_layer(channels, "", has_alpha ? "RGBA" : "RGB", is_half);
    for (size_t i = 0; i < COUNT_OF(LAYERS); i++) {
        if (passes & LAYERS[i].pass) {
            add_layer(channels, LAYERS[i].layer, LAYERS[i].letters, is_half && !LAYERS[i].needs_float);
        }
    }
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        for (int layer = 0; passes & matte_pass(kind) && layer < matte_levels(passes) / 2; layer++) {
            char name[CHANNEL_NAME_SIZE];
            snprintf(name, sizeof name, "%s%02d.", passes_matte_name(kind), layer);
            add_layer(channels, name, "rgba", false);
        }
    }
}

static float *append(float *to, const void *values, size_t size)
{
    memcpy(to, values, size);
    return to + size / sizeof *to;
}

static float *append_light(const PassSource *source, ptrdiff_t index, float *to)
{
    PixelLight light = source->film->light[index];
    if (source->denoised) {
        Vec4 color = source->denoised[index];
        light = denoised_light(source->film, vec3(color.x, color.y, color.z), index);
    }
    for (int pass = 0; pass < LIGHT_PASS_COUNT; pass++) {
        light.of[pass] = vec3_scale(light.of[pass], source->gain);
    }
    return append(to, &light, sizeof light);
}

void passes_copy(const PassSource *source, ptrdiff_t index, float *to)
{
    const Film *film = source->film;
    unsigned passes = source->passes;
    if (passes & PASS_DEPTH) {
        *to++ = index == NONE ? INFINITY : film->depth[index];
    }
    if (index == NONE) {
        return;
    }
    to = passes & PASS_NORMAL ? append(to, &film->normal[index], sizeof(Vec3)) : to;
    to = passes & PASS_ALBEDO ? append(to, &film->albedo[index], sizeof(Vec3)) : to;
    to = passes & PASS_MOTION ? append(to, &film->motion[index], sizeof(Vec2)) : to;
    if (passes & PASS_OBJECT) {
        /* Objects count from 1 in the order of their nodes, so that all of an asset has one id. */
        int32_t node = film->object[index];
        *to++ = node == NONE ? 0 : (float)(source->parts->nodes.items[node].object + 1);
    }
    to = passes & PASS_POSITION ? append(to, &film->position[index], sizeof(Vec3)) : to;
    to = passes & PASS_UV ? append(to, &film->uv[index], sizeof(Vec2)) : to;
    to = passes & PASS_LIGHT ? append_light(source, index, to) : to;
    ptrdiff_t levels = matte_levels(passes);
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        if (passes & matte_pass(kind)) {
            to = append(to, &film->mattes[kind][index * levels], (size_t)levels * sizeof(MatteLevel));
        }
    }
}
