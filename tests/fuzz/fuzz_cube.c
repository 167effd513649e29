/* Fuzzes the .cube reader. */
#include "scene/data/color_table.h"

#include "parse_data.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    parse_data(color_table_parse, data, size);
    return 0;
}
