/* Every joint is a choice among the same rows. Each row is made independent of the locks before it (Gram and
 * Schmidt, with mass as the measure), so one pass solves a joint exactly, even for a small body on a long
 * arm. */
#include "simulate/bodies/joint_solver.h"

#include "math/elementary.h"

/* The fastest that an error is undone, in m/s or radians a second. */
#define MOST_CORRECTION 4.0

/* A spring that turns less than this phase squared in a substep is stepped explicitly, which loses no energy.
 */
#define SOFT_PHASE_SQUARED 0.25

enum {
    FIRST_ANGULAR_ROW = 3,
    LOW_LIMIT_ROW = 6,
    HIGH_LIMIT_ROW,
    SWING_ROW
};

/* The joint as its bodies stand. */
typedef struct {
    JointConstraint *constraint;
    const Joint *values;
    const Substep *substep;
    DQuat relative; /* the frame of `b` in that of `a` */
    DMat3 axes;     /* of the frame of `a` */
    DVec3 axis_b;
    DVec3 arm_a; /* to the anchor of `a` */
    DVec3 apart; /* from that to the anchor of `b` */
} JointPose;

/* Takes out of a row what the locks so far hold already. Returns how much of their errors went with it. */
static double make_independent(const JointConstraint *constraint, SolverRow *row)
{
    const double least_share = 1e-12;
    double whole = rows_coupling(row, row, constraint->a, constraint->b);
    double taken = 0;
    for (const JointRow *lock = constraint->rows; lock < constraint->rows + LOW_LIMIT_ROW; lock++) {
        if (lock->kind == JOINT_ROW_LOCK) {
            const SolverRow *other = &lock->row;
            double share = -rows_coupling(row, other, constraint->a, constraint->b) * other->mass;
            row->linear = dvec3_add_scaled(row->linear, other->linear, share);
            row->angular_a = dvec3_add_scaled(row->angular_a, other->angular_a, share);
            row->angular_b = dvec3_add_scaled(row->angular_b, other->angular_b, share);
            row->turn_a = dvec3_add_scaled(row->turn_a, other->turn_a, share);
            row->turn_b = dvec3_add_scaled(row->turn_b, other->turn_b, share);
            taken -= share * lock->value;
        }
    }
    double response = rows_coupling(row, row, constraint->a, constraint->b);
    row->mass = response > least_share * whole ? 1 / response : 0;
    return taken;
}

static SolverRow linear_row(const JointPose *pose, DVec3 direction)
{
    const JointConstraint *constraint = pose->constraint;
    SolverRow row;
    row_set(&row, constraint->a, constraint->b, direction,
            dvec3_cross(dvec3_add(pose->arm_a, pose->apart), direction),
            dvec3_cross(constraint->arm, direction));
    return row;
}

static SolverRow angular_row(const JointPose *pose, DVec3 axis)
{
    SolverRow row;
    row_set(&row, pose->constraint->a, pose->constraint->b, DVEC3_ZERO, axis, axis);
    return row;
}

static void add_row(const JointPose *pose, int slot, JointRowKind kind, SolverRow row, double value,
                    double most)
{
    JointConstraint *constraint = pose->constraint;
    double taken = make_independent(constraint, &row);
    double impulse = constraint->state->forces[slot] * pose->substep->seconds;
    row.impulse = row.mass == 0 ? 0 : clamp_double(impulse, -most, most);
    constraint->rows[slot] = (JointRow){kind, kind == JOINT_ROW_LOCK ? value - taken : value, most,
                                        row_travel(&row, constraint->a, constraint->b), row};
}

static SolverRow reversed(SolverRow row)
{
    return (SolverRow){dvec3_negate(row.linear),
                       dvec3_negate(row.angular_a),
                       dvec3_negate(row.angular_b),
                       dvec3_negate(row.turn_a),
                       dvec3_negate(row.turn_b),
                       row.mass,
                       0};
}

static void add_limits(const JointPose *pose, SolverRow row, double value, double low, double high)
{
    if (isfinite(low)) {
        add_row(pose, LOW_LIMIT_ROW, JOINT_ROW_LIMIT, row, value - low, INFINITY);
    }
    if (isfinite(high)) {
        add_row(pose, HIGH_LIMIT_ROW, JOINT_ROW_LIMIT, reversed(row), high - value, INFINITY);
    }
}

static void add_spring(const JointPose *pose, SolverRow row, double stretch)
{
    JointConstraint *constraint = pose->constraint;
    if (pose->values->stiffness > 0 || pose->values->damping > 0) {
        make_independent(constraint, &row);
        constraint->spring = row;
        constraint->stretch = stretch;
    }
}

/* A motor, which stops at the limits, or else friction. `unit` takes the written speed to the row's. */
static void add_drive(const JointPose *pose, int slot, SolverRow row, double unit, double below, double above)
{
    const Joint *values = pose->values;
    double rate = pose->substep->rate;
    if (values->has_motor && values->motor_limit > 0) {
        double speed =
            clamp_double(values->motor * unit, min_double(-below * rate, 0), max_double(above * rate, 0));
        add_row(pose, slot, JOINT_ROW_DRIVE, row, speed, values->motor_limit * pose->substep->seconds);
    } else if (values->friction > 0) {
        add_row(pose, slot, JOINT_ROW_DRIVE, row, 0, values->friction * pose->substep->seconds);
    }
}

/* The one direction that a hinge or a slider leaves free. */
static void add_free_axis(const JointPose *pose, int slot, SolverRow row, double value, double unit)
{
    double low = pose->values->limits.x * unit;
    double high = pose->values->limits.y * unit;
    add_drive(pose, slot, row, unit, value - low, high - value);
    add_limits(pose, row, value, low, high);
    add_spring(pose, row, value);
}

/* The angle about the axis, followed through whole turns. */
static double twist_angle(const JointPose *pose)
{
    double *angle = &pose->constraint->state->angle;
    double now = 2 * portable_atan2(pose->relative.x, pose->relative.w);
    *angle = now + 2 * PI * floor((*angle - now) / (2 * PI) + 0.5);
    return *angle;
}

static void add_ball_limits(const JointPose *pose)
{
    const double least_sum = 0.1;
    const Joint *values = pose->values;
    double cosine = dvec3_dot(pose->axes.x, pose->axis_b);
    DVec3 normal = dvec3_cross(pose->axes.x, pose->axis_b);
    for (int i = 0; i < 3 && values->friction > 0; i++) {
        add_drive(pose, FIRST_ANGULAR_ROW + i, angular_row(pose, dmat3_column(&pose->axes, i)), 1, 0, 0);
    }
    if (isfinite(values->twist.x) || isfinite(values->twist.y)) {
        DVec3 axis =
            dvec3_scale(dvec3_add(pose->axes.x, pose->axis_b), 1 / max_double(1 + cosine, least_sum));
        add_limits(pose, angular_row(pose, axis), twist_angle(pose), values->twist.x * (PI / 180),
                   values->twist.y * (PI / 180));
    }
    if (isfinite(values->limits.y)) {
        double swing = portable_atan2(dvec3_length(normal), cosine);
        add_row(pose, SWING_ROW, JOINT_ROW_LIMIT, angular_row(pose, dvec3_normalize(dvec3_negate(normal))),
                values->limits.y * (PI / 180) - swing, INFINITY);
    }
}

static void add_line(const JointPose *pose)
{
    const Joint *values = pose->values;
    double length = dvec3_length(pose->apart);
    double rest = pose->constraint->joint->rest_length;
    SolverRow row = linear_row(pose, dvec3_normalize(pose->apart));
    add_limits(pose, row, length, values->limits.x,
               values->type == JOINT_ROPE && isinf(values->limits.y) ? rest : values->limits.y);
    if (values->type == JOINT_SPRING) {
        add_spring(pose, row, length - rest);
    }
}

static void add_locks(const JointPose *pose)
{
    JointType type = pose->values->type;
    int sliding_axis = type == JOINT_SLIDER ? 0 : type == JOINT_WHEEL ? 1 : NONE;
    for (int i = 0; i < 3; i++) {
        DVec3 axis = dmat3_column(&pose->axes, i);
        if (i != sliding_axis) {
            add_row(pose, i, JOINT_ROW_LOCK, linear_row(pose, axis), dvec3_dot(pose->apart, axis), INFINITY);
        }
    }
    bool turns = type == JOINT_HINGE || type == JOINT_WHEEL;
    DVec3 error = turns ? dmat3_unapply(&pose->axes, dvec3_cross(pose->axes.x, pose->axis_b))
                        : dvec3_scale((DVec3){pose->relative.x, pose->relative.y, pose->relative.z},
                                      copysign(2, pose->relative.w));
    for (int i = turns; i < 3 && type != JOINT_BALL; i++) {
        add_row(pose, FIRST_ANGULAR_ROW + i, JOINT_ROW_LOCK, angular_row(pose, dmat3_column(&pose->axes, i)),
                dvec3_at(error, i), INFINITY);
    }
}

static void add_rows(const JointPose *pose)
{
    const Joint *values = pose->values;
    if (values->type == JOINT_SPRING || values->type == JOINT_ROPE) {
        add_line(pose);
        return;
    }
    add_locks(pose);
    if (values->type == JOINT_BALL) {
        add_ball_limits(pose);
    } else if (values->type == JOINT_HINGE) {
        add_free_axis(pose, FIRST_ANGULAR_ROW, angular_row(pose, pose->axes.x), twist_angle(pose), PI / 180);
    } else if (values->type == JOINT_SLIDER) {
        add_free_axis(pose, 0, linear_row(pose, pose->axes.x), dvec3_dot(pose->apart, pose->axes.x), 1);
    } else if (values->type == JOINT_WHEEL) {
        double travel = dvec3_dot(pose->apart, pose->axes.y);
        add_drive(pose, FIRST_ANGULAR_ROW, angular_row(pose, pose->axes.x), PI / 180, INFINITY, INFINITY);
        add_limits(pose, linear_row(pose, pose->axes.y), travel, values->limits.x, values->limits.y);
        add_spring(pose, linear_row(pose, pose->axes.y), travel);
    }
}

void joint_warm_start(JointConstraint *constraint, const BodyWorld *world, const Substep *substep)
{
    const BodyJoint *joint = constraint->joint;
    SolverBody *a = constraint->a;
    SolverBody *b = constraint->b;
    DQuat frame_a = dquat_multiply(a->rotation, joint->frame_a);
    DQuat frame_b = dquat_multiply(b->rotation, joint->frame_b);
    JointPose pose = {.constraint = constraint,
                      .values = &joint->values,
                      .substep = substep,
                      .relative = dquat_multiply(dquat_conjugate(frame_a), frame_b),
                      .axes = dquat_axes(frame_a),
                      .axis_b = dquat_rotate(frame_b, (DVec3){1, 0, 0}),
                      .arm_a = dquat_rotate(a->rotation, joint->anchor_a)};
    constraint->arm = dquat_rotate(b->rotation, joint->anchor_b);
    DVec3 between = dvec3_add(
        dvec3_sub(world->bodies.items[joint->b].frame.origin, world->bodies.items[joint->a].frame.origin),
        dvec3_sub(b->shift, a->shift));
    pose.apart = dvec3_add(between, dvec3_sub(constraint->arm, pose.arm_a));
    for (int i = 0; i < JOINT_ROW_COUNT; i++) {
        constraint->rows[i].kind = JOINT_ROW_UNUSED;
    }
    constraint->spring = (SolverRow){0};
    add_rows(&pose);
    for (const JointRow *row = constraint->rows; row < constraint->rows + JOINT_ROW_COUNT; row++) {
        if (row->kind != JOINT_ROW_UNUSED) {
            row_push(&row->row, a, b, row->row.impulse);
        }
    }
}

void joint_pull_spring(JointConstraint *constraint, const Substep *substep)
{
    SolverRow *row = &constraint->spring;
    if (row->mass == 0) {
        return;
    }
    double h = substep->seconds;
    double stiffness = max_double(constraint->joint->values.stiffness, 0);
    bool is_soft = stiffness * h * h < SOFT_PHASE_SQUARED * row->mass;
    double damping = max_double(constraint->joint->values.damping, 0) + (is_soft ? 0 : stiffness * h);
    row->impulse =
        -h * (stiffness * constraint->stretch + damping * row_speed(row, constraint->a, constraint->b)) /
        (1 + h * damping / row->mass);
    row_push(row, constraint->a, constraint->b, row->impulse);
}

void joint_solve(JointConstraint *constraint, const Substep *substep, bool pushes)
{
    SolverBody *a = constraint->a;
    SolverBody *b = constraint->b;
    Softness soft = pushes ? substep->joints : RIGID_SOFTNESS;
    for (JointRow *row = constraint->rows; row < constraint->rows + JOINT_ROW_COUNT; row++) {
        if (row->kind == JOINT_ROW_DRIVE) {
            row_solve(&row->row, a, b, row->value, RIGID_SOFTNESS, -row->most, row->most);
        } else if (row->kind == JOINT_ROW_LOCK) {
            row_solve(&row->row, a, b,
                      clamp_double(-row->value * soft.bias_rate, -MOST_CORRECTION, MOST_CORRECTION), soft,
                      -INFINITY, INFINITY);
        } else if (row->kind == JOINT_ROW_LIMIT) {
            double gap = row->value + row_travel(&row->row, a, b) - row->first_travel;
            double target =
                gap > 0 ? -gap * substep->rate : min_double(-gap * soft.bias_rate, MOST_CORRECTION);
            row_solve(&row->row, a, b, target, gap > 0 ? RIGID_SOFTNESS : soft, 0, INFINITY);
        }
    }
}

static void add_load(JointConstraint *constraint, const SolverRow *row)
{
    DVec3 about_anchor = dvec3_sub(row->angular_b, dvec3_cross(constraint->arm, row->linear));
    constraint->impulse = dvec3_add_scaled(constraint->impulse, row->linear, row->impulse);
    constraint->angular_impulse = dvec3_add_scaled(constraint->angular_impulse, about_anchor, row->impulse);
}

void joint_keep_forces(JointConstraint *constraint, const Substep *substep)
{
    add_load(constraint, &constraint->spring);
    for (int i = 0; i < JOINT_ROW_COUNT; i++) {
        const JointRow *row = &constraint->rows[i];
        constraint->state->forces[i] = row->kind == JOINT_ROW_UNUSED ? 0 : row->row.impulse * substep->rate;
        if (row->kind != JOINT_ROW_UNUSED) {
            add_load(constraint, &row->row);
        }
    }
}

void joint_finish(const JointConstraint *constraint, const Substep *substep)
{
    const Joint *values = &constraint->joint->values;
    constraint->state->is_broken =
        dvec3_length(constraint->impulse) > values->break_force * substep->step_seconds ||
        dvec3_length(constraint->angular_impulse) > values->break_torque * substep->step_seconds;
}
