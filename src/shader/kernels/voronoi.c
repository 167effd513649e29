/* Worley's cellular texture (1996) with one point in each cell of a grid, in one to four dimensions. The
 * smooth minimum and the distance to an edge are those of Quilez. */
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/hashing.h"
#include "shader/kernels/node.h"

typedef enum {
    VORONOI_F1,
    VORONOI_F2,
    VORONOI_SMOOTH_F1,
    VORONOI_EDGE,
    VORONOI_RADIUS
} VoronoiFeature;

typedef enum {
    METRIC_EUCLIDEAN,
    METRIC_MANHATTAN,
    METRIC_CHEBYCHEV,
    METRIC_MINKOWSKI
} VoronoiMetric;

typedef struct {
    VoronoiFeature feature;
    VoronoiMetric metric;
    int dimensions;
    bool wants_color;
    bool wants_position;
    Mask active;
    Float randomness;
    Float smoothness;
    Float exponent;
    FloatN cell;   /* the corner of the cell that is looked up */
    FloatN inside; /* and the place in it */
} VoronoiSearch;

typedef struct {
    Float distance;
    Float3 color;
    FloatN position;
} VoronoiResult;

/* A cell's point, as seen from the place that is looked up. */
typedef struct {
    Float rank;  /* rises with the distance */
    Float index; /* of its cell, for neighbor_of() */
} VoronoiCandidate;

#define FARTHEST 1e30f
#define MOST_DETAIL 15

/* The cells around are numbered with a digit for each axis. */
LANE_INLINE int neighbor_count(int reach, int dimensions)
{
    int side = 2 * reach + 1;
    return side * (dimensions > 1 ? side : 1) * (dimensions > 2 ? side : 1) * (dimensions > 3 ? side : 1);
}

LANE_INLINE FloatN neighbor(int index, int reach, int dimensions)
{
    FloatN offset = {0};
    EACH_AXIS(axis, dimensions)
    {
        offset.at[axis] = splat((float)(index % (2 * reach + 1) - reach));
        index /= 2 * reach + 1;
    }
    return offset;
}

/* The same for each lane's own index, at a reach of 1. */
LANE_INLINE FloatN neighbor_of(Float index, int dimensions)
{
    FloatN offset = {0};
    EACH_AXIS(axis, dimensions)
    {
        Float rest = to_float(to_int((index + 0.5f) * (1.0f / 3)));
        offset.at[axis] = index - 3 * rest - 1;
        index = rest;
    }
    return offset;
}

LANE_INLINE FloatN added(FloatN a, const FloatN *b, int dimensions)
{
    EACH_AXIS(axis, dimensions)
    {
        a.at[axis] += b->at[axis];
    }
    return a;
}

LANE_INLINE FloatN subtracted(FloatN a, const FloatN *b, int dimensions)
{
    EACH_AXIS(axis, dimensions)
    {
        a.at[axis] -= b->at[axis];
    }
    return a;
}

LANE_INLINE Float dot_of(const FloatN *a, const FloatN *b, int dimensions)
{
    Float total = a->at[0] * b->at[0];
    EACH_AXIS(axis, dimensions - 1)
    {
        total += a->at[axis + 1] * b->at[axis + 1];
    }
    return total;
}

/* The way from the place to the point of a cell. */
LANE_INLINE FloatN way_to_point(const VoronoiSearch *search, const FloatN *offset, int dimensions)
{
    FloatN cell = added(search->cell, offset, dimensions);
    FloatN way = random_point(&cell, dimensions);
    EACH_AXIS(axis, dimensions)
    {
        way.at[axis] = offset->at[axis] + way.at[axis] * search->randomness - search->inside.at[axis];
    }
    return way;
}

static Float minkowski_rank(const VoronoiSearch *search, const FloatN *way)
{
    Float total = splat(0);
    for (int axis = 0; axis < search->dimensions; axis++) {
        total += positive_power(absolute(way->at[axis]), search->exponent);
    }
    return total;
}

/* The distance before its root is taken. */
LANE_INLINE Float rank_of(const VoronoiSearch *search, FloatN way, int dimensions)
{
    if (search->metric == METRIC_EUCLIDEAN) {
        return dot_of(&way, &way, dimensions);
    }
    if (search->metric == METRIC_MINKOWSKI) {
        FloatN copy = way;
        return minkowski_rank(search, &copy);
    }
    Float total = splat(0);
    EACH_AXIS(axis, dimensions)
    {
        Float size = absolute(way.at[axis]);
        total = search->metric == METRIC_MANHATTAN ? total + size : maximum(total, size);
    }
    return total;
}

static Float distance_of(const VoronoiSearch *search, Float rank)
{
    return search->metric == METRIC_EUCLIDEAN   ? square_root(rank)
           : search->metric == METRIC_MINKOWSKI ? positive_power(rank, 1 / search->exponent)
                                                : rank;
}

/* The nearest point, or for F2 the next. */
LANE_INLINE VoronoiCandidate find_nearest(const VoronoiSearch *search, int dimensions)
{
    VoronoiCandidate first = {splat(FARTHEST), splat(0)};
    VoronoiCandidate second = first;
    for (int i = 0; i < neighbor_count(1, dimensions); i++) {
        FloatN offset = neighbor(i, 1, dimensions);
        Float rank = rank_of(search, way_to_point(search, &offset, dimensions), dimensions);
        Mask is_first = less(rank, first.rank);
        if (search->feature == VORONOI_F2) {
            second.index =
                choose(is_first, first.index, choose(less(rank, second.rank), splat((float)i), second.index));
            second.rank = choose(is_first, first.rank, minimum(rank, second.rank));
        }
        first.index = choose(is_first, splat((float)i), first.index);
        first.rank = minimum(rank, first.rank);
    }
    return search->feature == VORONOI_F2 ? second : first;
}

LANE_INLINE Float distance_to_edge(const VoronoiSearch *search, const FloatN *nearest, int dimensions)
{
    Float least = splat(FARTHEST);
    for (int i = 0; i < neighbor_count(1, dimensions); i++) {
        FloatN offset = neighbor(i, 1, dimensions);
        FloatN way = way_to_point(search, &offset, dimensions);
        FloatN across = subtracted(way, nearest, dimensions);
        FloatN twice_middle = added(way, nearest, dimensions);
        Float squared = dot_of(&across, &across, dimensions);
        Float distance = dot_of(&twice_middle, &across, dimensions) / square_root(squared);
        least = choose(greater(squared, splat(1e-4f)), minimum(distance, least), least);
    }
    return least / 2;
}

/* Half the way from the nearest point to the one that is nearest to that. */
static Float sphere_radius(const VoronoiSearch *search, const FloatN *home, const FloatN *nearest)
{
    int dimensions = search->dimensions;
    int count = neighbor_count(1, dimensions);
    Float least = splat(FARTHEST);
    for (int i = 0; i < count; i++) {
        FloatN offset = added(neighbor(i, 1, dimensions), home, dimensions);
        FloatN across = subtracted(way_to_point(search, &offset, dimensions), nearest, dimensions);
        least = i == count / 2 ? least : minimum(dot_of(&across, &across, dimensions), least);
    }
    return square_root(least) / 2;
}

LANE_INLINE void search_sharply(const VoronoiSearch *search, VoronoiResult *result, int dimensions)
{
    VoronoiCandidate found = find_nearest(search, dimensions);
    result->distance = distance_of(search, found.rank);
    FloatN offset = neighbor_of(found.index, dimensions);
    FloatN cell = added(search->cell, &offset, dimensions);
    if (search->wants_color) {
        result->color = random_color(&cell, dimensions);
    }
    if (search->wants_position || search->feature >= VORONOI_EDGE) {
        FloatN jitter = random_point(&cell, dimensions);
        FloatN point = added(point_times(&jitter, search->randomness), &offset, dimensions);
        FloatN way = subtracted(point, &search->inside, dimensions);
        result->position = added(point, &search->cell, dimensions);
        if (search->feature == VORONOI_EDGE) {
            result->distance = distance_to_edge(search, &way, dimensions);
        } else if (search->feature == VORONOI_RADIUS) {
            result->distance = sphere_radius(search, &offset, &way);
        }
    }
}

/* How near a cell's point can be at best. */
LANE_INLINE Float least_rank(const VoronoiSearch *search, const FloatN *offset, int dimensions)
{
    FloatN gap = {0};
    EACH_AXIS(axis, dimensions)
    {
        Float start = offset->at[axis] - search->inside.at[axis];
        gap.at[axis] = at_least(maximum(start, -(start + search->randomness)), 0);
    }
    return rank_of(search, gap, dimensions);
}

/* The result depends on the order of the cells. One that is too far to count in any lane is skipped. */
LANE_INLINE void search_smoothly(const VoronoiSearch *search, VoronoiResult *result, int dimensions)
{
    Float width = search->smoothness;
    Float per_width = 0.5f / at_least(width, TINY);
    Float damping = 1 / (1 + 3 * width);
    Float least = splat(FARTHEST);
    for (int i = 0; i < neighbor_count(2, dimensions); i++) {
        FloatN offset = neighbor(i, 2, dimensions);
        Float reach = least + width;
        Mask counts = search->active;
        if (search->metric != METRIC_MINKOWSKI) {
            counts &= less(least_rank(search, &offset, dimensions),
                           search->metric == METRIC_EUCLIDEAN ? square(reach) : reach);
        }
        if (!any(counts)) {
            continue;
        }
        FloatN way = way_to_point(search, &offset, dimensions);
        Float distance = distance_of(search, rank_of(search, way, dimensions));
        Float share = smooth_step(0.5f + (least - distance) * per_width);
        Float dent = width * share * (1 - share);
        least = choose(counts, least * (1 - share) + distance * share - dent, least);
        if (search->wants_color) {
            FloatN cell = added(search->cell, &offset, dimensions);
            Float3 color =
                sub(lerp3(result->color, random_color(&cell, dimensions), share), grey(dent * damping));
            result->color = choose3(counts, color, result->color);
        }
        for (int axis = 0; search->wants_position && axis < dimensions; axis++) {
            Float *position = &result->position.at[axis];
            Float blended = lerp(*position, way.at[axis] + search->inside.at[axis], share) - dent * damping;
            *position = choose(counts, blended, *position);
        }
    }
    result->distance = least;
    result->position = added(result->position, &search->cell, dimensions);
}

#define SEARCH_IN(dimensions)                                                                                \
    static __attribute__((noinline)) void search_in_##dimensions(const VoronoiSearch *search,                \
                                                                 VoronoiResult *result)                      \
    {                                                                                                        \
        if (search->feature == VORONOI_SMOOTH_F1) {                                                          \
            search_smoothly(search, result, dimensions);                                                     \
        } else {                                                                                             \
            search_sharply(search, result, dimensions);                                                      \
        }                                                                                                    \
    }
SEARCH_IN(1)
SEARCH_IN(2)
SEARCH_IN(3)
SEARCH_IN(4)

static void search_layer(VoronoiSearch *search, const FloatN *point, Float scale_of_layer,
                         VoronoiResult *result)
{
    static void (*const SEARCHES[])(const VoronoiSearch *, VoronoiResult *) = {search_in_1, search_in_2,
                                                                               search_in_3, search_in_4};
    *result = (VoronoiResult){0};
    EACH_AXIS(axis, MOST_DIMENSIONS)
    {
        Float coordinate = clamp(point->at[axis] * scale_of_layer, -FARTHEST, FARTHEST);
        search->cell.at[axis] = floor_of(coordinate);
        search->inside.at[axis] = coordinate - search->cell.at[axis];
    }
    SEARCHES[search->dimensions - 1](search, result);
}

enum {
    VORONOI_VECTOR,
    VORONOI_W,
    VORONOI_SCALE,
    VORONOI_DETAIL,
    VORONOI_ROUGHNESS,
    VORONOI_LACUNARITY,
    VORONOI_SMOOTHNESS,
    VORONOI_EXPONENT,
    VORONOI_RANDOMNESS,
    VORONOI_DIMENSIONS,
    VORONOI_FEATURE,
    VORONOI_METRIC,
    VORONOI_NORMALIZE
};

/* Adds the finer layers to the first. Gives the sum of their amplitudes, or for edges a mean of their sizes.
 */
static Float add_layers(const ShaderCall *call, VoronoiSearch *search, const FloatN *point,
                        VoronoiResult *total)
{
    Float roughness = saturate(in(call, VORONOI_ROUGHNESS));
    Float amplitude = splat(1);
    Float scale_of_layer = splat(1);
    Float extent = splat(1);
    Float left = keep(positive(roughness), clamp(in(call, VORONOI_DETAIL), 0, MOST_DETAIL));
    for (; any(call->active & positive(left)); left -= 1) {
        amplitude *= roughness;
        scale_of_layer *= in(call, VORONOI_LACUNARITY);
        Mask counts = positive(left);
        Float weight = amplitude * at_most(left, 1);
        VoronoiResult layer;
        search_layer(search, point, scale_of_layer, &layer);
        bool is_edge = search->feature == VORONOI_EDGE;
        Float distance =
            is_edge ? lerp(total->distance, minimum(layer.distance / scale_of_layer, total->distance), weight)
                    : total->distance + layer.distance * weight;
        total->distance = choose(counts, distance, total->distance);
        extent = choose(counts, is_edge ? lerp(extent, 1 / scale_of_layer, weight) : extent + weight, extent);
        total->color = choose3(counts, add_scaled(total->color, layer.color, weight), total->color);
        for (int axis = 0; search->wants_position && axis < search->dimensions; axis++) {
            Float *position = &total->position.at[axis];
            *position =
                choose(counts, lerp(*position, layer.position.at[axis] / scale_of_layer, weight), *position);
        }
    }
    return extent;
}

static void normalize_result(const VoronoiSearch *search, Float extent, VoronoiResult *result)
{
    Float farthest = 0.5f + 0.5f * search->randomness;
    if (search->feature != VORONOI_EDGE) {
        FloatN diagonal = {{farthest, farthest, farthest, farthest}};
        farthest = distance_of(search, rank_of(search, diagonal, search->dimensions));
    }
    result->distance /= extent * (search->feature == VORONOI_F2 ? 2 * farthest : farthest);
    result->color = scale(result->color, 1 / extent);
}

NODE_FUNCTION(voronoi)
{
    enum {
        DISTANCE,
        COLOR,
        POSITION,
        W,
        RADIUS
    };
    VoronoiSearch search;
    search.feature = (VoronoiFeature)option(call, VORONOI_FEATURE)->integer;
    search.dimensions = option(call, VORONOI_DIMENSIONS)->integer;
    bool has_points = search.feature < VORONOI_EDGE;
    search.metric = has_points && search.dimensions > 1 ? (VoronoiMetric)option(call, VORONOI_METRIC)->integer
                                                        : METRIC_EUCLIDEAN;
    search.wants_color = has_points && wanted(call, COLOR);
    search.wants_position = has_points && (wanted(call, POSITION) || wanted(call, W));
    search.active = call->active;
    search.randomness = saturate(in(call, VORONOI_RANDOMNESS));
    search.smoothness = clamp(in(call, VORONOI_SMOOTHNESS) / 2, 0, 0.5f);
    search.exponent = in(call, VORONOI_EXPONENT);
    Float size = in(call, VORONOI_SCALE);
    FloatN point = point_from(in3(call, VORONOI_VECTOR), in(call, VORONOI_W), search.dimensions);
    point = point_times(&point, size);
    VoronoiResult result;
    search_layer(&search, &point, splat(1), &result);
    bool is_radius = search.feature == VORONOI_RADIUS;
    Float extent = is_radius ? splat(1) : add_layers(call, &search, &point, &result);
    if (!is_radius && option(call, VORONOI_NORMALIZE)->flag) {
        normalize_result(&search, extent, &result);
    }
    put(call, DISTANCE, is_radius ? splat(0) : result.distance);
    put(call, RADIUS, is_radius ? result.distance : splat(0));
    put3(call, COLOR, result.color);
    FloatN place = {0};
    for (int axis = 0; search.wants_position && axis < search.dimensions; axis++) {
        place.at[search.dimensions == 1 ? 3 : axis] = safe_divide(result.position.at[axis], size);
    }
    put3(call, POSITION, (Float3){place.at[0], place.at[1], place.at[2]});
    put(call, W, place.at[3]);
}
