/* Divides Catmull-Rom splines into straight pieces: one for each span that is straight, and more the more it
 * bends. */
#include "load/cache/cache_curves.h"

#include "math/random.h"

/* Beyond this many pieces, each may bend more. */
enum {
    AFFORDABLE_PIECES = 1 << 23
};

/* The span of a curve that starts at `point`, and a place on it. */
typedef struct {
    uint32_t curve;
    uint32_t first; /* of the curve's points */
    uint32_t last;
    uint32_t point;
    float share;
} SplinePlace;

typedef struct {
    Arena *arena;
    const CacheArrays *curves;
    const CacheArray *sizes;
    float *bends;         /* for each point: radians, of the span that starts there; negative for none */
    float piece_bend;     /* the most that one piece may stand for */
    uint32_t most_pieces; /* of a span */
    SplinePlace *places;  /* for each vertex of the result */
    uint32_t vertex_count;
    uint32_t piece_count;
} CurveDivider;

/* The four points around a span. A curve's end stands in for those beyond it. */
static void points_around(const SplinePlace *at, uint32_t points[4])
{
    points[0] = at->point - (at->point > at->first);
    points[1] = at->point;
    points[2] = at->point + 1;
    points[3] = points[2] + (points[2] < at->last);
}

static Vec3 weigh_points(const Vec3 *values, const uint32_t points[4], const float weights[4])
{
    Vec3 total = {0};
    for (int i = 0; i < 4; i++) {
        total = vec3_add_scaled(total, vec3_sub(values[points[i]], values[points[1]]), weights[i]);
    }
    return total;
}

/* Writes the position, and the direction times the radius. */
static void evaluate_spline(const Vec3 *positions, const float *radii, const SplinePlace *at, Vec3 *position,
                            Vec3 *along)
{
    float t = at->share;
    float s = 1 - t;
    const float weights[4] = {-t * s * s / 2, 1 + t * t * (1.5f * t - 2.5f), 1 + s * s * (1.5f * s - 2.5f),
                              -s * t * t / 2};
    const float slopes[4] = {s * (3 * t - 1) / 2, t * (4.5f * t - 5), s * (5 - 4.5f * s),
                             t * (1 - 3 * s) / 2};
    uint32_t points[4];
    points_around(at, points);
    float radius = 0;
    for (int i = 0; i < 4; i++) {
        radius += radii[points[i]] * weights[i];
    }
    Vec3 direction = vec3_normalize(weigh_points(positions, points, slopes));
    *position = vec3_add(positions[points[1]], weigh_points(positions, points, weights));
    *along = vec3_scale(vec3_dot(direction, direction) > 0 ? direction : vec3(1, 0, 0), max_float(radius, 0));
}

static float bend_of(const Vec3 *positions, const SplinePlace *at)
{
    uint32_t points[4];
    points_around(at, points);
    Vec3 chord = vec3_normalize(vec3_sub(positions[points[2]], positions[points[1]]));
    Vec3 leaving = vec3_normalize(vec3_sub(positions[points[2]], positions[points[0]]));
    Vec3 arriving = vec3_normalize(vec3_sub(positions[points[3]], positions[points[1]]));
    return vec3_dot(chord, chord) > 0 ? vec3_distance(leaving, chord) + vec3_distance(arriving, chord) : -1;
}

static const Vec3 *middle_positions(const CurveDivider *divider)
{
    const CacheArray *positions = &divider->curves->of[CACHE_POSITIONS];
    return (const Vec3 *)positions->values + (size_t)(positions->steps / 2) * positions->count;
}

static void measure_bends(CurveDivider *divider)
{
    const uint32_t *sizes = divider->sizes->values;
    SplinePlace at = {0};
    for (; at.curve < divider->sizes->count; at.first += sizes[at.curve++]) {
        at.last = at.first + sizes[at.curve] - 1;
        for (at.point = at.first; at.point < at.first + sizes[at.curve]; at.point++) {
            divider->bends[at.point] = at.point < at.last ? bend_of(middle_positions(divider), &at) : -1;
        }
    }
}

static uint32_t pieces_at(const CurveDivider *divider, uint32_t point)
{
    float bend = divider->bends[point];
    return bend < 0
               ? 0
               : (uint32_t)clamp_float(ceilf(bend / divider->piece_bend), 1, (float)divider->most_pieces);
}

static uint32_t count_pieces(CurveDivider *divider)
{
    const float SHARPEST = 4;
    for (;; divider->piece_bend *= 2) {
        uint64_t count = 0;
        for (uint32_t point = 0; point < divider->curves->of[CACHE_POSITIONS].count; point++) {
            count += pieces_at(divider, point);
        }
        if (count <= AFFORDABLE_PIECES || divider->piece_bend > 2 * SHARPEST) {
            return (uint32_t)count;
        }
    }
}

/* Lists the vertices, and the pieces between them. A span of no length gets none. */
static void list_places(CurveDivider *divider, uint32_t *triangles)
{
    const uint32_t *sizes = divider->sizes->values;
    SplinePlace at = {0};
    for (; at.curve < divider->sizes->count; at.first += sizes[at.curve++]) {
        uint32_t root = divider->vertex_count;
        at.last = at.first + sizes[at.curve] - 1;
        for (at.point = at.first; at.point < at.first + sizes[at.curve]; at.point++) {
            uint32_t count = pieces_at(divider, at.point);
            for (uint32_t i = divider->vertex_count > root; count > 0 && i <= count; i++) {
                uint32_t vertex = divider->vertex_count++;
                at.share = (float)i / (float)count;
                divider->places[vertex] = at;
                if (i > 0) {
                    *triangles++ = vertex - 1;
                    *triangles++ = vertex;
                    *triangles++ = vertex;
                }
            }
        }
    }
}

/* An array like `model`, for the vertices. Returns its values, or NULL if memory runs out. */
static void *begin_array(const CurveDivider *divider, const CacheArray *model, CacheArray *array)
{
    void *values =
        ARENA_NEW(divider->arena, float, (size_t)model->steps * divider->vertex_count * model->width);
    *array = *model;
    array->domain = DOMAIN_POINT;
    array->count = divider->vertex_count;
    array->values = values;
    return values;
}

/* Blender cuts a curve off square. Our round tip covers as much if it is drawn back by π/4 of the radius. */
static void draw_back_tip(Vec3 *tip, float radius)
{
    float length = vec3_distance(tip[0], tip[-1]);
    *tip = vec3_lerp(tip[0], tip[-1], length > 0 ? min_float(radius * (PI_F / 4) / length, 0.9f) : 0);
}

static bool place_vertices(const CurveDivider *divider, CacheArrays *pieces)
{
    const CacheArray *given = &divider->curves->of[CACHE_POSITIONS];
    Vec3 *positions = begin_array(divider, given, &pieces->of[CACHE_POSITIONS]);
    Vec3 *normals = begin_array(divider, given, &pieces->of[CACHE_NORMALS]);
    for (size_t step = 0; positions && normals && step < given->steps; step++) {
        for (size_t i = 0; i < divider->vertex_count; i++) {
            size_t at = step * divider->vertex_count + i;
            evaluate_spline((const Vec3 *)given->values + step * given->count,
                            divider->curves->of[CACHE_RADII].values, &divider->places[i], &positions[at],
                            &normals[at]);
            if (i + 1 == divider->vertex_count || divider->places[i + 1].curve != divider->places[i].curve) {
                draw_back_tip(&positions[at], vec3_length(normals[at]));
            }
        }
    }
    return positions && normals;
}

/* Values on points are blended in straight lines. */
static bool spread_values(const CurveDivider *divider, const CacheArray *given, CacheArray *array)
{
    float *values = begin_array(divider, given, array);
    size_t width = given->width;
    for (size_t i = 0; values && i < divider->vertex_count; i++) {
        const SplinePlace *at = &divider->places[i];
        bool is_on_points = given->domain == DOMAIN_POINT;
        const float *from = (const float *)given->values + (is_on_points ? at->point : at->curve) * width;
        for (size_t k = 0; k < width; k++) {
            values[i * width + k] = is_on_points ? lerp_float(from[k], from[width + k], at->share) : from[k];
        }
    }
    return values != NULL;
}

/* `randoms` may be NULL. */
static bool describe_strands(const CurveDivider *divider, const CacheArrays *pieces,
                             const CacheArray *randoms, CacheArray *array)
{
    const CacheArray model = {
        .path = divider->sizes->path, .key = attribute_key(STRAND_ATTRIBUTE), .width = 3, .steps = 1};
    const CacheArray *placed = &pieces->of[CACHE_POSITIONS];
    const Vec3 *positions = (const Vec3 *)placed->values + (size_t)(placed->steps / 2) * placed->count;
    Vec3 *facts = begin_array(divider, &model, array);
    for (uint32_t root = 0, end = 0; facts && root < divider->vertex_count; root = end) {
        uint32_t curve = divider->places[root].curve;
        for (end = root + 1; end < divider->vertex_count && divider->places[end].curve == curve; end++) {
            facts[end].x = facts[end - 1].x + vec3_distance(positions[end], positions[end - 1]);
        }
        float length = facts[end - 1].x;
        float random = randoms ? ((const float *)randoms->values)[(size_t)curve * randoms->width]
                               : random_unit(0, curve);
        for (uint32_t i = root; i < end; i++) {
            facts[i] = vec3(length > 0 ? facts[i].x / length : 0, length, random);
        }
    }
    return facts != NULL;
}

static bool spread_attributes(const CurveDivider *divider, CacheArrays *pieces)
{
    const CacheArrays *curves = divider->curves;
    const CacheArray *randoms = NULL;
    CacheArray *list = pieces->attributes.items =
        ARENA_NEW(divider->arena, CacheArray, curves->attributes.count + 1);
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < curves->attributes.count; i++) {
        const CacheArray *given = &curves->attributes.items[i];
        if (given->key == attribute_key(STRAND_ATTRIBUTE ".random") && given->domain == DOMAIN_CURVE) {
            randoms = given;
        } else if (given->domain != DOMAIN_INSTANCE) {
            ok = spread_values(divider, given, &list[pieces->attributes.count++]);
        }
    }
    return ok && describe_strands(divider, pieces, randoms, &list[pieces->attributes.count++]) &&
           (!curves->of[CACHE_UVS].values ||
            spread_values(divider, &curves->of[CACHE_UVS], &pieces->of[CACHE_UVS]));
}

static bool spread_slots(const CurveDivider *divider, const uint32_t *triangles, CacheArray *array)
{
    const CacheArray *given = &divider->curves->of[CACHE_SLOTS];
    if (!given->values) {
        return true;
    }
    uint32_t *slots = ARENA_NEW(divider->arena, uint32_t, divider->piece_count);
    for (size_t i = 0; slots && i < divider->piece_count; i++) {
        slots[i] = ((const uint32_t *)given->values)[divider->places[triangles[3 * i]].curve];
    }
    *array = *given;
    array->domain = DOMAIN_TRIANGLE;
    array->count = divider->piece_count;
    array->values = slots;
    return slots != NULL;
}

bool cache_curves_divide(Arena *arena, const CacheArrays *curves, const CacheArray *sizes,
                         CacheArrays *pieces, tw_error *error)
{
    bool are_tubes = sizes->role == CACHE_TUBES;
    CurveDivider divider = {.arena = arena,
                            .curves = curves,
                            .sizes = sizes,
                            .bends = NEW(float, curves->of[CACHE_POSITIONS].count),
                            .piece_bend = are_tubes ? 0.1f : 0.2f,
                            .most_pieces = are_tubes ? 12 : 4};
    if (!divider.bends) {
        return fail_memory(error);
    }
    measure_bends(&divider);
    divider.piece_count = count_pieces(&divider);
    divider.places = NEW(SplinePlace, (size_t)divider.piece_count + sizes->count);
    uint32_t *triangles = ARENA_NEW(arena, uint32_t, 3 * (size_t)divider.piece_count);
    *pieces = (CacheArrays){.of[CACHE_TRIANGLES] = {sizes->path, 0, CACHE_TRIANGLES, DOMAIN_TRIANGLE, 3,
                                                    divider.piece_count, 1, 0, triangles}};
    bool ok = divider.places && triangles;
    if (ok) {
        list_places(&divider, triangles);
    }
    ok = ok && place_vertices(&divider, pieces) && spread_attributes(&divider, pieces) &&
         spread_slots(&divider, triangles, &pieces->of[CACHE_SLOTS]);
    free(divider.bends);
    free(divider.places);
    return ok || fail_memory(error);
}
