/* Subdividing a mesh: finds its polygons again, refines them, and makes the mesh that is drawn. */
#include "mesh/subdivide.h"

#include <string.h>

#include "mesh/catmull_clark.h"
#include "mesh/numbering.h"
#include "mesh/stencil.h"

static bool is_imported(const Mesh *mesh)
{
    return mesh->faces.count == 0;
}

double subdivided_face_count(const Mesh *mesh, int levels)
{
    double corners = is_imported(mesh) ? 3.0 * mesh->triangle_count : faces_corner_count(&mesh->faces);
    return ldexp(corners, 2 * (levels - 1));
}

/* The mesh's polygons, or else its triangles. `starts` is NULL when memory runs out. */
static Faces faces_of(Arena *work, const Mesh *mesh)
{
    if (!is_imported(mesh)) {
        return mesh->faces;
    }
    uint32_t *starts = ARENA_NEW(work, uint32_t, mesh->triangle_count + 1);
    for (uint32_t face = 0; starts && face <= mesh->triangle_count; face++) {
        starts[face] = 3 * face;
    }
    return (Faces){mesh->triangle_count, starts, mesh->triangles};
}

/* Numbers the vertices so that those on both sides of a seam are one point. */
static bool weld(Arena *work, const Mesh *mesh, Numbering *points)
{
    typedef struct {
        Vec3 position;
        uint32_t listed;
    } Key;
    Key *keys = ARENA_NEW(work, Key, mesh->vertex_count);
    for (uint32_t vertex = 0; keys && vertex < mesh->vertex_count; vertex++) {
        /* Adding zero turns -0 into 0. */
        keys[vertex] = (Key){vec3_add(mesh->positions[vertex], vec3(0, 0, 0)),
                             is_imported(mesh) ? 0 : mesh_listed_vertex(mesh, vertex)};
    }
    return keys && numbering_of_keys(work, keys, sizeof *keys, mesh->vertex_count, points);
}

/* One value for each corner from one for each vertex. NULL gives NULL, and so does a lack of memory. */
static const void *per_corner(Arena *work, const Faces *faces, const void *per_vertex, size_t size,
                              bool *done)
{
    const void *values = per_vertex ? faces_gather(work, faces, per_vertex, size) : NULL;
    *done = *done && (values || !per_vertex);
    return values;
}

static bool coarsest_level(Arena *work, const Mesh *mesh, SubdivisionLevel *level)
{
    Faces faces = faces_of(work, mesh);
    int32_t *materials = mesh->triangle_materials ? ARENA_NEW(work, int32_t, faces.count) : NULL;
    Numbering points;
    if (!faces.starts || (mesh->triangle_materials && !materials) || !weld(work, mesh, &points)) {
        return false;
    }
    for (uint32_t face = 0; materials && face < faces.count; face++) {
        materials[face] = mesh->triangle_materials[faces.starts[face] - 2 * face];
    }
    bool done = true;
    Polygons polygons = {.point_count = points.count, .faces = faces, .face_materials = materials};
    polygons.faces.corners = per_corner(work, &faces, points.numbers, sizeof(uint32_t), &done);
    polygons.corner_colors = per_corner(work, &faces, mesh->colors, sizeof(Vec4), &done);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        polygons.corner_uvs[set] = per_corner(work, &faces, mesh->uvs[set], sizeof(Vec2), &done);
    }
    *level = (SubdivisionLevel){polygons, points.firsts, mesh->vertex_count};
    return done;
}

static void run_passes(const Subdivision *subdivision, Vec3 *points, Pool *pool)
{
    for (int i = 0; i < subdivision->pass_count; i++) {
        const SubdivisionPass *pass = &subdivision->passes[i];
        stencil_apply(&pass->stencil, points, points + pass->first_point, pool);
    }
}

void subdivision_apply(const Subdivision *subdivision, Vec3 *points, Pool *pool)
{
    run_passes(subdivision, points, pool);
    const Mesh *mesh = &subdivision->mesh;
    Vec3 *drawn = points + subdivision->first_drawn;
    for (uint32_t vertex = mesh->listed_count; vertex < mesh->vertex_count; vertex++) {
        drawn[vertex] = drawn[mesh_listed_vertex(mesh, vertex)];
    }
}

static bool build(Arena *arena, Arena *work, const Mesh *mesh, int levels, float smooth_angle,
                  Subdivision *subdivision)
{
    SubdivisionLevel level;
    if (!coarsest_level(work, mesh, &level)) {
        return false;
    }
    for (int i = 0; i < levels; i++) {
        SubdivisionLevel coarse = level;
        if (!catmull_clark_refine(arena, work, &coarse, &level,
                                  &subdivision->passes[subdivision->pass_count])) {
            return false;
        }
        subdivision->pass_count += 2;
        subdivision->first_drawn = coarse.slot_count;
    }
    Vec3 *points = ARENA_NEW(work, Vec3, level.slot_count);
    if (!points) {
        return false;
    }
    memcpy(points, mesh->positions, mesh->vertex_count * sizeof *points);
    run_passes(subdivision, points, NULL);
    level.polygons.points = points + subdivision->first_drawn;
    return mesh_from_polygons(arena, &level.polygons, smooth_angle, &subdivision->mesh);
}

bool mesh_subdivide(Arena *arena, Mesh *mesh, int levels, float smooth_angle)
{
    Arena work = {0};
    Subdivision *subdivision = ARENA_NEW(arena, Subdivision, 1);
    bool done = subdivision && build(arena, &work, mesh, levels, smooth_angle, subdivision);
    arena_free(&work);
    if (done) {
        subdivision->mesh.material = mesh->material;
        mesh->subdivision = subdivision;
    }
    return done;
}
