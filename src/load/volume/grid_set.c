/* Reads a grid's file, through tweenray-vdb if it is OpenVDB's. */
#include "load/volume/grid_set.h"

#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/child.h"
#include "base/file.h"

#define VDB_PROGRAM "tweenray-vdb"
#define VDB_MAGIC " BDV"

enum {
    VDB_REFUSED = 2,
    VDB_KILLED = 128
};

/* Beside the running program, or else on the PATH. */
static const char *find_program(char path[PATH_MAX])
{
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX - sizeof VDB_PROGRAM);
    char *slash = length > 0 ? memrchr(path, '/', (size_t)length) : NULL;
    if (slash) {
        memcpy(slash + 1, VDB_PROGRAM, sizeof VDB_PROGRAM);
    }
    return slash && access(path, X_OK) == 0 ? path : child_is_installed(VDB_PROGRAM) ? VDB_PROGRAM : NULL;
}

static bool convert(const SourceFile *file, const GridRequest *request, int output, tw_error *error)
{
    char path[PATH_MAX];
    const char *arguments[GRID_MOST_NAMES + 3] = {find_program(path), file->deferred_path};
    memcpy((void *)(arguments + 2), request->names, (size_t)request->count * sizeof *arguments);
    if (!arguments[0]) {
        error_set(error, TW_SYSTEM, (Location){.file = file->path},
                  "OpenVDB files need the program " VDB_PROGRAM ", beside this one or on the PATH");
        return false;
    }
    Child child;
    if (!child_start(&child, arguments, CHILD_OWN_STREAM, output, error)) {
        return false;
    }
    Text messages = {0};
    int status = child_wait(&child, NULL, &messages);
    const char *said = messages.data ? messages.data : "";
    if (status == VDB_REFUSED) {
        (void)fail_in(error, file->path, "%.400s", said);
    } else if (status > VDB_KILLED) {
        (void)fail_in(error, file->path, "it is damaged: OpenVDB stopped with signal %d as it read it",
                      status - VDB_KILLED);
    } else if (status != 0) {
        error_set(error, TW_SYSTEM, (Location){.file = file->path},
                  VDB_PROGRAM " failed with status %d: %.300s", status, said);
    }
    free(messages.data);
    return status == 0;
}

static GridSet *read_openvdb(const SourceFile *file, const GridRequest *request, tw_error *error)
{
    int output = memfd_create("voxels", MFD_CLOEXEC);
    if (output < 0) {
        (void)fail_errno(error, TW_SYSTEM, file->path, "make room for its voxels");
        return NULL;
    }
    GridSet *set = NULL;
    if (convert(file, request, output, error)) {
        size_t size = (size_t)lseek(output, 0, SEEK_END);
        void *data = mmap(NULL, size, PROT_READ, MAP_SHARED | MAP_POPULATE, output, 0);
        if (data != MAP_FAILED || fail_errno(error, TW_SYSTEM, file->path, "read its voxels")) {
            set = grid_set_parse(file->path, data, size, request, error);
            munmap(data, size);
        }
    }
    close(output);
    return set;
}

GridSet *grid_set_read(const SourceFile *file, const GridRequest *request, tw_error *error)
{
    Bytes bytes;
    if (!file_read(file->deferred_path, &bytes, error)) {
        return NULL;
    }
    bool is_openvdb = strncmp((const char *)bytes.data, VDB_MAGIC, strlen(VDB_MAGIC)) == 0;
    GridSet *set = is_openvdb ? NULL : grid_set_parse(file->path, bytes.data, bytes.size, request, error);
    free(bytes.data);
    return is_openvdb ? read_openvdb(file, request, error) : set;
}

void grid_source_names(const GridSource *source, const char *names[3])
{
    names[0] = source->density ? source->density : "density";
    names[1] = source->color ? source->color : "color";
    names[2] = source->temperature ? source->temperature : "temperature";
}

GridRequest grid_source_request(const GridSource *source)
{
    const bool is_given[] = {source->density, source->color, source->temperature};
    const char *names[3];
    grid_source_names(source, names);
    GridRequest request = {0};
    for (int round = 0; round < 2; round++) {
        request.required = request.count;
        for (int i = 0; i < 3; i++) {
            if (is_given[i] == (round == 0) && names[i][0]) {
                request.names[request.count++] = names[i];
            }
        }
    }
    return request;
}

bool grid_hash_shown(const Scene *scene, const Node *node, double frame, Hash *hash, tw_error *error)
{
    int32_t file = grid_file_at(&node->grid, frame);
    Bytes bytes = {0};
    if (file != NONE && !file_read(scene->files.items[file].deferred_path, &bytes, error)) {
        return false;
    }
    *hash = file == NONE ? (Hash){0} : hash_bytes(bytes.data, bytes.size);
    free(bytes.data);
    return true;
}
