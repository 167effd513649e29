/* Solving one system of goals in one pose, and blending the answer with the keys. */
#include "animate/ik/solve.h"

#include "animate/ik/iterate.h"
#include "base/integer.h"

enum {
    DAMPED_ITERATIONS = 200,
    GRADIENT_ITERATIONS = 2000
};

/* While limbs pull on shared joints they stay a little bent, so that each keeps the side that it bends to. */
#define SHARED_STRETCH 0.97f

typedef struct {
    IkWork *work;
    const IkSystem *system;
    const Pose *pose;
    const Trs *keyed; /* for each node of the scene */
    IkMethod method;
    int32_t iterations;
} IkSolveState;

bool ik_work_create(IkWork *work, const Scene *scene, const IkSystem *system, const int32_t *places)
{
    IkSkeleton *skeleton = &work->skeleton;
    skeleton->joint_count = (int32_t)system->node_count;
    skeleton->joints = NEW(IkJoint, system->node_count);
    skeleton->reaches = NEW(IkReach, system->goal_count);
    work->knots = NEW(IkKnot, system->node_count);
    work->blended = NEW(Trs, system->node_count);
    work->reaches = NEW(IkReach, system->goal_count);
    work->goal_joints = NEW(int32_t, system->goal_count);
    if (!ik_jacobian_create(&work->jacobian, system->node_count, system->goal_count) || !skeleton->joints ||
        !skeleton->reaches || !work->knots || !work->blended || !work->reaches || !work->goal_joints) {
        return false;
    }
    for (size_t i = 0; i < system->node_count; i++) {
        skeleton->joints[i].parent =
            i == 0 ? NONE : places[scene->parts.nodes.items[system->nodes[i]].parent];
    }
    for (size_t i = 0; i < system->goal_count; i++) {
        work->goal_joints[i] = places[scene->parts.ik_goals.items[system->goals[i]].bone];
    }
    return true;
}

void ik_work_free(IkWork *work)
{
    ik_jacobian_free(&work->jacobian);
    free(work->skeleton.joints);
    free(work->skeleton.reaches);
    free(work->knots);
    free(work->blended);
    free(work->reaches);
    free(work->goal_joints);
}

static const Bone *bone_of(const Pose *pose, int32_t node)
{
    int32_t bone = pose->parts.nodes.items[node].bone;
    return bone == NONE ? NULL : &pose->parts.bones.items[bone];
}

static Vec3 own_tail(const Pose *pose, int32_t node)
{
    return bone_of(pose, node) ? bone_of(pose, node)->tail : vec3(0, 0, 0);
}

/* The axes that a goal wants its bone to have, in the world. */
static Affine world_from_wanted(const Pose *pose, const IkGoal *goal)
{
    Affine turn = affine_from_trs(
        (Trs){.rotation = rotation_quaternion(&goal->orientation, EULER_XYZ), .scale = {1, 1, 1}});
    return goal->target.node == NONE ? turn
                                     : affine_multiply(&pose->world_from_node[goal->target.node], &turn);
}

static IkReach reach_of(const Pose *pose, const IkGoal *goal, int32_t joint, const Affine *space_from_world)
{
    IkReach reach = {.joint = joint,
                     .chain = goal->chain,
                     .tail = own_tail(pose, goal->bone),
                     .target = affine_point(space_from_world, pose_place(pose, goal->target)),
                     .has_pole = goal->pole.is_set,
                     .orient = goal->orient,
                     .softness = clamp_float(goal->softness, 0, 1),
                     .influence = clamp_float(goal->influence, 0, 1)};
    if (reach.has_pole) {
        reach.pole = affine_point(space_from_world, pose_place(pose, goal->pole));
    }
    if (reach.orient) {
        Affine wanted = world_from_wanted(pose, goal);
        wanted = affine_multiply(space_from_world, &wanted);
        reach.orientation = affine_to_trs(&wanted).rotation;
    }
    return reach;
}

/* Sorts the goals by influence. The system takes the most particular solver and the most steps that any asks
 * for. */
static void gather_goals(IkSolveState *solve)
{
    const Pose *pose = solve->pose;
    int32_t parent = pose->parts.nodes.items[solve->system->nodes[0]].parent;
    Affine space_from_world =
        parent == NONE ? AFFINE_IDENTITY : affine_inverse(&pose->world_from_node[parent]);
    IkReach *reaches = solve->work->reaches;
    for (size_t i = 0; i < solve->system->goal_count; i++) {
        const IkGoal *goal = &pose->parts.ik_goals.items[solve->system->goals[i]];
        IkReach reach = reach_of(pose, goal, solve->work->goal_joints[i], &space_from_world);
        size_t place = i;
        for (; place > 0 && reaches[place - 1].influence < reach.influence; place--) {
            reaches[place] = reaches[place - 1];
        }
        reaches[place] = reach;
        solve->method = goal->solver > solve->method ? goal->solver : solve->method;
        solve->iterations = max_int(solve->iterations, goal->iterations);
    }
    if (solve->iterations == 0) {
        solve->iterations = solve->method == IK_GRADIENT ? GRADIENT_ITERATIONS : DAMPED_ITERATIONS;
    }
}

/* Lets the first `count` goals take part, and holds every joint that is in none of their chains. */
static void enlist(IkWork *work, int32_t count)
{
    IkSkeleton *skeleton = &work->skeleton;
    IkJoint *joints = skeleton->joints;
    for (int32_t joint = 0; joint < skeleton->joint_count; joint++) {
        joints[joint].is_held = true;
        joints[joint].demand = 0;
    }
    skeleton->reach_count = count;
    for (int32_t i = 0; i < count; i++) {
        skeleton->reaches[i] = work->reaches[i];
        int32_t left = work->reaches[i].chain;
        for (int32_t joint = work->reaches[i].joint; joint != NONE; joint = joints[joint].parent, left--) {
            joints[joint].is_held = joints[joint].is_held && left <= 0;
            joints[joint].demand++;
        }
    }
}

/* Puts the joints that move at most this many goals back in the keyed pose. Held joints ignore limits. */
static void restart(const IkSolveState *solve, int32_t most_demand)
{
    IkSkeleton *skeleton = &solve->work->skeleton;
    for (int32_t i = 0; i < skeleton->joint_count; i++) {
        int32_t node = solve->system->nodes[i];
        IkJoint *joint = &skeleton->joints[i];
        if (joint->demand <= most_demand) {
            ik_joint_start(joint, solve->keyed[node], joint->is_held ? NULL : bone_of(solve->pose, node),
                           solve->pose->parts.nodes.items[node].rotation_order);
        }
    }
    ik_skeleton_place(skeleton);
}

static float longest_chain(const IkSkeleton *skeleton)
{
    float longest = 0;
    for (const IkReach *reach = skeleton->reaches; reach < skeleton->reaches + skeleton->reach_count;
         reach++) {
        Vec3 end = ik_skeleton_tail(skeleton, reach);
        float length = 0;
        for (int32_t joint = reach->joint; joint != NONE; joint = skeleton->joints[joint].parent) {
            length += vec3_distance(end, skeleton->joints[joint].placed.origin);
            end = skeleton->joints[joint].placed.origin;
        }
        longest = max_float(length, longest);
    }
    return longest > 0 ? longest : 1;
}

static void aim_and_iterate(const IkSolveState *solve, float most_stretch)
{
    IkWork *work = solve->work;
    IkLimbOptions options = {work->knots, solve->method == IK_AUTOMATIC, most_stretch};
    for (int32_t i = 0; i < work->skeleton.reach_count; i++) {
        ik_limb_aim(&work->skeleton, &work->skeleton.reaches[i], &options);
    }
    ik_iterate(&work->skeleton, &work->jacobian, solve->method, solve->iterations);
}

/* With several goals, a first solve settles the shared joints, and the limbs are then posed afresh from
 * there. */
static void solve_first_goals(const IkSolveState *solve, int32_t count)
{
    IkSkeleton *skeleton = &solve->work->skeleton;
    enlist(solve->work, count);
    restart(solve, INT32_MAX);
    skeleton->length = longest_chain(skeleton);
    for (IkReach *reach = skeleton->reaches; reach < skeleton->reaches + count; reach++) {
        reach->target = ik_limb_soft_target(skeleton, reach, solve->work->knots);
    }
    if (count > 1) {
        aim_and_iterate(solve, SHARED_STRETCH);
        restart(solve, 1);
    }
    aim_and_iterate(solve, 1);
}

static void blend_in(IkWork *work, float share)
{
    for (int32_t i = 0; i < work->skeleton.joint_count; i++) {
        Trs *blended = &work->blended[i];
        Trs solved = work->skeleton.joints[i].local;
        if (share < 1) {
            solved.translation = vec3_lerp(blended->translation, solved.translation, share);
            solved.rotation = quat_slerp(blended->rotation, solved.rotation, share);
        }
        *blended = solved;
    }
}

/* Goals with unequal influence are blended in layers: the solution for the k strongest counts by how much the
 * k-th exceeds the next. So the pose changes smoothly as any one goal fades, and one at 0 leaves no trace. */
void ik_solve(IkSolver *solver, size_t system, const Pose *pose, Trs *parent_from_node)
{
    IkWork *work = &solver->work[system];
    IkSolveState solve = {
        .work = work, .system = &solver->systems[system], .pose = pose, .keyed = parent_from_node};
    gather_goals(&solve);
    for (size_t i = 0; i < solve.system->node_count; i++) {
        work->blended[i] = parent_from_node[solve.system->nodes[i]];
    }
    int32_t goal_count = (int32_t)solve.system->goal_count;
    for (int32_t count = 1; count <= goal_count; count++) {
        float next = count < goal_count ? work->reaches[count].influence : 0;
        float weight = work->reaches[count - 1].influence - next;
        if (weight > 0) {
            solve_first_goals(&solve, count);
            blend_in(work, weight / (1 - next));
        }
    }
    for (size_t i = 0; i < solve.system->node_count; i++) {
        parent_from_node[solve.system->nodes[i]] = work->blended[i];
    }
}

Vec3 ik_tail(const Pose *pose, int32_t node)
{
    return affine_point(&pose->world_from_node[node], own_tail(pose, node));
}

IkError ik_error(const Pose *pose, const IkGoal *goal)
{
    IkError error = {vec3_distance(ik_tail(pose, goal->bone), pose_place(pose, goal->target)), 0};
    if (goal->orient) {
        Affine wanted = world_from_wanted(pose, goal);
        Affine bone_from_world = affine_inverse(&pose->world_from_node[goal->bone]);
        Affine missing = affine_multiply(&bone_from_world, &wanted);
        error.angle = degrees(vec3_length(quat_to_vector(affine_to_trs(&missing).rotation)));
    }
    return error;
}
