/* A farm job, as its folder keeps it. */
#include "farm/job.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/folder.h"
#include "base/integer.h"
#include "base/options.h"
#include "base/path.h"
#include "farm/json_file.h"

#define JOB_FILE "job.json"

static const char *find_newest(Arena *arena, tw_error *error)
{
    const char *newest = NULL;
    double newest_time = 0;
    DIR *listing = opendir(JOBS_FOLDER);
    for (const struct dirent *entry = listing ? readdir(listing) : NULL; entry; entry = readdir(listing)) {
        const char *script = arena_format(arena, JOBS_FOLDER "/%s/" JOB_SCRIPT, entry->d_name);
        struct stat status;
        if (!script || stat(script, &status) != 0) {
            continue;
        }
        double time = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
        if (time >= newest_time) {
            newest = path_folder(arena, script);
            newest_time = time;
        }
    }
    if (listing) {
        closedir(listing);
    }
    if (!newest) {
        (void)fail_with(error, TW_BAD_INPUT, "there is no job in " JOBS_FOLDER "; name the job's folder");
    }
    return newest;
}

/* Leaves NULL for a key that is absent. False when memory runs out. */
static bool keep_text(FarmJob *job, const cJSON *object, const char *key, const char **text)
{
    const char *found = json_file_text(object, key);
    *text = found ? arena_text(&job->arena, found) : NULL;
    return !found || *text;
}

static bool read_submissions(FarmJob *job, const cJSON *list)
{
    for (const cJSON *item = list ? list->child : NULL; item; item = item->next) {
        Submission submission = {.id = json_file_count(item, "id"),
                                 .offset = json_file_count(item, "offset")};
        if (!keep_text(job, item, "tasks", &submission.tasks) ||
            (submission.tasks && !ARRAY_PUSH(&job->submissions, submission))) {
            return false;
        }
    }
    return true;
}

static bool read_fields(FarmJob *job, const cJSON *object, const char *path, tw_error *error)
{
    if (!keep_text(job, object, "renderer", &job->renderer_version) ||
        !keep_text(job, object, "scene", &job->scene) || !keep_text(job, object, "output", &job->output) ||
        !keep_text(job, object, "video", &job->video) || !keep_text(job, object, "cluster", &job->cluster) ||
        !keep_text(job, object, "checkpoints", &job->checkpoint_folder) ||
        !read_submissions(job, cJSON_GetObjectItemCaseSensitive(object, "arrays"))) {
        return fail_memory(error);
    }
    job->allows_missing_textures =
        cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(object, "allow_missing_textures"));
    job->has_last_task = cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(object, "verify"));
    job->chunk_size = json_file_count(object, "chunk");
    job->most_running = json_file_count(object, "max_running");
    const char *frames = json_file_text(object, "frames");
    if (!job->renderer_version || !job->scene || !job->output || !frames || job->chunk_size == 0) {
        return fail_in(
            error, path,
            "it is damaged: it lacks the renderer, the scene, the output, the frames or the chunk");
    }
    return tw_frames_parse(frames, &job->frames, error);
}

bool job_read(FarmJob *job, const char *folder, tw_error *error)
{
    *job = (FarmJob){0};
    folder = folder ? folder : find_newest(&job->arena, error);
    job->folder = folder ? folder_absolute(&job->arena, folder, error) : NULL;
    if (!job->folder) {
        return false;
    }
    const char *path = job_path(job, JOB_FILE);
    if (!path) {
        return fail_memory(error);
    }
    if (!file_exists(path)) {
        return fail_in(error, folder, "it is not the folder of a job, since it has no " JOB_FILE);
    }
    cJSON *object = json_file_read(path, error);
    bool ok = object && read_fields(job, object, path, error);
    cJSON_Delete(object);
    return ok;
}

static bool add_submissions(const FarmJob *job, cJSON *list)
{
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < job->submissions.count; i++) {
        const Submission *submission = &job->submissions.items[i];
        cJSON *item = cJSON_CreateObject();
        ok = cJSON_AddItemToArray(list, item) && json_file_add_count(item, "id", submission->id) &&
             json_file_add_count(item, "offset", submission->offset) &&
             json_file_add_text(item, "tasks", submission->tasks);
    }
    return ok;
}

bool job_write(FarmJob *job, tw_error *error)
{
    char *frames = tw_frames_format(job->frames, error);
    cJSON *object = json_file_create();
    bool is_whole = frames && json_file_add_text(object, "renderer", job->renderer_version) &&
                    json_file_add_text(object, "scene", job->scene) &&
                    json_file_add_text(object, "output", job->output) &&
                    json_file_add_text(object, "frames", frames) &&
                    json_file_add_count(object, "chunk", job->chunk_size) &&
                    json_file_add_count(object, "max_running", job->most_running) &&
                    cJSON_AddBoolToObject(object, "verify", job->has_last_task) &&
                    json_file_add_text(object, "video", job->video) &&
                    json_file_add_text(object, "cluster", job->cluster) &&
                    json_file_add_text(object, "checkpoints", job->checkpoint_folder) &&
                    cJSON_AddBoolToObject(object, "allow_missing_textures", job->allows_missing_textures) &&
                    add_submissions(job, cJSON_AddArrayToObject(object, "arrays"));
    free(frames);
    return json_file_write(job_path(job, JOB_FILE), object, is_whole, error);
}

void job_free(FarmJob *job)
{
    tw_frames_free(&job->frames);
    free(job->submissions.items);
    arena_free(&job->arena);
}

size_t job_chunk_count(const FarmJob *job)
{
    return (job->frames.count + job->chunk_size - 1) / job->chunk_size;
}

size_t job_task_count(const FarmJob *job)
{
    return job_chunk_count(job) + job->has_last_task;
}

tw_frames job_task_frames(const FarmJob *job, size_t task)
{
    if (task >= job_chunk_count(job)) {
        return (tw_frames){0};
    }
    size_t first = task * job->chunk_size;
    size_t left = job->frames.count - first;
    return (tw_frames){job->frames.numbers + first, min_size(left, job->chunk_size)};
}

const char *job_path(FarmJob *job, const char *name)
{
    return path_join(&job->arena, job->folder, name);
}

bool job_has_this_version(const FarmJob *job)
{
    return strcmp(job->renderer_version, tw_version()) == 0;
}

bool job_run_frames(FarmJob *job, tw_sequence_options options, tw_error *error)
{
    if (!options.dry_run && !job_has_this_version(job)) {
        return fail_with(error, TW_BAD_INPUT,
                         "the job was submitted with version %s, and this is %s, whose frames differ",
                         job->renderer_version, tw_version());
    }
    tw_engine_options engine;
    if (!options_copy(&engine, sizeof engine, options.engine, error)) {
        return false;
    }
    engine.checkpoint_folder = job->checkpoint_folder;
    options.engine = &engine;
    options.output = job->output;
    const tw_load_options load = {
        .size = sizeof load,
        .root = job_path(job, JOB_PACK),
        .allow_missing_textures = job->allows_missing_textures,
    };
    const char *path = job_path(job, job->scene);
    if (!load.root || !path) {
        return fail_memory(error);
    }
    tw_scene *scene = tw_scene_load(path, &load, error);
    bool ok = scene && tw_render_sequence(scene, &options, error);
    tw_scene_free(scene);
    return ok;
}
