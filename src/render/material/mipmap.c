/* Decoding the scene's images and building their mipmaps. */
#include "render/material/mipmap.h"

#include <string.h>

#include "image/decode.h"
#include "image/srgb.h"

/* Linear light is encoded through a table with this many steps, finer than the darkest step of 8-bit sRGB. */
enum {
    LINEAR_STEPS = 8191
};

typedef struct {
    size_t index; /* of its mipmap */
    Image image;
    tw_error error;
} DecodeJob;

typedef struct {
    const Scene *scene;
    Mipmaps *mipmaps;
    ARRAY(DecodeJob) jobs;
    uint16_t linear_of[256];
    uint8_t encoded_of[LINEAR_STEPS + 1];
} MipmapBuild;

static int32_t level_size(int32_t size, int level)
{
    return size >> level > 0 ? size >> level : 1;
}

static bool list_jobs(MipmapBuild *work)
{
    const Parts *parts = &work->scene->parts;
    for (size_t i = 0; i < parts->materials.count; i++) {
        for (int slot = 0; slot < SLOT_COUNT; slot++) {
            int32_t used = parts->materials.items[i].textures[slot];
            if (used == NONE || parts->textures.items[used].type != TEXTURE_IMAGE ||
                parts->textures.items[used].image == NONE) {
                continue;
            }
            size_t index = mipmap_index(parts->textures.items[used].image, slot_is_color((TextureSlot)slot));
            if (work->mipmaps->items[index].level_count == 0 &&
                !ARRAY_PUSH(&work->jobs, (DecodeJob){.index = index})) {
                return false;
            }
            work->mipmaps->items[index].level_count = 1;
        }
    }
    return true;
}

static void decode_job(void *context, size_t index, int worker)
{
    (void)worker;
    const MipmapBuild *work = context;
    DecodeJob *job = &work->jobs.items[index];
    const ImageFile *file = &work->scene->images.items[job->index / 2];
    (void)image_decode(file->name, file->data, file->size, &job->image, &job->error);
}

/* Gives each level its place, and returns false if the words would outgrow a 32-bit index. */
static bool lay_out(Mipmap *mipmap, const Image *image, size_t *word_count)
{
    *mipmap =
        (Mipmap){.width = image->width, .height = image->height, .is_float = image->type == PIXEL_FLOAT};
    size_t texels = 0;
    while (texels != 1 && mipmap->level_count < MOST_MIP_LEVELS && *word_count < INT32_MAX) {
        int level = mipmap->level_count++;
        texels = (size_t)level_size(image->width, level) * (size_t)level_size(image->height, level);
        mipmap->starts[level] = (int32_t)*word_count;
        *word_count += texels * (mipmap->is_float ? 4 : 1);
    }
    return *word_count < INT32_MAX;
}

static void copy_floats(Mipmap *mipmap, const Image *image, Vec4 *texels)
{
    const float BRIGHTEST = 1e15f;
    const float *pixel = image->pixels;
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++, pixel += image->channels) {
        texels[i] = (Vec4){clamp_float(pixel[0], 0, BRIGHTEST), clamp_float(pixel[1], 0, BRIGHTEST),
                           clamp_float(pixel[2], 0, BRIGHTEST),
                           image->channels == 4 ? clamp_float(pixel[3], 0, 1) : 1};
        mipmap->has_alpha |= texels[i].w < 1;
    }
}

/* A texel has red in its low byte. Images are padded, so the last of three channels may be read as four. */
static void copy_bytes(Mipmap *mipmap, const Image *image, uint32_t *texels)
{
    const uint32_t OPAQUE = 0xff000000;
    const uint8_t *narrow = image->pixels;
    const uint16_t *wide = image->pixels;
    size_t channels = (size_t)image->channels;
    size_t count = (size_t)image->width * (size_t)image->height;
    bool is_wide = image->type == PIXEL_U16;
    uint32_t missing = channels == 3 ? OPAQUE : 0;
    uint32_t common = OPAQUE;
    for (size_t i = 0; i < count; i++) {
        uint32_t texel = 0;
        if (is_wide) {
            for (size_t channel = 0; channel < channels; channel++) {
                texel |= (wide[i * channels + channel] + 128u) / 257 << 8 * channel;
            }
        } else {
            memcpy(&texel, &narrow[i * channels], sizeof texel);
        }
        texels[i] = texel | missing;
        common &= texel | missing;
    }
    mipmap->has_alpha = common != OPAQUE;
}

static void average_floats(const float *texel, size_t right, size_t down, float *mean)
{
    for (size_t i = 0; i < 4; i++) {
        mean[i] = (texel[i] + texel[i + right] + texel[i + down] + texel[i + down + right]) / 4;
    }
}

/* Two channels at a time, each with a spare byte for its sum. */
static uint32_t average_numbers(const uint32_t four[4])
{
    const uint32_t EVEN = 0x00ff00ff;
    const uint32_t HALVES = 0x00020002;
    uint32_t even = (four[0] & EVEN) + (four[1] & EVEN) + (four[2] & EVEN) + (four[3] & EVEN);
    uint32_t odd =
        (four[0] >> 8 & EVEN) + (four[1] >> 8 & EVEN) + (four[2] >> 8 & EVEN) + (four[3] >> 8 & EVEN);
    return ((even + HALVES) >> 2 & EVEN) | ((odd + HALVES) >> 2 & EVEN) << 8;
}

static uint32_t average_colors(const MipmapBuild *work, const uint32_t four[4])
{
    if (four[0] == four[1] && four[1] == four[2] && four[2] == four[3]) {
        return four[0];
    }
    const uint16_t *linear = work->linear_of;
    uint32_t mean = average_numbers(four) & 0xff000000;
    for (int shift = 0; shift < 24; shift += 8) {
        int total = linear[four[0] >> shift & 255] + linear[four[1] >> shift & 255] +
                    linear[four[2] >> shift & 255] + linear[four[3] >> shift & 255];
        mean |= (uint32_t)work->encoded_of[(total + 2) / 4] << shift;
    }
    return mean;
}

/* Each texel is the mean of the two by two nearest to it in the level before. */
static void shrink(const MipmapBuild *work, const Mipmap *mipmap, bool is_color, int level)
{
    size_t words = mipmap->is_float ? 4 : 1;
    size_t wide = (size_t)level_size(mipmap->width, level - 1);
    size_t high = (size_t)level_size(mipmap->height, level - 1);
    size_t width = (size_t)level_size(mipmap->width, level);
    size_t height = (size_t)level_size(mipmap->height, level);
    const uint32_t *source = work->mipmaps->words + mipmap->starts[level - 1];
    uint32_t *target = work->mipmaps->words + mipmap->starts[level];
    size_t right = wide > 1 ? words : 0;
    size_t down = high > 1 ? wide * words : 0;
    for (size_t y = 0; y < height; y++) {
        const uint32_t *row = source + (2 * y + (high % 2 && 2 * y >= height)) * wide * words;
        for (size_t x = 0; x < width; x++, target += words) {
            const uint32_t *at = row + (2 * x + (wide % 2 && 2 * x >= width)) * words;
            if (mipmap->is_float) {
                average_floats((const float *)at, right, down, (float *)target);
            } else {
                const uint32_t four[4] = {at[0], at[right], at[down], at[down + right]};
                *target = is_color ? average_colors(work, four) : average_numbers(four);
            }
        }
    }
}

static void fill_job(void *context, size_t index, int worker)
{
    (void)worker;
    const MipmapBuild *work = context;
    DecodeJob *job = &work->jobs.items[index];
    Mipmap *mipmap = &work->mipmaps->items[job->index];
    void *texels = work->mipmaps->words + mipmap->starts[0];
    if (mipmap->is_float) {
        copy_floats(mipmap, &job->image, texels);
    } else {
        copy_bytes(mipmap, &job->image, texels);
    }
    image_free(&job->image);
    for (int level = 1; level < mipmap->level_count; level++) {
        shrink(work, mipmap, job->index % 2, level);
    }
    const uint8_t *last = (const uint8_t *)(work->mipmaps->words + mipmap->starts[mipmap->level_count - 1]);
    if (mipmap->is_float) {
        memcpy(&mipmap->mean, last, sizeof mipmap->mean);
    } else {
        Vec3 steps = {work->linear_of[last[0]], work->linear_of[last[1]], work->linear_of[last[2]]};
        mipmap->mean = vec3_scale(steps, 1.0f / LINEAR_STEPS);
    }
}

static void fill_curves(MipmapBuild *work)
{
    int step = 0;
    for (int code = 0; code < 256; code++) {
        work->linear_of[code] = (uint16_t)roundf(srgb_to_linear((float)code / 255) * LINEAR_STEPS);
        float end = code == 255 ? 2 : srgb_to_linear(((float)code + 0.5f) / 255);
        while (step <= LINEAR_STEPS && (float)step < end * LINEAR_STEPS) {
            work->encoded_of[step++] = (uint8_t)code;
        }
    }
}

static bool run_jobs(MipmapBuild *work, Pool *pool, tw_error *error)
{
    pool_for(pool, work->jobs.count, decode_job, work);
    size_t word_count = 4; /* so that lanes with no image have something to read */
    for (size_t i = 0; i < work->jobs.count; i++) {
        const DecodeJob *job = &work->jobs.items[i];
        if (job->error.status != TW_OK) {
            *error = job->error;
            return false;
        }
        if (!lay_out(&work->mipmaps->items[job->index], &job->image, &word_count)) {
            return fail_in(error, work->scene->path, "the textures need more than 8 GB; make some smaller");
        }
    }
    work->mipmaps->words = memory_new_aligned(word_count, sizeof(uint32_t));
    if (!work->mipmaps->words) {
        return fail_memory(error);
    }
    if (work->jobs.count > 0) {
        fill_curves(work);
    }
    pool_for(pool, work->jobs.count, fill_job, work);
    return true;
}

bool mipmaps_create(Mipmaps *mipmaps, const Scene *scene, Pool *pool, tw_error *error)
{
    *mipmaps = (Mipmaps){.items = NEW(Mipmap, 2 * scene->images.count + 1)};
    MipmapBuild work = {.scene = scene, .mipmaps = mipmaps};
    bool ok = mipmaps->items && list_jobs(&work) ? run_jobs(&work, pool, error) : fail_memory(error);
    for (size_t i = 0; i < work.jobs.count; i++) {
        image_free(&work.jobs.items[i].image);
    }
    free(work.jobs.items);
    return ok;
}

void mipmaps_free(Mipmaps *mipmaps)
{
    free(mipmaps->words);
    free(mipmaps->items);
    *mipmaps = (Mipmaps){0};
}
