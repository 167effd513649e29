/* Poses the scene for a time step, in as many spans as its colliders and emitters need. */
#include "simulate/step.h"

/* A share of a subject's radius. It lets a wheel turn about 5° in a span. */
#define COLLISION_TOLERANCE 0.001f

/* A node has jumped if over half of its travel in the first or last span falls in this share of the step. */
#define JUMP_SHARE 0x1p-12

enum {
    MOST_SPANS = 32
};

SurfaceList step_sources(const SimulationStep *step, size_t emitter)
{
    return surface_index_of(&step->surfaces, step->motion_steps.model->parts.emitters.items[emitter].surface);
}

double step_travel(const SimulationStep *step, int32_t node)
{
    const StepMotion *motion = &step->step_motion;
    double travel = 0;
    for (int span = 0; span < motion->spans; span++) {
        MotionSegment stretch = step_motion_stretch(motion, node, (double)span / motion->spans);
        travel += dvec3_length(dvec3_sub(dvec3_from(stretch.to->world_from_node[node].origin),
                                         dvec3_from(stretch.from->world_from_node[node].origin)));
    }
    return travel;
}

static bool may_collide(const Pose *model, int32_t node)
{
    return model->scene->parts.nodes.items[node].collide ||
           pose_may_change(model, PART_NODE, node, offsetof(Node, collide), sizeof(bool));
}

static bool add_obstacles(SimulationStep *step, const Pose *model)
{
    for (int32_t i = 0; i < (int32_t)model->surface_count; i++) {
        int32_t node = model->surfaces[i].node;
        if (may_collide(model, node) && may_collide(model, model->parts.nodes.items[node].object) &&
            (!obstacles_add(&step->obstacles, model, i) ||
             !subjects_add_surface(&step->subjects, model, i))) {
            return false;
        }
    }
    return true;
}

static bool add_emitters(SimulationStep *step, const Pose *model)
{
    bool any_collides = false;
    for (size_t i = 0; i < model->parts.emitters.count; i++) {
        const Emitter *emitter = &model->parts.emitters.items[i];
        any_collides = any_collides || may_collide(model, emitter->node) || emitter->contact.count > 0;
        if (!subjects_add_node(&step->subjects, model, emitter->node)) {
            return false;
        }
        for (size_t j = 0; j < emitter->contact.points.count; j++) {
            if (!subjects_add_node(&step->subjects, model, emitter->contact.points.items[j])) {
                return false;
            }
        }
        SurfaceList sources = step_sources(step, i);
        for (size_t j = 0; j < sources.count; j++) {
            if (!subjects_add_surface(&step->subjects, model, sources.items[j])) {
                return false;
            }
        }
    }
    return !any_collides || add_obstacles(step, model);
}

static bool any_may_change(const Pose *model, PartKind kind, size_t offset, size_t size)
{
    for (int32_t i = 0; i < (int32_t)parts_count(&model->parts, kind); i++) {
        if (pose_may_change(model, kind, i, offset, size)) {
            return true;
        }
    }
    return false;
}

static bool values_may_change(const Pose *model)
{
    for (size_t i = 0; i < model->parts.forces.count; i++) {
        if (model->moves[model->parts.forces.items[i].node]) {
            return true;
        }
    }
    return any_may_change(model, PART_SETTINGS, offsetof(Settings, gravity), sizeof(Vec3)) ||
           any_may_change(model, PART_EMITTER, 0, sizeof(Emitter)) ||
           any_may_change(model, PART_FORCE, 0, sizeof(Force)) ||
           any_may_change(model, PART_COLLIDER, 0, sizeof(Collider));
}

bool step_init(SimulationStep *step, const Pose *model, Physics *physics, Pool *pool, tw_error *error)
{
    step->motion_steps = (MotionSteps){.model = model, .detail = POSE_POSITIONS, .pool = pool};
    step->most_spans = motion_steps_affordable(model, MOST_SPANS);
    step->jumps = NEW(Jumps, model->parts.nodes.count);
    if (!surface_index_build(&step->surfaces, model) || !step->jumps || !add_emitters(step, model)) {
        return fail_memory(error);
    }
    step->solids_may_change = any_may_change(model, PART_NODE, offsetof(Node, visible), sizeof(bool)) ||
                              any_may_change(model, PART_NODE, offsetof(Node, collide), sizeof(bool)) ||
                              model->parts.shatters.count > 0;
    for (size_t i = 0; i < model->parts.emitters.count; i++) {
        step->physics = emitter_spawns_from_body(&model->parts, &model->parts.emitters.items[i])
                            ? physics
                            : step->physics;
    }
    step->is_still =
        !step->physics && step->subjects.count == 0 && !step->solids_may_change && !values_may_change(model);
    step->middle = pose_create_like(model, error);
    return step->middle != NULL;
}

void step_free(SimulationStep *step)
{
    obstacles_free(&step->obstacles);
    motion_steps_free(&step->motion_steps);
    pose_destroy(step->middle);
    free(step->fields_at_start.list.items);
    free(step->fields_in_middle.list.items);
    free(step->subjects.items);
    surface_index_free(&step->surfaces);
    free(step->jumps);
    free(step->impacts.items);
}

/* A key that steps, or a cycle that starts again, puts a node in another place at once. */
static bool find_jumps(SimulationStep *step, bool at_end, tw_error *error)
{
    MotionSteps *motion_steps = &step->motion_steps;
    const Pose *edge = motion_steps->poses[at_end ? motion_steps->spans : 0];
    const Pose *inner = motion_steps->poses[at_end ? motion_steps->spans - 1 : 1];
    double inwards = (at_end ? -JUMP_SHARE : JUMP_SHARE) / step->per_frame;
    if (!motion_steps_pose(motion_steps, &motion_steps->probe, edge->frame + inwards, error)) {
        return false;
    }
    for (size_t i = 0; i < step->subjects.count; i++) {
        const MotionSubject *subject = &step->subjects.items[i];
        if (subject_jumps(subject, edge, motion_steps->probe, inner, COLLISION_TOLERANCE)) {
            *(at_end ? &step->jumps[subject->node].at_end : &step->jumps[subject->node].at_start) = true;
        }
    }
    return true;
}

static bool pose_step(SimulationStep *step, tw_error *error)
{
    MotionSteps *motion_steps = &step->motion_steps;
    Interval interval = {step->start, (step->start + step->end) / 2, step->end};
    for (size_t i = 0; i < step->subjects.count; i++) {
        step->jumps[step->subjects.items[i].node] = (Jumps){false, false};
    }
    step->has_fresh_obstacles = false;
    return motion_steps_begin(motion_steps, interval, error) &&
           motion_steps_refine(motion_steps, &step->subjects, COLLISION_TOLERANCE, step->most_spans, error) &&
           (motion_steps->spans < step->most_spans ||
            (find_jumps(step, false, error) && find_jumps(step, true, error))) &&
           pose_evaluate(step->middle, interval.middle, POSE_TRANSFORMS, motion_steps->pool, error);
}

bool step_set(SimulationStep *step, int64_t index, int32_t per_frame, tw_error *error)
{
    if (step->index == index && step->per_frame == per_frame) {
        return true;
    }
    bool is_posed = step->is_still && step->per_frame != 0;
    double fps = step->motion_steps.model->scene->parts.settings.frames.fps;
    step->index = index;
    step->per_frame = per_frame;
    step->start = step_frame(index, per_frame);
    step->end = step_frame(index + 1, per_frame);
    bool is_set =
        (is_posed || pose_step(step, error)) &&
        (!step->physics || physics_impacts(step->physics, step->start, step->end, &step->impacts, error)) &&
        ((fields_set(&step->fields_at_start, step->motion_steps.poses[0], step->start / fps) &&
          fields_set(&step->fields_in_middle, step->middle, (step->start + step->end) / (2 * fps))) ||
         fail_memory(error));
    step->step_motion = (StepMotion){step->motion_steps.poses, step->motion_steps.spans,
                                     1 / (fps * per_frame), step->jumps, step->middle};
    step->per_frame = is_set ? per_frame : 0;
    return is_set;
}

bool step_ready_obstacles(SimulationStep *step, tw_error *error)
{
    step->has_fresh_obstacles =
        step->has_fresh_obstacles ||
        obstacles_update(&step->obstacles, &step->step_motion, step->motion_steps.model->isa,
                         step->motion_steps.pool, error);
    return step->has_fresh_obstacles;
}
