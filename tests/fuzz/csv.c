/* Fuzzes the reader of delimited text. An input is two bytes of flags, and then the file. */
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    struct choices choices = choose_columns(data[0]);
    choices.header = (data[0] >> 2 & 3) % 3;
    choices.missing = data[1] & 128 ? MISSING_REFUSE + (data[0] >> 4 & 3) : MISSING_UNSET;
    choices.mark = "\0\0.,"[data[0] >> 6];
    choices.delimiter = "\0\0\0,;\t |"[data[1] & 7];
    choices.skip = data[1] >> 3 & 1;
    choices.comment = data[1] & 16 ? "" : NULL;
    choices.encoding = data[1] & 32 ? "SHIFT_JIS" : NULL;
    if (data[1] & 64)
        choices.drop = "a,\"b\"";
    read_both_ways("", data + 2, size - 2, &choices);
    return 0;
}
