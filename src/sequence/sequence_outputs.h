/* What is gathered from all of a run's frames: the video and the contact sheet. */
#ifndef SEQUENCE_SEQUENCE_OUTPUTS_H
#define SEQUENCE_SEQUENCE_OUTPUTS_H

#include "sequence/contact_sheet.h"
#include "sequence/plan.h"
#include "sequence/progress_reporter.h"
#include "sequence/video/video.h"

/* Zeroed, it gathers nothing. */
typedef struct {
    Video *video;
    const RenderSettings *settings;

    /* What a frame is developed as, if no file decides. FORMAT_JPEG lays the light itself over black, and not
     * its display values. */
    ImageFormat format;
    bool has_sheet;
    ContactSheet sheet;
} SequenceOutputs;

bool sequence_outputs_begin(SequenceOutputs *outputs, const SequencePlan *plan, tw_error *error);

/* `index` is a place in the plan's frames. They are added in that order. */
bool sequence_outputs_wants(const SequenceOutputs *outputs, size_t index);
bool sequence_outputs_add(SequenceOutputs *outputs, size_t index, int frame, const Image *image,
                          tw_error *error);

bool sequence_outputs_finish(SequenceOutputs *outputs, const SequencePlan *plan, ProgressReporter *reporter,
                             tw_error *error);

/* Leaves nothing behind of what was not finished. */
void sequence_outputs_free(SequenceOutputs *outputs);

#endif
