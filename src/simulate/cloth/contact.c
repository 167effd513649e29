/* Pushes points out along a contact's normal, and takes back as much of their sliding as Coulomb's law
 * allows. */
#include "simulate/cloth/contact.h"

/* The speed in m/s at which an overlap is undone. */
#define PARTING_SPEED 0.3

static DVec3 weighted_position(const ClothContact *contact, const ClothPoint *points)
{
    DVec3 sum = dvec3_scale(points[contact->points[0]].position, contact->weights[0]);
    for (uint32_t i = 1; i < contact->count; i++) {
        sum = dvec3_add_scaled(sum, points[contact->points[i]].position, contact->weights[i]);
    }
    return sum;
}

void cloth_contact_add(ClothContacts *contacts, const ClothSystem *system, ClothContact contact,
                       double distance, double gap, double seconds)
{
    /* A contact that pins all but hold would fling the little that is free. */
    const double least_freedom = 0.1;
    double freedom = 0;
    for (uint32_t i = 0; i < contact.count; i++) {
        freedom +=
            system->points[contact.points[i]].inverse_mass > 0 ? contact.weights[i] * contact.weights[i] : 0;
    }
    contact.floor = dvec3_dot(contact.normal, weighted_position(&contact, system->points)) -
                    max_double(distance - gap, 0);
    contact.rise =
        dvec3_dot(contact.normal, contact.travel) + clamp_double(gap - distance, 0, PARTING_SPEED * seconds);
    contacts->failed = contacts->failed || (freedom > least_freedom && !ARRAY_PUSH(&contacts->list, contact));
}

void cloth_contacts_solve(const ClothContacts *contacts, ClothSystem *system, int substep, int count)
{
    ClothPoint *points = system->points;
    double share = 1.0 / count;
    double elapsed = (substep + 1) * share;
    for (size_t index = 0; index < contacts->list.count; index++) {
        const ClothContact *contact = &contacts->list.items[index];
        DVec3 position = weighted_position(contact, points);
        double depth = contact->floor + contact->rise * elapsed - dvec3_dot(contact->normal, position);
        if (!(depth > 0)) {
            continue;
        }
        DVec3 slip = dvec3_add_scaled(position, contact->travel, -share);
        double response = 0;
        for (uint32_t i = 0; i < contact->count; i++) {
            slip = dvec3_add_scaled(slip, system->previous[contact->points[i]], -contact->weights[i]);
            response += points[contact->points[i]].inverse_mass * contact->weights[i] * contact->weights[i];
        }
        slip = dvec3_reject(slip, contact->normal);
        double grip = contact->friction * depth;
        double square = dvec3_square(slip);
        DVec3 push = dvec3_add_scaled(dvec3_scale(contact->normal, depth), slip,
                                      square > grip * grip ? -grip / sqrt(square) : -1);
        push = dvec3_scale(push, 1 / response);
        for (uint32_t i = 0; i < contact->count; i++) {
            ClothPoint *point = &points[contact->points[i]];
            point->position =
                dvec3_add_scaled(point->position, push, point->inverse_mass * contact->weights[i]);
        }
    }
}
