/* Tries one scene against its references. */
#include "golden/trial.h"

#include "base/path.h"
#include "golden/agenda.h"
#include "golden/references.h"
#include "golden/report/evidence.h"
#include "golden/state/causes.h"
#include "image/decode.h"
#include "sequence/producer.h"

/* How much further than a second seed of our own a denoised reference may be off. */
#define CONTROL_MARGIN 1.5

typedef struct {
    const Suite *suite;
    Scene *scene;
    CaseRecord *owner;
    const char *folder; /* of the references */
    Agenda agenda;
    Producer *producer;
    Digester *digester;
    Causes causes;
    Arena scratch;
    NameMap wanted; /* the references' names */
} Trial;

/* One frame, and all that is made on the way to its verdict. */
typedef struct {
    FrameRecord *record;
    const char *path; /* of its reference */
    Exposure exposure;
    Bytes reference_file;
    Image reference;
    Comparison comparison;
    Summary summary; /* empty until it is needed */
} Attempt;

static void attempt_free(Attempt *attempt)
{
    exposure_free(&attempt->exposure);
    free(attempt->reference_file.data);
    image_free(&attempt->reference);
    comparison_free(&attempt->comparison);
    summary_free(&attempt->summary);
}

static bool summarise(const Trial *trial, Attempt *attempt, tw_error *error)
{
    return attempt->summary.subjects.count > 0 ||
           describe_snapshot(attempt->exposure.snapshot, trial->digester, trial->suite->engine.pool,
                             &attempt->summary, error);
}

/* `note` is the reference's summary, or NULL. False when memory runs out. */
static bool tell_causes(Trial *trial, const Attempt *attempt, const char *note, const Suspects *suspects)
{
    long frame = attempt->record->result.number;
    if (!note) {
        return causes_add_remark(&trial->causes, "the reference holds no summary, so the cause is not known",
                                 frame);
    }
    Summary before;
    tw_error problem;
    bool ok = false;
    if (summary_parse(note, &before, &problem)) {
        const Pose *pose = attempt->exposure.snapshot->pose;
        Changes changes = {0};
        changes_find(&before, &attempt->summary, pose, &changes);
        ok = causes_add_changes(&trial->causes, &changes, pose, suspects, frame);
        changes_free(&changes);
    } else {
        ok = problem.status == TW_BAD_INPUT && causes_add_remark(&trial->causes, problem.message, frame);
    }
    summary_free(&before);
    return ok;
}

static bool explain(Trial *trial, Attempt *attempt, tw_error *error)
{
    const Exposure *exposure = &attempt->exposure;
    Suspects suspects = {0};
    char *note = NULL;
    bool ok = summarise(trial, attempt, error) &&
              image_find_note(attempt->reference_file.data, attempt->reference_file.size, SUMMARY_NOTE_KEY,
                              &note, error);
    if (ok && (!suspects_find(&suspects, exposure->snapshot->pose, &exposure->film, &attempt->comparison,
                              trial->suite->report, attempt->record) ||
               !tell_causes(trial, attempt, note, &suspects))) {
        ok = fail_memory(error);
    }
    suspects_free(&suspects);
    free(note);
    return ok;
}

static bool record_no_reference(const Trial *trial, Attempt *attempt, const char *reason, tw_error *error)
{
    tw_report *report = trial->suite->report;
    if (!record_verdict(report, attempt->record, TW_VERDICT_MISSING, reason)) {
        return fail_memory(error);
    }
    return !evidence_is_wanted(report, attempt->record) ||
           evidence_keep(report, attempt->record, SHOWN_ACTUAL, &attempt->exposure.image,
                         trial->suite->engine.pool, error);
}

/* The same frame with another seed. */
static bool expose_control(const Trial *trial, Exposure *control, tw_error *error)
{
    int32_t *seed = &trial->scene->parts.settings.render.seed;
    *seed ^= 1;
    Producer *producer = producer_create(trial->scene, &trial->suite->engine, error);
    bool ok = producer && producer_expose(producer, control, error);
    snapshot_destroy(control->snapshot);
    control->snapshot = NULL;
    producer_destroy(producer);
    *seed ^= 1;
    return ok;
}

/* A denoiser leaves blotches, which no two pictures tell from a change. A third that is known to be honest
 * shows how large they get. */
static bool allow_for_denoiser(const Trial *trial, const Attempt *attempt, Criteria *criteria,
                               tw_error *error)
{
    if (criteria->tolerance.mode != TW_COMPARE_NOISE ||
        !attempt->exposure.snapshot->pose->parts.settings.render.denoise) {
        return true;
    }
    Exposure control = {.frame = attempt->exposure.frame};
    Comparison honest = {0};
    bool ok = expose_control(trial, &control, error) &&
              comparison_run(&honest, &control.image, &attempt->exposure.image, criteria,
                             trial->suite->engine.pool, error);
    criteria->tolerance.max_sigmas =
        fmax(criteria->tolerance.max_sigmas, CONTROL_MARGIN * honest.difference.sigmas);
    comparison_free(&honest);
    exposure_free(&control);
    return ok;
}

static bool judge(Trial *trial, Attempt *attempt, tw_error *error)
{
    if (!file_exists(attempt->path)) {
        return record_no_reference(trial, attempt, "no reference was there", error);
    }
    const Bytes *file = &attempt->reference_file;
    if (!file_read(attempt->path, &attempt->reference_file, error)) {
        return false;
    }
    if (!image_decode(attempt->path, file->data, file->size, &attempt->reference, error)) {
        bool is_replaceable = trial->suite->options.update && error->status == TW_BAD_INPUT;
        return is_replaceable && record_no_reference(trial, attempt, "its reference was damaged", error);
    }
    Pool *pool = trial->suite->engine.pool;
    const Image *actual = &attempt->exposure.image;
    Criteria criteria = trial->agenda.criteria;
    return allow_for_denoiser(trial, attempt, &criteria, error) &&
           comparison_run(&attempt->comparison, &attempt->reference, actual, &criteria, pool, error) &&
           evidence_record(trial->suite->report, attempt->record, &attempt->comparison, &attempt->reference,
                           actual, pool, error) &&
           (comparison_passes(&attempt->comparison) || explain(trial, attempt, error));
}

static bool write_reference(const Trial *trial, Attempt *attempt, tw_error *error)
{
    if (!summarise(trial, attempt, error)) {
        return false;
    }
    Text text = {0};
    Bytes file = {0};
    summary_write(&attempt->summary, &text);
    const Note note = {SUMMARY_NOTE_KEY, text.data};
    bool ok = (!text.failed || fail_memory(error)) &&
              image_encode_png(&attempt->exposure.image, (Notes){&note, 1}, trial->suite->engine.pool, &file,
                               error) &&
              file_write(attempt->path, file.data, file.size, error);
    if (ok) {
        attempt->record->result.verdict = TW_VERDICT_UPDATED;
    }
    free(text.data);
    free(file.data);
    return ok;
}

/* What keeps one frame from rendering, such as a damaged texture, would stop the next too, so it is false. */
static bool try_frame(Trial *trial, long number, tw_error *error)
{
    const Suite *suite = trial->suite;
    const char *name = references_name(&trial->scratch, number);
    Attempt attempt = {.path = name ? path_join(&trial->scratch, trial->folder, name) : NULL,
                       .exposure = {.frame = (double)number, .extra_passes = PASS_OBJECT}};
    bool ok = ((attempt.path && name_map_put(&trial->wanted, name, 0)) || fail_memory(error)) &&
              producer_expose(trial->producer, &attempt.exposure, error);
    if (ok) {
        attempt.record = record_add_frame(suite->report, trial->owner, name);
        ok = attempt.record || fail_memory(error);
    }
    if (ok) {
        attempt.record->result.number = number;
        bool is_done = judge(trial, &attempt, error) &&
                       (!suite->options.update || attempt.record->result.verdict == TW_VERDICT_PASSED ||
                        write_reference(trial, &attempt, error));
        ok = is_done || record_failure(suite->report, trial->owner, attempt.record, error);
    }
    attempt_free(&attempt);
    return ok;
}

static bool try_scene(Trial *trial, tw_error *error)
{
    Scene *scene = trial->scene;
    const Suite *suite = trial->suite;
    if (!agenda_make(&trial->agenda, scene, suite->options.tolerance, error)) {
        return false;
    }
    trial->producer = producer_create(scene, &suite->engine, error);
    trial->digester = trial->producer ? digester_create(scene, error) : NULL;
    bool ok = trial->digester != NULL;
    for (size_t i = 0; ok && i < trial->agenda.frame_count; i++) {
        ok = try_frame(trial, trial->agenda.frames[i], error);
    }
    FolderListing listing;
    return ok && folder_list_if_there(&trial->scratch, trial->folder, &listing, error) &&
           references_sweep(suite->report, trial->owner, trial->folder, listing, &trial->wanted,
                            suite->options.prune, error);
}

bool trial_run(const Suite *suite, CaseRecord *owner, const char *scene_path, const char *reference_folder,
               tw_error *error)
{
    Scene *scene = tw_scene_load(scene_path, suite->options.load, error);
    if (!scene) {
        return false;
    }
    Trial trial = {.suite = suite,
                   .scene = scene,
                   .owner = owner,
                   .folder = reference_folder,
                   .causes = {.report = suite->report, .owner = owner}};
    bool ok = true;
    if (scene->parts.settings.golden.skip) {
        owner->result.verdict = TW_VERDICT_SKIPPED;
        owner->result.reason = "the scene sets golden.skip";
    } else {
        ok = try_scene(&trial, error);
    }
    if (!causes_finish(&trial.causes)) {
        ok = ok && fail_memory(error);
    }
    digester_destroy(trial.digester);
    producer_destroy(trial.producer);
    agenda_free(&trial.agenda);
    name_map_free(&trial.wanted);
    arena_free(&trial.scratch);
    tw_scene_free(scene);
    return ok;
}
