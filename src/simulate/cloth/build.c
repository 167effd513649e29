/* A cloth's shape at rest is the one that its keys and skin give it at its start. */
#include "simulate/cloth/build.h"

#include "simulate/cloth/springs.h"
#include "simulate/cloth/tethers.h"
#include "simulate/cloth/threads.h"

/* The least and the most that a sheet's point keeps clear round itself, as shares of its cell. */
#define LEAST_RADIUS_SHARE 0.15f
#define MOST_RADIUS_SHARE 0.25f

/* Of what would straighten a typical fold at once, a substep may ask for this share. */
#define MOST_BEND_SHARE 0.5

enum {
    MOST_SUBSTEP_FACTOR = 8
};

static bool allocate(ClothSystem *system, const Parts *parts)
{
    system->cloths = NEW(ClothModel, parts->cloths.count);
    system->cloth_count = system->cloths ? parts->cloths.count : 0;
    for (size_t i = 0; i < system->cloth_count; i++) {
        system->cloths[i].first = system->point_count;
        system->point_count += parts->cloths.items[i].point_count;
        system->cloths[i].end = system->point_count;
    }
    size_t count = system->point_count;
    system->models = NEW(ClothPointModel, count);
    system->fan_starts = NEW(uint32_t, count + 2);
    system->points = NEW(ClothPoint, count);
    system->velocities = NEW(DVec3, count);
    system->eddy_drifts = NEW(DVec3, system->cloth_count);
    system->previous = NEW(DVec3, count);
    system->normals = NEW(DVec3, count);
    system->pulls = NEW(DVec3, count);
    system->air = NEW(DVec3, count);
    return system->cloths && system->models && system->fan_starts && system->points && system->velocities &&
           system->eddy_drifts && system->previous && system->normals && system->pulls && system->air;
}

static Bounds place_points(ClothSystem *system, uint32_t index, const Pose *pose, const Mesh *mesh)
{
    ClothModel *cloth = &system->cloths[index];
    const Cloth *written = &system->scene->parts.cloths.items[index];
    for (uint32_t vertex = mesh->vertex_count; vertex-- > 0;) {
        system->models[cloth->first + written->vertex_points[vertex]] =
            (ClothPointModel){.cloth = index, .vertex = vertex, .holder = NONE};
    }
    Bounds box = bounds_empty();
    for (uint32_t i = cloth->first; i < cloth->end; i++) {
        system->points[i].position = cloth_keyed_point(system, pose, i, false);
        system->models[i].rest = dvec3_round(system->points[i].position);
        box = bounds_with(box, system->models[i].rest);
    }
    cloth->size = vec3_length(bounds_size(box));
    if (written->rope_line) {
        const Affine *m = &pose->surfaces[cloth->surface].world_from_object;
        cloth->rope_radius =
            written->rope_radius * (double)(vec3_length(m->x) + vec3_length(m->y) + vec3_length(m->z)) / 3;
        cloth->rope_direction = dvec3_normalize(
            dvec3_sub(system->points[cloth->first + 1].position, system->points[cloth->first].position));
    }
    return box;
}

/* Turns each point's area into its inverse mass. A point of no face is pinned too. */
static bool pin_points(ClothSystem *system, ClothModel *cloth, const Cloth *written, const Pose *pose,
                       const Mesh *mesh)
{
    for (const ClothPin *pin = written->pins.items; pin < written->pins.items + written->pins.count; pin++) {
        ClothPointModel *model = &system->models[cloth->first + (uint32_t)pin->point];
        system->points[cloth->first + (uint32_t)pin->point].inverse_mass = 0;
        model->holder = pin->to;
        if (pin->to != NONE) {
            Affine holder_from_world = affine_inverse(&pose->world_from_node[pin->to]);
            model->in_holder = affine_point(&holder_from_world, model->rest);
        }
    }
    bool ok = true;
    for (uint32_t i = cloth->first; ok && i < cloth->end; i++) {
        ClothPointModel *model = &system->models[i];
        double area = system->points[i].inverse_mass;
        system->points[i].inverse_mass = area > 0 ? 1 / (area * written->density) : 0;
        model->radius = written->rope_line
                            ? written->thickness
                            : clamp_float(written->thickness / 2, LEAST_RADIUS_SHARE * model->cell,
                                          MOST_RADIUS_SHARE * model->cell);
        ok = area > 0 || ARRAY_PUSH(&cloth->pins, i);
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count && !written->rope_line; vertex++) {
        uint32_t point = cloth->first + written->vertex_points[vertex];
        cloth->is_pinned[vertex] =
            system->points[point].inverse_mass == 0 && system->models[point].holder == NONE;
    }
    return ok;
}

static bool add_cloth(ClothSystem *system, PhysicsSetup *setup, uint32_t index, tw_error *error)
{
    ClothModel *cloth = &system->cloths[index];
    const Cloth *written = &system->scene->parts.cloths.items[index];
    const Node *node = &system->scene->parts.nodes.items[written->node];
    const Mesh *mesh = &system->scene->meshes.items[node->mesh];
    cloth->surface = setup->surfaces[written->node];
    cloth->start = physics_setup_start(setup, written->start);
    if (!physics_setup_pose(setup, cloth->start, error)) {
        return false;
    }
    Bounds box = place_points(system, index, setup->pose, mesh);
    if (!(cloth->size > 0) ||
        affine_determinant(&setup->pose->surfaces[cloth->surface].world_from_object) == 0) {
        return fail_at(error, node->where,
                       "the cloth \"%s\" has no size, or a scale of 0, at frame %g, where it starts",
                       node->name, cloth->start);
    }
    mesh_colliders_enclose(&system->colliders, setup->pose, box);
    cloth->between = NEW(Vec3, written->point_count);
    cloth->drawn = NEW(Vec3, mesh->vertex_count);
    cloth->is_pinned = NEW(bool, mesh->vertex_count);
    return (cloth->between && cloth->drawn && cloth->is_pinned &&
            cloth_add_springs(system, cloth, written, mesh) &&
            pin_points(system, cloth, written, setup->pose, mesh) && cloth_finish_springs(system, cloth)) ||
           fail_memory(error);
}

/* A counting sort of the triangles' corners by their points. */
static bool list_fans(ClothSystem *system)
{
    size_t count = 3 * system->triangles.count;
    uint32_t *starts = system->fan_starts;
    system->fans = NEW(uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        starts[system->triangles.items[i / 3].points[i % 3] + 2]++;
    }
    for (uint32_t i = 0; i < system->point_count; i++) {
        starts[i + 2] += starts[i + 1];
    }
    for (size_t i = 0; system->fans && i < count; i++) {
        system->fans[starts[system->triangles.items[i / 3].points[i % 3] + 1]++] = (uint32_t)(i / 3);
    }
    return system->fans != NULL;
}

/* Bending is explicit, so a fabric that is stiff for its cells needs more substeps than were asked for. */
static int32_t substeps_needed(const ClothSystem *system, const PhysicsSetup *setup)
{
    const Parts *parts = &setup->scene->parts;
    double asked = parts->settings.physics.cloth_substeps;
    double needed = asked;
    for (size_t i = 0; i < system->cloth_count; i++) {
        const ClothModel *cloth = &system->cloths[i];
        double capacity = 0;
        double count = 0;
        for (size_t j = 0; j < cloth->hinges.count; j++) {
            const ClothHinge *hinge = &cloth->hinges.items[j];
            capacity += sqrt(MOST_BEND_SHARE * hinge->rigid_factor / hinge->stiffness);
            count += hinge->rigid_factor > 0;
        }
        double seconds = 1 / (parts->settings.frames.fps * setup->per_frame);
        if (capacity > 0) {
            needed = max_double(needed,
                                ceil(seconds * sqrt((double)parts->cloths.items[i].bend) * count / capacity));
        }
    }
    return (int32_t)min_double(needed, MOST_SUBSTEP_FACTOR * asked);
}

bool cloth_system_build(ClothSystem *system, PhysicsSetup *setup, tw_error *error)
{
    const Parts *parts = &setup->scene->parts;
    system->scene = setup->scene;
    bool ok = allocate(system, parts) && physics_setup_pose(setup, setup->first_frame, NULL);
    for (int32_t i = 0; ok && i < (int32_t)setup->pose->surface_count; i++) {
        ok = parts->nodes.items[setup->pose->surfaces[i].node].cloth != NONE ||
             mesh_colliders_add(&system->colliders, setup->pose, i);
    }
    ok = ok || fail_memory(error);
    for (uint32_t i = 0; ok && i < system->cloth_count; i++) {
        ok = add_cloth(system, setup, i, error);
    }
    ok = ok && (list_fans(system) || fail_memory(error));
    for (size_t i = 0; ok && i < system->cloth_count; i++) {
        ok = cloth_add_tethers(system, &system->cloths[i]) || fail_memory(error);
    }
    system->substeps = ok ? substeps_needed(system, setup) : 0;
    return ok;
}

void cloth_system_free(ClothSystem *system)
{
    for (size_t i = 0; i < system->cloth_count; i++) {
        ClothModel *cloth = &system->cloths[i];
        cloth_threads_free(&cloth->edge_threads);
        cloth_threads_free(&cloth->diagonal_threads);
        free(cloth->edges.items);
        free(cloth->diagonals.items);
        free(cloth->hinges.items);
        free(cloth->tethers.items);
        free(cloth->pins.items);
        free(cloth->between);
        free(cloth->drawn);
        free(cloth->is_pinned);
    }
    mesh_colliders_free(&system->colliders);
    free(system->cloths);
    free(system->models);
    free(system->triangles.items);
    free(system->fan_starts);
    free(system->fans);
    free(system->points);
    free(system->velocities);
    free(system->eddy_drifts);
    free(system->previous);
    free(system->normals);
    free(system->pulls);
    free(system->air);
}
