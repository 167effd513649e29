/* Gives every vertex of an OBJ text a colour, if any has one. */
#include "load/assimp/obj_colors.h"

#include <string.h>

#include "base/text.h"

enum {
    NUMBERS_OF_PLACE = 3,
    NUMBERS_WITH_COLOR = 6
};

/* How many numbers a line "v" has, and where the last ends. 0 for any other line. */
static int count_numbers(const char *line, const char **end)
{
    line += strspn(line, " \t");
    if (line[0] != 'v' || (line[1] != ' ' && line[1] != '\t')) {
        return 0;
    }
    int count = 0;
    for (*end = line + 1; count <= NUMBERS_WITH_COLOR; count++) {
        const char *word = *end + strspn(*end, " \t");
        size_t length = strcspn(word, " \t\n#");
        if (length == 0) {
            break;
        }
        *end = word + length;
    }
    return count;
}

bool obj_fill_colors(Import *import, const uint8_t **text, size_t *size)
{
    const char *first = (const char *)*text;
    const char *end = NULL;
    bool is_found[NUMBERS_WITH_COLOR + 2] = {false};
    for (const char *line = first; line < first + *size; line += strcspn(line, "\n") + 1) {
        is_found[count_numbers(line, &end)] = true;
    }
    if (!is_found[NUMBERS_OF_PLACE] || !is_found[NUMBERS_WITH_COLOR]) {
        return true;
    }
    Text filled = {0};
    const char *copied = first;
    for (const char *line = first; line < first + *size; line += strcspn(line, "\n") + 1) {
        if (count_numbers(line, &end) == NUMBERS_OF_PLACE) {
            text_add_bytes(&filled, copied, (size_t)(end - copied));
            text_format(&filled, " %d %d %d", OBJ_NO_COLOR, OBJ_NO_COLOR, OBJ_NO_COLOR);
            copied = end;
        }
    }
    text_add_bytes(&filled, copied, (size_t)(first + *size - copied));
    *text = filled.failed ? NULL : arena_copy(&import->scratch, filled.data, filled.size, 1);
    *size = filled.size;
    free(filled.data);
    return *text || import_fail_memory(import);
}
