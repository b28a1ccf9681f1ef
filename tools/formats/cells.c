/* Cuts rows into cells, and tells numbers as people write them from other text. */
#include "tools/formats/cells.h"

#include "tools/formats/number.h"

#include <ctype.h>
#include <stdlib.h>

enum {
    LONGEST_DRESSED = 128, /* no number that a person or a spreadsheet has dressed up is longer */
    GROUP = 3,
    MOST_LETTERS_IN_NUMERAL = 2,
};

/* ---- Cutting ---- */

/* A tab pads a cell only where it cannot be the delimiter of an empty one. */
static const char *skip_padding(const char *at, const char *end, char delimiter)
{
    while (at < end && (*at == ' ' || (*at == '\t' && delimiter != '\t')))
        at++;
    return at;
}

static const char *find_delimiter(const char *at, const char *end, char delimiter)
{
    while (at < end && *at != delimiter && (delimiter != ' ' || *at != '\t'))
        at++;
    return at;
}

static const char *find_closing_quote(const char *at, const char *end)
{
    while ((at = memchr(at, '"', (size_t)(end - at))) && at + 1 < end && at[1] == '"')
        at += 2;
    return at;
}

bool cut_cell(struct cutter *cutter, struct cell *cell)
{
    const char *end = cutter->rest.end;
    if (cutter->done)
        return false;
    const char *begin = skip_padding(cutter->rest.begin, end, cutter->delimiter);
    if (begin == end && cutter->delimiter == ' ')
        return false;

    *cell = (struct cell){.quoted = begin < end && *begin == '"'};
    const char *closing = cell->quoted ? find_closing_quote(begin + 1, end) : NULL;
    cell->unclosed = cell->quoted && !closing;
    const char *stop =
        cell->unclosed ? end : find_delimiter(closing ? closing : begin, end, cutter->delimiter);
    cell->text = span_trimmed((struct span){begin, stop});
    cell->broken = cell->unclosed || (closing && closing + 1 != cell->text.end);
    if (closing && !cell->broken)
        cell->text = span_trimmed((struct span){begin + 1, closing});

    cutter->done = stop == end;
    cutter->rest.begin = stop + !cutter->done;
    return true;
}

char *copy_cell(const struct cell *cell)
{
    char *copy = malloc(span_length(cell->text) + 1), *to = copy;
    if (!copy)
        return NULL;
    for (const char *at = cell->text.begin; at < cell->text.end; at++) {
        *to++ = *at;
        at += cell->quoted && *at == '"';
    }
    *to = '\0';
    return copy;
}

/* ---- Numbers ---- */

/* The bytes of the no-break space that starts a text, in UTF-8 or a code page; 0 if none does. */
static size_t hard_space(struct span text)
{
    if (span_starts(text, "\xE2\x80\xAF"))
        return 3;
    return span_starts(text, "\xC2\xA0") ? 2 : span_starts(text, "\xA0");
}

static size_t group_separator(struct span text, char mark)
{
    if (text.begin < text.end && strchr(mark == ',' ? ".' " : ",' ", *text.begin))
        return 1;
    return span_starts(text, "\xE2\x80\x99") ? 3 : hard_space(text);
}

static size_t count_digits(const char *at, const char *end)
{
    size_t count = 0;
    while (at + count < end && is_digit(at[count]))
        count++;
    return count;
}

/* Copies the digits before the decimal mark, without the separators between groups of three. */
static char *copy_groups(struct span *text, char mark, char *to)
{
    size_t digits = count_digits(text->begin, text->end);
    if (digits == 0 || digits > GROUP || *text->begin == '0')
        return to;
    for (size_t gap = 0;; digits = GROUP) {
        to = mempcpy(to, text->begin + gap, digits);
        text->begin += gap + digits;
        gap = group_separator(*text, mark);
        if (gap == 0 || count_digits(text->begin + gap, text->end) != GROUP)
            return to;
    }
}

const char *parse_cell(struct span text, char mark, bool grouped, double *value)
{
    /* "1," is what is left of a row that was cut at the wrong delimiter. */
    if (text.begin < text.end && text.end[-1] == ',')
        return not_a_number;
    const char *fault = parse_real(text, mark, value);
    if (fault != not_a_number || span_length(text) >= LONGEST_DRESSED)
        return fault;

    char plain[LONGEST_DRESSED], *to = plain;
    text.begin += hard_space(text);
    if (span_starts(text, "\xE2\x88\x92")) {
        *to++ = '-';
        text.begin += 3;
    } else if (span_starts(text, "-") || span_starts(text, "+")) {
        *to++ = *text.begin++;
    }
    if (grouped)
        to = copy_groups(&text, mark, to);
    while (hard_space(text) != span_length(text))
        *to++ = *text.begin++;
    *to = '\0';
    return parse_real((struct span){plain, to}, mark, value);
}

static bool is_number(struct span text, char mark)
{
    double value = 0;
    return parse_cell(text, mark, true, &value) != not_a_number;
}

char mark_of_cell(struct span text)
{
    const bool point = is_number(text, '.'), comma = is_number(text, ',');
    return (char)(point == comma ? 0 : point ? '.' : ',');
}

/* ---- Other text ---- */

bool is_error_value(struct span text)
{
    if (span_length(text) < 3 || *text.begin != '#')
        return false;
    for (const char *at = text.begin + 1; at < text.end; at++)
        if (islower((unsigned char)*at) || is_blank(*at) || *at == '#')
            return false;
    return span_holds(text, '/') || strchr("!?", text.end[-1]) || span_is(text, "#NV") ||
           span_is(text, "#NA");
}

enum cell_kind kind_of_cell(struct span text)
{
    static const char *const missing[] = {"NA", "N/A", "<NA>", "null", "None",   "\\N",
                                          "-",  "--",  "?",    ".",    "missing"};
    if (text.begin == text.end)
        return CELL_EMPTY;
    /* Spares most names the tests below. The exceptions start nan, inf and the words above. */
    if (isalpha((unsigned char)*text.begin) && !strchr("nNiImM", *text.begin))
        return CELL_TEXT;
    if (is_number(text, '.') || is_number(text, ','))
        return CELL_NUMBER;
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++)
        if (span_is(text, missing[i]))
            return CELL_MISSING;
    if (is_error_value(text))
        return CELL_MISSING;

    size_t letters = 0, digits = 0;
    for (const char *at = text.begin; at < text.end; at++) {
        const bool letter = isalpha((unsigned char)*at) || !isascii((unsigned char)*at);
        if (letter && at == text.begin)
            return CELL_TEXT;
        letters += letter;
        digits += is_digit(*at);
    }
    return digits > 0 && letters <= MOST_LETTERS_IN_NUMERAL ? CELL_NUMERAL : CELL_TEXT;
}
