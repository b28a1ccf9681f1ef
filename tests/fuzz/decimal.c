/* Fuzzes the quick reading of numbers, which must give strtod's bits wherever it gives any. */
#include "tools/formats/decimal.h"
#include "tests/fuzz/harness.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    double value = 0;
    const char *end = text ? scan_decimal(span_of(text), '.', &value) : NULL;
    if (end) {
        char *their_end = NULL;
        text[end - text] = '\0';
        const double theirs = strtod(text, &their_end);
        assert(their_end == end && theirs == value && !signbit(theirs) == !signbit(value));
    }
    free(text);
    return 0;
}
