/* Picking up and putting down. */
#include "animate/grips.h"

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

/* One grip for each time in which the influence is above 0. A step down lets go where the node is. A ramp
 * down has taken it back to its own place by then. */
static bool add_keyed_grips(Grips *grips, Grip grip, const Curve *keys)
{
    grip.start = fmin(grip.start, keys->times[0]);
    for (uint32_t key = 1; key < keys->key_count; key++) {
        bool is_step = curve_interpolation(keys, key - 1) == INTERPOLATION_STEP;
        float before = keys->values[key - 1];
        if (before <= 0 && keys->values[key] > 0) {
            grip.start = keys->times[is_step ? key : key - 1];
        } else if (before > 0 && keys->values[key] <= 0) {
            Grip ended = grip;
            ended.end = keys->times[key];
            ended.last_influence = is_step ? before : 0;
            if (!ARRAY_PUSH(&grips->grips, ended)) {
                return false;
            }
        }
    }
    return keys->values[keys->key_count - 1] <= 0 || ARRAY_PUSH(&grips->grips, grip);
}

static int compare_grips(const void *first, const void *second)
{
    const Grip *a = first;
    const Grip *b = second;
    if (a->node != b->node) {
        return a->node < b->node ? -1 : 1;
    }
    return a->start != b->start ? (a->start < b->start ? -1 : 1) : a->constraint - b->constraint;
}

static int compare_events(const void *first, const void *second)
{
    const GripEvent *a = first;
    const GripEvent *b = second;
    return a->frame != b->frame ? (a->frame < b->frame ? -1 : 1) : (a->grip > b->grip) - (a->grip < b->grip);
}

/* A later grip takes the node out of an earlier one. */
static bool list_events(Grips *grips)
{
    qsort(grips->grips.items, grips->grips.count, sizeof(Grip), compare_grips);
    for (size_t i = 0; i < grips->grips.count; i++) {
        Grip *grip = &grips->grips.items[i];
        if (i + 1 < grips->grips.count && grip[1].node == grip->node && grip[1].start < grip->end) {
            grip->end = grip[1].start;
            grip->last_influence = INFLUENCE_AT_END;
        }
        if (!ARRAY_PUSH(&grips->events, (GripEvent){grip->start, i}) ||
            (isfinite(grip->end) && !ARRAY_PUSH(&grips->events, (GripEvent){grip->end, i}))) {
            return false;
        }
    }
    qsort(grips->events.items, grips->events.count, sizeof(GripEvent), compare_events);
    return true;
}

bool grips_create(Grips *grips, const Scene *scene, const Slots *slots)
{
    for (size_t i = 0; i < scene->parts.constraints.count; i++) {
        const Constraint *constraint = &scene->parts.constraints.items[i];
        if (constraint->type != CONSTRAINT_CHILD_OF) {
            continue;
        }
        double first_frame = fmin(scene->parts.settings.frames.start, constraint->end);
        Grip grip = {.node = constraint->node,
                     .constraint = (int32_t)i,
                     .start = isfinite(constraint->start) ? constraint->start : first_frame,
                     .end = constraint->end,
                     .last_influence = INFLUENCE_AT_END};
        const Curve *keys = holding_keys(constraint, slots, grip.constraint);
        if (!(keys ? add_keyed_grips(grips, grip, keys) : ARRAY_PUSH(&grips->grips, grip))) {
            return false;
        }
    }
    return grips->grips.count == 0 || list_events(grips);
}

void grips_free(Grips *grips)
{
    free(grips->grips.items);
    free(grips->events.items);
}

static Affine world_from_holder(const Pose *pose, const Grip *grip)
{
    Place target = pose->parts.constraints.items[grip->constraint].target;
    Affine holder = target.node != NONE ? pose->world_from_node[target.node] : AFFINE_IDENTITY;
    holder.origin = pose_place(pose, target);
    return holder;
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

static Affine carry_in_grip(const Grips *grips, const Pose *pose, size_t index)
{
    const Grip *grip = &grips->grips.items[index];
    bool has_ended = pose->frame == grip->end && grip->last_influence >= 0;
    float influence =
        has_ended ? grip->last_influence : pose->parts.constraints.items[grip->constraint].influence;
    Affine holder = world_from_holder(pose, grip);
    Affine movement = affine_multiply(&holder, &grip->holder_from_world);
    if (influence < 1) {
        movement = partly(&movement, grip->pivot, influence);
    }
    return index > 0 && grip[-1].node == grip->node ? affine_multiply(&movement, &grip[-1].carried)
                                                    : movement;
}

void grips_record(Grips *grips, GripEvent event, const Pose *pose)
{
    Grip *grip = &grips->grips.items[event.grip];
    if (event.frame == grip->start) {
        Affine holder = world_from_holder(pose, grip);
        grip->pivot = holder.origin;
        grip->holder_from_world = affine_inverse(&holder);
    }
    if (event.frame == grip->end) {
        grip->carried = carry_in_grip(grips, pose, event.grip);
    }
}

Affine grips_carry(const Grips *grips, const Pose *pose, int32_t node)
{
    const Grip *items = grips->grips.items;
    size_t begun = 0;
    for (size_t end = grips->grips.count; begun < end;) {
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
    return pose->frame > items[begun - 1].end ? items[begun - 1].carried
                                              : carry_in_grip(grips, pose, begun - 1);
}
