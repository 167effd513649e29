/* Gives birth at the exact time: from where the emitter is then, and with the values that it has then. */
#include "simulate/particles/birth.h"

#include "math/elementary.h"

#define UP ((DVec3){0, 1, 0})

/* A birth on a mesh is this share of its coordinates farther out than its radius, to be clear of rounding. */
#define LIFT_SHARE 0x1p-21

#define LAYER_JITTER 0.1 /* of a liquid's spacing, so that its layers do not stay stacked */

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

/* Roberts's additive sequences, which are as even as a lattice however many points are taken. */
static DVec3 even_fractions(uint64_t key, uint64_t id, bool is_flat)
{
    static const uint64_t STEPS[2][3] = {{0xd1b54a32d192ed03, 0xabc98388fb8fac03, 0x8cb92ba72f3d8dd7},
                                         {0xc13fa9a902a6328f, 0x91e10da5c79e7b1d, 0}};
    const uint64_t *steps = STEPS[is_flat];
    uint64_t index = id + (key >> 32);
    return (DVec3){(double)(index * steps[0] >> 11) * 0x1p-53, (double)(index * steps[1] >> 11) * 0x1p-53,
                   (double)(index * steps[2] >> 11) * 0x1p-53};
}

/* Layers from the bottom up, at the density of rest unless the box is too small for that. In shares of its
 * sides. */
static DVec3 place_in_layers(const BirthContext *birth_context, const Emitter *emitter, uint64_t id)
{
    const Affine *world = &birth_context->step->middle->world_from_node[emitter->node];
    Vec3 scales = {vec3_length(world->x), vec3_length(world->y), vec3_length(world->z)};
    DVec3 sides =
        dvec3_scale(dvec3_from(vec3_mul(emitter->size, scales)), 0.5 / max_double(emitter->radius, 1e-9));
    double columns = min_double(max_double(round(sides.x), 1), EMITTER_MOST_PARTICLES);
    double rows = min_double(max_double(round(sides.z), 1), EMITTER_MOST_PARTICLES);
    double layers = ceil((double)birth_context->count / (columns * rows));
    double thickness = min_double(columns * rows / max_double(sides.x * sides.y * sides.z, 1), 1 / layers);
    double index = (double)(id - birth_context->first_id);
    double layer = floor(index / (columns * rows));
    /* The last layer is spread over the whole box. */
    double in_layer = min_double((double)birth_context->count - layer * columns * rows, columns * rows);
    index = floor((index - layer * columns * rows) * columns * rows / in_layer);
    DVec3 jitter = dvec3_scale(
        dvec3_sub(even_fractions(birth_context->key, id, false), (DVec3){0.5, 0.5, 0.5}), LAYER_JITTER);
    return (DVec3){(fmod(index, columns) + 0.5 + jitter.x) / columns - 0.5,
                   (layer + 0.5 + jitter.y) * thickness - 0.5,
                   (floor(index / columns) + 0.5 + jitter.z) / rows - 0.5};
}

/* As place_in_shape(), but evenly: clumps would burst. A point is a ball with room for what is born together.
 */
static Birthplace place_liquid(const BirthContext *birth_context, const Emitter *emitter, uint64_t id)
{
    bool is_flat = emitter->shape == EMITTER_DISC || (emitter->shape == EMITTER_SPHERE && emitter->hollow);
    DVec3 unit = even_fractions(birth_context->key, id, is_flat);
    DVec3 round = {portable_cos(2 * PI * unit.y), 0, portable_sin(2 * PI * unit.y)};
    DVec3 size = dvec3_from(emitter->size);
    Birthplace place = {.normal = UP};
    if (emitter->shape == EMITTER_BOX) {
        place.position = birth_context->is_at_once ? place_in_layers(birth_context, emitter, id)
                                                   : dvec3_sub(unit, (DVec3){0.5, 0.5, 0.5});
    } else if (emitter->shape == EMITTER_DISC) {
        place.position = dvec3_scale(round, emitter->hollow ? 0.5 : sqrt(unit.x) / 2);
    } else {
        place.normal =
            dvec3_add_scaled(dvec3_scale(UP, 1 - 2 * unit.x), round, 2 * sqrt(unit.x * (1 - unit.x)));
        place.position = dvec3_scale(place.normal, is_flat ? 0.5 : portable_pow(unit.z, 1.0 / 3) / 2);
    }
    if (emitter->shape == EMITTER_POINT) {
        double width =
            2 * emitter->radius * portable_pow(6 / PI * ((double)birth_context->count - 0.99), 1.0 / 3);
        size = (DVec3){width, width, width};
    }
    place.position = (DVec3){place.position.x * size.x, place.position.y * size.y, place.position.z * size.z};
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

static Birthplace place_in_world(const Emitter *emitter, Birthplace own, const MotionSegment *stretch,
                                 const Affine *axes, const ParticleEvent *parent)
{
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
            : place_in_world(&emitter,
                             emitter.liquid.enabled ? place_liquid(birth_context, &emitter, id)
                                                    : place_in_shape(&emitter, key),
                             &stretch, &axes, parent);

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
