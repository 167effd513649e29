/* Tries one scene against its references. */
#ifndef GOLDEN_TRIAL_H
#define GOLDEN_TRIAL_H

#include <tweenray/golden.h>

#include "golden/report/record.h"
#include "sequence/engine.h"

/* What the scenes of one run share. */
typedef struct {
    tw_golden_options options;
    Engine engine;
    tw_report *report;
} Suite;

/* Fills in the case. What goes wrong with one frame is recorded there, and the next is tried. False if the
 * scene as a whole could not be. */
bool trial_run(const Suite *suite, CaseRecord *owner, const char *scene_path, const char *reference_folder,
               tw_error *error);

#endif
