/* Corners share a vertex where they have the same point, normal and UV. */
#include "load/cache/weld.h"

/* A corner is compared with this many of its point's vertices, so that a large fan stays quick. */
enum {
    MOST_COMPARED = 8
};

typedef struct {
    const CacheArrays *arrays;
    uint32_t vertex_count;
    uint32_t *corner_vertices;
    uint32_t *vertex_corners; /* the first that each vertex stands for */
    uint32_t *latest;         /* for each point: its latest vertex plus 1, or 0 */
    uint32_t *earlier;        /* for each vertex: likewise, the one before it on its point */
} Welder;

static uint32_t point_of(const CacheArrays *arrays, uint32_t corner)
{
    const uint32_t *points = arrays->of[CACHE_CORNER_POINTS].values;
    return points ? points[corner] : corner;
}

static bool is_per_corner(const CacheArray *array)
{
    return array->values && array->domain == DOMAIN_CORNER;
}

static bool corners_agree(const CacheArray *array, uint32_t a, uint32_t b)
{
    uint32_t differences = 0;
    for (size_t step = 0; is_per_corner(array) && step < array->steps; step++) {
        const float *values = (const float *)array->values + step * array->count * array->width;
        for (size_t i = 0; i < array->width; i++) {
            differences += values[(size_t)a * array->width + i] != values[(size_t)b * array->width + i];
        }
    }
    return differences == 0;
}

static uint32_t vertex_for(Welder *welder, uint32_t corner)
{
    const CacheArray *of = welder->arrays->of;
    uint32_t *latest = &welder->latest[point_of(welder->arrays, corner)];
    uint32_t candidate = *latest;
    for (int i = 0; candidate > 0 && i < MOST_COMPARED; i++, candidate = welder->earlier[candidate - 1]) {
        uint32_t other = welder->vertex_corners[candidate - 1];
        if (corners_agree(&of[CACHE_UVS], corner, other) &&
            corners_agree(&of[CACHE_NORMALS], corner, other)) {
            return candidate - 1;
        }
    }
    uint32_t vertex = welder->vertex_count++;
    welder->vertex_corners[vertex] = corner;
    welder->earlier[vertex] = *latest;
    *latest = vertex + 1;
    return vertex;
}

static bool gather_vertices(Arena *arena, const Welder *welder, CacheArray *array)
{
    if (!array->values) {
        return true;
    }
    size_t width = array->width;
    float *gathered = ARENA_NEW(arena, float, (size_t)array->steps * welder->vertex_count * width);
    for (size_t step = 0; gathered && step < array->steps; step++) {
        const float *values = (const float *)array->values + step * array->count * width;
        for (size_t vertex = 0; vertex < welder->vertex_count; vertex++) {
            uint32_t corner = welder->vertex_corners[vertex];
            size_t element = is_per_corner(array) ? corner : point_of(welder->arrays, corner);
            memcpy(&gathered[(step * welder->vertex_count + vertex) * width], &values[element * width],
                   width * sizeof(float));
        }
    }
    array->values = gathered;
    array->count = welder->vertex_count;
    return gathered != NULL;
}

static bool split_points(Arena *arena, const CacheArrays *arrays, uint32_t *triangles, WeldedMesh *welded)
{
    uint32_t corner_count = arrays->of[CACHE_CORNER_POINTS].count;
    Welder welder = {.arrays = arrays,
                     .corner_vertices = NEW(uint32_t, corner_count),
                     .vertex_corners = NEW(uint32_t, corner_count),
                     .latest = NEW(uint32_t, welded->positions.count),
                     .earlier = NEW(uint32_t, corner_count)};
    bool ok = welder.corner_vertices && welder.vertex_corners && welder.latest && welder.earlier;
    for (uint32_t corner = 0; ok && corner < corner_count; corner++) {
        welder.corner_vertices[corner] = vertex_for(&welder, corner);
    }
    for (size_t i = 0; ok && i < 3 * (size_t)arrays->of[CACHE_TRIANGLES].count; i++) {
        triangles[i] = welder.corner_vertices[triangles[i]];
    }
    ok = ok && gather_vertices(arena, &welder, &welded->positions) &&
         gather_vertices(arena, &welder, &welded->normals) && gather_vertices(arena, &welder, &welded->uvs);
    free(welder.corner_vertices);
    free(welder.vertex_corners);
    free(welder.latest);
    free(welder.earlier);
    return ok;
}

bool weld_corners(Arena *arena, const CacheArrays *arrays, WeldedMesh *welded)
{
    const CacheArray *of = arrays->of;
    size_t index_count = 3 * (size_t)of[CACHE_TRIANGLES].count;
    uint32_t *triangles = arena_copy(arena, of[CACHE_TRIANGLES].values, index_count, sizeof(uint32_t));
    *welded = (WeldedMesh){triangles, of[CACHE_POSITIONS], of[CACHE_NORMALS], of[CACHE_UVS]};
    if (!triangles) {
        return false;
    }
    if (of[CACHE_CORNER_POINTS].values && (is_per_corner(&welded->normals) || is_per_corner(&welded->uvs))) {
        return split_points(arena, arrays, triangles, welded);
    }
    for (size_t i = 0; i < index_count; i++) {
        triangles[i] = point_of(arrays, triangles[i]);
    }
    return true;
}
