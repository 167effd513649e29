/* A flight is a chain of parabolas. Each ends at a touch, at the end of a span of the scene's motion, or at
 * the end of the step, and the particle's centre never crosses a triangle on one. */
#include "particles/flight.h"

#include "particles/contact.h"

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
} Effort;

void journey_report(const Journey *journey, const Particle *particle, const Incident *incident)
{
    bool is_death = incident->trigger == SPAWN_ON_DEATH;
    if (!journey->incidents ||
        !(is_death ? journey->spawns_on_death : particle->impacts < journey->spawning_impacts)) {
        return;
    }
    Incident whole = *incident;
    whole.ordinal = is_death ? 0 : particle->impacts;
    whole.id = particle->id;
    whole.position = particle->position;
    whole.velocity = particle->velocity;
    if (!ARRAY_PUSH(&journey->incidents->list, whole)) {
        journey->incidents->failed = true;
    }
}

static void follow_anchor(const Step *step, Anchor anchor, double share, Particle *particle)
{
    int32_t surface = step->obstacles.list.items[anchor.obstacle].surface;
    MovingTriangle triangle = passage_triangle(&step->passage, surface, anchor.triangle, share);
    triangle_follow_place(&triangle, anchor.place, &particle->position, &particle->velocity);
}

void flight_release(const Step *step, Particle *particle, double frame)
{
    if (particle->state == PARTICLE_STUCK) {
        follow_anchor(step, particle->anchor, step_share(step, frame), particle);
        particle->state = PARTICLE_FLYING;
    }
}

/* The touch that a trapped particle goes along with: a still one for choice, to keep it on the floor. */
static const Touch *carrier_of(const Touches *touches)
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
    flight->load = (Load){DVEC3_ZERO, 0};
    flight->radius = 0;
    flight->margin = flight->skin;
    flight->is_wedged = true;
    flight->may_bounce = false;
    contact_find(flight);
}

static void widen_margin(Flight *flight, Effort *effort)
{
    if (++effort->gentle_touches > TOUCHES_AT_SKIN && flight->margin < MOST_MARGIN_IN_SKINS * flight->skin) {
        flight->margin *= 2;
    }
}

/* Deals with what the particle touches now. False if its flight through this step is over. */
static bool meet_surfaces(Flight *flight, Effort *effort, bool was_stopped, double until)
{
    flight->may_bounce =
        effort->bounces < MOST_BOUNCES && effort->rattles < MOST_RATTLES && !flight->is_wedged;
    contact_find(flight);
    if (contact_end(flight)) {
        return false;
    }
    ContactOutcome outcome = has_no_room(flight) ? CONTACT_CRUSHED : contact_strike(flight);
    if (outcome == CONTACT_CRUSHED && flight->radius > 0) {
        wedge(flight);
        outcome = contact_strike(flight);
    }
    if (outcome == CONTACT_CRUSHED || effort->stalls >= MOST_STALLS ||
        effort->gentle_touches >= MOST_GENTLE_TOUCHES) {
        ride(flight, until);
        return false;
    }
    if (outcome == CONTACT_BOUNCED) {
        effort->bounces++;
    } else if (was_stopped) {
        widen_margin(flight, effort);
    }
    return true;
}

/* One parabola, and the share of the step at which it would end. */
typedef struct {
    Sweep sweep;
    double end;
    bool is_near_motion;
} Leg;

/* Far from all that moves, a leg need not end with the span. */
static void plan_leg(Flight *flight, Leg *leg)
{
    const Step *step = flight->step;
    Particle *particle = flight->particle;
    Sweep *sweep = &leg->sweep;
    sweep->duration = (1 - flight->share) * step->passage.seconds;
    sweep->acceleration = load_acceleration(&flight->load, particle->velocity, sweep->duration);
    leg->end = 1;
    leg->is_near_motion = flight->journey->collides && step->obstacles.moving.members.count > 0;
    if (leg->is_near_motion && step->passage.spans > 1) {
        double speed = dvec3_length(particle->velocity) + dvec3_length(sweep->acceleration) * sweep->duration;
        double reach = speed * sweep->duration + flight->radius + 2 * flight->margin;
        leg->is_near_motion = sweep_is_near_motion(&step->obstacles, particle->position, reach);
        if (leg->is_near_motion) {
            leg->end = passage_span_end(&step->passage, flight->share);
            sweep->duration = (leg->end - flight->share) * step->passage.seconds;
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
        leg->end =
            sweep->duration < planned ? flight->share + sweep->duration / step->passage.seconds : leg->end;
    } else {
        particle->state = PARTICLE_FLYING;
    }
    if (particle->state == PARTICLE_FLYING && flight->journey->emitter->integrator == INTEGRATOR_EULER) {
        sweep->acceleration = DVEC3_ZERO;
    }
    sweep->tolerance = slack / 2;
    sweep->position = particle->position;
    sweep->velocity = particle->velocity;
}

static double first_touch(const Flight *flight, const Leg *leg)
{
    const Obstacles *obstacles = &flight->step->obstacles;
    const Sweep *sweep = &leg->sweep;
    bool stays =
        flight->touches.count > 0 && dvec3_extent(sweep->velocity) == 0 &&
        dvec3_extent(sweep->acceleration) * sweep->duration * sweep->duration < sweep->tolerance * SKIN_SHARE;
    double first = INFINITY;
    if (flight->journey->collides && !stays) {
        first = sweep_first_touch(obstacles, &obstacles->still, sweep, flight->share);
    }
    if (leg->is_near_motion) {
        first = min_double(sweep_first_touch(obstacles, &obstacles->moving, sweep, flight->share), first);
    }
    return first;
}

/* Moves along the leg, but not beyond `until`. True if a surface stopped it. */
static bool take_leg(Flight *flight, Leg *leg, double until, Effort *effort)
{
    Particle *particle = flight->particle;
    Sweep *sweep = &leg->sweep;
    double step_seconds = flight->step->passage.seconds;
    if (until < leg->end) {
        leg->end = until;
        sweep->duration = (until - flight->share) * step_seconds;
    }
    double touch = first_touch(flight, leg);
    bool is_stopped = touch < sweep->duration;
    double seconds = is_stopped ? touch : sweep->duration;
    DVec3 mean_velocity = dvec3_add_scaled(sweep->velocity, sweep->acceleration, seconds / 2);
    particle->position = dvec3_add_scaled(sweep->position, mean_velocity, seconds);
    particle->velocity = dvec3_add_scaled(sweep->velocity, sweep->acceleration, seconds);
    particle->air_time += particle->state == PARTICLE_FLYING ? (float)seconds : 0;
    flight->share = is_stopped ? min_double(flight->share + seconds / step_seconds, leg->end) : leg->end;
    if (is_stopped) {
        DVec3 carried = flight->touches.count > 0 ? flight->touches.items[0].nearest.velocity : DVEC3_ZERO;
        double way = dvec3_length(dvec3_sub(mean_velocity, carried)) * seconds;
        double stall = STALL_IN_MARGINS * flight->margin;
        effort->stalls = way < stall ? effort->stalls + 1 : 0;
        effort->rattles = way < stall + RATTLE_IN_RADII * flight->radius ? effort->rattles + 1 : 0;
    }
    return is_stopped;
}

static void fly(Flight *flight, double until)
{
    Particle *particle = flight->particle;
    Effort effort = {0};
    bool was_stopped = false;
    while (flight->share < until) {
        flight->touches.count = 0;
        bool touches = flight->journey->collides && (was_stopped || particle->state != PARTICLE_FLYING);
        if (touches && !meet_surfaces(flight, &effort, was_stopped, until)) {
            return;
        }
        Leg leg;
        plan_leg(flight, &leg);
        was_stopped = take_leg(flight, &leg, until, &effort);
    }
}

/* Leapfrog takes the load half-way along, and holds it for the step. Forward Euler takes it at the start,
 * flies straight, and adds it to the velocity at the end. Returns the share of the step at which the flight
 * ended. */
static double integrate(const Journey *journey, Particle *particle, double from, double until)
{
    const Step *step = journey->step;
    const Emitter *emitter = journey->emitter;
    bool is_euler = emitter->integrator == INTEGRATOR_EULER;
    double seconds = (1 - from) * step->passage.seconds;
    DVec3 halfway = dvec3_add_scaled(particle->position, particle->velocity, seconds / 2);

    Flight flight; /* not zeroed: its touches are large */
    flight.journey = journey;
    flight.step = step;
    flight.particle = particle;
    flight.load = is_euler ? fields_load(&step->fields_at_start, emitter, particle->position)
                           : fields_load(&step->fields_in_middle, emitter, halfway);
    flight.share = from;
    flight.radius = max_float(particle_radius(emitter, particle, step->end), 0);
    flight.skin = SKIN_SHARE * (dvec3_extent(particle->position) + flight.radius) +
                  TRAVEL_SKIN_SHARE * dvec3_extent(halfway) + LEAST_SKIN;
    flight.margin = flight.skin;
    flight.was_supported = particle->state != PARTICLE_FLYING;
    flight.is_wedged = false;
    flight.pressure_end = 0;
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
static bool stays_put(const Journey *journey, const Particle *particle)
{
    if (particle->state != PARTICLE_WEDGED) {
        return particle->state == PARTICLE_STUCK;
    }
    return !journey->step->solids_may_change && journey->emitter->over_life.size.count == 0 &&
           dvec3_extent(particle->velocity) == 0 &&
           !sweep_is_near_motion(&journey->step->obstacles, particle->position,
                                 RETRY_IN_RADII * particle->radius);
}

void flight_take(const Journey *journey, Particle *particle)
{
    const Step *step = journey->step;
    if (particle->state == PARTICLE_DEAD) {
        return;
    }
    if (particle->state == PARTICLE_STUCK &&
        !obstacle_is_solid(&step->obstacles.list.items[particle->anchor.obstacle], &step->passage)) {
        flight_release(step, particle, step->start);
    }
    double death = particle_death(particle);
    double from = step_share(step, particle->birth);
    double until = step_share(step, min_double(journey->until, death));
    if (!stays_put(journey, particle) && from < until) {
        double reached = integrate(journey, particle, from, until);
        death = particle->state == PARTICLE_DEAD
                    ? min_double(step->start + reached / step->per_frame, journey->until)
                    : death;
    }
    if (death <= journey->until) {
        flight_release(step, particle, death);
        particle->state = PARTICLE_DEAD;
        journey_report(journey, particle, &(Incident){.trigger = SPAWN_ON_DEATH, .frame = death});
    } else if (particle->state != PARTICLE_STUCK &&
               !(dvec3_length(particle->position) + dvec3_length(particle->velocity) < FARTHEST)) {
        *particle = (Particle){.id = particle->id, .birth = particle->birth, .state = PARTICLE_DEAD};
    }
}
