/* The threads and the instruction set that a caller's tw_engine_options ask for. */
#ifndef SEQUENCE_ENGINE_H
#define SEQUENCE_ENGINE_H

#include <tweenray/engine.h>

#include "simulate/snapshot.h"

typedef struct {
    Pool *pool;
    EvaluatorOptions options; /* the instruction set, the checkpoints and the caller's way to cancel */
} Engine;

/* `options` may be NULL. engine_stop() is safe after a failure, and on a zeroed engine. */
bool engine_start(Engine *engine, const tw_engine_options *options, tw_error *error);
void engine_stop(Engine *engine);

/* Fails with TW_CANCELLED once the caller asks to stop. */
bool engine_may_go_on(const Engine *engine, tw_error *error);

#endif
