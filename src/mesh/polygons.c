/* From polygons to a triangle mesh: points are copied where their corners differ, and faces are cut up. */
#include "mesh/polygons.h"

#include <string.h>

#include "base/hash.h"
#include "mesh/normals.h"
#include "mesh/triangulate.h"

/* Corners that agree in all of this share a vertex. */
typedef struct {
    uint32_t point;
    uint32_t smooth_group;
    Vec3 normal;
    Vec2 uvs[MESH_UV_SETS];
    Vec4 color;
} CornerKey;

/* `groups` may be NULL. */
static bool number_corners(Arena *work, const Polygons *polygons, const Numbering *groups, Numbering *kinds)
{
    uint32_t count = faces_corner_count(&polygons->faces);
    Hash *hashes = NEW(Hash, count);
    if (!hashes) {
        return false;
    }
    for (uint32_t corner = 0; corner < count; corner++) {
        CornerKey key = {.point = polygons->faces.corners[corner],
                         .smooth_group = groups ? groups->numbers[corner] : 0};
        if (polygons->corner_normals) {
            key.normal = polygons->corner_normals[corner];
        }
        for (int set = 0; set < MESH_UV_SETS; set++) {
            if (polygons->corner_uvs[set]) {
                key.uvs[set] = polygons->corner_uvs[set][corner];
            }
        }
        if (polygons->corner_colors) {
            key.color = polygons->corner_colors[corner];
        }
        hashes[corner] = hash_bytes(&key, sizeof key);
    }
    bool done = numbering_of_keys(work, hashes, sizeof *hashes, count, kinds);
    free(hashes);
    return done;
}

/* The first kind of corner at a point takes the point's own place, and each other kind takes a copy. */
static bool make_vertices(Arena *arena, Arena *work, const Polygons *polygons, const Numbering *kinds,
                          Mesh *mesh)
{
    const Faces *faces = &polygons->faces;
    bool *is_taken = ARENA_NEW(work, bool, polygons->point_count);
    uint32_t *vertex_of_kind = ARENA_NEW(work, uint32_t, kinds->count);
    uint32_t *copied = ARENA_NEW(work, uint32_t, kinds->count);
    if (!is_taken || !vertex_of_kind || !copied) {
        return false;
    }
    uint32_t copy_count = 0;
    for (uint32_t kind = 0; kind < kinds->count; kind++) {
        uint32_t point = faces->corners[kinds->firsts[kind]];
        vertex_of_kind[kind] = is_taken[point] ? polygons->point_count + copy_count : point;
        if (is_taken[point]) {
            copied[copy_count++] = point;
        }
        is_taken[point] = true;
    }
    mesh->listed_count = polygons->point_count;
    mesh->vertex_count = polygons->point_count + copy_count;
    mesh->seam_sources = arena_copy(arena, copied, copy_count, sizeof *copied);
    Vec3 *positions = ARENA_NEW(arena, Vec3, mesh->vertex_count);
    uint32_t *corners = ARENA_NEW(arena, uint32_t, faces_corner_count(faces));
    const uint32_t *starts = arena_copy(arena, faces->starts, (size_t)faces->count + 1, sizeof *starts);
    if (!mesh->seam_sources || !positions || !corners || !starts) {
        return false;
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        positions[vertex] = polygons->points[mesh_listed_vertex(mesh, vertex)];
    }
    for (uint32_t corner = 0; corner < faces_corner_count(faces); corner++) {
        corners[corner] = vertex_of_kind[kinds->numbers[corner]];
    }
    mesh->positions = positions;
    mesh->faces = (Faces){faces->count, starts, corners};
    return true;
}

/* One value for each vertex from one for each corner. NULL gives NULL, and so does a lack of memory. */
static const void *per_vertex(Arena *arena, const Mesh *mesh, const void *per_corner, size_t size, bool *done)
{
    if (!per_corner) {
        return NULL;
    }
    char *values = arena_new(arena, mesh->vertex_count, size);
    *done = *done && values;
    for (uint32_t corner = 0; values && corner < faces_corner_count(&mesh->faces); corner++) {
        memcpy(values + mesh->faces.corners[corner] * size, (const char *)per_corner + corner * size, size);
    }
    return values;
}

static bool copy_attributes(Arena *arena, const Polygons *polygons, Mesh *mesh)
{
    bool done = true;
    mesh->normals = per_vertex(arena, mesh, polygons->corner_normals, sizeof(Vec3), &done);
    mesh->colors = per_vertex(arena, mesh, polygons->corner_colors, sizeof(Vec4), &done);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        mesh->uvs[set] = per_vertex(arena, mesh, polygons->corner_uvs[set], sizeof(Vec2), &done);
    }
    return done;
}

static bool make_triangles(Arena *arena, const int32_t *face_materials, Mesh *mesh)
{
    const Faces *faces = &mesh->faces;
    uint32_t count = faces_corner_count(faces) - 2 * faces->count;
    uint32_t *triangles = ARENA_NEW(arena, uint32_t, 3 * (size_t)count);
    int32_t *materials = face_materials ? ARENA_NEW(arena, int32_t, count) : NULL;
    if (!triangles || (face_materials && !materials)) {
        return false;
    }
    size_t first = 0;
    for (uint32_t face = 0; face < faces->count; face++) {
        uint32_t size = faces_size(faces, face);
        polygon_triangulate(mesh->positions, faces->corners + faces->starts[face], size,
                            triangles + 3 * first);
        for (uint32_t i = 0; materials && i < size - 2; i++) {
            materials[first + i] = face_materials[face];
        }
        first += size - 2;
    }
    mesh->triangle_count = count;
    mesh->triangles = triangles;
    mesh->triangle_materials = materials;
    return true;
}

static bool derive_normals(Arena *arena, Arena *work, const Numbering *groups, Mesh *mesh)
{
    NormalRule *rule = ARENA_NEW(arena, NormalRule, 1);
    Vec3 *normals = ARENA_NEW(arena, Vec3, mesh->vertex_count);
    if (!rule || !normals || !normals_make_rule(arena, mesh, groups, rule)) {
        return false;
    }
    Vec3 *scratch = ARENA_NEW(work, Vec3, normals_scratch_size(mesh, rule));
    if (!scratch) {
        return false;
    }
    normals_derive(mesh, rule, mesh->positions, scratch, normals, NULL);
    mesh->normals = normals;
    mesh->normal_rule = rule;
    return true;
}

bool mesh_from_polygons(Arena *arena, const Polygons *polygons, float smooth_angle, Mesh *mesh)
{
    *mesh = (Mesh){.material = NONE};
    bool derives = !polygons->corner_normals && smooth_angle > SHADE_FLAT;
    Arena work = {0};
    Numbering groups = {0};
    Numbering kinds = {0};
    bool done = (!derives || normals_group_corners(&work, polygons, smooth_angle, &groups)) &&
                number_corners(&work, polygons, derives ? &groups : NULL, &kinds) &&
                make_vertices(arena, &work, polygons, &kinds, mesh) &&
                copy_attributes(arena, polygons, mesh) &&
                make_triangles(arena, polygons->face_materials, mesh) &&
                (!derives || derive_normals(arena, &work, &groups, mesh));
    arena_free(&work);
    return done;
}

void *faces_gather(Arena *arena, const Faces *faces, const void *values, size_t size)
{
    char *gathered = arena_new(arena, faces_corner_count(faces), size);
    for (uint32_t corner = 0; gathered && corner < faces_corner_count(faces); corner++) {
        memcpy(gathered + corner * size, (const char *)values + faces->corners[corner] * size, size);
    }
    return gathered;
}
