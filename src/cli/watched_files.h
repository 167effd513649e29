/* Notices that files have changed. It asks the file system again and again, since notifications miss what
 * other machines write to a shared folder. Any thread may call these functions. */
#ifndef CLI_WATCHED_FILES_H
#define CLI_WATCHED_FILES_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    pthread_mutex_t mutex;
    void *by_path;             /* a tree of tsearch() */
    struct WatchedFile *first; /* and the same as a list */
    double next_look;          /* on the monotonic clock */
    atomic_bool has_changed;
    bool lacks_memory;
} WatchedFiles;

#define WATCHED_FILES_EMPTY                                                                                  \
    {                                                                                                        \
        .mutex = PTHREAD_MUTEX_INITIALIZER                                                                   \
    }

/* Notes the file as it is now, or that it is missing. Fits tw_load_options.on_file. */
void watched_files_add(void *files, const char *path);

/* Those that exist. */
size_t watched_files_count(WatchedFiles *files);

/* Whether any differs from its note. It may be asked often, since it looks only now and then. */
bool watched_files_changed(WatchedFiles *files);

/* Looks at once, and notes them all anew. Returns whether any differed. */
bool watched_files_renew(WatchedFiles *files);

void watched_files_free(WatchedFiles *files);

#endif
