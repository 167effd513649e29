/* The two spellings of an accented letter, which look the same: as one character, or, as macOS names files,
 * as a letter and a mark. It knows single accents on Latin, Greek, Cyrillic and kana, and Korean. */
#ifndef LOAD_FILES_ACCENTS_H
#define LOAD_FILES_ACCENTS_H

#include "base/memory.h"

typedef enum {
    ACCENTS_COMPOSED,
    ACCENTS_DECOMPOSED,
    ACCENT_FORM_COUNT
} AccentForm;

/* Text that is not UTF-8 stays as it is. NULL if memory runs out. */
const char *accents_respell(Arena *arena, const char *text, AccentForm form);

#endif
