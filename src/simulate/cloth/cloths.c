/* The order of a step: keys and fields, contacts, and then the substeps. */
#include "simulate/cloth/cloths.h"

#include "base/integer.h"
#include "mesh/tube.h"
#include "simulate/cloth/air.h"
#include "simulate/cloth/solver.h"

enum {
    POINTS_PER_BATCH = 512,
    SUBSTEPS_PER_GUST = 3 /* the air acts once in this many substeps */
};

/* The batches hold the contacts with cloth, then those of triangles with obstacles, and last those of points,
 * so that nothing pushes a point back into an obstacle. */
typedef struct {
    Cloths *cloths;
    ObstacleSearch obstacles;
    size_t batch_count; /* of each of the three kinds */
    bool finds_self;
} ClothSearch;

void cloths_free(Cloths *cloths)
{
    for (size_t i = 0; i < cloths->batches.count; i++) {
        free(cloths->batches.items[i].list.items);
    }
    cloth_system_free(&cloths->system);
    self_search_free(&cloths->self_search);
    free(cloths->near_colliders.items);
    free(cloths->nearest.items);
    free(cloths->batches.items);
}

/* Before its start all of a cloth follows its keys, and it leaves them at the speed that it had. */
static void follow_keys(ClothSystem *system, const ClothModel *cloth, const PhysicsStep *step)
{
    for (uint32_t i = cloth->first; i < cloth->end; i++) {
        system->points[i].position = cloth_keyed_point(system, step->from, i, cloth->is_moving);
        if (!cloth->is_moving || step->is_first) {
            DVec3 travel = dvec3_sub(cloth_keyed_point(system, step->to, i, cloth->is_moving),
                                     system->points[i].position);
            system->velocities[i] = dvec3_scale(travel, 1 / step->seconds);
        }
    }
}

/* Where the keys jump, the cloth jumps with its pins. */
static void follow_pins(ClothSystem *system, const ClothModel *cloth, const PhysicsStep *step)
{
    DVec3 jump = DVEC3_ZERO;
    for (size_t i = 0; i < cloth->pins.count; i++) {
        uint32_t pin = cloth->pins.items[i];
        DVec3 keyed = cloth_keyed_point(system, step->from, pin, true);
        jump = dvec3_add_scaled(jump, dvec3_sub(keyed, system->points[pin].position),
                                1 / (double)cloth->pins.count);
        system->points[pin].position = keyed;
    }
    for (uint32_t i = cloth->first; i < cloth->end && dvec3_square(jump) > 0; i++) {
        system->points[i].position =
            dvec3_add_scaled(system->points[i].position, jump, system->points[i].inverse_mass > 0);
    }
}

static void begin_cloth(ClothSystem *system, size_t index, const PhysicsStep *step)
{
    ClothModel *cloth = &system->cloths[index];
    const Node *nodes = step->from->parts.nodes.items;
    cloth->values = &step->from->parts.cloths.items[index];
    cloth->is_moving = step->start >= cloth->start;
    const Node *node = &nodes[cloth->values->node];
    cloth->collides = cloth->is_moving && node->collide && nodes[node->object].collide;
    if (step->start <= cloth->start) {
        follow_keys(system, cloth, step);
    }
    if (cloth->is_moving) {
        follow_pins(system, cloth, step);
        cloth_sample_fields(system, index, step);
        cloth_damp(system, cloth, step->seconds);
        cloth_find_normals(system, cloth);
    }
}

static bool prepare_colliders(Cloths *cloths, const PhysicsStep *step, tw_error *error)
{
    ClothSystem *system = &cloths->system;
    Bounds all = bounds_empty();
    for (uint32_t i = 0; i < system->point_count; i++) {
        all = system->cloths[system->models[i].cloth].collides
                  ? bounds_join(all, cloth_point_reach(system, i, step->seconds))
                  : all;
    }
    mesh_colliders_update(&system->colliders, step->from, step->to);
    cloths->near_colliders.count = 0;
    for (uint32_t i = 0; i < system->colliders.list.count; i++) {
        const MeshCollider *collider = &system->colliders.list.items[i];
        if (collider->is_solid && bounds_overlap(all, collider->bounds) &&
            !((ARRAY_PUSH(&cloths->near_colliders, i) || fail_memory(error)) &&
              mesh_colliders_prepare(&system->colliders, collider, step->builder, error))) {
            return false;
        }
    }
    return true;
}

static void search_points(void *context, size_t batch, int worker)
{
    (void)worker;
    const ClothSearch *search = context;
    Cloths *cloths = search->cloths;
    uint32_t first = (uint32_t)(batch * POINTS_PER_BATCH);
    uint32_t end = (uint32_t)min_size(first + POINTS_PER_BATCH, cloths->system.point_count);
    if (search->finds_self) {
        cloth_find_self_contacts(&cloths->self_search, first, end, &cloths->batches.items[batch]);
    }
    cloth_find_point_contacts(&search->obstacles, first, end,
                              &cloths->batches.items[2 * search->batch_count + batch]);
}

static void search_triangles(void *context, size_t batch, int worker)
{
    (void)worker;
    const ClothSearch *search = context;
    size_t count = search->cloths->system.triangles.count;
    cloth_find_triangle_contacts(&search->obstacles, count * batch / search->batch_count,
                                 count * (batch + 1) / search->batch_count,
                                 &search->cloths->batches.items[search->batch_count + batch]);
}

static bool find_contacts(Cloths *cloths, const PhysicsStep *step, tw_error *error)
{
    const ClothSystem *system = &cloths->system;
    ClothSearch search = {.cloths = cloths,
                          .batch_count = (system->point_count + POINTS_PER_BATCH - 1) / POINTS_PER_BATCH};
    bool ok = ARRAY_RESERVE(&cloths->nearest, system->point_count);
    while (ok && cloths->batches.count < 3 * search.batch_count) {
        ok = ARRAY_PUSH(&cloths->batches, (ClothContacts){0});
    }
    for (size_t i = 0; i < system->cloth_count; i++) {
        search.finds_self =
            search.finds_self || (system->cloths[i].collides && system->cloths[i].values->self_collide);
    }
    if (!(ok || fail_memory(error)) || !prepare_colliders(cloths, step, error) ||
        (search.finds_self && !self_search_update(&cloths->self_search, system, step, error))) {
        return false;
    }
    for (size_t i = 0; i < cloths->batches.count; i++) {
        cloths->batches.items[i].list.count = 0;
        cloths->batches.items[i].failed = false;
    }
    search.obstacles = (ObstacleSearch){system,
                                        step->seconds,
                                        {cloths->near_colliders.items, cloths->near_colliders.count},
                                        cloths->nearest.items};
    pool_for(step->pool, search.batch_count, search_points, &search);
    pool_for(step->pool, cloths->near_colliders.count > 0 ? search.batch_count : 0, search_triangles,
             &search);
    for (size_t i = 0; i < cloths->batches.count; i++) {
        ok = ok && !cloths->batches.items[i].failed;
    }
    return ok || fail_memory(error);
}

static void take_substep(Cloths *cloths, const PhysicsStep *step, int substep)
{
    ClothSystem *system = &cloths->system;
    double seconds = step->seconds / system->substeps;
    int left = system->substeps - substep;
    for (const ClothModel *cloth = system->cloths; cloth < system->cloths + system->cloth_count; cloth++) {
        if (!cloth->is_moving) {
            continue;
        }
        if (substep % SUBSTEPS_PER_GUST == 0 && (cloth->values->drag > 0 || cloth->values->lift > 0)) {
            if (substep > 0) {
                cloth_find_normals(system, cloth);
            }
            cloth_blow(system, cloth, seconds * min_int(left, SUBSTEPS_PER_GUST));
        }
        cloth_predict(system, cloth, step->to, 1.0 / left, seconds);
        cloth_project(system, cloth, seconds);
    }
    for (size_t i = 0; i < cloths->batches.count; i++) {
        cloth_contacts_solve(&cloths->batches.items[i], system, substep, system->substeps);
    }
    for (const ClothModel *cloth = system->cloths; cloth < system->cloths + system->cloth_count; cloth++) {
        if (cloth->is_moving) {
            cloth_settle(system, cloth, seconds);
        }
    }
}

static bool write_points(const ClothSystem *system, double frame, Vec3 *positions, tw_error *error)
{
    for (uint32_t i = 0; i < system->point_count; i++) {
        if (!(dvec3_square(system->points[i].position) + dvec3_square(system->velocities[i]) <
              PHYSICS_FARTHEST * PHYSICS_FARTHEST)) {
            const Parts *parts = &system->scene->parts;
            const Node *node = &parts->nodes.items[parts->cloths.items[system->models[i].cloth].node];
            return fail_at(
                error, node->where,
                "the simulation of \"%s\" blew up at frame %g; look for a huge force, wind or speed",
                node->name, frame);
        }
        positions[i] = dvec3_round(system->points[i].position);
    }
    return true;
}

bool cloths_step(Cloths *cloths, const PhysicsStep *step, Vec3 *first, Vec3 *last, tw_error *error)
{
    ClothSystem *system = &cloths->system;
    for (size_t i = 0; i < system->cloth_count; i++) {
        begin_cloth(system, i, step);
    }
    if (!write_points(system, step->start, first, error) || !find_contacts(cloths, step, error)) {
        return false;
    }
    for (int substep = 0; substep < system->substeps; substep++) {
        take_substep(cloths, step, substep);
    }
    return write_points(system, step->end, last, error);
}

void cloths_override(Cloths *cloths, double start, const Vec3 *first, const Vec3 *last, float share,
                     ClothOverride *overrides)
{
    const ClothSystem *system = &cloths->system;
    const Scene *scene = system->scene;
    for (size_t i = 0; i < system->cloth_count; i++) {
        const ClothModel *cloth = &system->cloths[i];
        const Cloth *written = &scene->parts.cloths.items[i];
        const Mesh *mesh = &scene->meshes.items[scene->parts.nodes.items[written->node].mesh];
        overrides[i] = (ClothOverride){start >= cloth->start ? cloth->drawn : NULL, cloth->is_pinned};
        if (!overrides[i].positions) {
            continue;
        }
        for (uint32_t point = cloth->first; point < cloth->end; point++) {
            cloth->between[point - cloth->first] = vec3_lerp(first[point], last[point], share);
        }
        if (written->rope_line) {
            tube_place(cloth->between, written->point_count, cloth->rope_radius, cloth->rope_direction,
                       cloth->drawn);
        }
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            cloth->drawn[vertex] = written->rope_line ? cloth->drawn[mesh_listed_vertex(mesh, vertex)]
                                                      : cloth->between[written->vertex_points[vertex]];
        }
    }
}

void cloths_save(const Cloths *cloths, StateWriter *writer)
{
    const ClothSystem *system = &cloths->system;
    for (uint32_t i = 0; i < system->point_count; i++) {
        state_write(writer, &system->points[i].position, sizeof(DVec3));
    }
    state_write(writer, system->velocities, system->point_count * sizeof(DVec3));
    state_write(writer, system->eddy_drifts, system->cloth_count * sizeof(DVec3));
}

bool cloths_restore(Cloths *cloths, Bytes *rest)
{
    ClothSystem *system = &cloths->system;
    bool ok = true;
    for (uint32_t i = 0; ok && i < system->point_count; i++) {
        ok = state_read(rest, &system->points[i].position, sizeof(DVec3));
    }
    return ok && state_read(rest, system->velocities, system->point_count * sizeof(DVec3)) &&
           state_read(rest, system->eddy_drifts, system->cloth_count * sizeof(DVec3));
}
