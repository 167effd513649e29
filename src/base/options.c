/* Reading a caller's options. */
#include "base/options.h"

#include <string.h>

#include "base/integer.h"

/* Far above any real struct, so that a size that was never set is caught before it is trusted. */
enum {
    MOST_OPTIONS_SIZE = 4096
};

bool options_copy(void *ours, size_t size, const void *theirs, tw_error *error)
{
    memset(ours, 0, size);
    if (theirs) {
        size_t their_size = *(const size_t *)theirs;
        if (their_size < sizeof their_size || their_size > MOST_OPTIONS_SIZE) {
            return fail_with(error, TW_BAD_INPUT, "an options struct must have `size` set to its sizeof");
        }
        for (size_t i = size; i < their_size; i++) {
            if (((const char *)theirs)[i] != 0) {
                return fail_with(error, TW_BAD_INPUT, "an option is set that version %s lacks",
                                 TWEENRAY_VERSION);
            }
        }
        memcpy(ours, theirs, min_size(their_size, size));
    }
    memcpy(ours, &size, sizeof size);
    return true;
}
