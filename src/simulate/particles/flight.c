/* A flight is a chain of parabolas. Each ends at a touch, at the end of a span of the scene's motion, or at
 * the end of the step, and the particle's centre never crosses a triangle on one. */
#include "simulate/particles/flight.h"

#include "simulate/particles/contact.h"

/* The work on one particle in one step is bounded by these. */
enum {
    MOST_BOUNCES = 10000,      /* after which it no longer rebounds */
    MOST_GENTLE_TOUCHES = 256, /* after which it rides along with a surface */
    MOST_RATTLES =
        8, /* touches in a row within a small share of its radius, after which it no longer rebounds */
    MOST_STALLS = 40,    /* touches in a row within a few margins, after which it rides along */
    TOUCHES_AT_SKIN = 2, /* after which each gentle touch doubles the margin */
    MOST_MARGIN_IN_SKINS = 1024,
    STALL_IN_MARGINS = 8
};

#define SKIN_SHARE 0x1p-21 /* of the coordinates, so that a position rounded to floats is still outside */
#define LEAST_SKIN 1e-8    /* metres */
#define TRAVEL_SKIN_SHARE 0x1p-36 /* of a step's way, to stay above the rounding of doubles at any speed */

#define RATTLE_IN_RADII 0.05
#define RETRY_IN_RADII 2.0   /* a wedged sphere looks for a way out when something moves this near */
#define WEDGED_IN_RADII 0.98 /* a sphere with less room than this is wedged */

/* A particle that gets farther than this, in metres or m/s, dies. */
#define FARTHEST 1e15

typedef struct {
    int bounces;
    int gentle_touches;
    int rattles;
    int stalls;
} ContactCounts;

static void follow_anchor(const SimulationStep *step, ParticleAnchor anchor, double share, Particle *particle)
{
    int32_t surface = step->obstacles.list.items[anchor.obstacle].surface;
    MovingTriangle triangle = step_motion_triangle(&step->step_motion, surface, anchor.triangle, share);
    triangle_follow_place(&triangle, anchor.place, &particle->position, &particle->velocity);
}

void flight_release(const SimulationStep *step, Particle *particle, double frame)
{
    if (particle->state == PARTICLE_STUCK) {
        follow_anchor(step, particle->anchor, step_share(step, frame), particle);
        particle->state = PARTICLE_FLYING;
    }
}

/* The touch that a trapped particle goes along with: a still one for choice, to keep it on the floor. */
static const SurfaceContact *carrier_of(const SurfaceContacts *touches)
{
    for (int i = 0; i < touches->count; i++) {
        if (!touches->items[i].moves) {
            return &touches->items[i];
        }
    }
    return &touches->items[0];
}

/* The last resort: it keeps its place on a surface, whatever else passes through it. */
static void ride(Flight *flight, double until)
{
    if (flight->touches.count > 0) {
        follow_anchor(flight->step, contact_anchor(flight, carrier_of(&flight->touches)), until,
                      flight->particle);
    }
    flight->particle->state = PARTICLE_SLIDING;
    flight->share = until;
}

static bool has_no_room(const Flight *flight)
{
    return flight->touches.count > 0 &&
           flight->touches.items[0].nearest.distance < WEDGED_IN_RADII * flight->radius - flight->margin;
}

/* For the rest of the step the sphere is held where it is, and only its centre is kept from crossing
 * anything. */
static void wedge(Flight *flight)
{
    flight->particle->velocity = carrier_of(&flight->touches)->nearest.velocity;
    flight->load = (FieldAcceleration){DVEC3_ZERO, 0};
    flight->radius = 0;
    flight->margin = flight->skin;
    flight->is_wedged = true;
    flight->may_bounce = false;
    contact_find(flight);
}

static void widen_margin(Flight *flight, ContactCounts *counts)
{
    if (++counts->gentle_touches > TOUCHES_AT_SKIN && flight->margin < MOST_MARGIN_IN_SKINS * flight->skin) {
        flight->margin *= 2;
    }
}

/* Deals with what the particle touches now. False if its flight through this step is over. */
static bool meet_surfaces(Flight *flight, ContactCounts *counts, bool was_stopped, double until)
{
    flight->may_bounce =
        counts->bounces < MOST_BOUNCES && counts->rattles < MOST_RATTLES && !flight->is_wedged;
    contact_find(flight);
    if (contact_end(flight)) {
        return false;
    }
    ContactOutcome outcome = has_no_room(flight) ? CONTACT_CRUSHED : contact_strike(flight);
    if (outcome == CONTACT_CRUSHED && flight->radius > 0) {
        wedge(flight);
        outcome = contact_strike(flight);
    }
    if (outcome == CONTACT_CRUSHED || counts->stalls >= MOST_STALLS ||
        counts->gentle_touches >= MOST_GENTLE_TOUCHES) {
        ride(flight, until);
        return false;
    }
    if (outcome == CONTACT_BOUNCED) {
        counts->bounces++;
    } else if (was_stopped) {
        widen_margin(flight, counts);
    }
    return true;
}

/* One parabola, and the share of the step at which it would end. */
typedef struct {
    Sweep sweep;
    double end;
    bool is_near_motion;
} FlightSegment;

/* Far from all that moves, a segment need not end with the span. */
static void plan_segment(Flight *flight, FlightSegment *segment)
{
    const SimulationStep *step = flight->step;
    Particle *particle = flight->particle;
    Sweep *sweep = &segment->sweep;
    sweep->duration = (1 - flight->share) * step->step_motion.seconds;
    sweep->acceleration = load_acceleration(&flight->load, particle->velocity, sweep->duration);
    segment->end = 1;
    segment->is_near_motion = flight->step_context->collides && step->obstacles.moving.members.count > 0;
    if (segment->is_near_motion && step->step_motion.spans > 1) {
        double speed = dvec3_length(particle->velocity) + dvec3_length(sweep->acceleration) * sweep->duration;
        double reach = speed * sweep->duration + flight->radius + 2 * flight->margin;
        segment->is_near_motion = sweep_is_near_motion(&step->obstacles, particle->position, reach);
        if (segment->is_near_motion) {
            segment->end = step_motion_span_end(&step->step_motion, flight->share);
            sweep->duration = (segment->end - flight->share) * step->step_motion.seconds;
            sweep->acceleration = load_acceleration(&flight->load, particle->velocity, sweep->duration);
        }
    }

    /* The sweep stops a little short of what is touched already, so that the particle can move along it. */
    double slack = flight->skin / 4;
    sweep->radius = flight->radius + flight->skin / 2;
    if (flight->touches.count > 0) {
        double planned = sweep->duration;
        double nearest = flight->touches.items[0].nearest.distance;
        slack = min_double(slack, nearest / 4);
        sweep->radius = min_double(sweep->radius, nearest - slack);
        contact_support(flight, sweep);
        segment->end = sweep->duration < planned ? flight->share + sweep->duration / step->step_motion.seconds
                                                 : segment->end;
    } else {
        particle->state = PARTICLE_FLYING;
    }
    if (particle->state == PARTICLE_FLYING && flight->step_context->emitter->integrator == INTEGRATOR_EULER) {
        sweep->acceleration = DVEC3_ZERO;
    }
    sweep->tolerance = slack / 2;
    sweep->position = particle->position;
    sweep->velocity = particle->velocity;
}

static double first_touch(Flight *flight, const FlightSegment *segment)
{
    const Obstacles *obstacles = &flight->step->obstacles;
    const Sweep *sweep = &segment->sweep;
    bool stays =
        flight->touches.count > 0 && dvec3_extent(sweep->velocity) == 0 &&
        dvec3_extent(sweep->acceleration) * sweep->duration * sweep->duration < sweep->tolerance * SKIN_SHARE;
    double first = INFINITY;
    if (flight->step_context->collides && !stays) {
        first = flight->known_touch >= 0
                    ? flight->known_touch
                    : sweep_first_touch(obstacles, &obstacles->still, sweep, flight->share);
        flight->known_touch = -1;
    }
    if (segment->is_near_motion) {
        first = min_double(sweep_first_touch(obstacles, &obstacles->moving, sweep, flight->share), first);
    }
    return first;
}

/* Moves along the segment, but not beyond `until`. True if a surface stopped it. */
static bool take_segment(Flight *flight, FlightSegment *segment, double until, ContactCounts *counts)
{
    Particle *particle = flight->particle;
    Sweep *sweep = &segment->sweep;
    double step_seconds = flight->step->step_motion.seconds;
    if (until < segment->end) {
        segment->end = until;
        sweep->duration = (until - flight->share) * step_seconds;
    }
    double touch = first_touch(flight, segment);
    bool is_stopped = touch < sweep->duration;
    double seconds = is_stopped ? touch : sweep->duration;
    DVec3 mean_velocity = dvec3_add_scaled(sweep->velocity, sweep->acceleration, seconds / 2);
    particle->position = dvec3_add_scaled(sweep->position, mean_velocity, seconds);
    particle->velocity = dvec3_add_scaled(sweep->velocity, sweep->acceleration, seconds);
    particle->air_time += particle->state == PARTICLE_FLYING ? (float)seconds : 0;
    flight->share =
        is_stopped ? min_double(flight->share + seconds / step_seconds, segment->end) : segment->end;
    if (is_stopped) {
        DVec3 carried = flight->touches.count > 0 ? flight->touches.items[0].nearest.velocity : DVEC3_ZERO;
        double way = dvec3_length(dvec3_sub(mean_velocity, carried)) * seconds;
        double stall = STALL_IN_MARGINS * flight->margin;
        counts->stalls = way < stall ? counts->stalls + 1 : 0;
        counts->rattles = way < stall + RATTLE_IN_RADII * flight->radius ? counts->rattles + 1 : 0;
    }
    return is_stopped;
}

static void fly(Flight *flight, double until)
{
    Particle *particle = flight->particle;
    ContactCounts counts = {0};
    bool was_stopped = false;
    while (flight->share < until) {
        flight->touches.count = 0;
        bool touches = flight->step_context->collides && (was_stopped || particle->state != PARTICLE_FLYING);
        if (touches && !meet_surfaces(flight, &counts, was_stopped, until)) {
            return;
        }
        FlightSegment segment;
        plan_segment(flight, &segment);
        was_stopped = take_segment(flight, &segment, until, &counts);
    }
}

static inline FieldAcceleration load_on(const StepContext *step_context, const Particle *particle,
                                        const Fields *fields, DVec3 position)
{
    const SimulationStep *step = step_context->step;
    const Emitter *emitter = step_context->emitter;
    FieldAcceleration load = fields_load(fields, emitter, position);
    if (emitter->buoyancy != 0) {
        load.push.y +=
            emitter->buoyancy * particle_temperature(emitter, particle, (step->start + step->end) / 2);
    }
    return load;
}

static inline double skin_of(const Particle *particle, double radius, DVec3 halfway)
{
    return SKIN_SHARE * (dvec3_extent(particle->position) + radius) +
           TRAVEL_SKIN_SHARE * dvec3_extent(halfway) + LEAST_SKIN;
}

/* Leapfrog takes the load half-way along, and holds it for the step. Forward Euler takes it at the start,
 * flies straight, and adds it to the velocity at the end. Returns the share of the step at which the flight
 * ended. */
static double integrate(const StepContext *step_context, Particle *particle, double from, double until,
                        double known_touch)
{
    const SimulationStep *step = step_context->step;
    const Emitter *emitter = step_context->emitter;
    bool is_euler = emitter->integrator == INTEGRATOR_EULER;
    double seconds = (1 - from) * step->step_motion.seconds;
    DVec3 halfway = dvec3_add_scaled(particle->position, particle->velocity, seconds / 2);

    Flight flight; /* not zeroed: its touches are large */
    flight.step_context = step_context;
    flight.step = step;
    flight.particle = particle;
    flight.load = is_euler ? load_on(step_context, particle, &step->fields_at_start, particle->position)
                           : load_on(step_context, particle, &step->fields_in_middle, halfway);
    flight.share = from;
    flight.radius = max_float(particle_radius(emitter, particle, step->end), 0);
    flight.skin = skin_of(particle, flight.radius, halfway);
    flight.margin = flight.skin;
    flight.was_supported = particle->state != PARTICLE_FLYING;
    flight.is_wedged = false;
    flight.pressure_end = 0;
    flight.known_touch = known_touch;
    fly(&flight, until);

    if (flight.is_wedged && particle->state < PARTICLE_WEDGED) {
        particle->state = PARTICLE_WEDGED;
    }
    if (particle->state == PARTICLE_FLYING && is_euler && until == 1) {
        DVec3 acceleration = load_acceleration(&flight.load, particle->velocity, 0);
        particle->velocity = dvec3_add_scaled(particle->velocity, acceleration, seconds);
    }
    if (particle->state == PARTICLE_FLYING && emitter->instance.object != NONE) {
        particle_set_heading(particle, particle->velocity);
    }
    return flight.share;
}

/* Looking for a way out is slow, so a wedged particle does it only when there may be a new one. */
static bool stays_put(const StepContext *step_context, const Particle *particle)
{
    if (particle->state != PARTICLE_WEDGED) {
        return particle->state == PARTICLE_STUCK;
    }
    return !step_context->step->solids_may_change && step_context->emitter->over_life.size.count == 0 &&
           dvec3_extent(particle->velocity) == 0 &&
           !sweep_is_near_motion(&step_context->step->obstacles, particle->position,
                                 RETRY_IN_RADII * particle->radius);
}

/* Whether a whole step on this parabola touches nothing, and comes near nothing that moves. */
static inline bool is_clear(const StepContext *step_context, const Particle *particle, DVec3 acceleration,
                            DVec3 halfway, DVec3 end, double *known_touch)
{
    const Obstacles *obstacles = &step_context->step->obstacles;
    const Emitter *emitter = step_context->emitter;
    double seconds = step_context->step->step_motion.seconds;
    double radius = max_float(emitter->over_life.size.count > 0
                                  ? particle_radius(emitter, particle, step_context->step->end)
                                  : particle->radius,
                              0);
    double skin = skin_of(particle, radius, halfway);
    if (obstacles->moving.members.count > 0) {
        double reach = (dvec3_length(particle->velocity) + dvec3_length(acceleration) * seconds) * seconds;
        reach += radius + 8 * skin + reach * 0x1p-18;
        if (obstacle_group_may_meet(&obstacles->moving, particle->position, (DVec3){reach, reach, reach})) {
            return false;
        }
    }
    DVec3 half = dvec3_scale(dvec3_sub(end, particle->position), 0.5);
    double beyond = radius + skin + dvec3_extent(acceleration) * seconds * seconds / 8;
    if (!obstacle_group_may_meet(
            &obstacles->still, dvec3_add(particle->position, half),
            (DVec3){fabs(half.x) + beyond, fabs(half.y) + beyond, fabs(half.z) + beyond})) {
        return true;
    }
    Sweep sweep = {
        particle->position, particle->velocity, acceleration, seconds, radius + skin / 2, skin / 8};
    *known_touch = sweep_first_touch(obstacles, &obstacles->still, &sweep, 0);
    return *known_touch >= seconds;
}

/* Most particles fly through most steps whole and touch nothing. This gives those the very bits that
 * integrate() would, with far less work. False, with the particle unchanged, for any other; a touch that it
 * found is then in `known_touch`. */
static inline bool fly_freely(const StepContext *step_context, Particle *particle, double *known_touch)
{
    const SimulationStep *step = step_context->step;
    const Emitter *emitter = step_context->emitter;
    if (particle->state != PARTICLE_FLYING || particle->birth > step->start ||
        step_context->until < step->end || particle_death(particle) <= step_context->until ||
        emitter->integrator == INTEGRATOR_EULER) {
        return false;
    }
    double seconds = step->step_motion.seconds;
    DVec3 halfway = dvec3_add_scaled(particle->position, particle->velocity, seconds / 2);
    FieldAcceleration load = load_on(step_context, particle, &step->fields_in_middle, halfway);
    DVec3 acceleration = load_acceleration(&load, particle->velocity, seconds);
    DVec3 end = dvec3_add_scaled(particle->position,
                                 dvec3_add_scaled(particle->velocity, acceleration, seconds / 2), seconds);
    DVec3 velocity = dvec3_add_scaled(particle->velocity, acceleration, seconds);
    if (!(dvec3_dot(end, end) + dvec3_dot(velocity, velocity) < FARTHEST * FARTHEST / 4) ||
        (step_context->collides &&
         !is_clear(step_context, particle, acceleration, halfway, end, known_touch))) {
        return false;
    }
    particle->position = end;
    particle->velocity = velocity;
    particle->air_time += (float)seconds;
    if (emitter->instance.object != NONE) {
        particle_set_heading(particle, velocity);
    }
    return true;
}

static __attribute__((noinline)) void take_any_flight(const StepContext *step_context, Particle *particle,
                                                      double known_touch)
{
    const SimulationStep *step = step_context->step;
    if (particle->state == PARTICLE_DEAD) {
        return;
    }
    if (particle->state == PARTICLE_STUCK &&
        !obstacle_is_solid(&step->obstacles.list.items[particle->anchor.obstacle], &step->step_motion)) {
        flight_release(step, particle, step->start);
    }
    double death = particle_death(particle);
    double from = step_share(step, particle->birth);
    double until = step_share(step, min_double(step_context->until, death));
    if (!stays_put(step_context, particle) && from < until) {
        double reached = integrate(step_context, particle, from, until, known_touch);
        death = particle->state == PARTICLE_DEAD
                    ? min_double(step->start + reached / step->per_frame, step_context->until)
                    : death;
    }
    if (death <= step_context->until) {
        flight_release(step, particle, death);
        particle->state = PARTICLE_DEAD;
        step_context_report(step_context, particle,
                            &(ParticleEvent){.trigger = SPAWN_ON_DEATH, .frame = death});
    } else if (particle->state != PARTICLE_STUCK &&
               !(dvec3_length(particle->position) + dvec3_length(particle->velocity) < FARTHEST)) {
        *particle = (Particle){.id = particle->id, .birth = particle->birth, .state = PARTICLE_DEAD};
    }
}

void flight_take(const StepContext *step_context, Particle *particle)
{
    double known_touch = -1;
    if (!fly_freely(step_context, particle, &known_touch)) {
        take_any_flight(step_context, particle, known_touch);
    }
}
