/* Filling in what a program reads of a point, and running it. */
#include "render/graph/kernels/program_run.h"

#include "render/graph/kernels/services.h"

_Static_assert((int)SCATTER_CAMERA == SHADER_RAY_CAMERA && (int)SCATTER_SHADOW == SHADER_RAY_SHADOW &&
                   (int)SCATTER_DIFFUSE == SHADER_RAY_DIFFUSE && (int)SCATTER_GLOSSY == SHADER_RAY_GLOSSY &&
                   (int)SCATTER_SINGULAR == SHADER_RAY_SINGULAR &&
                   (int)SCATTER_REFLECTION == SHADER_RAY_REFLECTION &&
                   (int)SCATTER_TRANSMISSION == SHADER_RAY_TRANSMISSION,
               "nodes read a path's flags as they are");

static const ShaderServices WITH_RAYS = {serve_attribute, serve_occlusion, serve_bevel};
static const ShaderServices WITHOUT_RAYS = {serve_attribute, NULL, NULL};

static const Affine *transform_of(const RenderFrame *frame, int32_t index, int step)
{
    static const Affine IDENTITY = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    const RenderObject *object = &frame->geometry->objects.items[index];
    bool moves = object->flags & OBJECT_MOVING;
    if (object->world_from_object) {
        return &object->world_from_object[moves ? step : 0];
    }
    if (moves && (size_t)index < frame->snapshot->pose->surface_count) {
        return &frame->snapshot->motion_steps[step]->surfaces[index].world_from_object;
    }
    return object->placement ? object->placement : &IDENTITY;
}

static void load_transforms(const SurfaceQuery *query, Int step, Float4 words[3])
{
    Int objects = query->point->object;
    Rows rows;
    rows.is_shared = is_uniform(objects) && is_uniform(step);
    for (int lane = 0; lane < (rows.is_shared ? 1 : LANES); lane++) {
        rows.of[lane] = (const float *)transform_of(query->frame, objects[lane], step[lane]);
    }
    for (size_t i = 0; i < 3; i++) {
        words[i] = load4(&rows, 4 * i * sizeof(float));
    }
}

/* A sphere is a unit ball that is scaled by its radius. */
static void fill_transform(ShaderPoint *point, const SurfaceQuery *query)
{
    const SurfacePoint *surface = query->point;
    Mask moves = has_bits(surface->flags, OBJECT_MOVING);
    Float share = splat(0);
    Int step = any(moves) ? motion_step_before(query->time, query->frame->geometry->motion_step_count, &share)
                          : splat_int(0);
    Float4 words[3];
    load_transforms(query, step, words);
    if (any(moves)) {
        Float4 later[3];
        load_transforms(query, step + 1, later);
        for (int i = 0; i < 3; i++) {
            words[i] = choose4(moves, lerp4(words[i], later[i], share), words[i]);
        }
    }
    Axes *axes = &point->object_axes;
    *axes = (Axes){words[0].xyz,
                   {words[0].w, words[1].xyz.x, words[1].xyz.y},
                   {words[1].xyz.z, words[1].w, words[2].xyz.x}};
    point->object_origin = (Float3){words[2].xyz.y, words[2].xyz.z, words[2].w};
    if (any(surface->is_sphere)) {
        Float size = choose(surface->is_sphere, surface->sphere.w, splat(1));
        *axes = (Axes){scale(axes->x, size), scale(axes->y, size), scale(axes->z, size)};
        point->object_origin = choose3(surface->is_sphere, surface->sphere.xyz, point->object_origin);
    }
}

static void fill_footprint(ShaderPoint *point, const SurfaceQuery *query)
{
    const RenderFrame *frame = query->frame;
    const SurfacePoint *surface = query->point;
    point->footprint = frame->pixel_width + frame->pixel_angle * query->travelled;
    point->edges[0] = sub(surface->corners[1], surface->corners[0]);
    point->edges[1] = sub(surface->corners[2], surface->corners[0]);
}

static void fill_path(ShaderPoint *point, const SurfaceQuery *query)
{
    const PathHistory *history = &query->history;
    point->path = (ShaderPath){.flags = history->flags & (HISTORY_ENDS - 1),
                               .length = query->point->distance,
                               .depth = splat_int(query->bounces),
                               .diffuse_depth = history_depth(history, DEPTH_DIFFUSE),
                               .glossy_depth = history_depth(history, DEPTH_GLOSSY),
                               .transmission_depth = history_depth(history, DEPTH_TRANSMISSION),
                               .transparent_depth = history_transparent_depth(history)};
}

static void fill_needs(ProgramRun *run, uint32_t needs)
{
    needs &= ~run->filled;
    run->filled |= needs;
    if (needs & SHADER_NEEDS_TRANSFORM) {
        fill_transform(&run->point, run->query);
    }
    if (needs & SHADER_NEEDS_FOOTPRINT) {
        fill_footprint(&run->point, run->query);
    }
    if (needs & SHADER_NEEDS_PATH) {
        fill_path(&run->point, run->query);
    }
}

void program_run_begin(ProgramRun *run, const SurfaceQuery *query, GraphPurpose purpose, Int materials,
                       Mask active)
{
    const SurfacePoint *surface = query->point;
    ShaderPoint *point = &run->point;
    run->query = query;
    run->purpose = purpose;
    run->materials = materials;
    run->waiting = active;
    run->filled = 0;
    point->domain = SHADER_ON_SURFACE;
    point->position = surface->position;
    point->true_normal = surface->geometric;
    point->incoming = negate(query->direction);
    point->is_backfacing = surface->is_inside;
    point->barycentric = surface->barycentric;
    point->camera = query->frame->shader_camera;
    point->services = query->casts_rays ? &WITH_RAYS : &WITHOUT_RAYS;
    point->context = query;
}

LANE_INLINE Float3 unit_or(Float3 normal, Float3 otherwise)
{
    return choose3(positive(squared_length(normal)), normalize(normal), otherwise);
}

/* The bump of a displaced surface is worked out where the point was before it moved. Such a mesh keeps the
 * normals that it had there. */
static Float3 fine_bump(ProgramRun *run, const ShaderProgram *program)
{
    const SurfaceQuery *query = run->query;
    const SurfacePoint *surface = query->point;
    fill_needs(run, program->needs);
    SurfacePoint before;
    surface_point_fetch(&before, query->frame->geometry,
                        gather_int(query->frame->graphs.undisplaced, surface->object), surface->primitive,
                        query->time, run->lanes);
    ShaderPoint point = run->point;
    point.edges[0] = sub(before.corners[1], before.corners[0]);
    point.edges[1] = sub(before.corners[2], before.corners[0]);
    Float3 across = normalize(cross(point.edges[0], point.edges[1]));
    Float3 turned =
        cross(sub(surface->corners[1], surface->corners[0]), sub(surface->corners[2], surface->corners[0]));
    Mask is_mesh = mask_not(has_bits(surface->flags, OBJECT_SPHERES | OBJECT_CURVES));
    Float3 smooth = blend3(surface->barycentric, before.normals[0], before.normals[1], before.normals[2]);
    point.position = choose3(
        is_mesh, blend3(surface->barycentric, before.corners[0], before.corners[1], before.corners[2]),
        point.position);
    point.true_normal =
        choose3(is_mesh, times_sign3(across, dot(turned, surface->geometric)), surface->geometric);
    point.normal = unit_or(times_sign3(smooth, dot(smooth, point.true_normal)), point.true_normal);
    point.incoming = point.true_normal;
    shader_run(program, &point, &run->registers);
    return shader_float3(&run->registers, &program->roots[ROOT_NORMAL]);
}

bool program_run_next(ProgramRun *run)
{
    if (!any(run->waiting)) {
        return false;
    }
    int32_t material = run->materials[first_lane(run->waiting)];
    const MaterialGraph *graph = &run->query->frame->graphs.materials[material];
    run->lanes = run->point.active = run->waiting & equal_int(run->materials, splat_int(material));
    run->waiting &= mask_not(run->lanes);
    run->program = graph->programs[run->purpose];
    run->normal = run->query->point->smooth;
    if (run->purpose == PURPOSE_SCATTERING && graph->programs[PURPOSE_FINE_BUMP]) {
        run->normal = unit_or(fine_bump(run, &graph->programs[PURPOSE_FINE_BUMP]->program), run->normal);
    }
    const ShaderProgram *program = &run->program->program;
    run->point.normal = run->normal;
    fill_needs(run, program->needs);
    shader_run(program, &run->point, &run->registers);
    if (program->roots[ROOT_NORMAL].is_linked) {
        run->normal = unit_or(shader_float3(&run->registers, &program->roots[ROOT_NORMAL]), run->normal);
    }
    return true;
}
