/* Makes a job of a scene, and submits it. */
#include <string.h>

#include "base/file.h"
#include "base/folder.h"
#include "base/integer.h"
#include "base/options.h"
#include "base/path.h"
#include "blender/blend_scene.h"
#include "farm/dispatch.h"
#include "farm/script.h"
#include "farm/slurm.h"
#include "sequence/output_name.h"
#include "sequence/plan.h"
#include "sequence/video/video.h"
#include "sequence/writable.h"

enum {
    USUAL_CHUNK_SIZE = 10,
    MOST_USUAL_TASKS = SLURM_USUAL_ARRAY_LIMIT - 1
};

typedef struct {
    const Scene *scene;
    tw_farm_options options;
    FarmJob job;
    const char *folder; /* as the user will name it */
    char *script;
} JobDraft;

/* Leaves NULL as it is. */
static bool make_absolute(FarmJob *job, const char *path, const char **absolute, tw_error *error)
{
    *absolute = path ? folder_absolute(&job->arena, path, error) : NULL;
    return !path || *absolute;
}

/* Checks the frames and the names as a render on this machine would. */
static bool plan_frames(JobDraft *draft, tw_error *error)
{
    const tw_farm_options *options = &draft->options;
    bool names_video = options->output && !options->video && video_is_named(options->output);
    const tw_sequence_options sequence = {
        .size = sizeof sequence,
        .output = names_video ? NULL : options->output,
        .video = names_video ? options->output : options->video,
        .frames = options->frames,
        .mode = TW_SEQUENCE_RESUME,
    };
    FarmJob *job = &draft->job;
    SequencePlan plan;
    bool ok = plan_make(&plan, draft->scene, &sequence, error) &&
              make_absolute(job, plan.options.output, &job->output, error) &&
              make_absolute(job, plan.options.video, &job->video, error);
    char *frames = ok ? tw_frames_format(plan.options.frames, error) : NULL;
    ok = frames && tw_frames_parse(frames, &job->frames, error);
    free(frames);
    plan_free(&plan);
    return ok;
}

static const char *find_free_folder(Arena *arena, const char *stem)
{
    const char *folder = NULL;
    for (size_t number = 1; number == 1 || (folder && file_exists(folder)); number++) {
        folder = arena_format(arena, JOBS_FOLDER "/%s-%zu", stem, number);
    }
    return folder;
}

static bool draft_job(JobDraft *draft, const tw_farm_options *given, tw_error *error)
{
    tw_farm_options *options = &draft->options;
    tw_load_options load;
    tw_engine_options engine;
    if (!options_copy(options, sizeof *options, given, error) ||
        !options_copy(&load, sizeof load, options->load, error) ||
        !options_copy(&engine, sizeof engine, options->engine, error)) {
        return false;
    }
    if (!options->program || options->chunk_size < 0) {
        return fail_with(error, TW_BAD_INPUT,
                         "a job needs the program's path, and a chunk size that is not negative");
    }
    FarmJob *job = &draft->job;
    const char *stem = path_stem(&job->arena, draft->scene->path);
    draft->folder = options->folder || !stem ? options->folder : find_free_folder(&job->arena, stem);
    if (!stem || !draft->folder) {
        return fail_memory(error);
    }
    const char *program = options->program;
    if (!plan_frames(draft, error) || !make_absolute(job, draft->folder, &job->folder, error) ||
        !make_absolute(job, engine.checkpoint_folder, &job->checkpoint_folder, error) ||
        (strchr(program, '/') && !make_absolute(job, options->program, &program, error))) {
        return false;
    }
    size_t usual = (job->frames.count + MOST_USUAL_TASKS - 1) / MOST_USUAL_TASKS;
    usual = max_size(usual, USUAL_CHUNK_SIZE);
    job->chunk_size = options->chunk_size > 0 ? (size_t)options->chunk_size : usual;
    job->renderer_version = tw_version();
    job->allows_missing_textures = load.allow_missing_textures;
    job->has_last_task = options->verify || job->video;
    draft->script =
        script_make(job, options->name ? options->name : stem, program, &engine, options->slurm, error);
    return draft->script != NULL;
}

char *tw_farm_script(const tw_scene *scene, const tw_farm_options *options, tw_error *error)
{
    JobDraft draft = {.scene = scene};
    draft_job(&draft, options, error);
    job_free(&draft.job);
    return draft.script;
}

static bool check_outputs(FarmJob *job, tw_error *error)
{
    const char *first = output_name_of_frame(&job->arena, job->output, (int)job->frames.numbers[0]);
    return (first || fail_memory(error)) && writable_check(first, error) &&
           (!job->video || writable_check(job->video, error));
}

/* A .blend file is exported here, for the job's frames, so that the nodes need no Blender. */
static char *pack_scene(const JobDraft *draft, const char *folder, tw_error *error)
{
    if (!draft->scene->blend.is_on_demand) {
        return tw_pack(draft->scene, draft->options.load, folder, error);
    }
    Scene *exported = blend_scene_load_exactly(draft->scene, draft->job.frames, error);
    char *path = exported ? tw_pack(exported, draft->options.load, folder, error) : NULL;
    tw_scene_free(exported);
    return path;
}

static bool fill_folder(JobDraft *draft, tw_error *error)
{
    FarmJob *job = &draft->job;
    const char *pack = job_path(job, JOB_PACK);
    const char *logs = job_path(job, JOB_LOGS);
    const char *script = job_path(job, JOB_SCRIPT);
    if (!pack || !logs || !script) {
        return fail_memory(error);
    }
    char *scene = pack_scene(draft, pack, error);
    if (!scene) {
        return false;
    }
    job->scene = path_join(&job->arena, JOB_PACK, path_name(scene));
    free(scene);
    return (job->scene || fail_memory(error)) && folder_claim(logs, error) &&
           file_write(script, draft->script, strlen(draft->script), error) && job_write(job, error);
}

/* A job that Slurm never had is removed. One that it has in part must stay, for the tasks that run. */
static bool submit_draft(JobDraft *draft, tw_error *error)
{
    FarmJob *job = &draft->job;
    if (!folder_claim(job->folder, error)) {
        return false;
    }
    tw_error cause;
    if (check_outputs(job, &cause) && fill_folder(draft, &cause) &&
        dispatch_tasks(job, (Dispatch){0}, &cause)) {
        return true;
    }
    if (!job->may_be_queued) {
        folder_discard(job->folder);
        error_set(error, cause.status, (Location){cause.file, cause.line, cause.column}, "%s", cause.message);
    } else if (job->submissions.count == 0) {
        error_set(error, cause.status, (Location){.file = draft->folder}, "%s", cause.message);
    } else {
        error_set(error, cause.status, (Location){.file = draft->folder},
                  "only a part was submitted, and \"farm retry\" sends the rest: %s", cause.message);
    }
    return false;
}

char *tw_farm_submit(const tw_scene *scene, const tw_farm_options *options, tw_error *error)
{
    JobDraft draft = {.scene = scene};
    char *folder = draft_job(&draft, options, error) ? strdup(draft.folder) : NULL;
    if (draft.script && !((folder || fail_memory(error)) && submit_draft(&draft, error))) {
        free(folder);
        folder = NULL;
    }
    free(draft.script);
    job_free(&draft.job);
    return folder;
}
