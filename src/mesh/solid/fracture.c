/* Each cell is cut from the whole mesh, never from another piece, so that no error adds up. */
#include "mesh/solid/fracture.h"

#include <string.h>

#include "math/random.h"
#include "mesh/solid/section.h"

typedef enum {
    SEED_TRIANGLE,
    SEED_U,
    SEED_V,
    SEED_DEPTH
} SeedRandom;

typedef struct {
    double distance;
    ClipPlane plane;
} CellWall;

typedef struct {
    const Mesh *mesh;
    const FractureRequest *request;
    Bounds bounds;
    DVec3 *seeds;
    CellWall *walls; /* of the cell that is being cut, nearest first */
    size_t wall_count;
    Trapezoids section;
    ShardFaces cell;
} FractureWork;

static void corners_of(const FractureWork *work, size_t triangle, DVec3 corners[3])
{
    for (size_t i = 0; i < 3; i++) {
        size_t corner = work->request->is_inside_out ? 2 - i : i;
        corners[i] = dvec3_from(work->mesh->positions[work->mesh->triangles[3 * triangle + corner]]);
    }
}

/* How far a ray runs to the next triangle but `own`; 0 if it meets none. */
static double ray_length(const FractureWork *work, DVec3 origin, DVec3 direction, size_t own)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < work->mesh->triangle_count; i++) {
        DVec3 c[3];
        corners_of(work, i, c);
        DVec3 normal = triangle_area_vector(c[0], c[1], c[2]);
        double rate = dvec3_dot(normal, direction);
        double distance = rate > 0 && i != own ? dvec3_dot(normal, dvec3_sub(c[0], origin)) / rate : 0;
        bool is_hit = distance > 0 && distance < nearest;
        for (int j = 0; is_hit && j < 3; j++) {
            is_hit = dvec3_dot(direction, triangle_area_vector(origin, c[j], c[(j + 1) % 3])) >= 0;
        }
        nearest = is_hit ? distance : nearest;
    }
    return isfinite(nearest) ? nearest : 0;
}

/* A point on the surface, evenly by area, and then some way through the solid under it. */
static DVec3 choose_seed(const FractureWork *work, double area, uint64_t key)
{
    DVec3 c[3];
    size_t triangle = 0;
    for (double left = area * random_unit(key, SEED_TRIANGLE);; triangle++) {
        corners_of(work, triangle, c);
        left -= dvec3_length(triangle_area_vector(c[0], c[1], c[2]));
        if (left < 0 || triangle + 1 == work->mesh->triangle_count) {
            break;
        }
    }
    DVec3 point = dvec3_lerp(c[0], dvec3_lerp(c[1], c[2], random_unit(key, SEED_U)),
                             sqrt((double)random_unit(key, SEED_V)));
    DVec3 inwards = dvec3_normalize(triangle_area_vector(c[0], c[2], c[1]));
    return dvec3_add_scaled(point, inwards,
                            random_unit(key, SEED_DEPTH) * ray_length(work, point, inwards, triangle));
}

static void choose_seeds(FractureWork *work)
{
    double area = 0;
    for (size_t i = 0; i < work->mesh->triangle_count; i++) {
        DVec3 c[3];
        corners_of(work, i, c);
        area += dvec3_length(triangle_area_vector(c[0], c[1], c[2]));
        work->bounds = bounds_with(
            bounds_with(bounds_with(work->bounds, dvec3_round(c[0])), dvec3_round(c[1])), dvec3_round(c[2]));
    }
    for (uint32_t i = 0; i < work->request->cell_count; i++) {
        work->seeds[i] = choose_seed(work, area, random_key(work->request->seed, i));
    }
}

static int compare_walls(const void *first, const void *second)
{
    const CellWall *a = first;
    const CellWall *b = second;
    if (a->distance != b->distance) {
        return a->distance < b->distance ? -1 : 1;
    }
    return (a->plane.offset > b->plane.offset) - (a->plane.offset < b->plane.offset);
}

static void clip_to_cell(const FractureWork *work, size_t own_wall, ClipPolygon *polygon)
{
    for (size_t i = 0; i < work->wall_count && polygon->count > 0; i++) {
        if (i != own_wall) {
            clip_polygon(polygon, work->walls[i].plane);
        }
    }
}

/* Does the cell have a face on this wall, near the mesh? */
static bool is_touched(const FractureWork *work, size_t wall)
{
    ClipPlane plane = work->walls[wall].plane;
    double reach = dvec3_length(dvec3_from(bounds_size(work->bounds)));
    DVec3 middle = dvec3_from(bounds_center(work->bounds));
    middle = dvec3_add_scaled(middle, plane.normal, -clip_height(plane, middle));
    DVec3 u = dvec3_scale(dvec3_perpendicular(plane.normal), reach);
    DVec3 v = dvec3_cross(plane.normal, u);
    ClipPolygon square = {
        4, {dvec3_add(middle, u), dvec3_add(middle, v), dvec3_sub(middle, u), dvec3_sub(middle, v)}};
    clip_to_cell(work, wall, &square);
    return square.count > 0;
}

static void find_walls(FractureWork *work, uint32_t cell)
{
    DVec3 seed = work->seeds[cell];
    work->wall_count = 0;
    for (uint32_t i = 0; i < work->request->cell_count; i++) {
        DVec3 normal = dvec3_normalize(dvec3_sub(work->seeds[i], seed));
        if (dvec3_square(normal) > 0) {
            work->walls[work->wall_count++] =
                (CellWall){dvec3_distance(work->seeds[i], seed),
                           {normal, dvec3_dot(normal, dvec3_add(seed, work->seeds[i])) / 2}};
        }
    }
    qsort(work->walls, work->wall_count, sizeof(CellWall), compare_walls);
    for (size_t i = 0; i < work->wall_count; i++) {
        work->walls[i].distance = is_touched(work, i) ? work->walls[i].distance : INFINITY;
    }
    size_t kept = 0;
    for (size_t i = 0; i < work->wall_count; i++) {
        work->walls[kept] = work->walls[i];
        kept += isfinite(work->walls[i].distance) != 0;
    }
    work->wall_count = kept;
}

static bool add_face(FractureWork *work, ClipPolygon *polygon, size_t own_wall, int32_t source)
{
    clip_to_cell(work, own_wall, polygon);
    ShardFace face = {(uint32_t)work->cell.corners.count, (uint32_t)polygon->count, source, bounds_empty()};
    for (int i = 0; i < polygon->count; i++) {
        face.bounds = bounds_with(face.bounds, dvec3_round(polygon->corners[i]));
        if (!ARRAY_PUSH(&work->cell.corners, polygon->corners[i])) {
            return false;
        }
    }
    return polygon->count < 3 || ARRAY_PUSH(&work->cell.faces, face);
}

static bool cut_cell(FractureWork *work)
{
    ClipPolygon polygon;
    work->cell.corners.count = 0;
    work->cell.faces.count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < work->mesh->triangle_count; i++) {
        polygon.count = 3;
        corners_of(work, i, polygon.corners);
        ok = add_face(work, &polygon, work->wall_count, (int32_t)i);
    }
    for (size_t wall = 0; ok && wall < work->wall_count; wall++) {
        ok = mesh_section(work->mesh, work->walls[wall].plane, &work->section);
        for (size_t i = 0; ok && i < work->section.count; i++) {
            polygon.count = 4;
            memcpy(polygon.corners, work->section.items[i].corners, sizeof(Trapezoid));
            ok = add_face(work, &polygon, wall, NONE);
        }
    }
    return ok;
}

bool mesh_fracture(Arena *arena, const Mesh *mesh, const FractureRequest *request, Shards *shards)
{
    FractureWork work = {.mesh = mesh,
                         .request = request,
                         .bounds = bounds_empty(),
                         .seeds = NEW(DVec3, request->cell_count),
                         .walls = NEW(CellWall, request->cell_count)};
    bool ok = work.seeds && work.walls;
    if (ok) {
        choose_seeds(&work);
    }
    for (uint32_t cell = 0; ok && cell < request->cell_count; cell++) {
        find_walls(&work, cell);
        ok = cut_cell(&work) && shards_add(arena, mesh, &work.cell, request->materials, shards);
    }
    free(work.seeds);
    free(work.walls);
    free(work.section.items);
    free(work.cell.corners.items);
    free(work.cell.faces.items);
    return ok;
}
