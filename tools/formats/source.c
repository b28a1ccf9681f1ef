/* Splits a file into lines, and reports faults by their place in it. */
#include "tools/formats/source.h"

#include "tools/command.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 256, MESSAGE_SIZE = 512 };

bool refuse(struct source *in, int64_t column, const char *format, ...)
{
    if (in->failed)
        return false;
    in->failed = true;

    char message[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);

    if (in->file && ferror(in->file))
        complain("cannot read %s: %s", in->path, strerror(errno));
    else if (in->line && column)
        complain("%s: line %" PRId64 ", column %" PRId64 ": %s", in->path, in->line, column,
                 message);
    else if (in->line)
        complain("%s: line %" PRId64 ": %s", in->path, in->line, message);
    else
        complain("%s: %s", in->path, message);
    return false;
}

struct quoted quote(const char *text)
{
    struct quoted q = {"'"};
    size_t used = 1;
    for (; *text && used + sizeof "\\xNN...'" <= sizeof q.text; text++) {
        const unsigned char c = (unsigned char)*text;
        used += (size_t)sprintf(q.text + used, c >= ' ' && c <= '~' ? "%c" : "\\x%02X", c);
    }
    sprintf(q.text + used, "%s'", *text ? "..." : "");
    return q;
}

bool source_open(struct source *in, const char *path)
{
    *in = (struct source){.path = path, .file = fopen(path, "rb")};
    if (!in->file) {
        complain("cannot read %s: %s", path, strerror(errno));
        return false;
    }
    /* A directory opens, and fails only here. */
    if (ungetc(getc(in->file), in->file) == EOF)
        return refuse(in, 0, "the file is empty");
    return true;
}

void source_close(struct source *in)
{
    if (in->file)
        fclose(in->file);
    free(in->text);
}

static bool grow(struct source *in)
{
    const size_t capacity = in->capacity ? 2 * in->capacity : FIRST_CAPACITY;
    char *text = realloc(in->text, capacity);
    if (!text)
        return refuse(in, 0, "the line does not fit in memory");
    in->text = text;
    in->capacity = capacity;
    return true;
}

/* Not getline, which knows only one line end and would take in all of a binary file. */
static bool read_line(struct source *in)
{
    size_t length = 0;
    int c = 0;
    for (in->line++;; in->text[length++] = (char)c) {
        if (length == in->capacity && !grow(in))
            return false;
        c = getc_unlocked(in->file);
        if (c == '\0')
            return refuse(in, 0, "byte %zu is NUL, as in UTF-16 or binary data; save it as UTF-8",
                          length + 1);
        if (c == '\n' || c == '\r' || c == EOF)
            break;
    }
    in->text[length] = '\0';

    if (c == '\r' && (c = getc_unlocked(in->file)) != '\n')
        ungetc(c, in->file);
    if (ferror(in->file))
        return refuse(in, 0, "reading failed");
    return length > 0 || c != EOF;
}

bool source_next_line(struct source *in)
{
    static const char mark[] = "\xEF\xBB\xBF";
    while (read_line(in)) {
        if (in->line == 1 && strncmp(in->text, mark, strlen(mark)) == 0)
            memmove(in->text, in->text + strlen(mark), strlen(in->text) - strlen(mark) + 1);
        if (in->text[strspn(in->text, " \t")])
            return true;
    }
    in->line = 0;
    return false;
}
