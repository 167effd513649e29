/* Puts a comparison's outcome into a report, with the pictures that show it. */
#ifndef GOLDEN_REPORT_EVIDENCE_H
#define GOLDEN_REPORT_EVIDENCE_H

#include "golden/measure/comparison.h"
#include "golden/report/record.h"

/* A report keeps pictures until it has this many bytes of them, so that a browser can still open its page. */
enum {
    EVIDENCE_MOST_FAILING_BYTES = 128 << 20,
    EVIDENCE_MOST_OTHER_BYTES = 16 << 20
};

/* Gives the frame its verdict, its figures and its pictures. */
bool evidence_record(tw_report *report, FrameRecord *frame, const Comparison *comparison,
                     const Image *expected, const Image *actual, Pool *pool, tw_error *error);

/* Whether the report would keep more pictures for a frame with this verdict. */
bool evidence_is_wanted(const tw_report *report, const FrameRecord *frame);

/* Keeps one picture for the page. Ask evidence_is_wanted() first. */
bool evidence_keep(tw_report *report, FrameRecord *frame, Shown shown, const Image *image, Pool *pool,
                   tw_error *error);

#endif
