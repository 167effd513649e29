/* Materials: their samples, their energy and their formulas. */
#include "support/chi_square.h"

#include "render/material/kernels/bsdf.h"
#include "support/check.h"

typedef struct {
    const char *name;
    float metallic, roughness, specular, transmission, clearcoat, sheen;
    bool is_thin, is_inside;
    float anisotropy;
} Recipe;

static const Recipe ROUGH[] = {
    {.name = "matte", .roughness = 0.5f},
    {.name = "plastic", .roughness = 0.5f, .specular = 1},
    {.name = "metal", .metallic = 1, .roughness = 0.5f},
    {.name = "rough metal", .metallic = 1, .roughness = 1},
    {.name = "half metal", .metallic = 0.5f, .roughness = 0.7f, .specular = 1},
    {.name = "glass", .roughness = 0.8f, .specular = 1, .transmission = 1},
    {.name = "glass from inside", .roughness = 0.7f, .specular = 1, .transmission = 1, .is_inside = true},
    {.name = "thin glass", .roughness = 0.6f, .specular = 1, .transmission = 1, .is_thin = true},
    {.name = "coated", .roughness = 0.6f, .specular = 1, .clearcoat = 1},
    {.name = "velvet", .roughness = 0.6f, .sheen = 1},
    {"everything", 0.3f, 0.8f, 1, 0.5f, 0.7f, 0.5f, false, false, 0},
};

static ShadingTables tables;

static Bsdf bsdf_of(const Recipe *recipe, float base, float cosine)
{
    MaterialValues values = {.features = splat_int(MATERIAL_LAYERED | (recipe->is_thin ? MATERIAL_THIN : 0) |
                                                   (recipe->anisotropy > 0 ? MATERIAL_ANISOTROPIC : 0)),
                             .base_color = grey(splat(base)),
                             .metallic = splat(recipe->metallic),
                             .roughness = splat(recipe->roughness),
                             .specular = splat(recipe->specular),
                             .reflectance = grey(splat(0.04f)),
                             .ior = splat(1.5f),
                             .normal = splat3(vec3(0, 0, 1)),
                             .transmission = splat(recipe->transmission),
                             .clearcoat = splat(recipe->clearcoat),
                             .clearcoat_roughness = splat(recipe->roughness),
                             .sheen_color = grey(splat(recipe->sheen)),
                             .sheen_roughness = splat(0.5f),
                             .anisotropy = splat(recipe->anisotropy),
                             .rougher_direction = splat3(vec3(0.6f, 0.8f, 0))};
    Bsdf bsdf = {0};
    Float3 out = splat3(vec3(sqrtf(1 - cosine * cosine), 0, cosine));
    bsdf_prepare(&bsdf, &tables, &values, out, values.normal, first_lanes(recipe->is_inside ? LANES : 0));
    return bsdf;
}

static Float3 sample(const void *bsdf, Float2 numbers, Float third)
{
    BsdfSample scatter = bsdf_sample(bsdf, numbers, third);
    return keep3(positive(scatter.weight.x), scatter.direction);
}

static Float density(const void *bsdf, Float3 direction)
{
    return bsdf_evaluate(bsdf, direction, no_lanes()).density;
}

static Float tilted_density(const void *bsdf, Float3 direction)
{
    return density(bsdf, direction) * (1 + 0.15f * direction.x);
}

static double albedo_of(const Bsdf *bsdf, bool is_through_only)
{
    enum {
        PACKETS = 5000
    };
    double total = 0;
    for (uint64_t i = 0; i < PACKETS; i++) {
        BsdfSample scatter =
            bsdf_sample(bsdf, (Float2){random_lanes(1, i), random_lanes(2, i)}, random_lanes(3, i));
        for (int lane = 0; lane < LANES; lane++) {
            total += is_through_only && scatter.direction.z[lane] > 0 ? 0 : scatter.weight.x[lane];
        }
    }
    return total / (PACKETS * LANES);
}

TEST(every_materials_samples_match_its_density)
{
    for (size_t i = 0; i < 2 * COUNT_OF(ROUGH); i++) {
        Bsdf bsdf = bsdf_of(&ROUGH[i / 2], 0.6f, i % 2 ? 0.85f : 0.35f);
        double excess = chi_square_excess(sample, density, &bsdf);
        if (!(excess < 4)) {
            check_failed(__FILE__, __LINE__, "%s is %g deviations out", ROUGH[i / 2].name, excess);
        }
    }
}

TEST(an_anisotropic_materials_samples_match_its_density)
{
    const Recipe recipes[] = {{.metallic = 1, .roughness = 0.45f, .anisotropy = 0.7f},
                              {.roughness = 0.7f, .specular = 1, .transmission = 1, .anisotropy = 0.8f}};
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        Bsdf bsdf = bsdf_of(&recipes[i], 0.6f, 0.6f);
        require(chi_square_excess(sample, density, &bsdf) < 4);
    }
}

/* Head on, a facet that leans by θ has the density 1 / (π αx αy (sin²θ / α² + cos²θ)²). */
TEST(anisotropy_roughens_one_direction_by_the_formula_of_gltf)
{
    const double across = 0.3 * 0.3;
    const double along = across + (1 - across) * 0.5 * 0.5;
    const float lean = 0.2f;
    Bsdf bsdf = bsdf_of(&(Recipe){.metallic = 1, .roughness = 0.3f, .anisotropy = 0.5f}, 1, 1);
    for (int is_along = 0; is_along < 2; is_along++) {
        Vec3 level = vec3_scale(is_along ? vec3(0.6f, 0.8f, 0) : vec3(-0.8f, 0.6f, 0), sinf(2 * lean));
        double spread = pow(sinf(lean) / (is_along ? along : across), 2) + pow(cosf(lean), 2);
        double found = density(&bsdf, splat3(vec3(level.x, level.y, cosf(2 * lean))))[0];
        require(fabs(found * 4 * PI_F * along * across * spread * spread - 1) < 1e-3);
    }
}

TEST(the_chi_square_test_sees_a_density_that_is_a_little_wrong)
{
    Bsdf bsdf = bsdf_of(&ROUGH[0], 0.6f, 0.5f);
    require(chi_square_excess(sample, tilted_density, &bsdf) > 4);
}

TEST(a_white_material_of_any_kind_returns_all_light)
{
    static const float COSINES[] = {0.1f, 0.5f, 0.95f};
    static const float ROUGHNESSES[] = {0, 0.25f, 0.6f, 1};
    for (size_t i = 0; i < COUNT_OF(ROUGH); i++) {
        for (size_t trial = 0; trial < COUNT_OF(COSINES) * COUNT_OF(ROUGHNESSES); trial++) {
            Recipe recipe = ROUGH[i];
            recipe.roughness = ROUGHNESSES[trial / COUNT_OF(COSINES)];
            Bsdf bsdf = bsdf_of(&recipe, 1, COSINES[trial % COUNT_OF(COSINES)]);
            double albedo = albedo_of(&bsdf, false);
            if (!(fabs(albedo - 1) < 0.025)) {
                check_failed(__FILE__, __LINE__, "%s returns %g in trial %zu", recipe.name, albedo, trial);
            }
        }
    }
}

/* Head on, D = 1 / (π α²), nothing is masked, and the BRDF is F0 · D / 4. */
TEST(a_highlight_is_as_bright_as_ggx_says)
{
    Bsdf bsdf = bsdf_of(&(Recipe){.roughness = 0.3f, .specular = 1}, 0, 1);
    assert_near(bsdf_evaluate(&bsdf, splat3(vec3(0, 0, 1)), no_lanes()).value.x[0],
                0.04 / (4 * PI * 0.09 * 0.09), 1e-4);
}

/* At Brewster's angle, tan θ = n, one polarisation is not reflected and the other by ((n² − 1) / (n²
 * + 1))². */
TEST(smooth_glass_follows_fresnel_and_snell)
{
    float cosine = 1 / sqrtf(1 + 1.5f * 1.5f);
    Bsdf bsdf = bsdf_of(&(Recipe){.specular = 1, .transmission = 1}, 1, cosine);
    assert_near(albedo_of(&bsdf, true), 1 - pow(1.25 / 3.25, 2) / 2, 0.006);
    BsdfSample scatter = bsdf_sample(&bsdf, (Float2){splat(0.5f), splat(0.5f)}, splat(0.9f));
    assert_near(scatter.direction.x[0], -sqrtf(1 - cosine * cosine) / 1.5, 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_materials_samples_match_its_density),
        cmocka_unit_test(an_anisotropic_materials_samples_match_its_density),
        cmocka_unit_test(anisotropy_roughens_one_direction_by_the_formula_of_gltf),
        cmocka_unit_test(the_chi_square_test_sees_a_density_that_is_a_little_wrong),
        cmocka_unit_test(a_white_material_of_any_kind_returns_all_light),
        cmocka_unit_test(a_highlight_is_as_bright_as_ggx_says),
        cmocka_unit_test(smooth_glass_follows_fresnel_and_snell),
    };
    tables_fill(&tables, ISA_BASE);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
