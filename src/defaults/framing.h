/* Placing a camera so that it just sees all of the action. */
#ifndef DEFAULTS_FRAMING_H
#define DEFAULTS_FRAMING_H

#include "defaults/action_bounds.h"

/* A camera whose direction is settled, and whose place is not. */
typedef struct {
    Affine axes;
    Vec2 slopes; /* of the sides, with a margin; 0 if orthographic */
    float aspect;
    ViewSides sides;
} Framing;

Framing framing_of(const Scene *scene, int32_t node);

/* The nearest place from which all of `extent` is in view. An orthographic camera gets its size. */
Vec3 framing_fit(const Framing *framing, const Extent *extent, Camera *camera);

/* Does the subject go so far that it would be small in a view of the whole way? */
bool framing_should_follow(const ActionBounds *action_bounds);

/* Adds a track that carries the camera on `node` along with the subject. False if memory runs out. */
bool framing_follow(Scene *scene, int32_t node, const Framing *framing, const ActionBounds *action_bounds);

#endif
