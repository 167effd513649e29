/* Evaluates a scene: values, then the hierarchy with its constraints and IK, then surfaces. */
#include "animate/evaluate.h"

#include <string.h>

#include "animate/constraints.h"
#include "animate/deform.h"
#include "animate/mixer.h"
#include "animate/motion_path.h"
#include "animate/placement.h"
#include "animate/plan.h"
#include "animate/repeats.h"
#include "animate/simulated.h"

/* Beyond this a double no longer tells frames apart. */
#define FARTHEST_POSE_FRAME 1e15

typedef struct PoseWork {
    PosePlan *plan;
    IkSolver *solver;
    Deformer *deformer;
    bool has_values;        /* of some frame */
    atomic_bool overflowed; /* some transform is not finite */
} PoseWork;

static bool is_finite(const Affine *m)
{
    return vec3_is_finite(vec3_add(vec3_add(m->x, m->y), vec3_add(m->z, m->origin)));
}

static void place_node(Pose *pose, int32_t index)
{
    const Node *node = &pose->parts.nodes.items[index];
    Trs local = {vec3_add(node->offset, node->translation),
                 rotation_quaternion(&node->rotation, node->rotation_order), node->scale};
    if (node->path != NONE) {
        motion_path_apply(pose, node->path, &local);
    }
    if ((!node->is_copy && node->original == NONE) || !repeats_place_node(pose, index, local)) {
        placement_set_local(pose, index, local);
    }
    if (node->look_at.is_set || node->constraints.count > 0) {
        constraints_apply(pose, &pose->work->plan->attachments, index);
    }
    if (pose->overrides && pose->work->plan->last_steps[index] == index) {
        simulated_place(pose, index);
    }
    if (!is_finite(&pose->world_from_node[index])) {
        atomic_store(&pose->work->overflowed, true);
    }
}

static void run_step(Pose *pose, int32_t step)
{
    if ((size_t)step < pose->parts.nodes.count) {
        place_node(pose, step);
        return;
    }
    size_t index = (size_t)step - pose->parts.nodes.count;
    const IkSystem *system = &pose->work->solver->systems[index];
    ik_solve(pose->work->solver, index, pose, pose->parent_from_node);
    for (size_t i = 0; i < system->node_count; i++) {
        placement_set_local(pose, system->nodes[i], pose->parent_from_node[system->nodes[i]]);
        if (pose->overrides) {
            simulated_place(pose, system->nodes[i]);
        }
    }
}

static void run_batch(void *context, size_t batch, int worker)
{
    (void)worker;
    Pose *pose = context;
    const Schedule *schedule = &pose->work->plan->moving;
    for (size_t i = schedule->batch_starts[batch]; i < schedule->batch_starts[batch + 1]; i++) {
        run_step(pose, schedule->steps[i]);
    }
}

static void find_visibility(Pose *pose, int32_t index)
{
    const Node *node = &pose->parts.nodes.items[index];
    bool is_shown = node->original == NONE ? node->visible : pose->parts.nodes.items[node->original].visible;
    pose->visible[index] = is_shown && (node->parent == NONE || pose->visible[node->parent]);
}

static void find_values(Pose *pose, double frame, const Pose *shown, Pool *pool)
{
    pose->frame = frame;
    pose->shown_frame = shown->frame;
    mixer_run(pose, shown, pool);
    repeats_set_values(pose, shown, !pose->work->has_values);
    pose->work->has_values = true;
}

static bool check_overflow(Pose *pose, tw_error *error)
{
    const PosePlan *plan = pose->work->plan;
    bool overflowed = atomic_exchange(&pose->work->overflowed, false);
    for (size_t i = 0; overflowed && i < plan->step_count; i++) {
        size_t index = (size_t)plan->order[i];
        if (index < pose->parts.nodes.count && !is_finite(&pose->world_from_node[index])) {
            const Node *node = &pose->parts.nodes.items[index];
            return fail_at(error, node->where, "\"%s\" is too large or too far away to place at frame %g",
                           node->name, pose->frame);
        }
    }
    return true;
}

bool pose_evaluate(Pose *pose, double frame, PoseDetail detail, Pool *pool, tw_error *error)
{
    return pose_evaluate_in_shutter(pose, frame, pose, detail, pool, error);
}

bool pose_evaluate_in_shutter(Pose *pose, double frame, const Pose *shown, PoseDetail detail, Pool *pool,
                              tw_error *error)
{
    if (!(fabs(frame) <= FARTHEST_POSE_FRAME)) {
        return fail_with(error, TW_BAD_INPUT, "a frame must lie within %g of 0", FARTHEST_POSE_FRAME);
    }
    find_values(pose, frame, shown, pool);
    if (detail == POSE_VALUES) {
        return true;
    }
    if (pose->simulator.find) {
        pose->overrides =
            pose->simulator.find(pose->simulator.context, frame, detail >= POSE_POSITIONS, error);
        if (!pose->overrides) {
            return false;
        }
    }
    const PosePlan *plan = pose->work->plan;
    pool_for(pool, plan->moving.batch_count, run_batch, pose);
    for (size_t i = 0; i < plan->blinking.count; i++) {
        find_visibility(pose, plan->blinking.items[i]);
    }
    simulated_show_pieces(pose);
    if (!check_overflow(pose, error)) {
        return false;
    }
    deformer_run(pose->work->deformer, pose, detail, pose->isa, pool);
    return true;
}

/* Places what never moves too. Each attachment is recorded on the way, in the order of time, so that no pose
 * needs one that is not there yet. */
static bool place_everything(Pose *pose, tw_error *error)
{
    PosePlan *plan = pose->work->plan;
    pose->slots = &plan->slots;
    const AttachmentEvent *events = plan->attachments.events.items;
    size_t event_count = plan->attachments.events.count;
    find_values(pose, event_count > 0 ? events[0].frame : pose->parts.settings.frames.start, pose, NULL);
    for (size_t i = 0; i < plan->step_count; i++) {
        run_step(pose, plan->order[i]);
        if ((size_t)plan->order[i] < pose->parts.nodes.count) {
            find_visibility(pose, plan->order[i]);
        }
    }
    simulated_show_pieces(pose);
    for (size_t i = 0; i < event_count; i++) {
        if (events[i].frame != pose->frame) {
            find_values(pose, events[i].frame, pose, NULL);
            pool_for(NULL, plan->moving.batch_count, run_batch, pose);
        }
        attachments_record(&plan->attachments, events[i], pose);
    }
    return check_overflow(pose, error);
}

/* With its arrays and its solver, and no plan yet. */
static Pose *new_pose(const Scene *scene, const Parts *parts, tw_error *error)
{
    Pose *pose = NEW(Pose, 1);
    if (!pose) {
        (void)fail_memory(error);
        return NULL;
    }
    size_t count = parts->nodes.count;
    *pose = (Pose){.scene = scene,
                   .parent_from_node = NEW(Trs, count),
                   .world_from_node = NEW(Affine, count),
                   .visible = NEW(bool, count),
                   .isa = isa_choose(ISA_AVX512),
                   .work = NEW(PoseWork, 1)};
    if (!pose->parent_from_node || !pose->world_from_node || !pose->visible || !pose->work ||
        !parts_copy(&pose->parts, parts)) {
        (void)fail_memory(error);
    } else {
        pose->work->solver = ik_solver_create(scene, error);
        if (pose->work->solver) {
            return pose;
        }
    }
    pose_destroy(pose);
    return NULL;
}

static Pose *with_surfaces(Pose *pose, tw_error *error)
{
    pose->moves = pose->work->plan->moves;
    pose->slots = &pose->work->plan->slots;
    pose->work->deformer = deformer_create(pose, error);
    if (!pose->work->deformer) {
        pose_destroy(pose);
        return NULL;
    }
    return pose;
}

Pose *pose_create(const Scene *scene, tw_error *error)
{
    Pose *pose = new_pose(scene, &scene->parts, error);
    if (!pose) {
        return NULL;
    }
    pose->work->plan = plan_create(scene, pose->work->solver, error);
    if (!pose->work->plan || !place_everything(pose, error)) {
        pose_destroy(pose);
        return NULL;
    }
    return with_surfaces(pose, error);
}

Pose *pose_create_like(const Pose *model, tw_error *error)
{
    Pose *pose = new_pose(model->scene, &model->parts, error);
    if (!pose) {
        return NULL;
    }
    size_t count = model->parts.nodes.count;
    memcpy(pose->parent_from_node, model->parent_from_node, count * sizeof(Trs));
    memcpy(pose->world_from_node, model->world_from_node, count * sizeof(Affine));
    memcpy(pose->visible, model->visible, count * sizeof(bool));
    pose->frame = model->frame;
    pose->shown_frame = model->shown_frame;
    pose->isa = model->isa;
    pose->simulator = model->simulator;
    pose->work->plan = model->work->plan;
    pose->work->has_values = true;
    atomic_fetch_add(&pose->work->plan->users, 1);
    return with_surfaces(pose, error);
}

Attachments *pose_attachments(const Pose *pose)
{
    return &pose->work->plan->attachments;
}

void pose_destroy(Pose *pose)
{
    if (!pose) {
        return;
    }
    if (pose->work) {
        deformer_destroy(pose->work->deformer);
        ik_solver_destroy(pose->work->solver);
        plan_release(pose->work->plan);
    }
    parts_free(&pose->parts);
    free(pose->parent_from_node);
    free(pose->world_from_node);
    free(pose->visible);
    free(pose->trail);
    free(pose->work);
    free(pose);
}
