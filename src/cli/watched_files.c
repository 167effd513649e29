/* Notices that files have changed. */
#include "cli/watched_files.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/clock.h"

/* All zero for a file that is missing. */
typedef struct {
    long long inode; /* an editor may save by renaming another file */
    long long size;
    long long changed[2]; /* the time of its status, which a program cannot set back */
} FileVersion;

typedef struct WatchedFile {
    char *path;
    FileVersion version;
    struct WatchedFile *next;
} WatchedFile;

static FileVersion version_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode)) {
        return (FileVersion){0};
    }
    return (FileVersion){
        (long long)status.st_ino, status.st_size, {status.st_ctim.tv_sec, status.st_ctim.tv_nsec}};
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(((const WatchedFile *)a)->path, ((const WatchedFile *)b)->path);
}

static void free_file(void *file)
{
    free(file ? ((WatchedFile *)file)->path : NULL);
    free(file);
}

void watched_files_add(void *files, const char *path)
{
    WatchedFiles *list = files;
    WatchedFile *file = malloc(sizeof *file);
    pthread_mutex_lock(&list->mutex);
    if (file) {
        *file = (WatchedFile){strdup(path), version_of(path), list->first};
    }
    WatchedFile **found = file && file->path ? tsearch(file, &list->by_path, compare_paths) : NULL;
    if (found && *found == file) {
        list->first = file;
    } else {
        free_file(file);
    }
    list->lacks_memory |= !found;
    pthread_mutex_unlock(&list->mutex);
}

size_t watched_files_count(WatchedFiles *files)
{
    size_t count = 0;
    pthread_mutex_lock(&files->mutex);
    for (const WatchedFile *file = files->first; file; file = file->next) {
        count += file->version.inode != 0;
    }
    pthread_mutex_unlock(&files->mutex);
    return count;
}

static bool look(const WatchedFiles *files)
{
    bool differs = false;
    for (WatchedFile *file = files->first; file; file = file->next) {
        FileVersion now = version_of(file->path);
        differs |= memcmp(&now, &file->version, sizeof now) != 0;
        file->version = now;
    }
    return differs;
}

/* With many files or a slow disk it looks less often, so that it never takes much of the time. */
bool watched_files_changed(WatchedFiles *files)
{
    const double LEAST_PAUSE = 0.1;
    const double PAUSE_PER_LOOK = 20;
    if (!files->has_changed && pthread_mutex_trylock(&files->mutex) == 0) {
        double start = seconds_now();
        if (start >= files->next_look) {
            files->has_changed = look(files) || files->has_changed;
            files->next_look = start + LEAST_PAUSE + PAUSE_PER_LOOK * (seconds_now() - start);
        }
        pthread_mutex_unlock(&files->mutex);
    }
    return files->has_changed;
}

bool watched_files_renew(WatchedFiles *files)
{
    pthread_mutex_lock(&files->mutex);
    bool differs = look(files);
    pthread_mutex_unlock(&files->mutex);
    return differs;
}

void watched_files_free(WatchedFiles *files)
{
    tdestroy(files->by_path, free_file);
    pthread_mutex_destroy(&files->mutex);
}
