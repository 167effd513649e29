/* Text that a PNG, JPEG, EXR or TIFF file carries beside its pixels, and whether the file is all there. */
#ifndef IMAGE_NOTES_H
#define IMAGE_NOTES_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "image/note.h"

/* Sets `text` to the note, which the caller frees, or to NULL if the file has no readable note of that key.
 * False only when memory runs out. */
bool image_find_note(const uint8_t *data, size_t size, const char *key, char **text, tw_error *error);

/* Quick for PNG and for our own JPEG, EXR and TIFF files, which carry checksums. Any other file is decoded.
 */
bool image_is_whole(const uint8_t *data, size_t size);

#endif
