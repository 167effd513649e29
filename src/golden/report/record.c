/* Building a tw_report, and reading it back. */
#include "golden/report/record.h"

#include "base/processor.h"

static const struct {
    const char *name;
    int gravity; /* a case takes the verdict with the most */
    bool fails;
} VERDICTS[] = {
    [TW_VERDICT_PRUNED] = {"pruned", 1, false},   [TW_VERDICT_LEFTOVER] = {"leftover", 2, false},
    [TW_VERDICT_SKIPPED] = {"skipped", 3, false}, [TW_VERDICT_PASSED] = {"passed", 4, false},
    [TW_VERDICT_UPDATED] = {"updated", 5, false}, [TW_VERDICT_EXTRA] = {"extra", 6, true},
    [TW_VERDICT_MISSING] = {"missing", 7, true},  [TW_VERDICT_DIFFERENT] = {"different", 8, true},
    [TW_VERDICT_BROKEN] = {"broken", 9, true},
};

const char *tw_verdict_name(tw_verdict verdict)
{
    return (size_t)verdict < COUNT_OF(VERDICTS) ? VERDICTS[verdict].name : "unknown";
}

bool tw_verdict_fails(tw_verdict verdict)
{
    return (size_t)verdict >= COUNT_OF(VERDICTS) || VERDICTS[verdict].fails;
}

tw_report *record_begin(bool keeps_pictures, tw_case_callback *on_case, void *user, const char *title)
{
    tw_report *report = title ? NEW(tw_report, 1) : NULL;
    if (!report) {
        return NULL;
    }
    *report = (tw_report){.keeps_pictures = keeps_pictures, .on_case = on_case, .user = user};
    report->title = arena_text(&report->arena, title);
    if (!report->title) {
        tw_report_free(report);
        return NULL;
    }
    return report;
}

CaseRecord *record_begin_case(tw_report *report, const char *name)
{
    CaseRecord *record = ARENA_NEW(&report->arena, CaseRecord, 1);
    const char *copy = arena_text(&report->arena, name);
    if (!record || !copy || !ARRAY_PUSH(&report->cases, record)) {
        return NULL;
    }
    record->result = (tw_case_result){.name = copy, .reason = ""};
    record->start_seconds = clock_seconds();
    return record;
}

FrameRecord *record_add_frame(tw_report *report, CaseRecord *owner, const char *name)
{
    FrameRecord *frame = ARENA_NEW(&report->arena, FrameRecord, 1);
    const char *copy = arena_text(&report->arena, name);
    if (!frame || !copy || !ARRAY_PUSH(&owner->frames, &frame->result)) {
        return NULL;
    }
    frame->result = (tw_frame_result){.name = copy, .reason = ""};
    return frame;
}

bool record_add_cause(tw_report *report, CaseRecord *owner, const char *text, long frame)
{
    tw_cause *cause = ARENA_NEW(&report->arena, tw_cause, 1);
    if (!cause) {
        return false;
    }
    *cause = (tw_cause){arena_text(&report->arena, text), frame};
    return cause->text && ARRAY_PUSH(&owner->causes, cause);
}

bool record_verdict(tw_report *report, FrameRecord *frame, tw_verdict verdict, const char *reason)
{
    frame->result.verdict = verdict;
    frame->result.reason = arena_text(&report->arena, reason);
    return frame->result.reason != NULL;
}

static const char *describe_error(Arena *arena, const tw_error *error)
{
    if (error->line > 0) {
        return arena_format(arena, "%s:%d:%d: %s", error->file, error->line, error->column, error->message);
    }
    return arena_format(arena, "%s%s%s", error->file, error->file[0] ? ": " : "", error->message);
}

bool record_failure(tw_report *report, CaseRecord *owner, FrameRecord *frame, tw_error *cause)
{
    if (cause->status == TW_CANCELLED) {
        return false;
    }
    const char *reason = describe_error(&report->arena, cause);
    if (!reason) {
        return fail_memory(cause);
    }
    *(frame ? &frame->result.verdict : &owner->result.verdict) = TW_VERDICT_BROKEN;
    *(frame ? &frame->result.reason : &owner->result.reason) = reason;
    if (cause->status > report->gravest_error) {
        report->gravest_error = cause->status;
    }
    return true;
}

void record_end_case(const tw_report *report, CaseRecord *finished)
{
    tw_case_result *result = &finished->result;
    result->seconds = clock_seconds() - finished->start_seconds;
    result->frames = finished->frames.items;
    result->frame_count = finished->frames.count;
    result->causes = finished->causes.items;
    result->cause_count = finished->causes.count;
    bool has_own_verdict = result->verdict != TW_VERDICT_PASSED;
    for (size_t i = 0; i < result->frame_count; i++) {
        tw_verdict verdict = result->frames[i]->verdict;
        if ((i == 0 && !has_own_verdict) || VERDICTS[verdict].gravity > VERDICTS[result->verdict].gravity) {
            result->verdict = verdict;
        }
    }
    if (report->on_case) {
        report->on_case(report->user, result);
    }
}

tw_report *record_finish(tw_report *report, bool ok, const tw_error *cause, tw_error *error)
{
    if (ok) {
        return report;
    }
    if (error) {
        *error = *cause;
    }
    tw_report_free(report);
    return NULL;
}

size_t tw_report_case_count(const tw_report *report)
{
    return report->cases.count;
}

const tw_case_result *tw_report_case(const tw_report *report, size_t index)
{
    return index < report->cases.count ? &report->cases.items[index]->result : NULL;
}

tw_status tw_report_status(const tw_report *report)
{
    for (size_t i = 0; i < report->cases.count && report->gravest_error == TW_OK; i++) {
        if (tw_verdict_fails(report->cases.items[i]->result.verdict)) {
            return TW_DIFFERENT;
        }
    }
    return report->gravest_error;
}

void tw_report_free(tw_report *report)
{
    if (!report) {
        return;
    }
    for (size_t i = 0; i < report->cases.count; i++) {
        free(report->cases.items[i]->frames.items);
        free(report->cases.items[i]->causes.items);
    }
    free(report->cases.items);
    arena_free(&report->arena);
    free(report);
}
