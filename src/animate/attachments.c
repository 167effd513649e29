/* Picking up and putting down. */
#include "animate/attachments.h"

#define INFLUENCE_AT_END (-1.0f)

/* The keys that say when a constraint holds, or NULL where its own start and end do. */
static const Curve *holding_keys(const Constraint *constraint, const Slots *slots, int32_t index)
{
    Span found =
        slots_within(slots, (SlotAddress){PART_CONSTRAINT, index, offsetof(Constraint, influence)}, 1);
    if (found.count == 0 || isfinite(constraint->start) || isfinite(constraint->end)) {
        return NULL;
    }
    const Slot *slot = &slots->slots.items[found.first];
    const Channel *channel = slot->inputs[0].channel;
    bool is_plain = slot->input_count == 1 && slot->inputs[0].kind == INPUT_TRACK && !channel->is_additive &&
                    channel->curve.before == EXTRAPOLATION_HOLD && channel->curve.after == EXTRAPOLATION_HOLD;
    return is_plain ? &channel->curve : NULL;
}

/* One attachment for each time in which the influence is above 0. A step down lets go where the node is. A
 * ramp down has taken it back to its own place by then. */
static bool add_keyed_attachments(Attachments *attachments, Attachment attachment, const Curve *keys)
{
    attachment.start = fmin(attachment.start, keys->times[0]);
    for (uint32_t key = 1; key < keys->key_count; key++) {
        bool is_step = curve_interpolation(keys, key - 1) == INTERPOLATION_STEP;
        float before = keys->values[key - 1];
        if (before <= 0 && keys->values[key] > 0) {
            attachment.start = keys->times[is_step ? key : key - 1];
        } else if (before > 0 && keys->values[key] <= 0) {
            Attachment ended = attachment;
            ended.end = keys->times[key];
            ended.last_influence = is_step ? before : 0;
            if (!ARRAY_PUSH(&attachments->attachments, ended)) {
                return false;
            }
        }
    }
    return keys->values[keys->key_count - 1] <= 0 || ARRAY_PUSH(&attachments->attachments, attachment);
}

static int compare_attachments(const void *first, const void *second)
{
    const Attachment *a = first;
    const Attachment *b = second;
    if (a->node != b->node) {
        return a->node < b->node ? -1 : 1;
    }
    return a->start != b->start ? (a->start < b->start ? -1 : 1) : a->constraint - b->constraint;
}

static int compare_events(const void *first, const void *second)
{
    const AttachmentEvent *a = first;
    const AttachmentEvent *b = second;
    return a->frame != b->frame ? (a->frame < b->frame ? -1 : 1)
                                : (a->attachment > b->attachment) - (a->attachment < b->attachment);
}

/* A later attachment takes the node out of an earlier one. */
static bool list_events(Attachments *attachments)
{
    qsort(attachments->attachments.items, attachments->attachments.count, sizeof(Attachment),
          compare_attachments);
    for (size_t i = 0; i < attachments->attachments.count; i++) {
        Attachment *attachment = &attachments->attachments.items[i];
        if (i + 1 < attachments->attachments.count && attachment[1].node == attachment->node &&
            attachment[1].start < attachment->end) {
            attachment->end = attachment[1].start;
            attachment->last_influence = INFLUENCE_AT_END;
        }
        if (!ARRAY_PUSH(&attachments->events, (AttachmentEvent){attachment->start, i}) ||
            (isfinite(attachment->end) &&
             !ARRAY_PUSH(&attachments->events, (AttachmentEvent){attachment->end, i}))) {
            return false;
        }
    }
    qsort(attachments->events.items, attachments->events.count, sizeof(AttachmentEvent), compare_events);
    return true;
}

bool attachments_create(Attachments *attachments, const Scene *scene, const Slots *slots)
{
    for (size_t i = 0; i < scene->parts.constraints.count; i++) {
        const Constraint *constraint = &scene->parts.constraints.items[i];
        if (constraint->type != CONSTRAINT_CHILD_OF) {
            continue;
        }
        double first_frame = fmin(scene->parts.settings.frames.start, constraint->end);
        Attachment attachment = {.node = constraint->node,
                                 .constraint = (int32_t)i,
                                 .start = isfinite(constraint->start) ? constraint->start : first_frame,
                                 .end = constraint->end,
                                 .last_influence = INFLUENCE_AT_END};
        const Curve *keys = holding_keys(constraint, slots, attachment.constraint);
        if (!(keys ? add_keyed_attachments(attachments, attachment, keys)
                   : ARRAY_PUSH(&attachments->attachments, attachment))) {
            return false;
        }
    }
    return attachments->attachments.count == 0 || list_events(attachments);
}

void attachments_free(Attachments *attachments)
{
    free(attachments->attachments.items);
    free(attachments->events.items);
}

static Affine world_from_holder(const Pose *pose, const Attachment *attachment)
{
    Place target = pose->parts.constraints.items[attachment->constraint].target;
    Affine holder = target.node != NONE ? pose->world_from_node[target.node] : AFFINE_IDENTITY;
    holder.origin = pose_place(pose, target);
    return holder;
}

static const AttachmentRecord *record_for(const Pose *pose, const Attachment *attachment)
{
    return pose->overrides ? &attachment->simulated : &attachment->keyed;
}

/* Part of a movement: of its turn and growth about `pivot`, and of the pivot's own way. */
static Affine partly(const Affine *movement, Vec3 pivot, float share)
{
    Trs whole = affine_to_trs(movement);
    Affine part = affine_from_trs((Trs){.rotation = quat_slerp(QUAT_IDENTITY, whole.rotation, share),
                                        .scale = vec3_lerp(vec3(1, 1, 1), whole.scale, share)});
    part.origin =
        vec3_sub(vec3_lerp(pivot, affine_point(movement, pivot), share), affine_vector(&part, pivot));
    return part;
}

static Affine carry_in_attachment(const Attachments *attachments, const Pose *pose, size_t index)
{
    const Attachment *attachment = &attachments->attachments.items[index];
    /* Within the shutter of a frame after a step down, the influence has its value from after the step. */
    bool has_stepped = pose->shown_frame >= attachment->end && attachment->last_influence > 0;
    bool has_ended = has_stepped || (pose->frame == attachment->end && attachment->last_influence >= 0);
    float influence = has_ended ? attachment->last_influence
                                : pose->parts.constraints.items[attachment->constraint].influence;
    Affine holder = world_from_holder(pose, attachment);
    Affine movement = affine_multiply(&holder, &record_for(pose, attachment)->holder_from_world);
    if (influence < 1) {
        movement = partly(&movement, record_for(pose, attachment)->pivot, influence);
    }
    return index > 0 && attachment[-1].node == attachment->node
               ? affine_multiply(&movement, &record_for(pose, attachment - 1)->carried)
               : movement;
}

void attachments_record(Attachments *attachments, AttachmentEvent event, const Pose *pose)
{
    Attachment *attachment = &attachments->attachments.items[event.attachment];
    AttachmentRecord *record = pose->overrides ? &attachment->simulated : &attachment->keyed;
    if (event.frame == attachment->start) {
        Affine holder = world_from_holder(pose, attachment);
        record->pivot = holder.origin;
        record->holder_from_world = affine_inverse(&holder);
    }
    if (event.frame == attachment->end) {
        record->carried = carry_in_attachment(attachments, pose, event.attachment);
    }
    if (!pose->overrides) {
        attachment->simulated = attachment->keyed;
    }
}

Affine attachments_carry(const Attachments *attachments, const Pose *pose, int32_t node)
{
    const Attachment *items = attachments->attachments.items;
    size_t begun = 0;
    for (size_t end = attachments->attachments.count; begun < end;) {
        size_t middle = begun + (end - begun) / 2;
        if (items[middle].node < node || (items[middle].node == node && items[middle].start < pose->frame)) {
            begun = middle + 1;
        } else {
            end = middle;
        }
    }
    if (begun == 0 || items[begun - 1].node != node) {
        return AFFINE_IDENTITY;
    }
    return pose->frame > items[begun - 1].end ? record_for(pose, &items[begun - 1])->carried
                                              : carry_in_attachment(attachments, pose, begun - 1);
}
