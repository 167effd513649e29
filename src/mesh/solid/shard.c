/* Groups a cell's faces, and gives each group the normals, UVs, colours and materials of the whole. */
#include "mesh/solid/shard.h"

#include "base/union_find.h"
#include "math/nearest.h"
#include "mesh/solid/moments.h"

/* Shares of the cell's size: the gap up to which faces touch, and the side of a cube that is too small to
 * keep. */
#define TOUCHING 1e-5f
#define DUST 0.01

typedef struct {
    const Mesh *whole;
    Mesh mesh;
    Vec3 *positions;
    Vec3 *normals;
    Vec4 *tangents;
    Vec4 *colors;
    Vec2 *uvs[MESH_UV_SETS];
    uint32_t *triangles;
    int32_t *materials;
} ShardBuilder;

static int compare_faces(const void *first, const void *second)
{
    const ShardFace *a = first;
    const ShardFace *b = second;
    if (a->bounds.low.x != b->bounds.low.x) {
        return a->bounds.low.x < b->bounds.low.x ? -1 : 1;
    }
    return (a->first > b->first) - (a->first < b->first);
}

/* Faces hang together if their boxes touch. */
static void group_faces(ShardFaces *cell, float gap, uint32_t *leaders)
{
    ShardFace *faces = cell->faces.items;
    qsort(faces, cell->faces.count, sizeof *faces, compare_faces);
    for (uint32_t i = 0; i < cell->faces.count; i++) {
        leaders[i] = i;
    }
    for (uint32_t i = 0; i < cell->faces.count; i++) {
        Bounds reach = bounds_widen(faces[i].bounds, gap);
        for (uint32_t j = i + 1; j < cell->faces.count && faces[j].bounds.low.x <= reach.high.x; j++) {
            if (bounds_overlap(reach, faces[j].bounds)) {
                union_find_join(leaders, i, j);
            }
        }
    }
}

static bool allocate(Arena *arena, ShardBuilder *builder, size_t vertices, size_t triangles)
{
    const Mesh *whole = builder->whole;
    Mesh *mesh = &builder->mesh;
    mesh->positions = builder->positions = ARENA_NEW(arena, Vec3, vertices);
    mesh->triangles = builder->triangles = ARENA_NEW(arena, uint32_t, 3 * triangles);
    mesh->triangle_materials = builder->materials = ARENA_NEW(arena, int32_t, triangles);
    mesh->normals = builder->normals = whole->normals ? ARENA_NEW(arena, Vec3, vertices) : NULL;
    mesh->tangents = builder->tangents = whole->tangents ? ARENA_NEW(arena, Vec4, vertices) : NULL;
    mesh->colors = builder->colors = whole->colors ? ARENA_NEW(arena, Vec4, vertices) : NULL;
    bool ok = mesh->positions && mesh->triangles && mesh->triangle_materials &&
              (mesh->normals || !whole->normals) && (mesh->tangents || !whole->tangents) &&
              (mesh->colors || !whole->colors);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        mesh->uvs[set] = builder->uvs[set] = whole->uvs[set] ? ARENA_NEW(arena, Vec2, vertices) : NULL;
        ok = ok && (mesh->uvs[set] || !whole->uvs[set]);
    }
    return ok;
}

/* Mixes three records of `width` floats into the record `vertex`, if the mesh has them. */
static void mix(const void *sources, const uint32_t *corners, DVec3 weights, size_t width, void *results,
                uint32_t vertex)
{
    for (size_t i = 0; sources && results && i < width; i++) {
        const float *values = (const float *)sources + i;
        DVec3 three = {values[width * corners[0]], values[width * corners[1]], values[width * corners[2]]};
        ((float *)results)[width * vertex + i] = (float)dvec3_dot(three, weights);
    }
}

static void add_outer_vertex(ShardBuilder *builder, int32_t source, DVec3 point)
{
    const Mesh *whole = builder->whole;
    const uint32_t *c = &whole->triangles[3 * (size_t)source];
    uint32_t vertex = builder->mesh.vertex_count;
    DVec3 weights =
        triangle_nearest_weights(dvec3_from(whole->positions[c[0]]), dvec3_from(whole->positions[c[1]]),
                                 dvec3_from(whole->positions[c[2]]), point);
    mix(whole->normals, c, weights, 3, builder->normals, vertex);
    mix(whole->tangents, c, weights, 4, builder->tangents, vertex);
    mix(whole->colors, c, weights, 4, builder->colors, vertex);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        mix(whole->uvs[set], c, weights, 2, builder->uvs[set], vertex);
    }
    if (builder->normals) {
        builder->normals[vertex] = vec3_normalize(builder->normals[vertex]);
    }
}

/* A crack is flat, white, and has UVs in metres. */
static void add_inner_vertex(ShardBuilder *builder, DVec3 normal, DVec3 point)
{
    uint32_t vertex = builder->mesh.vertex_count;
    DVec3 u = dvec3_perpendicular(normal);
    if (builder->normals) {
        builder->normals[vertex] = dvec3_round(normal);
    }
    if (builder->tangents) {
        builder->tangents[vertex] = (Vec4){(float)u.x, (float)u.y, (float)u.z, 1};
    }
    if (builder->colors) {
        builder->colors[vertex] = (Vec4){1, 1, 1, 1};
    }
    for (int set = 0; set < MESH_UV_SETS; set++) {
        if (builder->uvs[set]) {
            builder->uvs[set][vertex] =
                (Vec2){(float)dvec3_dot(point, u), (float)dvec3_dot(point, dvec3_cross(u, normal))};
        }
    }
}

static int32_t material_of(const Mesh *whole, int32_t source, ShardMaterials materials)
{
    if (source == NONE && materials.inner != NONE) {
        return materials.inner;
    }
    if (materials.outer != NONE) {
        return materials.outer;
    }
    return whole->triangle_materials ? whole->triangle_materials[source == NONE ? 0 : source]
                                     : whole->material;
}

static void add_face(ShardBuilder *builder, const ShardFace *face, const DVec3 *corners,
                     ShardMaterials materials)
{
    Mesh *mesh = &builder->mesh;
    DVec3 area = DVEC3_ZERO;
    for (uint32_t i = 2; i < face->count; i++) {
        uint32_t *triangle = &builder->triangles[3 * (size_t)mesh->triangle_count];
        triangle[0] = mesh->vertex_count;
        triangle[1] = mesh->vertex_count + i - 1;
        triangle[2] = mesh->vertex_count + i;
        builder->materials[mesh->triangle_count++] = material_of(builder->whole, face->source, materials);
        area = dvec3_add(area, triangle_area_vector(corners[0], corners[i - 1], corners[i]));
    }
    for (uint32_t i = 0; i < face->count; i++) {
        if (face->source == NONE) {
            add_inner_vertex(builder, dvec3_normalize(area), corners[i]);
        } else {
            add_outer_vertex(builder, face->source, corners[i]);
        }
        builder->positions[mesh->vertex_count++] = dvec3_round(corners[i]);
    }
    mesh->listed_count = mesh->vertex_count;
}

/* Dust is left out. */
static bool finish_shard(ShardBuilder *builder, double least_volume, Shards *shards)
{
    SolidMoments moments = moments_of_mesh(&builder->mesh, builder->positions);
    Vec3 origin = dvec3_round(moments_center(&moments));
    for (uint32_t i = 0; i < builder->mesh.vertex_count; i++) {
        builder->positions[i] = vec3_sub(builder->positions[i], origin);
    }
    return !(moments.volume > least_volume) || ARRAY_PUSH(shards, (Shard){builder->mesh, origin});
}

bool shards_add(Arena *arena, const Mesh *whole, ShardFaces *cell, ShardMaterials materials, Shards *shards)
{
    const ShardFace *faces = cell->faces.items;
    uint32_t count = (uint32_t)cell->faces.count;
    Bounds box = bounds_empty();
    for (uint32_t i = 0; i < count; i++) {
        box = bounds_join(box, faces[i].bounds);
    }
    float size = vec3_length(bounds_size(box));
    uint32_t *leaders = NEW(uint32_t, count);
    bool ok = leaders != NULL;
    if (ok && count > 0) {
        group_faces(cell, TOUCHING * size, leaders);
    }
    for (uint32_t group = 0; ok && count > 0 && group < count; group++) {
        size_t vertices = 0;
        size_t triangles = 0;
        for (uint32_t i = 0; leaders[group] == group && i < count; i++) {
            bool is_member = union_find_leader(leaders, i) == group;
            vertices += is_member ? faces[i].count : 0;
            triangles += is_member ? faces[i].count - 2 : 0;
        }
        ShardBuilder builder = {.whole = whole, .mesh.material = NONE};
        if (triangles == 0) {
            continue;
        }
        ok = allocate(arena, &builder, vertices, triangles);
        for (uint32_t i = 0; ok && i < count; i++) {
            if (union_find_leader(leaders, i) == group) {
                add_face(&builder, &faces[i], &cell->corners.items[faces[i].first], materials);
            }
        }
        ok = ok && finish_shard(&builder, DUST * DUST * DUST * size * size * size, shards);
    }
    free(leaders);
    return ok;
}
