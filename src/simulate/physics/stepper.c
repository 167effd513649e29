/* Poses the scene for each kind of physics in turn. */
#include "simulate/physics/stepper.h"

#include "animate/attachments.h"
#include "simulate/clock.h"

/* The keys of a step's end are read this share of the step early. */
#define END_SHARE 0x1p-16

static bool make_poses(PhysicsStepper *stepper, Pose *poses[2], tw_error *error)
{
    for (int i = 0; i < 2; i++) {
        poses[i] = poses[i] ? poses[i] : pose_create_like(stepper->setup.pose, error);
        if (!poses[i]) {
            return false;
        }
        poses[i]->overrides = &stepper->overrides;
    }
    return true;
}

bool stepper_build(PhysicsStepper *stepper, Isa isa, tw_error *error)
{
    PhysicsSetup *setup = &stepper->setup;
    const Parts *parts = &setup->scene->parts;
    bool has_bodies = parts->rigid_bodies.count + parts->ragdolls.count > 0;
    stepper->scratch = NEW(NodeOverride, setup->slot_count);
    stepper->overrides.slots = setup->slots;
    stepper->step.pool = setup->pool;
    stepper->step.seconds = 1 / (parts->settings.frames.fps * setup->per_frame);
    if (has_bodies || parts->cloths.count > 0) {
        stepper->step.builder = bvh_builder_create(isa, pool_size(setup->pool), error);
        if (!stepper->step.builder) {
            return false;
        }
    }
    if (pose_attachments(setup->pose)->events.count > 0) {
        stepper->event_pose = pose_create_like(setup->pose, error);
        if (!stepper->event_pose) {
            return false;
        }
        stepper->event_pose->overrides = &stepper->overrides;
    }
    return (stepper->scratch || fail_memory(error)) &&
           (!has_bodies || (make_poses(stepper, stepper->body_poses, error) &&
                            body_world_build(&stepper->bodies.world, setup, error))) &&
           (parts->bone_springs.count == 0 || (make_poses(stepper, stepper->later_poses, error) &&
                                               sprung_bones_build(&stepper->bones, setup, error))) &&
           (parts->cloths.count == 0 || (make_poses(stepper, stepper->later_poses, error) &&
                                         cloth_system_build(&stepper->cloths.system, setup, error)));
}

void stepper_free(PhysicsStepper *stepper)
{
    bodies_free(&stepper->bodies);
    sprung_bones_free(&stepper->bones);
    cloths_free(&stepper->cloths);
    for (int i = 0; i < 2; i++) {
        pose_destroy(stepper->body_poses[i]);
        pose_destroy(stepper->later_poses[i]);
    }
    pose_destroy(stepper->event_pose);
    bvh_builder_destroy(stepper->step.builder);
    physics_setup_free(&stepper->setup);
    free(stepper->scratch);
    free(stepper->step.fields.list.items);
}

void stepper_key_frames(const PhysicsStepper *stepper, int64_t step, double frames[2])
{
    frames[0] = step_frame(step, stepper->setup.per_frame);
    frames[1] = step_frame(step + 1, stepper->setup.per_frame) - END_SHARE / stepper->setup.per_frame;
}

static bool pose_end(PhysicsStepper *stepper, Pose *pose, const StepRecord *record, int end,
                     const NodeOverride *nodes, PoseDetail detail, tw_error *error)
{
    double frames[2];
    stepper_key_frames(stepper, record->step, frames);
    stepper->overrides.nodes = nodes;
    return pose_evaluate(pose, frames[end], detail, stepper->setup.pool, error);
}

static bool use_poses(PhysicsStepper *stepper, Pose *const poses[2], tw_error *error)
{
    PhysicsStep *step = &stepper->step;
    step->from = poses[0];
    step->to = poses[1];
    return fields_set(&step->fields, step->from, step->start / step->from->parts.settings.frames.fps) ||
           fail_memory(error);
}

static NodeOverride between(const NodeOverride *first, const NodeOverride *last, float share)
{
    NodeOverride mixed = *first;
    if (share > 0 && first->flags != 0) {
        bool turns = first->rotation.x != last->rotation.x || first->rotation.y != last->rotation.y ||
                     first->rotation.z != last->rotation.z;
        mixed.weight = lerp_float(first->weight, last->weight, share);
        mixed.position = vec3_lerp(first->position, last->position, share);
        mixed.rotation = turns ? quat_slerp(first->rotation, last->rotation, share) : first->rotation;
        mixed.tail_offset = vec3_lerp(first->tail_offset, last->tail_offset, share);
    }
    return mixed;
}

void stepper_overrides_at(const PhysicsStepper *stepper, const StepRecord *record, float share,
                          NodeOverride *nodes)
{
    for (size_t i = 0; i < stepper->setup.slot_count; i++) {
        nodes[i] = between(&record->nodes[0][i], &record->nodes[1][i], share);
    }
}

/* Measures the grips that begin or end in the step from where their holders are simulated. Without a record,
 * the bodies have not moved yet, and are taken to go on at their speed. */
static bool record_attachments(PhysicsStepper *stepper, const StepRecord *record, tw_error *error)
{
    Attachments *attachments = pose_attachments(stepper->setup.pose);
    const PhysicsStep *step = &stepper->step;
    for (size_t i = stepper->passed_events;
         i < attachments->events.count && attachments->events.items[i].frame < step->end; i++) {
        AttachmentEvent event = attachments->events.items[i];
        float share = (float)((event.frame - step->start) * stepper->setup.per_frame);
        if (event.frame < step->start) {
            continue;
        }
        if (record) {
            stepper_overrides_at(stepper, record, share, stepper->scratch);
        } else {
            memset(stepper->scratch, 0, stepper->setup.slot_count * sizeof(NodeOverride));
            bodies_override(&stepper->bodies.world, share * step->seconds, NULL, stepper->scratch);
        }
        stepper->overrides.nodes = stepper->scratch;
        if (!pose_evaluate(stepper->event_pose, event.frame, POSE_TRANSFORMS, stepper->setup.pool, error)) {
            return false;
        }
        attachments_record(attachments, event, stepper->event_pose);
    }
    return true;
}

static void pass_events(PhysicsStepper *stepper)
{
    const Attachments *attachments = pose_attachments(stepper->setup.pose);
    while (stepper->passed_events < attachments->events.count &&
           attachments->events.items[stepper->passed_events].frame < stepper->step.end) {
        stepper->passed_events++;
    }
}

/* What is keyed but carried by a body sees that body go on at its speed. */
static bool step_bodies(PhysicsStepper *stepper, StepRecord *record, tw_error *error)
{
    const BodyWorld *world = &stepper->bodies.world;
    const PhysicsStep *step = &stepper->step;
    bool needs_poses =
        !stepper->has_body_poses || !stepper->setup.is_still || bodies_read_keys(&stepper->bodies);
    for (int end = 0; needs_poses && end < 2; end++) {
        memset(stepper->scratch, 0, stepper->setup.slot_count * sizeof(NodeOverride));
        bodies_override(world, end * step->seconds, NULL, stepper->scratch);
        if (!pose_end(stepper, stepper->body_poses[end], record, end, stepper->scratch,
                      world->colliders.has_deforming ? POSE_POSITIONS : POSE_TRANSFORMS, error)) {
            return false;
        }
    }
    stepper->has_body_poses = true;
    if (!use_poses(stepper, stepper->body_poses, error) ||
        !bodies_begin_step(&stepper->bodies, step, error)) {
        return false;
    }
    bodies_override(world, 0, step->from, record->nodes[0]);
    if (!bodies_end_step(&stepper->bodies, step, &record->impacts, error)) {
        return false;
    }
    bodies_override(world, 0, step->to, record->nodes[1]);
    return true;
}

static bool pose_later(PhysicsStepper *stepper, const StepRecord *record, PoseDetail detail, tw_error *error)
{
    return pose_end(stepper, stepper->later_poses[0], record, 0, record->nodes[0], detail, error) &&
           pose_end(stepper, stepper->later_poses[1], record, 1, record->nodes[1], detail, error) &&
           use_poses(stepper, stepper->later_poses, error);
}

bool stepper_step(PhysicsStepper *stepper, StepRecord *record, tw_error *error)
{
    PhysicsStep *step = &stepper->step;
    step->start = step_frame(record->step, stepper->setup.per_frame);
    step->end = step_frame(record->step + 1, stepper->setup.per_frame);
    step->is_first = record->step == stepper->setup.first_step;
    record->impacts.count = 0;
    for (int end = 0; end < 2; end++) {
        memset(record->nodes[end], 0, stepper->setup.slot_count * sizeof(NodeOverride));
    }
    bool ok =
        (!stepper->body_poses[0] ||
         (record_attachments(stepper, NULL, error) && step_bodies(stepper, record, error))) &&
        record_attachments(stepper, record, error) &&
        (stepper->bones.list.count == 0 ||
         (pose_later(stepper, record, POSE_TRANSFORMS, error) &&
          sprung_bones_step(&stepper->bones, step, record->nodes[0], record->nodes[1], error) &&
          record_attachments(stepper, record, error))) &&
        (stepper->cloths.system.cloth_count == 0 ||
         (pose_later(stepper, record, POSE_POSITIONS, error) &&
          cloths_step(&stepper->cloths, step, record->cloth_points[0], record->cloth_points[1], error)));
    pass_events(stepper);
    return ok;
}

/* The part of an attachment's record that an event wrote. */
static Bytes written_by(const Attachments *attachments, size_t index)
{
    AttachmentEvent event = attachments->events.items[index];
    Attachment *attachment = &attachments->attachments.items[event.attachment];
    return (Bytes){(uint8_t *)&attachment->simulated, event.frame == attachment->end
                                                          ? sizeof(AttachmentRecord)
                                                          : offsetof(AttachmentRecord, carried)};
}

void stepper_save(const PhysicsStepper *stepper, StateWriter *writer)
{
    bodies_save(&stepper->bodies, writer);
    state_write(writer, stepper->bones.states, stepper->bones.list.count * sizeof(SprungState));
    cloths_save(&stepper->cloths, writer);
    state_write(writer, &stepper->passed_events, stepper->event_pose ? sizeof stepper->passed_events : 0);
    for (size_t i = 0; i < stepper->passed_events; i++) {
        Bytes written = written_by(pose_attachments(stepper->setup.pose), i);
        state_write(writer, written.data, written.size);
    }
}

/* Later events keep their records, which the steps that are remembered still use. */
static bool restore_attachments(PhysicsStepper *stepper, Bytes *state)
{
    const Attachments *attachments = pose_attachments(stepper->setup.pose);
    bool ok =
        state_read(state, &stepper->passed_events, stepper->event_pose ? sizeof stepper->passed_events : 0) &&
        stepper->passed_events <= attachments->events.count;
    for (size_t i = 0; ok && i < stepper->passed_events; i++) {
        Bytes written = written_by(attachments, i);
        ok = state_read(state, written.data, written.size);
    }
    return ok;
}

bool stepper_restore(PhysicsStepper *stepper, Bytes state)
{
    return bodies_restore(&stepper->bodies, &state) &&
           state_read(&state, stepper->bones.states, stepper->bones.list.count * sizeof(SprungState)) &&
           cloths_restore(&stepper->cloths, &state) && restore_attachments(stepper, &state) &&
           state.size == 0;
}
