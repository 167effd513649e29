/* What a particle needs to know about one surface that it touches. */
#include "simulate/particles/contact.h"

#include "math/half_spaces.h"

MovingTriangle contact_triangle(const Flight *flight, const SurfaceContact *touch)
{
    const SimulationStep *step = flight->step;
    int32_t surface = step->obstacles.list.items[touch->obstacle].surface;
    return step_motion_triangle(&step->step_motion, surface, touch->triangle, flight->share);
}

ParticleAnchor contact_anchor(const Flight *flight, const SurfaceContact *touch)
{
    MovingTriangle triangle = contact_triangle(flight, touch);
    return (ParticleAnchor){triangle_place_of(&triangle, flight->particle->position), touch->obstacle,
                            touch->triangle};
}

Collider contact_rules(const Flight *flight, const SurfaceContact *touch)
{
    const Emitter *emitter = flight->step_context->emitter;
    Collider own =
        obstacle_collider(&flight->step->obstacles.list.items[touch->obstacle], &flight->step->step_motion);
    return (Collider){.restitution = clamp_float(emitter->restitution * own.restitution, 0, 1),
                      .friction = max_float(emitter->friction + own.friction, 0),
                      .on_hit = own.on_hit > emitter->on_hit ? own.on_hit : emitter->on_hit};
}

double contact_approach(const Flight *flight, const SurfaceContact *touch)
{
    return dvec3_dot(touch->nearest.normal, dvec3_sub(touch->nearest.velocity, flight->particle->velocity));
}

double contact_pressure(const Flight *flight, const SurfaceContact *touch)
{
    DVec3 pull = dvec3_add_scaled(flight->load.push, touch->nearest.velocity, -flight->load.drag);
    double centripetal = -dvec3_dot(touch->nearest.turning, touch->nearest.velocity);
    return max_double(max_double(centripetal, 0) - dvec3_dot(touch->nearest.normal, pull), 0);
}

double contact_noise(const Flight *flight, const SurfaceContact *touch)
{
    return (touch->moves ? 2 : NEGLIGIBLE) * flight->skin / flight->step->step_motion.seconds;
}

bool contact_keep_clear(const SurfaceContacts *touches, DVec3 *velocity)
{
    HalfSpace spaces[MOST_TOUCHES];
    for (int i = 0; i < touches->count; i++) {
        const NearestPoint *nearest = &touches->items[i].nearest;
        spaces[i] = (HalfSpace){nearest->normal, dvec3_dot(nearest->normal, nearest->velocity)};
    }
    return half_spaces_enter(spaces, touches->count, velocity);
}
