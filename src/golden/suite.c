/* Runs a folder of scenes: chooses them, tries each, and finds references whose scene is gone. */
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/options.h"
#include "base/path.h"
#include "base/word.h"
#include "golden/measure/tolerance.h"
#include "golden/references.h"
#include "golden/scene_test.h"

typedef struct {
    GoldenSuite suite;
    const char *folder;
    const char *references;
    Arena scratch;
    NameMap names; /* of every scene in the folder, chosen or not */
} SuiteRun;

static bool matches_any(const char *name, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bool has_wildcard = strpbrk(patterns[i], "*?[") != NULL;
        if (has_wildcard ? fnmatch(patterns[i], name, 0) == 0 : strstr(name, patterns[i]) != NULL) {
            return true;
        }
    }
    return false;
}

static bool is_chosen(const tw_golden_options *options, const char *name)
{
    return (options->filter_count == 0 || matches_any(name, options->filters, options->filter_count)) &&
           !matches_any(name, options->exclusions, options->exclusion_count);
}

static bool run_scene(SuiteRun *run, const char *file, const char *name, tw_error *error)
{
    tw_report *report = run->suite.report;
    const char *path = path_join(&run->scratch, run->folder, file);
    const char *references = path_join(&run->scratch, run->references, name);
    CaseRecord *owner = record_begin_case(report, name);
    if (!path || !references || !owner) {
        return fail_memory(error);
    }
    bool is_tried = engine_may_go_on(&run->suite.engine, error) &&
                    scene_test_run(&run->suite, owner, path, references, error);
    if (!is_tried && !record_failure(report, owner, NULL, error)) {
        return false;
    }
    record_end_case(report, owner);
    return true;
}

/* NAME.json may have been exported from the NAME.blend beside it, and then stands for it. */
static bool is_scene(SuiteRun *run, const FolderEntry *entry)
{
    const char *extension = entry->is_folder ? "" : path_extension(entry->name);
    if (!word_equal(extension, "blend")) {
        return word_equal(extension, "json");
    }
    const char *twin =
        arena_format(&run->scratch, "%s/%.*sjson", run->folder, (int)(extension - entry->name), entry->name);
    return !twin || !file_exists(twin);
}

static bool run_scenes(SuiteRun *run, tw_error *error)
{
    const tw_golden_options *options = &run->suite.options;
    FolderListing listing;
    if (!folder_list(&run->scratch, run->folder, &listing, error)) {
        return false;
    }
    size_t chosen_count = 0;
    for (size_t i = 0; i < listing.count; i++) {
        const FolderEntry *entry = &listing.entries[i];
        if (!is_scene(run, entry)) {
            continue;
        }
        const char *name = path_stem(&run->scratch, entry->name);
        if (!name || !name_map_put(&run->names, name, 0)) {
            return fail_memory(error);
        }
        if (is_chosen(options, name) &&
            chosen_count++ % (size_t)options->shard_count == (size_t)options->shard - 1 &&
            !run_scene(run, entry->name, name, error)) {
            return false;
        }
    }
    return chosen_count > 0 || fail_in(error, run->folder,
                                       run->names.count > 0 ? "the filters leave no scene"
                                                            : "it holds no scene (NAME.json or NAME.blend)");
}

/* A link may lead to pictures that are not ours to delete, so it is passed over. */
static bool sweep_orphan(SuiteRun *run, const char *name, tw_error *error)
{
    const char *folder = path_join(&run->scratch, run->references, name);
    if (!folder) {
        return fail_memory(error);
    }
    struct stat status;
    FolderListing listing = {0};
    if (lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) &&
        !folder_list(&run->scratch, folder, &listing, error)) {
        return false;
    }
    bool has_frames = false;
    for (size_t i = 0; i < listing.count; i++) {
        has_frames = has_frames || references_is_frame(&listing.entries[i]);
    }
    if (!has_frames) {
        return true;
    }
    tw_report *report = run->suite.report;
    bool prune = run->suite.options.prune;
    CaseRecord *owner = record_begin_case(report, name);
    if (!owner) {
        return fail_memory(error);
    }
    if (!references_sweep(report, owner, folder, listing, &(NameMap){0}, prune, error)) {
        return false;
    }
    if (prune) {
        (void)rmdir(folder); /* which fails, as it should, if other files are in it */
    }
    record_end_case(report, owner);
    return true;
}

/* The first shard does this, so that each is reported once. */
static bool sweep_orphans(SuiteRun *run, tw_error *error)
{
    FolderListing listing = {0};
    bool ok =
        run->suite.options.shard > 1 || folder_list_if_there(&run->scratch, run->references, &listing, error);
    for (size_t i = 0; ok && i < listing.count; i++) {
        const char *name = listing.entries[i].name;
        ok = name_map_get(&run->names, name) != NONE || !is_chosen(&run->suite.options, name) ||
             sweep_orphan(run, name, error);
    }
    return ok;
}

static bool prepare(SuiteRun *run, const tw_golden_options *given, tw_error *error)
{
    tw_golden_options *options = &run->suite.options;
    tw_tolerance tolerance;
    if (!options_copy(options, sizeof *options, given, error) ||
        !tolerance_resolve(options->tolerance, &tolerance, error)) {
        return false;
    }
    if (options->shard == 0 && options->shard_count == 0) {
        options->shard = 1;
        options->shard_count = 1;
    }
    if (options->shard < 1 || options->shard > options->shard_count) {
        return fail_with(error, TW_BAD_INPUT, "there is no shard %d of %d", options->shard,
                         options->shard_count);
    }
    if (options->references && !options->references[0]) {
        return fail_with(error, TW_BAD_INPUT, "the folder of references has an empty name");
    }
    run->references =
        options->references ? options->references : path_join(&run->scratch, run->folder, "golden");
    tw_report *report = record_begin(options->keep_pictures, options->on_case, options->user, run->folder);
    run->suite.report = report;
    if (!report || !run->references) {
        return fail_memory(error);
    }
    report->is_golden = true;
    return engine_start(&run->suite.engine, options->engine, error);
}

tw_report *tw_golden(const char *folder, const tw_golden_options *options, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    SuiteRun run = {.folder = folder};
    tw_error cause;
    bool ok = prepare(&run, options, &cause) && run_scenes(&run, &cause) && sweep_orphans(&run, &cause);
    engine_stop(&run.suite.engine);
    name_map_free(&run.names);
    arena_free(&run.scratch);
    float_mode_leave(mode);
    return record_finish(run.suite.report, ok, &cause, error);
}
