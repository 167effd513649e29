/* Rays meet curves where the formulas say, whatever the hierarchy. */
#define LANE_ISA base

#include "support/check.h"
#include "support/random_vector.h"
#include "trace/curve_nodes.h"
#include "trace/kernels/curve_tests.h"
#include "trace/kernels/query.h"

enum {
    STRANDS = 60,
    PIECES = 3 * STRANDS,
    POINTS = 4 * STRANDS,
    MOST_STEPS = 17,
    PACKETS = 300
};

typedef struct {
    Vec3 place;
    float spare;
    Vec3 along;
    float unused;
} CurvePoint;

typedef struct {
    CurvePoint points[MOST_STEPS * POINTS];
    uint32_t pieces[3 * PIECES];
} Tangle;

static TraceShape make_tangle(Tangle *tangle, uint64_t key, int steps, Vec3 center)
{
    for (uint64_t i = 0; i < (uint64_t)steps * POINTS; i++) {
        Vec3 place = vec3_add(random_vec3(key, i % POINTS / 4, 1), random_vec3(key + 1, i % POINTS, 0.3f));
        place = vec3_add(vec3_add(place, random_vec3(key + 2, i, 0.05f)), center);
        tangle->points[i] = (CurvePoint){.place = place, .along = {0, 0.06f * random_unit(key, i), 0}};
    }
    for (uint32_t i = 0; i < 3 * PIECES; i++) {
        tangle->pieces[i] = i / 3 + i / 9 + (i % 3 > 0);
    }
    return (TraceShape){.kind = SHAPE_CURVES,
                        .seen_by = RAY_CAMERA,
                        .motion_step_count = steps,
                        .points = tangle->points,
                        .point_size = sizeof(CurvePoint),
                        .point_count = POINTS,
                        .triangles = tangle->pieces,
                        .triangle_count = PIECES};
}

static Float3 random_lanes3(uint64_t key, uint64_t first, float reach)
{
    Float3 v = zero3();
    for (int lane = 0; lane < LANES; lane++) {
        Vec3 one = random_vec3(key, first + (uint64_t)lane, reach);
        v.x[lane] = one.x;
        v.y[lane] = one.y;
        v.z[lane] = one.z;
    }
    return v;
}

/* All rays of a packet have one time. */
static Rays random_rays(uint64_t key, Vec3 center)
{
    Float3 origin = random_lanes3(key, 0, 2);
    return (Rays){add(origin, splat3(center)), normalize(sub(random_lanes3(key, LANES, 1), origin)), splat(0),
                  splat(key % 5 ? FAR_AWAY : 1.5f), splat(random_unit(key, 1000))};
}

static CurvePiece piece_at_step(const TraceShape *shape, uint32_t index, int step)
{
    Vec4 a = curve_end(shape, (size_t)step, index, 0);
    Vec4 b = curve_end(shape, (size_t)step, index, 1);
    return (CurvePiece){
        splat3(vec3(a.x, a.y, a.z)), splat3(vec3(b.x - a.x, b.y - a.y, b.z - a.z)), {splat(a.w), splat(b.w)}};
}

static CurvePiece piece_at(const TraceShape *shape, uint32_t index, Float time)
{
    if (shape->motion_step_count == 1) {
        return piece_at_step(shape, index, 0);
    }
    Float share;
    int step = motion_step_before(time, shape->motion_step_count, &share)[0];
    CurvePiece a = piece_at_step(shape, index, step);
    CurvePiece b = piece_at_step(shape, index, step + 1);
    return (CurvePiece){lerp3(a.start, b.start, share),
                        lerp3(a.axis, b.axis, share),
                        {lerp(a.radii.x, b.radii.x, share), lerp(a.radii.y, b.radii.y, share)}};
}

static PrimitiveHit test_piece(const Rays *rays, const CurvePiece *piece, bool is_tube)
{
    const TestRays tested = {rays->origin, rays->direction, rates_of(rays->direction),
                             rays->near,   rays->far,       rays->time};
    return hit_piece(&tested, piece, first_lanes(is_tube ? LANES : 0),
                     passes_near_piece(rays->origin, rays->direction, piece));
}

static Hits test_every_piece(const TraceShape *shape, const Rays *rays)
{
    Hits hits = {splat_int(NONE), splat_int(0), rays->far};
    for (uint32_t i = 0; i < PIECES; i++) {
        const CurvePiece piece = piece_at(shape, i, rays->time);
        PrimitiveHit hit = test_piece(rays, &piece, shape->is_tube);
        Mask is_nearer = hit.is_hit & less(hit.distance, hits.distance);
        hits = (Hits){choose_int(is_nearer, splat_int(0), hits.shape),
                      choose_int(is_nearer, splat_int((int)i), hits.primitive),
                      choose(is_nearer, hit.distance, hits.distance)};
    }
    return hits;
}

static Hits trace_as_stream(const Tracer *tracer, const Rays *rays)
{
    float words[sizeof *rays / sizeof(Float)][LANES];
    int32_t found[2][LANES];
    float distances[LANES];
    memcpy(words, rays, sizeof words);
    const RayStream stream = {LANES,
                              {words[0], words[1], words[2]},
                              {words[3], words[4], words[5]},
                              words[6],
                              words[7],
                              words[8],
                              found[0],
                              found[1],
                              distances};
    trace_stream(tracer, &stream, RAY_CAMERA, false);
    return stream_hits(&stream, 0);
}

/* The second tangle of each pair has the sizes of the first, so its hierarchy may be a refitted one. */
TEST(a_hierarchy_finds_what_a_test_of_every_piece_finds)
{
    static Tangle tangle;
    const int STEPS[] = {1, 3, MOST_STEPS};
    tw_error error = {0};
    TraceDevice device = {bvh_builder_create(ISA_BASE, 1, &error), ISA_BASE, NULL};
    ShapeSet set = {0};
    for (uint64_t trial = 0; trial < 12; trial++) {
        Vec3 center = vec3(trial % 2 ? 3000 : 0, 0, 0);
        TraceShape shape = make_tangle(&tangle, 10 * (trial / 2), STEPS[trial / 2 % 3], center);
        shape.is_tube = trial >= 6;
        assert_true(shape_set_update(&set, &device, &shape, 1, &error));
        Tracer tracer = {0};
        tracer_add_set(&tracer, &set);
        int hit_count = 0;
        for (uint64_t packet = 0; packet < PACKETS; packet++) {
            Rays rays = random_rays(100 + trial * PACKETS + packet, center);
            const Hits expected = test_every_piece(&shape, &rays);
            const Hits found[] = {trace_closest(&tracer, &rays, first_lanes(LANES), RAY_CAMERA, packet % 2),
                                  trace_as_stream(&tracer, &rays)};
            assert_memory_equal(&found[0], &expected, sizeof expected);
            assert_memory_equal(&found[1], &expected, sizeof expected);
            Mask is_hit = less_int(splat_int(NONE), expected.shape);
            assert_int_equal(mask_bits(trace_blocked(&tracer, &rays, first_lanes(LANES), RAY_CAMERA, false)),
                             mask_bits(is_hit));
            hit_count += count_lanes(is_hit);
        }
        assert_true(hit_count > PACKETS * LANES / 5);
    }
    shape_set_free(&set);
    bvh_builder_destroy(device.builder);
}

/* From the piece that runs from the origin to (0, 1, 0). */
static Float distance_from_piece(Float3 point)
{
    point.y -= clamp(point.y, 0, 1);
    return length(point);
}

TEST(a_tube_is_met_on_its_surface_and_a_ribbon_inside_it_and_no_ray_from_there_meets_it_again)
{
    const float RADIUS = 0.2f;
    const CurvePiece piece = {zero3(), splat3(vec3(0, 1, 0)), {splat(RADIUS), splat(RADIUS)}};
    int hit_count = 0;
    for (uint64_t packet = 0; packet < 10 * PACKETS; packet++) {
        Rays rays = random_rays(packet, vec3(0, 0.5f, 0));
        rays.far = splat(FAR_AWAY);
        Mask is_clear = greater(square(rays.origin.x) + square(rays.origin.z), splat(0.5f));
        PrimitiveHit tube = test_piece(&rays, &piece, true);
        PrimitiveHit ribbon = test_piece(&rays, &piece, false);
        Mask is_hit = is_clear & tube.is_hit;
        assert_int_equal(mask_bits(is_hit), mask_bits(is_clear & ribbon.is_hit));
        Float3 on_tube = add_scaled(rays.origin, rays.direction, tube.distance);
        Float3 on_ribbon = add_scaled(rays.origin, rays.direction, ribbon.distance);
        assert_false(any(is_hit & greater(absolute(distance_from_piece(on_tube) - RADIUS), splat(1e-4f))));
        assert_false(any(is_hit & greater(distance_from_piece(on_ribbon), splat(RADIUS * 1.0001f))));
        assert_false(any(is_hit & less(ribbon.distance, tube.distance)));
        const Rays onward = {on_tube, normalize(random_lanes3(packet, 50, 1)), splat(0), rays.far, rays.time};
        assert_false(any(is_hit & test_piece(&onward, &piece, true).is_hit));
        hit_count += count_lanes(is_hit);
    }
    assert_true(hit_count > PACKETS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hierarchy_finds_what_a_test_of_every_piece_finds),
        cmocka_unit_test(
            a_tube_is_met_on_its_surface_and_a_ribbon_inside_it_and_no_ray_from_there_meets_it_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
