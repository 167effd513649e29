/* Pairs the edges of a mesh's triangles. */
#include "mesh/solid/topology.h"

#include "math/rigid.h"

typedef struct {
    uint32_t corners[2]; /* the first two that start it */
    uint32_t use_count;
    int32_t balance; /* its uses in one direction, less those in the other */
} EdgeUses;

bool topology_weld(Arena *arena, const Mesh *mesh, Numbering *points)
{
    Vec3 *keys = NEW(Vec3, mesh->vertex_count);
    for (uint32_t i = 0; keys && i < mesh->vertex_count; i++) {
        /* Adding zero turns -0 into 0. */
        keys[i] = vec3_add(mesh->positions[i], vec3(0, 0, 0));
    }
    bool ok = keys && numbering_of_keys(arena, keys, sizeof *keys, mesh->vertex_count, points);
    free(keys);
    return ok;
}

static bool pair_edges(Arena *work, const Mesh *mesh, MeshTopology *topology, uint32_t *twins)
{
    uint32_t count = 3 * mesh->triangle_count;
    const uint32_t *points = topology->points.numbers;
    uint64_t *keys = ARENA_NEW(work, uint64_t, count);
    EdgeUses *uses = ARENA_NEW(work, EdgeUses, count);
    for (uint32_t i = 0; keys && i < count; i++) {
        uint64_t from = points[mesh->triangles[i]];
        uint64_t to = points[mesh->triangles[later_corner(i, 1)]];
        keys[i] = from < to ? from << 32 | to : to << 32 | from;
    }
    Numbering edges;
    if (!keys || !uses || !numbering_of_keys(work, keys, sizeof *keys, count, &edges)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        EdgeUses *edge = &uses[edges.numbers[i]];
        uint32_t from = points[mesh->triangles[i]];
        uint32_t to = points[mesh->triangles[later_corner(i, 1)]];
        edge->balance += (from < to) - (to < from);
        if (edge->use_count < 2) {
            edge->corners[edge->use_count++] = i;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const EdgeUses *edge = &uses[edges.numbers[i]];
        uint32_t other = edge->corners[edge->corners[0] == i];
        twins[i] = edge->use_count == 2 ? other : NO_NEIGHBOR;
        if (edge->balance != 0 && edge->corners[0] == i && topology->open_edge_count++ == 0) {
            topology->open_vertex = mesh->triangles[i];
        }
    }
    return true;
}

bool topology_build(Arena *arena, const Mesh *mesh, MeshTopology *topology)
{
    uint32_t *twins = ARENA_NEW(arena, uint32_t, 3 * (size_t)mesh->triangle_count);
    *topology = (MeshTopology){.twins = twins};
    Arena work = {0};
    bool ok =
        twins && topology_weld(arena, mesh, &topology->points) && pair_edges(&work, mesh, topology, twins);
    arena_free(&work);
    double volume = 0;
    for (const uint32_t *c = mesh->triangles; c < mesh->triangles + 3 * (size_t)mesh->triangle_count;
         c += 3) {
        volume +=
            dvec3_dot(dvec3_from(mesh->positions[c[0]]),
                      dvec3_cross(dvec3_from(mesh->positions[c[1]]), dvec3_from(mesh->positions[c[2]])));
    }
    topology->is_inside_out = volume < 0;
    return ok;
}
