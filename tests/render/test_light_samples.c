/* Each light's samples against the density that bounce rays are weighed by. */
#include "support/chi_square.h"

#include <stdio.h>

#include "base/text.h"
#include "render/light/kernels/distant_light.h"
#include "render/light/kernels/local_light.h"
#include "support/check.h"
#include "support/scenes.h"

static LightReceiver receiver(void)
{
    return (LightReceiver){zero3(), splat3(vec3_normalize(vec3(0.2f, 1, 0.1f))), splat(0.5f), 0, NULL};
}

static Float3 sample_distant(const void *frame, Float2 numbers, Float third)
{
    (void)third;
    LightReceiver at = receiver();
    LightSample sample = distant_light_sample(frame, &at, numbers);
    return keep3(positive(sum(sample.light)), sample.direction);
}

static Float3 sample_local(const void *frame, Float2 numbers, Float third)
{
    LightReceiver at = receiver();
    LightSample sample =
        local_light_sample(frame, &at, numbers, (Float2){third, numbers.y}, first_lanes(LANES));
    return keep3(positive(sum(sample.light)), sample.direction);
}

/* A bounce ray of density d finds its light divided by 1 + (p / d)², which gives p away. */
static Float density_from(Float3 whole, Float3 weighed, float bounce_density)
{
    return keep(positive(sum(whole)),
                bounce_density * square_root(at_least(sum(whole) / sum(weighed) - 1, 0)));
}

static Float distant_density(const void *frame, Float3 direction)
{
    LightReceiver at = receiver();
    return density_from(distant_light_found(frame, &at, direction, splat(SINGULAR)),
                        distant_light_found(frame, &at, direction, splat(0.1f)), 0.1f);
}

static Float local_density(const void *context, Float3 direction)
{
    const RenderFrame *frame = context;
    LightReceiver at = receiver();
    Mask active = first_lanes(LANES);
    Rays rays = {.direction = direction, .far = splat(FAR_AWAY), .time = at.time};
    Float density = density_from(lamps_found(frame, &at, &rays, splat(SINGULAR), no_lanes(), active),
                                 lamps_found(frame, &at, &rays, splat(1.01f), no_lanes(), active), 1.01f);
    Hits hits = trace_closest(&frame->geometry->tracer, &rays, active, RAY_BOUNCE, false);
    active = less_int(splat_int(NONE), hits.shape);
    if (any(active)) {
        SurfacePoint point;
        surface_point_fetch(&point, frame->geometry, hits.shape, hits.primitive, at.time, active);
        surface_point_intersect(&point, &rays);
        density += local_light_density(frame, &at, &point, active);
    }
    return density;
}

static void assert_samples_match(Scene *scene, DirectionSampler *sample, DirectionDensity *density)
{
    tw_error error;
    Arena arena = {0};
    RenderCache cache = {0};
    RenderFrame frame;
    Evaluator *evaluator = evaluator_create(scene, &(EvaluatorOptions){0}, NULL, &error);
    require_ok(evaluator, error);
    Snapshot *snapshot = snapshot_take(evaluator, 1, SNAPSHOT_SHUTTER, &error);
    require_ok(snapshot && render_cache_create(&cache, scene, ISA_BASE, NULL, &error) &&
                   render_frame_prepare(&frame, &cache, snapshot, 0, &arena, &error),
               error);
    double excess = chi_square_excess(sample, density, &frame);
    render_cache_free(&cache);
    arena_free(&arena);
    snapshot_destroy(snapshot);
    evaluator_destroy(evaluator);
    scene_destroy(scene);
    assert_near(fmax(excess, 0), 0, 4);
}

static void assert_local_samples_match(const char *objects)
{
    assert_samples_match(
        scene_from("{'materials': {'glow': {'emission': [1, 2, 3]}}, 'objects': {%s}}", objects),
        sample_local, local_density);
}

TEST(lamps_of_every_shape_are_sampled_by_their_density)
{
    static const char *const LAMPS[] = {"'type': 'point', 'radius': 0.9",
                                        "'type': 'spot', 'radius': 0.9, 'cone': 150",
                                        "'type': 'area', 'size': [3, 1.5]",
                                        "'type': 'area', 'size': [3, 2], 'shape': 'disc'",
                                        "'radius': 1.5, 'bulb': 'disc'",
                                        "'radius': 0.9, 'bulb': 'sphere'",
                                        "'type': 'area', 'size': [6, 1.5], 'spread': 110",
                                        "'type': 'area', 'size': [6, 2], 'shape': 'disc', 'spread': 100"};
    for (size_t i = 0; i < COUNT_OF(LAMPS); i++) {
        char objects[200];
        snprintf(objects, sizeof objects,
                 "'a': {'light': {%s}, 'translation': [0.3, 1, 0], 'rotation': [-80, 10, 0]}", LAMPS[i]);
        assert_local_samples_match(objects);
    }
}

TEST(emissive_triangles_particles_and_lamps_share_one_tree)
{
    assert_local_samples_match(
        "'panel': {'mesh': {'shape': 'plane', 'size': 1.4, 'segments': 5}, 'material': 'glow', "
        "'translation': [0, 1, 0]},"
        "'spark': {'emitter': {'count': 1, 'radius': 1}, 'material': 'glow', 'translation': [2.5, 0.8, 0]},"
        "'lamp': {'light': {'type': 'point', 'radius': 1, 'power': 60}, 'translation': [-2.5, 1, 0]}");
}

TEST(a_deep_tree_is_sampled_by_its_density)
{
    assert_local_samples_match(
        "'panel': {'mesh': {'shape': 'plane', 'size': 4, 'segments': 24}, 'material': 'glow',"
        "'translation': [0, 1, 0], 'rotation': [0, 20, 35]}");
}

TEST(suns_are_sampled_by_their_density)
{
    assert_samples_match(
        scene_from(
            "{'objects': {'a': {'light': {'type': 'sun', 'angle': 70}, 'rotation': [-40, 0, 0]},"
            "'b': {'light': {'type': 'sun', 'angle': 90, 'strength': 2}, 'rotation': [-30, 180, 0]}}}"),
        sample_distant, distant_density);
}

TEST(a_graph_sky_and_its_sun_are_sampled_by_their_density)
{
    assert_samples_match(
        scene_from(
            "{'world': {'color': {'node': 'sky', 'sun_size': 40, 'sun_elevation': 50, 'sun_intensity': 0.1},"
            "'rotation': [10, 50, 0]}, 'objects': {'a': {}}}"),
        sample_distant, distant_density);
}

/* An image of an odd size in Radiance's flat form, bright in some rows and columns. */
TEST(a_turned_sky_image_is_sampled_by_its_density)
{
    enum {
        WIDTH = 22,
        HEIGHT = 9
    };
    Text file = {0};
    text_format(&file, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n", HEIGHT, WIDTH);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        const uint8_t texel[] = {(uint8_t)(128 + i * 37 % 128), 200, 150,
                                 (uint8_t)(i % WIDTH % 7 < 2 && i / WIDTH % 3 ? 131 : 128)};
        text_add_bytes(&file, texel, sizeof texel);
    }
    Scene *scene = scene_from("{'world': {'rotation': [20, 50, 0]}, 'objects': {'a': {}}}");
    scene->parts.settings.world.image = 0;
    require(ARRAY_PUSH(&scene->images,
                       (ImageFile){.name = "sky", .data = (const uint8_t *)file.data, .size = file.size}));
    assert_samples_match(scene, sample_distant, distant_density);
    free(file.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lamps_of_every_shape_are_sampled_by_their_density),
        cmocka_unit_test(emissive_triangles_particles_and_lamps_share_one_tree),
        cmocka_unit_test(a_deep_tree_is_sampled_by_its_density),
        cmocka_unit_test(suns_are_sampled_by_their_density),
        cmocka_unit_test(a_graph_sky_and_its_sun_are_sampled_by_their_density),
        cmocka_unit_test(a_turned_sky_image_is_sampled_by_its_density),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
