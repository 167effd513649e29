/* Our side of the talk with the worker that runs Assimp. */
#include "load/assimp/library.h"

#include <string.h>

#include "load/assimp/transfer.h"
#include "load/worker/worker.h"

static void *allocate(void *context, size_t count, size_t size)
{
    Import *import = context;
    return import_new(import, &import->scratch, count, size);
}

static void send_file(AssimpFiles *files, WorkerLink *link)
{
    const char *name = worker_read_text(files->import, link);
    AssimpFile file = name ? assimp_files_find(files, name) : (AssimpFile){0};
    link_write_number(link, file.data != NULL);
    if (file.data) {
        link_write_sized(link, file.data, file.size);
    }
}

const struct aiScene *assimp_library_import(AssimpFiles *files, bool by_ids)
{
    Import *import = files->import;
    struct aiScene *scene = IMPORT_SCRATCH(import, struct aiScene, 1);
    WorkerLink *link = scene ? worker_begin_job(import, WORKER_ASSIMP, files->model.size) : NULL;
    if (!link) {
        return NULL;
    }
    link_write_sized(link, files->name, strlen(files->name));
    link_write_number(link, by_ids);
    while (worker_next_message(import, WORKER_ASSIMP, "it") == WORKER_NEEDS_FILE) {
        send_file(files, link);
    }
    assimp_transfer_scene(&(AssimpTransfer){link, allocate, import}, scene);
    return worker_end_job(import, WORKER_ASSIMP, "it") ? scene : NULL;
}
