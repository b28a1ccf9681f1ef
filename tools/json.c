/* Places the commas and the escapes. */
#include "tools/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static int depth;
static bool after_value;

static void quote(const char *text)
{
    putchar('"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            printf("\\%c", *text);
        else if ((unsigned char)*text < ' ')
            printf("\\u%04x", *text);
        else
            putchar(*text);
    }
    putchar('"');
}

static void begin_value(const char *key)
{
    if (after_value)
        fputs(", ", stdout);
    after_value = true;
    if (key) {
        quote(key);
        fputs(": ", stdout);
    }
}

void json_open(const char *key, char bracket)
{
    begin_value(key);
    putchar(bracket);
    after_value = false;
    depth++;
}

void json_close(char bracket)
{
    putchar(bracket);
    after_value = --depth > 0;
    if (depth == 0)
        putchar('\n');
}

void json_text(const char *key, const char *text)
{
    begin_value(key);
    quote(text);
}

void json_integer(const char *key, int64_t value)
{
    begin_value(key);
    printf("%" PRId64, value);
}

void json_number(const char *key, double value)
{
    begin_value(key);
    if (isfinite(value))
        printf("%.15g", value);
    else
        fputs("null", stdout);
}

void json_flag(const char *key, bool value)
{
    begin_value(key);
    fputs(value ? "true" : "false", stdout);
}
