/* Reads how busy a process group is, from /proc; see proc_pid_stat(5). */
#include "blender/activity.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/word.h"

/* Counted from the field after the state. */
enum {
    FIELD_GROUP = 1,
    FIELD_USER_TICKS = 10,
    FIELD_SYSTEM_TICKS = 11,
    FIELD_COUNT,
    STAT_SIZE = 512
};

typedef struct {
    char state;
    long long fields[FIELD_COUNT];
} ProcessStatus;

static bool read_status(const char *number, ProcessStatus *status)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "/proc/%s/stat", number);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    char text[STAT_SIZE] = "";
    bool is_read = read(file, text, sizeof text - 1) > 0;
    close(file);
    char *at = is_read ? strrchr(text, ')') : NULL;
    if (!at || strlen(at) < strlen(") S")) {
        return false;
    }
    status->state = at[2];
    at += strlen(") S");
    for (int i = 0; i < FIELD_COUNT; i++) {
        status->fields[i] = strtoll(at, &at, 10);
    }
    return true;
}

bool process_group_is_active(pid_t group, uint64_t *ticks)
{
    DIR *listing = opendir("/proc");
    if (!listing) {
        return true;
    }
    uint64_t sum = 0;
    bool is_found = false;
    bool is_busy = false;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        ProcessStatus status;
        if (word_is_digit(entry->d_name[0]) && read_status(entry->d_name, &status) &&
            status.fields[FIELD_GROUP] == group) {
            is_found = true;
            is_busy = is_busy || status.state == 'R' || status.state == 'D';
            sum += (uint64_t)(status.fields[FIELD_USER_TICKS] + status.fields[FIELD_SYSTEM_TICKS]);
        }
    }
    closedir(listing);
    /* A thread that only wakes to look at the clock gains a tick now and then. */
    bool has_worked = sum > *ticks + 1;
    *ticks = sum;
    return !is_found || is_busy || has_worked;
}
