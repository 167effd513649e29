/* Preparing one frame for the kernels. */
#include "render/shot.h"

#include <string.h>

#include "math/random.h"

static void aim(Shot *shot)
{
    const Snapshot *snapshot = shot->snapshot;
    int32_t camera = shot->settings->camera;
    shot->view_count = 1;
    for (int moment = 0; moment < snapshot->moment_count; moment++) {
        shot->views[moment] = view_of(snapshot->moments[moment], camera);
        if (!hash_equal(hash_bytes(&shot->views[moment], sizeof(View)),
                        hash_bytes(&shot->views[0], sizeof(View)))) {
            shot->view_count = snapshot->moment_count;
        }
    }
    if (snapshot->next) {
        shot->next_view = view_of(snapshot->next, camera);
    }
}

/* Samples already average over a pixel, so a texture is blurred only over the gaps between them. */
static void set_texture_blur(Shot *shot, int samples)
{
    const float LEAST_BLUR = 0.125f;
    const View *view = &shot->views[shot->view_count / 2];
    float pixels = clamp_float(2 / sqrtf((float)samples), LEAST_BLUR, 1);
    float height = view->type == CAMERA_EQUIRECTANGULAR ? PI_F : 2 * view->half_size.y;
    *(view->type == CAMERA_ORTHOGRAPHIC ? &shot->blur_width : &shot->blur_angle) =
        pixels * height / view->resolution.y;
}

static uint64_t key_of(int32_t seed, double frame)
{
    uint64_t frame_bits = 0;
    if (frame != 0) {
        memcpy(&frame_bits, &frame, sizeof frame_bits);
    }
    return random_key(random_key(0, (uint32_t)seed), frame_bits);
}

bool shot_prepare(Shot *shot, Kit *kit, const Snapshot *snapshot, unsigned passes, Arena *arena,
                  tw_error *error)
{
    const Parts *parts = &snapshot->pose->parts;
    if (parts->settings.render.camera == NONE) {
        return fail_in(error, snapshot->pose->scene->path, "the scene has no camera");
    }
    *shot = (Shot){.snapshot = snapshot,
                   .settings = &parts->settings.render,
                   .tables = &kit->tables,
                   .geometry = &kit->geometry,
                   .sky = sky_of(&parts->settings.world, &kit->sky_map),
                   .isa = kit->isa,
                   .passes = passes,
                   .key = key_of(parts->settings.render.seed, snapshot->frame)};
    aim(shot);
    set_texture_blur(shot, shot->settings->samples);
    if (!palette_build(&shot->palette, parts, &kit->mipmaps, arena)) {
        return fail_memory(error);
    }
    if (!geometry_update(&kit->geometry, snapshot, &shot->palette, arena, kit->pool, error)) {
        return false;
    }
    return lights_build(&shot->lights, snapshot, &kit->geometry, &shot->palette, arena) || fail_memory(error);
}

Shot shot_for_guides(const Shot *shot, int samples)
{
    Shot guides = *shot;
    guides.is_guide = true;
    guides.key = random_key(shot->key, UINT64_MAX);
    set_texture_blur(&guides, samples);
    return guides;
}
