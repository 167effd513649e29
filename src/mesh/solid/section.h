/* The face that a plane cuts out of a closed mesh. */
#ifndef MESH_SOLID_SECTION_H
#define MESH_SOLID_SECTION_H

#include "base/memory.h"
#include "math/clip.h"
#include "scene/mesh.h"

/* Anticlockwise about the plane's normal. Two corners may coincide. */
typedef struct {
    DVec3 corners[4];
} Trapezoid;

typedef ARRAY(Trapezoid) Trapezoids;

/* Replaces `result` by trapezoids that cover the face, holes left out. The plane's normal is a unit vector.
 * False when memory runs out. */
bool mesh_section(const Mesh *mesh, ClipPlane plane, Trapezoids *result);

#endif
