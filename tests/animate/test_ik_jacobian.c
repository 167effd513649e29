/* The Jacobian of inverse kinematics against finite differences. */
#include "animate/ik/jacobian.h"
#include "support/random_vector.h"
#include "support/rigs.h"

enum {
    JOINT_COUNT = 6
};

/* A fork of free and limited joints in every Euler order, with uneven scale, rest rotations and slides. */
static void scatter_joints(IkJoint *joints, uint64_t key)
{
    static const int32_t PARENTS[JOINT_COUNT] = {NONE, 0, 1, 2, 1, 4};
    for (uint64_t i = 0; i < JOINT_COUNT; i++) {
        uint64_t own = key * JOINT_COUNT + i;
        Vec2 wide = {-170, 170};
        Bone bone = {.limits = {wide, wide, i == 3 ? (Vec2){10, 10} : wide},
                     .slide = {{-1, 1}, {0, 0}, {-1, 1}},
                     .rest = {.quaternion = quat_from_vector(random_vec3(own, 0, 2))}};
        Trs keyed = {random_vec3(own, 1, 1),
                     quat_multiply(bone.rest.quaternion, quat_from_vector(random_vec3(own, 2, 0.8f))),
                     vec3_add(vec3(1, 1, 1), random_vec3(own, 3, 0.3f))};
        joints[i] = (IkJoint){.parent = PARENTS[i]};
        ik_joint_start(&joints[i], keyed, (key + i) % 3 ? &bone : NULL, (EulerOrder)((key / 3 + i) % 6));
    }
}

static void move(IkSkeleton *skeleton, IkJacobian *jacobian, int column, double step)
{
    jacobian->columns[column].step = step;
    ik_jacobian_apply(jacobian, skeleton);
    jacobian->columns[column].step = 0;
}

static void assert_rate(const double *rows, Vec3 change, float factor)
{
    assert_near3(vec3((float)rows[0], (float)rows[1], (float)rows[2]), vec3_scale(change, factor), 1e-3);
}

TEST(every_column_is_the_central_difference_of_tails_and_headings)
{
    const float STEP = 0.01f;
    IkJacobian jacobian;
    require(ik_jacobian_create(&jacobian, JOINT_COUNT, 2));
    for (uint64_t trial = 0; trial < 36; trial++) {
        IkJoint joints[JOINT_COUNT];
        IkReach reaches[] = {
            {.joint = 3, .tail = {0.5f, 0.2f, 0}, .orient = true, .orientation = QUAT_IDENTITY},
            {.joint = 5, .tail = {0, 0, 0.7f}}};
        IkSkeleton skeleton = {JOINT_COUNT, joints, 2, reaches, 3};
        scatter_joints(joints, trial);
        ik_skeleton_place(&skeleton);
        ik_jacobian_fill(&jacobian, &skeleton);
        assert_int_equal(jacobian.row_count, 9);
        require(jacobian.column_count >= 3 * JOINT_COUNT);
        for (int i = 0; i < jacobian.column_count; i++) {
            move(&skeleton, &jacobian, i, -STEP);
            Vec3 before[] = {ik_skeleton_tail(&skeleton, &reaches[0]),
                             ik_skeleton_tail(&skeleton, &reaches[1])};
            Quat heading = joints[3].heading;
            move(&skeleton, &jacobian, i, 2 * STEP);
            const double *rows = jacobian.columns[i].rows;
            assert_rate(rows, vec3_sub(ik_skeleton_tail(&skeleton, &reaches[0]), before[0]),
                        1 / (2 * STEP * skeleton.length));
            assert_rate(rows + 3, quat_to_vector(quat_multiply(joints[3].heading, quat_conjugate(heading))),
                        IK_TURN_WEIGHT / (2 * STEP));
            assert_rate(rows + 6, vec3_sub(ik_skeleton_tail(&skeleton, &reaches[1]), before[1]),
                        1 / (2 * STEP * skeleton.length));
            move(&skeleton, &jacobian, i, -STEP);
        }
    }
    ik_jacobian_free(&jacobian);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_column_is_the_central_difference_of_tails_and_headings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
