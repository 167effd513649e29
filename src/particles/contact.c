/* Contact with several surfaces at once. Each surface allows a half-space of positions, of velocities and of
 * accelerations, and the particle takes the nearest that all allow, so corners and grooves need no cases. */
#include "particles/contact.h"

#include <string.h>

#include "math/half_spaces.h"

enum {
    MOST_PUSHES = 32,     /* each can nearly double the room, from the skin up to any radius */
    MOST_HALVINGS = 5,    /* of the room that a push asks for */
    MOST_REFLECTIONS = 16 /* in one corner at one instant */
};

/* In margins: a particle nearer than this is pushed out, and one farther than this touches nothing. */
#define LEAST_GAP 0.4
#define GREATEST_GAP 2.0

/* In skins: what counts as no distance at all, and, in a step, as no speed. */
#define NEGLIGIBLE 1e-3

/* No triangle is nearer than the nearest, so a push by this share of its distance crosses none. */
#define SAFE_PUSH 0.9

/* Pushes go on while each multiplies the room by this. */
#define LEAST_PROGRESS 1.005

/* How many times faster, or farther, a wedge may squeeze a sphere or a point out than it closes. */
#define SPHERE_LEVERAGE 8.0
#define POINT_LEVERAGE 64.0

/* In steps: a rebound that the load would stop this soon is not worth taking. A particle that was at rest
 * puts up with more, because a moving surface changes its velocity in jolts. */
#define SETTLING_TIME 0.25
#define JOLT_TIME 2.0

static void gather(Flight *flight)
{
    sweep_touches(&flight->step->obstacles, flight->particle->position,
                  flight->radius + GREATEST_GAP * flight->margin, NEGLIGIBLE * flight->skin, flight->share,
                  &flight->touches);
}

/* The shortest push that gives the centre `room` to every touch, if it is short enough. */
static bool find_push(const Flight *flight, double room, DVec3 *push)
{
    const Touches *touches = &flight->touches;
    HalfSpace spaces[MOST_TOUCHES];
    for (int i = 0; i < touches->count; i++) {
        spaces[i] = (HalfSpace){touches->items[i].nearest.normal, room - touches->items[i].nearest.distance};
    }
    *push = DVEC3_ZERO;
    double longest = max_double(SPHERE_LEVERAGE * spaces[0].offset, POINT_LEVERAGE * flight->margin);
    return half_spaces_enter(spaces, touches->count, push) && dvec3_length(*push) <= longest;
}

/* Moves the particle towards the room that it wants, or as much of it as there is. False if it cannot move.
 */
static bool push_out(Flight *flight)
{
    const Nearest *nearest = &flight->touches.items[0].nearest;
    DVec3 *position = &flight->particle->position;
    if (nearest->distance == 0 ||
        (nearest->distance < NEGLIGIBLE * flight->skin && flight->particle->is_new)) {
        /* Born on the surface itself: it leaves on the side that it was sent to. */
        double side = dvec3_dot(flight->journey->aim, nearest->normal) < 0 ? -1 : 1;
        *position = dvec3_add_scaled(*position, nearest->normal, side * flight->skin / 2);
        return true;
    }
    double room = flight->radius + flight->margin;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        DVec3 push;
        if (find_push(flight, room, &push)) {
            double share = min_double(SAFE_PUSH * nearest->distance / dvec3_length(push), 1);
            *position = dvec3_add_scaled(*position, push, share);
            return true;
        }
        room = (room + nearest->distance) / 2;
    }
    return false;
}

static double room_of(const Flight *flight)
{
    return flight->touches.count > 0 ? flight->touches.items[0].nearest.distance : INFINITY;
}

/* The room never shrinks, so a particle in a gap that is too narrow settles in its middle. */
void contact_find(Flight *flight)
{
    gather(flight);
    for (int pushes = 0;
         pushes < MOST_PUSHES && room_of(flight) < flight->radius + LEAST_GAP * flight->margin; pushes++) {
        DVec3 position = flight->particle->position;
        Touches touches = flight->touches;
        double room = room_of(flight);
        if (!push_out(flight)) {
            return;
        }
        gather(flight);
        if (room_of(flight) <= room) {
            flight->particle->position = position;
            flight->touches = touches;
        }
        if (room_of(flight) < room * LEAST_PROGRESS) {
            return;
        }
    }
}

static MovingTriangle triangle_of(const Flight *flight, const Touch *touch)
{
    const Step *step = flight->step;
    int32_t surface = step->obstacles.list.items[touch->obstacle].surface;
    return passage_triangle(&step->passage, surface, touch->triangle, flight->share);
}

Anchor contact_anchor(const Flight *flight, const Touch *touch)
{
    MovingTriangle triangle = triangle_of(flight, touch);
    return (Anchor){triangle_place_of(&triangle, flight->particle->position), touch->obstacle,
                    touch->triangle};
}

/* The emitter's values combined with those of what it touches. */
static Collider rules_of(const Flight *flight, const Touch *touch)
{
    const Emitter *emitter = flight->journey->emitter;
    Collider own =
        obstacle_collider(&flight->step->obstacles.list.items[touch->obstacle], &flight->step->passage);
    return (Collider){.restitution = clamp_float(emitter->restitution * own.restitution, 0, 1),
                      .friction = max_float(emitter->friction + own.friction, 0),
                      .on_hit = own.on_hit > emitter->on_hit ? own.on_hit : emitter->on_hit};
}

static double approach_to(const Flight *flight, const Touch *touch)
{
    return dvec3_dot(touch->nearest.normal, dvec3_sub(touch->nearest.velocity, flight->particle->velocity));
}

/* The acceleration with which the load, and the turning of a drum, press the particle onto the touch. */
static double pressure_on(const Flight *flight, const Touch *touch)
{
    DVec3 pull = dvec3_add_scaled(flight->load.push, touch->nearest.velocity, -flight->load.drag);
    double centripetal = -dvec3_dot(touch->nearest.turning, touch->nearest.velocity);
    return max_double(max_double(centripetal, 0) - dvec3_dot(touch->nearest.normal, pull), 0);
}

/* The speed that means nothing. A moving surface's velocity carries the rounding of its poses. */
static double noise_of(const Flight *flight, const Touch *touch)
{
    return (touch->moves ? 2 : NEGLIGIBLE) * flight->skin / flight->step->passage.seconds;
}

/* Makes `velocity` the nearest one that goes into no touch. */
static bool keep_clear(const Touches *touches, DVec3 *velocity)
{
    HalfSpace spaces[MOST_TOUCHES];
    for (int i = 0; i < touches->count; i++) {
        const Nearest *nearest = &touches->items[i].nearest;
        spaces[i] = (HalfSpace){nearest->normal, dvec3_dot(nearest->normal, nearest->velocity)};
    }
    return half_spaces_enter(spaces, touches->count, velocity);
}

static bool is_crushed(const Flight *flight)
{
    const Touches *touches = &flight->touches;
    DVec3 carried = touches->items[0].nearest.velocity;
    double closing = 0;
    for (int i = 1; i < touches->count; i++) {
        closing = max_double(closing, dvec3_length(dvec3_sub(touches->items[i].nearest.velocity, carried)));
    }
    DVec3 escape = carried;
    double leverage = flight->radius > 0 ? SPHERE_LEVERAGE : POINT_LEVERAGE;
    return closing > 0 &&
           (!keep_clear(touches, &escape) || dvec3_length(dvec3_sub(escape, carried)) > leverage * closing);
}

static void report_impact(Flight *flight, const Touch *touch, double speed)
{
    Particle *particle = flight->particle;
    double frame = flight->step->start + flight->share / flight->step->per_frame;
    journey_report(flight->journey, particle,
                   &(Incident){.trigger = SPAWN_ON_IMPACT,
                               .frame = min_double(frame, flight->step->end),
                               .normal = touch->nearest.normal,
                               .speed = speed});
    particle->impacts = (uint8_t)(particle->impacts + (particle->impacts < EMITTER_MOST_SPAWN_IMPACTS));
}

bool contact_end(Flight *flight)
{
    Particle *particle = flight->particle;
    for (int i = 0; i < flight->touches.count; i++) {
        const Touch *touch = &flight->touches.items[i];
        HitResponse response = rules_of(flight, touch).on_hit;
        double approach = approach_to(flight, touch);
        double least = pressure_on(flight, touch) > 0 ? -noise_of(flight, touch) : 0;
        if (response == HIT_BOUNCE || approach <= least) {
            continue;
        }
        particle_set_heading(particle, particle->velocity);
        particle->velocity = dvec3_add_scaled(particle->velocity, touch->nearest.normal, approach);
        report_impact(flight, touch, approach);
        particle->state = response == HIT_DIE ? PARTICLE_DEAD : PARTICLE_STUCK;
        if (response == HIT_STICK) {
            particle->anchor = contact_anchor(flight, touch);
        }
        return true;
    }
    return false;
}

/* Reflects in the surface's own frame, so that a moving collider gives energy. True if the particle rebounds.
 */
static bool reflect(Flight *flight, const Touch *touch, double approach)
{
    Collider rules = rules_of(flight, touch);
    double sinking = pressure_on(flight, touch) * flight->step->passage.seconds;
    double noise = noise_of(flight, touch);
    bool is_coarse = flight->was_supported || flight->journey->emitter->integrator == INTEGRATOR_EULER;
    bool is_slight = approach < JOLT_TIME * sinking + noise;
    bool is_jolt = is_coarse && is_slight;
    bool rebounds =
        flight->may_bounce && !is_jolt && rules.restitution * approach > SETTLING_TIME * sinking + noise;
    double impulse = approach * (rebounds ? 1.0 + rules.restitution : 1);

    DVec3 *velocity = &flight->particle->velocity;
    DVec3 slip = dvec3_reject(dvec3_sub(*velocity, touch->nearest.velocity), touch->nearest.normal);
    double slip_speed = dvec3_length(slip);
    bool is_pressure = touch->moves && is_slight && !rebounds;
    double braking = is_pressure ? 0 : rules.friction * impulse;
    flight->jolts[touch - flight->touches.items] += is_pressure ? impulse : 0;
    *velocity = dvec3_add_scaled(*velocity, touch->nearest.normal, impulse);
    *velocity = dvec3_add_scaled(*velocity, slip, braking < slip_speed ? -braking / slip_speed : -1);
    if (!is_jolt || !flight->was_supported) {
        report_impact(flight, touch, approach);
    }
    return rebounds;
}

ContactOutcome contact_strike(Flight *flight)
{
    const Touches *touches = &flight->touches;
    memset(flight->jolts, 0, sizeof flight->jolts);
    if (touches->count == 0) {
        return CONTACT_GENTLE;
    }
    if (is_crushed(flight)) {
        return CONTACT_CRUSHED;
    }
    bool bounced = false;
    for (int reflections = 0; reflections < MOST_REFLECTIONS; reflections++) {
        const Touch *hardest = NULL;
        double fastest = NEGLIGIBLE * flight->skin / flight->step->passage.seconds;
        for (int i = 0; i < touches->count; i++) {
            double approach = approach_to(flight, &touches->items[i]);
            hardest = approach > fastest ? &touches->items[i] : hardest;
            fastest = max_double(approach, fastest);
        }
        if (!hardest) {
            break;
        }
        bounced = reflect(flight, hardest, fastest) || bounced;
    }
    if (!keep_clear(touches, &flight->particle->velocity)) {
        return CONTACT_CRUSHED;
    }
    return bounced ? CONTACT_BOUNCED : CONTACT_GENTLE;
}

/* The touches that the particle stays on, and the accelerations that each allows. */
typedef struct {
    int count;
    const Touch *touches[MOST_TOUCHES];
    HalfSpace spaces[MOST_TOUCHES];
} Supports;

/* A resting particle follows a surface that drops away more gently than the load pulls. */
static void find_supports(Flight *flight, double seconds, Supports *supports)
{
    DVec3 *velocity = &flight->particle->velocity;
    supports->count = 0;
    for (int i = 0; i < flight->touches.count; i++) {
        const Touch *touch = &flight->touches.items[i];
        const Nearest *nearest = &touch->nearest;
        double parting = -approach_to(flight, touch);
        double held = flight->was_supported ? pressure_on(flight, touch) * seconds : 0;
        if (parting > noise_of(flight, touch) +
                          (touch->moves || flight->particle->state == PARTICLE_GRIPPED ? held : 0)) {
            continue;
        }
        *velocity = dvec3_add_scaled(*velocity, nearest->normal, -parting);
        /* On a turning surface, the gap holds only with the Coriolis and centripetal terms. */
        double needed = -2 * dvec3_dot(nearest->turning, dvec3_sub(*velocity, nearest->velocity)) -
                        nearest->distance * dvec3_dot(nearest->turning, nearest->turning);
        supports->touches[supports->count] = touch;
        supports->spaces[supports->count++] = (HalfSpace){nearest->normal, needed};
    }
}

static void accelerate_clear(Supports *supports, DVec3 *acceleration)
{
    if (!half_spaces_enter(supports->spaces, supports->count, acceleration)) {
        for (int i = 0; i < supports->count; i++) {
            supports->spaces[i].offset = 0;
        }
        (void)half_spaces_enter(supports->spaces, supports->count, acceleration);
    }
}

/* The acceleration that keeps a particle at its place on a moving triangle, so that it does not creep. */
static DVec3 carrying(const Flight *flight, const Touch *touch, double seconds)
{
    MovingTriangle triangle = triangle_of(flight, touch);
    DVec3 place = triangle_place_of(&triangle, flight->particle->position);
    DVec3 position;
    DVec3 velocities[2];
    triangle_follow_place(&triangle, place, &position, &velocities[0]);
    for (int i = 0; i < 3; i++) {
        triangle.corners[i] = dvec3_add_scaled(triangle.corners[i], triangle.velocities[i], seconds);
    }
    triangle_follow_place(&triangle, place, &position, &velocities[1]);
    return dvec3_scale(dvec3_sub(velocities[1], velocities[0]), 1 / seconds);
}

/* Coulomb friction against one touch, which can give an acceleration of at most `grip`. */
static void rub(Flight *flight, const Touch *touch, double grip, Sweep *sweep)
{
    Particle *particle = flight->particle;
    const Nearest *nearest = &touch->nearest;
    DVec3 slip = dvec3_reject(dvec3_sub(particle->velocity, nearest->velocity), nearest->normal);
    DVec3 sideways = dvec3_reject(sweep->acceleration, nearest->normal);
    DVec3 later = dvec3_add_scaled(slip, sideways, sweep->duration);
    double slip_speed = dvec3_length(slip);
    double later_speed = dvec3_length(later);
    if (later_speed > grip * sweep->duration) {
        sweep->acceleration = dvec3_add_scaled(sweep->acceleration, later, -grip / later_speed);
        particle->state = PARTICLE_SLIDING;
        return;
    }
    sweep->acceleration = dvec3_sub(sweep->acceleration, sideways);
    if (particle->state == PARTICLE_GRIPPED || slip_speed <= noise_of(flight, touch)) {
        particle->velocity = nearest->velocity;
        sweep->acceleration = touch->moves ? carrying(flight, touch, sweep->duration) : DVEC3_ZERO;
    } else {
        double braking = grip - dvec3_dot(sideways, slip) / slip_speed;
        sweep->duration = braking * sweep->duration > slip_speed ? slip_speed / braking : sweep->duration;
        sweep->acceleration = dvec3_add_scaled(sweep->acceleration, slip, -1 / sweep->duration);
    }
    particle->state = PARTICLE_GRIPPED;
}

void contact_support(Flight *flight, Sweep *sweep)
{
    Supports supports;
    find_supports(flight, sweep->duration, &supports);
    for (int i = 0; i < supports.count; i++) {
        double pressure = flight->jolts[supports.touches[i] - flight->touches.items] / sweep->duration;
        sweep->acceleration = dvec3_add_scaled(sweep->acceleration, supports.spaces[i].normal, -pressure);
    }
    DVec3 unsupported = sweep->acceleration;
    accelerate_clear(&supports, &sweep->acceleration);
    DVec3 support = dvec3_sub(sweep->acceleration, unsupported);
    const Touch *bearer = NULL;
    double most = 0;
    for (int i = 0; i < supports.count; i++) {
        double borne = dvec3_dot(support, supports.spaces[i].normal);
        bearer = borne > most ? supports.touches[i] : bearer;
        most = max_double(borne, most);
    }
    if (bearer) {
        rub(flight, bearer, rules_of(flight, bearer).friction * dvec3_length(support), sweep);
        accelerate_clear(&supports, &sweep->acceleration);
        flight->was_supported = true;
    } else {
        flight->particle->state = PARTICLE_FLYING;
    }
    (void)keep_clear(&flight->touches, &flight->particle->velocity);
}
