/* The overlay's lines. */
#include "develop/stroke.h"
#include "math/random.h"
#include "support/check.h"

enum {
    SIDE = 40
};

TEST(a_stroke_covers_the_area_of_a_capsule_whatever_the_region)
{
    for (uint64_t i = 0; i < 40; i++) {
        Vec2 from = {8 + 24 * random_unit(i, 0), 8 + 24 * random_unit(i, 1)};
        Vec2 to = {i % 4 == 0 ? from.x : 8 + 24 * random_unit(i, 2),
                   i % 3 == 0 ? from.y : 8 + 24 * random_unit(i, 3)};
        Stroke stroke = {from, to, 3, {1, 0.5f, 0, 1}};
        Vec4 whole[SIDE][SIDE] = {0};
        stroke_draw(&stroke, (Region){0, 0, SIDE, SIDE}, whole[0]);
        double area = 0;
        for (int y = 0; y < SIDE; y++) {
            for (int x = 0; x < SIDE; x++) {
                Vec4 alone = {0};
                stroke_draw(&stroke, (Region){x, y, 1, 1}, &alone);
                assert_memory_equal(&alone, &whole[y][x], sizeof alone);
                area += alone.w;
            }
        }
        double expected = PI * 9 + 6 * hypotf(to.x - from.x, to.y - from.y);
        assert_near(area, expected, 0.03 * expected);
    }
}

TEST(ends_far_outside_the_picture_are_clipped)
{
    Vec4 column[3] = {0};
    stroke_draw(&(Stroke){{-1e30f, 1.5f}, {1e30f, 1.5f}, 0.5f, {1, 1, 1, 1}}, (Region){0, 5, 1, 3}, column);
    assert_near(column[0].w + column[1].w + column[2].w, 0, 0);
    stroke_draw(&(Stroke){{-1e9f, 1.5f}, {1e9f, 1.5f}, 0.5f, {1, 1, 1, 1}}, (Region){0, 0, 1, 3}, column);
    assert_near3(vec3(column[0].w, column[1].w, column[2].w), vec3(0, 1, 0), 1e-5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stroke_covers_the_area_of_a_capsule_whatever_the_region),
        cmocka_unit_test(ends_far_outside_the_picture_are_clipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
