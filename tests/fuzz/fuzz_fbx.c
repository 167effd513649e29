/* Fuzzes the FBX reader. */
#include "fuzz/use_scene.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    use_asset(data, size, FUZZ_FILES "/fuzz.fbx");
    return 0;
}
