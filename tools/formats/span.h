/* A piece of a file's text. It is never changed, and the byte at its end can be read. */
#ifndef STARATA_TOOLS_FORMATS_SPAN_H
#define STARATA_TOOLS_FORMATS_SPAN_H

#include <stdbool.h>
#include <string.h>
#include <strings.h>

struct span {
    const char *begin, *end;
};

static inline struct span span_of(const char *text)
{
    return (struct span){text, text + strlen(text)};
}

static inline size_t span_length(struct span text)
{
    return (size_t)(text.end - text.begin);
}

static inline bool span_holds(struct span text, char c)
{
    return memchr(text.begin, c, span_length(text)) != NULL;
}

/* This and span_is ignore letter case. */
static inline bool span_starts(struct span text, const char *word)
{
    return span_length(text) >= strlen(word) && strncasecmp(text.begin, word, strlen(word)) == 0;
}

static inline bool span_is(struct span text, const char *word)
{
    return span_length(text) == strlen(word) && span_starts(text, word);
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline struct span span_trimmed(struct span text)
{
    while (text.begin < text.end && is_blank(*text.begin))
        text.begin++;
    while (text.end > text.begin && is_blank(text.end[-1]))
        text.end--;
    return text;
}

#endif
