/* Lasting contact: surfaces hold a particle up, and friction brakes it or holds it in place. */
#include "simulate/particles/contact.h"

#include "math/half_spaces.h"

/* The touches that the particle stays on. */
typedef struct {
    int count;
    const SurfaceContact *touches[MOST_TOUCHES];
} SupportContacts;

/* A resting particle follows a surface that drops away more gently than the load pulls. */
static void find_supports(Flight *flight, double seconds, SupportContacts *supports)
{
    DVec3 *velocity = &flight->particle->velocity;
    supports->count = 0;
    for (int i = 0; i < flight->touches.count; i++) {
        const SurfaceContact *touch = &flight->touches.items[i];
        const NearestPoint *nearest = &touch->nearest;
        double parting = -contact_approach(flight, touch);
        bool follows = flight->was_supported && (touch->moves || flight->particle->state == PARTICLE_GRIPPED);
        double held = follows ? contact_pressure(flight, touch) * seconds : 0;
        if (parting > contact_noise(flight, touch) + held) {
            continue;
        }
        *velocity = dvec3_add_scaled(*velocity, nearest->normal, -parting);
        supports->touches[supports->count++] = touch;
    }
}

/* The nearest acceleration that takes the particle into no support. */
static DVec3 accelerate_clear(const Flight *flight, const SupportContacts *supports, DVec3 acceleration)
{
    HalfSpace turning[MOST_TOUCHES];
    HalfSpace plain[MOST_TOUCHES];
    for (int i = 0; i < supports->count; i++) {
        /* On a turning surface, the gap holds only with the Coriolis and centripetal terms. */
        const NearestPoint *nearest = &supports->touches[i]->nearest;
        double coriolis =
            2 * dvec3_dot(nearest->turning, dvec3_sub(flight->particle->velocity, nearest->velocity));
        double centripetal = nearest->distance * dvec3_dot(nearest->turning, nearest->turning);
        turning[i] = (HalfSpace){nearest->normal, -coriolis - centripetal};
        plain[i] = (HalfSpace){nearest->normal, 0};
    }
    if (supports->count > 0 && !half_spaces_enter(turning, supports->count, &acceleration)) {
        (void)half_spaces_enter(plain, supports->count, &acceleration);
    }
    return acceleration;
}

/* The acceleration that keeps a particle at its place on a moving triangle, so that it does not creep. */
static DVec3 carrying(const Flight *flight, const SurfaceContact *touch, double seconds)
{
    MovingTriangle triangle = contact_triangle(flight, touch);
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
static void rub(Flight *flight, const SurfaceContact *touch, double grip, Sweep *sweep)
{
    Particle *particle = flight->particle;
    const NearestPoint *nearest = &touch->nearest;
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
    bool is_jolted = dvec3_extent(flight->jolt) > 0;
    if (particle->state == PARTICLE_GRIPPED || is_jolted || slip_speed <= contact_noise(flight, touch)) {
        particle->velocity = nearest->velocity;
        sweep->acceleration = touch->moves ? carrying(flight, touch, sweep->duration) : DVEC3_ZERO;
    } else {
        double braking = grip - dvec3_dot(sideways, slip) / slip_speed;
        sweep->duration = braking * sweep->duration > slip_speed ? slip_speed / braking : sweep->duration;
        sweep->acceleration = dvec3_add_scaled(sweep->acceleration, slip, -1 / sweep->duration);
    }
    particle->state = PARTICLE_GRIPPED;
}

/* The acceleration that the supports give. A jolt counts as a steady pressure until its span ends, which is
 * what the surface's true motion would have given. */
static DVec3 support_of(Flight *flight, const SupportContacts *supports, const Sweep *sweep)
{
    if (flight->share >= flight->pressure_end) {
        flight->pressure = DVEC3_ZERO;
        flight->pressure_end = step_motion_span_end(&flight->step->step_motion, flight->share);
    }
    flight->pressure = dvec3_add_scaled(flight->pressure, flight->jolt, 1 / sweep->duration);
    DVec3 unsupported = dvec3_sub(sweep->acceleration, flight->pressure);
    return dvec3_sub(accelerate_clear(flight, supports, unsupported), unsupported);
}

void contact_support(Flight *flight, Sweep *sweep)
{
    SupportContacts supports;
    find_supports(flight, sweep->duration, &supports);
    DVec3 support = support_of(flight, &supports, sweep);
    sweep->acceleration = accelerate_clear(flight, &supports, sweep->acceleration);
    const SurfaceContact *bearer = NULL;
    double most = 0;
    for (int i = 0; i < supports.count; i++) {
        double borne = dvec3_dot(support, supports.touches[i]->nearest.normal);
        bearer = borne > most ? supports.touches[i] : bearer;
        most = max_double(borne, most);
    }
    if (bearer) {
        rub(flight, bearer, contact_rules(flight, bearer).friction * dvec3_length(support), sweep);
        sweep->acceleration = accelerate_clear(flight, &supports, sweep->acceleration);
        flight->was_supported = true;
    } else {
        flight->particle->state = PARTICLE_FLYING;
    }
    (void)contact_keep_clear(&flight->touches, &flight->particle->velocity);
}
