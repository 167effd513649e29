/* Finds a particle's touches, and moves it out of what it overlaps without ever crossing a triangle. */
#include "simulate/particles/contact.h"

#include "math/half_spaces.h"

enum {
    MOST_PUSHES = 32, /* each can nearly double the room, from the skin up to any radius */
    MOST_HALVINGS = 5 /* of the room that a push asks for */
};

/* In margins: a particle nearer than this is pushed out, and one farther than this touches nothing. */
#define LEAST_GAP 0.4
#define GREATEST_GAP 2.0
#define RESEATED_GAP 64.0 /* a resting particle that has drifted up to this far off is put back */

/* No triangle is nearer than the nearest, so a push by this share of its distance crosses none. */
#define SAFE_PUSH 0.9

/* Pushes go on while each multiplies the room by this. */
#define LEAST_PROGRESS 1.005

static void gather(Flight *flight, double gap)
{
    sweep_touches(&flight->step->obstacles, flight->particle->position, flight->radius + gap * flight->margin,
                  NEGLIGIBLE * flight->skin, flight->share, &flight->touches);
}

/* The shortest push that gives the centre `room` to every touch, if it is short enough. */
static bool find_push(const Flight *flight, double room, DVec3 *push)
{
    const SurfaceContacts *touches = &flight->touches;
    HalfSpace spaces[MOST_TOUCHES];
    for (int i = 0; i < touches->count; i++) {
        spaces[i] = (HalfSpace){touches->items[i].nearest.normal, room - touches->items[i].nearest.distance};
    }
    *push = DVEC3_ZERO;
    double lacking = room - touches->items[0].nearest.distance;
    double longest = max_double(SPHERE_LEVERAGE * lacking, POINT_LEVERAGE * flight->margin);
    return half_spaces_enter(spaces, touches->count, push) && dvec3_length(*push) <= longest;
}

/* Moves the particle towards the room that it wants, or as much as there is. False if it cannot move. */
static bool push_out(Flight *flight)
{
    const NearestPoint *nearest = &flight->touches.items[0].nearest;
    DVec3 *position = &flight->particle->position;
    if (nearest->distance == 0 ||
        (nearest->distance < NEGLIGIBLE * flight->skin && flight->particle->is_new)) {
        /* Born on the surface itself: it leaves on the side that it was sent to. */
        double side = dvec3_dot(flight->step_context->aim, nearest->normal) < 0 ? -1 : 1;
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

/* Parabolas follow a turning surface only nearly. The way back is shorter than that to any triangle. */
static void reseat(Flight *flight)
{
    gather(flight, RESEATED_GAP);
    if (flight->touches.count > 0) {
        const NearestPoint *nearest = &flight->touches.items[0].nearest;
        double excess = nearest->distance - flight->radius - flight->margin;
        flight->particle->position = dvec3_add_scaled(flight->particle->position, nearest->normal, -excess);
        gather(flight, GREATEST_GAP);
    }
}

/* The room never shrinks, so a particle in a gap that is too narrow settles in its middle. */
void contact_find(Flight *flight)
{
    gather(flight, GREATEST_GAP);
    if (flight->touches.count == 0 && flight->particle->state == PARTICLE_GRIPPED) {
        reseat(flight);
    }
    for (int pushes = 0;
         pushes < MOST_PUSHES && room_of(flight) < flight->radius + LEAST_GAP * flight->margin; pushes++) {
        DVec3 position = flight->particle->position;
        SurfaceContacts touches = flight->touches;
        double room = room_of(flight);
        if (!push_out(flight)) {
            return;
        }
        gather(flight, GREATEST_GAP);
        if (room_of(flight) <= room) {
            flight->particle->position = position;
            flight->touches = touches;
        }
        if (room_of(flight) < room * LEAST_PROGRESS) {
            return;
        }
    }
}
