/* Finds the export that has some frames, or has Blender make it. */
#include <sys/random.h>

#include "base/word.h"
#include "blender/blend_file.h"
#include "blender/python_files.h"

static const char BEGIN[] = "from " PYTHON_PACKAGE " import driver; driver.begin()";
static const char SERVE[] = "from " PYTHON_PACKAGE " import driver; driver.serve()";

/* Blender heeds its arguments in order: our check of the file's version, the file, the user's, our export.
 * It gets one thread, since with more it sums normals in any order, and no two exports would be the same. */
static bool list_arguments(BlendFile *file, TextList *list)
{
    const tw_blender_options *options = &file->options;
    const char *const first[] = {"--factory-startup",
                                 "-t",
                                 "1",
                                 options->run_scripts ? "--enable-autoexec" : "--disable-autoexec",
                                 "--python-expr",
                                 SESSION_PREAMBLE,
                                 "--python-expr",
                                 BEGIN,
                                 file->absolute_path};
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(first); i++) {
        ok = ok && ARRAY_PUSH(list, first[i]);
    }
    ok = ok && (!options->scene[0] || (ARRAY_PUSH(list, "-S") && ARRAY_PUSH(list, options->scene)));
    ok = ok && (!options->as_cycles || (ARRAY_PUSH(list, "-E") && ARRAY_PUSH(list, "CYCLES")));
    size_t at = 0;
    for (; at < options->argument_count && strcmp(options->arguments[at], "--") != 0; at++) {
        ok = ok && ARRAY_PUSH(list, options->arguments[at]);
    }
    ok = ok && ARRAY_PUSH(list, "--python-expr") && ARRAY_PUSH(list, SERVE);
    for (; at < options->argument_count; at++) {
        ok = ok && ARRAY_PUSH(list, options->arguments[at]);
    }
    return ok && ARRAY_PUSH(list, NULL);
}

static bool start_blender(BlendFile *file, tw_error *error)
{
    Arena *arena = &file->arena;
    bool has_scripts = file->options.run_scripts || file->options.argument_count > 0;
    const char *const variables[] = {
        has_scripts ? "TWEENRAY_EXPORT_SCRIPTS=allowed" : "TWEENRAY_EXPORT_SCRIPTS=",
        arena_format(arena, "TWEENRAY_EXPORT_SHUTTER=%s", file->shutter),
        arena_format(arena, "TWEENRAY_EXPORT_FILE=%s", file->absolute_path),
        arena_format(arena, "TWEENRAY_EXPORT_FOLDER=%s", file->entry.folder),
        arena_format(arena, "TWEENRAY_EXPORT_SCENE=%s", file->options.scene),
        file->load.allow_missing_textures ? "TWEENRAY_EXPORT_TEXTURES=optional" : "TWEENRAY_EXPORT_TEXTURES=",
        NULL};
    TextList arguments = {0};
    bool ok =
        (variables[1] && variables[2] && variables[3] && variables[4] && list_arguments(file, &arguments)) ||
        fail_memory(error);
    const SessionRequest request = {.program = file->program,
                                    .subject = file->path,
                                    .folder = file->entry.folder,
                                    .arguments = arguments.items,
                                    .variables = variables,
                                    .timeout = file->options.timeout,
                                    .cancel = {file->options.is_cancelled, file->options.user}};
    cache_entry_will_grow(&file->entry);
    ok = ok && session_start(&file->session, &request, error);
    free(arguments.items);
    return ok;
}

void blend_file_stop_blender(BlendFile *file)
{
    session_stop(&file->session);
    export_records_free(&file->pending);
    file->run = (ExportRun){0};
}

static bool fits(const ExportRecord *record, tw_frames set, bool is_exact)
{
    bool ok = is_exact ? record->frames.count == set.count : record->frames.count >= set.count;
    for (size_t i = 0; ok && i < set.count; i++) {
        ok = export_record_has_frame(record, set.numbers[i]);
    }
    return ok;
}

static ExportRecord *find_export(BlendFile *file, tw_frames set, bool is_exact)
{
    for (size_t i = 0; i < file->records.count; i++) {
        ExportRecord *record = &file->records.items[i];
        if (fits(record, set, is_exact) &&
            export_record_is_current(record, file->entry.folder, &file->hashes)) {
            return record;
        }
    }
    return NULL;
}

const ExportRecord *blend_file_find_frame(BlendFile *file, double frame)
{
    const ExportRecord *best = NULL;
    for (size_t i = 0; i < file->records.count; i++) {
        ExportRecord *record = &file->records.items[i];
        if ((!best || record->frames.count > best->frames.count) && export_record_has_frame(record, frame) &&
            export_record_is_current(record, file->entry.folder, &file->hashes)) {
            best = record;
        }
    }
    return best;
}

/* The name is random, since other processes may export the same frames from other states of a texture. */
static bool send_request(BlendFile *file, tw_frames set, tw_error *error)
{
    unsigned long long tag = 0;
    if (getrandom(&tag, sizeof tag, 0) < 0) {
        return fail_errno(error, TW_SYSTEM, file->path, "name its export");
    }
    double *numbers = NEW(double, set.count);
    Text line = {0};
    text_format(&line, "%016llx.json", tag);
    for (size_t i = 0; numbers && i < set.count; i++) {
        numbers[i] = set.numbers[i];
        text_format(&line, " %d", (int)numbers[i]);
    }
    text_add(&line, "\n");
    bool ok = numbers && !line.failed &&
              ARRAY_PUSH(&file->pending, (ExportRecord){.frames = {numbers, set.count}, .is_awaited = true});
    if (ok) {
        session_send(&file->session, &line);
    } else {
        free(numbers);
    }
    free(line.data);
    return ok || fail_memory(error);
}

/* What a Blender that failed has written is not to be trusted. */
static void give_up(BlendFile *file, const tw_error *cause, tw_error *error)
{
    blend_file_stop_blender(file);
    file->entry.is_spoilt = file->entry.is_spoilt || cause->status != TW_CANCELLED;
    if (error) {
        *error = *cause;
    }
}

bool blend_file_request(BlendFile *file, tw_frames set, bool is_exact, tw_error *error)
{
    ExportRecord *found = find_export(file, set, is_exact);
    if (found) {
        found->is_awaited = true;
    }
    bool is_coming = found != NULL;
    for (size_t i = 0; i < file->pending.count && !is_coming; i++) {
        is_coming = fits(&file->pending.items[i], set, is_exact);
    }
    tw_error cause;
    if (is_coming || ((session_is_running(&file->session) || start_blender(file, &cause)) &&
                      send_request(file, set, &cause))) {
        return true;
    }
    give_up(file, &cause, error);
    return false;
}

/* Blender has the file open from here on, so a later save does not reach this run. */
static bool note_start(BlendFile *file, const Text *answer, tw_error *error)
{
    file->run = (ExportRun){.executable = arena_text(&file->arena, fields_get(answer, "executable")),
                            .started = strtoll(fields_get(answer, "started"), NULL, 10),
                            .is_kept = strcmp(fields_get(answer, "opened"), "plain") == 0};
    file->entry.is_spoilt = file->entry.is_spoilt || !file->run.is_kept;
    if (!hash_equal(source_state(&file->hashes, file->path).hash, file->hash)) {
        return fail_in(error, file->path, "it changed while it was being read; run this again");
    }
    return file->run.executable || fail_memory(error);
}

/* Moves the record, which has Blender's answer, among the file's. The exporter writes each file once, so if
 * it names one that was pruned since, the answer is dropped, and a new Blender will be asked. */
static bool keep_export(BlendFile *file, ExportRecord *record, tw_error *error)
{
    long long size = export_record_size(record, file->entry.folder);
    if (size < 0 && file->run.has_lost_files) {
        blend_file_stop_blender(file);
        return true;
    }
    file->entry.likely_bytes += size > 0 ? (uint64_t)size : 0;
    if (!export_record_finish(record, &file->run, file->entry.folder, &file->hashes, error) ||
        !(ARRAY_PUSH(&file->records, *record) || fail_memory(error))) {
        return false;
    }
    *record = (ExportRecord){0};
    return true;
}

static bool receive_export(BlendFile *file, CancelCheck cancel, tw_error *error)
{
    ExportRecord record = file->pending.items[0];
    memmove(file->pending.items, file->pending.items + 1, --file->pending.count * sizeof record);
    tw_error cause;
    bool ok = session_receive(&file->session, cancel, &record.fields, &cause) &&
              (file->run.executable || note_start(file, &record.fields, &cause)) &&
              keep_export(file, &record, &cause);
    export_record_free(&record);
    if (!ok) {
        give_up(file, &cause, error);
    }
    return ok;
}

ExportRecord *blend_file_await(BlendFile *file, tw_frames set, bool is_exact, CancelCheck cancel,
                               tw_error *error)
{
    ExportRecord *record = NULL;
    while (!(record = find_export(file, set, is_exact))) {
        if (!blend_file_request(file, set, is_exact, error) || !receive_export(file, cancel, error)) {
            return NULL;
        }
    }
    record->is_awaited = false;
    return record;
}

bool blend_file_keep_in_bounds(BlendFile *file, CancelCheck cancel, tw_error *error)
{
    if (!cache_entry_is_too_large(&file->entry)) {
        return true;
    }
    while (file->pending.count > 0) {
        if (!receive_export(file, cancel, error)) {
            return false;
        }
    }
    blend_file_prune(file);
    return true;
}
