/* Tries one scene against its references. */
#ifndef GOLDEN_SCENE_TEST_H
#define GOLDEN_SCENE_TEST_H

#include <tweenray/golden.h>

#include "golden/report/record.h"
#include "sequence/engine.h"

/* What the scenes of one run share. */
typedef struct {
    tw_golden_options options;
    Engine engine;
    tw_report *report;
} GoldenSuite;

/* Fills in the case. What goes wrong with one frame is recorded there, and the next is tried. False if the
 * scene as a whole could not be. */
bool scene_test_run(const GoldenSuite *suite, CaseRecord *owner, const char *scene_path,
                    const char *reference_folder, tw_error *error);

#endif
