/* Fuzzes our own PNG reader, and the search for notes in every format. */
#include <stdlib.h>

#include "image/formats.h"
#include "image/notes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Image image;
    decode_plain_png((EncodedBytes){"fuzz.png", data, size}, &image);
    image_free(&image);
    char *note;
    tw_error error;
    image_find_note(data, size, "key", &note, &error);
    free(note);
    return 0;
}
