/* Curl noise against finite differences. */
#include "math/curl_noise.h"
#include "support/check.h"
#include "support/random_vector.h"

static DVec3 slope_along(DVec3 point, DVec3 axis, double phase)
{
    const double step = 1e-6;
    DVec3 ahead = curl_noise(7, dvec3_add_scaled(point, axis, step), phase, 3);
    DVec3 behind = curl_noise(7, dvec3_add_scaled(point, axis, -step), phase, 3);
    return dvec3_scale(dvec3_sub(ahead, behind), 0.5 / step);
}

TEST(the_field_varies_but_has_no_divergence)
{
    uint64_t draws = 1;
    double variation = 0;
    for (int trial = 0; trial < 200; trial++) {
        DVec3 point = random_vector(&draws, 20);
        double x = slope_along(point, (DVec3){1, 0, 0}, trial * 0.1).x;
        double y = slope_along(point, (DVec3){0, 1, 0}, trial * 0.1).y;
        double z = slope_along(point, (DVec3){0, 0, 1}, trial * 0.1).z;
        assert_near(x + y + z, 0, 1e-4);
        variation += fabs(x) / 200;
    }
    require(variation > 0.5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_field_varies_but_has_no_divergence)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
