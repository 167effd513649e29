/* Shader nodes: their samples, their energy and their formulas. */
#include "support/chi_square.h"

#include "render/closure/kernels/closure_parts.h"
#include "support/check.h"

typedef struct {
    const char *name;
    ClosureRecord record;
    bool is_inside;
} Recipe;

#define OLD CLOSURE_BLENDER_3
#define MULTI CLOSURE_MULTISCATTER

static const Recipe ROUGH[] = {
    {"rough diffuse", {.kind = CLOSURE_DIFFUSE, .roughness = 1}, false},
    {"translucent", {.kind = CLOSURE_TRANSLUCENT}, false},
    {"sheen", {.kind = CLOSURE_SHEEN, .roughness = 0.6f}, false},
    {"brushed", {.kind = CLOSURE_GLOSSY, .roughness = 0.6f, .anisotropy = 0.5f, .rotation = 0.1f}, false},
    {"Beckmann", {.kind = CLOSURE_GLOSSY | CLOSURE_BECKMANN, .roughness = 0.7f, .anisotropy = -0.3f}, false},
    {"Phong", {.kind = CLOSURE_GLOSSY | CLOSURE_PHONG, .roughness = 0.7f}, false},
    {"glass", {.kind = CLOSURE_GLASS | MULTI, .roughness = 0.8f}, false},
    {"glass from inside", {.kind = CLOSURE_GLASS, .roughness = 0.7f}, true},
    {"old glass", {.kind = CLOSURE_GLASS | OLD | CLOSURE_BECKMANN, .roughness = 0.9f}, false},
    {"refraction", {.kind = CLOSURE_REFRACTION, .roughness = 0.8f}, false},
    {"principled",
     {.kind = CLOSURE_PRINCIPLED | MULTI,
      .roughness = 0.8f,
      .metallic = 0.3f,
      .transmission = 0.5f,
      .coat = 1,
      .sheen = 1,
      .anisotropy = 0.6f},
     false},
    {"old principled",
     {.kind = CLOSURE_PRINCIPLED_3 | OLD,
      .roughness = 0.8f,
      .metallic = 0.3f,
      .transmission = 0.5f,
      .coat = 1,
      .sheen = 1},
     false},
};

static AlbedoTables tables;
static LobeSet set;

static void begin(float cosine, bool is_inside, Float number)
{
    const Float3 up = splat3(vec3(0, 0, 1));
    set = (LobeSet){.tables = &tables,
                    .surface = {splat3(vec3(sqrtf(1 - cosine * cosine), 0, cosine)), up, up},
                    .is_inside = first_lanes(is_inside ? LANES : 0),
                    .number = number};
    lobe_set_begin(&set);
}

/* What the record leaves at 0 and a node has a default for gets that. */
static void add_record(ClosureRecord record, float grey_level, float weight)
{
    const Vec3 white = {1, 1, 1};
    record.kind |= CLOSURE_HAS_MORE;
    record.color = vec3_scale(white, grey_level);
    record.weight = weight;
    record.alpha = 1;
    record.specular = record.coat_roughness = record.sheen_roughness = 0.6f;
    record.ior = record.coat_ior = 1.5f;
    record.specular_tint = record.coat_tint = record.sheen_tint = white;
    record.tangent = vec3(1, 0, 0);
    Rows rows = {.of = {(const float *)&record}, .is_shared = true};
    ClosureLanes closure;
    closure_load(&closure, &rows);
    closure_add_lobes(&set, &closure, first_lanes(LANES));
}

static void make(const Recipe *recipe, float grey_level, float cosine)
{
    begin(cosine, recipe->is_inside, splat(0));
    add_record(recipe->record, grey_level, 1);
    lobe_set_finish(&set);
}

static Float3 sample(const void *lobes, Float2 numbers, Float third)
{
    BsdfSample found = lobe_set_sample(lobes, numbers, third);
    return keep3(positive(found.weight.x), found.direction);
}

static Float density(const void *lobes, Float3 direction)
{
    return lobe_set_evaluate(lobes, direction, no_lanes(), splat_int(0)).density;
}

static float value_towards(Vec3 direction)
{
    return lobe_set_evaluate(&set, splat3(direction), no_lanes(), splat_int(0)).value.x[0];
}

static double albedo(void)
{
    enum {
        PACKETS = 4000
    };
    double total = 0;
    for (uint64_t i = 0; i < PACKETS; i++) {
        BsdfSample found =
            lobe_set_sample(&set, (Float2){random_lanes(1, i), random_lanes(2, i)}, random_lanes(3, i));
        for (int lane = 0; lane < LANES; lane++) {
            total += found.weight.x[lane];
        }
    }
    return total / (PACKETS * LANES);
}

TEST(every_shaders_samples_match_its_density)
{
    for (size_t i = 0; i < 2 * COUNT_OF(ROUGH); i++) {
        make(&ROUGH[i / 2], 0.6f, i % 2 ? 0.85f : 0.35f);
        double excess = chi_square_excess(sample, density, &set);
        if (!(excess < 4)) {
            check_failed(__FILE__, __LINE__, "%s is %g deviations out", ROUGH[i / 2].name, excess);
        }
    }
}

TEST(a_white_shader_that_scatters_many_times_returns_all_light)
{
    static const Recipe WHITE[] = {
        {"diffuse", {.kind = CLOSURE_DIFFUSE}, false},
        {"glossy", {.kind = CLOSURE_GLOSSY | MULTI}, false},
        {"glass", {.kind = CLOSURE_GLASS | MULTI}, false},
        {"glass from inside", {.kind = CLOSURE_GLASS | MULTI}, true},
        {"metal", {.kind = CLOSURE_PRINCIPLED | MULTI, .metallic = 1}, false},
        {"dusty plastic", {.kind = CLOSURE_PRINCIPLED | MULTI, .sheen = 1, .second_roughness = 1}, false},
    };
    static const float COSINES[] = {0.15f, 0.5f, 0.95f};
    static const float ROUGHNESSES[] = {0, 0.25f, 0.6f, 1};
    for (size_t i = 0; i < COUNT_OF(WHITE); i++) {
        for (size_t trial = 0; trial < COUNT_OF(COSINES) * COUNT_OF(ROUGHNESSES); trial++) {
            Recipe recipe = WHITE[i];
            recipe.record.roughness = ROUGHNESSES[trial / COUNT_OF(COSINES)];
            make(&recipe, 1, COSINES[trial % COUNT_OF(COSINES)]);
            double returned = albedo();
            if (!(fabs(returned - 1) < 0.03)) {
                check_failed(__FILE__, __LINE__, "%s returns %g in trial %zu", recipe.name, returned, trial);
            }
        }
    }
}

/* Head on and at α = 1, GGX facets return 1 − ln 2 of the light. */
TEST(the_rough_metal_of_blender_3_loses_what_single_scattering_does)
{
    make(&(Recipe){.record = {.kind = CLOSURE_PRINCIPLED_3 | OLD, .metallic = 1, .roughness = 1}}, 1, 1);
    assert_near(albedo(), 1 - log(2), 0.01);
}

/* Head on, D = 1 / (π αx αy) for both distributions, nothing is masked, and the BRDF is D / 4. */
TEST(a_highlight_is_as_bright_as_its_distribution_says)
{
    for (int32_t flag = 0; flag <= CLOSURE_BECKMANN; flag += CLOSURE_BECKMANN) {
        make(&(Recipe){.record = {.kind = CLOSURE_GLOSSY | flag, .roughness = 0.3f, .anisotropy = 0.5f}}, 1,
             1);
        assert_near(value_towards(vec3(0, 0, 1)), 1 / (4 * PI * 0.09 * 0.09), 1e-3);
    }
}

TEST(principled_anisotropy_stretches_a_highlight_along_the_turned_tangent)
{
    Recipe recipe = {
        .record = {.kind = CLOSURE_PRINCIPLED, .metallic = 1, .roughness = 0.3f, .anisotropy = 1}};
    make(&recipe, 1, 1);
    float along = value_towards(vec3(0.6f, 0, 0.8f));
    require(along > 20 * value_towards(vec3(0, 0.6f, 0.8f)));
    recipe.record.rotation = 0.25f;
    make(&recipe, 1, 1);
    assert_near(value_towards(vec3(0, 0.6f, 0.8f)), along, 1e-4);
}

/* At Brewster's angle, tan θ = n, one polarisation is not reflected and the other by ((n² − 1) / (n² + 1))².
 */
TEST(smooth_glass_of_both_models_follows_fresnel_and_snell)
{
    float cosine = 1 / sqrtf(1 + 1.5f * 1.5f);
    for (int32_t flag = 0; flag <= OLD; flag += OLD) {
        make(&(Recipe){.record = {.kind = CLOSURE_GLASS | flag}}, 1, cosine);
        BsdfSample through = lobe_set_sample(&set, (Float2){splat(0.5f), splat(0.5f)}, splat(0.9f));
        assert_near(through.direction.x[0], -sqrtf(1 - cosine * cosine) / 1.5, 1e-3);
        set.banned = splat_int(SCATTER_TRANSMISSION);
        lobe_set_begin(&set);
        add_record((ClosureRecord){.kind = CLOSURE_GLASS | flag}, 1, 1);
        assert_near(albedo(), pow(1.25 / 3.25, 2) / 2, 1e-3);
    }
}

TEST(more_lobes_than_there_are_places_give_their_sum_on_average)
{
    enum {
        LOBES = 3 * MOST_LOBES,
        TRIALS = 2000
    };
    double expected = 0;
    double total = 0;
    for (int i = 0; i < LOBES; i++) {
        expected += (i + 1) / (4 * PI * pow(0.5 + 0.5 * i / LOBES, 4));
    }
    for (int trial = 0; trial < TRIALS; trial++) {
        begin(1, false, splat(((float)trial + 0.5f) / TRIALS));
        for (int i = 0; i < LOBES; i++) {
            add_record((ClosureRecord){.kind = CLOSURE_GLOSSY, .roughness = 0.5f + 0.5f * (float)i / LOBES},
                       1, (float)i + 1);
        }
        lobe_set_finish(&set);
        total += value_towards(vec3(0, 0, 1)) / TRIALS;
    }
    assert_near(total / expected, 1, 0.02);
}

TEST(a_normal_is_raised_until_the_mirror_image_just_clears_the_surface)
{
    for (uint64_t i = 0; i < 200; i++) {
        const Float3 up = splat3(vec3(0, 0, 1));
        LobeSurface surface = {warp_to_cosine((Float2){random_lanes(1, i), random_lanes(2, i)}), up, up};
        Float3 normal = warp_to_cosine((Float2){random_lanes(3, i), random_lanes(4, i)});
        Float least = at_most(0.9f * surface.out.z, 0.01f);
        Float expected = maximum(reflect(surface.out, normal).z, least);
        assert_near(reflect(surface.out, reflecting_normal(&surface, normal)).z[0], expected[0], 1e-4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shaders_samples_match_its_density),
        cmocka_unit_test(a_white_shader_that_scatters_many_times_returns_all_light),
        cmocka_unit_test(the_rough_metal_of_blender_3_loses_what_single_scattering_does),
        cmocka_unit_test(a_highlight_is_as_bright_as_its_distribution_says),
        cmocka_unit_test(principled_anisotropy_stretches_a_highlight_along_the_turned_tangent),
        cmocka_unit_test(smooth_glass_of_both_models_follows_fresnel_and_snell),
        cmocka_unit_test(more_lobes_than_there_are_places_give_their_sum_on_average),
        cmocka_unit_test(a_normal_is_raised_until_the_mirror_image_just_clears_the_surface),
    };
    albedo_tables_fill_base(&tables);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
