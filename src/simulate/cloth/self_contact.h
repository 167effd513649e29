/* Finds where cloth meets itself, or other cloth. */
#ifndef SIMULATE_CLOTH_SELF_CONTACT_H
#define SIMULATE_CLOTH_SELF_CONTACT_H

#include "simulate/cloth/contact.h"

/* Empty when zeroed. */
typedef struct {
    const ClothSystem *system;
    double seconds;
    Bounds *boxes; /* for each point */
    BoxTree tree;
    uint64_t updates;
} SelfSearch;

/* Begins a step. The points have their normals. */
bool self_search_update(SelfSearch *search, const ClothSystem *system, const PhysicsStep *step,
                        tw_error *error);

void cloth_find_self_contacts(const SelfSearch *search, uint32_t first, uint32_t end,
                              ClothContacts *contacts);

void self_search_free(SelfSearch *search);

#endif
