/* Printing names and paths, which must stay text whatever bytes they hold. */
#include "cli/output/print.h"

#include <ctype.h>

void print_plain(FILE *stream, const char *text)
{
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
        if (iscntrl(*byte)) {
            fprintf(stream, "\\x%02x", *byte);
        } else {
            fputc(*byte, stream);
        }
    }
}

void print_line(const char *label, const char *text)
{
    fputs(label, stdout);
    print_plain(stdout, text);
    putchar('\n');
}

/* The length of the UTF-8 character beyond ASCII that starts here, or 0, by table 3-7 of the Unicode
 * Standard. The library's own check is not public. */
static size_t wide_length(const unsigned char *bytes)
{
    unsigned lead = bytes[0];
    unsigned least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (lead < 0xc2 || lead > 0xf4 || bytes[1] < least || bytes[1] > most) {
        return 0;
    }
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    for (size_t i = 2; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
    }
    return length;
}

void print_json_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (const unsigned char *byte = (const unsigned char *)text; *byte; byte++) {
        size_t length = wide_length(byte);
        if (length > 0) {
            fwrite(byte, 1, length, stream);
            byte += length - 1;
        } else if (*byte == '"' || *byte == '\\') {
            fprintf(stream, "\\%c", *byte);
        } else if (isprint(*byte)) {
            fputc(*byte, stream);
        } else {
            fprintf(stream, "\\u%04x", isascii(*byte) ? *byte : 0xfffdu);
        }
    }
    fputc('"', stream);
}
