/* Position-based dynamics in many small substeps of one pass each (Macklin and others 2019). A spring moves
 * its points by just what its force would in the substep. Where that is a large part of its error, whole
 * threads are solved at once instead. So a fabric's stiffness is the same for any number of substeps. */
#include "simulate/cloth/solver.h"

#include "simulate/cloth/threads.h"

/* Springs are moved one by one while a substep undoes no more than this share of their error. */
#define MOST_EXPLICIT_SHARE 0.25

/* Tethers leave room for this many times the stretch of the cloth under its own weight. */
#define TETHER_LOAD (4 * 9.81)

/* Neighbouring points are damped against each other this many times as fast as the cloth as a whole. */
#define RIPPLE_DAMPING 10.0

void cloth_predict(ClothSystem *system, const ClothModel *cloth, const Pose *to, double share, double seconds)
{
    ClothPoint *points = system->points;
    for (uint32_t i = cloth->first; i < cloth->end; i++) {
        system->previous[i] = points[i].position;
        points[i].position = dvec3_add_scaled(
            points[i].position, dvec3_add_scaled(system->velocities[i], system->pulls[i], seconds), seconds);
    }
    for (size_t i = 0; i < cloth->pins.count; i++) {
        uint32_t pin = cloth->pins.items[i];
        points[pin].position =
            dvec3_lerp(system->previous[pin], cloth_keyed_point(system, to, pin, true), share);
    }
}

static void project_edges(ClothPoint *points, const ClothEdge *edges, size_t count,
                          const ClothThreads *threads, double factor)
{
    if (factor > MOST_EXPLICIT_SHARE * threads->least_factor) {
        cloth_threads_project(threads, points, factor);
        return;
    }
    for (size_t i = 0; i < count && factor > 0; i++) {
        const ClothEdge *edge = &edges[i];
        ClothPoint *a = &points[edge->points[0]];
        ClothPoint *b = &points[edge->points[1]];
        DVec3 offset = dvec3_sub(b->position, a->position);
        double length = dvec3_length(offset);
        double pull = length > 0 ? min_double(factor * edge->stiffness, edge->rigid_factor) *
                                       (1 - edge->length / length)
                                 : 0;
        a->position = dvec3_add_scaled(a->position, offset, pull * a->inverse_mass);
        b->position = dvec3_add_scaled(b->position, offset, -pull * b->inverse_mass);
    }
}

static void project_hinges(ClothPoint *points, const ClothHinge *hinges, size_t count, double factor)
{
    for (size_t i = 0; i < count && factor > 0; i++) {
        const ClothHinge *hinge = &hinges[i];
        ClothPoint *a = &points[hinge->points[0]];
        ClothPoint *b = &points[hinge->points[1]];
        ClothPoint *c = &points[hinge->points[2]];
        ClothPoint *d = &points[hinge->points[3]];
        DVec3 fold = dvec3_scale(dvec3_sub(b->position, a->position), hinge->weights[1]);
        fold = dvec3_add_scaled(fold, dvec3_sub(c->position, a->position), hinge->weights[2]);
        fold = dvec3_add_scaled(fold, dvec3_sub(d->position, a->position), hinge->weights[3]);
        double pull = -min_double(factor * hinge->stiffness, hinge->rigid_factor);
        if (hinge->rest > 0) {
            double length = dvec3_length(fold);
            pull *= length > 0 ? 1 - hinge->rest / length : 0;
        }
        a->position = dvec3_add_scaled(a->position, fold, pull * hinge->weights[0] * a->inverse_mass);
        b->position = dvec3_add_scaled(b->position, fold, pull * hinge->weights[1] * b->inverse_mass);
        c->position = dvec3_add_scaled(c->position, fold, pull * hinge->weights[2] * c->inverse_mass);
        d->position = dvec3_add_scaled(d->position, fold, pull * hinge->weights[3] * d->inverse_mass);
    }
}

static void project_tethers(ClothPoint *points, const ClothTether *tethers, size_t count, double stretch)
{
    for (size_t i = 0; i < count; i++) {
        DVec3 pin = points[tethers[i].pin].position;
        DVec3 *position = &points[tethers[i].point].position;
        DVec3 offset = dvec3_sub(*position, pin);
        double longest = tethers[i].length * stretch;
        if (dvec3_square(offset) > longest * longest) {
            *position = dvec3_add_scaled(pin, offset, longest / dvec3_length(offset));
        }
    }
}

void cloth_project(ClothSystem *system, const ClothModel *cloth, double seconds)
{
    const Cloth *values = cloth->values;
    double square = seconds * seconds;
    project_hinges(system->points, cloth->hinges.items, cloth->hinges.count, values->bend * square);
    project_edges(system->points, cloth->diagonals.items, cloth->diagonals.count, &cloth->diagonal_threads,
                  values->shear * square);
    project_edges(system->points, cloth->edges.items, cloth->edges.count, &cloth->edge_threads,
                  values->stretch * square);
    if (values->stretch > 0) {
        project_tethers(system->points, cloth->tethers.items, cloth->tethers.count,
                        1 + TETHER_LOAD * values->density * cloth->longest_tether / values->stretch);
    }
}

void cloth_settle(ClothSystem *system, const ClothModel *cloth, double seconds)
{
    double rate = 1 / seconds;
    for (uint32_t i = cloth->first; i < cloth->end; i++) {
        system->velocities[i] = dvec3_scale(dvec3_sub(system->points[i].position, system->previous[i]), rate);
    }
}

void cloth_damp(ClothSystem *system, const ClothModel *cloth, double seconds)
{
    const ClothPoint *points = system->points;
    DVec3 *velocities = system->velocities;
    double decay = max_double(cloth->values->damping, 0) * seconds;
    double ripple_share = RIPPLE_DAMPING * decay / (1 + RIPPLE_DAMPING * decay);
    for (const ClothEdge *edge = cloth->edges.items; edge < cloth->edges.items + cloth->edges.count; edge++) {
        uint32_t a = edge->points[0];
        uint32_t b = edge->points[1];
        DVec3 impulse =
            dvec3_scale(dvec3_sub(velocities[b], velocities[a]), ripple_share * edge->rigid_factor);
        velocities[a] = dvec3_add_scaled(velocities[a], impulse, points[a].inverse_mass);
        velocities[b] = dvec3_add_scaled(velocities[b], impulse, -points[b].inverse_mass);
    }
    DVec3 momentum = DVEC3_ZERO;
    double mass = 0;
    for (uint32_t i = cloth->first; i < cloth->end; i++) {
        double own = points[i].inverse_mass > 0 ? 1 / points[i].inverse_mass : 0;
        momentum = dvec3_add_scaled(momentum, velocities[i], own);
        mass += own;
    }
    for (uint32_t i = cloth->first; i < cloth->end && mass > 0; i++) {
        velocities[i] = dvec3_lerp(velocities[i], dvec3_scale(momentum, 1 / mass),
                                   points[i].inverse_mass > 0 ? decay / (1 + decay) : 0);
    }
}
