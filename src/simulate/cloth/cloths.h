/* Cloth and ropes, from step to step. */
#ifndef SIMULATE_CLOTH_CLOTHS_H
#define SIMULATE_CLOTH_CLOTHS_H

#include "simulate/cloth/build.h"
#include "simulate/cloth/obstacles.h"
#include "simulate/cloth/self_contact.h"

/* Empty when zeroed; cloth_system_build() fills the system. The rest is memory that changes no result. */
typedef struct {
    ClothSystem system;
    SelfSearch self_search;
    ARRAY(uint32_t) near_colliders;
    ARRAY(NearestObstacle) nearest;
    ARRAY(ClothContacts) batches;
} Cloths;

void cloths_free(Cloths *cloths);

/* Takes a step, and writes where each point is at its start and at its end. */
bool cloths_step(Cloths *cloths, const PhysicsStep *step, Vec3 *first, Vec3 *last, tw_error *error);

/* Sets an override for each cloth, a `share` of the way through the step that begins at frame `start`. They
 * point into the cloths' own memory. */
void cloths_override(Cloths *cloths, double start, const Vec3 *first, const Vec3 *last, float share,
                     ClothOverride *overrides);

void cloths_save(const Cloths *cloths, StateWriter *writer);
bool cloths_restore(Cloths *cloths, Bytes *rest);

#endif
