/* Fuzzes the .npy reader. An input is a byte of flags, and what follows the magic. */
#include "tests/fuzz/harness.h"
#include "tools/formats/npy_header.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        struct choices choices = choose_columns(data[0]);
        choices.missing = (data[0] >> 2) % (MISSING_NAN + 1);
        read_both_ways(NPY_MAGIC, data + 1, size - 1, &choices);
    }
    return 0;
}
