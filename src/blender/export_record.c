/* Reads, checks and writes the cache's records. */
#include "blender/export_record.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/path.h"
#include "base/word.h"
#include "blender/frame_set.h"
#include "blender/program.h"

const char *export_record_path(const char *value)
{
    value += strcspn(value, " ");
    return value + (*value == ' ');
}

void export_record_free(ExportRecord *record)
{
    free(record->fields.data);
    tw_frames_free(&record->frames);
    *record = (ExportRecord){0};
}

static bool read_record(ExportRecord *record, const char *folder, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    Bytes bytes;
    if (!file_read(path, &bytes, NULL)) {
        return false;
    }
    record->fields = (Text){.data = (char *)bytes.data, .size = bytes.size};
    const char *frames = fields_next(&record->fields, "frames", NULL);
    return frames && fields_next(&record->fields, "stored", NULL) &&
           fields_next(&record->fields, "end", NULL) &&
           (!frames[0] || tw_frames_parse(frames, &record->frames, NULL));
}

void export_records_read(ExportRecords *records, const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing) {
        return;
    }
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        ExportRecord record = {0};
        if (strcmp(path_extension(entry->d_name), "record") == 0 &&
            !(read_record(&record, folder, entry->d_name) && ARRAY_PUSH(records, record))) {
            export_record_free(&record);
        }
    }
    closedir(listing);
}

void export_records_free(ExportRecords *records)
{
    for (size_t i = 0; i < records->count; i++) {
        export_record_free(&records->items[i]);
    }
    free(records->items);
    *records = (ExportRecords){0};
}

/* Negative if it is missing. */
static long long stored_size(const char *folder, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    struct stat status;
    return stat(path, &status) == 0 ? (long long)status.st_size : -1;
}

long long export_record_size(const ExportRecord *record, const char *folder)
{
    long long sum = 0;
    for (const char *name = NULL; sum >= 0 && (name = fields_next(&record->fields, "data", name));) {
        long long size = stored_size(folder, name);
        sum = size < 0 ? size : sum + size;
    }
    return sum;
}

static void add_hashed(Text *fields, const char *key, Hash hash, const char *path)
{
    char digits[HASH_TEXT_SIZE];
    hash_format(hash, digits);
    text_format(fields, "%s %s", key, digits);
    fields_add(fields, "", path);
}

static bool has_hash(const char *value, Hash hash)
{
    char digits[HASH_TEXT_SIZE];
    hash_format(hash, digits);
    return word_after(value, digits) != NULL;
}

/* False if a file has changed since Blender started, so that its hash may not be of what Blender saw. */
static bool add_files(Text *more, const Text *answer, const ExportRun *run, const char *folder,
                      SourceHashes *hashes)
{
    bool is_settled = true;
    for (const char *path = NULL; (path = fields_next(answer, "read", path));) {
        SourceState state = source_state(hashes, path);
        is_settled = is_settled && state.changed < run->started;
        add_hashed(more, "source", state.hash, path);
    }
    for (const char *name = NULL; (name = fields_next(answer, "data", name));) {
        text_format(more, "stored %lld", stored_size(folder, name));
        fields_add(more, "", name);
    }
    add_hashed(more, "program", blender_program_identity(run->executable), run->executable);
    return is_settled;
}

bool export_record_finish(ExportRecord *record, const ExportRun *run, const char *folder,
                          SourceHashes *hashes, tw_error *error)
{
    char *frames = record->frames.count > 0 ? tw_frames_format(record->frames, error) : NULL;
    if (record->frames.count > 0 && !frames) {
        return false;
    }
    Text more = {0};
    bool is_settled = add_files(&more, &record->fields, run, folder, hashes);
    fields_add(&more, "frames", frames ? frames : "");
    fields_add(&more, "end", "");
    if (!more.failed) {
        text_add_bytes(&record->fields, more.data, more.size);
    }
    free(more.data);
    free(frames);
    if (more.failed || record->fields.failed) {
        return fail_memory(error);
    }
    record->state = EXPORT_CURRENT;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.record", folder, fields_get(&record->fields, "done"));
    return !is_settled || !run->is_kept || file_write(path, record->fields.data, record->fields.size, error);
}

static bool check_record(const Text *fields, const char *folder, SourceHashes *hashes)
{
    for (const char *value = NULL; (value = fields_next(fields, "stored", value));) {
        if (stored_size(folder, export_record_path(value)) != strtoll(value, NULL, 10)) {
            return false;
        }
    }
    for (const char *value = NULL; (value = fields_next(fields, "source", value));) {
        if (!has_hash(value, source_state(hashes, export_record_path(value)).hash)) {
            return false;
        }
    }
    const char *program = fields_get(fields, "program");
    return has_hash(program, blender_program_identity(export_record_path(program)));
}

bool export_record_is_current(ExportRecord *record, const char *folder, SourceHashes *hashes)
{
    if (record->state == EXPORT_UNCHECKED) {
        record->state = check_record(&record->fields, folder, hashes) ? EXPORT_CURRENT : EXPORT_OUTDATED;
    }
    return record->state == EXPORT_CURRENT;
}

bool export_record_has_frame(const ExportRecord *record, double frame)
{
    return record->frames.count > 0 &&
           bsearch(&frame, record->frames.numbers, record->frames.count, sizeof frame, frame_compare) != NULL;
}
