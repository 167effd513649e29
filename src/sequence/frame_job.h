/* The stages that a frame goes through on its way to a file. Each touches only its own share of the run, so
 * all can be busy at once. Several frames may be drawn or encoded at once; the other stages take one at a
 * time. */
#ifndef SEQUENCE_FRAME_JOB_H
#define SEQUENCE_FRAME_JOB_H

#include <stdatomic.h>

#include "develop/picture.h"
#include "sequence/scene_segments.h"
#include "sequence/sequence_outputs.h"
#include "sequence/stamp.h"

typedef struct {
    SequencePlan plan;
    Engine engine;
    SceneSegments segments;
    SequenceOutputs outputs;
    ProgressReporter reporter;
    tw_stats stats;
    size_t next_index;      /* into the plan's frames: the first that is not yet prepared */
    bool found_need;        /* a frame was found to need rendering, and will not get it */
    atomic_size_t end_turn; /* the first that failed or has no frame; work from there on is wasted */
} SequenceRun;

/* How long a frame took to begin tracing, and the pool's idle seconds before and after that. */
typedef struct {
    double seconds; /* 0 if it traced nothing */
    double idle_before;
    double idle_after;
} DrawingStart;

/* One frame on its way. Empty when zeroed. */
typedef struct {
    bool is_present;
    size_t turn; /* counts the jobs that are present, from 0; set it before preparing */
    size_t index;
    Arena arena;
    const char *path; /* NULL if it gets no file */
    Stamp stamp;
    tw_file_state state;   /* a current frame passes through only so that it is gathered */
    SceneSegment *segment; /* held while the picture has a snapshot, or still needs its view */
    OutputSettings output; /* at this frame; it points into the segment's scene */
    PipelineFrame picture;
    PictureEncoding encoding;
    Bytes file;
    DrawingStart start;
    double seconds;
    double write_seconds;
} FrameJob;

/* Evaluates the next frame that has work for the later stages, and reports those before it that have none.
 * Leaves the job empty after the last. */
bool frame_job_prepare(SequenceRun *run, FrameJob *job, tw_error *error);

bool frame_job_draw(SequenceRun *run, FrameJob *job, tw_error *error);
bool frame_job_develop(SequenceRun *run, FrameJob *job, tw_error *error);
bool frame_job_encode(SequenceRun *run, FrameJob *job, tw_error *error);
bool frame_job_gather(SequenceRun *run, FrameJob *job, tw_error *error);
bool frame_job_write(SequenceRun *run, FrameJob *job, tw_error *error);

void frame_job_free(FrameJob *job);

/* An event about the job. */
tw_event frame_job_event(const FrameJob *job, tw_event_kind kind);

#endif
