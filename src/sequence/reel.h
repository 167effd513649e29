/* What is gathered from all of a run's frames: the video and the contact sheet. */
#ifndef SEQUENCE_REEL_H
#define SEQUENCE_REEL_H

#include "sequence/contact_sheet.h"
#include "sequence/herald.h"
#include "sequence/plan.h"
#include "sequence/video.h"

/* Zeroed, it gathers nothing. */
typedef struct {
    Video *video;
    bool has_sheet;
    ContactSheet sheet;
} Reel;

bool reel_begin(Reel *reel, const SequencePlan *plan, tw_error *error);

/* `index` is a place in the plan's frames. They are added in that order. */
bool reel_wants(const Reel *reel, size_t index);
bool reel_add(Reel *reel, size_t index, int frame, const Image *image, tw_error *error);

bool reel_finish(Reel *reel, const SequencePlan *plan, Herald *herald, tw_error *error);

/* Leaves nothing behind of what was not finished. */
void reel_free(Reel *reel);

#endif
