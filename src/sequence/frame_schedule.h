/* Moves a run's frames through their stages, on all of the pool's threads. */
#ifndef SEQUENCE_FRAME_SCHEDULE_H
#define SEQUENCE_FRAME_SCHEDULE_H

#include "sequence/frame_job.h"

/* The frames before one that fails are still finished, and none after it is written. The error is that of the
 * earliest frame. */
bool frame_schedule_run(SequenceRun *run, tw_error *error);

#endif
