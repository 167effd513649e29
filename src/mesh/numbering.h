/* Numbering things so that equal ones share a number: how vertices are welded and edges are found. */
#ifndef MESH_NUMBERING_H
#define MESH_NUMBERING_H

#include "base/memory.h"
#include "scene/mesh.h"

/* Numbers are given in order of first appearance. */
typedef struct {
    uint32_t count;          /* of different things */
    const uint32_t *numbers; /* for each thing */
    const uint32_t *firsts;  /* for each number, the first thing that has it */
} Numbering;

/* Keys are equal if their bytes are. Both functions are false when memory runs out. */
bool numbering_of_keys(Arena *arena, const void *keys, size_t key_size, uint32_t count, Numbering *numbering);

/* For each corner, numbers the edge from it to the next corner of its face. */
bool numbering_of_edges(Arena *arena, const Faces *faces, Numbering *edges);

#endif
