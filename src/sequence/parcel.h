/* The four stages that a frame goes through on its way to a file. Each stage works on one frame at a time,
 * and touches only its own share of the run, so all four can be busy at once. */
#ifndef SEQUENCE_PARCEL_H
#define SEQUENCE_PARCEL_H

#include <stdatomic.h>

#include "render/picture.h"
#include "sequence/digest.h"
#include "sequence/producer.h"
#include "sequence/reel.h"
#include "sequence/stamp.h"

typedef struct {
    SequencePlan plan;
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
} Parcel;

/* Evaluates the next frame that has work for the later stages, and reports those before it that have none.
 * Leaves the parcel empty after the last. */
bool parcel_prepare(Run *run, Parcel *parcel, tw_error *error);

/* Each does nothing with an empty parcel. */
bool parcel_draw(Run *run, Parcel *parcel, tw_error *error);
bool parcel_encode(Run *run, Parcel *parcel, tw_error *error);
bool parcel_write(Run *run, Parcel *parcel, tw_error *error);

void parcel_free(Parcel *parcel);

/* An event about the parcel. */
tw_event parcel_event(const Parcel *parcel, tw_event_kind kind);

#endif
