/* Fuzzes gzip and .npz. An input is a byte of flags, and then the file. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        struct choices choices = choose_columns(data[0]);
        choices.array = data[0] & 4 ? "a" : NULL;
        read_both_ways("", data + 1, size - 1, &choices);
    }
    return 0;
}
