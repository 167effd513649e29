/* The state of one reference's frame, and of some frames before it that have no picture: as it is now, as the
 * reference stored it, and what changed. The frame's summary is the note SUMMARY_NOTE_KEY. That of frame 7
 * before it is the note SUMMARY_NOTE_KEY ".7", which lists only the subjects that differ from the frame's. */
#ifndef GOLDEN_STATE_FRAME_STATE_H
#define GOLDEN_STATE_FRAME_STATE_H

#include "base/file.h"
#include "golden/state/changes.h"
#include "image/image.h"

enum {
    MOST_INBETWEENS = 4
};

/* One frame. Set `snapshot`, and zero the rest. */
typedef struct {
    Snapshot *snapshot;
    Summary now;    /* empty until it is needed */
    Summary before; /* likewise; it stays empty if the reference has none that can be read */
    Changes changes;
} StatePair;

/* Set the first three and the inbetweens, and zero the rest. It owns the inbetweens' snapshots. */
typedef struct {
    SceneHasher *hasher;
    Pool *pool;
    StatePair own;
    StatePair inbetweens[MOST_INBETWEENS];
    size_t inbetween_count;
    bool is_compared;
    tw_error remark; /* once compared, why `own` has no changes */
} FrameState;

/* Finds the changes since the reference was written, and marks the visible ones. Only the first call works.
 */
bool frame_state_compare(FrameState *state, const Bytes *reference, tw_error *error);

/* A PNG file of the picture, with the state now in its notes. The caller frees its data. */
bool frame_state_encode(FrameState *state, const Image *picture, Bytes *file, tw_error *error);

void frame_state_free(FrameState *state);

#endif
