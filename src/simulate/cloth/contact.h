/* A contact of cloth, which is found once in a step and then held in every substep. */
#ifndef SIMULATE_CLOTH_CONTACT_H
#define SIMULATE_CLOTH_CONTACT_H

#include "simulate/cloth/system.h"

/* normal · Σ weight · position must stay above `floor`, which rises by `rise` in the course of the step.
 * Against other cloth, that cloth's points have negative weights. */
typedef struct {
    uint32_t count;
    uint32_t points[4];
    double weights[4];
    DVec3 normal;
    double floor;
    double rise;
    DVec3 travel; /* of an obstacle's surface in the step */
    double friction;
} ClothContact;

/* What one thread has found. */
typedef struct {
    ARRAY(ClothContact) list;
    bool failed; /* memory ran out */
} ClothContacts;

/* Adds a contact that has its points, weights, normal, travel and friction, and is now `distance` from
 * touching. It is to keep `gap`, and gently regains that if it has less. */
void cloth_contact_add(ClothContacts *contacts, const ClothSystem *system, ClothContact contact,
                       double distance, double gap, double seconds);

/* At the end of a substep, of which the step has `count`. */
void cloth_contacts_solve(const ClothContacts *contacts, ClothSystem *system, int substep, int count);

#endif
