/* The four stages that a frame goes through on its way to a file. Each stage works on one frame at a time,
 * and touches only its own share of the run, so all four can be busy at once. */
#ifndef SEQUENCE_STAGES_H
#define SEQUENCE_STAGES_H

#include <stdatomic.h>

#include "render/picture.h"
#include "sequence/digest.h"
#include "sequence/producer.h"
#include "sequence/reel.h"
#include "sequence/stamp.h"

typedef struct {
    Plan plan;
    Engine engine;
    Producer *producer;
    Digester *digester;
    Reel reel;
    Herald herald;
    tw_stats stats;
    size_t next_index;       /* into the plan's frames: the first that is not yet prepared */
    bool found_need;         /* a frame was found to need rendering, and will not get it */
    atomic_bool cannot_save; /* drawing more would be wasted */
} Run;

/* One frame on its way. Empty when zeroed. */
typedef struct {
    bool is_present;
    size_t index;
    Arena arena;
    const char *path; /* NULL if it gets no file */
    Stamp stamp;
    tw_file_state state; /* a current frame passes through only so that the reel gets it */
    Exposure exposure;
    PictureEncoding encoding;
    Bytes file;
    double seconds;
    double write_seconds;
} Take;

/* Evaluates the next frame that has work for the later stages, and reports those before it that have none.
 * Leaves the take empty after the last. */
bool stage_prepare(Run *run, Take *take, tw_error *error);

/* Each does nothing with an empty take. */
bool stage_draw(Run *run, Take *take, tw_error *error);
bool stage_encode(Run *run, Take *take, tw_error *error);
bool stage_write(Run *run, Take *take, tw_error *error);

void take_free(Take *take);

/* An event about the take. */
tw_event take_event(const Take *take, tw_event_kind kind);

#endif
