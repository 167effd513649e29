/* The scene's images as the shading kernels read them: decoded, with mipmaps, in one array. */
#ifndef RENDER_MATERIAL_MIPMAP_H
#define RENDER_MATERIAL_MIPMAP_H

#include "base/pool.h"
#include "scene/scene.h"

/* Enough to bring 32,768 texels down to one. */
enum {
    MOST_MIP_LEVELS = 16
};

/* Level n is max(1, width >> n) by max(1, height >> n). A texel is one word of RGBA bytes, or four floats. */
typedef struct {
    int32_t width;
    int32_t height;
    int32_t level_count; /* 0 if no material uses the image in this way */
    bool is_float;
    bool has_alpha;                  /* some texel is not opaque */
    Vec3 mean;                       /* linear */
    int32_t starts[MOST_MIP_LEVELS]; /* into Mipmaps.words */
} Mipmap;

typedef struct {
    uint32_t *words;
    Mipmap *items; /* see mipmap_index() */
} Mipmaps;

/* Colours are averaged in linear light and plain numbers as they are, so an image may have two mipmaps. */
static inline size_t mipmap_index(int32_t image, bool is_color)
{
    return 2 * (size_t)image + is_color;
}

static inline bool slot_is_color(TextureSlot slot)
{
    return slot == SLOT_BASE_COLOR || slot == SLOT_EMISSION || slot == SLOT_SPECULAR_COLOR ||
           slot == SLOT_SHEEN_COLOR;
}

/* Decodes the images that the scene's materials use, in parallel. Free them after a failure too. */
bool mipmaps_create(Mipmaps *mipmaps, const Scene *scene, Pool *pool, tw_error *error);
void mipmaps_free(Mipmaps *mipmaps);

#endif
