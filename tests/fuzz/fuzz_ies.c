/* Fuzzes the IES reader. */
#include "scene/data/ies_profile.h"

#include "parse_data.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    parse_data(ies_profile_parse, data, size);
    return 0;
}
