/* Vertex normals that follow from the faces. */
#include "mesh/normals.h"

#include "base/pool_ranges.h"
#include "base/union_find.h"
#include "math/elementary.h"
#include "mesh/stencil.h"
#include "mesh/triangulate.h"

/* Lets faces that meet at exactly the smooth angle count as smooth, whatever the rounding. */
#define COSINE_SLACK 1e-6f

static Vec3 face_normal(const Faces *faces, const Vec3 *positions, uint32_t face)
{
    return vec3_normalize(
        polygon_area_vector(positions, faces->corners + faces->starts[face], faces_size(faces, face)));
}

/* The face that an edge was first seen in, and its corners there. */
typedef struct {
    Vec3 normal;
    uint32_t ends[2];
} EdgeSide;

static void join_ends(const Faces *faces, const EdgeSide *a, const EdgeSide *b, uint32_t *leaders)
{
    bool is_same_way = faces->corners[a->ends[0]] == faces->corners[b->ends[0]];
    for (int end = 0; end < 2; end++) {
        union_find_join(leaders, a->ends[end], b->ends[is_same_way ? end : 1 - end]);
    }
}

/* For each corner, one corner that stands for all that smooth edges join it to. NULL when memory runs out. */
static const uint32_t *lead_corners(Arena *arena, const Polygons *polygons, float smooth_angle)
{
    const Faces *faces = &polygons->faces;
    Numbering edges;
    if (!numbering_of_edges(arena, faces, &edges)) {
        return NULL;
    }
    uint32_t *leaders = ARENA_NEW(arena, uint32_t, faces_corner_count(faces));
    EdgeSide *sides = ARENA_NEW(arena, EdgeSide, edges.count);
    if (!leaders || !sides) {
        return NULL;
    }
    for (uint32_t corner = 0; corner < faces_corner_count(faces); corner++) {
        leaders[corner] = corner;
    }
    float least_cosine = (float)portable_cos(radians(smooth_angle)) - COSINE_SLACK;
    for (uint32_t face = 0; face < faces->count; face++) {
        Vec3 normal = face_normal(faces, polygons->points, face);
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            uint32_t edge = edges.numbers[corner];
            EdgeSide side = {normal, {corner, faces_next_corner(faces, face, corner)}};
            if (edges.firsts[edge] == corner) {
                sides[edge] = side;
            } else if (vec3_dot(sides[edge].normal, normal) >= least_cosine) {
                join_ends(faces, &sides[edge], &side, leaders);
            }
        }
    }
    for (uint32_t corner = 0; corner < faces_corner_count(faces); corner++) {
        leaders[corner] = union_find_leader(leaders, corner);
    }
    return leaders;
}

bool normals_group_corners(Arena *arena, const Polygons *polygons, float smooth_angle, Numbering *groups)
{
    const uint32_t *keys =
        smooth_angle < SHADE_SMOOTH ? lead_corners(arena, polygons, smooth_angle) : polygons->faces.corners;
    return keys && numbering_of_keys(arena, keys, sizeof *keys, faces_corner_count(&polygons->faces), groups);
}

/* Weighting by angle makes a normal independent of how its surroundings are cut up (Thürmer and Wüthrich
 * 1998). The angles are those at rest. A corner that has none there counts a little, in case it opens. */
static float corner_weight(const Mesh *mesh, uint32_t face, uint32_t corner, Vec3 normal)
{
    const double LEAST_ANGLE = 1e-6;
    const Faces *faces = &mesh->faces;
    Vec3 here = mesh->positions[faces->corners[corner]];
    Vec3 onward = vec3_normalize(
        vec3_sub(mesh->positions[faces->corners[faces_next_corner(faces, face, corner)]], here));
    Vec3 back = vec3_normalize(
        vec3_sub(mesh->positions[faces->corners[faces_previous_corner(faces, face, corner)]], here));
    double angle = portable_atan2(vec3_dot(vec3_cross(onward, back), normal), vec3_dot(onward, back));
    return (float)(angle < -LEAST_ANGLE ? angle + 2 * PI : fmax(angle, LEAST_ANGLE));
}

bool normals_make_rule(Arena *arena, const Mesh *mesh, const Numbering *groups, NormalRule *rule)
{
    const Faces *faces = &mesh->faces;
    uint32_t *rows = ARENA_NEW(arena, uint32_t, mesh->vertex_count);
    if (!rows) {
        return false;
    }
    StencilBuilder builder = {0};
    for (uint32_t face = 0; face < faces->count; face++) {
        Vec3 normal = face_normal(faces, mesh->positions, face);
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            rows[faces->corners[corner]] = groups->numbers[corner];
            stencil_add(&builder, groups->numbers[corner], face, corner_weight(mesh, face, corner, normal));
        }
    }
    rule->vertex_rows = rows;
    return stencil_finish(&builder, arena, groups->count, &rule->stencil);
}

size_t normals_scratch_size(const Mesh *mesh, const NormalRule *rule)
{
    return (size_t)mesh->faces.count + rule->stencil.row_count;
}

typedef struct {
    const Faces *faces;
    const uint32_t *vertex_rows;
    const Vec3 *positions;
    Vec3 *face_normals;
    Vec3 *sums;
    Vec3 *normals;
} NormalJob;

static void find_face_normals(const void *context, uint32_t first, uint32_t end)
{
    const NormalJob *job = context;
    for (uint32_t face = first; face < end; face++) {
        job->face_normals[face] = face_normal(job->faces, job->positions, face);
    }
}

static void find_vertex_normals(const void *context, uint32_t first, uint32_t end)
{
    const NormalJob *job = context;
    for (uint32_t vertex = first; vertex < end; vertex++) {
        job->normals[vertex] = vec3_normalize(job->sums[job->vertex_rows[vertex]]);
    }
}

void normals_derive(const Mesh *mesh, const NormalRule *rule, const Vec3 *positions, Vec3 *scratch,
                    Vec3 *normals, Pool *pool)
{
    NormalJob job = {&mesh->faces, rule->vertex_rows,           positions,
                     scratch,      scratch + mesh->faces.count, normals};
    pool_for_ranges(pool, mesh->faces.count, find_face_normals, &job);
    stencil_apply(&rule->stencil, job.face_normals, job.sums, pool);
    pool_for_ranges(pool, mesh->vertex_count, find_vertex_normals, &job);
}

/* Corners are smooth with each other where they share a point and a normal. */
static bool rule_like_given(Arena *arena, const Mesh *mesh, NormalRule *rule)
{
    typedef struct {
        uint32_t point;
        Vec3 normal;
    } Key;
    uint32_t count = faces_corner_count(&mesh->faces);
    Key *keys = ARENA_NEW(arena, Key, count);
    if (!keys) {
        return false;
    }
    for (uint32_t corner = 0; corner < count; corner++) {
        uint32_t vertex = mesh->faces.corners[corner];
        keys[corner] = (Key){mesh_listed_vertex(mesh, vertex), mesh->normals[vertex]};
    }
    Numbering groups;
    return numbering_of_keys(arena, keys, sizeof *keys, count, &groups) &&
           normals_make_rule(arena, mesh, &groups, rule);
}

static bool offset_normals(Arena *arena, Arena *work, const Mesh *mesh, BlendShape *shapes,
                           uint32_t shape_count)
{
    NormalRule rule;
    if (!rule_like_given(work, mesh, &rule)) {
        return false;
    }
    Vec3 *scratch = ARENA_NEW(work, Vec3, normals_scratch_size(mesh, &rule));
    Vec3 *at_rest = ARENA_NEW(work, Vec3, mesh->vertex_count);
    Vec3 *positions = ARENA_NEW(work, Vec3, mesh->vertex_count);
    if (!scratch || !at_rest || !positions) {
        return false;
    }
    normals_derive(mesh, &rule, mesh->positions, scratch, at_rest, NULL);
    for (BlendShape *shape = shapes; shape < shapes + shape_count; shape++) {
        Vec3 *offsets = ARENA_NEW(arena, Vec3, mesh->vertex_count);
        if (!offsets) {
            return false;
        }
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            positions[vertex] = vec3_add(mesh->positions[vertex], shape->position_offsets[vertex]);
        }
        normals_derive(mesh, &rule, positions, scratch, offsets, NULL);
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            Vec3 given = mesh->normals[vertex];
            offsets[vertex] =
                vec3_sub(quat_rotate(quat_between(at_rest[vertex], offsets[vertex]), given), given);
        }
        shape->normal_offsets = offsets;
    }
    return true;
}

bool normals_for_blend_shapes(Arena *arena, const Mesh *mesh, BlendShape *shapes, uint32_t shape_count)
{
    Arena work = {0};
    bool done = offset_normals(arena, &work, mesh, shapes, shape_count);
    arena_free(&work);
    return done;
}
