/* Tries one scene against its references. */
#include "golden/scene_test.h"

#include "base/options.h"
#include "base/path.h"
#include "blender/blend_scene.h"
#include "golden/golden_plan.h"
#include "golden/references.h"
#include "golden/report/images.h"
#include "golden/state/causes.h"
#include "image/decode.h"
#include "image/notes.h"
#include "sequence/frame_pipeline.h"

/* How much further than a second seed of our own a denoised reference may be off. */
#define CONTROL_MARGIN 1.5

typedef struct {
    const GoldenSuite *suite;
    Scene *scene;
    CaseRecord *owner;
    const char *folder; /* of the references */
    GoldenPlan plan;
    FramePipeline *pipeline;
    SceneHasher *hasher;
    Causes causes;
    Arena scratch;
    NameMap wanted; /* the references' names */
} SceneTest;

/* One frame, and all that is made on the way to its verdict. */
typedef struct {
    FrameRecord *record;
    const char *path; /* of its reference */
    PipelineFrame picture;
    Bytes reference_file;
    Image reference;
    Comparison comparison;
    Summary summary; /* empty until it is needed */
} FrameTest;

static void frame_test_free(FrameTest *frame_test)
{
    pipeline_frame_free(&frame_test->picture);
    free(frame_test->reference_file.data);
    image_free(&frame_test->reference);
    comparison_free(&frame_test->comparison);
    summary_free(&frame_test->summary);
}

static bool summarise(const SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    return frame_test->summary.subjects.count > 0 ||
           describe_snapshot(frame_test->picture.snapshot, scene_test->hasher, scene_test->suite->engine.pool,
                             &frame_test->summary, error);
}

/* `note` is the reference's summary, or NULL. False when memory runs out. */
static bool tell_causes(SceneTest *scene_test, const FrameTest *frame_test, const char *note,
                        const PixelAttribution *attribution)
{
    long frame = frame_test->record->result.number;
    if (!note) {
        return causes_add_remark(&scene_test->causes,
                                 "the reference holds no summary, so the cause is not known", frame);
    }
    Summary before;
    tw_error problem;
    bool ok = false;
    if (summary_parse(note, &before, &problem)) {
        const Pose *pose = frame_test->picture.snapshot->pose;
        Changes changes = {0};
        changes_find(&before, &frame_test->summary, pose, &changes);
        ok = causes_add_changes(&scene_test->causes, &changes, pose, attribution, frame);
        changes_free(&changes);
    } else {
        ok = problem.status == TW_BAD_INPUT && causes_add_remark(&scene_test->causes, problem.message, frame);
    }
    summary_free(&before);
    return ok;
}

static bool explain(SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    const PipelineFrame *picture = &frame_test->picture;
    PixelAttribution attribution = {0};
    char *note = NULL;
    bool ok = summarise(scene_test, frame_test, error) &&
              image_find_note(frame_test->reference_file.data, frame_test->reference_file.size,
                              SUMMARY_NOTE_KEY, &note, error);
    if (ok && (!attribution_find(&attribution, picture->snapshot->pose, &picture->film,
                                 &frame_test->comparison, scene_test->suite->report, frame_test->record) ||
               !tell_causes(scene_test, frame_test, note, &attribution))) {
        ok = fail_memory(error);
    }
    attribution_free(&attribution);
    free(note);
    return ok;
}

static bool record_no_reference(const SceneTest *scene_test, FrameTest *frame_test, const char *reason,
                                tw_error *error)
{
    tw_report *report = scene_test->suite->report;
    if (!record_verdict(report, frame_test->record, TW_VERDICT_MISSING, reason)) {
        return fail_memory(error);
    }
    return !report_images_is_wanted(report, frame_test->record) ||
           report_images_keep(report, frame_test->record, SHOWN_ACTUAL, &frame_test->picture.image,
                              scene_test->suite->engine.pool, error);
}

/* The same frame with another seed. */
static bool expose_control(const SceneTest *scene_test, PipelineFrame *control, tw_error *error)
{
    int32_t *seed = &scene_test->scene->parts.settings.render.seed;
    *seed ^= 1;
    FramePipeline *pipeline = frame_pipeline_create(scene_test->scene, &scene_test->suite->engine, error);
    bool ok = pipeline && frame_pipeline_render_frame(pipeline, control, error);
    snapshot_destroy(control->snapshot);
    control->snapshot = NULL;
    frame_pipeline_destroy(pipeline);
    *seed ^= 1;
    return ok;
}

/* A denoiser leaves blotches, which no two pictures tell from a change. A third that is known to be honest
 * shows how large they get. */
static bool allow_for_denoiser(const SceneTest *scene_test, const FrameTest *frame_test, Criteria *criteria,
                               tw_error *error)
{
    if (criteria->tolerance.mode != TW_COMPARE_NOISE ||
        !frame_test->picture.snapshot->pose->parts.settings.render.denoise) {
        return true;
    }
    PipelineFrame control = {.frame = frame_test->picture.frame};
    Comparison honest = {0};
    bool ok = expose_control(scene_test, &control, error) &&
              comparison_run(&honest, &control.image, &frame_test->picture.image, criteria,
                             scene_test->suite->engine.pool, error);
    criteria->tolerance.max_sigmas =
        fmax(criteria->tolerance.max_sigmas, CONTROL_MARGIN * honest.difference.sigmas);
    comparison_free(&honest);
    pipeline_frame_free(&control);
    return ok;
}

static bool judge(SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    if (!file_exists(frame_test->path)) {
        return record_no_reference(scene_test, frame_test, "no reference was there", error);
    }
    const Bytes *file = &frame_test->reference_file;
    if (!file_read(frame_test->path, &frame_test->reference_file, error)) {
        return false;
    }
    if (!image_decode(frame_test->path, file->data, file->size, &frame_test->reference, error)) {
        bool is_replaceable = scene_test->suite->options.update && error->status == TW_BAD_INPUT;
        return is_replaceable &&
               record_no_reference(scene_test, frame_test, "its reference was damaged", error);
    }
    Pool *pool = scene_test->suite->engine.pool;
    const Image *actual = &frame_test->picture.image;
    Criteria criteria = scene_test->plan.criteria;
    return allow_for_denoiser(scene_test, frame_test, &criteria, error) &&
           comparison_run(&frame_test->comparison, &frame_test->reference, actual, &criteria, pool, error) &&
           report_images_record(scene_test->suite->report, frame_test->record, &frame_test->comparison,
                                &frame_test->reference, actual, pool, error) &&
           (comparison_passes(&frame_test->comparison) || explain(scene_test, frame_test, error));
}

static bool write_reference(const SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    if (!summarise(scene_test, frame_test, error)) {
        return false;
    }
    Text text = {0};
    Bytes file = {0};
    summary_write(&frame_test->summary, &text);
    const Note note = {SUMMARY_NOTE_KEY, text.data};
    bool ok = (!text.failed || fail_memory(error)) &&
              image_encode_png(&frame_test->picture.image, (Notes){&note, 1}, scene_test->suite->engine.pool,
                               &file, error) &&
              file_write(frame_test->path, file.data, file.size, error);
    if (ok) {
        frame_test->record->result.verdict = TW_VERDICT_UPDATED;
    }
    free(text.data);
    free(file.data);
    return ok;
}

/* What keeps one frame from rendering, such as a damaged texture, would stop the next too, so it is false. */
static bool try_frame(SceneTest *scene_test, long number, tw_error *error)
{
    const GoldenSuite *suite = scene_test->suite;
    const char *name = references_name(&scene_test->scratch, number);
    FrameTest frame_test = {.path = name ? path_join(&scene_test->scratch, scene_test->folder, name) : NULL,
                            .picture = {.frame = (double)number, .extra_passes = PASS_OBJECT}};
    bool ok = ((frame_test.path && name_map_put(&scene_test->wanted, name, 0)) || fail_memory(error)) &&
              frame_pipeline_render_frame(scene_test->pipeline, &frame_test.picture, error);
    if (ok) {
        frame_test.record = record_add_frame(suite->report, scene_test->owner, name);
        ok = frame_test.record || fail_memory(error);
    }
    if (ok) {
        frame_test.record->result.number = number;
        bool is_done = judge(scene_test, &frame_test, error) &&
                       (!suite->options.update || frame_test.record->result.verdict == TW_VERDICT_PASSED ||
                        write_reference(scene_test, &frame_test, error));
        ok = is_done || record_failure(suite->report, scene_test->owner, frame_test.record, error);
    }
    frame_test_free(&frame_test);
    return ok;
}

static bool try_scene(SceneTest *scene_test, tw_error *error)
{
    Scene *scene = scene_test->scene;
    const GoldenSuite *suite = scene_test->suite;
    if (!golden_plan_make(&scene_test->plan, scene, suite->options.tolerance, error)) {
        return false;
    }
    scene_test->pipeline = frame_pipeline_create(scene, &suite->engine, error);
    scene_test->hasher = scene_test->pipeline ? scene_hasher_create(scene, error) : NULL;
    bool ok = scene_test->hasher != NULL;
    for (size_t i = 0; ok && i < scene_test->plan.frame_count; i++) {
        ok = try_frame(scene_test, scene_test->plan.frames[i], error);
    }
    FolderListing listing;
    return ok && folder_list_if_there(&scene_test->scratch, scene_test->folder, &listing, error) &&
           references_sweep(suite->report, scene_test->owner, scene_test->folder, listing,
                            &scene_test->wanted, suite->options.prune, error);
}

/* Of a .blend file, only the frames that have references are exported. */
static Scene *load_for_references(const GoldenSuite *suite, const char *path, tw_error *error)
{
    tw_load_options load;
    tw_blender_options blender;
    if (!options_copy(&load, sizeof load, suite->options.load, error) ||
        !options_copy(&blender, sizeof blender, load.blender, error)) {
        return NULL;
    }
    load.size = sizeof load;
    load.blender = &blender;
    blender.size = sizeof blender;
    blender.on_demand = true;
    Scene *scene = tw_scene_load(path, &load, error);
    if (!scene || !scene->blend.is_on_demand || scene->parts.settings.golden.skip) {
        return scene;
    }
    GoldenPlan plan;
    bool ok = golden_plan_make(&plan, scene, suite->options.tolerance, error);
    double *numbers = ok ? NEW(double, plan.frame_count) : NULL;
    for (size_t i = 0; numbers && i < plan.frame_count; i++) {
        numbers[i] = (double)plan.frames[i];
    }
    Scene *exported = ok && (numbers || fail_memory(error))
                          ? tw_scene_for_frames(scene, (tw_frames){numbers, plan.frame_count}, error)
                          : NULL;
    free(numbers);
    golden_plan_free(&plan);
    tw_scene_free(scene);
    return exported;
}

bool scene_test_run(const GoldenSuite *suite, CaseRecord *owner, const char *scene_path,
                    const char *reference_folder, tw_error *error)
{
    Scene *scene = load_for_references(suite, scene_path, error);
    if (!scene) {
        return false;
    }
    SceneTest scene_test = {.suite = suite,
                            .scene = scene,
                            .owner = owner,
                            .folder = reference_folder,
                            .causes = {.report = suite->report, .owner = owner}};
    bool ok = true;
    if (scene->parts.settings.golden.skip) {
        owner->result.verdict = TW_VERDICT_SKIPPED;
        owner->result.reason = "the scene sets golden.skip";
    } else {
        ok = try_scene(&scene_test, error);
    }
    if (!causes_finish(&scene_test.causes)) {
        ok = ok && fail_memory(error);
    }
    scene_hasher_destroy(scene_test.hasher);
    frame_pipeline_destroy(scene_test.pipeline);
    golden_plan_free(&scene_test.plan);
    name_map_free(&scene_test.wanted);
    arena_free(&scene_test.scratch);
    tw_scene_free(scene);
    return ok;
}
