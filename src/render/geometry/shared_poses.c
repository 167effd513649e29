/* A skin rounds differently at each place in the world, so poses count as the same within a tolerance. */
#include "render/geometry/shared_poses.h"

#include <string.h>

enum {
    MOST_REPEATED_TRIANGLES =
        500000,      /* of one mesh. Up to this, copies are quicker to trace than instances */
    MOST_POSES = 256 /* of one mesh that the others are compared with */
};

#define POSITION_TOLERANCE 0x1p-14f /* of the figure's reach from its origin */
#define NORMAL_TOLERANCE 0x1p-9f

typedef struct {
    uintptr_t mesh;
    int32_t surface;
} PosedFigure;

static int compare_figures(const void *first, const void *second)
{
    const PosedFigure *a = first;
    const PosedFigure *b = second;
    return a->mesh != b->mesh ? (a->mesh < b->mesh ? -1 : 1) : a->surface - b->surface;
}

/* An instance has one shape while the shutter is open, and a transform with an inverse. */
static bool may_share(const Snapshot *snapshot, size_t index)
{
    const Surface *surface = &snapshot->pose->surfaces[index];
    bool may = surface->motion == SURFACE_DEFORMING && snapshot->pose->visible[surface->node];
    for (int i = 0; may && i < snapshot->motion_step_count; i++) {
        const Surface *other = &snapshot->motion_steps[i]->surfaces[index];
        may = other->mesh == surface->mesh && isnormal(affine_determinant(&other->world_from_object)) &&
              (other->positions == surface->positions ||
               memcmp(other->positions, surface->positions, surface->mesh->vertex_count * sizeof(Vec3)) == 0);
    }
    return may;
}

static bool are_close(const Vec3 *first, const Vec3 *second, uint32_t count, float tolerance)
{
    for (uint32_t i = 0; first && second && i < count; i++) {
        Vec3 difference = vec3_sub(first[i], second[i]);
        if (!(vec3_dot(difference, difference) <= tolerance * tolerance)) {
            return false;
        }
    }
    return !first == !second;
}

static float reach_of(const Surface *surface)
{
    float squared = 0;
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        squared = max_float(squared, vec3_dot(surface->positions[i], surface->positions[i]));
    }
    return sqrtf(squared);
}

/* The figures all have one mesh. */
static void share_among(int32_t *firsts, const Surface *surfaces, const PosedFigure *figures, size_t count)
{
    const Mesh *mesh = surfaces[figures[0].surface].mesh;
    int32_t poses[MOST_POSES];
    float tolerances[MOST_POSES];
    int pose_count = 0;
    size_t repeats = 0;
    for (size_t i = 0; i < count; i++) {
        const Surface *own = &surfaces[figures[i].surface];
        int at = 0;
        while (
            at < pose_count &&
            !(are_close(surfaces[poses[at]].positions, own->positions, mesh->vertex_count, tolerances[at]) &&
              are_close(surfaces[poses[at]].normals, own->normals, mesh->vertex_count, NORMAL_TOLERANCE))) {
            at++;
        }
        if (at < pose_count) {
            firsts[figures[i].surface] = firsts[poses[at]] = poses[at];
            repeats++;
        } else if (pose_count < MOST_POSES) {
            tolerances[pose_count] = POSITION_TOLERANCE * reach_of(own);
            poses[pose_count++] = figures[i].surface;
        }
    }
    for (size_t i = 0; repeats * mesh->triangle_count <= MOST_REPEATED_TRIANGLES && i < count; i++) {
        firsts[figures[i].surface] = NONE;
    }
}

const int32_t *shared_poses_find(const Snapshot *snapshot, Arena *arena)
{
    const Pose *pose = snapshot->pose;
    int32_t *firsts = ARENA_NEW(arena, int32_t, pose->surface_count);
    PosedFigure *figures = ARENA_NEW(arena, PosedFigure, pose->surface_count);
    if (!firsts || !figures) {
        return NULL;
    }
    size_t count = 0;
    for (size_t i = 0; i < pose->surface_count; i++) {
        firsts[i] = NONE;
        if (may_share(snapshot, i)) {
            figures[count++] = (PosedFigure){(uintptr_t)pose->surfaces[i].mesh, (int32_t)i};
        }
    }
    qsort(figures, count, sizeof *figures, compare_figures);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && figures[end].mesh == figures[first].mesh) {
            end++;
        }
        if ((end - first - 1) * pose->surfaces[figures[first].surface].mesh->triangle_count >
            MOST_REPEATED_TRIANGLES) {
            share_among(firsts, pose->surfaces, figures + first, end - first);
        }
    }
    return firsts;
}
