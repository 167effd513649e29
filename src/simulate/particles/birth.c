/* Gives birth at the exact time: from where the emitter is then, and with the values that it has then. */
#include "simulate/particles/birth.h"

#include "math/elementary.h"

#define UP ((DVec3){0, 1, 0})

/* A birth on a mesh is this share of its coordinates farther out than its radius, to be clear of rounding. */
#define LIFT_SHARE 0x1p-21

typedef struct {
    DVec3 position;
    DVec3 velocity; /* of the place itself */
    DVec3 normal;   /* unit, or zero */
} Birthplace;

static uint32_t triangles_of(const SimulationStep *step, int32_t surface)
{
    return step->step_motion.poses[0]->surfaces[surface].mesh->triangle_count;
}

static DVec3 doubled_area(const MovingTriangle *triangle)
{
    const DVec3 *corners = triangle->corners;
    return dvec3_cross(dvec3_sub(corners[1], corners[0]), dvec3_sub(corners[2], corners[0]));
}

bool birth_context_open(BirthContext *birth_context, const SimulationStep *step, size_t emitter, uint64_t key)
{
    SurfaceList sources = step_sources(step, emitter);
    *birth_context = (BirthContext){.step = step, .emitter = emitter, .key = key};
    for (size_t i = 0; i < sources.count; i++) {
        birth_context->triangle_count += triangles_of(step, sources.items[i]);
    }
    birth_context->areas = NEW(double, birth_context->triangle_count);
    double sum = 0;
    for (size_t i = 0, done = 0; birth_context->areas && i < sources.count; i++) {
        for (uint32_t j = 0; j < triangles_of(step, sources.items[i]); j++) {
            MovingTriangle triangle = step_motion_triangle(&step->step_motion, sources.items[i], j, 0.5);
            sum += dvec3_length(doubled_area(&triangle));
            birth_context->areas[done++] = sum;
        }
    }
    return birth_context->areas != NULL;
}

/* A triangle, chosen in proportion to its area. Returns its surface. */
static int32_t choose_triangle(const BirthContext *birth_context, uint64_t key, uint32_t *triangle)
{
    double fraction = (double)(random_key(key, DRAW_TRIANGLE) >> 11) * 0x1p-53;
    double wanted = fraction * birth_context->areas[birth_context->triangle_count - 1];
    size_t index = 0;
    for (size_t left = birth_context->triangle_count - 1; left > 0; left /= 2) {
        index += birth_context->areas[index + left / 2] <= wanted ? (left + 1) / 2 : 0;
    }
    const int32_t *surface = step_sources(birth_context->step, birth_context->emitter).items;
    while (index >= triangles_of(birth_context->step, *surface)) {
        index -= triangles_of(birth_context->step, *surface++);
    }
    *triangle = (uint32_t)index;
    return *surface;
}

/* The sphere is born resting on the mesh's outside. */
static Birthplace place_on_mesh(const BirthContext *birth_context, uint64_t key, double share, double radius)
{
    const StepMotion *step_motion = &birth_context->step->step_motion;
    uint32_t index = 0;
    int32_t surface = choose_triangle(birth_context, key, &index);
    MovingTriangle triangle = step_motion_triangle(step_motion, surface, index, share);
    bool is_mirrored = affine_determinant(&step_motion->poses[0]->surfaces[surface].world_from_object) < 0;
    double side = is_mirrored ? -1 : 1;
    double u = random_unit(key, DRAW_PLACE);
    double v = random_unit(key, DRAW_PLACE + 1);
    double height = side * (radius + LIFT_SHARE * dvec3_extent(triangle.corners[0]));
    Birthplace place = {.normal = dvec3_scale(dvec3_normalize(doubled_area(&triangle)), side)};
    triangle_follow_place(&triangle, u + v > 1 ? (DVec3){1 - u, 1 - v, height} : (DVec3){u, v, height},
                          &place.position, &place.velocity);
    return place;
}

/* In the emitter's own space. */
static Birthplace place_in_shape(const Emitter *emitter, uint64_t key)
{
    DVec3 unit = {random_unit(key, DRAW_PLACE), random_unit(key, DRAW_PLACE + 1),
                  random_unit(key, DRAW_PLACE + 2)};
    Birthplace place = {.normal = UP};
    if (emitter->shape == EMITTER_BOX) {
        place.position = dvec3_sub(unit, (DVec3){0.5, 0.5, 0.5});
    } else if (emitter->shape == EMITTER_DISC) {
        double reach = emitter->hollow ? 0.5 : sqrt(unit.x) / 2;
        place.position =
            (DVec3){reach * portable_cos(2 * PI * unit.y), 0, reach * portable_sin(2 * PI * unit.y)};
    } else if (emitter->shape == EMITTER_SPHERE) {
        /* The largest of three uniform numbers is spread as the radius in a ball is. */
        place.normal = particle_direction(key, DRAW_DIRECTION, UP, -1);
        place.position = dvec3_scale(place.normal, emitter->hollow ? 0.5 : dvec3_extent(unit) / 2);
    } else if (emitter->normal_speed != 0) {
        place.normal = particle_direction(key, DRAW_DIRECTION, UP, -1);
    }
    place.position.x *= emitter->size.x;
    place.position.y *= emitter->size.y;
    place.position.z *= emitter->size.z;
    return place;
}

static float continued(float at_start, float in_middle, double share)
{
    return lerp_float(at_start, in_middle, (float)(2 * share));
}

/* Runs on from the step's start through its middle, so that a key that steps at its end is not felt early. */
static Emitter emitter_at(const SimulationStep *step, size_t index, double share)
{
    Emitter emitter = step->step_motion.poses[0]->parts.emitters.items[index];
    const Emitter *middle = &step->middle->parts.emitters.items[index];
    emitter.size = vec3_lerp(emitter.size, middle->size, (float)(2 * share));
    emitter.velocity = vec3_lerp(emitter.velocity, middle->velocity, (float)(2 * share));
    emitter.normal_speed = continued(emitter.normal_speed, middle->normal_speed, share);
    emitter.spread = clamp_float(continued(emitter.spread, middle->spread, share), 0, 180);
    emitter.inherit_velocity = continued(emitter.inherit_velocity, middle->inherit_velocity, share);
    emitter.radius = max_float(continued(emitter.radius, middle->radius, share), 0);
    return emitter;
}

/* The node's axes without their scale. */
static Affine axes_of(const MotionSegment *stretch, int32_t node)
{
    const Affine *from = &stretch->from->world_from_node[node];
    const Affine *to = &stretch->to->world_from_node[node];
    float share = (float)stretch->share;
    return (Affine){vec3_normalize(vec3_lerp(from->x, to->x, share)),
                    vec3_normalize(vec3_lerp(from->y, to->y, share)),
                    vec3_normalize(vec3_lerp(from->z, to->z, share)), vec3(0, 0, 0)};
}

static Affine axes_on_normal(DVec3 normal)
{
    return affine_from_trs(
        (Trs){.rotation = quat_between(dvec3_round(UP), dvec3_round(normal)), .scale = {1, 1, 1}});
}

DVec3 birth_aim(const SimulationStep *step, size_t emitter)
{
    const Emitter *values = &step->middle->parts.emitters.items[emitter];
    return dvec3_transform_vector(&step->middle->world_from_node[values->node], dvec3_from(values->velocity));
}

static Birthplace place_in_world(const Emitter *emitter, uint64_t key, const MotionSegment *stretch,
                                 const Affine *axes, const ParticleEvent *parent)
{
    Birthplace own = place_in_shape(emitter, key);
    Birthplace place = {.normal = dvec3_transform_vector(axes, own.normal)};
    if (parent) {
        place.position = dvec3_add(parent->position, dvec3_transform_vector(axes, own.position));
        place.velocity = parent->velocity;
    } else {
        stretch_follow(stretch,
                       dvec3_transform_point(&stretch->from->world_from_node[emitter->node], own.position),
                       dvec3_transform_point(&stretch->to->world_from_node[emitter->node], own.position),
                       &place.position, &place.velocity);
    }
    return place;
}

static float varied(uint64_t key, ParticleRandom draw, float variation)
{
    return particle_factor(key, draw, clamp_float(variation, 0, 1));
}

Particle birth_give(const BirthContext *birth_context, uint64_t id, double frame, const ParticleEvent *parent)
{
    uint64_t key = random_key(birth_context->key, id);
    double share = step_share(birth_context->step, frame);
    Emitter emitter = emitter_at(birth_context->step, birth_context->emitter, share);
    Particle particle = {.id = id,
                         .birth = frame,
                         .lifetime = max_float(emitter.lifetime, 0) *
                                     varied(key, DRAW_LIFETIME, emitter.variation.lifetime),
                         .radius = emitter.radius * varied(key, DRAW_RADIUS, emitter.variation.radius),
                         .heading = {0, INT16_MAX, 0},
                         .is_new = true};

    MotionSegment stretch = step_motion_stretch(&birth_context->step->step_motion, emitter.node, share);
    bool is_splash = parent && parent->trigger == SPAWN_ON_IMPACT;
    Affine axes = is_splash ? axes_on_normal(parent->normal) : axes_of(&stretch, emitter.node);
    Birthplace place =
        birth_context->triangle_count > 0
            ? place_on_mesh(birth_context, key, share, particle_radius(&emitter, &particle, frame))
            : place_in_world(&emitter, key, &stretch, &axes, parent);

    DVec3 velocity = dvec3_transform_vector(&axes, dvec3_from(emitter.velocity));
    velocity = dvec3_add_scaled(velocity, place.normal, emitter.normal_speed);
    double speed = dvec3_length(velocity);
    if (emitter.spread > 0 && speed > 0) {
        double least_cosine = portable_cos(emitter.spread * (PI / 180));
        velocity =
            dvec3_scale(particle_direction(key, DRAW_SPREAD, dvec3_normalize(velocity), least_cosine), speed);
    }
    velocity = dvec3_scale(velocity, varied(key, DRAW_SPEED, emitter.variation.speed));
    particle.position = place.position;
    particle.velocity = dvec3_add_scaled(velocity, place.velocity, emitter.inherit_velocity);
    particle_set_heading(&particle, particle.velocity);
    return particle;
}
