/* The program that runs Assimp. A job is the name of a model, and whether Collada's nodes go by their ids.
 * Assimp sees no files but those that Tweenray sends on request. */
#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <stdlib.h>
#include <string.h>

#include "load/assimp/transfer.h"
#include "load/worker/programs/serve.h"

/* Assimp opens a file several times, so each is kept until the job ends. */
typedef struct SentFile {
    char *name;
    uint8_t *data;
    size_t size;
    struct SentFile *next;
} SentFile;

typedef struct {
    struct aiFileIO system;
    WorkerLink *link;
    SentFile *sent;
} SentFiles;

typedef struct {
    struct aiFile file;
    const uint8_t *data;
    size_t size;
    size_t position;
} OpenFile;

static size_t read_file(struct aiFile *file, char *buffer, size_t size, size_t count)
{
    OpenFile *open = (OpenFile *)file;
    size_t available = size ? (open->size - open->position) / size : 0;
    count = count < available ? count : available;
    if (count > 0) {
        memcpy(buffer, open->data + open->position, size * count);
    }
    open->position += size * count;
    return count;
}

static size_t tell_position(struct aiFile *file)
{
    return ((const OpenFile *)file)->position;
}

static size_t tell_size(struct aiFile *file)
{
    return ((const OpenFile *)file)->size;
}

/* An offset backwards has wrapped round, and the sum wraps back. */
static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    OpenFile *open = (OpenFile *)file;
    size_t position = offset + (origin == aiOrigin_CUR   ? open->position
                                : origin == aiOrigin_END ? open->size
                                                         : 0);
    if (position > open->size) {
        return aiReturn_FAILURE;
    }
    open->position = position;
    return aiReturn_SUCCESS;
}

static void *needed(void *block)
{
    if (!block) {
        serve_end_without_memory();
    }
    return block;
}

static const SentFile *find_file(SentFiles *files, const char *name)
{
    for (const SentFile *file = files->sent; file; file = file->next) {
        if (strcmp(file->name, name) == 0) {
            return file;
        }
    }
    link_write_number(files->link, WORKER_NEEDS_FILE);
    link_write_sized(files->link, name, strlen(name));
    if (!link_read_number(files->link)) {
        return NULL;
    }
    SentFile *file = needed(malloc(sizeof *file));
    *file = (SentFile){.name = needed(strdup(name)), .next = files->sent};
    file->data = serve_read_sized(files->link, &file->size);
    files->sent = file;
    return file;
}

static struct aiFile *open_file(struct aiFileIO *system, const char *name, const char *mode)
{
    const SentFile *file = mode[0] == 'r' ? find_file((SentFiles *)system, name) : NULL;
    if (!file) {
        return NULL;
    }
    OpenFile *open = needed(malloc(sizeof *open));
    *open = (OpenFile){.file = {.ReadProc = read_file,
                                .TellProc = tell_position,
                                .FileSizeProc = tell_size,
                                .SeekProc = seek},
                       .data = file->data,
                       .size = file->size};
    return &open->file;
}

static void close_file(struct aiFileIO *system, struct aiFile *file)
{
    (void)system;
    free(file);
}

static void import_model(WorkerLink *link)
{
    size_t length = 0;
    char *name = (char *)serve_read_sized(link, &length);
    SentFiles files = {.system = {.OpenProc = open_file, .CloseProc = close_file}, .link = link};
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, 0);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, !link_read_number(link));
    const struct aiScene *scene = aiImportFileExWithProperties(name, 0, &files.system, settings);
    while (files.sent) {
        SentFile *file = files.sent;
        files.sent = file->next;
        free(file->name);
        free(file->data);
        free(file);
    }
    if (scene && scene->mRootNode) {
        link_write_number(link, WORKER_IS_DONE);
        assimp_transfer_scene(&(AssimpTransfer){.link = link}, (struct aiScene *)scene);
        link_flush(link);
    } else {
        serve_refusal(link, scene ? "it holds no scene" : aiGetErrorString());
    }
    aiReleaseImport(scene);
    aiReleasePropertyStore(settings);
    free(name);
}

int main(void)
{
    return serve("tweenray-assimp", import_model);
}
