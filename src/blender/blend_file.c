/* Opens a .blend file: checks it, and finds its entry in the cache. */
#include "blender/blend_file.h"

#include <fcntl.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/file.h"
#include "base/folder.h"
#include "base/options.h"
#include "base/word.h"
#include "blender/program.h"
#include "blender/python_files.h"
#include "load/json/json.h"

enum {
    HEADER_SIZE = 32,
    MOST_SHUTTER = 100 /* frames; the scene refuses more */
};

static const char *const *copy_texts(Arena *arena, const char *const *texts, size_t count)
{
    const char **copies = ARENA_NEW(arena, const char *, count);
    for (size_t i = 0; copies && i < count; i++) {
        copies[i] = arena_text(arena, texts[i]);
        if (!copies[i]) {
            return NULL;
        }
    }
    return copies;
}

/* Motion is exported only while the shutter is open, so this one override must reach Blender. */
static void take_shutter(BlendFile *file)
{
    const char **overrides = (const char **)file->load.overrides;
    const size_t length = strlen("render.shutter");
    size_t kept = 0;
    file->shutter = "";
    for (size_t i = 0; i < file->load.override_count; i++) {
        const char *rest = word_is(overrides[i], length, "render.shutter") ? overrides[i] + length : NULL;
        const char *value = rest ? word_after(rest + strspn(rest, " "), "=") : NULL;
        double frames = 0;
        const char *end = value ? json_scan_number(value + strspn(value, " "), &frames) : NULL;
        if (end && !*end && frames >= 0 && frames <= MOST_SHUTTER) {
            file->shutter = value;
        } else {
            overrides[kept++] = overrides[i];
        }
    }
    file->load.override_count = kept;
}

static bool copy_options(BlendFile *file, const char *path, const tw_load_options *load, tw_error *error)
{
    tw_blender_options *options = &file->options;
    if (!options_copy(options, sizeof *options, load->blender, error)) {
        return false;
    }
    Arena *arena = &file->arena;
    file->path = arena_text(arena, path);
    file->load = *load;
    file->load.blender = NULL;
    file->load.overrides = copy_texts(arena, load->overrides, load->override_count);
    options->arguments = copy_texts(arena, options->arguments, options->argument_count);
    options->scene = arena_text(arena, options->scene ? options->scene : "");
    return (file->path && file->load.overrides && options->arguments && options->scene) || fail_memory(error);
}

/* A compressed file starts as gzip or Zstandard does. */
static bool check_header(const char *path, tw_error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        return fail_errno(error, TW_BAD_INPUT, path, "open it");
    }
    char start[HEADER_SIZE + 1] = "";
    bool ok = read(file, start, HEADER_SIZE) >= 0 || fail_errno(error, TW_BAD_INPUT, path, "read it");
    close(file);
    if (!ok || word_after(start, "BLENDER") || word_after(start, "\x1f\x8b") ||
        word_after(start, "\x28\xb5\x2f\xfd")) {
        return ok;
    }
    if (word_after(start, "version https://git-lfs")) {
        return fail_in(error, path, "it is only Git LFS's pointer to a .blend file; run \"git lfs pull\"");
    }
    return fail_in(error, path, "it is not a .blend file: it does not start as one does");
}

/* All that decides an export, but for the files that Blender turns out to read, which each record lists. The
 * path counts, since those are found from it. */
static Hash cache_key(const BlendFile *file)
{
    const char *color_setup = getenv("OCIO");
    const Hash program = blender_program_identity(file->program);
    const bool flags[] = {file->options.run_scripts, file->options.as_cycles,
                          file->load.allow_missing_textures};
    Hash key = file->hash;
    hash_add_text(&key, TWEENRAY_VERSION);
    python_files_hash(&key);
    HASH_ADD(&key, program);
    HASH_ADD(&key, flags);
    hash_add_text(&key, file->absolute_path);
    hash_add_text(&key, file->options.scene);
    hash_add_text(&key, file->shutter);
    hash_add_text(&key, color_setup ? color_setup : "");
    return key;
}

static bool open_entry(BlendFile *file, tw_error *error)
{
    Hash key = cache_key(file);
    bool is_private = file->options.argument_count > 0;
    if (is_private && getrandom(&key, sizeof key, 0) < 0) {
        return fail_errno(error, TW_SYSTEM, file->path, "name its export");
    }
    if (!cache_entry_open(&file->entry, &file->arena, key, error)) {
        return false;
    }
    file->entry.is_spoilt = is_private;
    export_records_read(&file->records, file->entry.folder);
    return true;
}

static bool open_file(BlendFile *file, tw_error *error)
{
    if (file->load.root) {
        return fail_in(
            error, file->path,
            "--root cannot hold for a .blend file, since Blender opens whatever it names; export it "
            "in a sandbox with \"tweenray export\", and render that with --root");
    }
    if (!check_header(file->path, error)) {
        return false;
    }
    take_shutter(file);
    tw_error cause;
    file->program = blender_program_find(&file->arena, file->options.program, &cause);
    if (!file->program) {
        error_set(error, cause.status, (Location){.file = file->path}, "%s", cause.message);
        return false;
    }
    SourceState state = source_state(&file->hashes, file->path);
    if (!state.is_file || hash_equal(state.hash, (Hash){0})) {
        return fail_in(error, file->path, "cannot read it");
    }
    file->hash = state.hash;
    file->absolute_path = folder_absolute(&file->arena, file->path, error);
    return file->absolute_path && open_entry(file, error);
}

BlendFile *blend_file_open(const char *path, const tw_load_options *load, tw_error *error)
{
    BlendFile *file = NEW(BlendFile, 1);
    if (!file) {
        (void)fail_memory(error);
        return NULL;
    }
    pthread_mutex_init(&file->mutex, NULL);
    atomic_init(&file->holders, 1);
    if (!copy_options(file, path, load, error) || !open_file(file, error)) {
        blend_file_release(file);
        return NULL;
    }
    return file;
}

void blend_file_release(BlendFile *file)
{
    if (atomic_fetch_sub(&file->holders, 1) > 1) {
        return;
    }
    blend_file_stop_blender(file);
    cache_entry_close(&file->entry);
    export_records_free(&file->records);
    source_hashes_free(&file->hashes);
    name_map_free(&file->reported);
    arena_free(&file->arena);
    pthread_mutex_destroy(&file->mutex);
    free(file);
}
