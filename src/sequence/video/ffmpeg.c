/* Runs ffmpeg on files that have no names. */
#include "sequence/video/ffmpeg.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sequence/writable.h"

#define PROGRAM "ffmpeg"

enum {
    MOST_ARGUMENTS = 120
};

bool ffmpeg_find(tw_error *error)
{
    return child_is_installed(PROGRAM) ||
           fail_with(error, TW_SYSTEM,
                     "a video needs the program ffmpeg, which is not on the PATH; install it (on Debian: apt "
                     "install ffmpeg), or write frames with -o ####.png");
}

bool ffmpeg_open_nameless(const char *path, FILE **stream, tw_error *error)
{
    int file = writable_open_nameless(path);
    if (file < 0) {
        return fail_errno(error, TW_SYSTEM, path, "write it");
    }
    *stream = fdopen(file, "w+");
    if (!*stream) {
        close(file);
        return fail_memory(error);
    }
    return true;
}

bool ffmpeg_start(Child *child, Text *words, FfmpegFiles files, tw_error *error)
{
    const char *arguments[MOST_ARGUMENTS + 1] = {PROGRAM, "-nostdin", "-loglevel", "error", "-y"};
    char *rest = words->data ? words->data + 1 : NULL;
    for (size_t i = 0; rest && i < MOST_ARGUMENTS; i++) {
        arguments[i] = arguments[i] ? arguments[i] : strsep(&rest, " ");
    }
    const ChildFiles numbers = {files.input ? fileno(files.input) : CHILD_OWN_STREAM, fileno(files.output),
                                files.second_input ? fileno(files.second_input) : CHILD_OWN_STREAM};
    bool ok = words->failed ? fail_memory(error) : child_start_on(child, arguments, numbers, error);
    free(words->data);
    *words = (Text){0};
    return ok;
}

/* Of ffmpeg's messages the first has the cause, and the later ones what followed from it. */
void ffmpeg_explain_failure(const char *path, const char *doing, int status, const char *messages,
                            tw_error *error)
{
    const int first_signal_status = 128;
    const Location place = {.file = path};
    int length = (int)strcspn(messages, "\r\n");
    if (length > 0) {
        error_set(error, TW_SYSTEM, place, "cannot %s: ffmpeg says: %.*s", doing, length, messages);
    } else if (status > first_signal_status && status < first_signal_status + NSIG) {
        error_set(error, TW_SYSTEM, place, "cannot %s: ffmpeg was ended by a signal (%s)", doing,
                  strsignal(status - first_signal_status));
    } else if (status != 0) {
        error_set(error, TW_SYSTEM, place, "cannot %s: ffmpeg failed with status %d, and gave no reason",
                  doing, status);
    } else {
        error_set(error, TW_SYSTEM, place, "cannot %s: ffmpeg ended before the video was complete", doing);
    }
}
