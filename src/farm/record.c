/* What a task says of itself. */
#include "farm/record.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "farm/json_file.h"

static const char *const STATE_NAMES[] = {
    [RECORD_ABSENT] = "absent",   [RECORD_STARTED] = "started", [RECORD_DONE] = "done",
    [RECORD_STOPPED] = "stopped", [RECORD_FAILED] = "failed",
};

static const char *record_path(const FarmJob *job, size_t task, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/" JOB_RECORDS "/%zu.json", job->folder, task);
    return path;
}

TaskRecord record_read(const FarmJob *job, size_t task)
{
    char path[PATH_MAX];
    cJSON *object = json_file_read(record_path(job, task, path), NULL);
    TaskRecord record = {
        .frames_done = json_file_count(object, "done"),
        .frames_rendered = json_file_count(object, "rendered"),
        .milliseconds = json_file_count(object, "milliseconds"),
    };
    const char *state = json_file_text(object, "state");
    for (size_t i = 0; state && i < COUNT_OF(STATE_NAMES); i++) {
        record.state = strcmp(state, STATE_NAMES[i]) == 0 ? (TaskRecordState)i : record.state;
    }
    const char *cause = json_file_text(object, "cause");
    snprintf(record.cause, sizeof record.cause, "%s", cause ? cause : "");
    cJSON_Delete(object);
    return record;
}

bool record_write(const FarmJob *job, size_t task, const TaskRecord *record, tw_error *error)
{
    char path[PATH_MAX];
    cJSON *object = json_file_create();
    bool is_whole = json_file_add_text(object, "state", STATE_NAMES[record->state]) &&
                    json_file_add_count(object, "done", record->frames_done) &&
                    json_file_add_count(object, "rendered", record->frames_rendered) &&
                    json_file_add_count(object, "milliseconds", record->milliseconds) &&
                    json_file_add_text(object, "cause", record->cause);
    return json_file_write(record_path(job, task, path), object, is_whole, error);
}

void record_remove(const FarmJob *job, size_t task)
{
    char path[PATH_MAX];
    remove(record_path(job, task, path));
}
