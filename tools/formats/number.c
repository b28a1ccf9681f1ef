/* Reads numbers more strictly than strtod does. */
#include "tools/formats/number.h"

#include "tools/formats/decimal.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>

const char not_a_number[] = "is not a number";

static const char *parse_by_strtod(const char *text, double *value)
{
    char *end = NULL;
    errno = 0;
    *value = strtod(text, &end);

    /* strtod also takes leading white space, hexadecimal and nan(...). */
    if (end == text || *end || isspace((unsigned char)*text) || strpbrk(text, "xX("))
        return not_a_number;
    if (errno == ERANGE && isinf(*value))
        return "is too large; double precision ends at 1.8e308";
    if (errno == ERANGE && *value == 0)
        return "is too small; double precision has nothing between 0 and 4.9e-324";
    return NULL;
}

const char *parse_real(struct span text, char mark, double *value)
{
    if (scan_decimal(text, mark, value) == text.end)
        return NULL;
    if (mark != '.' && span_holds(text, '.'))
        return not_a_number;

    char *copy = strndup(text.begin, span_length(text));
    if (!copy)
        return "does not fit in memory";
    char *place = mark ? strchr(copy, mark) : NULL;
    if (place)
        *place = '.';
    const char *fault = parse_by_strtod(copy, value);
    free(copy);
    return fault;
}

bool parse_count(struct span text, int64_t *value)
{
    const char *first = text.begin + (*text.begin == '+');
    *value = 0;
    for (const char *at = first; at < text.end; at++)
        if (!is_digit(*at) || __builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, *at - '0', value))
            return false;
    return first < text.end;
}
