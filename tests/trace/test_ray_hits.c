/* A ray's hit is a function of the ray and the shapes: no hierarchy, refit or neighbour changes it. */
#define LANE_ISA base

#include "base/memory.h"
#include "math/quaternion.h"
#include "support/check.h"
#include "support/random_vector.h"
#include "trace/kernels/primitive_tests.h"
#include "trace/kernels/query.h"

enum {
    SIDE = 12, /* of the sheet, in cells */
    POINTS = (SIDE + 1) * (SIDE + 1),
    TRIANGLES = 2 * SIDE * SIDE,
    MOST_STEPS = 17,
    INSTANCES = 20,
    PACKETS = 400
};

/* A crumpled sheet over the square from −1 to 1 in x and z. Its points also serve as spheres. */
typedef struct {
    Vec4 points[MOST_STEPS * POINTS];
    uint32_t triangles[3 * TRIANGLES];
} Sheet;

static TraceShape make_sheet(Sheet *sheet, uint64_t key, int steps, Vec3 center)
{
    for (int i = 0; i < steps * POINTS; i++) {
        Vec3 noise = random_vec3(key, (uint64_t)i, 0.2f / SIDE);
        int column = i % (SIDE + 1);
        int row = i % POINTS / (SIDE + 1);
        Vec3 point = vec3(2.0f * (float)column / SIDE - 1, 0, 2.0f * (float)row / SIDE - 1);
        point = vec3_add(vec3_add(point, noise), center);
        sheet->points[i] = (Vec4){point.x, point.y, point.z, 0.05f + noise.x};
    }
    for (uint32_t cell = 0; cell < SIDE * SIDE; cell++) {
        uint32_t a = cell / SIDE * (SIDE + 1) + cell % SIDE;
        const uint32_t corners[] = {a, a + 1, a + SIDE + 2, a, a + SIDE + 2, a + SIDE + 1};
        memcpy(&sheet->triangles[6 * cell], corners, sizeof corners);
    }
    return (TraceShape){SHAPE_TRIANGLES,  0,         RAY_CAMERA, steps, sheet->points, sizeof(Vec4), POINTS,
                        sheet->triangles, TRIANGLES, NULL,       NULL,  false};
}

static TraceDevice open_device(void)
{
    tw_error error = {0};
    TraceDevice device = {bvh_builder_create(ISA_BASE, 1, &error), ISA_BASE, NULL};
    assert_non_null(device.builder);
    return device;
}

static Tracer tracer_over(ShapeSet *set, const TraceDevice *device, TraceShape *shapes, size_t count)
{
    tw_error error = {0};
    assert_true(shape_set_update(set, device, shapes, count, &error));
    Tracer tracer = {0};
    tracer_add_set(&tracer, set);
    return tracer;
}

static void aim(Rays *rays, int lane, Vec3 origin, Vec3 target)
{
    Vec3 direction = vec3_normalize(vec3_sub(target, origin));
    rays->origin.x[lane] = origin.x;
    rays->origin.y[lane] = origin.y;
    rays->origin.z[lane] = origin.z;
    rays->direction.x[lane] = direction.x;
    rays->direction.y[lane] = direction.y;
    rays->direction.z[lane] = direction.z;
}

/* Every other packet is a narrow beam. */
static Rays random_rays(uint64_t key, Vec3 center)
{
    Rays rays = {.far = splat(key % 5 ? FAR_AWAY : 1.5f)};
    for (int lane = 0; lane < LANES; lane++) {
        uint64_t own = key % 2 ? 0 : 4 * (uint64_t)lane;
        Vec3 target = vec3_add(random_vec3(key, own, 1), random_vec3(key, 100 + (uint64_t)lane, 0.05f));
        target.y *= 0.1f;
        aim(&rays, lane, vec3_add(center, random_vec3(key, own + 1, 2)), vec3_add(center, target));
        rays.time[lane] = random_unit(key, 200 + (uint64_t)lane);
    }
    return rays;
}

static Float4 point_at(const TraceShape *shape, size_t index, Float time)
{
    Float share = splat(0);
    bool moves = shape->motion_step_count > 1;
    Int step = moves ? motion_step_before(time, shape->motion_step_count, &share) : splat_int(0);
    Rows before = rows_of(shape->points, sizeof(Vec4), step * POINTS + (int)index);
    Rows after = rows_of(shape->points, sizeof(Vec4), (step + (moves ? 1 : 0)) * POINTS + (int)index);
    return lerp4(load4(&before, 0), load4(&after, 0), share);
}

static Hits test_every_primitive(const TraceShape *shape, const Rays *rays)
{
    TestRays tested = {rays->origin, rays->direction, rates_of(rays->direction),
                       rays->near,   rays->far,       rays->time};
    RayShear shear = shear_of(&tested);
    Hits hits = {splat_int(NONE), splat_int(0), rays->far};
    for (size_t i = 0; i < shape_primitive_count(shape); i++) {
        PrimitiveHit hit;
        if (shape->kind == SHAPE_SPHERES) {
            hit = hit_sphere(&tested, point_at(shape, i, rays->time), first_lanes(LANES));
        } else {
            Float3 corners[3];
            for (size_t corner = 0; corner < 3; corner++) {
                corners[corner] = point_at(shape, shape->triangles[3 * i + corner], rays->time).xyz;
            }
            hit = hit_triangle(&tested, &shear, corners, first_lanes(LANES));
        }
        Mask is_nearer = hit.is_hit & less(hit.distance, hits.distance);
        hits = (Hits){choose_int(is_nearer, splat_int(shape->id), hits.shape),
                      choose_int(is_nearer, splat_int((int)i), hits.primitive),
                      choose(is_nearer, hit.distance, hits.distance)};
    }
    return hits;
}

/* Returns how many rays hit. */
static int assert_traced_as(const Tracer *tracer, const Rays *rays, const Hits *expected)
{
    Mask is_hit = less_int(splat_int(NONE), expected->shape);
    for (int is_coherent = 0; is_coherent < 2; is_coherent++) {
        Hits hits = trace_closest(tracer, rays, first_lanes(LANES), RAY_CAMERA, is_coherent);
        assert_memory_equal(&hits, expected, sizeof hits);
        Mask is_blocked = trace_blocked(tracer, rays, first_lanes(LANES), RAY_CAMERA, is_coherent);
        assert_int_equal(mask_bits(is_blocked), mask_bits(is_hit));
        assert_false(any(trace_blocked(tracer, rays, first_lanes(LANES), RAY_SHADOW, is_coherent)));
    }
    return count_lanes(is_hit);
}

/* The stream ends within a packet. */
static void assert_streams_as_packets(const Tracer *tracer, uint64_t seed, Vec3 center)
{
    enum {
        ROOM = 20 * LANES,
        WORDS = sizeof(Rays) / sizeof(Float)
    };
    static float columns[WORDS + 1][ROOM];
    static int32_t names[2][ROOM];
    for (int first = 0; first < ROOM; first += LANES) {
        Rays rays = random_rays(seed + (uint64_t)first, center);
        for (int i = 0; i < WORDS; i++) {
            memcpy(&columns[i][first], (const Float *)&rays + i, sizeof(Float));
        }
    }
    const RayStream stream = {ROOM - 1,
                              {columns[0], columns[1], columns[2]},
                              {columns[3], columns[4], columns[5]},
                              columns[6],
                              columns[7],
                              columns[8],
                              names[0],
                              names[1],
                              columns[WORDS]};
    for (int takes_any_hit = 0; takes_any_hit < 2; takes_any_hit++) {
        trace_stream(tracer, &stream, RAY_CAMERA, takes_any_hit);
        for (int first = 0; first < ROOM; first += LANES) {
            Rays rays = stream_rays(&stream, first);
            Hits expected =
                trace_closest(tracer, &rays, first_lanes(stream.count - first), RAY_CAMERA, false);
            Hits hits = stream_hits(&stream, first);
            Mask differs = less_int(hits.shape, splat_int(0)) ^ less_int(expected.shape, splat_int(0));
            assert_false(any(differs & first_lanes(stream.count - first)));
            if (!takes_any_hit) {
                assert_memory_equal(&hits, &expected, sizeof hits);
            }
        }
    }
}

/* The second sheet of each pair has the sizes of the first, so its hierarchy is a refitted one. */
TEST(a_hierarchy_finds_what_a_test_of_every_primitive_finds)
{
    static Sheet sheet;
    const int STEPS[] = {1, 3, MOST_STEPS};
    TraceDevice device = open_device();
    ShapeSet set = {0};
    for (uint64_t trial = 0; trial < 12; trial++) {
        Vec3 center = vec3(trial % 2 ? 3000 : 0, 0, 0);
        TraceShape shape = make_sheet(&sheet, trial, STEPS[trial / 2 % 3], center);
        shape.kind = trial < 6 ? SHAPE_TRIANGLES : SHAPE_SPHERES;
        Tracer tracer = tracer_over(&set, &device, &shape, 1);
        int hit_count = 0;
        for (uint64_t packet = 0; packet < PACKETS; packet++) {
            Rays rays = random_rays(trial * PACKETS + packet, center);
            Hits expected = test_every_primitive(&shape, &rays);
            hit_count += assert_traced_as(&tracer, &rays, &expected);
        }
        assert_true(hit_count > PACKETS * LANES / 5);
        assert_streams_as_packets(&tracer, trial, center);
    }
    shape_set_free(&set);
    bvh_builder_destroy(device.builder);
}

TEST(no_ray_passes_between_triangles_at_a_corner_or_an_edge)
{
    static Sheet sheet;
    TraceDevice device = open_device();
    ShapeSet set = {0};
    for (uint64_t trial = 0; trial < 40; trial++) {
        Vec3 center = random_vec3(trial, 0, (float)(trial * trial));
        TraceShape shape = make_sheet(&sheet, trial, 1, center);
        Tracer tracer = tracer_over(&set, &device, &shape, 1);
        for (uint64_t cell = 0; cell < (SIDE - 2) * (SIDE - 2); cell++) {
            const Vec4 *a = &sheet.points[(cell / (SIDE - 2) + 1) * (SIDE + 1) + cell % (SIDE - 2) + 1];
            Rays rays = {.far = splat(FAR_AWAY)};
            for (int lane = 0; lane < LANES; lane++) {
                const Vec4 *b = a + (const int[]){0, 1, SIDE + 1, SIDE + 2}[lane % 4];
                Vec3 target =
                    vec3_lerp(vec3(a->x, a->y, a->z), vec3(b->x, b->y, b->z), random_unit(trial, cell));
                Vec3 slant = random_vec3(trial, cell * LANES + (uint64_t)lane, (float)(trial % 2));
                aim(&rays, lane, vec3_add(target, vec3_add(slant, vec3(0, 3, 0))), target);
            }
            assert_true(all(trace_blocked(&tracer, &rays, first_lanes(LANES), RAY_CAMERA, cell % 2)));
        }
    }
    shape_set_free(&set);
    bvh_builder_destroy(device.builder);
}

TEST(of_coincident_shapes_the_lowest_id_is_hit)
{
    static Sheet sheet;
    TraceDevice device = open_device();
    TraceShape lowest = make_sheet(&sheet, 1, 1, vec3(0, 0, 0));
    lowest.id = 3;
    TraceShape copies[] = {lowest, lowest, lowest};
    copies[0].id = 9;
    copies[2].id = 5;
    ShapeSet sets[2] = {0};
    Tracer tracer = tracer_over(&sets[0], &device, &copies[0], 1);
    (void)tracer_over(&sets[1], &device, &copies[1], 2);
    tracer_add_set(&tracer, &sets[1]);
    for (uint64_t packet = 0; packet < PACKETS; packet++) {
        Rays rays = random_rays(packet, vec3(0, 0, 0));
        Hits expected = test_every_primitive(&lowest, &rays);
        assert_traced_as(&tracer, &rays, &expected);
    }
    shape_set_free(&sets[0]);
    shape_set_free(&sets[1]);
    bvh_builder_destroy(device.builder);
}

static TraceShape make_instance(const Bvh *prototype, int id, int steps, Affine *transforms)
{
    for (int step = 0; step < steps; step++) {
        Vec3 axis = vec3_normalize(random_vec3(7, (uint64_t)id, 1));
        transforms[step] = affine_from_trs((Trs){random_vec3(8, 3 * (uint64_t)id + (uint64_t)step, 0.5f),
                                                 quat_from_axis_angle(axis, (float)id + 0.2f * (float)step),
                                                 vec3(0.3f, id % 2 ? -2 : 1, 0.6f)});
    }
    return (TraceShape){
        SHAPE_INSTANCE, id, RAY_CAMERA, steps, .prototype = prototype, .world_from_prototype = transforms};
}

/* The nearest hit among the instances, each traced alone. It must also be where a copy in world space is hit.
 */
static Hits trace_each_alone(const Tracer *tracers, const TraceShape *copies, const Rays *rays)
{
    Hits nearest = {splat_int(NONE), splat_int(0), rays->far};
    for (int i = 0; i < INSTANCES; i++) {
        Hits hits = trace_closest(&tracers[i], rays, first_lanes(LANES), RAY_CAMERA, false);
        Hits of_copy = test_every_primitive(&copies[i], rays);
        assert_true(all(less(absolute(hits.distance - of_copy.distance), splat(1e-3f))));
        Mask is_nearer = less(hits.distance, nearest.distance);
        nearest = (Hits){choose_int(is_nearer, hits.shape, nearest.shape),
                         choose_int(is_nearer, hits.primitive, nearest.primitive),
                         minimum(hits.distance, nearest.distance)};
    }
    return nearest;
}

TEST(instances_together_are_hit_as_each_alone_and_as_their_copies)
{
    static Sheet sheets[INSTANCES + 1];
    static Affine transforms[INSTANCES][3];
    static ShapeSet sets[INSTANCES + 1];
    static Tracer tracers[INSTANCES];
    TraceDevice device = open_device();
    TraceShape mesh = make_sheet(&sheets[INSTANCES], 2, 1, vec3(0, 0, 0));
    Bvh prototype = {0};
    assert_true(bvh_update(&prototype, &device, &mesh, 1, &(tw_error){0}));
    TraceShape instances[INSTANCES];
    TraceShape copies[INSTANCES];
    for (int i = 0; i < INSTANCES; i++) {
        int steps = i % 3 ? 1 : 3;
        instances[i] = make_instance(&prototype, i, steps, transforms[i]);
        tracers[i] = tracer_over(&sets[i], &device, &instances[i], 1);
        copies[i] = make_sheet(&sheets[i], 2, steps, vec3(0, 0, 0));
        for (int k = 0; k < steps * POINTS; k++) {
            Vec4 own = sheets[INSTANCES].points[k % POINTS];
            Vec3 point = affine_point(&transforms[i][k / POINTS], vec3(own.x, own.y, own.z));
            sheets[i].points[k] = (Vec4){point.x, point.y, point.z, 0};
        }
    }
    Tracer all_instances = tracer_over(&sets[INSTANCES], &device, instances, INSTANCES);
    int hit_count = 0;
    for (uint64_t packet = 0; packet < PACKETS / 4; packet++) {
        Rays rays = random_rays(packet, vec3(0, 0, 0));
        Hits expected = trace_each_alone(tracers, copies, &rays);
        hit_count += assert_traced_as(&all_instances, &rays, &expected);
    }
    assert_true(hit_count > PACKETS * LANES / 10);
    for (int i = 0; i <= INSTANCES; i++) {
        shape_set_free(&sets[i]);
    }
    bvh_free(&prototype);
    bvh_builder_destroy(device.builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hierarchy_finds_what_a_test_of_every_primitive_finds),
        cmocka_unit_test(no_ray_passes_between_triangles_at_a_corner_or_an_edge),
        cmocka_unit_test(of_coincident_shapes_the_lowest_id_is_hit),
        cmocka_unit_test(instances_together_are_hit_as_each_alone_and_as_their_copies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
