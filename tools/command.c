/* The command's messages. */
#include "tools/command.h"

#include <stdarg.h>
#include <stdio.h>

static bool holding;
static char held[1024];

void complain(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (!holding) {
        fputs("starata: ", stderr);
        vfprintf(stderr, format, args);
        fputc('\n', stderr);
    } else {
        vsnprintf(held, sizeof held, format, args);
    }
    va_end(args);
}

void hold_complaints(void)
{
    holding = true;
}

void settle_complaint(bool wanted, int rank)
{
    if (wanted && held[0])
        fprintf(stderr, "starata: %s (on rank %d)\n", held, rank);
    held[0] = '\0';
}
