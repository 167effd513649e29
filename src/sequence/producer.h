/* Makes pictures of one scene in three steps: evaluate, draw and develop. Each step may work on another frame
 * at the same time. */
#ifndef SEQUENCE_PRODUCER_H
#define SEQUENCE_PRODUCER_H

#include "image/encode.h"
#include "render/renderer.h"
#include "sequence/engine.h"

/* One frame on its way. Fill in the first fields, and zero the rest. */
typedef struct {
    double frame;
    ImageFormat format;    /* the file that the image is meant for; FORMAT_PNG is zero */
    unsigned extra_passes; /* Pass values that the film gets beside those that the picture needs */
    Region region;         /* a width of 0 becomes the whole picture */

    Snapshot *snapshot;
    Film film; /* of develop_film_region(): cut to the border, which may leave nothing */
    Image image;
} Exposure;

typedef struct Producer Producer;

/* The scene and the engine must outlive it. */
Producer *producer_create(const Scene *scene, const Engine *engine, tw_error *error);
void producer_destroy(Producer *producer);

bool producer_evaluate(Producer *producer, Exposure *exposure, tw_error *error);

/* `progress` may be NULL. */
bool producer_draw(Producer *producer, Exposure *exposure, RenderProgress *progress, void *user,
                   tw_error *error);
bool producer_develop(const Producer *producer, Exposure *exposure, tw_error *error);

/* All three steps. */
bool producer_expose(Producer *producer, Exposure *exposure, tw_error *error);

RenderStats producer_stats(const Producer *producer);

/* Frees what the steps made, after a failure too. */
void exposure_free(Exposure *exposure);

#endif
