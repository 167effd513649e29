/* Preparing one frame for the kernels. */
#include "render/frame.h"

#include <string.h>

#include "base/integer.h"
#include "math/random.h"
#include "render/graph/graph_objects.h"
#include "render/integrator/pilot.h"
#include "render/volume/gather.h"
#include "render/volume/nested_glass.h"

static void aim(RenderFrame *frame)
{
    const Snapshot *snapshot = frame->snapshot;
    int32_t camera = frame->settings->camera;
    frame->view_count = 1;
    for (int motion_step = 0; motion_step < snapshot->motion_step_count; motion_step++) {
        frame->views[motion_step] = view_of(snapshot->motion_steps[motion_step], camera);
        if (!hash_equal(hash_bytes(&frame->views[motion_step], sizeof(CameraView)),
                        hash_bytes(&frame->views[0], sizeof(CameraView)))) {
            frame->view_count = snapshot->motion_step_count;
        }
    }
    if (snapshot->next) {
        frame->next_view = view_of(snapshot->next, camera);
    }
}

static const ShaderCamera *shader_camera_of(const CameraView *view, Arena *arena)
{
    const Vec2 scale = {0.5f / view->half_size.x, 0.5f / view->half_size.y};
    const ShaderCamera camera = {view->world_from_camera,
                                 view->type == CAMERA_ORTHOGRAPHIC,
                                 scale,
                                 {0.5f - view->center.x * scale.x, 0.5f - view->center.y * scale.y}};
    return arena_copy(arena, &camera, 1, sizeof camera);
}

/* Samples already average over a pixel, so a texture is blurred only over the gaps between them. */
static void set_texture_blur(RenderFrame *frame, int samples)
{
    const float LEAST_BLUR = 0.125f;
    const CameraView *view = &frame->views[frame->view_count / 2];
    float pixels = clamp_float(2 / sqrtf((float)samples), LEAST_BLUR, 1);
    float height = view->type == CAMERA_EQUIRECTANGULAR ? PI_F : 2 * view->half_size.y;
    *(view->type == CAMERA_ORTHOGRAPHIC ? &frame->pixel_width : &frame->pixel_angle) =
        height / view->resolution.y;
    *(view->type == CAMERA_ORTHOGRAPHIC ? &frame->blur_width : &frame->blur_angle) =
        pixels * height / view->resolution.y;
}

/* Steady frames take turns at a few sets of random numbers. So each is made of all sets, and where nothing
 * changes, all come out alike. */
static uint64_t key_of(const RenderSettings *settings, double frame)
{
    if (render_is_steady(settings)) {
        frame = floor(frame) - STEADY_FRAMES * floor(frame / STEADY_FRAMES);
    } else if (!settings->animated_seed) {
        frame = 0;
    }
    uint64_t frame_bits = 0;
    if (frame != 0) {
        memcpy(&frame_bits, &frame, sizeof frame_bits);
    }
    return random_key(random_key(0, (uint32_t)settings->seed), frame_bits);
}

static bool needs_history(const RenderFrame *frame)
{
    const RenderSettings *settings = frame->settings;
    int least_limit =
        min_int(settings->diffuse_bounces, min_int(settings->glossy_bounces, settings->transmission_bounces));
    return least_limit < settings->bounces || settings->transparent_bounces != USUAL_TRANSPARENT_BOUNCES ||
           settings->filter_glossy > 0 || !settings->reflective_caustics || !settings->refractive_caustics ||
           frame->geometry->flags & OBJECT_SELECTIVE ||
           frame->material_table.features & MATERIAL_SUBSURFACE ||
           frame->graphs.needs & (SHADER_NEEDS_PATH | SHADER_NEEDS_RAYS) ||
           (frame->lights.sun_flags | frame->lights.lamp_flags | frame->sky.flags) &
               (LIGHT_NO_LOBES | LIGHT_READS_PATH);
}

static bool prepare_surfaces(RenderFrame *frame, RenderCache *cache, const ShaderCompiler *compiler)
{
    const Snapshot *snapshot = frame->snapshot;
    MaterialTable *materials = &frame->material_table;
    Arena *arena = compiler->arena;
    tw_error *error = compiler->error;
    return (material_table_build(materials, &snapshot->pose->parts, &cache->mipmaps, arena) ||
            fail_memory(error)) &&
           graph_table_build(&frame->graphs, materials, compiler, cache->isa) &&
           geometry_update(&cache->geometry, snapshot, materials, arena, cache->pool, error) &&
           (graph_find_mesh_bounds(frame, arena) || fail_memory(error)) &&
           graph_displace_objects(frame, &cache->geometry, arena, error) &&
           volumes_gather(frame, cache, compiler) &&
           nested_glass_find(frame, &(BoundaryBuilder){&cache->geometry, &cache->volumes, arena, error}) &&
           arrange_objects(&cache->geometry, snapshot->pose, arena, error) &&
           (graph_estimate_emission(frame, arena) || fail_memory(error));
}

bool render_frame_prepare(RenderFrame *frame, RenderCache *cache, const Snapshot *snapshot, unsigned passes,
                          Arena *arena, tw_error *error)
{
    const Parts *parts = &snapshot->pose->parts;
    if (parts->settings.render.camera == NONE) {
        return fail_in(error, snapshot->pose->scene->path, "the scene has no camera");
    }
    *frame = (RenderFrame){.snapshot = snapshot,
                           .settings = &parts->settings.render,
                           .tables = &cache->tables,
                           .geometry = &cache->geometry,
                           .isa = cache->isa,
                           .passes = passes,
                           .key = key_of(&parts->settings.render, snapshot->frame)};
    aim(frame);
    set_texture_blur(frame, frame->settings->samples);
    frame->shader_camera = shader_camera_of(&frame->views[frame->view_count / 2], arena);
    const ShaderCompiler compiler = {snapshot->pose, &cache->shader_cache, arena, cache->pool, error};
    if (!(frame->shader_camera || fail_memory(error)) || !prepare_surfaces(frame, cache, &compiler)) {
        return false;
    }
    const EmissionCompiler emitters = {&compiler, frame->shader_camera, cache->isa};
    if (!sky_prepare(&frame->sky, &cache->sky_map, &emitters) ||
        !lights_build(&frame->lights, snapshot, &cache->geometry, &frame->material_table, &frame->sky,
                      &emitters)) {
        return false;
    }
    shader_cache_trim(&cache->shader_cache);
    retained_sweep(&cache->volumes);
    frame->tracks_history |= needs_history(frame);
    return pilot_learn_guiding(frame, cache->pool, error);
}

RenderFrame render_frame_for_guides(const RenderFrame *frame, int samples)
{
    RenderFrame guides = *frame;
    guides.is_guide = true;
    guides.key = random_key(frame->key, UINT64_MAX);
    set_texture_blur(&guides, samples);
    return guides;
}
