/* What resuming and joining read from a frame's file, and the lists of frames in a job. */
#include <stdlib.h>
#include <string.h>

#include "image/notes.h"
#include "sequence/output_name.h"
#include "sequence/stamp.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void try_stamp(const char *text)
{
    Stamp stamp;
    if (stamp_parse(text, &stamp) && stamp.region > 0) {
        Region band = stamp_band(&stamp, 1);
        if (band.y < 0 || band.height < 1 || band.y + band.height > stamp.height) {
            abort();
        }
    }
}

static void try_text(const char *text)
{
    try_stamp(text);
    int region_count = 0;
    if (output_name_split_region(text, &region_count) > strlen(text)) {
        abort();
    }
    tw_frames frames;
    if (tw_frames_parse(text, &frames, NULL)) {
        tw_frames_free(&frames);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (text) {
        try_text(text);
    }
    free(text);

    char own[STAMP_TEXT_SIZE];
    char *note = NULL;
    image_is_whole(data, size);
    if (image_find_note(data, size, stamp_note(&(Stamp){0}, own).key, &note, NULL) && note) {
        try_stamp(note);
    }
    free(note);
    return 0;
}
