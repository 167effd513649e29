/* Within a step the keyed tail moves in a straight line, so the oscillator has a closed form. The tail is
 * then put back at the bone's length, and out of its colliders. */
#include "simulate/physics/sprung_bones.h"

#include "math/elementary.h"

enum {
    COLLISION_PASSES = 4
};

/* A bone as its keys and the sprung bones above it place it. */
typedef struct {
    DVec3 head;
    DVec3 tail;
} BoneLine;

static bool add_colliders(SprungBones *bones, ShapeBuilder *builder, const BoneSpring *spring)
{
    for (size_t i = 0; i < spring->colliders.count; i++) {
        BodyShape **shape = &bones->shapes[spring->colliders.items[i]];
        if (!*shape) {
            *shape = ARENA_NEW(&bones->arena, BodyShape, 1);
            if (!*shape || !shape_add_meshes(builder, spring->colliders.items[i], BODY_SHAPE_AUTOMATIC) ||
                !shape_finish(builder, DVEC3_ZERO, *shape)) {
                return false;
            }
        }
    }
    return true;
}

bool sprung_bones_build(SprungBones *bones, PhysicsSetup *setup, tw_error *error)
{
    const Parts *parts = &setup->scene->parts;
    const Node *nodes = parts->nodes.items;
    if (!physics_setup_pose(setup, setup->first_frame, error)) {
        return false;
    }
    bones->slots = setup->slots;
    bones->states = NEW(SprungState, parts->bone_springs.count);
    bones->shapes = ARENA_NEW(&bones->arena, BodyShape *, parts->nodes.count);
    int32_t *nearest = NEW(int32_t, parts->nodes.count); /* the sprung bone that each node is or hangs from */
    ShapeBuilder builder = {.setup = setup, .arena = &bones->arena};
    bool ok = bones->states && bones->shapes && nearest;
    for (int32_t root = 0; ok && root < (int32_t)parts->nodes.count; root++) {
        for (int32_t node = nodes[root].parent == NONE ? root : NONE; ok && node != NONE;
             node = physics_setup_next(setup, root, node, false)) {
            int32_t above = node == root ? NONE : nearest[nodes[node].parent];
            nearest[node] = nodes[node].spring == NONE ? above : (int32_t)bones->list.count;
            ok = nodes[node].spring == NONE ||
                 (ARRAY_PUSH(&bones->list, (SprungBone){.node = node, .above = above}) &&
                  add_colliders(bones, &builder, &parts->bone_springs.items[nodes[node].spring]));
        }
    }
    shape_builder_free(&builder);
    free(nearest);
    return ok || fail_memory(error);
}

void sprung_bones_free(SprungBones *bones)
{
    free(bones->list.items);
    free(bones->states);
    arena_free(&bones->arena);
}

static DVec3 deflect(const SprungDeflection *deflection, DVec3 point)
{
    return dvec3_add(deflection->to, dquat_rotate(deflection->turn, dvec3_sub(point, deflection->from)));
}

/* Starts the bone's own deflection as that of the bones above it. */
static BoneLine line_of(const SprungBones *bones, SprungBone *bone, const Pose *pose, int end)
{
    const Affine *m = &pose->world_from_node[bone->node];
    BoneLine line = {
        dvec3_from(m->origin),
        dvec3_transform_point(
            m, dvec3_from(pose->parts.bones.items[pose->parts.nodes.items[bone->node].bone].tail))};
    bone->ends[end] = (SprungDeflection){DQUAT_IDENTITY, line.head, line.head};
    if (bone->above != NONE) {
        const SprungDeflection *above = &bones->list.items[bone->above].ends[end];
        line = (BoneLine){deflect(above, line.head), deflect(above, line.tail)};
        bone->ends[end].turn = above->turn;
        bone->ends[end].to = line.head;
    }
    return line;
}

/* Carries x and v through `seconds` of x'' = −ω² x − 2 ζ ω x'. */
static void oscillate(DVec3 *x, DVec3 *v, double omega, double zeta, double seconds)
{
    const double critical = 1e-6;
    double phase = omega * seconds * sqrt(fabs(1 - zeta * zeta));
    double decay = zeta * omega * seconds;
    double even = portable_exp(-decay);
    double odd = even * seconds;
    if (phase > critical && zeta < 1) {
        odd *= portable_sin(phase) / phase;
        even *= portable_cos(phase);
    } else if (phase > critical) {
        double slow = portable_exp(phase - decay);
        double fast = portable_exp(-phase - decay);
        even = (slow + fast) / 2;
        odd = seconds * (slow - fast) / (2 * phase);
    }
    DVec3 next = dvec3_add_scaled(dvec3_scale(*x, even + zeta * omega * odd), *v, odd);
    *v = dvec3_add_scaled(dvec3_scale(*v, even - zeta * omega * odd), *x, -omega * omega * odd);
    *x = next;
}

static DVec3 at_length(BoneLine line, DVec3 tail)
{
    return dvec3_add_scaled(line.head, dvec3_normalize(dvec3_sub(tail, line.head)),
                            dvec3_distance(line.head, line.tail));
}

/* Returns the way in which it was pushed, or zero. */
static DVec3 leave_colliders(const SprungBones *bones, const BoneSpring *spring, const Pose *pose,
                             BoneLine line, DVec3 *tail)
{
    DVec3 before = *tail;
    for (size_t i = 0; i < COLLISION_PASSES * spring->colliders.count; i++) {
        int32_t node = spring->colliders.items[i % spring->colliders.count];
        const BodyShape *shape = bones->shapes[node];
        RigidTransform frame = node_frame(pose, node, NULL);
        frame.origin = rigid_point(&frame, shape->center);
        for (size_t j = 0; j < shape->pieces.count; j++) {
            Convex piece = convex_moved(&shape->pieces.items[j], &frame);
            Separation found = dvec3_distance(piece.origin, *tail) < piece.reach + spring->radius
                                   ? convex_to_point(&piece, *tail)
                                   : (Separation){.distance = INFINITY};
            if (found.distance < spring->radius) {
                /* It can only swing, so it goes farther across the bone than the normal would take it. */
                const double least_square = 0.1;
                DVec3 across = dvec3_reject(found.normal, dvec3_normalize(dvec3_sub(*tail, line.head)));
                *tail = at_length(line, dvec3_add_scaled(*tail, across,
                                                         (spring->radius - found.distance) /
                                                             max_double(dvec3_square(across), least_square)));
            }
        }
    }
    return dvec3_normalize(dvec3_sub(*tail, before));
}

static void swing(const SprungBones *bones, SprungState *state, const BoneSpring *spring,
                  const BoneLine lines[2], const PhysicsStep *step)
{
    const double least_frequency = 1e-3;
    double omega = 2 * PI * max_double(spring->frequency, least_frequency);
    DVec3 keyed_velocity = dvec3_scale(dvec3_sub(lines[1].tail, lines[0].tail), 1 / step->seconds);
    DVec3 direction = dvec3_normalize(dvec3_sub(dvec3_add(lines[0].tail, state->offset), lines[0].head));
    DVec3 sag = dvec3_scale(step->fields.gravity, spring->gravity_scale / (omega * omega));
    DVec3 x = dvec3_sub(state->offset, sag);
    DVec3 v =
        step->is_first ? DVEC3_ZERO : dvec3_reject(dvec3_sub(state->velocity, keyed_velocity), direction);
    oscillate(&x, &v, omega, max_double(spring->damping, 0), step->seconds);
    DVec3 tail = at_length(lines[1], dvec3_add(lines[1].tail, dvec3_add(x, sag)));
    DVec3 pushed = leave_colliders(bones, spring, step->to, lines[1], &tail);
    state->offset = dvec3_sub(tail, lines[1].tail);
    state->velocity =
        dvec3_add(keyed_velocity, dvec3_add_scaled(v, pushed, -min_double(dvec3_dot(v, pushed), 0)));
}

static void show(SprungDeflection *deflection, BoneLine line, DVec3 offset, const BoneSpring *spring,
                 NodeOverride *override)
{
    offset = dvec3_scale(offset, clamp_float(spring->influence, 0, 1));
    DVec3 reach = dvec3_sub(line.tail, line.head);
    deflection->turn = dquat_multiply(
        dquat_between(dvec3_normalize(reach), dvec3_normalize(dvec3_add(reach, offset))), deflection->turn);
    override->flags |= OVERRIDE_TAIL;
    override->tail_offset = dvec3_round(offset);
}

bool sprung_bones_step(SprungBones *bones, const PhysicsStep *step, NodeOverride *first, NodeOverride *last,
                       tw_error *error)
{
    for (size_t i = 0; i < bones->list.count; i++) {
        SprungBone *bone = &bones->list.items[i];
        SprungState *state = &bones->states[i];
        const Node *node = &step->from->parts.nodes.items[bone->node];
        const BoneSpring *spring = &step->from->parts.bone_springs.items[node->spring];
        const BoneLine lines[] = {line_of(bones, bone, step->from, 0), line_of(bones, bone, step->to, 1)};
        show(&bone->ends[0], lines[0], state->offset, spring, &first[bones->slots[bone->node]]);
        swing(bones, state, spring, lines, step);
        show(&bone->ends[1], lines[1], state->offset, &step->to->parts.bone_springs.items[node->spring],
             &last[bones->slots[bone->node]]);
        if (!isfinite(dvec3_square(state->offset) + dvec3_square(state->velocity))) {
            return fail_at(error, node->where, "the simulation of \"%s\" blew up at frame %g", node->name,
                           step->end);
        }
    }
    return true;
}
