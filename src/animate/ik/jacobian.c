/* The Jacobian of a skeleton's goals. */
#include "animate/ik/jacobian.h"

#include <string.h>

#include "base/memory.h"

enum {
    MOST_GOAL_ROWS = 6
};

/* The damping follows the error, as in Sugihara (2011), here by Gershgorin's bound on the second derivatives.
 * With more than half of that bound no step can overshoot, so a target out of reach causes no trembling. */
#define DAMPING_SHARE 0.6
#define LEAST_DAMPING 1e-8

bool ik_jacobian_create(IkJacobian *jacobian, size_t joint_count, size_t goal_count)
{
    size_t rows = MOST_GOAL_ROWS * goal_count;
    size_t columns = IK_FREEDOMS * joint_count;
    *jacobian = (IkJacobian){.errors = NEW(double, rows),
                             .columns = NEW(IkColumn, columns),
                             .first_columns = NEW(int32_t, joint_count + 1),
                             .entries = NEW(double, (rows * columns)),
                             .square = NEW(double, (rows * rows)),
                             .column = NEW(double, rows)};
    return jacobian->errors && jacobian->columns && jacobian->first_columns && jacobian->entries &&
           jacobian->square && jacobian->column;
}

void ik_jacobian_free(IkJacobian *jacobian)
{
    free(jacobian->errors);
    free(jacobian->columns);
    free(jacobian->first_columns);
    free(jacobian->entries);
    free(jacobian->square);
    free(jacobian->column);
}

/* What a step of 1 adds to a freedom's value. */
static float unit_of(const IkSkeleton *skeleton, int freedom)
{
    return freedom < IK_FIRST_SLIDE ? 1 : skeleton->length;
}

static void list_columns(IkJacobian *jacobian, const IkSkeleton *skeleton)
{
    int count = 0;
    for (int32_t joint = 0; joint < skeleton->joint_count; joint++) {
        for (int i = 0; i < IK_FREEDOMS; i++) {
            const IkFreedom *freedom = &skeleton->joints[joint].freedoms[i];
            if (ik_joint_may_move(&skeleton->joints[joint], i)) {
                jacobian->columns[count] =
                    (IkColumn){.joint = joint,
                               .freedom = i,
                               .rows = jacobian->entries + count * jacobian->row_count,
                               .damping = LEAST_DAMPING,
                               .least = (freedom->low - freedom->value) / unit_of(skeleton, i),
                               .most = (freedom->high - freedom->value) / unit_of(skeleton, i)};
                count++;
            }
        }
        jacobian->first_columns[joint + 1] = count;
    }
    jacobian->column_count = count;
    memset(jacobian->entries, 0, (size_t)count * (size_t)jacobian->row_count * sizeof(double));
}

static void set_rows(double *rows, Vec3 vector, float factor)
{
    for (int axis = 0; axis < 3; axis++) {
        rows[axis] = vec3_at(vector, axis) * factor;
    }
}

/* The cross product is taken in the parent's space, which keeps it exact under uneven scale. */
static void fill_column(const IkColumn *column, int row, const IkSkeleton *skeleton, const IkReach *reach,
                        Vec3 lever)
{
    const IkJoint *joint = &skeleton->joints[column->joint];
    Vec3 axis = joint->axes[column->freedom];
    if (column->freedom >= IK_FIRST_SLIDE) {
        set_rows(column->rows + row, ik_skeleton_from_parent(skeleton, column->joint, axis), 1);
        return;
    }
    Vec3 sweep = vec3_cross(axis, ik_skeleton_to_parent(skeleton, column->joint, lever));
    set_rows(column->rows + row, ik_skeleton_from_parent(skeleton, column->joint, sweep),
             1 / skeleton->length);
    if (reach->orient) {
        Quat heading = joint->parent == NONE ? QUAT_IDENTITY : skeleton->joints[joint->parent].heading;
        set_rows(column->rows + row + 3, quat_rotate(heading, axis), IK_TURN_WEIGHT);
    }
}

static void fill_goal(IkJacobian *jacobian, int row, const IkSkeleton *skeleton, const IkReach *reach)
{
    const IkJoint *joints = skeleton->joints;
    Vec3 tail = ik_skeleton_tail(skeleton, reach);
    Vec3 miss = vec3_scale(vec3_sub(reach->target, tail), 1 / skeleton->length);
    Vec3 turn = reach->orient ? quat_to_vector(ik_skeleton_missing_turn(skeleton, reach)) : vec3(0, 0, 0);
    set_rows(jacobian->errors + row, miss, 1);
    if (reach->orient) {
        set_rows(jacobian->errors + row + 3, turn, IK_TURN_WEIGHT);
    }
    double depth = 0;
    double all_levers = 0;
    for (int32_t joint = reach->joint; joint != NONE; joint = joints[joint].parent) {
        depth++;
        all_levers += vec3_distance(tail, joints[joint].placed.origin) / skeleton->length;
    }
    double turn_curvature = IK_TURN_WEIGHT * IK_TURN_WEIGHT * vec3_length(turn) * depth;
    for (int32_t joint = reach->joint; joint != NONE; joint = joints[joint].parent) {
        Vec3 lever = vec3_sub(tail, joints[joint].placed.origin);
        double levers = fmin(depth * vec3_length(lever) / skeleton->length, all_levers);
        for (int i = jacobian->first_columns[joint]; i < jacobian->first_columns[joint + 1]; i++) {
            IkColumn *column = &jacobian->columns[i];
            fill_column(column, row, skeleton, reach, lever);
            column->damping +=
                DAMPING_SHARE *
                (vec3_length(miss) * (column->freedom < IK_FIRST_SLIDE ? levers : depth) + turn_curvature);
        }
    }
}

static int rows_of_goal(const IkReach *reach)
{
    return reach->orient ? MOST_GOAL_ROWS : 3;
}

void ik_jacobian_fill(IkJacobian *jacobian, const IkSkeleton *skeleton)
{
    jacobian->row_count = 0;
    for (int32_t i = 0; i < skeleton->reach_count; i++) {
        jacobian->row_count += rows_of_goal(&skeleton->reaches[i]);
    }
    list_columns(jacobian, skeleton);
    int row = 0;
    for (int32_t i = 0; i < skeleton->reach_count; i++) {
        fill_goal(jacobian, row, skeleton, &skeleton->reaches[i]);
        row += rows_of_goal(&skeleton->reaches[i]);
    }
}

double ik_jacobian_apply(const IkJacobian *jacobian, IkSkeleton *skeleton)
{
    double largest = 0;
    for (const IkColumn *column = jacobian->columns; column < jacobian->columns + jacobian->column_count;
         column++) {
        IkFreedom *freedom = &skeleton->joints[column->joint].freedoms[column->freedom];
        double step = isfinite(column->step) ? column->step : 0;
        freedom->value = clamp_float((float)(freedom->value + step * unit_of(skeleton, column->freedom)),
                                     freedom->low, freedom->high);
        largest = fmax(largest, fabs(step));
    }
    for (int32_t joint = 0; joint < skeleton->joint_count; joint++) {
        if (jacobian->first_columns[joint] < jacobian->first_columns[joint + 1]) {
            ik_joint_update(&skeleton->joints[joint]);
        }
    }
    ik_skeleton_place(skeleton);
    return largest;
}
