/* The nearest allowed point, judged by the condition that defines it. */
#include "math/half_spaces.h"
#include "support/check.h"
#include "support/random_vector.h"

enum {
    SPACES = 6
};

TEST(no_allowed_point_lies_towards_the_wish_from_the_answer)
{
    uint64_t draws = 1;
    for (int trial = 0; trial < 500; trial++) {
        DVec3 allowed = random_vector(&draws, 1);
        HalfSpace spaces[SPACES];
        for (int i = 0; i < SPACES; i++) {
            DVec3 normal = dvec3_normalize(random_vector(&draws, 1));
            spaces[i] = (HalfSpace){normal, dvec3_dot(normal, allowed) - fabs(random_vector(&draws, 1).x)};
        }
        DVec3 wish = random_vector(&draws, 5);
        DVec3 best = wish;
        require(half_spaces_enter(spaces, SPACES, &best));
        for (int probe = 0; probe < 200; probe++) {
            DVec3 step = random_vector(&draws, 0.1);
            bool is_allowed = true;
            for (int i = 0; i < SPACES; i++) {
                require(dvec3_dot(spaces[i].normal, best) >= spaces[i].offset - 1e-9);
                is_allowed =
                    is_allowed && dvec3_dot(spaces[i].normal, dvec3_add(best, step)) >= spaces[i].offset;
            }
            require(!is_allowed || dvec3_dot(step, dvec3_sub(wish, best)) <= 1e-9);
        }
    }
}

TEST(half_spaces_that_share_no_point_leave_it_alone)
{
    const HalfSpace spaces[] = {{{1, 0, 0}, 1}, {{0, 1, 0}, 1}, {{-0.6, -0.8, 0}, 0}};
    DVec3 point = {0, 0, 7};
    require(!half_spaces_enter(spaces, 3, &point));
    assert_near3(dvec3_round(point), vec3(0, 0, 7), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_allowed_point_lies_towards_the_wish_from_the_answer),
        cmocka_unit_test(half_spaces_that_share_no_point_leave_it_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
