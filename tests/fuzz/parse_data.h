/* Gives a fuzzer's bytes to the parser of a data file. */
#ifndef FUZZ_PARSE_DATA_H
#define FUZZ_PARSE_DATA_H

#include <string.h>

#include "scene/data/data_file.h"

static inline void parse_data(DataParser *parse, const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    if (!text) {
        return;
    }
    memcpy(text, data, size);
    Arena arena = {0};
    tw_error error;
    parse((DataText){"fuzz", text, size}, &arena, &error);
    arena_free(&arena);
    free(text);
}

#endif
