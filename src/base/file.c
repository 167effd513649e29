/* Reading files, and writing them so that a file under its final name is always whole. */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"

static bool read_open_file(int file, const char *path, Bytes *bytes, tw_error *error)
{
    struct stat status;
    if (fstat(file, &status) != 0) {
        return fail_errno(error, TW_SYSTEM, path, "read it");
    }
    if (!S_ISREG(status.st_mode)) {
        return fail_in(error, path, "cannot read it: it is %s",
                       S_ISDIR(status.st_mode) ? "a folder" : "not a file");
    }
    size_t size = (size_t)status.st_size;
    uint8_t *data = NEW(uint8_t, size + 1);
    if (!data) {
        return fail_memory(error);
    }
    size_t done = 0;
    while (done < size) {
        ssize_t count = read(file, data + done, size - done);
        if (count == 0) {
            break;
        }
        if (count < 0 && errno != EINTR) {
            error_set_errno(error, TW_SYSTEM, path, "read it");
            free(data);
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    *bytes = (Bytes){data, done};
    return true;
}

bool file_read(const char *path, Bytes *bytes, tw_error *error)
{
    *bytes = (Bytes){0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        return fail_errno(error, TW_BAD_INPUT, path, "open it");
    }
    bool ok = read_open_file(file, path, bytes, error);
    close(file);
    return ok;
}

bool file_make_parents(const char *path, tw_error *error)
{
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s", path) >= (int)sizeof folder) {
        errno = ENAMETOOLONG;
        return fail_errno(error, TW_SYSTEM, path, "write it");
    }
    for (char *slash = strchr(folder + (folder[0] == '/'), '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, 0777) != 0) {
            int cause = errno;
            if (!file_is_folder(folder)) {
                errno = cause == EEXIST ? ENOTDIR : cause;
                return fail_errno(error, TW_SYSTEM, folder, "make the folder");
            }
        }
        *slash = '/';
    }
    return true;
}

static bool write_all(int file, const uint8_t *data, size_t size)
{
    while (size > 0) {
        ssize_t count = write(file, data, size);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        data += count > 0 ? count : 0;
        size -= count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* The file gets a name only once it is whole, so that not even SIGKILL leaves a part behind. Returns that
 * name: `path` if it was free, or else `temporary`. NULL if it failed, as it does on NFS. */
static const char *write_unnamed(const char *path, const char *temporary, const void *data, size_t size)
{
    char name[PATH_MAX + 2];
    snprintf(name, sizeof name, "%.*s.", (int)(path_name(path) - path), path);
    int file = open(name, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
    if (file < 0) {
        return NULL;
    }
    snprintf(name, sizeof name, "/proc/self/fd/%d", file);
    const char *linked = NULL;
    if (write_all(file, data, size) && fsync(file) == 0) {
        if (linkat(AT_FDCWD, name, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0) {
            linked = path;
        } else if (linkat(AT_FDCWD, name, AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) == 0) {
            linked = temporary;
        }
    }
    close(file);
    return linked;
}

/* On failure, errno has the cause. */
static bool write_named(const char *temporary, const void *data, size_t size)
{
    int file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0) {
        return false;
    }
    bool ok = write_all(file, data, size) && fsync(file) == 0;
    int cause = errno;
    bool is_closed = close(file) == 0;
    errno = ok ? errno : cause;
    return ok && is_closed;
}

bool file_write(const char *path, const void *data, size_t size, tw_error *error)
{
    if (!file_make_parents(path, error)) {
        return false;
    }
    /* A random name, since process numbers repeat between the nodes that share a folder. */
    unsigned long long tag = 0;
    if (getrandom(&tag, sizeof tag, 0) < 0) {
        return fail_errno(error, TW_SYSTEM, path, "write it");
    }
    const char *name = path_name(path);
    char temporary[PATH_MAX + 32];
    snprintf(temporary, sizeof temporary, "%.*s.%.200s.%016llx.part", (int)(name - path), path, name, tag);
    const char *linked = write_unnamed(path, temporary, data, size);
    if (linked == path || ((linked || write_named(temporary, data, size)) && rename(temporary, path) == 0)) {
        return true;
    }
    error_set_errno(error, TW_SYSTEM, path, "write it");
    unlink(temporary);
    return false;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}
