/* The denoiser, on films whose true picture is a formula. */
#include <string.h>

#include "base/memory.h"
#include "denoise/denoise.h"
#include "math/random.h"
#include "support/check.h"

enum {
    SIDE = 48,
    SAMPLES = 16
};

/* Two walls that meet in a corner, under a fine texture, with a shadow that no guide shows. */
static Vec3 true_albedo(int x, int y)
{
    return (x + y / 2) % 2 ? vec3(0.8f, 0.6f, 0.3f) : vec3(0.3f, 0.4f, 0.5f);
}

static float open_light(int x, int y)
{
    return (x % SIDE < SIDE / 2 ? 2.0f : 1.0f) * (0.5f + 0.004f * (float)(y % SIDE));
}

static float true_light(int x, int y)
{
    return open_light(x, y) * (y % SIDE < SIDE / 2 ? 0.5f : 0.1f);
}

/* Each sample is the light times a uniform number within `noise` of 1. */
static void expose_pixel(Film *film, int x, int y, float noise, uint64_t seed)
{
    size_t i = (size_t)(y - film->region.y) * (size_t)film->region.width + (size_t)(x - film->region.x);
    Vec3 truth = vec3_scale(true_albedo(x, y), true_light(x, y));
    float sum = 0;
    float squares = 0;
    for (uint64_t sample = 0; sample < SAMPLES; sample++) {
        uint64_t key = random_key(random_key(seed, (uint64_t)x), (uint64_t)y);
        float factor = 1 + noise * (2 * random_unit(key, sample) - 1);
        sum += factor;
        squares += factor * factor;
    }
    float mean = sum / SAMPLES;
    film->color[i] = (Vec4){truth.x * mean, truth.y * mean, truth.z * mean, 1};
    Vec3 albedo = true_albedo(x, y);
    GuideFeatures guides = {.open[LAYER_DIRECT] = vec3_scale(albedo, open_light(x, y)),
                            .reflectance = {albedo.x, albedo.y, albedo.z, 1},
                            .normal = x % SIDE < SIDE / 2 ? vec3(1, 0, 0) : vec3(0, 0, 1)};
    float variance = max_float(squares / SAMPLES - mean * mean, 0) / (SAMPLES - 1);
    film->layers[i] = (PixelLayers){.light[LAYER_DIRECT] = vec3_scale(truth, mean),
                                    .alpha = 1,
                                    .albedo = albedo,
                                    .own = guides,
                                    .sharp = guides,
                                    .noise[LAYER_DIRECT] = sqrtf(variance * vec3_dot(truth, truth) / 3),
                                    .samples = SAMPLES,
                                    .sharp_samples = SAMPLES};
    film->depth[i] = 5 + 0.01f * (float)y;
}

static Film exposed_film(Region region, float noise, uint64_t seed)
{
    Film film;
    tw_error error;
    require_ok(film_create(&film, region, DENOISE_PASSES, &error), error);
    for (int y = region.y; y < region.y + region.height; y++) {
        for (int x = region.x; x < region.x + region.width; x++) {
            expose_pixel(&film, x, y, noise, seed);
        }
    }
    return film;
}

static Vec4 *denoised(const Film *film, Isa isa, Pool *pool)
{
    size_t count = (size_t)film->region.width * (size_t)film->region.height;
    Vec4 *clean = NEW(Vec4, count);
    require(clean);
    Film copy = *film;
    copy.color = memcpy(clean, film->color, count * sizeof(Vec4));
    tw_error error;
    FloatMode mode = float_mode_enter();
    Denoiser *denoiser = denoiser_create(isa_choose(isa), pool, &error);
    require_ok(denoiser && denoiser_clean(denoiser, (DenoiseJob){&copy, 1, NULL}, &error), error);
    denoiser_destroy(denoiser);
    float_mode_leave(mode);
    return clean;
}

/* Of the red channel over some rows, relative to the truth. */
static double rms_error(const Vec4 *colors, int first_row, int end_row)
{
    double sum = 0;
    for (int y = first_row; y < end_row; y++) {
        for (int x = 0; x < SIDE; x++) {
            sum += pow(colors[y * SIDE + x].x / (true_albedo(x, y).x * true_light(x, y)) - 1, 2);
        }
    }
    return sqrt(sum / (SIDE * (end_row - first_row)));
}

TEST(noise_falls_by_more_than_8_times_the_samples_would_give_and_edges_and_texture_stay)
{
    double edge_share = 0; /* of the noise; two rows are too few to judge by one seed */
    for (uint64_t seed = 0; seed < 3; seed++) {
        Film film = exposed_film((Region){0, 0, SIDE, SIDE}, 1, seed);
        Vec4 *clean = denoised(&film, ISA_AVX512, NULL);
        double raw = rms_error(film.color, 0, SIDE);
        assert_near(raw, 1 / sqrt(3 * SAMPLES), 0.01);
        assert_true(rms_error(clean, 0, SIDE) < raw / sqrt(8));
        edge_share += rms_error(clean, SIDE / 2 - 1, SIDE / 2 + 1) / raw / 3;
        free(clean);
        film_free(&film);
    }
    assert_true(edge_share < 0.6);
}

TEST(a_picture_with_no_noise_comes_back_as_it_was)
{
    Film film = exposed_film((Region){0, 0, SIDE, SIDE}, 0, 0);
    Vec4 *clean = denoised(&film, ISA_AVX512, NULL);
    assert_near(rms_error(clean, 0, SIDE), 0, 1e-6);
    assert_near(clean[SIDE + 1].w, 1, 0);
    free(clean);
    film_free(&film);
}

TEST(noise_in_alpha_is_smoothed_too)
{
    Film film = exposed_film((Region){0, 0, SIDE, SIDE}, 0, 0);
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) {
        film.color[i] = (Vec4){0, 0, 0, 0.4f + 0.2f * random_unit(7, i)};
        film.layers[i] = (PixelLayers){.alpha = film.color[i].w,
                                       .albedo = true_albedo(0, 0),
                                       .own.normal.x = 1,
                                       .sharp.normal.x = 1,
                                       .noise[LAYER_SEEN] = sqrtf(0.25f / SAMPLES),
                                       .samples = SAMPLES,
                                       .sharp_samples = SAMPLES};
    }
    Vec4 *clean = denoised(&film, ISA_AVX512, NULL);
    for (int x = 0; x < SIDE; x++) {
        assert_near(clean[SIDE * SIDE / 2 + x].w, 0.5, 0.04);
    }
    free(clean);
    film_free(&film);
}

TEST(the_bits_are_the_same_for_any_threads_and_instruction_set)
{
    tw_error error;
    Pool *pool = pool_create(3, &error);
    Film film = exposed_film((Region){0, 0, 37, 141}, 1, 0);
    Vec4 *expected = denoised(&film, ISA_BASE, NULL);
    for (Isa isa = ISA_AVX2; isa <= ISA_AVX512; isa++) {
        Vec4 *clean = denoised(&film, isa, pool);
        assert_memory_equal(clean, expected, sizeof(Vec4) * 37 * 141);
        free(clean);
    }
    free(expected);
    film_free(&film);
    pool_destroy(pool);
}

/* Each part lies across the seam of two spans or two bands of the whole. */
TEST(a_part_with_its_apron_gets_the_bits_of_the_whole)
{
    static const Region CASES[][2] = {{{3, 0, 400, 5}, {155, 0, 24, 5}}, {{0, 5, 130, 170}, {0, 69, 9, 32}}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Region part = CASES[i][1];
        Region apron = denoise_apron(part, CASES[i][0]);
        Film films[2] = {exposed_film(CASES[i][0], 1, 0), exposed_film(apron, 1, 0)};
        Vec4 *whole = denoised(&films[0], ISA_AVX512, NULL);
        Vec4 *alone = denoised(&films[1], ISA_AVX512, NULL);
        for (int y = part.y; y < part.y + part.height; y++) {
            assert_memory_equal(&whole[(y - CASES[i][0].y) * CASES[i][0].width + part.x - CASES[i][0].x],
                                &alone[(y - apron.y) * apron.width + part.x - apron.x],
                                (size_t)part.width * sizeof(Vec4));
        }
        free(whole);
        free(alone);
        film_free(&films[0]);
        film_free(&films[1]);
    }
}

TEST(values_that_are_no_numbers_spoil_nothing)
{
    static const float ODD[] = {NAN, INFINITY, -1, 0, 1e38f};
    for (size_t i = 0; i < 2 * COUNT_OF(ODD); i++) {
        Film film = exposed_film((Region){0, 0, i % 2 ? 7 : 1, i % 2 ? 7 : 1}, 1, 0);
        float odd = ODD[i / 2];
        film.color[0] = (Vec4){odd, odd, odd, odd};
        film.depth[0] = odd;
        for (size_t at = 0; at < sizeof(PixelLayers); at += sizeof odd) {
            memcpy((char *)film.layers + at, &odd, sizeof odd);
        }
        Vec4 *clean = denoised(&film, ISA_AVX512, NULL);
        for (int pixel = 0; pixel < film.region.width * film.region.height; pixel++) {
            assert_true(isfinite(clean[pixel].x + clean[pixel].w));
            assert_true(pixel == 0 || clean[pixel].y > 0.05f);
        }
        free(clean);
        film_free(&film);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_falls_by_more_than_8_times_the_samples_would_give_and_edges_and_texture_stay),
        cmocka_unit_test(a_picture_with_no_noise_comes_back_as_it_was),
        cmocka_unit_test(noise_in_alpha_is_smoothed_too),
        cmocka_unit_test(the_bits_are_the_same_for_any_threads_and_instruction_set),
        cmocka_unit_test(a_part_with_its_apron_gets_the_bits_of_the_whole),
        cmocka_unit_test(values_that_are_no_numbers_spoil_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
