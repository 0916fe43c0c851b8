/* What libFuzzer calls. WAYRANK_FUZZ_TARGET names the target. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_function *target = fuzz_find(getenv("WAYRANK_FUZZ_TARGET"));
    char *bytes = calloc(size + 1, 1);

    if (!target || !bytes) {
        fuzz_fail("WAYRANK_FUZZ_TARGET names a folder of tests/fuzz/seeds", "");
    }
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (char)data[i];
    }
    target(bytes, size);
    free(bytes);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return seed % 3 == 0 ? LLVMFuzzerMutate(data, size, room)
                         : fuzz_mutate((char *)data, size, room, seed);
}
