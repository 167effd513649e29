/* Orders steps that need each other, and splits them into batches that can run at the same time. */
#ifndef ANIMATE_SCHEDULE_H
#define ANIMATE_SCHEDULE_H

#include <stdint.h>

#include "base/memory.h"
#include "base/text.h"

typedef struct {
    int32_t step;
    int32_t needs;
} StepDependency;

/* Steps are numbered from 0, and their needs are added in the order of `step`. */
typedef struct {
    size_t step_count;
    ARRAY(StepDependency) needs;
    bool failed; /* memory ran out while a need was added */

    /* Adds a step's name to a message, and says where it was written. */
    Location (*describe)(const void *context, int32_t step, Text *text);
    const void *context;
} StepGraph;

/* Does nothing if `needs` is NONE. */
void step_graph_add(StepGraph *graph, int32_t step, int32_t needs);

/* Lists every step after those that it needs. A circle is an error that names its members. */
bool step_graph_sort(const StepGraph *graph, int32_t *order, tw_error *error);

/* Also marks each step that needs a marked one, however indirectly. */
bool step_graph_spread(const StepGraph *graph, const int32_t *order, bool *marked);

/* Batch i runs steps[batch_starts[i]] up to steps[batch_starts[i + 1]] in order, and needs no other batch. */
typedef struct {
    int32_t *steps;
    size_t batch_count;
    size_t *batch_starts;
} Schedule;

/* Of the marked steps, or of all if `marked` is NULL. False when memory runs out; free it even then. */
bool schedule_create(Schedule *schedule, const StepGraph *graph, const int32_t *order, const bool *marked);
void schedule_free(Schedule *schedule);

#endif
