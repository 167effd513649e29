/* The lobes of hair: their samples, their energy and their highlights. */
#include "support/chi_square.h"

#include "render/closure/kernels/closure_parts.h"
#include "support/check.h"

static HairLobe lobe;

/* The strand runs along x, and the viewer is `slant` radians towards its tip. `offset` is from −1 to 1 across
 * it. */
static LobeSurface surface_at(float slant, float offset)
{
    Float3 normal = splat3(vec3(0, offset, sqrtf(1 - offset * offset)));
    return (LobeSurface){splat3(vec3(sinf(slant), 0, cosf(slant))), normal, normal};
}

static void make_fibre(float slant, float offset, float roughness, float absorption)
{
    const LobeSurface surface = surface_at(slant, offset);
    const FibreInputs inputs = {grey(splat(absorption)),
                                splat(roughness),
                                splat(roughness),
                                splat(roughness),
                                splat(1.55f),
                                splat(0.05f),
                                splat(0)};
    hair_lobe_make_fibre(&lobe, &surface, splat3(vec3(1, 0, 0)), &inputs);
}

static Float3 sample(const void *context, Float2 numbers, Float third)
{
    return hair_lobe_sample(context, numbers, third, first_lanes(LANES));
}

static Float density(const void *context, Float3 direction)
{
    return hair_lobe_evaluate(context, direction, first_lanes(LANES)).density;
}

/* By the midpoint rule in θ and φ, which owes nothing to the sampler. `mean` gets the light's mean direction.
 */
static double returned_light(Vec3 *mean)
{
    enum {
        STEPS = 128
    };
    double total = 0;
    *mean = vec3(0, 0, 0);
    for (int row = 0; row < STEPS; row++) {
        float theta = PI_F * (((float)row + 0.5f) / STEPS - 0.5f);
        for (int column = 0; column < STEPS; column += LANES) {
            Float2 phi = on_circle(to_float(lane_index() + column) / STEPS);
            Float3 direction = {splat(sinf(theta)), cosf(theta) * phi.y, cosf(theta) * phi.x};
            Float light = hair_lobe_evaluate(&lobe, direction, first_lanes(LANES)).value.x * cosf(theta) *
                          (2 * PI_F * PI_F / (STEPS * STEPS));
            for (int lane = 0; lane < LANES; lane++) {
                total += light[lane];
                *mean = vec3_add_scaled(*mean, lane_of(direction, lane), light[lane]);
            }
        }
    }
    return total;
}

TEST(the_samples_of_each_model_match_its_density)
{
    for (int trial = 0; trial < 6; trial++) {
        float slant = trial % 2 ? 0.7f : -0.2f;
        const LobeSurface surface = surface_at(slant, 0.3f);
        if (trial < 2) {
            make_fibre(slant, trial ? -0.8f : 0.3f, trial ? 0.7f : 0.45f, 0.4f);
        } else {
            hair_lobe_make_highlight(&lobe, &surface, splat3(vec3(1, 0, 0)),
                                     splat_int(trial < 4 ? HAIR_REFLECTION : HAIR_TRANSMISSION), splat(0.1f),
                                     (Float2){splat(0.08f), splat(trial % 2 ? 1 : 0.4f)});
        }
        double excess = chi_square_excess(sample, density, &lobe);
        if (!(excess < 4)) {
            check_failed(__FILE__, __LINE__, "trial %d is %g deviations out", trial, excess);
        }
    }
}

TEST(a_clear_fibre_returns_all_light)
{
    static const float ROUGHNESSES[] = {0.25f, 0.5f, 0.8f, 1};
    for (size_t trial = 0; trial < 4 * COUNT_OF(ROUGHNESSES); trial++) {
        make_fibre(trial % 2 ? 1.2f : -0.1f, trial & 2 ? 0.95f : -0.3f, ROUGHNESSES[trial / 4], 0);
        Vec3 mean;
        double returned = returned_light(&mean);
        if (!(fabs(returned - 1) < 0.005)) {
            check_failed(__FILE__, __LINE__, "it returns %g in trial %zu", returned, trial);
        }
    }
}

TEST(a_fibre_seen_head_on_absorbs_by_beers_law_between_fresnels_reflections)
{
    const double reflected = (0.55 / 2.55) * (0.55 / 2.55);
    const double passed = exp(-2 * 0.4);
    make_fibre(0, 0, 0.4f, 0.4f);
    Vec3 mean;
    double expected = reflected + (1 - reflected) * (1 - reflected) * passed / (1 - passed * reflected);
    assert_true(fabs(returned_light(&mean) - expected) < 0.003);
}

TEST(a_black_fibre_is_a_mirror_that_its_scales_tilt)
{
    const float SLANT = 0.4f;
    const float OFFSET = 0.5f;
    make_fibre(SLANT, OFFSET, 0.15f, 100);
    Vec3 mean;
    (void)returned_light(&mean);
    mean = vec3_normalize(mean);
    assert_true(fabsf(asinf(mean.x) + SLANT + 2 * 0.05f) < 0.01f);
    assert_true(fabsf(atan2f(mean.y, mean.z) - 2 * asinf(OFFSET)) < 0.01f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_samples_of_each_model_match_its_density),
        cmocka_unit_test(a_clear_fibre_returns_all_light),
        cmocka_unit_test(a_fibre_seen_head_on_absorbs_by_beers_law_between_fresnels_reflections),
        cmocka_unit_test(a_black_fibre_is_a_mirror_that_its_scales_tilt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
