/* What a scene's "golden" block asks for. */
#ifndef GOLDEN_AGENDA_H
#define GOLDEN_AGENDA_H

#include "golden/measure/comparison.h"
#include "scene/scene.h"

typedef struct {
    long *frames; /* rising, with none twice */
    size_t frame_count;
    Criteria criteria;
} Agenda;

/* Also gives the scene the size and the samples of its references, so nothing else may be using it yet.
 * `tolerance` replaces the scene's own unless it is NULL. Call agenda_free() whatever the result. */
bool agenda_make(Agenda *agenda, Scene *scene, const tw_tolerance *tolerance, tw_error *error);
void agenda_free(Agenda *agenda);

#endif
