/* Each spring and hinge is weighted by the area that it stands for, so a fabric behaves alike at any
 * resolution. Bending follows Bergou, Wardetzky, Harmon, Zorin and Grinspun (2006). A rope counts as a tube
 * of fabric. */
#include "simulate/cloth/springs.h"

#include "mesh/faces.h"
#include "mesh/numbering.h"
#include "simulate/cloth/threads.h"

/* A hinge that is bent by less than this many radians at rest is flat. */
#define FLAT_ANGLE 1e-3

enum {
    MOST_COLORS = 64
};

static DVec3 rest_of(const ClothSystem *system, uint32_t point)
{
    return system->points[point].position;
}

static double area_of(const ClothSystem *system, uint32_t a, uint32_t b, uint32_t c)
{
    return dvec3_length(triangle_area_vector(rest_of(system, a), rest_of(system, b), rest_of(system, c))) / 2;
}

static ClothEdge edge_between(const ClothSystem *system, uint32_t a, uint32_t b, double area)
{
    double length = dvec3_distance(rest_of(system, a), rest_of(system, b));
    return (ClothEdge){{a, b}, (float)length, length > 0 ? (float)(area / (length * length)) : 0, 0};
}

static bool add_hinge(const ClothSystem *system, ClothModel *cloth, const uint32_t points[4],
                      const double weights[4], double stiffness, double flat)
{
    ClothHinge hinge = {.stiffness = (float)stiffness};
    DVec3 sum = DVEC3_ZERO;
    for (int i = 0; i < 4; i++) {
        hinge.points[i] = points[i];
        hinge.weights[i] = (float)weights[i];
        sum = dvec3_add_scaled(sum, dvec3_sub(rest_of(system, points[i]), rest_of(system, points[0])),
                               hinge.weights[i]);
    }
    hinge.rest = dvec3_length(sum) > flat ? (float)dvec3_length(sum) : 0;
    return !isfinite(hinge.rest + hinge.stiffness + hinge.weights[0]) || ARRAY_PUSH(&cloth->hinges, hinge);
}

/* Along the edge from points[0] to points[1], between the triangles that reach to points[2] and points[3]. */
static bool add_fold(const ClothSystem *system, ClothModel *cloth, const uint32_t points[4])
{
    DVec3 edge = dvec3_sub(rest_of(system, points[1]), rest_of(system, points[0]));
    double square = dvec3_square(edge);
    double weights[4] = {0, 0, 0, 0};
    double area = 0;
    for (int i = 2; i < 4; i++) {
        double own = area_of(system, points[0], points[1], points[i]);
        if (!(own > 0)) {
            return true;
        }
        double foot =
            dvec3_dot(dvec3_sub(rest_of(system, points[i]), rest_of(system, points[0])), edge) / square;
        weights[i] = square / (2 * own);
        weights[0] -= (1 - foot) * weights[i];
        weights[1] -= foot * weights[i];
        area += own;
    }
    return add_hinge(system, cloth, points, weights, 1 / area, FLAT_ANGLE * sqrt(square));
}

static bool add_rope(ClothSystem *system, ClothModel *cloth)
{
    double girth = 2 * PI * cloth->rope_radius;
    bool ok = true;
    for (uint32_t i = cloth->first; ok && i + 1 < cloth->end; i++) {
        double length = dvec3_distance(rest_of(system, i), rest_of(system, i + 1));
        system->points[i].inverse_mass += girth * length / 2;
        system->points[i + 1].inverse_mass += girth * length / 2;
        ok = ARRAY_PUSH(&cloth->edges, edge_between(system, i, i + 1, girth * length)) &&
             ARRAY_PUSH(&system->triangles, (ClothTriangle){{i, i + 1, i + 1}});
        double before = i > cloth->first ? dvec3_distance(rest_of(system, i - 1), rest_of(system, i)) : 0;
        if (ok && before > 0 && length > 0) {
            /* A rope is straight at rest, however it was laid. */
            const double weights[] = {-1 / before - 1 / length, 1 / before, 1 / length, 0};
            ok = add_hinge(system, cloth, (uint32_t[]){i, i - 1, i + 1, i}, weights,
                           2 * girth / (before + length), INFINITY);
        }
    }
    return ok;
}

/* Numbers the edges of `faces`, whose corners are vertices. `points` gets the point of each corner. */
static bool number_edges(Arena *work, const Faces *faces, const ClothModel *cloth, const Cloth *written,
                         uint32_t **points, Numbering *edges)
{
    uint32_t count = faces_corner_count(faces);
    *points = ARENA_NEW(work, uint32_t, count);
    for (uint32_t i = 0; *points && i < count; i++) {
        (*points)[i] = cloth->first + written->vertex_points[faces->corners[i]];
    }
    return *points && numbering_of_edges(work, &(Faces){faces->count, faces->starts, *points}, edges);
}

/* A quad's area goes once to each direction of its edges, and a triangle's three edges share twice its own.
 */
static bool add_face(ClothSystem *system, ClothModel *cloth, const uint32_t *points, uint32_t count,
                     const uint32_t *edges)
{
    double area = 0;
    for (uint32_t i = 2; i < count; i++) {
        area += area_of(system, points[0], points[i - 1], points[i]);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        ClothEdge *edge = &cloth->edges.items[edges[i]];
        float earlier = edge->stiffness;
        *edge = edge_between(system, points[i], points[(i + 1) % count], 2 * area / count);
        edge->stiffness += earlier;
        system->points[points[i]].inverse_mass += area / count;
        if (i < count / 2 + count % 2 && count > 3) {
            ok =
                ARRAY_PUSH(&cloth->diagonals, edge_between(system, points[i], points[(i + count / 2) % count],
                                                           8 * area / count));
        }
    }
    return ok;
}

static bool add_faces(ClothSystem *system, ClothModel *cloth, const Cloth *written, const Faces *faces,
                      Arena *work)
{
    uint32_t *points = NULL;
    Numbering edges;
    bool ok = number_edges(work, faces, cloth, written, &points, &edges);
    for (uint32_t i = 0; ok && i < edges.count; i++) {
        ok = ARRAY_PUSH(&cloth->edges, (ClothEdge){0});
    }
    for (uint32_t face = 0; ok && face < faces->count; face++) {
        ok = add_face(system, cloth, &points[faces->starts[face]], faces_size(faces, face),
                      &edges.numbers[faces->starts[face]]);
    }
    return ok;
}

static bool add_triangles(ClothSystem *system, ClothModel *cloth, const Cloth *written, const Mesh *mesh,
                          Arena *work)
{
    uint32_t *starts = ARENA_NEW(work, uint32_t, mesh->triangle_count + 1);
    for (uint32_t i = 0; starts && i <= mesh->triangle_count; i++) {
        starts[i] = 3 * i;
    }
    uint32_t *p = NULL;
    Numbering edges;
    bool ok = starts && number_edges(work, &(Faces){mesh->triangle_count, starts, mesh->triangles}, cloth,
                                     written, &p, &edges);
    for (uint32_t corner = 0; ok && corner < 3 * mesh->triangle_count; corner++) {
        uint32_t base = corner - corner % 3;
        uint32_t other = edges.firsts[edges.numbers[corner]];
        const uint32_t fold[] = {p[corner], p[base + (corner + 1) % 3], p[base + (corner + 2) % 3],
                                 p[other - other % 3 + (other + 2) % 3]};
        ok = (other == corner || fold[2] == fold[3] || add_fold(system, cloth, fold)) &&
             (corner != base || ARRAY_PUSH(&system->triangles, (ClothTriangle){{fold[0], fold[1], fold[2]}}));
    }
    return ok;
}

bool cloth_add_springs(ClothSystem *system, ClothModel *cloth, const Cloth *written, const Mesh *mesh)
{
    Arena work = {0};
    cloth->first_triangle = system->triangles.count;
    bool ok = written->rope_line ? add_rope(system, cloth)
                                 : add_faces(system, cloth, written, &mesh->faces, &work) &&
                                       add_triangles(system, cloth, written, mesh, &work);
    cloth->end_triangle = system->triangles.count;
    arena_free(&work);
    for (size_t i = 0; ok && i < 2 * cloth->edges.count; i++) {
        const ClothEdge *edge = &cloth->edges.items[i / 2];
        float *cell = &system->models[edge->points[i % 2]].cell;
        *cell = max_float(*cell, edge->length);
    }
    return ok;
}

/* Greedy colouring. Each record of `size` bytes starts with `width` points. Constraints that share no point
 * do not wait for each other in the processor. */
static bool sort_by_color(const ClothModel *cloth, void *records, size_t count, size_t size, int width)
{
    uint64_t *used = NEW(uint64_t, cloth->end - cloth->first);
    uint8_t *colors = NEW(uint8_t, count);
    char *sorted = memory_new(count, size);
    size_t starts[MOST_COLORS + 1] = {0};
    bool ok = used && colors && sorted;
    for (size_t i = 0; ok && i < count; i++) {
        const uint32_t *points = (const uint32_t *)((const char *)records + i * size);
        uint64_t taken = 0;
        for (int j = 0; j < width; j++) {
            taken |= used[points[j] - cloth->first];
        }
        colors[i] = (uint8_t)__builtin_ctzll(~taken | 1ULL << (MOST_COLORS - 1));
        for (int j = 0; j < width; j++) {
            used[points[j] - cloth->first] |= 1ULL << colors[i];
        }
        starts[colors[i] + 1]++;
    }
    for (int color = 0; color < MOST_COLORS; color++) {
        starts[color + 1] += starts[color];
    }
    for (size_t i = 0; ok && i < count; i++) {
        memcpy(sorted + starts[colors[i]]++ * size, (const char *)records + i * size, size);
    }
    if (ok && count > 0) {
        memcpy(records, sorted, count * size);
    }
    free(used);
    free(colors);
    free(sorted);
    return ok;
}

static bool finish_edges(const ClothSystem *system, const ClothModel *cloth, ClothEdge *edges, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double response =
            system->points[edges[i].points[0]].inverse_mass + system->points[edges[i].points[1]].inverse_mass;
        edges[i].rigid_factor = response > 0 ? (float)(1 / response) : 0;
    }
    return sort_by_color(cloth, edges, count, sizeof *edges, 2);
}

bool cloth_finish_springs(const ClothSystem *system, ClothModel *cloth)
{
    for (size_t i = 0; i < cloth->hinges.count; i++) {
        ClothHinge *hinge = &cloth->hinges.items[i];
        double response = 0;
        for (int j = 0; j < 4; j++) {
            response += system->points[hinge->points[j]].inverse_mass * hinge->weights[j] * hinge->weights[j];
        }
        hinge->rigid_factor = response > 0 ? (float)(1 / response) : 0;
    }
    return finish_edges(system, cloth, cloth->edges.items, cloth->edges.count) &&
           finish_edges(system, cloth, cloth->diagonals.items, cloth->diagonals.count) &&
           cloth_threads_build(&cloth->edge_threads, system, cloth, cloth->edges.items, cloth->edges.count) &&
           cloth_threads_build(&cloth->diagonal_threads, system, cloth, cloth->diagonals.items,
                               cloth->diagonals.count) &&
           sort_by_color(cloth, cloth->hinges.items, cloth->hinges.count, sizeof(ClothHinge), 4);
}
