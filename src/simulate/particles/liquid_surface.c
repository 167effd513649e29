/* From point clouds to a mesh in the world's space, which the renderer takes as it does a mesh cache's. Its
 * vertices blur along the paths of the particles near them. */
#include "simulate/particles/liquid_surface.h"

#include "simulate/liquid/smoothing.h"

#define MOST_OPEN_SHARE 1e-3

typedef struct {
    const ShownParticles *shown;
    LiquidState state;
    Drops spare;
    ARRAY(LiquidMotion) motions;
    WallDepth *depths;
    LiquidNet net;
} SurfaceWork;

static bool is_drawn(const ParticleSet *set, const Pose *pose)
{
    const Emitter *emitter = set->plan.emitter;
    return emitter->liquid.enabled && emitter->liquid.surface && pose->visible[emitter->node];
}

bool liquid_surface_is_shared(const ParticleSet *a, const ParticleSet *b, const Pose *pose)
{
    const Node *nodes = pose->parts.nodes.items;
    return is_drawn(a, pose) && is_drawn(b, pose) && a->liquid_group == b->liquid_group &&
           nodes[a->plan.emitter->node].material == nodes[b->plan.emitter->node].material;
}

static Vec3 center_at(const PointCloud *cloud, int motion_step, size_t index)
{
    Vec4 sphere = cloud->spheres[(size_t)motion_step * cloud->count + index];
    return vec3(sphere.x, sphere.y, sphere.z);
}

static bool add_cloud(SurfaceWork *work, const PointCloud *cloud)
{
    const ShownParticles *shown = work->shown;
    const WallSource *source = &work->state.source;
    bool ok = true;
    for (size_t i = 0; ok && i < cloud->count; i++) {
        Vec3 center = center_at(cloud, shown->frame_step, i);
        DVec3 place = liquid_from_world(source, dvec3_from(center));
        if (cloud->spheres[(size_t)shown->frame_step * cloud->count + i].w > 0 &&
            dvec3_length(place) < LIQUID_FARTHEST) {
            float scale = (float)(1 / source->spacing);
            LiquidMotion motion = {{vec3_scale(vec3_sub(center_at(cloud, 0, i), center), scale),
                                    vec3_scale(vec3_sub(center_at(cloud, shown->spans, i), center), scale)},
                                   cloud->velocities[i]};
            ok = ARRAY_PUSH(&work->state.drops,
                            (Drop){.position = dvec3_round(place), .index = (uint32_t)work->motions.count}) &&
                 ARRAY_PUSH(&work->motions, motion);
        }
    }
    return ok;
}

/* The areas of a closed mesh's faces, as vectors, cancel. */
static bool seems_closed(const Mesh *mesh)
{
    DVec3 sum = DVEC3_ZERO;
    double area = 0;
    for (const uint32_t *c = mesh->triangles; c < mesh->triangles + 3 * (size_t)mesh->triangle_count;
         c += 3) {
        DVec3 own = triangle_area_vector(dvec3_from(mesh->positions[c[0]]), dvec3_from(mesh->positions[c[1]]),
                                         dvec3_from(mesh->positions[c[2]]));
        sum = dvec3_add(sum, own);
        area += dvec3_length(own);
    }
    return dvec3_length(sum) < MOST_OPEN_SHARE * area;
}

static WallDepth depth_of(const Pose *pose, const Surface *surface)
{
    int32_t material = pose->parts.nodes.items[surface->node].material;
    material = material != NONE ? material : surface->mesh->material;
    bool is_clear = material != NONE && pose->parts.materials.items[material].transmission > 0;
    bool is_solid = !is_clear && seems_closed(surface->mesh);
    bool is_mirrored = affine_determinant(&surface->world_from_object) < 0;
    return (WallDepth){is_clear || (is_solid && !is_mirrored), is_clear || (is_solid && is_mirrored)};
}

/* Only for the obstacles near the liquid, whose triangles come in their order. */
static bool find_depths(SurfaceWork *work, const Obstacles *obstacles)
{
    const Pose *pose = work->shown->pose;
    const WallSet *walls = &work->state.wall_set;
    work->depths = NEW(WallDepth, obstacles->list.count);
    for (size_t i = 0; work->depths && i < walls->triangles.count; i++) {
        uint32_t index = walls->triangles.items[i].obstacle;
        if (i == 0 || index != walls->triangles.items[i - 1].obstacle) {
            work->depths[index] = depth_of(pose, &pose->surfaces[obstacles->list.items[index].surface]);
        }
    }
    return work->depths != NULL;
}

/* Each quad is cut along its shorter diagonal. */
static void write_triangles(const LiquidNet *net, uint32_t *triangles)
{
    static const int CORNERS[] = {0, 1, 2, 0, 2, 3};
    for (const NetQuad *quad = net->quads; quad < net->quads + net->quad_count; quad++) {
        const uint32_t *c = quad->corners;
        int turn = vec3_distance(net->vertices[c[0]].position, net->vertices[c[2]].position) >
                   vec3_distance(net->vertices[c[1]].position, net->vertices[c[3]].position);
        for (size_t i = 0; i < COUNT_OF(CORNERS); i++) {
            *triangles++ = c[(CORNERS[i] + turn) % 4];
        }
    }
}

static bool write_mesh(const SurfaceWork *work, CacheData *data)
{
    const ShownParticles *shown = work->shown;
    const LiquidNet *net = &work->net;
    size_t count = net->vertex_count;
    uint32_t steps = shown->spans > 0 ? 3 : 1;
    Vec3 *positions = ARENA_NEW(&data->arena, Vec3, (steps + 2) * count);
    uint32_t *triangles = ARENA_NEW(&data->arena, uint32_t, 6 * (size_t)net->quad_count);
    if (!positions || !triangles || !ARRAY_PUSH(&data->materials, DEFAULT_MATERIAL)) {
        return false;
    }
    Vec3 *normals = positions + steps * count;
    Vec3 *velocities = normals + count;
    for (size_t i = 0; i < count; i++) {
        const NetVertex *vertex = &net->vertices[i];
        for (size_t step = 0; step < steps; step++) {
            Vec3 travel = step == steps / 2 ? vec3(0, 0, 0) : vertex->motion.travels[step / 2];
            positions[step * count + i] =
                dvec3_round(world_from_liquid(&work->state.source, vec3_add(vertex->position, travel)));
        }
        normals[i] = vertex->normal;
        velocities[i] = vertex->motion.velocity;
    }
    write_triangles(net, triangles);
    double frame = shown->pose->frame;
    float span = (float)(2 * max_double(frame - shown->shutter.first, shown->shutter.last - frame));
    data->positions = (CacheArray){
        .width = 3, .count = net->vertex_count, .steps = steps, .span = span, .values = positions};
    data->normals = (CacheArray){.width = 3, .count = net->vertex_count, .steps = 1, .values = normals};
    data->velocities = velocities;
    data->mesh = (Mesh){.vertex_count = net->vertex_count,
                        .listed_count = net->vertex_count,
                        .triangle_count = 2 * net->quad_count,
                        .triangles = triangles,
                        .positions = positions + steps / 2 * count,
                        .normals = normals,
                        .material = NONE};
    hash_add(&data->hash, positions, (steps + 2) * count * sizeof(Vec3));
    hash_add(&data->hash, triangles, 6 * sizeof(uint32_t) * net->quad_count);
    return true;
}

static bool add_mesh(const SurfaceWork *work, int32_t node, CachedSurfaces *surfaces)
{
    CacheData *data = NEW(CacheData, 1);
    if (!data) {
        return false;
    }
    atomic_init(&data->holders, 1);
    if (!write_mesh(work, data) || !ARRAY_PUSH(surfaces, (CachedSurface){.node = node, .mesh = data})) {
        cache_release(data);
        return false;
    }
    return true;
}

static bool make_net(SurfaceWork *work, const SimulationStep *step, float amount)
{
    LiquidState *state = &work->state;
    double frame = work->shown->pose->frame;
    Interval shutter = work->shown->shutter;
    return liquid_state_sort(state, &work->spare) && liquid_state_gather_walls(state, false) &&
           liquid_state_find_planes(state) && find_depths(work, &step->obstacles) &&
           liquid_net_build(&work->net, state, work->motions.items) &&
           liquid_net_smooth(&work->net,
                             &(NetSmoothing){state,
                                             work->depths,
                                             amount,
                                             {(float)((shutter.first - frame) * step->per_frame),
                                              (float)((shutter.last - frame) * step->per_frame)}});
}

bool liquid_surface_add(const ParticleSet *first, const ParticleSet *end, const SimulationStep *step,
                        const ShownParticles *shown, CachedSurfaces *surfaces, tw_error *error)
{
    Obstacles obstacles;
    SurfaceWork work = {.shown = shown};
    work.state.pool = step->motion_steps.pool;
    work.state.source =
        liquid_group_walls(first->liquid_group, step, step_share(step, shown->pose->frame), &obstacles);
    bool ok = true;
    for (const ParticleSet *set = first; ok && set < end; set++) {
        ok = !liquid_surface_is_shared(first, set, shown->pose) ||
             add_cloud(&work, &shown->point_clouds[set->emitter]);
    }
    if (ok && work.motions.count > 0) {
        ok = make_net(&work, step, first->plan.emitter->liquid.smoothing) &&
             (work.net.quad_count == 0 || add_mesh(&work, first->plan.emitter->node, surfaces));
    }
    liquid_state_free(&work.state);
    free(work.spare.items);
    free(work.motions.items);
    free(work.depths);
    free(work.net.vertices);
    free(work.net.quads);
    return ok || fail_memory(error);
}
