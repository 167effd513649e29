/* Sweeps and rays against the obstacles, on behalf of an emitter. */
#include "simulate/particles/birth_checks.h"

#include "collide/sweep.h"
#include "math/rigid.h"

#define TOUCH_TOLERANCE 1e-6 /* metres */
#define RAY_LENGTH 1e3
#define RAY_SHARE 1e-9 /* of the step, in which a ray is cast */

/* A liquid in a mesh that reaches this many radii from it is in a tank, as is one that is born all at once.
 */
#define TANK_RADII 20

enum {
    SURVEYED_BIRTHS = 9
};

static bool is_under(const Parts *parts, int32_t node, int32_t ancestor)
{
    while (node != NONE && node != ancestor && parts->nodes.items[node].object != ancestor) {
        node = parts->nodes.items[node].parent;
    }
    return node != NONE;
}

/* The nearest figure or mesh that a point belongs to or hangs from. */
static int32_t carrier_of(const Parts *parts, int32_t point)
{
    for (int32_t at = point; at != NONE; at = parts->nodes.items[at].parent) {
        const Node *node = &parts->nodes.items[at];
        if (node->mesh != NONE || node->object != at) {
            return node->object;
        }
    }
    return point;
}

bool emitter_find_ignored(const SimulationStep *step, const Emitter *emitter, bool **ignored)
{
    const Parts *parts = &step->motion_steps.model->scene->parts;
    size_t points = emitter_contact_count(emitter);
    *ignored = NULL;
    if (emitter->ignore.count + points == 0) {
        return true;
    }
    *ignored = NEW(bool, step->obstacles.list.count);
    for (size_t i = 0; *ignored && i < emitter->ignore.count + points; i++) {
        int32_t named = i < points ? carrier_of(parts, emitter_contact_point(emitter, i))
                                   : emitter->ignore.items[i - points];
        for (size_t j = 0; j < step->obstacles.list.count; j++) {
            (*ignored)[j] = (*ignored)[j] || is_under(parts, step->obstacles.list.items[j].node, named);
        }
    }
    return *ignored != NULL;
}

static double first_touch(const Obstacles *obstacles, const Sweep *sweep, double share)
{
    return min_double(sweep_first_touch(obstacles, &obstacles->still, sweep, share),
                      sweep_first_touch(obstacles, &obstacles->moving, sweep, share));
}

/* False if the point touches nothing that it did not at the step's start. */
static bool find_touch(const SimulationStep *step, int32_t node, double distance, ParticleEvent *event)
{
    const StepMotion *motion = &step->step_motion;
    SurfaceContacts touches;
    for (int span = 0; span < motion->spans; span++) {
        double share = (double)span / motion->spans;
        MotionSegment stretch = step_motion_stretch(motion, node, share);
        Sweep sweep = {
            .duration = motion->seconds / motion->spans, .radius = distance, .tolerance = TOUCH_TOLERANCE};
        stretch_follow(&stretch, dvec3_from(stretch.from->world_from_node[node].origin),
                       dvec3_from(stretch.to->world_from_node[node].origin), &sweep.position,
                       &sweep.velocity);
        sweep_touches(&step->obstacles, sweep.position, distance + TOUCH_TOLERANCE, 0, share, &touches);
        if (touches.count > 0) {
            return false;
        }
        double seconds = first_touch(&step->obstacles, &sweep, share);
        if (seconds > sweep.duration) {
            continue;
        }
        share += seconds / motion->seconds;
        DVec3 center = dvec3_add_scaled(sweep.position, sweep.velocity, seconds);
        sweep_touches(&step->obstacles, center, 1.01 * distance + 2 * TOUCH_TOLERANCE, 0, share, &touches);
        if (touches.count > 0) {
            const NearestPoint *nearest = &touches.items[0].nearest;
            DVec3 relative = dvec3_sub(sweep.velocity, nearest->velocity);
            *event = (ParticleEvent){
                .trigger = SPAWN_ON_IMPACT,
                .frame = min_double(step->start + share / step->per_frame, step->end),
                .position = dvec3_add_scaled(center, nearest->normal, -nearest->distance),
                .velocity = dvec3_add(nearest->velocity, dvec3_reject(relative, nearest->normal)),
                .normal = nearest->normal,
                .speed = -dvec3_dot(relative, nearest->normal)};
            return true;
        }
    }
    return false;
}

bool emitter_find_touches(const SimulationStep *step, size_t emitter, ParticleEvents *events)
{
    const Emitter *values = &step->middle->parts.emitters.items[emitter];
    size_t points = emitter_contact_count(values);
    int64_t steps = step->index - step_holding(values->start, step->per_frame);
    bool ok = true;
    for (size_t i = 0; ok && i < points && steps >= 0 && step->start <= values->end; i++) {
        ParticleEvent event;
        if (find_touch(step, emitter_contact_point(values, i), values->contact.distance, &event) &&
            event.frame >= values->start && event.frame <= values->end) {
            event.id = (uint64_t)steps * points + i;
            event.position =
                dvec3_add_scaled(event.position, event.normal,
                                 values->radius * (1.0 + values->variation.radius) + TOUCH_TOLERANCE);
            ok = ARRAY_PUSH(&events->list, event);
        }
    }
    return ok;
}

/* The obstacle that a ray meets first, or NULL. */
static const Obstacle *cast_ray(const SimulationStep *step, DVec3 origin, DVec3 direction, double share,
                                double *distance, bool *is_back)
{
    double duration = RAY_SHARE * step->step_motion.seconds;
    Sweep sweep = {
        origin, dvec3_scale(direction, RAY_LENGTH / duration), DVEC3_ZERO, duration, 0, 10 * TOUCH_TOLERANCE};
    *distance = first_touch(&step->obstacles, &sweep, share) / duration * RAY_LENGTH;
    SurfaceContacts touches = {0};
    if (*distance <= RAY_LENGTH) {
        sweep_touches(&step->obstacles, dvec3_add_scaled(origin, direction, *distance), 100 * TOUCH_TOLERANCE,
                      0, share, &touches);
    }
    if (touches.count == 0) {
        return NULL;
    }
    const Obstacle *obstacle = &step->obstacles.list.items[touches.items[0].obstacle];
    MovingTriangle hit =
        step_motion_triangle(&step->step_motion, obstacle->surface, touches.items[0].triangle, share);
    bool is_mirrored =
        affine_determinant(&step->step_motion.poses[0]->surfaces[obstacle->surface].world_from_object) < 0;
    *is_back = (dvec3_dot(triangle_area_vector(hit.corners[0], hit.corners[1], hit.corners[2]), direction) >
                0) != is_mirrored;
    return obstacle;
}

/* The obstacle whose object rays meet on all six sides, mostly from behind. */
static const Obstacle *find_enclosure(const SimulationStep *step, DVec3 point, double share, double *reach)
{
    static const DVec3 DIRECTIONS[] = {{0.02, 1, 0.03}, {1, 0.03, 0.02}, {0.03, 0.02, 1}};
    const Obstacle *first = NULL;
    int backs = 0;
    *reach = 0;
    for (int side = 0; side < 6; side++) {
        double distance = 0;
        bool is_back = false;
        const Obstacle *met = cast_ray(step, point, dvec3_scale(DIRECTIONS[side / 2], side % 2 ? -1 : 1),
                                       share, &distance, &is_back);
        if (!met || (first && met->object != first->object)) {
            return NULL;
        }
        first = first ? first : met;
        backs += is_back;
        *reach = max_double(*reach, distance);
    }
    return backs > 3 ? first : NULL;
}

static const Obstacle *find_trap(const SimulationStep *step, const Emitter *emitter, const Particle *particle)
{
    const Pose *pose = step->middle;
    double share = min_double(step_share(step, particle->birth), 1 - 2 * RAY_SHARE);
    double reach = 0;
    const Obstacle *trap = find_enclosure(step, particle->position, share, &reach);
    if (!trap || pose->parts.nodes.items[trap->node].collider != NONE ||
        pose->parts.nodes.items[trap->object].collider != NONE ||
        (emitter->liquid.enabled &&
         (reach > TANK_RADII * emitter->radius || emitter->start == emitter->end))) {
        return NULL;
    }
    int32_t camera = pose->parts.settings.render.camera;
    const Affine world_from_trap = pose->world_from_node[trap->node];
    const Affine trap_from_world = affine_inverse(&world_from_trap);
    Vec3 eye =
        affine_point(&trap_from_world, pose->world_from_node[camera == NONE ? trap->node : camera].origin);
    bool is_room =
        camera != NONE && trap->motion != SURFACE_DEFORMING &&
        bounds_overlap(step->obstacles.list.items[trap->tree_owner].tree.bounds, (Bounds){eye, eye});
    return is_room ? NULL : trap;
}

void birth_survey_add(BirthSurvey *survey, const SimulationStep *step, const Emitter *emitter,
                      const ParticleList *particles, const EvaluatorOptions *options)
{
    const Node *nodes = step->middle->parts.nodes.items;
    if (!options->on_warning || !nodes[emitter->node].collide || step->obstacles.list.count == 0) {
        return;
    }
    bool has_only_count = emitter->count > 0 && emitter->count < SURVEYED_BIRTHS;
    int wanted = has_only_count ? emitter->count : SURVEYED_BIRTHS;
    for (size_t i = 0; i < particles->count && survey->tried < wanted; i++) {
        if (!particles->items[i].is_new) {
            continue;
        }
        const Obstacle *trap = find_trap(step, emitter, &particles->items[i]);
        survey->tried++;
        survey->trapped += trap != NULL;
        if (trap && 2 * survey->trapped > wanted) {
            tw_error warning;
            const char *name = nodes[trap->object].name;
            error_set(&warning, TW_OK, nodes[emitter->node].where,
                      "most particles of \"%s\" are born inside \"%s\" at frame %g, and cannot get out; add "
                      "\"ignore\": [\"%s\"] to the emitter, or \"collider\": {} to \"%s\" if it is meant to "
                      "hold them",
                      nodes[emitter->node].name, name, step->start, name, name);
            options->on_warning(options->user, &warning);
            survey->tried = SURVEYED_BIRTHS;
        }
    }
}
