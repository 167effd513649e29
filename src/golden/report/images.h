/* Puts a comparison's outcome into a report, with the pictures that show it. */
#ifndef GOLDEN_REPORT_IMAGES_H
#define GOLDEN_REPORT_IMAGES_H

#include "golden/measure/comparison.h"
#include "golden/report/record.h"

/* A report keeps pictures until it has this many bytes of them, so that a browser can still open its page. */
enum {
    REPORT_IMAGES_MOST_FAILING_BYTES = 128 << 20,
    REPORT_IMAGES_MOST_OTHER_BYTES = 16 << 20
};

/* Gives the frame its verdict, its figures and its pictures. */
bool report_images_record(tw_report *report, FrameRecord *frame, const Comparison *comparison,
                          const Image *expected, const Image *actual, Pool *pool, tw_error *error);

/* Whether the report would keep more pictures for a frame with this verdict. */
bool report_images_is_wanted(const tw_report *report, const FrameRecord *frame);

/* Keeps one picture for the page. Ask report_images_is_wanted() first. */
bool report_images_keep(tw_report *report, FrameRecord *frame, ReportPicture shown, const Image *image,
                        Pool *pool, tw_error *error);

#endif
