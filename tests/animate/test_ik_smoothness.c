/* A target on a smooth path gives a smooth motion, through full stretch too, with no memory of frames. */
#include "base/text.h"
#include "support/rigs.h"

enum {
    STEPS = 400,
    HALVINGS = 6,
    MOST_NODES = 16
};

#define HINGE "'limits': {'x': [0, 0], 'y': [0, 0], 'z': [-120, 0]},"
#define FLAT "'limits': {'x': [0, 0], 'y': [0, 0]},"
#define BALL "'limits': {'x': [-20, 20], 'y': [-40, 40], 'z': [-50, 30]},"

/* Keys at frames 0 to 4 for a chain of length 1 that lies along X. */
static const char *const PATHS[] = {
    "[0, [0.4, 0, 0]], [2, [1.5, 0, 0]], [4, [0.5, 0, 0]]", /* along the straight chain */
    "[0, [0.7, -0.9, 0]], [4, [0.7, 0.9, 0]]",              /* across its line */
    "[0, [0.98, -0.3, -0.2]], [4, [0.98, 0.3, 0.2]]",       /* grazing full stretch */
    "[0, [0.6, 0.3, 0]], [1, [0.2, 0.2, 1.2]], [2, [0.5, -0.4, 0.1]], [3, [1.3, 0, -0.5]], [4, [0, 1, 0]]",
};

/* All the way round the root. */
static const char ORBIT[] =
    "[0, [0.7, 0, 0]], [1, [0, 0.7, 0]], [2, [-0.7, 0, 0]], [3, [0, -0.7, 0]], [4, [0.7, 0, 0]]";

static const char ASIDE[] = "[0, [0.7, -0.8, 0.9]], [4, [0.7, 0.8, 0.9]]";

/* Two points fixed in each node, so that a twist shows too. */
typedef struct {
    Vec3 points[2 * MOST_NODES];
} Marks;

static Marks marks_at(Pose *pose, double frame)
{
    Marks marks = {0};
    rig_seek(pose, frame);
    require(pose->parts.nodes.count <= MOST_NODES);
    for (size_t node = 0; node < pose->parts.nodes.count; node++) {
        marks.points[2 * node] = affine_point(&pose->world_from_node[node], vec3(0.2f, 0, 0));
        marks.points[2 * node + 1] = affine_point(&pose->world_from_node[node], vec3(0, 0.1f, 0));
    }
    return marks;
}

static float gap(const Marks *a, const Marks *b)
{
    float largest = 0;
    for (size_t i = 0; i < COUNT_OF(a->points); i++) {
        float distance = vec3_distance(a->points[i], b->points[i]);
        require(isfinite(distance));
        largest = max_float(distance, largest);
    }
    return largest;
}

/* What is left of a step after its larger half is taken, again and again. A flip stays whole. A limb that
 * comes straight moves as the square root of its target's travel, and so shrinks too. */
static float jump_within(Pose *pose, double from, double to)
{
    Marks ends[] = {marks_at(pose, from), marks_at(pose, to)};
    for (int round = 0; round < HALVINGS; round++) {
        double middle = (from + to) / 2;
        Marks between = marks_at(pose, middle);
        bool is_early = gap(&ends[0], &between) > gap(&between, &ends[1]);
        ends[is_early] = between;
        *(is_early ? &to : &from) = middle;
    }
    return gap(&ends[0], &ends[1]);
}

/* Jitter would make the way longer when it is measured in finer steps. */
static void assert_smooth(Scene *scene, const char *what, const char *path)
{
    const double MOST_JUMP = 0.02;
    const double MOST_DETOUR = 1.03;
    Pose *pose = rig_posed(scene);
    Marks last = marks_at(pose, 0);
    Marks last_even = last;
    double fine = 0;
    double coarse = 0;
    for (int step = 1; step <= STEPS; step++) {
        double frame = 4.0 * step / STEPS;
        Marks next = marks_at(pose, frame);
        if (gap(&last, &next) > MOST_JUMP && jump_within(pose, frame - 4.0 / STEPS, frame) > MOST_JUMP) {
            check_failed(__FILE__, __LINE__, "%s jumps before frame %g of %s", what, frame, path);
        }
        fine += gap(&last, &next);
        last = next;
        if (step % 2 == 0) {
            coarse += gap(&last_even, &next);
            last_even = next;
        }
    }
    if (fine > MOST_DETOUR * coarse || fine < 0.1) {
        check_failed(__FILE__, __LINE__, "%s travels %g against %g on %s", what, fine, coarse, path);
    }
    rig_release(pose);
}

static void assert_chain_is_smooth(int count, const char *bone_keys, const char *goal_keys, const char *path)
{
    Text bones = {0};
    for (int i = 1; i < count; i++) {
        text_format(&bones, "'b%d': {%s 'parent': 'b%d', 'tail': [%g, 0, 0]},", i, bone_keys, i - 1,
                    (i + 1.0) / count);
    }
    text_format(&bones, "'b0': {'tail': [%g, 0, 0]}}, 'ik': [{%s 'bone': 'b%d', 'target': [0, 0, 0]}]",
                1.0 / count, goal_keys, count - 1);
    assert_smooth(scene_from("{'objects': {'rig': {'armature': {'bones': {%s}}}, 'tracks': [{'object': 'rig',"
                             "'property': 'ik.0.target', 'interpolation': 'catmull_rom', 'keys': [%s]}]}",
                             bones.data, path),
                  bones.data, path);
    free(bones.data);
}

static void assert_smooth_on_all_paths(int count, const char *bone_keys, const char *goal_keys)
{
    for (size_t i = 0; i < COUNT_OF(PATHS); i++) {
        assert_chain_is_smooth(count, bone_keys, goal_keys, PATHS[i]);
    }
}

TEST(free_chains_move_smoothly_with_every_solver)
{
    static const char *const GOALS[] = {"", "'solver': 'damped',", "'solver': 'gradient',",
                                        "'pole': [0.3, 9, 9],"};
    for (size_t i = 0; i < COUNT_OF(GOALS); i++) {
        assert_smooth_on_all_paths(2, "", GOALS[i]);
        assert_smooth_on_all_paths(5, "", GOALS[i]);
    }
}

TEST(a_chain_follows_a_target_all_the_way_round_its_root)
{
    assert_chain_is_smooth(2, "", "", ORBIT);
    assert_chain_is_smooth(3, "", "", ORBIT);
    assert_chain_is_smooth(8, HINGE, "", ORBIT);
}

TEST(bent_chains_move_smoothly)
{
    assert_smooth_on_all_paths(4, "'rotation': [0, 2, 0],", "");
    assert_smooth_on_all_paths(6, "'rotation': [20, 10, 25],", "");
}

TEST(chains_move_smoothly_onto_and_off_their_limits)
{
    assert_smooth_on_all_paths(2, HINGE, "");
    assert_smooth_on_all_paths(4, HINGE, "");
    assert_smooth_on_all_paths(4, BALL, "");
    assert_smooth_on_all_paths(3, HINGE "'slide': {'x': [0, 0.1]},", "");
}

TEST(a_flat_chain_follows_the_shadow_of_a_target_off_its_plane)
{
    assert_smooth(
        scene_from("{'objects': {'rig': {'armature': {'bones': {'a': {" FLAT " 'tail': [0.5, 0, 0]},"
                   "'b': {" FLAT
                   " 'parent': 'a', 'tail': [1, 0, 0]}}, 'ik': [{'bone': 'b', 'target': [0, 0, 0]}]}}},"
                   "'tracks': [{'object': 'rig', 'property': 'ik.0.target', 'keys': [%s]}]}",
                   ASIDE),
        "a flat chain", ASIDE);
}

TEST(a_chain_that_keeps_an_orientation_moves_smoothly)
{
    assert_smooth_on_all_paths(3, "", "'orientation': [0, 0, 20],");
    assert_smooth_on_all_paths(5, "", "'orientation': [30, 0, 0],");
}

TEST(two_arms_on_one_spine_move_smoothly_when_they_pull_against_each_other)
{
    for (size_t i = 0; i < COUNT_OF(PATHS); i++) {
        assert_smooth(
            scene_from(
                "{'objects': {'rig': {'armature': {'bones': {'spine': {'head': [0, -0.6, 0],"
                " 'tail': [0, -0.3, 0]}, 'chest': {'parent': 'spine', 'tail': [0, 0, 0]},"
                "'l1': {'parent': 'chest', 'head': [0.1, 0, 0], 'tail': [0.5, 0, 0]},"
                " 'l2': {'parent': 'l1', 'tail': [0.9, 0, 0]},"
                "'r1': {'parent': 'chest', 'head': [-0.1, 0, 0], 'tail': [-0.5, 0, 0]},"
                " 'r2': {'parent': 'r1', 'tail': [-0.9, 0, 0]}},"
                "'ik': [{'bone': 'l2', 'target': [0, 0, 0]},"
                " {'bone': 'r2', 'target': [-0.7, 0, 0.2]}]}}},"
                "'tracks': [{'object': 'rig', 'property': 'ik.0.target', 'interpolation': 'catmull_rom',"
                " 'keys': [%s]}]}",
                PATHS[i]),
            "two arms", PATHS[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(free_chains_move_smoothly_with_every_solver),
        cmocka_unit_test(a_chain_follows_a_target_all_the_way_round_its_root),
        cmocka_unit_test(bent_chains_move_smoothly),
        cmocka_unit_test(chains_move_smoothly_onto_and_off_their_limits),
        cmocka_unit_test(a_flat_chain_follows_the_shadow_of_a_target_off_its_plane),
        cmocka_unit_test(a_chain_that_keeps_an_orientation_moves_smoothly),
        cmocka_unit_test(two_arms_on_one_spine_move_smoothly_when_they_pull_against_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
