/* Holds a PLY file to what its header claims. */
#include "load/assimp/ply_header.h"

#include <stdio.h>
#include <string.h>

#include "base/c_locale.h"

enum {
    LONGEST_HEADER_LINE = 256
};

/* The least that the data can take: lines if it is text, and else bytes. */
typedef struct {
    bool is_text;
    double element_count; /* of the latest element */
    double lines;
    double bytes;
} PlyMinimumSize;

static size_t size_of_type(const char *type)
{
    if (strstr(type, "char") || strstr(type, "int8")) {
        return 1;
    }
    if (strstr(type, "short") || strstr(type, "int16")) {
        return 2;
    }
    return strstr(type, "double") || strstr(type, "float64") ? 8 : 4;
}

/* False at the header's last line. */
static bool read_line(const char *line, PlyMinimumSize *claim)
{
    char words[3][LONGEST_HEADER_LINE] = {""};
    sscanf(line, "%255s %255s %255s", words[0], words[1], words[2]);
    if (strcmp(words[0], "format") == 0) {
        claim->is_text = strcmp(words[1], "ascii") == 0;
    } else if (strcmp(words[0], "element") == 0) {
        claim->element_count = fabs(c_locale_number(words[2], NULL));
        claim->lines += claim->element_count;
    } else if (strcmp(words[0], "property") == 0) {
        claim->bytes +=
            claim->element_count * (double)size_of_type(words[strcmp(words[1], "list") == 0 ? 2 : 1]);
    }
    return strcmp(words[0], "end_header") != 0;
}

static size_t count_lines(const char *text, const char *end)
{
    size_t count = 0;
    bool is_in_line = false;
    for (; text < end; text++) {
        bool is_break = *text == '\n' || *text == '\r';
        count += !is_break && !is_in_line;
        is_in_line = !is_break;
    }
    return count;
}

bool ply_check_header(Import *import, const char *data, size_t size)
{
    const char *next = data;
    const char *end = data + size;
    PlyMinimumSize claim = {0};
    for (bool is_in_header = true; is_in_header;) {
        size_t length = strcspn(next, "\r\n");
        if (next[length] == '\0') {
            return import_fail(import, "this is not a whole PLY file: no line says \"end_header\"");
        }
        char line[LONGEST_HEADER_LINE];
        snprintf(line, sizeof line, "%.*s", length < sizeof line ? (int)length : (int)sizeof line - 1, next);
        is_in_header = read_line(line, &claim);
        next += length + 1;
    }
    double needed = claim.is_text ? claim.lines : fmax(claim.lines, claim.bytes);
    size_t found = claim.is_text ? count_lines(next, end) : (size_t)(end - next);
    if (!(needed <= (double)found)) {
        return import_fail(
            import, "the file is cut short: its header needs at least %.0f %s of data, but there are %zu",
            needed, claim.is_text ? "lines" : "bytes", found);
    }
    return true;
}
