/* Writing beside an output without leaving a trace. */
#include "sequence/writable.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"

#define PASSING_NAME ".tweenray-XXXXXX"

int writable_open_nameless(const char *path)
{
    char name[PATH_MAX + sizeof PASSING_NAME];
    snprintf(name, sizeof name, "%.*s" PASSING_NAME, (int)(path_name(path) - path), path);
    int file = mkostemp(name, O_CLOEXEC);
    if (file >= 0) {
        unlink(name);
    }
    return file;
}

bool writable_check(const char *path, tw_error *error)
{
    if (!file_make_parents(path, error)) {
        return false;
    }
    struct stat status;
    if (stat(path, &status) != 0) {
        if (errno != ENOENT) {
            return fail_errno(error, TW_SYSTEM, path, "write it");
        }
    } else if (!S_ISREG(status.st_mode)) {
        error_set(error, TW_SYSTEM, (Location){.file = path}, "cannot write it: it is %s",
                  S_ISDIR(status.st_mode) ? "a folder" : "not a file");
        return false;
    }
    int file = writable_open_nameless(path);
    bool ok = (file >= 0 && write(file, "", 1) == 1) || fail_errno(error, TW_SYSTEM, path, "write it");
    if (file >= 0) {
        close(file);
    }
    return ok;
}
