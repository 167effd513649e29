/* Building a tw_report. Its memory is one arena, and every function that returns NULL or false ran out. */
#ifndef GOLDEN_REPORT_RECORD_H
#define GOLDEN_REPORT_RECORD_H

#include <tweenray/report.h>

#include "base/file.h"
#include "base/memory.h"

typedef enum {
    SHOWN_EXPECTED,
    SHOWN_ACTUAL,
    SHOWN_DIFFERENCE,
    SHOWN_COUNT
} ReportPicture;

/* The public struct comes first in both, so a pointer to it is a pointer to the record. */
typedef struct {
    tw_frame_result result;
    tw_difference difference;
    Bytes pictures[SHOWN_COUNT]; /* PNG files; any may be empty */
} FrameRecord;

typedef struct {
    tw_case_result result;
    double start_seconds;
    ARRAY(const tw_frame_result *) frames;
    ARRAY(const tw_cause *) causes;
} CaseRecord;

struct tw_report {
    Arena arena;
    const char *title; /* what was compared, as the user named it */
    bool is_golden;
    ARRAY(CaseRecord *) cases;
    tw_status gravest_error;

    bool keeps_pictures;
    size_t failing_picture_bytes;
    size_t other_picture_bytes;

    tw_case_callback *on_case;
    void *user;
};

tw_report *record_begin(bool keeps_pictures, tw_case_callback *on_case, void *user, const char *title);

/* The texts that these take are copied. A new frame has passed until it is told otherwise. */
CaseRecord *record_begin_case(tw_report *report, const char *name);
FrameRecord *record_add_frame(tw_report *report, CaseRecord *owner, const char *name);
bool record_add_cause(tw_report *report, CaseRecord *owner, const char *text, long frame);
bool record_verdict(tw_report *report, FrameRecord *frame, tw_verdict verdict, const char *reason);

/* Marks the frame as broken, or with NULL the whole case. False, with `cause` left as the error, for a
 * cancellation too, since that ends the run. */
bool record_failure(tw_report *report, CaseRecord *owner, FrameRecord *frame, tw_error *cause);

/* Sums up the frames' verdicts, and tells the caller of the case. */
void record_end_case(const tw_report *report, CaseRecord *finished);

/* The result of a run: its report, or if not `ok` then NULL, with `cause` copied to the caller's `error`. */
tw_report *record_finish(tw_report *report, bool ok, const tw_error *cause, tw_error *error);

#endif
