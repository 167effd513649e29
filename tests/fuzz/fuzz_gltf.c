/* Fuzzes the glTF reader. */
#include "fuzz/asset.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_asset(data, size, PROJECT_ROOT "/tests/load/files/fuzz.gltf");
    return 0;
}
