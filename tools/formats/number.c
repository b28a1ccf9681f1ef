/* Reads numbers more strictly than strtod does, and prints them so that they round-trip. */
#include "tools/formats/number.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *parse_real(const char *text, double *value)
{
    char *end = NULL;
    errno = 0;
    *value = strtod(text, &end);

    /* strtod also takes leading white space, hexadecimal and nan(...). */
    if (end == text || *end || isspace((unsigned char)*text) || strpbrk(text, "xX("))
        return "is not a number; numbers look like 12, -0.5, 1e-3, nan or inf";
    if (errno == ERANGE && isinf(*value))
        return "is too large; double precision ends at 1.8e308";
    if (errno == ERANGE && *value == 0)
        return "is too small; double precision has nothing between 0 and 4.9e-324";
    return NULL;
}

bool parse_count(const char *text, int64_t *value)
{
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return !errno && end != text && !*end && *value >= 0;
}

void print_real(FILE *out, double value, bool single)
{
    /* printf would show a NaN's sign, which means nothing. */
    if (isnan(value)) {
        fputs("nan", out);
        return;
    }
    /* The digits that a type always keeps catch short decimals; the longer form always works. */
    char text[sizeof "-1.2345678901234567e-308"];
    snprintf(text, sizeof text, "%.*g", single ? FLT_DIG : DBL_DIG, value);
    if ((single ? strtof(text, NULL) : strtod(text, NULL)) == value)
        fputs(text, out);
    else
        fprintf(out, "%.*g", single ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG, value);
}
