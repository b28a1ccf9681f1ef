/* Fuzzes the Matrix Market reader. An input is a byte that picks columns, and the file's rest. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        const struct choices choices = choose_columns(data[0]);
        read_both_ways("%%MatrixMarket", data + 1, size - 1, &choices);
    }
    return 0;
}
