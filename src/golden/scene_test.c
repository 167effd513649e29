/* Tries one scene against its references. */
#include "golden/scene_test.h"

#include "base/options.h"
#include "base/path.h"
#include "blender/blend_scene.h"
#include "golden/golden_plan.h"
#include "golden/references.h"
#include "golden/report/images.h"
#include "golden/state/accepted_changes.h"
#include "golden/state/causes.h"
#include "image/decode.h"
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
    AcceptedChanges accepted; /* by the last frame, if it passed */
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
    FrameState state;
    bool fails_between; /* the picture passes, but not the frames before it */
} FrameTest;

static void frame_test_free(FrameTest *frame_test)
{
    pipeline_frame_free(&frame_test->picture);
    free(frame_test->reference_file.data);
    image_free(&frame_test->reference);
    comparison_free(&frame_test->comparison);
    frame_state_free(&frame_test->state);
}

static bool add_causes(SceneTest *scene_test, const StatePair *pair, const PixelAttribution *attribution)
{
    return causes_add_changes(&scene_test->causes, &pair->changes, pair->snapshot->pose, attribution,
                              (long)pair->snapshot->frame);
}

/* False when memory runs out. */
static bool tell_causes(SceneTest *scene_test, const FrameTest *frame_test,
                        const PixelAttribution *attribution)
{
    const FrameState *state = &frame_test->state;
    if (frame_test->fails_between) {
        bool ok = true;
        for (size_t i = 0; ok && i < state->inbetween_count; i++) {
            ok = add_causes(scene_test, &state->inbetweens[i], attribution);
        }
        return ok;
    }
    return state->own.changes.list.count > 0 ? add_causes(scene_test, &state->own, attribution)
                                             : causes_add_remark(&scene_test->causes, state->remark.message,
                                                                 frame_test->record->result.number);
}

static bool explain(SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    const PipelineFrame *picture = &frame_test->picture;
    PixelAttribution attribution = {0};
    bool ok = frame_state_compare(&frame_test->state, &frame_test->reference_file, error);
    if (ok && (!attribution_find(&attribution, picture->snapshot->pose, &picture->film,
                                 &frame_test->comparison, scene_test->suite->report, frame_test->record) ||
               !tell_causes(scene_test, frame_test, &attribution))) {
        ok = fail_memory(error);
    }
    attribution_free(&attribution);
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
    pipeline_frame_keep_image(control);
    frame_pipeline_destroy(pipeline);
    *seed ^= 1;
    return ok;
}

static bool compare_pictures(const SceneTest *scene_test, FrameTest *frame_test, const Criteria *criteria,
                             tw_error *error)
{
    comparison_free(&frame_test->comparison);
    return comparison_run(&frame_test->comparison, &frame_test->reference, &frame_test->picture.image,
                          criteria, scene_test->suite->engine.pool, error);
}

/* A denoiser's largest blotches look like a change. A third picture, which is known to be honest, shows how
 * large they get in this frame. It also stands in for a picture that has the reference's samples but for a
 * few, since such a pair is held to a narrower limit. */
static bool allow_for_denoiser(const SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    Criteria criteria = scene_test->plan.criteria;
    if (comparison_passes(&frame_test->comparison) || criteria.tolerance.mode != TW_COMPARE_NOISE ||
        !frame_test->picture.snapshot->pose->parts.settings.render.denoise) {
        return true;
    }
    PipelineFrame control = {.frame = frame_test->picture.frame};
    Comparison honest = {0};
    Comparison other_seed = {0};
    Pool *pool = scene_test->suite->engine.pool;
    bool ok = expose_control(scene_test, &control, error) &&
              comparison_run(&honest, &control.image, &frame_test->picture.image, &criteria, pool, error) &&
              comparison_run(&other_seed, &frame_test->reference, &control.image, &criteria, pool, error);
    double *limit = &criteria.tolerance.max_sigmas;
    *limit = fmax(*limit, CONTROL_MARGIN * honest.difference.sigmas);
    if (other_seed.difference.sigmas <= *limit) {
        *limit = fmax(*limit, frame_test->comparison.difference.sigmas);
    }
    comparison_free(&other_seed);
    comparison_free(&honest);
    pipeline_frame_free(&control);
    return ok && compare_pictures(scene_test, frame_test, &criteria, error);
}

static bool has_visible_change(const Changes *changes)
{
    for (size_t i = 0; i < changes->list.count; i++) {
        if (changes->list.items[i].is_visible) {
            return true;
        }
    }
    return false;
}

/* False when memory runs out. */
static bool judge_inbetweens(SceneTest *scene_test, FrameTest *frame_test)
{
    FrameState *state = &frame_test->state;
    bool ok = accepted_changes_add(&scene_test->accepted, &state->own.changes);
    for (size_t i = 0; ok && i < state->inbetween_count; i++) {
        StatePair *pair = &state->inbetweens[i];
        ok = accepted_changes_filter(&scene_test->accepted, &pair->changes);
        if (pair->changes.list.count > 0 && !frame_test->fails_between) {
            frame_test->fails_between = true;
            text_format(&frame_test->comparison.reason,
                        "the picture passes, but the scene changed at frame %.0f, which has no picture",
                        pair->snapshot->frame);
        }
    }
    return ok;
}

/* A frame whose picture passes may still fail by its state. A mask cannot be applied to that, and turns it
 * off. */
static bool judge_state(SceneTest *scene_test, FrameTest *frame_test, tw_error *error)
{
    const Criteria *criteria = &scene_test->plan.criteria;
    Comparison *comparison = &frame_test->comparison;
    bool is_taken_for_noise = criteria->tolerance.mode == TW_COMPARE_NOISE &&
                              comparison->difference.largest > criteria->tolerance.threshold;
    if (!comparison_passes(comparison) || criteria->mask.name ||
        !(is_taken_for_noise || scene_test->plan.has_inbetweens)) {
        return true;
    }
    if (!frame_state_compare(&frame_test->state, &frame_test->reference_file, error)) {
        return false;
    }
    if (is_taken_for_noise && has_visible_change(&frame_test->state.own.changes)) {
        text_add(&comparison->reason, "noise could hide the difference, but the scene changed");
    } else if (!judge_inbetweens(scene_test, frame_test)) {
        return fail_memory(error);
    }
    return !comparison->reason.failed || fail_memory(error);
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
    return compare_pictures(scene_test, frame_test, &scene_test->plan.criteria, error) &&
           allow_for_denoiser(scene_test, frame_test, error) && judge_state(scene_test, frame_test, error) &&
           report_images_record(scene_test->suite->report, frame_test->record, &frame_test->comparison,
                                &frame_test->reference, actual, pool, error) &&
           (comparison_passes(&frame_test->comparison) || explain(scene_test, frame_test, error));
}

static bool write_reference(FrameTest *frame_test, tw_error *error)
{
    Bytes file = {0};
    bool ok = frame_state_encode(&frame_test->state, &frame_test->picture.image, &file, error) &&
              file_write(frame_test->path, file.data, file.size, error);
    if (ok) {
        frame_test->record->result.verdict = TW_VERDICT_UPDATED;
    }
    free(file.data);
    return ok;
}

/* In the order of time, which a simulation wants. */
static bool evaluate_and_render(SceneTest *scene_test, size_t index, FrameTest *frame_test, tw_error *error)
{
    FrameState *state = &frame_test->state;
    *state = (FrameState){.hasher = scene_test->hasher, .pool = scene_test->suite->engine.pool};
    long inbetweens[MOST_INBETWEENS];
    size_t count = golden_plan_inbetweens(&scene_test->plan, index, inbetweens);
    for (size_t i = 0; i < count; i++) {
        Snapshot *snapshot = frame_pipeline_take_instant(scene_test->pipeline, (double)inbetweens[i], error);
        if (!snapshot) {
            return false;
        }
        state->inbetweens[state->inbetween_count++].snapshot = snapshot;
    }
    bool ok = frame_pipeline_render_frame(scene_test->pipeline, &frame_test->picture, error);
    state->own.snapshot = frame_test->picture.snapshot;
    return ok;
}

/* What keeps one frame from rendering, such as a damaged texture, would stop the next too, so it is false. */
static bool try_frame(SceneTest *scene_test, size_t index, tw_error *error)
{
    long number = scene_test->plan.frames[index];
    const GoldenSuite *suite = scene_test->suite;
    const char *name = references_name(&scene_test->scratch, number);
    FrameTest frame_test = {.path = name ? path_join(&scene_test->scratch, scene_test->folder, name) : NULL,
                            .picture = {.frame = (double)number, .extra_passes = PASS_OBJECT}};
    bool ok = ((frame_test.path && name_map_put(&scene_test->wanted, name, 0)) || fail_memory(error)) &&
              evaluate_and_render(scene_test, index, &frame_test, error);
    if (ok) {
        frame_test.record = record_add_frame(suite->report, scene_test->owner, name);
        ok = frame_test.record || fail_memory(error);
    }
    if (ok) {
        frame_test.record->result.number = number;
        bool is_done = judge(scene_test, &frame_test, error) &&
                       (!suite->options.update || frame_test.record->result.verdict == TW_VERDICT_PASSED ||
                        write_reference(&frame_test, error));
        ok = is_done || record_failure(suite->report, scene_test->owner, frame_test.record, error);
    }
    accepted_changes_free(&scene_test->accepted);
    if (ok && frame_test.record->result.verdict == TW_VERDICT_PASSED) {
        ok = accepted_changes_add(&scene_test->accepted, &frame_test.state.own.changes) || fail_memory(error);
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
        ok = try_frame(scene_test, i, error);
    }
    FolderListing listing;
    return ok && folder_list_if_there(&scene_test->scratch, scene_test->folder, &listing, error) &&
           references_sweep(suite->report, scene_test->owner, scene_test->folder, listing,
                            &scene_test->wanted, suite->options.prune, error);
}

static Scene *export_planned_frames(const Scene *scene, const GoldenPlan *plan, tw_error *error)
{
    double *numbers = NEW(double, plan->frame_count *(1 + MOST_INBETWEENS));
    if (!numbers) {
        (void)fail_memory(error);
        return NULL;
    }
    size_t count = 0;
    for (size_t i = 0; i < plan->frame_count; i++) {
        long inbetweens[MOST_INBETWEENS];
        size_t inbetween_count = golden_plan_inbetweens(plan, i, inbetweens);
        for (size_t k = 0; k < inbetween_count; k++) {
            numbers[count++] = (double)inbetweens[k];
        }
        numbers[count++] = (double)plan->frames[i];
    }
    Scene *exported = tw_scene_for_frames(scene, (tw_frames){numbers, count}, error);
    free(numbers);
    return exported;
}

/* Of a .blend file, only the frames that the references need are exported. */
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
    Scene *exported = golden_plan_make(&plan, scene, suite->options.tolerance, error)
                          ? export_planned_frames(scene, &plan, error)
                          : NULL;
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
    accepted_changes_free(&scene_test.accepted);
    name_map_free(&scene_test.wanted);
    arena_free(&scene_test.scratch);
    tw_scene_free(scene);
    return ok;
}
