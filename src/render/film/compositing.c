/* The passes for compositing that are gathered sample by sample. */
#include "render/film/compositing.h"

#include <string.h>

bool matte_ids_make(MatteIds *ids, const Parts *parts, unsigned passes, Arena *arena)
{
    *ids = (MatteIds){0};
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        if (!(passes & matte_pass(kind))) {
            continue;
        }
        size_t count = cryptomatte_name_count(parts, kind);
        uint32_t *made = ARENA_NEW(arena, uint32_t, count);
        if (!made) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            made[i] = cryptomatte_id(cryptomatte_name(parts, kind, i));
        }
        ids->of[kind] = made;
    }
    return true;
}

bool compositing_attach(Batch *batch, unsigned passes, MatteIds ids)
{
    if (!(passes & PASS_COMPOSITING)) {
        return true;
    }
    Compositing *compositing = batch->compositing ? batch->compositing : NEW(Compositing, 1);
    if (compositing) {
        compositing->ids = ids;
        memset(compositing->pixels, 0, sizeof compositing->pixels);
    }
    batch->compositing = compositing;
    return compositing != NULL;
}

void compositing_begin_batch(Compositing *compositing, int samples)
{
    memset(compositing->samples, 0, (size_t)samples * sizeof(CompositingSample));
}

void compositing_note_hit(Compositing *compositing, int32_t sample, int32_t node, int32_t material)
{
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        const uint32_t *ids = compositing->ids.of[kind];
        compositing->samples[sample].ids[kind] = ids ? ids[kind == MATTE_MATERIAL ? material : node] : 0;
    }
}

void compositing_add_scattered(CompositingSample *sample, Vec3 light, const LobeShares *shares,
                               bool is_direct)
{
    Vec3 noted = {0};
    for (ScatteringKind kind = 0; kind < SURFACE_SCATTERING_KINDS; kind++) {
        Vec3 *pass = &sample->light[light_pass_of(kind, is_direct)];
        *pass = vec3_add(*pass, vec3_mul(light, shares->of[kind]));
        noted = vec3_add(noted, shares->of[kind]);
    }
    Vec3 *volume = &sample->light[light_pass_of(SCATTERING_VOLUME, is_direct)];
    *volume = vec3_add(*volume,
                       vec3(noted.x > 0 ? 0 : light.x, noted.y > 0 ? 0 : light.y, noted.z > 0 ? 0 : light.z));
}

static void add_light(CompositingPixel *pixel, const CompositingSample *sample)
{
    for (int pass = 0; pass < LIGHT_PASS_COUNT; pass++) {
        pixel->light[pass][0] += sample->light[pass].x;
        pixel->light[pass][1] += sample->light[pass].y;
        pixel->light[pass][2] += sample->light[pass].z;
    }
}

/* The light that falls on a shadow catcher only dims its backdrop. */
void compositing_add_samples(const RenderFrame *frame, const Batch *batch, int pixel, int first, int count)
{
    CompositingPixel *sum = &batch->compositing->pixels[pixel];
    bool takes_light = frame->passes & PASS_LIGHT && !frame->is_guide;
    bool has_catcher = frame->geometry->flags & OBJECT_CATCHER;
    sum->camera_rays += count;
    for (int i = first; i < first + count; i++) {
        const CompositingSample *sample = &batch->compositing->samples[i];
        if (takes_light && !(has_catcher && batch->caught[i] > 0)) {
            add_light(sum, sample);
        }
        for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
            if (sample->ids[kind] != 0) {
                matte_tally_add(&sum->tallies[kind], sample->ids[kind]);
            }
        }
    }
}

/* Where a negative lamp takes more than there is, the picture is black, and so are its parts. */
static void write_light(const CompositingPixel *sum, int samples, Vec3 backdrop, PixelLight *light)
{
    double shares[3];
    for (int color = 0; color < 3; color++) {
        double total = 0;
        for (int pass = 0; pass < LIGHT_PASS_COUNT; pass++) {
            total += sum->light[pass][color];
        }
        shares[color] = total < 0 ? 0 : 1.0 / samples;
    }
    for (int pass = 0; pass < LIGHT_PASS_COUNT; pass++) {
        const double *total = sum->light[pass];
        light->of[pass] =
            vec3((float)(total[0] * shares[0]), (float)(total[1] * shares[1]), (float)(total[2] * shares[2]));
    }
    light->of[LIGHT_PASS_WORLD] = vec3_add(light->of[LIGHT_PASS_WORLD], backdrop);
}

void compositing_write(const Compositing *compositing, int pixel, int samples, Vec3 backdrop, Film *film,
                       size_t at)
{
    const CompositingPixel *sum = &compositing->pixels[pixel];
    if (film->light) {
        write_light(sum, samples, backdrop, &film->light[at]);
    }
    int levels = matte_levels(film->passes);
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        if (film->mattes[kind]) {
            matte_tally_rank(&sum->tallies[kind], sum->camera_rays, levels,
                             &film->mattes[kind][at * (size_t)levels]);
        }
    }
}
