/* The box tree against a look at every box. */
#include "support/check.h"
#include "support/random_vector.h"
#include "trace/box_tree.h"

enum {
    BOXES = 300,
    SAMPLES = 50
};

#define HALF_SIDE 0.1f

static Bounds box_of(const void *context, uint32_t item)
{
    uint64_t draws = *(const uint64_t *)context + item;
    Vec3 center = dvec3_round(random_vector(&draws, 1));
    Vec3 half = vec3(HALF_SIDE, HALF_SIDE, HALF_SIDE);
    return (Bounds){vec3_sub(center, half), vec3_add(center, half)};
}

/* How far the box is beyond the segment's reach, to within a sample's travel. */
static double sampled_gap(Bounds box, const ThickSegment *segment)
{
    double least = INFINITY;
    for (int i = 0; i <= SAMPLES; i++) {
        DVec3 point = dvec3_add_scaled(segment->origin, segment->travel, (double)i / SAMPLES);
        least = min_double(least, dvec3_extent(dvec3_sub(point, dvec3_from(bounds_center(box)))));
    }
    return least - HALF_SIDE - segment->reach.x;
}

static int check_walks(const BoxTree *tree, uint32_t count, uint64_t seed)
{
    int met = 0;
    for (uint64_t draws = 9000; draws < 9200;) {
        ThickSegment segment = {.origin = random_vector(&draws, 1), .reach = {0.05, 0.05, 0.05}};
        segment.travel = random_vector(&draws, draws % 3 == 0 ? 0 : 1);
        int found[BOXES] = {0};
        BoxWalk walk;
        box_walk_begin(&walk, tree, &segment);
        for (uint32_t item = 0; box_walk_next(&walk, &item); met++) {
            found[item]++;
        }
        for (uint32_t item = 0; item < count; item++) {
            double gap = sampled_gap(box_of(&seed, item), &segment);
            require(gap <= 0 ? found[item] == 1 : gap < 1.0 / SAMPLES || found[item] == 0);
        }
    }
    return met;
}

TEST(a_walk_finds_each_box_that_it_meets_once_before_and_after_a_refit)
{
    tw_error error;
    BvhBuilder *builder = bvh_builder_create(ISA_BASE, 1, &error);
    require_ok(builder, error);
    BoxTree tree = {0};
    int met = 0;
    const uint32_t counts[] = {0, 1, 2, BOXES};
    for (int i = 0; i < 4; i++) {
        require_ok(box_tree_build(&tree, builder, counts[i], box_of, &(uint64_t){0}, &error), error);
        met += check_walks(&tree, counts[i], 0);
        box_tree_refit(&tree, box_of, &(uint64_t){1000});
        met += check_walks(&tree, counts[i], 1000);
    }
    require(met > 200);
    box_tree_free(&tree);
    bvh_builder_destroy(builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_walk_finds_each_box_that_it_meets_once_before_and_after_a_refit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
